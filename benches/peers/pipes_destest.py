"""Time windheat and pandapipes' transient mode on the DESTEST week, and score both.

    WINDHEAT_SHARED=... python benches/peers/pipes_destest.py target/release/windheat

Needs pandapipes, numba and pyarrow. windheat is timed as a whole process, with reading, dispatch
and Parquet logs. pandapipes is timed on its `pipeflow` calls alone, after numba has compiled. Both
are scored against the mean of the three DESTEST participants that agree with each other.
"""

import argparse
import math
import os
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandapipes as pp
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]

STEP_S = 600
STEPS = 7 * 86400 // STEP_S
SUPPLY_C, COOLING_K, GROUND_C = 50.0, 20.0, 12.0
DENSITY, HEAT_CAPACITY, VISCOSITY = 988.0, 4180.0, 5.434e-4
KELVIN = 273.15
PLANT = "i"
# With no load the participants inject 1.3 kW: 16 of this flow, heated from the ground's temperature.
BYPASS_KG_S = 0.0005


@dataclass
class Result:
    """One tool's week."""

    name: str
    # By the clock, and on the CPU.
    seconds: Array
    injected_w: Array
    lost_w: Array


def clocks() -> Array:
    """The time now, and the CPU time of this process and its finished children."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = time.process_time() + children.ru_utime + children.ru_stime
    return np.array([time.perf_counter(), cpu_s])


def read_case(folder: Path) -> tuple[pd.DataFrame, Array]:
    """The pipes, with their loss coefficient, and one building's load."""
    pipes = pd.read_csv(folder / "pipes_original.csv")
    outer_m = pipes.inner_diameter_m + 2 * pipes.insulation_thickness_m
    ratio = outer_m / pipes.inner_diameter_m
    pipes["loss_w_per_m_k"] = 2 * math.pi * pipes.insulation_w_m_k / np.log(ratio)
    load = pd.read_csv(folder / "building_load.csv").heat_w[:STEPS]
    return pipes, load.to_numpy(dtype=np.float64)


def buildings(pipes: pd.DataFrame) -> list[str]:
    """The nodes at which the network ends."""
    return sorted(set(pipes["to"]) - set(pipes["from"]))


def run_windheat(program: Path, pipes: pd.DataFrame, load_w: Array) -> Result:
    """The median of nine runs."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table = pipes[["from", "to", "length_m", "inner_diameter_m", "loss_w_per_m_k"]]
        table = table.assign(name="to-" + table["to"], network="district")
        table.to_csv(folder / "pipes.csv", index=False)
        pd.DataFrame({"heat_mw": load_w / 1e6}).to_csv(folder / "load.csv", index=False)
        loads = "".join(
            f'[heat_load.{node}]\nnetwork = "district"\nnode = "{node}"\n'
            f"cooling_k = {COOLING_K}\nmin_flow_kg_s = {BYPASS_KG_S}\n"
            'demand_mw = { file = "load.csv", column = "heat_mw" }\n'
            for node in buildings(pipes)
        )
        (folder / "week.toml").write_text(f"""format = 1
