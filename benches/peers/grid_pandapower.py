"""Times a year of hourly steps on the 118-bus case beside pandapower's DC optimal power flow.

    python benches/peers/grid_pandapower.py target/release/windheat "$WINDHEAT_SHARED"

Needs pandapower, matpowercaseframes and pyarrow. windheat's time is the whole command for the year,
with starting, reading the case and writing every log. pandapower's is `rundcopp` alone, on every
`--stride`th hour. Both are processor time on one thread, taken in turns. The exit code is 1 if the
ratio is under 300 or a cost differs by more than 1e-6.
"""

import argparse
import logging
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"

import numpy as np
import pandapower as pp
import pandas as pd
from numpy.typing import NDArray
from pandapower.converter.matpower import from_mpc

HOURS = 8760
TURNS = 5


def load_scales() -> NDArray[np.float64]:
    """A daily and a yearly swing between 50% and 100% of the case's load, and 3% of noise."""
    angle = 2 * np.pi * np.arange(HOURS)
    swing = 0.75 - 0.15 * np.cos(angle / 24) + 0.1 * np.cos(angle / HOURS)
    return swing + np.random.default_rng(1).normal(0, 0.03, HOURS)


def time_windheat(binary: str, folder: Path) -> float:
    before = os.times()
    command = [binary, "run", str(folder / "year.toml"), "--out", str(folder / "out")]
    subprocess.run(command, check=True, capture_output=True)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("windheat")
    parser.add_argument("shared", type=Path)
    parser.add_argument("--stride", type=int, default=37)
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    case = args.shared.resolve() / "data/grids/pglib_opf_case118_ieee.m"
    scales = load_scales()
    net = from_mpc(str(case))
    base_mw = net.load.p_mw.copy()
    pp.rundcopp(net)

    hours = np.arange(0, HOURS, args.stride)
    ours_s, theirs_s, costs = [], [], {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "year.toml").write_text(
            "time = { start = 2021-01-01T00:00:00Z, step = '1h', duration = '365d' }\n"
            f"grid = {{ matpower = '{case}', load_scale = {scales.tolist()} }}\n"
        )
        for share in np.array_split(hours, TURNS):
            ours_s.append(time_windheat(args.windheat, folder) / HOURS)
            for hour in share:
                net.load.p_mw = base_mw * scales[hour]
                start = time.process_time()
                pp.rundcopp(net)
                theirs_s.append(time.process_time() - start)
                costs[hour] = net.res_cost
        system = pd.read_parquet(folder / "out/system.parquet")
        prices = pd.read_parquet(folder / "out/buses.parquet").groupby("step").power_price

    ours, theirs = statistics.median(ours_s), statistics.median(theirs_s)
    error = max(abs(system.total_cost[hour] / cost - 1) for hour, cost in costs.items())
    congested = (prices.max() - prices.min() > 1e-6).sum()
    handed_over = (system.solver == "qp").sum()
    print(f"{HOURS} steps, {congested} congested, {handed_over} handed to the QP")
    print(f"windheat {ours * 1e6:.0f} µs a step; pandapower {pp.__version__} {theirs * 1e3:.1f} ms")
    print(f"ratio {theirs / ours:.0f}; costs of {len(costs)} hours differ by at most {error:.0e}")
    return int(theirs / ours < 300 or error > 1e-6)


if __name__ == "__main__":
    sys.exit(main())
