"""Look-ahead beside PyPSA: its whole-year optimum, and its rolling horizon on the same windows.

    python benches/peers/lookahead_pypsa.py target/release/windheat TOWN.toml [--bound-only]

Needs pypsa, highspy and pyarrow.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypsa_model import HIGHS, Case

HORIZON_H, REPLAN_H = 72, 24


def run(binary: str, scenario: str, out: Path, *changes: str) -> tuple[float, float]:
    """The total cost, and the seconds that the whole command took."""
    sets = [word for change in changes for word in ("--set", change)]
    start = time.perf_counter()
    command = [binary, "run", scenario, "--json", "--out", str(out), *sets]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    return json.loads(printed)["total_cost"], time.perf_counter() - start


def main(binary: str, scenario: str, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        rule, _ = run(binary, scenario, out)
        case = Case(out)
        windows = [f"dispatch.horizon={HORIZON_H}h", f"dispatch.replan={REPLAN_H}h"]
        ours, ours_s = run(binary, scenario, out, "dispatch.strategy=lookahead", *windows)

    year = case.network()
    year.optimize(**HIGHS)
    bound = case.total_cost(year)
    print(f"situation rule     {rule:14,.0f}")
    print(f"perfect foresight  {bound:14,.0f}")
    closed = (rule - ours) / (rule - bound)
    print(f"look-ahead         {ours:14,.0f}  closes {closed:.1%} of the gap, in {ours_s:.1f} s")
    if "--bound-only" in flags:
        return

    rolling = case.network()
    start = time.perf_counter()
    rolling.optimize.optimize_with_rolling_horizon(
        horizon=HORIZON_H, overlap=HORIZON_H - REPLAN_H, **HIGHS
    )
    theirs_s = time.perf_counter() - start
    print(f"PyPSA, rolling     {case.total_cost(rolling):14,.0f}  in {theirs_s:.0f} s")
    print(f"look-ahead is {theirs_s / ours_s:.0f} times as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
