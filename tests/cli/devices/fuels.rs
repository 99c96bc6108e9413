use crate::support::{Study, assert_near, hours};

const TOWN: &str = "heat_network.dh = {}\n\
                    heat_load.town = { network = 'dh', demand_mw = [4, 9, 14, 6] }\n";

#[test]
fn a_plant_on_fuels_and_tariffs_runs_as_its_twin_with_the_costs_folded_in() {
    let common = hours(4)
        + TOWN
        + "tank.tank = { network = 'dh', capacity_mwh = 6, max_charge_mw = 4, loss_per_hour = 0.01 }\n";
    let on_fuels = "
        dispatch = { strategy = 'values', co2_price = 50 }
        fuel.gas = { price = [20, 24, 28, 32], co2_t_per_mwh = 0.2 }
        fuel.waste.price = -10
        exchange.spot = { price = [-20, 45, 130, 70], max_import_mw = 5, max_export_mw = 5, import_tariff = 22, export_tariff = 2 }
        chp.engine = { network = 'dh', region = { heat_mw = [0, 5], power_mw = [0, 4] }, fuel = 'gas', fuel_mw = { p = 2.5, fixed = 0.5 }, cost.p = 6 }
        fuel_boiler.boiler = { network = 'dh', max_mw = 9, fuel = 'gas', efficiency = 0.8, cost.h = 3 }
        fuel_boiler.grate = { network = 'dh', max_mw = 2, fuel = 'waste', efficiency = 0.5 }
        electric_boiler.pump = { network = 'dh', max_mw = 1, efficiency = 4, cost.p = 8 }
        heat_source.dairy = { network = 'dh', available_mw = 1, cost.h = 9 }";
    // Gas costs 30, 34, 38 and 42 with its CO₂.
    let folded = "
        dispatch.strategy = 'values'
        exchange.buy = { price = [2, 67, 152, 92], max_import_mw = 5 }
        exchange.sell = { price = [-22, 43, 128, 68], max_export_mw = 5 }
        chp.engine = { network = 'dh', region = { heat_mw = [0, 5], power_mw = [0, 4] }, cost.p = [81, 91, 101, 111] }
        fuel_boiler.boiler = { network = 'dh', max_mw = 9, cost.h = [40.5, 45.5, 50.5, 55.5] }
        fuel_boiler.grate = { network = 'dh', max_mw = 2, cost.h = -20 }
        electric_boiler.pump = { network = 'dh', max_mw = 1, efficiency = 4, cost.h = 2 }
        fuel_boiler.dairy = { network = 'dh', max_mw = 1, cost.h = 9 }";
    let [on_fuels, folded] = [on_fuels, folded].map(|plant| Study::of(&(common.clone() + plant)));
    for unit in ["engine", "boiler", "grate", "pump", "dairy", "tank"] {
        let [got, expected] =
            [&on_fuels, &folded].map(|run| run.log("units").of("unit", unit).numbers("heat_mw"));
        assert_near(&got, &expected, 1e-6);
    }
    let no_load_cost = 0.5 * (30.0 + 34.0 + 38.0 + 42.0);
    assert_near(
        &[on_fuels.total("total_cost")],
        &[folded.total("total_cost") + no_load_cost],
        1e-5,
    );
}

