"""S2 at ten times its size, in each of four ways."""

import json
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomllib
from timing import PAPER, WINDHEAT, measure, montecarlo_s

Keys = dict[str, Any]
ELECTRIC = ["load", "generator", "wind", "battery"]
HEAT = ["heat_load", "chp", "electric_boiler", "tank"]
SAMPLES, DAYS = 128, 100


def grown(scenario: Keys, kinds: list[str]) -> Keys:
    """Ten of each entity of these kinds. Costs differ by up to 20%, so that few offers tie."""
    dice, bigger = random.Random(1), dict(scenario)
    for kind in kinds:
        bigger[kind] = {}
        for copy in range(10):
            for name, keys in scenario[kind].items():
                own, factor = dict(keys), dice.uniform(0.8, 1.2)
                if "cost" in own:
                    own["cost"] = {term: factor * value for term, value in own["cost"].items()}
                if "network" in own and "heat_network" in kinds:
                    own["network"] += f"-{copy}"
                bigger[kind][f"{name}-{copy}"] = own
    return bigger


def inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(own)}" for key, own in value.items()) + "}"
    return json.dumps(value, default=str)


def tenfold(turns: int) -> Iterator[tuple[str, list[tuple[float, float]]]]:
    """What grows, and in each turn the seconds of a Monte Carlo run at the large and usual size."""
    usual = PAPER / "s2.toml"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measure(WINDHEAT, "run", usual, "--out", folder / "out")
        scenario = tomllib.loads((folder / "out/scenario.toml").read_text())
        for what, kinds in [
            ("units", ELECTRIC + HEAT),
            ("networks", [*ELECTRIC, *HEAT, "heat_network"]),
        ]:
            lines = (f"{key} = {inline(value)}\n" for key, value in grown(scenario, kinds).items())
            (folder / f"{what}.toml").write_text("".join(lines))
        for what, large in {
            "units": (folder / "units.toml", SAMPLES, DAYS),
            "networks": (folder / "networks.toml", SAMPLES, DAYS),
            "steps": (usual, SAMPLES, 10 * DAYS),
            "samples": (usual, 10 * SAMPLES, DAYS),
        }.items():
            yield (
                what,
                [(montecarlo_s(*large), montecarlo_s(usual, SAMPLES, DAYS)) for _ in range(turns)],
            )
