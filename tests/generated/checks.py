"""What must hold in the logs of any run, worked out from the scenario's keys alone."""

import math

import numpy as np
from draw import STEPS, THERMAL, Table
from logs import Columns, Fault, Run, series

MW = 1e-5


def within(what: str, name: str, least: object, values: np.ndarray, most: object) -> None:
    holds = (np.subtract(values, least) >= -MW) & (np.subtract(most, values) >= -MW)
    if not holds.all():
        raise Fault(what, f"{name}, step {np.argmin(holds)}: {values[np.argmin(holds)]}")


def equal(what: str, name: str, got: np.ndarray, expected: object, room: float = MW) -> None:
    if not np.allclose(got, expected, rtol=1e-8, atol=room):
        raise Fault(what, f"{name}: off by {np.round(got - expected, 6)}")


def running(keys: Table, log: Columns) -> np.ndarray:
    """The share of a unit that is in service."""
    return series(keys, "available", 1) * (log["on"] if "commitment" in keys else 1)


def balances(run: Run) -> None:
    system, losses = run.system, run.tables.get("grid", {}).get("losses")
    load = sum(series(keys, "demand_mw") for keys in run.tables["load"].values())
    if losses:
        power = np.array([run.units[name]["power_mw"] for name in losses["units"]])
        load = load + np.einsum("it,ij,jt->t", power, np.array(losses["b_per_mw"]), power)
    supply = sum(log["power_mw"] for log in run.units.values())
    equal(
        "power balance", "", supply + system["unserved_power_mw"] - system["dumped_power_mw"], load
    )
    networks = run.by_name("heat_networks", "network") if "heat_network" in run.tables else {}
    for name, log in networks.items():
        own = run.each("chp", "fuel_boiler", "electric_boiler", "heat_source", "tank")
        heat = sum(unit["heat_mw"] for _, keys, unit in own if keys["network"] == name)
        for _, keys, link in run.each("heat_link"):
            heat = heat + (keys["to"] == name) * (link["heat_mw"] + link["sent_mw"])
            heat = heat - (keys["from"] == name) * link["sent_mw"]
        (consumer,) = (keys for keys in run.tables["heat_load"].values() if keys["network"] == name)
        used = series(consumer, "demand_mw") - log["unserved_heat_mw"] + log["dumped_heat_mw"]
        stored = np.diff(log["stored_mwh"]) / run.step_h
        equal("heat balance", name, (heat - used - log["loss_mw"])[1:], stored, 1e-4)


def lines(run: Run) -> None:
    if "line" not in run.tables:
        return
    buses, keys = list(run.tables["bus"]), run.tables["line"]
    logs = run.by_name("lines", "line")
    flows = np.array([logs[name]["flow_mw"] for name in keys])
    for (name, own), flow in zip(keys.items(), flows, strict=True):
        within("line limit", name, -own["max_mw"], flow, own["max_mw"])
    ends = np.array([[(k["from"] == b) - (k["to"] == b) for b in buses] for k in keys.values()])
    drops = flows * np.array([[own["reactance_pu"]] for own in keys.values()])
    equal("loop law", "", ends @ np.linalg.lstsq(ends, drops)[0], drops)
    net = np.zeros((len(buses), STEPS))
    for kind, table in run.tables.items():
        for name, own in table.items():
            if isinstance(own, dict) and "bus" in own:
                mw = -series(own, "demand_mw") if kind == "load" else run.units[name]["power_mw"]
                net[buses.index(own["bus"])] += mw
    shortfalls = run.system["unserved_power_mw"] + run.system["dumped_power_mw"]
    within("bus balance", "", 0, np.abs(ends.T @ flows - net).sum(axis=0), shortfalls + MW)
    if "ac_status" in run.system:
        ac_flows(run, logs)


def ac_flows(run: Run, lines: dict[str, Columns]) -> None:
    """A line loses its resistance times the square of its current, on a base of 100 MVA."""
    solved, buses = run.system["ac_status"] == "converged", run.by_name("buses", "bus")
    for name, keys in run.tables["line"].items():
        mw, mvar, loss_mw = (
            lines[name][f"ac_{key}"][solved].astype(float)
            for key in ("flow_mw", "flow_mvar", "loss_mw")
        )
        voltage_pu = buses[keys["from"]]["voltage_pu"][solved].astype(float)
        squared = (mw * mw + mvar * mvar) / voltage_pu**2 / 100
        equal("AC loss", name, loss_mw, keys["resistance_pu"] * squared)