#[test]
fn a_table_of_fuel_use_is_followed_up_to_the_point_where_another_unit_is_cheaper() {
    // One more MW takes 1 of fuel up to 6 MW, and 1.5 above: 20 and 30, against the spare's 25.
    let study = Study::of(&(hours(4) + TOWN + "
        fuel.chips.price = 20
        fuel_boiler.spare = { network = 'dh', max_mw = 5, cost.h = 25 }
        fuel_boiler.chips = { network = 'dh', min_mw = 2, max_mw = 10, fuel = 'chips', fuel_curve = { output_mw = [2, 6, 10], fuel_mw = [3, 7, 13] } }"));
    let boiler = study.log("units").of("unit", "chips");
    assert_near(&boiler.numbers("heat_mw"), &[4.0, 6.0, 9.0, 6.0], 1e-9);
    assert_near(&boiler.numbers("fuel_mw"), &[5.0, 7.0, 11.5, 7.0], 1e-9);
    assert_near(&[study.total("total_cost")], &[20.0 * 30.5 + 25.0 * 8.0], 1e-6);
}

#[test]
fn what_cannot_be_meant_is_refused_by_name() {
    let boiler = |keys: &str| format!("fuel_boiler.b = {{ network = 'dh', max_mw = 10, {keys} }}");
    let curve = |outputs: &str, fuels: &str| {
        boiler(&format!(
            "fuel = 'gas', fuel_curve = {{ output_mw = {outputs}, fuel_mw = {fuels} }}"
        ))
    };
    let study = Study::new();
    for (keys, told) in [
        (boiler("fuel = 'gaz', efficiency = 0.9"), &["fuel_boiler.b.fuel", "no fuel named \"gaz\"", "gas"][..]),
        (boiler("fuel = 'gas', efficiency = 0.9, fuel_mw.h = 1"), &["fuel_boiler.b.fuel_mw", "not both"]),
        (boiler("fuel = 'gas', efficiency = 95"), &["fuel_boiler.b.efficiency", "95% is 0.95"]),
        (boiler("fuel = 'gas'"), &["fuel_boiler.b.fuel", "needs `efficiency`"]),
        (boiler("efficiency = 0.9, cost.h = 1"), &["fuel_boiler.b.efficiency", "needs `fuel`"]),
        (boiler("min_mw = 1"), &["fuel_boiler.b", "`cost` is missing"]),
        (boiler("fuel = 'gas', fuel_mw.p = 1"), &["fuel_boiler.b.fuel_mw.p", "makes no power"]),
        (boiler("fuel = 'waste', fuel_mw = { h2 = 0.1 }"), &["fuel_boiler.b.fuel", "costs -5", "not convex"]),
        (curve("[0, 4, 10]", "[1, 7, 12]"), &["fuel_boiler.b.fuel_curve", "not convex at point 2 (4 MW"]),
        (curve("[0, 8]", "[1, 9]"), &["fuel_boiler.b.fuel_curve", "runs from 0 to 10 MW"]),
        (curve("[0, 10, 10]", "[1, 9, 12]"), &["fuel_boiler.b.fuel_curve", "must rise"]),
        (boiler("cost.h = 1, commitment.cold_after_h = 3"), &["commitment.cold_after_h", "cold_start_cost"]),
        (boiler("cost.h = 1, commitment = {}") + "\ndispatch.strategy = 'lookahead'", &["fuel_boiler.b.commitment", "strategy = \"values\""]),
        ("tank.t = { network = 'dh', capacity_mwh = 5, final_mwh = 1 }\ndispatch.strategy = 'situation'".into(), &["tank.t.final_mwh", "strategy = \"values\""]),
        ("tank.t = { network = 'dh', capacity_mwh = 5, final_mwh = 6 }".into(), &["tank.t.final_mwh", "capacity_mwh"]),
        ("exchange.x = { price = 1, max_import_mw = 1, max_export_mw = 1, export_tariff = -3 }".into(), &["exchange.x", "buy and sell at once"]),
        ("heat_link.l = { from = 'dh', to = 'dh', max_mw = 1 }".into(), &["heat_link.l.to", "ends where it starts"]),
        ("heat_link.l = { from = 'hd', to = 'dh', max_mw = 1 }".into(), &["heat_link.l.from", "no heat_network named"]),
    ] {
        study.write("case.toml", hours(4) + TOWN + "fuel = { gas.price = 30, waste.price = -5 }\n" + &keys);
        study.call(&["check", "case.toml"]).exits(2).tells(&["case.toml:"]).tells(told);
    }
}

#[test]
fn the_rule_says_that_it_leaves_a_heat_pump_idle_and_the_line_that_it_gives_mends_that() {
    let study = Study::new();
    study.write(
        "case.toml",
        hours(24)
            + "
        exchange.grid = { price = 30, max_import_mw = 10 }
        heat_network.dh = {}
        heat_load.town = { network = 'dh', demand_mw = 3 }
        electric_boiler.hp = { network = 'dh', max_mw = 2, efficiency = 3 }
        fuel_boiler.oil = { network = 'dh', max_mw = 5, cost.h = 100 }",
    );
    let told = ["(hp) only for surplus wind", "idle", "strategy = \"values\""];
    study.call(&["check", "case.toml"]).exits(0).tells(&told);
    study
        .call(&["montecarlo", "case.toml", "--samples", "2", "--out", "samples"])
        .exits(0)
        .tells(&told);
    study
        .call(&["sweep", "case.toml", "--vary", "electric_boiler.hp.max_mw=1,2"])
        .exits(0)
        .tells(&told);
    study.call(&["run", "case.toml", "--out", "out"]).exits(0).tells(&told);
    assert_near(&[study.total("total_cost")], &[24.0 * 3.0 * 100.0], 1e-6);
    let mended = study
        .call(&["run", "case.toml", "--set", "dispatch.strategy=values", "--out", "out"])
        .exits(0);
    assert!(!mended.err.contains("warning"), "{}", mended.err);
    assert_near(&[study.total("total_cost")], &[24.0 * 30.0], 1e-6);
}

#[test]
fn look_ahead_ends_at_the_final_level_and_warns_of_a_horizon_that_is_too_short() {
    let study = Study::new();
    study.write(
        "case.toml",
        hours(12)
            + "
        dispatch = { strategy = 'lookahead', horizon = '4h' }
        exchange.grid = { price = 30, max_import_mw = 10, max_export_mw = 10 }
        battery.b = { capacity_mwh = 10, final_mwh = 8, max_charge_mw = 1, max_discharge_mw = 2 }",
    );
    study
        .call(&["run", "case.toml", "--out", "out"])
        .exits(0)
        .tells(&["battery b takes 15 h to fill and empty", "only 4 h"]);
    assert_near(&study.log("units").of("unit", "b").numbers("level_mwh")[11..], &[8.0], 1e-4);
    study
        .call(&["run", "case.toml", "--set", "time.duration=5h"])
        .exits(0)
        .tells(&["battery b ends at 5 MWh, 3 MWh short"]);
}
