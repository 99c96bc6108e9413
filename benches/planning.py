"""How near the optimum store values come, and how fast, beside HiGHS: docs/planning.md."""

import json
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from statistics import mean, median

import pandas as pd
import tomllib
from peers import highs_mps
from random_plants import Plant
from timing import ROOT, WINDHEAT, measure

Turns = list[tuple[float, float]]


@contextmanager
def folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


def run(here: Path, file: Path, *changes: str) -> tuple[float, float]:
    """The cost and the seconds."""
    sets = [f"--set={change}" for change in changes]
    done = measure(WINDHEAT, "run", file, *sets, "--out", here / "out", "--json")
    return json.loads(done.printed)["total_cost"], done.wall_s


def export(here: Path, file: Path, *changes: str) -> Path:
    sets = [f"--set={change}" for change in changes]
    measure(WINDHEAT, "mps", file, *sets, "--out", here / "run.mps")
    return here / "run.mps"


def written(here: Path, lines: list[str]) -> Path:
    (here / "plant.toml").write_text("\n".join(lines))
    return here / "plant.toml"


def town(file: Path, turns: int) -> Turns:
    """`run` by values, and HiGHS on the year's linear program."""
    with folder() as here:
        values = "dispatch.strategy=values"
        program = export(here, file, values)
        return [
            (
                median(run(here, file, values)[1] for _ in range(5)),
                highs_mps.linear(program).seconds,
            )
            for _ in range(turns)
        ]


def town_in_pypsa(file: Path, turns: int) -> Turns:
    """`run` by values, and PyPSA building and solving the year."""
    with folder() as here:

        def turn() -> tuple[float, float]:
            ours = [run(here, file, "dispatch.strategy=values") for _ in range(5)]
            measure(sys.executable, ROOT / "benches/peers/year_pypsa.py", here / "out")
            found = json.loads((here / "out/pypsa.json").read_text())
            if not -1e-6 < ours[0][0] / found["total_cost"] - 1 < 1e-3:
                sys.exit(f"PyPSA's year costs {found['total_cost']}, and windheat's {ours[0][0]}")
            return median(seconds for _, seconds in ours), found["seconds"]

        return [turn() for _ in range(turns)]


def samples(file: Path, turns: int) -> Turns:
    """200 samples on one thread, by values and by the rule."""
    with folder() as here:

        def seconds(strategy: str) -> float:
            options = ["--samples=200", "--threads=1", f"--set=dispatch.strategy={strategy}"]
            return measure(WINDHEAT, "montecarlo", file, *options, "--out", here).wall_s

        return [(seconds("values"), seconds("situation")) for _ in range(turns)]


def utility(file: Path) -> tuple[float, Turns]:
    """The year's cost over that of HiGHS in 26 windows to a gap of 0.1%, and both times."""
    with folder() as here:
        ours, theirs = [], []
        for window in range(26):
            day = date(2019, 1, 1) + timedelta(14 * window)
            span = [f"time.start={day}T00:00:00+01:00", f"time.duration={14 + window // 25}d"]
            theirs.append(highs_mps.mixed(export(here, file, *span), 1e-3, 600))
            if window % 5 == 0:
                ours.append(run(here, file))
    excess = ours[0][0] / sum(answer.cost for answer in theirs) - 1
    return excess, [(seconds, sum(answer.seconds for answer in theirs)) for _, seconds in ours]


def copies(times: int) -> list[str]:
    """The ten-unit case with each unit, and the load and reserve, so many times over."""
    file = ROOT / "scenarios/textbook/ten-unit.toml"
    keys = tomllib.loads(file.read_text())
    load_mw = [times * mw for mw in keys["load"]["all"]["demand_mw"]]
    lines = [
        f"extends = '{file}'",
        f"load.all.demand_mw = {load_mw}",
        f"dispatch.reserve_mw = {[mw / 10 for mw in load_mw]}",
    ]
    for name, unit in keys["generator"].items():
        inline = json.dumps(unit, separators=(", ", " = "))
        lines += [f"generator.{name}-{copy} = {inline}" for copy in range(1, times)]
    return lines


