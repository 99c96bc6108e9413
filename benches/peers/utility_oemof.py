"""The utility's year beside oemof.solph and HiGHS, in windows of 14 days to a gap of 0.1%.

    python benches/peers/utility_oemof.py target/release/windheat UTILITY.toml

Each window ends with the tank as it began, and hands its units' last states to the next.
"""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import pandas as pd
import tomllib
from oemof import solph

Keys = dict[str, Any]
WINDOW_H = 14 * 24
HIGHS = {"mip_rel_gap": 1e-3, "threads": 1}


class Window:
    def __init__(self, keys: Keys, hours: pd.DataFrame, were_on: dict[str, int]) -> None:
        self.keys, self.were_on = keys, were_on
        self.switched: dict[str, solph.Flow] = {}
        index = solph.create_time_index(2019, number=len(hours))
        self.system = solph.EnergySystem(timeindex=index, infer_last_interval=False)
        self.bus = {name: solph.Bus(name) for name in ("power", "heat", "gas", "chips")}
        self.system.add(*self.bus.values())
        self.add_surroundings(hours.reset_index())
        self.add_engines()
        self.add_boilers()
        self.add_tank()

    def add_surroundings(self, hours: pd.DataFrame) -> None:
        keys, bus, spot = self.keys, self.bus, self.keys["exchange"]["spot"]
        gas_price = hours["gas_price"] + hours["co2_price"] * keys["fuel"]["gas"]["co2_t_per_mwh"]
        dairy = keys["heat_source"]["dairy"]
        for name, own, most_mw, price in [
            ("gas grid", "gas", None, gas_price),
            ("forest", "chips", None, keys["fuel"]["chips"]["price"]),
            ("import", "power", spot["max_import_mw"], hours["spot_price"] + spot["import_tariff"]),
            ("dairy", "heat", dairy["available_mw"], dairy["cost"]["h"]),
        ]:
            flow = solph.Flow(nominal_capacity=most_mw, variable_costs=price)
            self.system.add(solph.components.Source(name, outputs={bus[own]: flow}))
        sale = solph.Flow(spot["max_export_mw"], variable_costs=-hours["spot_price"])
        demand = solph.Flow(keys["heat_load"]["homes"]["demand_mw"]["scale"], fix=hours["heat_mw"])
        self.system.add(
            solph.components.Sink("export", inputs={bus["power"]: sale}),
            solph.components.Sink("homes", inputs={bus["heat"]: demand}),
        )

    def flow(self, name: str, unit: Keys, span_mw: list[float], price: float) -> solph.Flow:
        """The one by which a unit is sized and switched."""
        if not (rules := unit.get("commitment")):
            return solph.Flow(span_mw[1], variable_costs=price)
        switching = solph.NonConvex(
            initial_status=self.were_on.get(name, 0),
            startup_costs=rules["start_cost"],
            minimum_uptime=rules["min_up_h"],
            minimum_downtime=rules["min_down_h"],
        )
        self.switched[name] = solph.Flow(
            span_mw[1], variable_costs=price, minimum=span_mw[0] / span_mw[1], nonconvex=switching
        )
        return self.switched[name]

    def add_engines(self) -> None:
        gas, power, heat = self.bus["gas"], self.bus["power"], self.bus["heat"]
        for name, unit in self.keys["chp"].items():
            (low, top), (low_heat, top_heat) = unit["region"]["power_mw"], unit["region"]["heat_mw"]
            heat_slope = (top_heat - low_heat) / (top - low) if top > low else top_heat / top
            fuel = unit.get("fuel_mw") or {"p": (1 + heat_slope) / unit["efficiency"], "fixed": 0}
            output = self.flow(name, unit, [low, top], unit["cost"]["p"])
            engine = solph.components.OffsetConverter(
                label=name,
                inputs={gas: solph.Flow()},
                outputs={power: output, heat: solph.Flow()},
                conversion_factors={gas: fuel["p"], heat: heat_slope},
                normed_offsets={gas: fuel["fixed"] / top, heat: top_heat / top - heat_slope},
            )
            self.system.add(engine)

    def add_boilers(self) -> None:
        for name, unit in (self.keys["fuel_boiler"] | self.keys["electric_boiler"]).items():
            # An electric boiler's range is that of the power it draws.
            heat_per_mw = 1 if "fuel" in unit else unit["efficiency"]
            span_mw = [heat_per_mw * unit.get(key, 0) for key in ("min_mw", "max_mw")]
            output = self.flow(name, unit, span_mw, unit.get("cost", {}).get("h", 0))
            boiler = solph.components.Converter(
                label=name,
                inputs={self.bus[unit.get("fuel", "power")]: solph.Flow()},
                outputs={self.bus["heat"]: output},
                conversion_factors={self.bus["heat"]: unit["efficiency"]},
            )
            self.system.add(boiler)

    def add_tank(self) -> None:
        tank = self.keys["tank"]["accumulator"]
        store = solph.components.GenericStorage(
            label="accumulator",
            inputs={self.bus["heat"]: solph.Flow(tank["max_charge_mw"])},
            outputs={self.bus["heat"]: solph.Flow(tank["max_discharge_mw"])},
            nominal_capacity=tank["capacity_mwh"],
            initial_storage_level=tank["initial_mwh"] / tank["capacity_mwh"],
            loss_rate=tank["loss_per_hour"],
        )
        self.system.add(store)

    def solve(self) -> tuple[float, dict[str, int]]:
        """The cost, and which units are on at the end."""
        model = solph.Model(self.system)
        model.solve(solver="highs", cmdline_options=HIGHS)
        status, last = model.NonConvexFlowBlock.status, model.TIMESTEPS.at(-1)
        flows = self.switched.items()
        return model.objective(), {n: round(status[f.input, f.output, last]()) for n, f in flows}


def main(binary: str, scenario: str) -> None:
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        command = [binary, "run", scenario, "--json", "--out", out]
        printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
        ours, ours_s = json.loads(printed)["total_cost"], time.perf_counter() - start

    keys = tomllib.loads(Path(scenario).read_text())
    hours = pd.read_csv(Path(scenario).parent / keys["fuel"]["gas"]["price"]["file"])
    hours = hours[hours["time"].str.startswith("2019")]
    edges = [*range(0, len(hours) - WINDOW_H + 1, WINDOW_H), len(hours)]
    start, theirs, were_on = time.perf_counter(), 0.0, dict[str, int]()
    for first, end in itertools.pairwise(edges):
        cost, were_on = Window(keys, hours[first:end], were_on).solve()
        theirs += cost
    theirs_s = time.perf_counter() - start
    print(f"windheat     {ours:12,.0f} in {ours_s:.2f} s")
    print(
        f"oemof.solph  {theirs:12,.0f} in {theirs_s:.0f} s, {theirs_s / ours_s:.0f} times as long"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