def is_in_region(region: Table, scale: float, heat: float, power: float) -> bool:
    corners = scale * (np.array(region["heat_mw"]) + 1j * np.array(region["power_mw"]))
    starts = corners - complex(heat, power)
    spans = np.roll(corners, -1) - corners
    along = -(starts * spans.conj()).real / np.maximum(np.abs(spans) ** 2, 1e-300)
    if np.abs(starts + np.clip(along, 0, 1) * spans).min() <= MW:
        return True
    return bool(abs(np.angle(np.roll(starts, -1) / starts).sum()) > 6)


def limits(run: Run) -> None:
    for name, keys, log in run.each("generator", "fuel_boiler", "electric_boiler"):
        mw = log["heat_mw"] if log["kind"][0] == "fuel_boiler" else np.abs(log["power_mw"])
        share = running(keys, log)
        within("output range", name, share * keys["min_mw"], mw, share * keys["max_mw"])
    for name, keys, log in run.each("electric_boiler"):
        equal("boiler heat", name, log["heat_mw"], -log["power_mw"] * series(keys, "efficiency"))
    for name, keys, log in run.each("chp"):
        for step, at in enumerate(
            zip(running(keys, log), log["heat_mw"], log["power_mw"], strict=True)
        ):
            if not is_in_region(keys["region"], *at):
                raise Fault("CHP region", f"{name}, step {step}: {at}")
    for name, keys, log in run.each(*THERMAL):
        mw, share = (
            log["heat_mw" if log["kind"][0] == "fuel_boiler" else "power_mw"],
            running(keys, log),
        )
        ramp = keys.get("ramp_mw_per_h", math.inf) * run.step_h
        within("ramp", name, -ramp, np.diff(mw) * (np.diff(share) == 0), ramp)
    for name, keys, log in run.each("wind", "solar"):
        within("wind", name, 0, log["power_mw"], keys.get("actual_mw", keys["forecast_mw"]))
    for name, keys, log in run.each("exchange"):
        within("trade", name, -keys["max_export_mw"], log["power_mw"], keys["max_import_mw"])
    for name, keys, log in run.each("heat_source"):
        within("heat source", name, 0, log["heat_mw"], keys["available_mw"])
    for name, keys, log in run.each("heat_link"):
        back = np.maximum(-log["sent_mw"], 0) / keys["efficiency"]
        sent = np.maximum(log["sent_mw"], 0) + back
        within("link", name, 0, back, keys["max_mw"] * keys["two_way"])
        within("link", name, 0, sent, keys["max_mw"])
        equal("link loss", name, log["heat_mw"], (keys["efficiency"] - 1) * sent)


def standing(run: Run, keys: Table, log: Columns) -> np.ndarray:
    """A store's level in each step, after its standing losses."""
    before = np.append(keys["initial_mwh"], log["level_mwh"][:-1])
    return before * (1 - keys["loss_per_hour"]) ** run.step_h


def stores(run: Run) -> None:
    for name, keys, log in run.each("battery", "tank"):
        mw, level = log["power_mw"] + log["heat_mw"], log["level_mwh"]
        within("store rate", name, -keys["max_charge_mw"], mw, keys["max_discharge_mw"])
        kept = standing(run, keys, log)
        taken = np.where(mw > 0, mw / keys["discharge_efficiency"], mw * keys["charge_efficiency"])
        equal("store level", name, level, kept - taken * run.step_h)
        least = np.minimum(kept, keys["min_level"] * keys["capacity_mwh"])
        within("store range", name, least, level, keys["max_level"] * keys["capacity_mwh"])


def start_costs(run: Run, name: str, keys: Table, log: Columns) -> np.ndarray:
    """Checks the minimum times on the way."""
    costs, rules = np.zeros(STEPS), keys.get("commitment")
    if not rules:
        return costs
    was_on, hours = rules["initially_on"], rules.get("initial_h", math.inf)
    for step, (on, available) in enumerate(
        zip(log["on"], series(keys, "available", 1), strict=True)
    ):
        if on != was_on:
            if hours < rules["min_up_h" if was_on else "min_down_h"] and available > 0:
                raise Fault("minimum time", f"{name}, step {step}: {log['on']}")
            is_cold = hours > rules.get("cold_after_h", math.inf)
            costs[step] = on * rules["cold_start_cost" if is_cold else "start_cost"]
            hours = 0
        if log["started"][step] != (on and not was_on):
            raise Fault("starts", f"{name}, step {step}")
        was_on, hours = on, hours + run.step_h
    return costs


def quadratic(terms: Table, log: Columns, share: np.ndarray) -> np.ndarray:
    p, h = log["power_mw"], log["heat_mw"]
    parts = {"p": p, "h": h, "p2": p * p, "h2": h * h, "ph": p * h, "fixed": share}
    return sum(series(terms, key) * part for key, part in parts.items())


