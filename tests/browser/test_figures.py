"""What the page says and draws, against the Parquet logs as pandas reads them."""

import numpy as np
import pandas as pd
import pytest
from viewer import PEAK_MW, PEAK_STEP, assert_rounded, number


def drawn(values):
    """Charts hold 32-bit floats."""
    return pytest.approx(list(values), rel=2e-6, abs=1e-4, nan_ok=True)


def local(time, zone):
    return f"{time.tz_convert(zone):%d %b %Y %H:%M}".lstrip("0")


def millis(stamp):
    """A time as the page shows it, on a chart's axis."""
    return pd.Timestamp(stamp).value // 10**6


@pytest.mark.parametrize("name", ["day", "year", "decade"])
def test_headlines_and_unit_totals(show, site, name):
    system, units, viewer = site.log(name, "system"), site.log(name, "units"), show(name)
    hours = system.time.diff().iloc[1] / pd.Timedelta("1h")
    available, curtailed = system.wind_available_mw.sum(), system.wind_curtailed_mw.sum()
    for label, value in {
        "Total cost": system.total_cost.sum(),
        "Fuel cost": system.fuel_cost.sum(),
        "Wind used": (available - curtailed) * hours,
        "Wind curtailed": curtailed * hours,
        "Curtailment rate": 100 * curtailed / available,
    }.items():
        assert_rounded(viewer.headlines()[label], value)
    rows = viewer.table("Totals of each unit")
    assert {row["Unit"] for row in rows} == set(units.unit)
    for row in rows:
        own = units[units.unit == row["Unit"]]
        for heading, value in {
            "Power given (MWh)": own.power_mw.clip(lower=0).sum() * hours,
            "Heat taken (MWh)": -own.heat_mw.clip(upper=0).sum() * hours,
            "Cost (currency units)": own.cost.sum(),
        }.items():
            assert_rounded(row[heading].replace("–", "0.00"), value)


def test_every_step_of_a_day(show, site):
    system, units, networks = (site.log("day", t) for t in ("system", "units", "heat_networks"))
    viewer, network = show("day"), networks[networks.network == "DHN2"]
    chp = units[units.kind == "chp"].groupby("step").power_mw.sum()
    for title, name, values in [
        ("Power by technology", "Load", system.load_mw),
        ("Power by technology", "Boundary power", system.boundary_power_mw),
        ("Power by technology", "CHP", chp),
        ("Power by technology", "Electric boilers", -system.boiler_mw),
        ("Power by technology", "Grid losses", -system.grid_loss_mw),
        ("Wind: forecast, used and curtailed", "Forecast", system.wind_forecast_mw),
        ("Wind: forecast, used and curtailed", "Curtailed", system.wind_curtailed_mw),
        ("Heat in DHN2", "HS2 (tank)", units[units.unit == "HS2"].heat_mw),
        ("Heat in DHN2", "Demand", network.demand_mw),
        ("Situation of each step", "Tank storage", 100 * (system.situation == 1)),
        ("Marginal prices", "Heat in DHN2", network.heat_price),
        ("Heat lost in the pipes", "DHN2", network.loss_mw),
        ("Rounds of double-λ", "Rounds", system.rounds),
    ]:
        assert viewer.held(title, name) == drawn(values), (title, name)
    assert viewer.values("Battery level", "EES") == drawn(units[units.unit == "EES"].level_mwh)

    region, dots = (np.array(series["points"]) for series in viewer.series("Gc6"))
    assert sorted(map(tuple, region)) == [(0, 87), (109, 20), (134, 56)]
    steps = units[units.unit == "Gc6"][["heat_mw", "power_mw"]].to_numpy()
    apart = np.abs(steps[:, None] - dots[None]).max(axis=2)
    assert apart.min(axis=0).max() < 1e-4 and apart.min(axis=1).max() < 134 / 48


def test_hover_names_the_step_in_the_scenarios_own_time(show, site):
    step = site.log("day", "system").iloc[22]
    for minute in (10, 50):
        heading, rows = show("day").hover("Power by technology", millis(f"2021-01-15 22:{minute}"))
        assert heading == "15 Jan 2021 22:00 – 23:00"
        assert_rounded(rows["Load"][0], step.load_mw)
        assert_rounded(rows["Wind"][0], step.wind_available_mw - step.wind_curtailed_mw)


