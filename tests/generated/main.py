"""Runs random scenarios that combine features, and checks each from its logs.

WINDHEAT=target/release/windheat python tests/generated/main.py 0-999 1909 --keep FOLDER
"""

import argparse
import copy
import csv
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from checks import check, equal
from draw import STEPS, THERMAL, Draw
from logs import Fault, Run, call, series

# The share of a run's turnover by which a plan may miss the least cost.
PLAN_GAP = 0.02
SCALES = [(1e-3, 1.0), (1e4, 1.0), (1.0, 1e-3), (1.0, 1e2), (1e-3, 1e2), (1e4, 1e-3)]


def turnover(run: Run) -> float:
    """At least 1, since a plant may run on wind alone."""
    costs = sum(np.abs(log["cost"]).sum() for log in run.units.values())
    return max(float(costs + abs(run.summary["penalty_cost"])), 1.0)


def comparable_steps(draw: Draw, run: Run) -> np.ndarray:
    """The steps that have one least cost. Where units tie, the choice among them shapes later steps,
    a store's share of the cost, and losses that count as load."""
    has_stores = bool(run.each("battery", "tank"))
    has_memory = has_stores or draw.has_ramps or draw.commits or bool(draw.piped)
    is_planned = draw.strategy in ("values", "lookahead")
    count = STEPS if not has_memory else 0 if is_planned or draw.piped else 1
    is_unique = (run.system["power_price"] > 1e-3) | ("losses" not in run.tables.get("grid", {}))
    return (np.arange(STEPS) < count) & is_unique


def sees_all(draw: Draw, run: Run) -> bool:
    """Whether one plan knows all that the run will meet, and is judged on its cost alone."""
    others = {"horizon", "objective"} & set(run.tables["dispatch"])
    is_unsure = "uncertainty" in run.tables or any(
        "actual_mw" in keys for _, keys, _ in run.each("wind", "solar")
    )
    return draw.strategy in ("values", "lookahead") and not (others or draw.piped or is_unsure)


def compare(what: str, draw: Draw, run: Run, other: Run, factor: float = 1.0) -> bool:
    """Plans of one cost may differ in each step, so those are compared as a whole."""
    check(other)
    steps = comparable_steps(draw, run)
    ours, theirs = run.system["total_cost"], other.system["total_cost"] / factor
    if "objective" in run.tables["dispatch"]:
        # Compromises of one score may differ in cost.
        scores = [
            own.system["wind_membership"] + own.system["cost_membership"] for own in (run, other)
        ]
        equal(what, "the compromise", scores[1][steps], scores[0][steps], 1e-3)
    else:
        equal(what, "", theirs[steps], ours[steps], 0.05 + 1e-6 * turnover(run))
    if sees_all(draw, run):
        equal(what, "the plan", theirs.sum(), ours.sum(), 0.05 + PLAN_GAP * turnover(run))
    return bool(steps.any()) or sees_all(draw, run)


def solvers_agree(draw: Draw, run: Run, folder: Path, _: int) -> bool:
    return compare("solvers differ", draw, run, Run(run.tables, folder, "qp"))


def solvers_agree_without_memory(draw: Draw, _: Run, folder: Path, seed: int) -> bool:
    """Then every step can be compared."""
    bare = draw.without_memory()
    run = Run(bare.tables, folder / "lambda")
    check(run)
    return solvers_agree(bare, run, folder / "qp", seed)


