"""Times training plus one day's forecast beside scikit-learn's HistGradientBoosting.

    python benches/peers/forecast_speed.py target/release/windheat "$WINDHEAT_SHARED"

Needs pandas and scikit-learn. Both sides use one thread and are timed in turns, in processor time.
windheat's time is the whole command, with starting, reading the CSV and writing the result.
scikit-learn's is `fit` and `predict` alone, at its default settings, on the same rows: one an hour.
The exit code is 1 if windheat is slower on any file.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor
from threadpoolctl import threadpool_limits

ROUNDS = 9
# File, capacity, and the day to forecast.
CASES = [
    ("longyuan_farm01", 100_000, "2021-09-30"),
    ("longyuan_farm02", 48_000, "2022-10-31"),
    ("longyuan_farm11", 200_000, "2022-06-30"),
    ("gefcom2014_zone01", 1, "2013-12-30"),
    ("gefcom2014_zone02", 1, "2013-12-30"),
    ("gefcom2014_zone03", 1, "2013-12-30"),
]


def peer_table(path: Path, capacity: int) -> pd.DataFrame:
    """Hourly rows of the weather, the speeds three hours either side, the day's mean and the hour."""
    table: pd.DataFrame = pd.read_csv(path, parse_dates=["time"])
    table = table.loc[table["time"].dt.minute == 0]
    if "u100" in table:
        table["speed"] = np.hypot(table["u100"], table["v100"])
    else:
        table["power"] = table.pop("power_kw") / capacity
        table = table.drop(columns=["operator_forecast_kw", "measured_speed"])
    for hours in (-3, -2, -1, 1, 2, 3):
        table[f"speed{hours:+}"] = table["speed"].shift(-hours)
    table["day_mean"] = table.groupby(table["time"].dt.date)["speed"].transform("mean")
    table["hour"] = table["time"].dt.hour
    return table.dropna(subset=["speed", "power"]).set_index("time")


def time_peer(table: pd.DataFrame, day: str) -> float:
    past = table[table.index < day]
    inputs, power = past.drop(columns="power").to_numpy(), past["power"].to_numpy()
    ahead = table[table.index >= day].head(24).drop(columns="power").to_numpy()
    with threadpool_limits(1):
        start = time.process_time()
        HistGradientBoostingRegressor(random_state=0).fit(inputs, power).predict(ahead)
        return time.process_time() - start


def children_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_windheat(program: str, path: Path, capacity: int, day: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "forecast", str(path), "--capacity", str(capacity)]
        command += ["--backtest", f"{day}..{day}", "--method", "blend"]
        command += ["--out", str(Path(folder) / "day.csv")]
        environment = {**os.environ, "RAYON_NUM_THREADS": "1"}
        start = children_s()
        subprocess.run(command, check=True, capture_output=True, env=environment)
        return children_s() - start


def main() -> int:
    if len(sys.argv) != 3:
        print(__doc__, file=sys.stderr)
        return 2
    program, shared = sys.argv[1:]
    ratios = []
    print(f"{'file':<20}{'windheat ms':>12}{'scikit-learn ms':>17}{'ratio':>7}")
    for name, capacity, day in CASES:
        path = Path(shared) / "data" / "wind" / f"{name}.csv"
        table = peer_table(path, capacity)
        rounds = [
            (time_windheat(program, path, capacity, day), time_peer(table, day))
            for _ in range(ROUNDS)
        ]
        ours, theirs = (statistics.median(side) for side in zip(*rounds, strict=True))
        ratios.append(theirs / ours)
        print(f"{name:<20}{1e3 * ours:>12.0f}{1e3 * theirs:>17.0f}{ratios[-1]:>7.2f}")
    return int(min(ratios) < 1)


if __name__ == "__main__":
    sys.exit(main())
