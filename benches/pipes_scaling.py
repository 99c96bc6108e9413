"""Time and memory of runs with pipes, as the run gets longer and as the network grows.

    python benches/pipes_scaling.py target/release/windheat

Each run is a whole process that writes every log. Time is CPU time, the least of three runs. The
time of a step is the difference between two runs of different length, which leaves out the start.
"""

import argparse
import math
import os
import random
import subprocess
import tempfile
from pathlib import Path

TOWN = Path(__file__).resolve().parent.parent / "scenarios" / "town" / "town.toml"
PEAK_MW = 0.05
PIPES_FOR_EACH_LOOP = 50


def measure(program: Path, scenario: Path, days: int, folder: Path) -> tuple[float, float]:
    """CPU seconds, and peak memory in MB."""
    command = [str(program), "run", str(scenario), "--out", str(folder / "out"), "--strict"]
    command += ["--set", f"time.duration={days}d"]
    runs = []
    for _ in range(3):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit(f"failed: {' '.join(command)}")
        runs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(runs)


def write_network(folder: Path, pipes: int, loops: int) -> Path:
    """A random tree sized for 1.5 m/s, with a building at each end, and `loops` cross links."""
    dice = random.Random(pipes)
    parents = [0] + [dice.randrange(node // 2, node) for node in range(1, pipes - loops + 1)]
    ends = set(range(len(parents))) - set(parents)
    buildings = [int(node in ends) for node in range(len(parents))]
    for node in range(len(parents) - 1, 0, -1):
        buildings[parents[node]] += buildings[node]
    links = [(parents[node], node, buildings[node]) for node in range(1, len(parents))]
    for node in dice.sample(range(2, len(parents)), loops):
        links.append((dice.randrange(max(node - 20, 0), node), node, 1))
    rows = ["name,network,from,to,length_m,inner_diameter_m,loss_w_per_m_k,wall_j_per_m_k"]
    for index, (start, end, served) in enumerate(links):
        bore_m = math.sqrt(served * PEAK_MW * 1e6 / (4190 * 40 * 978 * 1.5) * 4 / math.pi)
        size = f"{dice.uniform(20, 150):.1f},{bore_m:.4f},{0.12 + bore_m:.3f},{5e4 * bore_m:.0f}"
        rows.append(f"p{index},net,n{start},n{end},{size}")
    (folder / "pipes.csv").write_text("\n".join(rows))
    text = f"""time = {{ start = 2018-01-01T00:00:00Z, step = "1h", duration = "1d" }}
tables.pipe = "pipes.csv"
fuel_boiler.plant = {{ network = "net", node = "n0", max_mw = 1000, cost.h = 40 }}
[heat_network.net]
ground_c = 8
return_c = 40
supply_c = {{ values = {[round(82 + 6 * math.sin(h / 5), 1) for h in range(31)]}, repeat = true }}
[heat_load]
"""
    for node in sorted(ends):
        phase = dice.uniform(-1, 1)
        day = [round(PEAK_MW * (0.6 + 0.3 * math.sin(h / 3.82 + phase)), 4) for h in range(24)]
        demand = f"{{ values = {day}, repeat = true }}"
        text += f'b{node} = {{ network = "net", node = "n{node}", demand_mw = {demand} }}\n'
    (folder / "network.toml").write_text(text)
    return folder / "network.toml"


def main() -> None:
    """Print both tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("windheat", type=Path, help="a release build")
    program = parser.parse_args().windheat.resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print("the town, hourly\nyears  µs a step  peak MB")
        last_days, (last_s, _) = 1, measure(program, TOWN, 1, folder)
        for years in (1, 5, 10):
            seconds, megabytes = measure(program, TOWN, 365 * years, folder)
            step_s = (seconds - last_s) / (24 * (365 * years - last_days))
            print(f"{years:5} {step_s * 1e6:10.1f} {megabytes:8.0f}", flush=True)
            last_days, last_s = 365 * years, seconds
        print("\ngenerated networks, hourly\npipes  loops  start, s  µs a pipe and step  peak MB")
        for has_loops in (False, True):
            for pipes in (100, 1000, 10_000):
                loops = has_loops * pipes // PIPES_FOR_EACH_LOOP
                scenario, days = write_network(folder, pipes, loops), 50_000 // pipes
                start_s, _ = measure(program, scenario, 1, folder)
                seconds, megabytes = measure(program, scenario, 1 + days, folder)
                step_s = (seconds - start_s) / (24 * days)
                figures = f"{start_s - 24 * step_s:9.2f} {step_s / pipes * 1e6:19.2f}"
                print(f"{pipes:5} {loops:6} {figures} {megabytes:8.0f}", flush=True)


if __name__ == "__main__":
    main()
