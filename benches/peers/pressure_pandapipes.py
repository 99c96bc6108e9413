"""Compare windheat's pressures with pandapipes' on networks that are imported unedited.

    WINDHEAT_SHARED=... python benches/peers/pressure_pandapipes.py target/release/windheat

Each net is solved by pandapipes with Colebrook's friction, saved with `to_json`, and given to
`windheat import`. An imported pump keeps its head, which may be far more than friction takes, so
what friction takes on the way to the worst consumer and back is shown too.
"""

import argparse
import math
import os
import random
import subprocess
import tempfile
from pathlib import Path

import pandapipes as pp
import pandas as pd
from pandapipes.networks import schutterwald_heat

KELVIN = 273.15
LIMIT = 0.01
# From, to, length and bore in metres.
Pipes = list[tuple[str, str, float, float]]


def build(
    pipes: Pipes, heights_m: dict[str, float], flows_kg_s: dict[str, float], head_bar: float
) -> pp.pandapipesNet:
    """Both sides of a network at 70 °C, with its pump at the start of the first pipe."""
    water = pp.create_constant_fluid(
        "water",
        "liquid",
        density=988.0,
        heat_capacity=4180.0,
        viscosity=5.434e-4,
        compressibility=1.0,
        der_compressibility=0.0,
        molar_mass=18.0,
    )
    net = pp.create_empty_network(fluid=water)
    hot, cold = (
        {node: pp.create_junction(net, 8, KELVIN + 70, height_m=m) for node, m in heights_m.items()}
        for _ in range(2)
    )
    for a, b, length_m, bore_m in pipes:
        for start, end in ((hot[a], hot[b]), (cold[b], cold[a])):
            pp.create_pipe_from_parameters(
                net,
                start,
                end,
                length_km=length_m / 1000,
                inner_diameter_mm=bore_m * 1000,
                k_mm=0.05,
                u_w_per_m2k=0.2 / (math.pi * bore_m),
                text_k=KELVIN + 10,
            )
    for node, flow in flows_kg_s.items():
        pp.create_heat_consumer(
            net, hot[node], cold[node], qext_w=flow * 4180 * 30, controlled_mdot_kg_per_s=flow
        )
    plant = pipes[0][0]
    pp.create_circ_pump_const_pressure(
        net, cold[plant], hot[plant], 8 + head_bar, head_bar, t_flow_k=KELVIN + 70
    )
    return net


def destest() -> pp.pandapipesNet:
    """The steady case, with 553 kg/h for each building."""
    table = pd.read_csv(Path(os.environ["WINDHEAT_SHARED"]) / "data/destest/pipes_ce0.csv")
    columns = (table[name] for name in ("from", "to", "length_m", "inner_diameter_m"))
    pipes = sorted(zip(*columns, strict=True), key=lambda pipe: pipe[0] != "i")
    nodes = sorted({*table["from"], *table["to"]})
    buildings = set(table["to"]) - set(table["from"])
    return build(pipes, dict.fromkeys(nodes, 0.0), dict.fromkeys(sorted(buildings), 553 / 3600), 1)


def hills() -> pp.pandapipesNet:
    """A grid of 5 by 5 streets, so 16 loops, over 60 m of height."""
    dice = random.Random(1)
    places = [(x, y) for x in range(5) for y in range(5)]
    pipes = [
        (f"{x},{y}", f"{x + dx},{y + dy}", dice.uniform(200, 600), 0.2 - 0.018 * (x + y))
        for x, y in places
        for dx, dy in ((1, 0), (0, 1))
        if (x + dx, y + dy) in places
    ]
    heights_m = {f"{x},{y}": 30 + 30 * math.sin(x + 0.7 * y) for x, y in places}
    return build(pipes, heights_m, {node: dice.uniform(2, 6) for node in heights_m}, 5)


def compare(program: Path, net: pp.pandapipesNet) -> tuple[float, float, float]:
    """The largest error, the head, and what friction takes of it; in bar."""
    # Its sequential mode would take the viscosity at the junctions' first temperatures.
    pp.pipeflow(net, mode="bidirectional", friction_model="colebrook", use_numba=False, iter=100)
    with tempfile.TemporaryDirectory() as folder:
        pp.to_json(net, f"{folder}/net.json")
        for words in (["import", "net.json"], ["run", "net.toml", "--out", "out"]):
            subprocess.run([program, *words], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        nodes = pd.read_parquet(f"{folder}/out/heat_nodes.parquet").set_index("node")
    theirs, consumers = net.res_junction.p_bar, net.heat_consumer
    errors = [bar - theirs[int(str(node)[1:])] for node, bar in nodes.supply_bar.items()]
    ends = list(zip(consumers.from_junction, consumers.to_junction, strict=True))
    errors += [nodes.return_bar[f"j{hot}"] - theirs[cold] for hot, cold in ends]
    head = float(net.circ_pump_pressure.plift_bar.iloc[0])
    return max(map(abs, errors)), head, head - min(theirs[a] - theirs[b] for a, b in ends)


def main() -> None:
    """Print one line a network, and fail if any is off by over 1% of its head."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("windheat", type=Path)
    program = parser.parse_args().windheat.resolve()
    narrow = schutterwald_heat()
    narrow.pipe["inner_diameter_mm"] = 100.0
    nets = {
        "DESTEST": destest(),
        "loops and hills": hills(),
        "Schutterwald": schutterwald_heat(),
        "Schutterwald, 100 mm": narrow,
    }
    print(f"pandapipes {pp.__version__}")
    worst = 0.0
    for name, net in nets.items():
        error, head, friction = compare(program, net)
        print(
            f"{name:22} off by {error:.5f} bar: {error / head:.3%} of the head of {head:g} bar;"
            f" friction takes {friction:.4f} bar"
        )
        worst = max(worst, error / head)
    raise SystemExit(int(worst > LIMIT))


if __name__ == "__main__":
    main()
