"""Seeded random plants, islands and traders, as the lines of a scenario."""

import math
import random


class Plant:
    def __init__(self, seed: int, steps: int, minutes: int) -> None:
        self.dice, self.steps, self.minutes = random.Random(seed), steps, minutes
        self.networks = self.dice.randint(1, 2)
        # Fuel and power at four times the usual, as in 2022.
        self.dearness = self.dice.choice([1, 1, 4])

    def series(self, mean: float, daily: float, noise: float, least: float = 0) -> list[float]:
        """With a daily swing and a noise that lasts for hours, both as shares of the mean."""
        hours = self.minutes / 60
        memory, phase, drift = 0.93**hours, self.dice.uniform(0, 24), self.dice.gauss()
        values = []
        for step in range(self.steps):
            drift = memory * drift + math.sqrt(1 - memory**2) * self.dice.gauss()
            angle = (step * hours + phase) * math.tau / 24
            swing = daily * (math.sin(angle) + 0.5 * math.sin(2 * angle)) + noise * drift
            values.append(round(max(mean * (1 + swing), least), 3))
        return values

    def surroundings(self) -> list[str]:
        """The loads, and what can meet them without starts or stores."""
        dice, dear = self.dice, self.dearness
        lines = [
            (
                f"time = {{ start = 2021-01-01T00:00:00Z, step = '{self.minutes}min', "
                f"duration = '{self.minutes * self.steps}min' }}"
            ),
            f"dispatch = {{ strategy = 'values', curtailment_price = {dice.choice([0, 20])} }}",
        ]
        if dice.random() < 0.5:
            wind_mw = [min(mw, 60) for mw in self.series(dice.uniform(8, 25), 0, 0.8)]
            lines += [
                f"load.town.demand_mw = {self.series(25, 0.2, 0.05)}",
                f"wind.farm = {{ capacity_mw = 60, forecast_mw = {wind_mw} }}",
                f"generator.peak = {{ max_mw = 45, cost.p = {dear * dice.uniform(90, 140)} }}",
            ]
        else:
            most_mw = dice.choice([6, 12, 40])
            lines.append(
                f"exchange.spot = {{ price = {self.series(45 * dear, 0.3, 0.45, -math.inf)}, "
                f"max_import_mw = {most_mw}, max_export_mw = {most_mw}, "
                f"import_tariff = {dice.choice([0, 24])} }}"
            )
        for n in range(self.networks):
            mean_mw, own = dice.uniform(4, 25), f"network = 'n{n}'"
            lines += [
                f"heat_network.n{n} = {{}}",
                f"heat_load.homes{n} = {{ {own}, demand_mw = {self.series(mean_mw, 0.2, 0.15)} }}",
                (
                    f"fuel_boiler.peak{n} = {{ {own}, max_mw = {2 * mean_mw}, "
                    f"cost.h = {dear * dice.uniform(40, 70)} }}"
                ),
                (
                    f"electric_boiler.electrode{n} = {{ {own}, max_mw = {dice.uniform(1, 12)}, "
                    "efficiency = 0.99 }"
                ),
            ]
        if self.networks == 2 and dice.random() < 0.5:
            lines.append(
                "heat_link.main = { from = 'n0', to = 'n1', max_mw = 5, efficiency = 0.97 }"
            )
        return lines

    def unit(self, switches: bool) -> tuple[str, str]:
        """Its table and its keys."""
        dice = self.dice
        most, dear = dice.uniform(3, 12), self.dearness * dice.uniform(0.8, 1.2)
        least = most * dice.choice([0.3, 0.5, 0.7, 1]) if switches else 0
        network = f"network = 'n{dice.randrange(self.networks)}'"
        fixed = f"fixed = {most * dear * dice.uniform(0, 6) * switches}"
        output = f"min_mw = {least}, max_mw = {most}"
        line = f"heat_mw = {[1.2 * least, 1.15 * most]}, power_mw = {[least, most]}"
        area = (
            f"heat_mw = {[0, 0.4 * most, 1.4 * most, 0]}, "
            f"power_mw = {[0.8 * least, 0.64 * least, 0.8 * most, most]}"
        )
        kind, keys = dice.choice(
            [
                ("generator", f"{output}, cost = {{ p = {50 * dear}, {fixed} }}"),
                ("fuel_boiler", f"{network}, {output}, cost = {{ h = {24 * dear}, {fixed} }}"),
                (
                    "electric_boiler",
                    f"{network}, min_mw = {least / 3}, max_mw = {most / 3}, efficiency = 3",
                ),
                ("chp", f"{network}, region = {{ {line} }}, cost = {{ p = {62 * dear}, {fixed} }}"),
                (
                    "chp",
                    (
                        f"{network}, region = {{ {area} }}, "
                        f"cost = {{ p = {52 * dear}, h = {8 * dear}, {fixed} }}"
                    ),
                ),
            ]
        )
        if switches:
            start, down_h = most * dice.uniform(0, 60), dice.choice([0, 1, 2, 4, 8])
            cold = f", cold_start_cost = {2 * start}, cold_after_h = {down_h + 3}"
            keys += (
                f", commitment = {{ start_cost = {start}, min_down_h = {down_h}, "
                f"min_up_h = {dice.choice([0, 2, 3, 6, 12])}, "
                f"initially_on = {dice.choice(['true', 'false'])}{dice.choice([cold, '', ''])} }}"
            )
        return kind, keys

    def units(self, count: int, switches: bool) -> list[str]:
        """Three in ten are twins of the one before."""
        units = [self.unit(switches)]
        while len(units) < count:
            units.append(units[-1] if self.dice.random() < 0.3 else self.unit(switches))
        return [f"{kind}.unit{i} = {{ {keys} }}" for i, (kind, keys) in enumerate(units)]

    def store(self, name: str) -> str:
        dice = self.dice
        rate_mw = dice.uniform(2, 15)
        if dice.random() < 0.6:
            head = f"tank.{name} = {{ network = 'n{dice.randrange(self.networks)}',"
            hours, efficiency = dice.choice([2, 6, 12, 60]), dice.choice([1, 1, 0.98])
        else:
            head = f"battery.{name} = {{"
            hours, efficiency = dice.choice([1, 2, 4]), dice.choice([0.9, 0.95])
        level_mwh = rate_mw * hours * dice.choice([0, 0.3])
        return (
            f"{head} capacity_mwh = {rate_mw * hours}, max_charge_mw = {rate_mw}, "
            f"max_discharge_mw = {rate_mw}, charge_efficiency = {efficiency}, "
            f"discharge_efficiency = {efficiency}, initial_mwh = {level_mwh}, "
            f"final_mwh = {level_mwh}, loss_per_hour = {dice.choice([0, 0.0005, 0.003])} }}"
        )

    def reserve(self, batteries: int) -> list[str]:
        """A reserve, a generator that switches, and batteries that can let it stop. The first line
        takes the place of the surroundings' `dispatch`."""
        dice, mean_mw = self.dice, self.dice.uniform(3, 10)
        lines = [
            (
                f"dispatch = {{ strategy = 'values', reserve_mw = {self.series(mean_mw, 0.2, 0.2)}, "
                f"unserved_reserve_price = {self.dearness * dice.choice([20, 200, 1000])} }}"
            ),
            (
                f"generator.spinning = {{ min_mw = 3, max_mw = 12, cost.p = {70 * self.dearness}, "
                f"commitment = {{ start_cost = 200, min_up_h = {dice.choice([0, 3])} }} }}"
            ),
        ]
        for i in range(batteries):
            rate_mw = mean_mw * dice.uniform(0.7, 2) / batteries
            mwh = rate_mw * dice.choice([1, 2, 4])
            lines.append(
                f"battery.keeper{i} = {{ reserve = true, capacity_mwh = {mwh}, "
                f"max_charge_mw = {rate_mw}, max_discharge_mw = {rate_mw}, "
                f"charge_efficiency = 0.95, discharge_efficiency = 0.95, "
                f"initial_mwh = {mwh * dice.choice([0.1, 0.5])}, min_level = {dice.choice([0, 0.1])}, "
                f"loss_per_hour = {dice.choice([0, 0.001])} }}"
            )
        return lines
