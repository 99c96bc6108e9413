//! Pumps, pressures and their limits, against Darcy and Colebrook by hand.

use std::f64::consts::PI;

use super::{BOILER, WATER, network, node, pipe};
use crate::support::{Study, assert_near, hours, repo};

const GRID: &str = "generator.G = { max_mw = 9, cost.p = 100 }\nload.L.demand_mw = 2\n";
const FORK: &str = "
pipe.main = { network = 'net', from = 'plant', to = 'fork', length_m = 2000, inner_diameter_m = 0.2, loss_w_per_m_k = 0 }
pipe.near = { network = 'net', from = 'near', to = 'fork', length_m = 300, inner_diameter_m = 0.15, loss_w_per_m_k = 0 }
pipe.far = { network = 'net', from = 'fork', to = 'far', length_m = 1500, inner_diameter_m = 0.1, loss_w_per_m_k = 0 }
heat_load.a = { network = 'net', node = 'near', demand_mw = 4.2 }
heat_load.b = { network = 'net', node = 'far', demand_mw = [1.05, 2.1] }
heat_node.far = { network = 'net', elevation_m = 30 }
";

/// Of the tests' water, in one pipe with 0.1 mm of roughness.
fn drop_bar(flow_kg_s: f64, length_m: f64, bore_m: f64) -> f64 {
    let speed = flow_kg_s / 1000.0 / (PI * bore_m * bore_m / 4.0);
    let reynolds = 1000.0 * speed * bore_m / 4e-4;
    let factor = (0..50).fold(0.02_f64, |factor, _| {
        (-2.0 * (1e-4 / bore_m / 3.7 + 2.51 / (reynolds * factor.sqrt())).log10()).powi(-2)
    });
    factor * length_m / bore_m * 1000.0 * speed * speed / 2.0 / 1e5
}

/// To the far consumer and back, while the near one draws 20 kg/s.
fn friction_bar(far_kg_s: f64) -> f64 {
    2.0 * (drop_bar(20.0 + far_kg_s, 2000.0, 0.2) + drop_bar(far_kg_s, 1500.0, 0.1))
}

fn fork(keys: &str) -> String {
    format!(
        "{}{BOILER}{FORK}heat_network.net = {{ ground_c = 10, return_c = 40, supply_c = 90, {WATER}, {keys} }}\n",
        hours(2)
    )
}

fn try_run(scenario: &str, flags: &[&str]) -> crate::support::Outcome {
    Study::new()
        .write("case.toml", scenario)
        .call(&[&["run", "case.toml", "--out", "out"], flags].concat())
}

#[test]
fn a_forks_head_and_pump_power_are_those_by_hand() {
    let study = Study::of(&(fork("pump_efficiency = 0.7, min_dp_bar = 1, static_bar = 5") + GRID));
    let heads = [5.0, 10.0].map(|kg_s| 1.0 + friction_bar(kg_s));
    let powers = [25.0 * heads[0], 30.0 * heads[1]].map(|work| work / 1000.0 * 1e5 / 0.7 / 1e6);
    assert_near(&network(&study, "pump_bar"), &heads, 1e-5);
    assert_near(&network(&study, "pump_mw"), &powers, 1e-7);
    let returns = [5.0, 10.0].map(|kg_s| 5.0 + friction_bar(kg_s) / 2.0 - 30.0 * 9.80665 / 100.0);
    assert_near(&node(&study, "far", "return_bar"), &returns, 1e-5);
    assert_near(&node(&study, "far", "supply_bar"), &returns.map(|bar| bar + 1.0), 1e-5);
    // The generator gives that power in the same step.
    let units = study.log("units");
    assert_near(&units.of("unit", "G").numbers("power_mw"), &powers.map(|mw| 2.0 + mw), 1e-6);
    assert_near(&units.of("kind", "pump").numbers("power_mw"), &powers.map(|mw| -mw), 1e-7);
    assert_near(&[study.total("pump_mwh")], &[powers[0] + powers[1]], 1e-6);

    let priced = Study::of(&fork("pump_efficiency = 0.7, min_dp_bar = 1, pump_price = [100, 200]"));
    let expected = 30.0 * (5.25 + 6.3) + 100.0 * powers[0] + 200.0 * powers[1];
    assert_near(&[priced.total("total_cost")], &[expected], 1e-3);
}

