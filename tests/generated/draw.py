"""A random scenario that combines features, as the tables of its TOML file."""

import copy
import math
import random
from typing import Any

Table = dict[str, Any]

STEPS = 12
START = "2021-01-01T00:00:00Z"
THERMAL = ("generator", "chp", "fuel_boiler")
# Heat and power in MW: two back-pressure lines, an extraction unit, and two that are not convex.
REGIONS = [
    ([0, 40], [0, 20]),
    ([10, 45], [4, 25]),
    ([0, 15, 45, 0], [12, 9, 38, 48]),
    ([0, 15, 35, 50, 25, 0], [10, 19, 17.5, 40, 42.5, 50]),
    ([0, 6, 28, 50, 12, 0], [16, 16, 14, 41, 46, 46]),
]
MEMORY_KEYS = ["horizon", "replan", "objective", "commitment", "ramp_mw_per_h"]
MEMORY_KEYS += ["node", "from_node", "to_node"]


class Draw:
    """One seed gives the same plant at any `money` and `size`, which scale prices and power."""

    def __init__(self, seed: int, money: float = 1.0, size: float = 1.0) -> None:
        self.dice, self.money, self.size = random.Random(seed), money, size
        self.step_h = self.dice.choice([0.25, 1, 1, 2])
        self.strategy = self.dice.choice(["situation", "threshold", "lookahead"] + ["values"] * 3)
        self.buses = [f"b{i}" for i in range(self.dice.choice([0, 0, 0, 3, 5]))]
        self.is_curved, self.has_ramps = self.chance(0.4), self.chance(0.3)
        self.commits = self.strategy == "values" and self.chance(0.6)
        self.piped: set[str] = set()
        self.tables: Table = {}
        self.settings()
        self.electric_side()
        networks = [f"n{i}" for i in range(self.dice.choice([0, 1, 1, 2, 2, 3]))]
        for network in networks:
            self.heat_side(network)
        for _ in range(self.dice.randint(0, 2) if len(networks) > 1 else 0):
            self.link(*self.dice.sample(networks, 2))
        self.grid()
        self.extras()

    def without_memory(self) -> "Draw":
        """The same with nothing that ties one step to the next."""
        bare = copy.deepcopy(self)
        bare.strategy, bare.has_ramps, bare.commits, bare.piped = "situation", False, False, set()
        bare.tables["dispatch"]["strategy"] = bare.strategy
        for kind in ("battery", "tank", "pipe", "uncertainty"):
            bare.tables.pop(kind, None)
        for network in self.piped:
            bare.tables["heat_network"][network] = {}
        entities = [keys for table in bare.tables.values() for keys in table.values()]
        for keys in [bare.tables["dispatch"], *(own for own in entities if isinstance(own, dict))]:
            for key in MEMORY_KEYS:
                keys.pop(key, None)
        return bare

    def chance(self, probability: float) -> bool:
        return self.dice.random() < probability

    def number(self, least: float, most: float) -> float:
        """Often round, so that units tie."""
        if self.chance(0.3):
            return self.dice.choice([least, (least + most) / 2, most])
        return self.dice.uniform(least, most)

    def mw(self, least: float, most: float) -> float:
        return self.number(least, most) * self.size

    def price(self, least: float, most: float) -> float:
        return self.number(least, most) * self.money

    def series(self, least: float, most: float, unit: float) -> list[float]:
        phase = self.dice.uniform(0, 6)
        waves = [
            0.35 * math.sin(phase + t / 2) + self.dice.uniform(0.35, 0.65) for t in range(STEPS)
        ]
        return [(least + (most - least) * wave) * unit for wave in waves]

    def add(self, kind: str, keys: Table, network: str | None = None) -> Table:
        if network:
            keys["network"] = network
            if network in self.piped and kind != "pipe":
                keys.setdefault("node", "plant")
        if self.buses and (kind in ("chp", "electric_boiler") or not network):
            keys["bus"] = self.dice.choice(self.buses)
        of_kind = self.tables.setdefault(kind, {})
        of_kind[f"{kind}{len(of_kind)}"] = keys
        return keys

    def settings(self) -> None:
        minutes = round(60 * self.step_h)
        self.tables["time"] = {
            "start": START,
            "step": f"{minutes}min",
            "duration": f"{minutes * STEPS}min",
        }
        self.tables["dispatch"] = dispatch = {
            "strategy": self.strategy,
            "curtailment_price": self.dice.choice([0, 0, 20]) * self.money,
            "co2_price": self.dice.choice([0, 60]) * self.money,
            "unserved_power_price": self.dice.choice([1e4, 1e4, 1e6]) * self.money,
            "unserved_heat_price": 3000 * self.money,
            "dumped_power_price": 1000 * self.money,
            "dumped_heat_price": self.dice.choice([1000, 5]) * self.money,
        }
        if self.chance(0.15):
            dispatch["objective"] = "fuzzy"
        if self.strategy in ("lookahead", "values") and self.chance(0.3):
            dispatch.update(horizon=f"{6 * minutes}min", replan=f"{3 * minutes}min")
        if self.chance(0.3):
            dispatch["reserve_mw"] = self.series(5, 30, self.size)
            dispatch["unserved_reserve_price"] = self.price(20, 1000)
        if self.strategy == "values" and self.chance(0.15):
            self.tables["uncertainty"] = {"error_std": self.number(0.05, 0.3)}
        self.tables["fuel"] = {
            "gas": {"price": self.series(15, 35, self.money), "co2_t_per_mwh": 0.2},
            "waste": {"price": self.price(-5, 10)},
        }

    def service(self, keys: Table) -> Table:
        if self.chance(0.15):
            keys["available"] = [self.dice.choice([1, 1, 1, 1, 0.5, 0]) for _ in range(STEPS)]
        if self.commits and self.chance(0.6):
            keys["commitment"] = commitment = {
                "start_cost": self.price(0, 400) * self.size,
                "min_up_h": self.dice.randint(0, 4) * self.step_h,
                "min_down_h": self.dice.randint(0, 4) * self.step_h,
                "initially_on": self.chance(0.5),
            }
            if self.chance(0.3):
                commitment["initial_h"] = self.dice.randint(1, 2) * self.step_h
            if self.chance(0.3):
                commitment["cold_start_cost"] = 2 * commitment["start_cost"]
                commitment["cold_after_h"] = 3 * self.step_h
        return keys

    def thermal(self, keys: Table, outputs: str) -> Table:
        """Adds costs in `outputs`, which are "p", "h" or both."""
        cost = {"fixed": self.price(0, 100) * self.size}
        is_fuelled = self.chance(0.5)
        for output in outputs:
            is_by_product = output == "h" and len(outputs) == 2
            cost[output] = self.price(1, 7) if is_fuelled or is_by_product else self.price(20, 70)
            if self.is_curved and self.chance(0.7):
                cost[f"{output}2"] = self.price(0.01, 0.1) / self.size
        if "p2" in cost and "h2" in cost:
            cost["ph"] = self.number(-1, 1.9) * math.sqrt(cost["p2"] * cost["h2"])
        if is_fuelled:
            keys["fuel"] = self.dice.choice(["gas", "gas", "waste"])
            if "max_mw" in keys and self.chance(0.4):
                # A curved use of a fuel that may earn money is refused.
                keys["fuel"], top = "gas", keys["max_mw"]
                fuel_mw = [share * top for share in (0.1, 0.8, 1.8)]
                keys["fuel_curve"] = {"output_mw": [0, top / 2, top], "fuel_mw": fuel_mw}
            elif self.chance(0.3):
                keys["fuel_mw"] = {
                    **{o: self.number(1.1, 2) for o in outputs},
                    "fixed": self.mw(0, 5),
                }
            else:
                keys["efficiency"] = self.number(0.4, 0.9)
        if self.has_ramps and self.chance(0.5):
            keys["ramp_mw_per_h"] = self.mw(8, 30) / self.step_h
        return self.service({**keys, "cost": cost})

    def span(self, most: float) -> Table:
        max_mw = self.mw(most / 3, most)
        return {"min_mw": max_mw * self.dice.choice([0, 0, 0.2, 0.4]), "max_mw": max_mw}

    def store(self) -> Table:
        capacity = self.mw(10, 100)
        keys = {
            "capacity_mwh": capacity,
            "initial_mwh": capacity * self.dice.choice([0.1, 0.5, 0.9]),
            "min_level": self.dice.choice([0, 0, 0.1]),
            "max_level": self.dice.choice([1, 1, 0.9]),
            "max_charge_mw": self.mw(5, 30),
            "max_discharge_mw": self.mw(5, 30),
            "charge_efficiency": self.number(0.8, 1),
            "discharge_efficiency": self.number(0.8, 1),
            "loss_per_hour": self.dice.choice([0, 0, 0.01]),
        }
        if self.strategy in ("lookahead", "values") and self.chance(0.2):
            keys["final_mwh"] = 0.3 * capacity
        return keys

    def electric_side(self) -> None:
        for _ in range(self.dice.randint(1, 2)):
            self.add("load", {"demand_mw": self.series(20, 90, self.size)})
        for kind in self.dice.choices(["wind", "wind", "solar"], k=self.dice.randint(1, 2)):
            keys = {"capacity_mw": 150 * self.size, "forecast_mw": self.series(0, 149, self.size)}
            if self.chance(0.25):
                keys["actual_mw"] = self.series(0, 149, self.size)
            self.add(kind, keys)
        for _ in range(self.dice.randint(1, 3)):
            self.add("generator", self.thermal(self.span(100), "p"))
        if self.chance(0.5):
            keys = {"price": self.series(-20, 110, self.money)}
            keys |= {"max_import_mw": self.mw(10, 80), "max_export_mw": self.mw(0, 60)}
            if self.chance(0.5):
                keys |= {"import_tariff": self.price(2, 10), "export_tariff": self.price(-1, 3)}
            self.add("exchange", keys)
        for _ in range(self.dice.choice([0, 1, 1, 2])):
            self.add("battery", {**self.store(), "reserve": self.chance(0.5)})

    def heat_side(self, network: str) -> None:
        self.tables.setdefault("heat_network", {})[network] = {}
        load = {"demand_mw": self.series(10, 60, self.size)}
        if self.chance(0.12):
            self.piped.add(network)
            self.tables["heat_network"][network] = {"ground_c": 8, "return_c": 50, "supply_c": 100}
            pipe = {"from": "plant", "to": "town", "length_m": self.number(300, 4000)}
            if not self.buses and self.chance(0.5):
                self.tables["heat_network"][network] |= {"pump_efficiency": 0.75, "min_dp_bar": 0.5}
            self.add("pipe", {**pipe, "inner_diameter_m": 0.5, "loss_w_per_m_k": 0.6}, network)
            load["node"] = "town"
        elif self.chance(0.3):
            load |= {"delay_h": self.number(0, 2), "loss_mw": self.mw(0, 2)}
        self.add("heat_load", load, network)
        for _ in range(self.dice.randint(0, 2)):
            heat, power = ([mw * self.size for mw in axis] for axis in self.dice.choice(REGIONS))
            keys = {"region": {"heat_mw": heat, "power_mw": power}, "reserve": self.chance(0.5)}
            keys = self.add("chp", self.thermal(keys, "ph"), network)
            if self.chance(0.15):
                self.add("chp", dict(keys), network)
        if self.chance(0.9) or network in self.piped:
            self.add("fuel_boiler", self.thermal(self.span(90), "h"), network)
        if self.chance(0.6):
            efficiency = self.series(2, 4, 1) if self.chance(0.4) else 0.98
            keys = {"max_mw": self.mw(5, 25), "efficiency": efficiency, "reserve": self.chance(0.3)}
            keys["min_mw"] = keys["max_mw"] * self.dice.choice([0, 0, 0, 0.2])
            keys["cost"] = {"p": self.dice.choice([0, 0, 8]) * self.money}
            self.add("electric_boiler", self.service(keys), network)
        if self.chance(0.3):
            keys = {"available_mw": self.series(0, 20, self.size), "cost": {"h": self.price(0, 15)}}
            self.add("heat_source", keys, network)
        if self.chance(0.5):
            self.add("tank", self.store(), network)

    def extras(self) -> None:
        """A tariff by the local clock, outages for the samples, and the AC check."""
        if self.chance(0.3):
            self.tables["time"]["timezone"] = self.dice.choice(["Europe/Berlin", "Asia/Kolkata"])
            first = self.dice.randint(1, 7)
            period = {"hours": f"{first}-{first + 3}", "value": self.price(25, 50)}
            self.tables["fuel"]["gas"]["price"] = {
                "default": self.price(15, 25),
                "periods": [period],
            }
        for kind in THERMAL:
            for keys in self.tables.get(kind, {}).values():
                if self.chance(0.4):
                    keys["outage"] = {"rate": self.number(0.05, 0.4), "mean_hours": 3 * self.step_h}
        if self.buses and self.chance(0.3):
            self.tables["grid"] = {"ac_check": True}
            for keys in self.tables["line"].values():
                keys["resistance_pu"] = keys["reactance_pu"] * self.number(0, 0.2)

    def link(self, sender: str, receiver: str) -> None:
        keys = {"from": sender, "to": receiver, "max_mw": self.mw(5, 30)}
        keys |= {"efficiency": self.number(0.9, 1), "two_way": self.chance(0.7)}
        keys |= {f"{end}_node": "plant" for end in ("from", "to") if keys[end] in self.piped}
        links = self.tables.setdefault("heat_link", {})
        links[f"link{len(links)}"] = keys

    def grid(self) -> None:
        if self.buses:
            ends = [
                (self.dice.choice(self.buses[:i]), bus) for i, bus in enumerate(self.buses) if i
            ]
            ends += [tuple(self.dice.sample(self.buses, 2)) for _ in range(self.dice.randint(0, 2))]
            self.tables["bus"] = {bus: {} for bus in self.buses}
            self.tables["line"] = {
                f"line{i}": {
                    "from": start,
                    "to": end,
                    "reactance_pu": self.number(0.02, 0.2),
                    "max_mw": self.mw(30, 120),
                }
                for i, (start, end) in enumerate(ends)
            }
        elif self.chance(0.2):
            units = [
                name for kind in ("generator", "chp", "wind") for name in self.tables.get(kind, {})
            ]
            rows = [[(1e-4 if a == b else 2e-5) / self.size for b in units] for a in units]
            self.tables["grid"] = {"losses": {"units": units, "b_per_mw": rows}}
