"""Draw measured against simulated outlet temperatures, into outputs/validation.png.

    WINDHEAT_SHARED=... python benches/pipes_plots.py

It runs the tests that simulate the rigs, and draws the series that they leave behind. The picture
shows third-party measurements, so it is not kept in the repository. Needs matplotlib and pandas.
"""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
# Title, and the seconds in a unit of the time axis.
RUNS = {
    "ulg_150801": ("Liège, 150801", 1),
    "ulg_151202": ("Liège, 151202", 1),
    "ulg_151204_1": ("Liège, 151204_1", 1),
    "schweiger_case1": ("Schweiger et al., case 1", 1),
    "ait_pongau_point2": ("AIT Pongau, point 2", 3600),
    "ait_pongau_point3": ("AIT Pongau, point 3", 3600),
    "ait_pongau_point4": ("AIT Pongau, point 4", 3600),
}


def simulate() -> Path:
    """The folder that holds the series."""
    if not os.environ.get("WINDHEAT_SHARED"):
        raise SystemExit("set WINDHEAT_SHARED to the folder that holds data/pipes")
    subprocess.run(["cargo", "test", "--test", "cli", "pipes::measured"], cwd=ROOT, check=True)
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    metadata = json.loads(subprocess.check_output(command, cwd=ROOT))
    return Path(metadata["target_directory"]) / "tmp" / "validation"


def draw(folder: Path) -> Figure:
    """One panel a run."""
    figure = Figure(figsize=(13, 13), layout="constrained")
    names = list(RUNS)
    rows: Any = [names[:2], names[2:4], *([name] * 2 for name in names[4:])]
    panels = figure.subplot_mosaic(rows)
    for name, (title, unit_s) in RUNS.items():
        run, panel = pd.read_csv(folder / f"{name}.csv"), panels[name]
        time = run.time_s / unit_s
        panel.plot(time, run.inlet_c, color="0.7", label="inlet")
        panel.plot(time, run.measured_c, color="black", label="outlet, measured")
        panel.plot(time, run.simulated_c, "--", color="tab:orange", label="outlet, simulated")
        rmse_k = ((run.simulated_c - run.measured_c) ** 2).mean() ** 0.5
        panel.set_title(f"{title}: RMSE {rmse_k:.2f} K")
        panel.set(xlabel="seconds" if unit_s == 1 else "hours", ylabel="°C")
    panels[names[0]].legend()
    return figure


if __name__ == "__main__":
    picture = ROOT / "outputs" / "validation.png"
    draw(simulate()).savefig(picture, dpi=100)
    print(picture)
