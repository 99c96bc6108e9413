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
fn a_plan_warns_that_it_keeps_no_energy_back_for_a_batterys_reserve() {
    let plant = "dispatch = { strategy = 'values', reserve_mw = 1 }
        load.L.demand_mw = 5
        generator.G = { max_mw = 9, cost.p = 20 }
        battery.B = { capacity_mwh = 4, reserve = true }";
    let study = Study::new();
    study.write("case.toml", hours(2) + plant);
    let warns = |change: &str| {
        let outcome = study.call(&["run", "case.toml", "--out", "out", "--set", change]).exits(0);
        outcome.err.contains("battery B counts toward the reserve")
    };
    assert!(warns("battery.B.reserve=true") && !warns("battery.B.reserve=false"));
}
