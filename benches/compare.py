"""windheat beside its peers and beside itself, as the tables of docs/performance.md.

`benches/run` sets up what this needs. The sides of each ratio take turns, and the median is shown.
It stops if a peer does not reach windheat's answer.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import growth
import investment
import planning
import released
import scaling
from peers import heuristics, sizing_lp, warm_solvers
from timing import PAPER, ROOT, WINDHEAT, measure, noisy_wind, sample_step_s, steps_of

TURNS = 7
YEAR = "time.duration=365d"
SHARED = os.environ.get("WINDHEAT_SHARED")
TOWN = f"{SHARED}/cases/year-2018/town.toml"
UTILITY = f"{SHARED}/cases/utility/utility.toml"


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def ratio_row(work: str, beside: str, turns: list[tuple[float, float]], target: str) -> None:
    """Each turn is the seconds of the work, and of what it is set beside."""
    ratios = sorted(a / b if target.startswith("at most") else b / a for a, b in turns)
    times = [median(side) for side in zip(*turns, strict=True)]
    ours, theirs = (f"{s * 1e6:.3g} µs" if s < 1e-3 else f"{s * 1e3:,.0f} ms" for s in times)
    middle, least, most = (
        f"{ratio:,.{1 if ratio < 20 else 0}f}" for ratio in (median(ratios), ratios[0], ratios[-1])
    )
    spread = f"{middle}× ({least}–{most})"
    row(work, ours, beside, theirs, spread, target)


def montecarlo() -> None:
    for case, target in [("s2", "200×"), ("s3", "75×")]:
        file = PAPER / f"{case}.toml"
        turns = [
            (sample_step_s(file, 512), steps_of(file, YEAR, *noisy_wind())["clarabel_s"])
            for _ in range(TURNS)
        ]
        ratio_row(f"a Monte Carlo step of {case.upper()}", "Clarabel's solve", turns, target)
    turns = [
        (sample_step_s(PAPER / "s3-pipes.toml", 32), sample_step_s(PAPER / "s3.toml", 128))
        for _ in range(TURNS)
    ]
    ratio_row("a Monte Carlo step of `s3-pipes`", "one of S3", turns, "at most 5×")


def dispatch() -> None:
    cases = {"S2": (PAPER / "s2.toml", [YEAR, *noisy_wind()])}
    if SHARED:
        cases["the 2018 town"] = (Path(TOWN), [])
    for name, (file, overrides) in cases.items():
        turns: dict[str, list[tuple[float, float]]] = {"DAQP": [], "HiGHS": []}
        for _ in range(TURNS):
            ours = steps_of(file, *overrides)
            turns["DAQP"].append((ours["lambda_s"], warm_solvers.daqp_s(ours["steps"])))
            turns["HiGHS"].append((ours["lambda_s"], warm_solvers.highs_s(ours["steps"])))
        for peer, times in turns.items():
            ratio_row(f"dispatch alone, {name}", f"{peer}, warm", times, "20×")


def year() -> None:
    linear = [f"generator.Gr{i}.cost.p2=0" for i in (1, 2)]
    linear += [f"chp.Gc{i}.cost.{term}=0" for i in range(1, 7) for term in ("p2", "ph", "h2")]
    sets = [f"--set={change}" for change in [YEAR, *linear]]
    turns = []
    with tempfile.TemporaryDirectory() as out:
        for _ in range(TURNS):
            runs = [
                measure(WINDHEAT, "run", PAPER / "s1.toml", *sets, "--out", out, "--json")
                for _ in range(9)
            ]
            theirs = measure(sys.executable, ROOT / "benches/peers/year_pypsa.py", out)
            found = json.loads(Path(out, "pypsa.json").read_text())
            cost = json.loads(runs[0].printed)["total_cost"]
            if abs(found["total_cost"] / cost - 1) > 1e-6:
                sys.exit(f"PyPSA's year costs {found['total_cost']}, and windheat's {cost}")
            turns.append((median(run.wall_s for run in runs), found["seconds"]))
    ratio_row("`run` of a linear year of S1", "PyPSA and HiGHS", turns, "200×")
    share = f"{theirs.peak_mb / runs[0].peak_mb:.3g}×"
    row(
        "its peak memory",
        f"{runs[0].peak_mb:.0f} MB",
        "the same",
        f"{theirs.peak_mb:.0f} MB",
        share,
        "10×",
    )


def sizes() -> None:
    for what, turns in scaling.tenfold(TURNS):
        ratio_row(f"10× the {what}", "S2", turns, "at most 12×")


def sizing() -> None:
    if not SHARED:
        return
    case, turns = Path(SHARED, "cases/sizing/supply.toml"), []
    with tempfile.TemporaryDirectory() as out:
        for _ in range(3):
            ours = measure(WINDHEAT, "size", case, "--out", out, "--json")
            least, _sizes, seconds = sizing_lp.solve(case)
            excess = json.loads(ours.printed)["yearly_cost"] / least - 1
            if not -1e-9 < excess < 3e-3:
                sys.exit(f"`size` ends {excess:.4%} above the linear program's {least}")
            turns.append((ours.wall_s, seconds))
    ratio_row(f"`size` of three units, {excess:.3%} above the optimum", "HiGHS", turns, "5×")


def values() -> None:
    if not SHARED:
        return
    ratio_row("`run` of the town's year by values", "HiGHS", planning.town(Path(TOWN), 3), "30×")
    ratio_row("the same", "PyPSA and HiGHS", planning.town_in_pypsa(Path(TOWN), 3), "100×")
    turns = planning.samples(Path(TOWN), 3)
    ratio_row("200 samples of it", "the same by the rule", turns, "at most 1.5×")


def commitment() -> None:
    if not SHARED:
        return
    excess, turns = planning.utility(Path(UTILITY))
    ratio_row(f"the utility's year, at {excess:+.2%} cost", "HiGHS in windows", turns, "100×")


def release() -> None:
    """WINDHEAT_RELEASED names the earlier binary."""
    if program := os.environ.get("WINDHEAT_RELEASED"):
        for work, turns in released.beside(Path(program), TURNS):
            ratio_row(work, "the earlier release", turns, "at most 1.1×")


def years() -> None:
    if SHARED:
        investment.against_a_sweep(Path(UTILITY))


def methods() -> None:
    ours = steps_of(PAPER / "s2.toml")
    head("method", "time for the day", "cost above the optimum")
    row("double-λ", f"{ours['lambda_s'] * len(ours['steps']) * 1e6:.0f} µs", "0")
    with tempfile.TemporaryDirectory() as out:
        day = measure(WINDHEAT, "run", PAPER / "s2.toml", "--out", out, "--json")
    for name, seconds, excess in heuristics.compare(
        ours["steps"], json.loads(day.printed)["total_cost"]
    ):
        row(name, f"{seconds:.2f} s", f"{excess:.4%}")


def script(peers: str, name: str, *arguments: str) -> Callable[[], None]:
    def call() -> None:
        print(
            f"\n{name}" + ("" if SHARED else " is left out: WINDHEAT_SHARED is not set"), flush=True
        )
        python = ROOT / f"target/peers-{peers}/bin/python"
        if SHARED:
            subprocess.run(
                [python, ROOT / "benches/peers" / name, WINDHEAT, *arguments], check=True
            )

    return call


RATIOS = {
    "montecarlo": montecarlo,
    "dispatch": dispatch,
    "year": year,
    "sizes": sizes,
    "sizing": sizing,
    "values": values,
    "commitment": commitment,
    "release": release,
}
OTHERS = {
    "methods": methods,
    "stores": planning.stores,
    "starts": planning.starts,
    "reserves": planning.reserves,
    "units": planning.units,
    "years": years,
    "growth": growth.table,
    "pipes": script("panda", "pipes_destest.py"),
    "pressure": script("panda", "pressure_pandapipes.py"),
    "grid": script("panda", "grid_pandapower.py", str(SHARED)),
    "oemof": script("solvers", "utility_oemof.py", UTILITY),
    "lookahead": script("solvers", "lookahead_pypsa.py", TOWN),
}


def main() -> None:
    parts = RATIOS | OTHERS
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    asked = parser.parse_args().parts or list(parts)
    if unknown := set(asked) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    if set(asked) & set(RATIOS):
        head("work", "time", "beside", "time", "ratio (least–most)", "aim")
    for name, part in parts.items():
        if name in asked:
            part()


if __name__ == "__main__":
    main()