def test_a_year_shows_weekly_means_and_zooms_to_its_steps(show, site):
    viewer, system = show("year"), site.log("year", "system")
    weeks = system.load_mw.groupby(system.step // 168).mean()
    assert viewer.held("Power by technology", "Load") == drawn(weeks)

    figure = viewer.figure("Power by technology")
    (start, _), *_ = viewer.series("Power by technology")[0]["points"]
    viewer.page.mouse.move(*viewer.spot(figure, start + 2000 * 3_600_000))
    viewer.page.mouse.down()
    viewer.page.mouse.move(*viewer.spot(figure, start + 2120 * 3_600_000))
    viewer.page.mouse.up()
    viewer.settle()
    (time, _), *_ = viewer.series("Power by technology")[0]["points"]
    # By then the clocks have gone forward.
    first, load = int(time - start) // 3_600_000 - 1, viewer.held("Power by technology", "Load")
    assert abs(first - 2000) < 12 and abs(len(load) - 120) < 24
    assert load == drawn(system.load_mw[first : first + len(load)])

    # The other charts follow.
    nodes = site.log("year", "heat_nodes")
    title = f"Temperatures in {nodes.network[0]}"
    for name in viewer.figure(title).locator(".legend button").all_text_contents():
        side, _, node, *_ = name.split()
        logged = nodes[nodes.node == node][f"{side.lower()}_c"]
        assert viewer.held(title, name) == drawn(logged[first : first + len(load)])
    viewer.press("All")
    assert len(viewer.held("Power by technology", "Load")) == 53


def test_ten_years_are_small_and_keep_a_peak_of_one_hour(show, site):
    viewer, system = show("decade"), site.log("decade", "system")
    assert site.page("decade").stat().st_size < 10_000_000
    peak = system.iloc[PEAK_STEP]
    assert peak.load_mw > PEAK_MW and (system.unserved_power_mw > 0).sum() == 1
    for title, top in [
        ("Power by technology", peak.load_mw),
        ("Unserved and dumped energy", peak.unserved_power_mw),
    ]:
        low, rise = [s["points"] for s in viewer.series(title) if not s["name"]][:2]
        assert [max(a[1] + b[1] for a, b in zip(low, rise, strict=True))] == drawn([top])
        assert len(low) < 400
    time = millis(peak.time + pd.Timedelta("8h"))
    _, rows = viewer.hover("Unserved and dumped energy", time)
    assert_rounded(rows["Unserved power"][1].removeprefix("0 to "), peak.unserved_power_mw)
    assert "unserved power" in viewer.texts(".warnings")[0]


def test_lines_and_buses(show, site):
    viewer, buses = show("grid"), site.log("grid", "buses")
    assert "2021-07-01 00:00 (Europe/Copenhagen)" in viewer.texts("header p")[0]
    assert viewer.held("Line flows", "direct") == drawn([-20, -40, -50, -50])
    assert viewer.held("Line flows against their limits", "direct") == drawn([40, 80, 100, 100])
    assert viewer.held("Power price at the buses", "town") == drawn([10, 10, 50, 50])
    voltages = buses[buses.bus == "south"].voltage_pu
    assert viewer.held("Voltage at the buses, by the AC check", "south") == drawn(voltages)
    assert [list(row.values()) for row in viewer.table("Loading of each line")] == [
        ["direct", "50.0", "50.0", "100.0", "1 Jul 2021 00:30", "0.50"],
        ["upper", "100.0", "25.0", "25.0", "1 Jul 2021 00:30", "0.00"],
        ["lower", "–", "25.0", "–", "1 Jul 2021 00:30", "0.00"],
    ]


def test_monte_carlo(show, site):
    viewer = show("montecarlo")
    cost, bands = site.log("montecarlo", "samples").total_cost, site.log("montecarlo", "bands")
    low, high = viewer.headlines()["Total cost"].split(" to ")
    assert_rounded(low, cost.quantile(0.05))
    assert_rounded(high, cost.quantile(0.95))
    assert f"Middle 90%: {low} to {high}" in viewer.figure("Total cost").inner_text()
    row = viewer.table("Totals over the samples")[0]
    assert_rounded(row["Mean"], cost.mean())
    assert_rounded(row["Mean of the worst 5%"], cost.nlargest(15).mean())
    assert_rounded(row["Standard deviation"], cost.std())
    assert_rounded(row["95%"], cost.quantile(0.95))

    middles, counts = np.array(viewer.series("Total cost")[0]["points"]).T
    half = (middles[1] - middles[0]) / 2
    assert list(counts) == list(np.histogram(cost, [*(middles - half), middles[-1] + half])[0])
    assert counts.sum() == 300

    wind = bands[bands.quantity == "wind_available_mw"]
    low, rise = ([y for _, y in s["points"][1:-1]] for s in viewer.series("Wind available")[:2])
    assert low == drawn(wind.p05) and list(np.add(low, rise)) == drawn(wind.p95)
    assert viewer.held("Wind available", "Median") == drawn(wind.p50)

    means, low, _ = (series["points"] for series in viewer.series("Mean total cost"))
    assert [y for _, y in means] == drawn(cost[: int(n)].mean() for n, _ in means)
    # Student's t for 299 degrees of freedom.
    assert low[-1] == drawn([300, cost.mean() - 1.96793 * cost.sem()])


def test_a_few_samples_give_no_quantile(show, site):
    viewer, cost = show("names-montecarlo"), site.log("names-montecarlo", "samples").total_cost
    assert "5 samples: too few for a 5% or 95% quantile" in viewer.texts(".warnings")[0]
    row = viewer.table("Totals over the samples")[0]
    assert [row["5%"], row["95%"], row["Mean of the worst 5%"]] == ["–"] * 3
    assert_rounded(viewer.headlines()["Total cost"], cost.min())
    assert "5% to 95%" not in viewer.page.locator("main").inner_text()


def test_an_overload_that_only_the_ac_check_finds(show, site):
    lines = site.log("overload", "lines")
    worst = lines.loc[lines.ac_violation_mw.idxmax()]
    row = show("overload").table("Loading of each line, by the AC check")[0]
    assert (row["Line"], row["First at"]) == (worst.line, local(worst.time, "Asia/Shanghai"))
    assert_rounded(row["Highest loading (%)"], 100 + 100 * worst.ac_violation_mw / worst.max_mw)
    assert_rounded(row["Most over it (MW)"], worst.ac_violation_mw)
    assert (
        number(row["Time over a limit (h)"])
        == (lines[lines.line == worst.line].ac_violation_mw > 0).sum()
    )


def test_a_share_over_a_week_is_the_ratio_of_its_sums(show, site):
    system = site.log("year", "system")
    weeks = system.groupby(system.step // 168)[["wind_curtailed_mw", "wind_available_mw"]].sum()
    shares = 100 * weeks.wind_curtailed_mw / weeks.wind_available_mw
    assert show("year").held("Share of wind curtailed", "Curtailed") == drawn(shares)


@pytest.mark.parametrize(("name", "zone"), [("year", "Europe/Berlin"), ("decade", "Etc/GMT-8")])
def test_extremes_are_stated_with_their_local_time(show, site, name, zone):
    system = site.log(name, "system")
    peaks = show(name).figure("Power by technology").locator(".peaks li")
    stated = peaks.filter(has_text="Load").text_content()
    for text, step in zip(
        stated.split(";"), [system.load_mw.idxmax(), system.load_mw.idxmin()], strict=True
    ):
        assert_rounded(text.split("est ")[1], system.load_mw[step])
        assert local(system.time[step], zone) in text


def test_the_duration_curve_holds_each_units_heat(show, site):
    units, networks = site.log("day", "units"), site.log("day", "heat_networks")
    demand = networks[networks.network == "DHN1"].set_index("step").demand_mw
    order = demand.sort_values(ascending=False, kind="stable").index
    series = show("day").series("Heat duration curve of DHN1")
    assert [y for _, y in series[-1]["points"][:-1]] == drawn(demand[order])
    edge = 0
    for layer in series[:3]:
        edge += units[units.unit == layer["name"].split()[0]].set_index("step").heat_mw[order]
        assert [y for _, y in layer["points"][:-1]] == pytest.approx(list(edge), abs=1e-3)


def test_a_plant_without_wind_leads_with_its_heat(show, site):
    viewer, units = show("utility"), site.log("utility", "units")
    cost, spot = site.log("utility", "system").total_cost.sum(), units[units.unit == "spot"]
    figures = viewer.headlines()
    assert list(figures)[:4] == ["Total cost", "Heat made", "Cost of heat", "Fuel cost"]
    for label, value in {
        "Heat made": units[~units.kind.isin(["tank", "heat_link"])].heat_mw.sum(),
        "Cost of heat": cost / site.log("utility", "heat_networks").demand_mw.sum(),
        "Power sold": -spot.power_mw.clip(upper=0).sum(),
        "Power bought": spot.power_mw.clip(lower=0).sum(),
        "CO₂": units.co2_t.sum(),
    }.items():
        assert_rounded(figures[label], value)
    text = viewer.page.locator("body").inner_text()
    assert viewer.texts("section h2")[0] == "Heat" and "Strategy: store values. It saw the" in text
    assert not [word for word in ["Situation", "Boundary", "currency units"] if word in text]


def test_starts_links_and_store_values(show, site):
    viewer, units = show("utility"), site.log("utility", "units")
    engine, link, store = (units[units.unit == name] for name in ["engine", "main", "store"])
    assert viewer.held("Who was on", "engine") == drawn(0.5 * engine.on)
    (row,) = viewer.table("Starts of each unit")
    assert number(row["Start cost (EUR)"]) == 100 * number(row["Starts (count)"])
    assert number(row["Starts (count)"]) == engine.started.sum() > 1

    # A tenth is lost, whichever way the heat goes.
    there, back = link.sent_mw.clip(lower=0), -link.sent_mw.clip(upper=0)
    assert there.any() and back.any()
    for network, name, values in [
        ("north", "main (to south)", -there),
        ("south", "main (from north)", 0.9 * there),
        ("south", "main (to north)", -back / 0.9),
        ("north", "main (from south)", back),
    ]:
        assert viewer.held(f"Heat in {network}", name) == drawn(values)

    curves = site.log("utility", "store_values")
    assert viewer.held("Value of a MWh in store", "At its actual level") == drawn(store.value)
    half = curves[curves.level_mwh == 10].value
    assert viewer.values("Value of a MWh in store", "At 10 MWh") == drawn(half)
    first = curves[curves.step == 0].value
    assert viewer.values("Value in store against its level", "27 Mar 2021 00:00") == drawn(first)


def test_a_comparison_tells_cash_from_penalties(show, site):
    viewer = show("compare")
    assert viewer.texts(".figures .marked dt") == ["Paper case S2: total cost"]
    parts = viewer.table("What makes up the difference in cost")
    # 838 MWh less are curtailed; see tests/reference.
    assert {row["Kind (currency units)"]: row["Paper case S2"] for row in parts} == {
        "Fuel": "-2,952",
        "Cash in all": "-2,952",
        "Curtailment penalty": "-85,036",
        "Total": "-87,988",
    }
    for kind, last in [("total", -87_988), ("cash", -2_952)]:
        so_far = viewer.values(f"Difference in {kind} cost so far", "Paper case S2")
        assert so_far[-1] == pytest.approx(last, abs=0.5)
    inputs = {row.pop("Key"): list(row.values()) for row in viewer.table("Inputs that differ")}
    assert inputs["tank.HS1"][0] == "–" and "capacity_mwh = 100" in inputs["tank.HS1"][1]
    assert inputs["heat_load.*.delay_h (20 of them)"][:2] == ["–", "–"]
    assert not [key for key in inputs if key.startswith(("chp", "name"))]


def test_comparison_and_sweep(show, site):
    viewer = show("compare")
    # From a separate implementation of the model; see tests/reference.
    cost, *_ = viewer.table("Totals")
    assert list(cost.values())[1:] == ["635,090", "547,102", "556,861"]
    curtailed = site.log("day", "system").wind_curtailed_mw
    assert viewer.held("Wind curtailed in each step", "Paper case S3") == drawn(curtailed)

    viewer, table = show("sweep"), site.log("sweep", "sweep")
    for row, cost in zip(viewer.table("Totals of each variant"), table.total_cost, strict=True):
        assert_rounded(row["Total cost (currency units)"], cost)
        assert_rounded(row["Saved on first (currency units)"], table.total_cost[0] - cost)
    battery = "battery.EES.capacity_mwh"
    held = table[table[battery] == table[battery][table.total_cost.idxmin()]]
    line = held[held["tank.HS1.capacity_mwh"] == 50]
    assert viewer.values("Wind curtailed", "50") == drawn(line.wind_curtailed_mwh)
    assert "Tank HS1 capacity: 50 MWh" in viewer.texts(".figures .note")[0]
    heading, rows = viewer.hover("Wind curtailed", 120, line.wind_curtailed_mwh.iloc[2])
    assert rows["Electric boiler EB1 max (MW)"] == ["120"]
    assert heading.startswith("Tank HS1 capacity (MWh): ")


def test_the_front_and_its_compromise(show, site):
    table, title = site.log("pareto", "pareto"), "Fuel cost against wind curtailed"
    front = table[table.on_front & (table.objective == "cost")].sort_values("wind_curtailed_mwh")
    assert show("pareto").values(title, "Front") == drawn(front.fuel_cost)
    assert show("pareto").values(title, "Fuzzy compromise") == drawn(table.fuel_cost[-1:])
    assert "compromise" in show("pareto").texts("svg text")