time = {{ start = 2018-01-01T00:00:00Z, step = "{STEP_S}s", duration = "7d" }}
tables = {{ pipe = "pipes.csv" }}
[heat_network.district]
ground_c = {GROUND_C}
supply_c = {SUPPLY_C}
water.density_kg_m3 = {DENSITY}
water.heat_capacity_j_kg_k = {HEAT_CAPACITY}
water.viscosity_pa_s = {VISCOSITY}
[fuel_boiler.plant]
network = "district"
node = "{PLANT}"
max_mw = 1
cost = {{ h = 1 }}
{loads}""")
        times = []
        for attempt in range(9):
            out = folder / f"out-{attempt}"
            start = clocks()
            command = [str(word) for word in (program, "run", folder / "week.toml", "--out", out)]
            subprocess.run(command, check=True, capture_output=True)
            times.append(clocks() - start)
        log = pd.read_parquet(out / "heat_networks.parquet")
    injected_w = log.source_heat_mw.to_numpy(dtype=np.float64) * 1e6
    lost_w = log.loss_mw.to_numpy(dtype=np.float64) * 1e6
    return Result("windheat", np.median(times, axis=0), injected_w, lost_w)


def build_pandapipes(pipes: pd.DataFrame, sections: int) -> pp.pandapipesNet:
    """Supply and return side, a pump at the plant and a consumer at each building."""
    water = pp.create_constant_fluid(
        "water",
        "liquid",
        density=DENSITY,
        heat_capacity=HEAT_CAPACITY,
        viscosity=VISCOSITY,
        compressibility=1.0,
        der_compressibility=0.0,
        molar_mass=18.0,
    )
    net = pp.create_empty_network(fluid=water)
    nodes = sorted(set(pipes["from"]) | set(pipes["to"]))
    hot_k = SUPPLY_C + KELVIN
    hot = {node: pp.create_junction(net, 5, hot_k) for node in nodes}
    cold = {node: pp.create_junction(net, 3, hot_k - COOLING_K) for node in nodes}
    for pipe in pipes.to_dict("records"):
        a, b, diameter_m = pipe["from"], pipe["to"], pipe["inner_diameter_m"]
        for start, end in ((hot[a], hot[b]), (cold[b], cold[a])):
            pp.create_pipe_from_parameters(
                net,
                start,
                end,
                length_km=pipe["length_m"] / 1000,
                inner_diameter_mm=diameter_m * 1000,
                k_mm=0.1,
                sections=sections,
                u_w_per_m2k=pipe["loss_w_per_m_k"] / (math.pi * diameter_m),
                text_k=GROUND_C + KELVIN,
            )
    for node in buildings(pipes):
        pp.create_heat_consumer(
            net, hot[node], cold[node], qext_w=1.0, controlled_mdot_kg_per_s=1.0
        )
    pp.create_circ_pump_const_pressure(
        net, cold[PLANT], hot[PLANT], p_flow_bar=5, plift_bar=2, t_flow_k=hot_k
    )
    return net


def run_pandapipes(pipes: pd.DataFrame, load_w: Array, sections: int) -> Result:
    """One run. Its loss is what is injected and not delivered, so only the week's sum counts."""
    net = build_pandapipes(pipes, sections)
    seconds, injected_w = np.zeros(2), np.zeros(len(load_w))
    for step, heat_w in enumerate(load_w):
        flow_kg_s = max(heat_w / (HEAT_CAPACITY * COOLING_K), BYPASS_KG_S)
        net.heat_consumer["qext_w"] = heat_w
        net.heat_consumer["controlled_mdot_kg_per_s"] = flow_kg_s
        start = clocks()
        pp.pipeflow(net, mode="sequential", transient=True, dt=STEP_S, simulation_time_step=step)
        seconds += clocks() - start
        pump = net.res_circ_pump_pressure.iloc[0]
        lift_k = SUPPLY_C + KELVIN - pump.t_from_k
        injected_w[step] = abs(pump.mdot_from_kg_per_s) * HEAT_CAPACITY * lift_k
    lost_w = injected_w - load_w * len(net.heat_consumer)
    return Result(f"pandapipes, sections={sections}", seconds, injected_w, lost_w)


def hourly(values: Array) -> Array:
    """Means over each hour of the week."""
    return np.asarray(values.reshape(7 * 24, -1).mean(axis=1), dtype=np.float64)


def participants(folder: Path) -> tuple[Array, float]:
    """The hourly heat injected and the mean loss, in watts."""
    week = pd.read_csv(folder / "results_week_original.csv")
    mean = week[~week.tool.str.startswith("DIMOSIM")].groupby("time_s")
    samples = mean.heat_injection_w.mean().to_numpy(dtype=np.float64)
    injected_w = hourly((samples[:-1] + samples[1:]) / 2)
    return injected_w, float(mean.heat_losses_w.mean().mean())


def main() -> None:
    """Print one line a tool."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("windheat", type=Path, help="a release build")
    program = parser.parse_args().windheat
    folder = Path(os.environ["WINDHEAT_SHARED"]) / "data" / "destest"
    pipes, load_w = read_case(folder)
    injected_w, lost_w = participants(folder)

    run_pandapipes(pipes, load_w[:3], 1)  # compiles
    ours = run_windheat(program, pipes, load_w)
    print(f"pandapipes {pp.__version__}; errors against the participants' mean")
    for result in (ours, *(run_pandapipes(pipes, load_w, n) for n in (1, 4))):
        ratios = result.seconds / ours.seconds
        error_w = hourly(result.injected_w) - injected_w
        print(
            f"{result.name:24} {result.seconds[0]:7.3f} s ({ratios[0]:.0f}x)"
            f"  CPU {result.seconds[1]:7.3f} s ({ratios[1]:.0f}x)"
            f"  injected {result.injected_w.mean() / injected_w.mean() - 1:+.2%}"
            f"  lost {result.lost_w.mean() / lost_w - 1:+.2%}"
            f"  hourly RMSE {np.sqrt(np.mean(error_w**2)) / 1000:.2f} kW"
        )


if __name__ == "__main__":
    main()
