"""Steps under the rule, beside the binary of an earlier release."""

from collections.abc import Iterator
from pathlib import Path

from planning import Turns, folder
from timing import PAPER, ROOT, WINDHEAT, measure

YEAR = "--set=time.duration=365d"
SAMPLES = [YEAR, "--threads=1"]
TOWN = ROOT / "scenarios/town/town.toml"
CASES: dict[str, list[str | Path]] = {
    "Monte Carlo of S2": ["montecarlo", PAPER / "s2.toml", *SAMPLES, "--samples=64"],
    "of S3": ["montecarlo", PAPER / "s3.toml", *SAMPLES, "--samples=32"],
    "of `s3-pipes`": ["montecarlo", PAPER / "s3-pipes.toml", *SAMPLES, "--samples=4"],
    "`run` of S2, ten years": ["run", PAPER / "s2.toml", "--set=time.duration=3650d"],
    "of the piped town": ["run", TOWN, "--set=dispatch.strategy=situation"],
    "of S2 on 14 buses": ["run", PAPER / "grid.toml", YEAR],
}


def beside(released: Path, turns: int) -> Iterator[tuple[str, Turns]]:
    for name, words in CASES.items():
        with folder() as ours, folder() as theirs:
            sides = [(WINDHEAT, ours), (released, theirs)]
            times = [
                measure(program, *words, "--out", out).wall_s for program, out in sides * turns
            ]
        yield name, list(zip(times[::2], times[1::2], strict=True))