def units_do_not_matter(draw: Draw, run: Run, folder: Path, seed: int) -> bool:
    if draw.piped:
        return False
    money, size = SCALES[seed // 4 % len(SCALES)]
    other = Run(Draw(seed, money, size).tables, folder, "qp" if seed // 24 % 2 else "lambda")
    return compare(f"money × {money}, size × {size}", draw, run, other, money * size)


def an_option_costs_nothing(draw: Draw, run: Run, folder: Path, seed: int) -> bool:
    has_final = any("final_mwh" in keys for _, keys, _ in run.each("battery", "tank"))
    if draw.strategy != "values" or has_final or not sees_all(draw, run):
        return False
    larger = copy.deepcopy(draw)
    if seed % 2:
        keys = {"initial_mwh": 0, "min_level": 0, "final_mwh": 0, "reserve": seed % 4 == 1}
        larger.add("battery", larger.store() | keys)
    else:
        rules = {"start_cost": 200, "min_up_h": 2, "min_down_h": 1, "initially_on": False}
        larger.add(
            "generator", larger.span(60) | {"cost": {"p": 45, "fixed": 50}, "commitment": rules}
        )
    other = Run(larger.tables, folder)
    check(other)
    rise = (other.summary["total_cost"] - run.summary["total_cost"]) / turnover(run)
    if rise > PLAN_GAP:
        raise Fault("an option raises the cost", f"by {rise:.1%}")
    return True


def accounts_add_up(_: Draw, run: Run, folder: Path, __: int) -> bool:
    file = folder.with_suffix(".csv")
    call("accounts", run.out, "--out", file)
    with file.open(encoding="utf-8-sig") as rows:
        total = sum(float(row["total_cost"]) for row in csv.DictReader(rows))
    equal("accounts", "", np.array(total), run.summary["total_cost"], 1e-9 * turnover(run))
    return True


def a_sample_holds(_: Draw, run: Run, folder: Path, seed: int) -> bool:
    """Draws go by a unit's name. So a plant that takes all that these units can give shows them."""
    if seed % 5:
        return False
    tables = copy.deepcopy(run.tables)
    kept = ("time", "wind", "solar", "uncertainty")
    probe = {kind: copy.deepcopy(tables[kind]) for kind in kept if kind in tables}
    for kind in ("wind", "solar"):
        for keys in probe.get(kind, {}).values():
            keys.pop("bus", None)
    failing = {name: keys["outage"] for name, keys, __ in run.each(*THERMAL) if "outage" in keys}
    probe["generator"] = {
        name: {"max_mw": 1, "cost": {"p": 1}, "outage": own} for name, own in failing.items()
    }
    probe["load"] = {"all": {"demand_mw": 1000}}
    drawn = Run(probe, folder / "probe", seed=seed).units
    sample = Run(tables, folder / "sample", seed=seed)
    for name, keys, __ in sample.each("wind", "solar", *THERMAL):
        if name in failing:
            keys["available"] = series(keys, "available", 1) * drawn[name]["power_mw"]
        elif name in drawn:
            keys["actual_mw"] = drawn[name]["power_mw"]
    check(sample)
    return True


def try_seed(seed: int, folder: Path, counts: Counter[str]) -> None:
    draw = Draw(seed)
    run = Run(draw.tables, folder / "first")
    check(run)
    counts["steps handed to the QP"] += run.summary["qp_steps"]
    # Each seed takes one of the other checks, in turn.
    turn = [solvers_agree, units_do_not_matter, solvers_agree_without_memory, accounts_add_up][
        seed % 4
    ]
    for further in (turn, an_option_costs_nothing, a_sample_holds):
        counts[further.__name__] += further(draw, run, folder / further.__name__, seed)


def span(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def main(seeds: list[int], keep: Path | None) -> int:
    counts: Counter[str] = Counter()
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            try:
                try_seed(seed, Path(folder), counts)
            except Fault as fault:
                print(f"seed {seed}: {fault.args[0]}: {fault.args[1]}", flush=True)
                counts["faults"] += 1
                if keep:
                    shutil.copytree(folder, keep / str(seed), dirs_exist_ok=True)
    print(
        f"{len(seeds)} scenarios:", ", ".join(f"{what} {n}" for what, n in sorted(counts.items()))
    )
    return int(counts["faults"] > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("seeds", nargs="+", type=span, help="such as 7, or 0-199")
    parser.add_argument("--keep", type=Path, help="a folder for the files of each seed that fails")
    given = parser.parse_args()
    sys.exit(main([seed for own in given.seeds for seed in own], given.keep))