#[test]
fn each_plant_pumps_at_its_own_head_and_on_its_own_bus() {
    let second =
        "fuel_boiler.second = { network = 'net', node = 'far', max_mw = 3.15, cost.h = 10 }\n";
    let buses = "bus = { A = {}, B = {} }\nline.l = { from = 'A', to = 'B', reactance_pu = 0.1 }\n\
        generator.G = { max_mw = 9, cost.p = 100, bus = 'A' }\n";
    let keys = "pump_efficiency = 0.5, min_dp_bar = 1, pump_bus = 'B'";
    let study = Study::of(&(fork(keys) + second + buses));
    // It sends 15 kg/s, of which its own node takes 5 and then 10. The near consumer is the worst.
    let powers = [10.0, 5.0].map(|spare| {
        let shared = 1.0 + 2.0 * drop_bar(20.0, 300.0, 0.15);
        let heads = [
            shared + 2.0 * drop_bar(spare, 1500.0, 0.1),
            shared + 2.0 * drop_bar(20.0 - spare, 2000.0, 0.2),
        ];
        (15.0 * heads[0] + (20.0 - spare) * heads[1]) / 1000.0 * 1e5 / 0.5 / 1e6
    });
    assert_near(&network(&study, "pump_mw"), &powers, 1e-3 * powers[1]);
    assert_near(&study.log("lines").numbers("flow_mw"), &network(&study, "pump_mw"), 1e-6);
}

#[test]
fn the_pumps_limit_throttles_the_worst_placed_consumer_alone() {
    let scenario = fork(&format!("min_dp_bar = 1, max_pump_bar = {}", 1.0 + friction_bar(7.0)));
    let study = Study::of(&scenario);
    assert_near(&pipe(&study, "far", "flow_kg_s"), &[5.0, 7.0], 1e-3);
    assert_near(&pipe(&study, "near", "flow_kg_s"), &[-20.0; 2], 1e-3);
    assert_near(&network(&study, "unserved_heat_mw"), &[0.0, 0.63], 1e-3);
    try_run(&scenario, &[]).exits(0).tells(&["max_pump_bar", "node far", "3 kg/s", "(step 1)"]);
}

#[test]
fn broken_limits_are_told_with_place_time_and_amount_and_fail_a_strict_run() {
    let tells = |scenario: String, phrases: &[&str]| {
        try_run(&scenario, &[]).exits(0).tells(phrases);
        try_run(&scenario, &["--strict"]).exits(1);
    };
    try_run(&fork("static_bar = 5, min_bar = 1, max_bar = 16"), &["--strict"]).exits(0);
    let excess = format!("by {:.2} bar at node plant", 5.0 + friction_bar(10.0) - 10.0);
    tells(
        fork("static_bar = 5, max_bar = 10"),
        &["above max_bar", &excess, "2021-01-01", "(step 1)"],
    );
    tells(fork("static_bar = 3, min_bar = 2"), &["below min_bar", "node far", "(step 0)"]);
    // At 140 °C water needs 2.6 bar over the air's pressure.
    tells(fork("static_bar = 4").replace("supply_c = 90", "supply_c = 140"), &["boil", "node far"]);
    tells(
        fork("").replace(",  }", " }").replace("4.2 }", "4.2, min_supply_c = 93 }"),
        &["min_supply_c", "by 3 K at heat_load a"],
    );
}