def hourly_cost(run: Run, name: str, keys: Table, log: Columns) -> np.ndarray:
    kind, mw, prices = log["kind"][0], log["power_mw"], run.tables["dispatch"]
    if kind in ("wind", "solar"):
        return prices["curtailment_price"] * (keys.get("actual_mw", keys["forecast_mw"]) - mw)
    if kind == "exchange":
        tariffs = np.where(mw > 0, keys.get("import_tariff", 0), keys.get("export_tariff", 0))
        return series(keys, "price") * mw + tariffs * np.abs(mw)
    if kind == "electric_boiler":
        return -keys["cost"]["p"] * mw
    share, output = running(keys, log), mw + log["heat_mw"]
    cost = quadratic(keys.get("cost", {}), log, share)
    if "fuel" not in keys:
        return cost
    if curve := keys.get("fuel_curve"):
        burnt = share * np.interp(
            output / np.maximum(share, 1e-9), curve["output_mw"], curve["fuel_mw"]
        )
    else:
        burnt = (
            quadratic(keys["fuel_mw"], log, share)
            if "fuel_mw" in keys
            else output / keys["efficiency"]
        )
    equal("fuel", name, log["fuel_mw"], burnt)
    fuel = run.tables["fuel"][keys["fuel"]]
    price = run.tariff(fuel["price"]) if isinstance(fuel["price"], dict) else series(fuel, "price")
    return cost + burnt * (price + prices["co2_price"] * fuel.get("co2_t_per_mwh", 0))


def costs(run: Run) -> None:
    prices, system = run.tables["dispatch"], run.system
    room = 1e-6 * prices["unserved_heat_price"]
    others = (
        "wind",
        "solar",
        "exchange",
        "electric_boiler",
        "heat_source",
        "heat_link",
        "battery",
        "tank",
    )
    for name, keys, log in run.each(*THERMAL, *others):
        expected = hourly_cost(run, name, keys, log) * run.step_h + start_costs(
            run, name, keys, log
        )
        equal("unit cost", name, log["cost"], expected, room)
    total = sum(log["cost"].sum() for log in run.units.values())
    for what in (
        "unserved_power",
        "dumped_power",
        "unserved_heat",
        "dumped_heat",
        "unserved_reserve",
    ):
        total += prices.get(f"{what}_price", 0) * run.summary[f"{what}_mwh"]
    equal(
        "total cost",
        "",
        np.array([system["total_cost"].sum(), run.summary["total_cost"]]),
        total,
        room,
    )


def top_mw(region: Table, share: float, heat: float) -> float:
    """Of the region's convex hull at this heat: the highest chord between two corners."""
    corners = [(share * h, share * p) for h, p in zip(*region.values(), strict=True)]
    heat = float(np.clip(heat, min(corners)[0], max(corners)[0]))
    chords = ((a, b) for a in corners for b in corners if a[0] <= heat <= b[0])
    return max(float(np.interp(heat, (a[0], b[0]), (a[1], b[1]))) for a, b in chords)


def reserve(run: Run) -> None:
    """What lacks is what the units that count cannot add. A boiler's tank feed may not count."""
    held, unsure = np.zeros(STEPS), np.zeros(STEPS)
    for _, keys, log in run.each("generator"):
        held += running(keys, log) * keys["max_mw"] - log["power_mw"]
    for _, keys, log in run.each("chp"):
        points = zip(running(keys, log), log["heat_mw"], strict=True)
        tops_mw = np.array([top_mw(keys["region"], *point) for point in points])
        held += keys["reserve"] * (tops_mw - log["power_mw"])
    for _, keys, log in run.each("battery"):
        stock_mwh = standing(run, keys, log) - keys["min_level"] * keys["capacity_mwh"]
        gives_mw = np.clip(stock_mwh * keys["discharge_efficiency"], 0, keys["max_discharge_mw"])
        held += keys["reserve"] * (gives_mw - log["power_mw"])
    may_feed = run.tables["dispatch"]["strategy"] in ("situation", "threshold")
    for _, keys, log in run.each("electric_boiler"):
        mw = keys["reserve"] * (-log["power_mw"] - running(keys, log) * keys["min_mw"])
        held, unsure = held + mw, unsure + may_feed * mw
    is_asked = "reserve_mw" in run.tables["dispatch"]
    lacking = is_asked * (series(run.tables["dispatch"], "reserve_mw") - held)
    least, most = np.maximum(lacking, 0), np.maximum(lacking + is_asked * unsure, 0)
    within("reserve", "", least, run.system["unserved_reserve_mw"], most)


def check(run: Run) -> None:
    for one in (balances, lines, limits, stores, costs, reserve):
        one(run)
