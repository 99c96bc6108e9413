"""Each command on a plant, and on ten times its stores, units, steps and pipes."""

from collections.abc import Iterator
from pathlib import Path

from pipes_scaling import PIPES_FOR_EACH_LOOP, write_network
from planning import folder, written
from random_plants import Plant
from timing import WINDHEAT, measure

COMMANDS = ["check", "run", "report", "accounts", "export", "mps", "montecarlo"]
STEPS = 2000


def plant(here: Path, stores: int, units: int, steps: int, switches: bool = False) -> Path:
    own = Plant(1, steps, 60)
    lines = own.surroundings()
    # The same units and stores, however long the series were.
    own.dice.seed(1)
    lines += own.units(units, switches)
    own.dice.seed(2)
    return written(here, lines + [own.store(f"s{i}") for i in range(stores)])


def network(here: Path, pipes: int) -> Path:
    file = write_network(here, pipes, pipes // PIPES_FOR_EACH_LOOP)
    file.write_text(file.read_text().replace('duration = "1d"', 'duration = "20d"'))
    return file


def seconds(here: Path, file: Path) -> Iterator[float]:
    """The CPU time of each command."""
    out = here / "out"
    arguments: dict[str, list[str | Path]] = {
        "check": [file],
        "run": [file, "--out", out],
        "report": [out],
        "accounts": [out, "--out", here / "accounts.xlsx"],
        "export": [out, "--out", here / "schedule.xlsx"],
        "mps": [file, "--out", here / "run.mps"],
        "montecarlo": [file, "--samples=4", "--out", here / "samples"],
    }
    return (measure(WINDHEAT, command, *arguments[command]).cpu_s for command in COMMANDS)


def table() -> None:
    cases = {
        "stores, from 2": lambda here, times: plant(here, 2 * times, 4, STEPS),
        "units, from 4": lambda here, times: plant(here, 2, 4 * times, STEPS),
        "units that start and stop, from 4": lambda here, times: plant(
            here, 1, 4 * times, STEPS, True
        ),
        f"steps, from {STEPS:,}": lambda here, times: plant(here, 2, 4, STEPS * times),
        "steps, with starts and stops": lambda here, times: plant(here, 1, 4, STEPS * times, True),
        "pipes, from 100": lambda here, times: network(here, 100 * times),
    }
    print("\n| ten times the | " + " | ".join(f"`{command}`" for command in COMMANDS) + " |")
    print("|---" * (1 + len(COMMANDS)) + "|")
    for name, write in cases.items():
        with folder() as small, folder() as large:
            both = zip(
                seconds(small, write(small, 1)), seconds(large, write(large, 10)), strict=True
            )
            cells = [f"{b / a:.1f}× ({b:.2g} s)" for a, b in both]
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
