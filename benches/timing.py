"""Times of whole processes, and of windheat's steps."""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAPER = ROOT / "scenarios/paper"
WINDHEAT = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"), "release/windheat")
HOURS = 8760

# A child's peak memory starts at its parent's, so a bare interpreter launches it.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass
class Run:
    printed: str
    wall_s: float
    cpu_s: float
    peak_mb: float


def measure(*command: str | Path) -> Run:
    words = [sys.executable, "-I", "-S", "-c", LAUNCHER, *map(str, command)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    printed, _, usage = done.stdout.rstrip().rpartition("\n")
    wall_s, cpu_s, peak_kb = map(float, usage.split())
    return Run(printed, wall_s, cpu_s, peak_kb / 1024)


def montecarlo_s(file: Path, samples: int, days: int) -> float:
    """The whole command on one thread, with its start, statistics, checkpoints and files."""
    with tempfile.TemporaryDirectory() as out:
        options = [f"--samples={samples}", "--threads=1", f"--set=time.duration={days}d"]
        return measure(WINDHEAT, "montecarlo", file, *options, "--out", out).wall_s


def sample_step_s(file: Path, years: int) -> float:
    return montecarlo_s(file, years, 365) / (years * HOURS)


def noisy_wind() -> list[str]:
    """Overrides by which the paper's farms miss their forecast by up to 60 MW, as white noise."""
    with open(PAPER / "day.csv") as day:
        forecast_mw = [float(hour["wind_farm_mw"]) for hour in csv.DictReader(day)] * 365
    dice = random.Random(1)
    return [
        f"wind.{farm}.actual_mw="
        + str([round(min(max(mw + dice.uniform(-60, 60), 0), 350), 2) for mw in forecast_mw])
        for farm in ("Gr3", "Gr4")
    ]


def steps_of(file: Path, *overrides: str) -> Any:
    """What benches/steps.rs prints."""
    command = ["cargo", "bench", "--quiet", "--bench", "steps", "--", str(file), *overrides]
    return json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)