def units(most_s: float = 300) -> None:
    print("\n| units | cost | time | HiGHS | its time | above it | above its bound |")
    print("|---" * 7 + "|")
    with folder() as here:
        for times in (1, 4, 10):
            file = written(here, copies(times))
            cost, seconds = run(here, file)
            best = highs_mps.mixed(export(here, file), 1e-4, most_s)
            print(
                f"| {10 * times} | {cost:,.0f} | {seconds:.2f} s | {best.cost:,.0f} "
                f"| {best.seconds:.0f} s | {cost / best.cost - 1:.3%} | {cost / best.bound - 1:.3%} |",
                flush=True,
            )


def stores(count: int = 64) -> None:
    """The share of the stores' worth that is found, against the whole run's linear program."""
    shares = []
    with folder() as here:
        for seed in range(count):
            plant = Plant(
                seed, 500 if seed < count // 2 else 2400, [60, 60, 15, 240][seed // 4 % 4]
            )
            bare = plant.surroundings() + plant.units(3, switches=False)
            without = run(here, written(here, bare))[0]
            file = written(here, bare + [plant.store(f"store{i}") for i in range(1 + seed % 4)])
            least = highs_mps.linear(export(here, file)).cost
            # A store that must end as full as it starts, and leaks, can be worth less than nothing.
            if without - least <= 1e-4 * abs(without):
                continue
            worth = without - run(here, file)[0]
            shares.append(worth / (without - least))
            if shares[-1] < 0.99:
                # The linear program lets a store burn energy by going both ways at once.
                bound = highs_mps.mixed(export(here, file), 1e-5, 20).bound
                print(f"{seed}: {shares[-1]:.2%}; going one way, {worth / (without - bound):.2%}")
    print(f"\n{len(shares)} plants with stores: {mean(shares):.2%} of their worth, ", end="")
    print(f"at least {min(shares):.2%} and at most {max(shares):.2%}", flush=True)


def few_days(seed: int) -> Plant:
    return Plant(seed, *((192, 15) if seed % 5 == 4 else (72, 60)))


def starts(count: int = 30) -> None:
    def lines(seed: int) -> list[str]:
        plant = few_days(seed)
        own = plant.surroundings() + plant.units(plant.dice.randint(3, 8), switches=True)
        return own + [plant.store(f"store{i}") for i in range(seed % 4)]

    beside_highs("starts", [lines(seed) for seed in range(count)])


def reserves(count: int = 30) -> None:
    beside_highs("batteries in the reserve", [with_reserve(seed) for seed in range(count)])


def with_reserve(seed: int) -> list[str]:
    plant = few_days(seed)
    # A generator that never stops would hold all the reserve.
    lines = [
        line.replace("generator.peak = {", "generator.peak = { reserve = false,")
        for line in plant.surroundings()
        if not line.startswith("dispatch")
    ]
    lines += plant.reserve(1 + seed % 2) + plant.units(plant.dice.randint(1, 3), switches=True)
    return lines + [plant.store(f"store{i}") for i in range(seed % 3)]


def beside_highs(what: str, plants: list[list[str]], most_s: float = 20) -> None:
    """The cost above HiGHS's best and above its bound, as shares of the costs before revenues."""
    gaps = []
    with folder() as here:
        for seed, lines in enumerate(plants):
            file = written(here, lines)
            cost, seconds = run(here, file)
            costs = pd.read_parquet(here / "out/units.parquet")["cost"]
            outlay = cost - costs[costs < 0].sum()
            best = highs_mps.mixed(export(here, file), 1e-4, most_s)
            gaps.append(((cost - best.cost) / outlay, (cost - best.bound) / outlay))
            print(f"{seed}: {gaps[-1][0]:.3%} in {seconds:.2f} s beside {best.seconds:.1f} s")
    above, bounds = [max(gap, 0) for gap, _ in gaps], [bound for _, bound in gaps]
    print(f"\n{len(plants)} plants with {what}: {mean(above):.3%} above HiGHS, ", end="")
    print(f"{max(above):.3%} at worst")
    print(f"above its bound: {min(bounds):.4%} to {max(bounds):.3%}", flush=True)
