use crate::support::{Study, assert_near, hours};

#[test]
fn reserve_costs_the_exports_that_it_displaces_and_then_its_shortfall_price() {
    let study = Study::new();
    study.write(
        "case.toml",
        hours(3)
            + "
        dispatch = { reserve_mw = [0, 3, 8], unserved_reserve_price = 200 }
        load.town.demand_mw = 4
        generator.g = { max_mw = 10, cost.p = 30 }
        exchange.spot = { price = 50, max_export_mw = 20 }",
    );
    study
        .call(&["run", "case.toml", "--out", "out"])
        .exits(0)
        .tells(&["unserved reserve: 2 MWh in 1 step"]);
    let system = study.log("system");
    assert_near(&system.numbers("exchange_mw"), &[-6.0, -3.0, 0.0], 1e-9);
    assert_near(&system.numbers("reserve_price")[1..], &[20.0, 200.0], 1e-9);
    assert_near(&system.numbers("unserved_reserve_mw"), &[0.0, 0.0, 2.0], 1e-9);
    assert_near(&system.numbers("total_cost"), &[0.0, 60.0, 120.0 + 400.0], 1e-6);
}

#[test]
fn a_battery_counts_with_what_it_can_give_for_an_hour_if_it_says_so() {
    for (keys, lacking_mw) in [
        ("initial_mwh = 2, reserve = true", 3.0),
        ("initial_mwh = 9, reserve = true", 1.0),
        ("initial_mwh = 9", 5.0),
    ] {
        let study = Study::of(&format!(
            "{}dispatch = {{ reserve_mw = 5, strategy = 'situation' }}\n\
             battery.b = {{ capacity_mwh = 9, max_discharge_mw = 4, {keys} }}",
            hours(1)
        ));
        assert_near(&study.log("system").numbers("unserved_reserve_mw"), &[lacking_mw], 1e-9);
    }
}

#[test]
fn a_plan_keeps_energy_back_for_the_reserve_unless_a_lack_is_cheaper() {
    // In an hourly step, what a battery could give less what it gives is its level at the end.
    for strategy in ["values", "lookahead"] {
        for (price, levels_mwh, cost) in [
            (1000, [10.0, 3.0, 3.0], 500.0 + 300.0 + 200.0),
            (30, [10.0, 0.0, 3.0], 500.0 + 3.0 * 30.0 + 260.0),
        ] {
            let study = Study::of(&format!(
                "{}dispatch = {{ strategy = '{strategy}', reserve_mw = 3, unserved_reserve_price = {price} }}
                 load.town.demand_mw = 10
                 exchange.spot = {{ price = [50, 100, 20], max_import_mw = 30 }}
                 battery.b = {{ capacity_mwh = 10, initial_mwh = 10, reserve = true }}",
                hours(3)
            ));
            assert_near(
                &study.log("units").of("unit", "b").numbers("level_mwh"),
                &levels_mwh,
                0.01,
            );
            assert_near(&[study.total("total_cost")], &[cost], 1.0);
        }
    }
}

#[test]
fn a_plan_fills_empty_batteries_so_that_a_unit_can_stop() {
    // Neither can hold the reserve alone. Together they need 3 MWh above their floors.
    let study = Study::of(
        &(hours(6)
            + "dispatch = { strategy = 'values', reserve_mw = [0, 3, 3, 3, 3, 3] }
            load.town.demand_mw = 10
            exchange.spot = { price = [10, 20, 20, 20, 20, 20], max_import_mw = 30 }
            generator.g = { min_mw = 2, max_mw = 9, cost.p = 90, commitment = { start_cost = 5 } }
            battery.a = { capacity_mwh = 2, initial_mwh = 0.5, min_level = 0.25, reserve = true }
            battery.b = { capacity_mwh = 1.5, reserve = true }"),
    );
    assert_near(&study.log("units").of("unit", "g").numbers("power_mw"), &[0.0; 6], 0.0);
    assert_near(&[study.total("total_cost")], &[13.0 * 10.0 + 50.0 * 20.0], 0.1);
}
