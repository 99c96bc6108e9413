//! The threshold rule, the fuzzy objective and look-ahead.

use crate::plant::expect;
use crate::support::{Study, assert_near, hours, repo, shared};

const LOOKAHEAD: &str = "dispatch.strategy=lookahead";

fn run(scenario: &str, changes: &[&str]) -> Study {
    let study = Study::new();
    let sets = changes.iter().flat_map(|change| ["--set", change]);
    let args: Vec<&str> = ["run", scenario, "--out", "out"].into_iter().chain(sets).collect();
    assert_eq!(study.call(&args).exits(0).err, "");
    study
}

#[test]
fn the_threshold_rule_misses_a_surplus_in_light_wind_and_holds_back_in_strong() {
    expect(
        4,
        "dispatch = { strategy = 'threshold', threshold = 0.6 }
         load.L.demand_mw = [10, 50, 100, 100]
         wind.W = { capacity_mw = 100, forecast_mw = [60, 70, 70, 0] }
         generator.G = { max_mw = 100, cost.p = 50 }
         battery.B.capacity_mwh = 100",
        &[
            ("situation", &[-1.0, 2.0, 2.0, -1.0]),
            ("battery_mw", &[0.0, -20.0, 0.0, 20.0]),
            ("wind_curtailed_mw", &[50.0, 0.0, 0.0, 0.0]),
        ],
    );
}

#[test]
fn a_setting_of_another_strategy_is_warned_of() {
    let outcome = Study::new().call(&[
        "check",
        &repo("scenarios/paper/s2.toml"),
        "--set",
        "dispatch.horizon=48h",
    ]);
    outcome.exits(0).tells(&["dispatch.horizon: has no effect without strategy = \"lookahead\""]);
}

#[test]
fn the_fuzzy_compromise_is_where_the_memberships_change_alike() {
    // Moving x MW of heat from the CHP unit to the boiler lets in x MW of wind, at a cost of x²/10.
    // So the score is w·x/50 + (1 − w)·(1 − x²/2500), which is greatest at x = 25·w/(1 − w).
    for (weight, x) in [(0.0, 0.0), (0.2, 6.25), (0.5, 25.0), (0.8, 50.0), (1.0, 50.0)] {
        expect(
            1,
            &format!(
                "dispatch = {{ objective = 'fuzzy', wind_weight = {weight} }}
                 load.L.demand_mw = 50
                 wind.W = {{ capacity_mw = 80, forecast_mw = 80 }}
                 heat_network.N = {{}}
                 heat_load.H = {{ network = 'N', demand_mw = 50 }}
                 chp.C = {{ network = 'N', region = {{ heat_mw = [0, 60], power_mw = [0, 60] }}, cost.h = 20 }}
                 fuel_boiler.F = {{ network = 'N', max_mw = 60, cost = {{ h = 20, h2 = 0.1 }} }}"
            ),
            &[
                ("wind_curtailed_mw", &[80.0 - x]),
                ("wind_membership", &[x / 50.0]),
                ("cost_membership", &[1.0 - x * x / 2500.0]),
                ("dumped_power_mw", &[0.0]),
            ],
        );
    }
}

#[test]
fn the_fuzzy_compromise_is_the_same_in_a_currency_of_many_digits() {
    expect(
        1,
        "dispatch = { objective = 'fuzzy', unserved_power_price = 1e10, unserved_heat_price = 3e9, dumped_power_price = 1e9, dumped_heat_price = 1e9 }
         load.L.demand_mw = 50
         wind.W = { capacity_mw = 80, forecast_mw = 80 }
         heat_network.N = {}
         heat_load.H = { network = 'N', demand_mw = 50 }
         chp.C = { network = 'N', region = { heat_mw = [0, 60], power_mw = [0, 60] }, cost.h = 2e7 }
         fuel_boiler.F = { network = 'N', max_mw = 60, cost = { h = 2e7, h2 = 1e5 } }",
        &[("wind_curtailed_mw", &[55.0]), ("wind_membership", &[0.5])],
    );
}