#[test]
fn a_network_without_pump_keys_is_warned_of_what_no_real_one_has() {
    let plain = fork("").replace(",  }", " }");
    assert!(!try_run(&plain, &[]).exits(0).err.contains("warning"));
    let narrow = try_run(&plain.replace("= 0.1,", "= 0.04,"), &["--strict"]).exits(0);
    let needed = 2.0 * (drop_bar(30.0, 2000.0, 0.2) + drop_bar(10.0, 1500.0, 0.04));
    narrow.tells(&[&format!("{needed:.0}")[..2], "bar at node far", "7.96 m/s at pipe far"]);
}

#[test]
fn keys_that_do_not_fit_together_are_refused() {
    for (keys, more, phrase) in [
        ("pump_efficiency = 0.7", "", "`pump_price` is missing"),
        ("pump_efficiency = 0.7, pump_price = 90", GRID, "has an electric side"),
        ("pump_price = 90", "", "needs `pump_efficiency`"),
        ("max_bar = 16", "", "needs `static_bar`"),
        ("min_dp_bar = 2, max_pump_bar = 2", "", "leaves nothing for friction"),
        ("static_bar = 2, static_node = 'fork'", "", "no plant"),
    ] {
        try_run(&(fork(keys) + more), &[]).exits(2).tells(&[phrase]);
    }
}

#[test]
fn a_heat_pumps_cop_follows_the_supply_temperature() {
    let cops = |network: &str, efficiency: &str, rest: &str| {
        let study = Study::of(&format!(
            "{}{GRID}heat_network.net = {{ return_c = 40, {network} }}\n{rest}\n\
             [electric_boiler.hp]\nnetwork = 'net'\nmin_mw = 0.5\nmax_mw = 5\nefficiency = {{ source_c = 10, {efficiency} }}\n{}",
            hours(2),
            if rest == FORK { "node = 'plant'" } else { "" }
        ));
        let log = study.log("units").of("unit", "hp");
        let cops = log.numbers("heat_mw").into_iter().zip(log.numbers("power_mw"));
        (cops.map(|(heat, power)| -heat / power).collect::<Vec<_>>(), study)
    };
    let load = "heat_load.a = { network = 'net', demand_mw = 4 }";
    assert_near(
        &cops("supply_c = [70, 90]", "carnot = 0.5", load).0,
        &[0.5 * 343.15 / 60.0, 0.5 * 363.15 / 80.0],
        1e-9,
    );
    let lorenz = |supply_c: f64| {
        let (hot, cold) = (
            (supply_c - 40.0) / ((supply_c + 273.15) / 313.15).ln(),
            4.0 / (283.15_f64 / 279.15).ln(),
        );
        0.5 * hot / (hot - cold)
    };
    let share = "lorenz = 0.5, source_cooling_k = 4";
    assert_near(
        &cops("ground_c = 10, supply_c = [70, 90]", share, FORK).0,
        &[70.0, 90.0].map(lorenz),
        1e-9,
    );
    let (got, study) = cops(
        "ground_c = 10, supply_min_c = 60, supply_max_c = 99, design_flow_kg_s = 35",
        share,
        FORK,
    );
    let set_points = network(&study, "set_point_c");
    assert!(set_points[1] > 0.5 * (60.0 + 99.0) + 1.0, "{set_points:?}");
    assert_near(&got, &set_points.into_iter().map(lorenz).collect::<Vec<_>>(), 1e-9);
}

#[test]
fn the_towns_cheapest_supply_temperature_lies_inside_the_range() {
    let study = Study::new();
    let vary = ["--vary", "heat_network.district.supply_c=60,80,110", "--set", "time.duration=7d"];
    study
        .call(&[&["sweep", &repo("scenarios/town/pumps.toml"), "--out", "out"], &vary[..]].concat())
        .exits(0)
        .tells(&["limits"]);
    let [cost, pumped, lost] = ["total_cost", "pump_mwh", "heat_loss_mwh"]
        .map(|column| study.log("sweep").numbers(column));
    assert!(cost[1] < cost[0] && cost[1] < cost[2], "{cost:?}");
    assert!(pumped.is_sorted_by(|a, b| a > b) && lost.is_sorted(), "{pumped:?}, {lost:?}");
}
