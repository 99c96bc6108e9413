"""A windheat scenario with linear costs, as a PyPSA network.

The plant comes from a run's scenario.toml, and loads and wind from that run's logs.
"""

import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa
import tomllib

Keys = dict[str, Any]
HIGHS: Keys = {
    "solver_name": "highs",
    "solver_options": {"output_flag": False, "threads": 1},
    "io_api": "direct",
    "progress": False,
}


class Case:
    """The inputs of an hourly run that left no heat unserved."""

    def __init__(self, folder: Path) -> None:
        logging.disable(logging.WARNING)
        warnings.simplefilter("ignore")
        self.keys = tomllib.loads((folder / "scenario.toml").read_text())
        system = pd.read_parquet(folder / "system.parquet")
        heat = pd.read_parquet(folder / "heat_networks.parquet")
        self.load_mw = system["load_mw"].to_numpy()
        self.wind_mw = system["wind_available_mw"].to_numpy()
        self.heat_mw = {n: rows["source_heat_mw"].to_numpy() for n, rows in heat.groupby("network")}
        self.curtailment_price = self.keys.get("dispatch", {}).get("curtailment_price", 0)

    def units(self, kind: str) -> list[tuple[str, Keys]]:
        return list(self.keys.get(kind, {}).items())

    def network(self) -> pypsa.Network:
        n = pypsa.Network(snapshots=range(len(self.load_mw)))
        for bus, demand_mw in {"power": self.load_mw, **self.heat_mw}.items():
            n.add("Bus", bus)
            n.add("Load", bus, bus=bus, p_set=demand_mw)
        most_mw = self.wind_mw.max()
        wind = {"p_nom": most_mw, "p_max_pu": self.wind_mw / most_mw}
        n.add("Generator", "wind", bus="power", marginal_cost=-self.curtailment_price, **wind)
        for name, unit in self.units("generator") + self.units("fuel_boiler"):
            price = unit["cost"].get("p", 0) + unit["cost"].get("h", 0)
            size = {"p_nom": unit["max_mw"], "p_min_pu": unit.get("min_mw", 0) / unit["max_mw"]}
            n.add("Generator", name, bus=unit.get("network", "power"), marginal_cost=price, **size)
        for name, unit in self.units("chp"):
            add_chp(n, name, unit)
        for name, unit in self.units("electric_boiler"):
            ends = {"bus0": "power", "bus1": unit["network"]}
            n.add("Link", name, p_nom=unit["max_mw"], efficiency=unit["efficiency"], **ends)
        for name, unit in self.units("battery") + self.units("tank"):
            add_store(n, name, unit)
        return n

    def total_cost(self, n: pypsa.Network) -> float:
        """As windheat counts it: with fixed costs, and curtailment as a cost."""
        burners = self.units("generator") + self.units("fuel_boiler") + self.units("chp")
        fixed = sum(unit["cost"].get("fixed", 0) for _, unit in burners) * len(self.load_mw)
        generators = (n.generators_t.p * n.generators.marginal_cost).sum().sum()
        links = (n.links_t.p0 * n.links.marginal_cost).sum().sum()
        return float(generators + links + fixed + self.curtailment_price * self.wind_mw.sum())


def add_chp(n: pypsa.Network, name: str, unit: Keys) -> None:
    """The unit shares each hour among the corners of its region."""
    heat, power = (np.array(unit["region"][key], float) for key in ("heat_mw", "power_mw"))
    n.add("Bus", name)
    n.add("Generator", name, bus=name, p_nom=1, p_min_pu=1)
    n.add(
        "Link",
        [f"{name} corner {i}" for i in range(len(heat))],
        bus0=name,
        bus1="power",
        bus2=unit["network"],
        efficiency=power,
        efficiency2=heat,
        p_nom=1,
        marginal_cost=unit["cost"].get("p", 0) * power + unit["cost"].get("h", 0) * heat,
    )


def add_store(n: pypsa.Network, name: str, unit: Keys) -> None:
    """Its level is counted from its minimum. It may charge and discharge at once."""
    floor_mwh = unit.get("min_level", 0) * unit["capacity_mwh"]
    usable_mwh = unit.get("max_level", 1) * unit["capacity_mwh"] - floor_mwh
    n.add(
        "StorageUnit",
        name,
        bus=unit.get("network", "power"),
        p_nom=unit["max_discharge_mw"],
        p_min_pu=-unit["max_charge_mw"] / unit["max_discharge_mw"],
        max_hours=usable_mwh / unit["max_discharge_mw"],
        state_of_charge_initial=unit.get("initial_mwh", floor_mwh) - floor_mwh,
        efficiency_store=unit.get("charge_efficiency", 1),
        efficiency_dispatch=unit.get("discharge_efficiency", 1),
        standing_loss=unit.get("loss_per_hour", 0),
    )