#[test]
fn under_the_rule_a_store_comes_before_cheap_fuel_where_money_is_counted_in_thousands() {
    expect(
        1,
        "dispatch = { unserved_power_price = 10, dumped_power_price = 1 }
         load.L.demand_mw = 5
         generator.G = { max_mw = 9, cost.p = 0.0005 }
         battery.B = { capacity_mwh = 4, initial_mwh = 4 }",
        &[("battery_mw", &[4.0])],
    );
}

#[test]
fn look_ahead_comes_near_the_optimum_of_s2() {
    // A mixed-integer solver finds 532,268, and a QP that lets stores burn wind a false 501,201.
    let cost = run(&repo("scenarios/paper/s2.toml"), &[LOOKAHEAD]).total("total_cost");
    assert!((532_200.0..533_000.0).contains(&cost), "{cost}");
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn look_ahead_closes_most_of_the_gap_to_perfect_foresight_over_a_year() {
    // The whole year as one linear program, from benches/peers/lookahead_pypsa.py.
    let (rule, bound) = (67_996_107.0, 65_012_416.0);
    let windows = [LOOKAHEAD, "dispatch.horizon=72h", "dispatch.replan=24h"];
    let cost = run(&shared("cases/year-2018/town.toml"), &windows).total("total_cost");
    assert!(cost > bound && (rule - cost) / (rule - bound) >= 0.85, "{cost}");
}

#[test]
fn look_ahead_charges_a_tank_on_cheap_fuel_for_a_peak() {
    expect(
        3,
        "dispatch.strategy = 'lookahead'
         heat_network.N = {}
         heat_load.H = { network = 'N', demand_mw = [10, 25, 60] }
         fuel_boiler.base = { network = 'N', max_mw = 30, cost.h = 10 }
         fuel_boiler.peak = { network = 'N', max_mw = 50, cost.h = 90 }
         tank.T = { network = 'N', capacity_mwh = 100, charge_efficiency = 0.8 }",
        &[("T.heat_mw", &[-20.0, -5.0, 20.0]), ("peak.heat_mw", &[0.0, 0.0, 10.0])],
    );
}

#[test]
fn look_ahead_ramps_up_early() {
    // Each window is planned from the output that the last one left.
    expect(
        4,
        "dispatch = { strategy = 'lookahead', horizon = '3h', replan = '1h' }
         load.L.demand_mw = 100
         wind.W = { capacity_mw = 100, forecast_mw = [100, 100, 100, 10] }
         generator.slow = { max_mw = 100, cost.p = 10, ramp_mw_per_h = 40 }
         generator.peak = { max_mw = 100, cost.p = 200 }",
        &[("slow.power_mw", &[0.0, 10.0, 50.0, 90.0])],
    );
}

#[test]
fn the_end_of_a_window_does_not_empty_a_store_for_nothing() {
    // In the first window a MWh typically fetches 6, so what is left counts 5.4 and is bought at 5.
    expect(
        6,
        "dispatch = { strategy = 'lookahead', horizon = '3h', replan = '3h' }
         load.L.demand_mw = 10
         generator.G = { max_mw = 20, cost.p = [40, 5, 6, 90, 80, 70] }
         battery.B = { capacity_mwh = 40, initial_mwh = 40 }",
        &[("battery_mw", &[10.0, -10.0, 10.0, 10.0, 10.0, 10.0])],
    );
}

#[test]
fn a_wrong_forecast_breaks_no_plan() {
    expect(
        2,
        "dispatch.strategy = 'lookahead'
         load.L.demand_mw = 50
         wind.W = { capacity_mw = 100, forecast_mw = [100, 0], actual_mw = [0, 0] }
         generator.G = { max_mw = 50, cost.p = 60 }
         battery.B = { capacity_mwh = 50, charge_efficiency = 0.9 }",
        &[("battery_mw", &[0.0, 0.0]), ("unserved_power_mw", &[0.0, 0.0])],
    );
}

#[test]
fn no_strategy_sees_wind_that_has_yet_to_blow() {
    let actual = |late_mw: f64| {
        format!("wind.Gr3.actual_mw={:?}", [[200.0; 10].as_slice(), &[late_mw; 14]].concat())
    };
    for case in ["s2", "s3-pipes"] {
        for choice in [
            LOOKAHEAD,
            "dispatch.strategy=threshold",
            "dispatch.strategy=situation",
            "dispatch.objective=fuzzy",
        ] {
            let [calm, windy] = [0.0, 350.0].map(|late_mw| {
                run(&repo(&format!("scenarios/paper/{case}.toml")), &[choice, &actual(late_mw)])
                    .log("units")
                    .0
            });
            let rows = calm.num_rows() / 24;
            assert_eq!(calm.slice(0, 10 * rows), windy.slice(0, 10 * rows), "{case}, {choice}");
            assert_ne!(
                calm.slice(10 * rows, rows),
                windy.slice(10 * rows, rows),
                "{case}, {choice}"
            );
        }
    }
}

#[test]
fn planning_the_supply_temperature_saves_wind_and_leaves_the_pipes_as_they_were() {
    let scenario = repo("scenarios/paper/pipes-as-storage.toml");
    let planned = run(&scenario, &[]);
    // The same look-ahead has nothing to plan without the pipes, so the rule is the baseline.
    let plain = run(&scenario, &["dispatch.strategy=situation"]);
    assert!(planned.total("wind_curtailed_mwh") < 0.97 * plain.total("wind_curtailed_mwh"));
    assert!(planned.total("total_cost") < plain.total("total_cost"));
    assert!(planned.total("unserved_heat_mwh") < 1e-3);
    for network in ["DHN1", "DHN2"] {
        let [with, without] =
            [&planned, &plain].map(|study| study.log("heat_networks").of("network", network));
        assert!(with.numbers("set_point_c").iter().all(|c| (90.0..=100.0).contains(c)));
        let [with, without] = [with, without].map(|log| *log.numbers("stored_mwh").last().unwrap());
        assert_near(&[with / without], &[1.0], 1e-3);
    }
    assert!(planned.log("heat_nodes").numbers("supply_c").iter().all(|&c| c <= 100.01));
}

#[test]
fn look_ahead_sees_a_full_line_and_a_unit_that_cannot_ramp_down_in_time() {
    // The battery can only be filled while the line has room.
    expect(
        3,
        "dispatch = { strategy = 'lookahead', replan = '1h' }
         bus = { a = {}, b = {} }
         line.L = { from = 'a', to = 'b', reactance_pu = 0.1, max_mw = 50 }
         load.town = { bus = 'b', demand_mw = [30, 80, 0] }
         generator.slow = { bus = 'a', max_mw = 100, cost.p = 10, ramp_mw_per_h = 20 }
         generator.peak = { bus = 'b', max_mw = 100, cost.p = 5000 }
         battery.B = { bus = 'b', capacity_mwh = 25, max_charge_mw = 20, charge_efficiency = 0.5 }",
        &[
            ("slow.power_mw", &[50.0, 50.0, 30.0]),
            ("battery_mw", &[-20.0, 10.0, -20.0]),
            ("dumped_power_mw", &[0.0, 0.0, 10.0]),
        ],
    );
}

#[test]
fn the_fuzzy_objective_answers_where_only_the_losses_make_room_for_wind() {
    // 50 MW must run and lose 2.5, so a load of 49 leaves room for 1.5 MW of wind.
    let plant = "dispatch = { objective = 'fuzzy', reserve_mw = 1 }
         load.L.demand_mw = 49
         wind.W = { capacity_mw = 5, forecast_mw = 5 }
         generator.G = { min_mw = 50, max_mw = 100, cost.p = 10 }
         grid.losses = { units = ['G'], b_per_mw = [[0.001]] }";
    let study = Study::new();
    study.write("case.toml", hours(1) + plant);
    for solver in ["lambda", "qp"] {
        study.call(&["run", "case.toml", "--out", "out", "--solver", solver]).exits(0);
        let totals = ["total_cost", "wind_curtailed_mwh", "dumped_power_mwh"];
        assert_near(&totals.map(|key| study.total(key)), &[500.0, 3.5, 0.0], 1e-3);
    }
}
