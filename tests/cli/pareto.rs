//! `windheat pareto`.

use crate::report::contents;
use crate::support::{Outcome, Study, assert_near, hours, repo};

/// 80 MW of wind, shut out by a CHP unit that meets the load while it makes heat at 20 a MWh.
/// Each MW of that heat that a boiler takes over lets in a MW of wind.
fn plant(more: &str) -> Study {
    let study = Study::new();
    let units = "load.L.demand_mw = 50
        wind.W = { capacity_mw = 80, forecast_mw = 80 }
        heat_network.N = {}
        heat_load.H = { network = 'N', demand_mw = 50 }
        chp.C = { network = 'N', region = { heat_mw = [0, 60], power_mw = [0, 60] }, cost.h = 20 }\n";
    study.write("case.toml", hours(1) + units + more);
    study
}

fn pareto(study: &Study, args: &[&str]) -> Outcome {
    study.call(&[&["pareto", "case.toml", "--out", "out"], args].concat())
}

#[test]
fn a_parabola_is_halved_and_its_compromise_marked() {
    // Letting in x MW costs x²/10, so at the price p, x = 5p. A weight of 0.2 takes x = 6.25.
    let study = plant(
        "dispatch.wind_weight = 0.2
         fuel_boiler.F = { network = 'N', max_mw = 60, cost = { h = 20, h2 = 0.1 } }",
    );
    let outcome = pareto(&study, &["--points", "5"]).exits(0);
    assert_eq!(outcome.err, "");
    assert!(outcome.out.lines().any(|line| line.contains("fuzzy") && line.ends_with('*')));
    let table = study.log("pareto");
    let x = [0.0, 12.5, 25.0, 37.5, 50.0, 6.25];
    assert_near(&table.numbers("wind_curtailed_mwh"), &x.map(|x| 80.0 - x), 1e-3);
    assert_near(&table.numbers("fuel_cost"), &x.map(|x| 1000.0 + x * x / 10.0), 1e-3);
    assert_eq!(table.numbers("curtailment_price"), [0.0, 2.5, 5.0, 7.5, 500.0, 0.0]);
    assert_eq!(table.numbers("on_front"), [1.0; 6]);
    study.call(&["report", "out", "--out", "again.html"]).exits(0);
    let [page, again] = ["out/report.html", "again.html"].map(|page| contents(&study, page));
    assert_eq!(page["sections"], again["sections"]);
    study.call(&["compare", "out", "out"]).exits(2).tells(&["out holds a front"]);
}

#[test]
fn linear_costs_give_their_corners_and_no_more() {
    let study = plant(
        "fuel_boiler.A = { network = 'N', max_mw = 10, cost.h = 23 }
         fuel_boiler.B = { network = 'N', max_mw = 20, cost.h = 30 }
         fuel_boiler.D = { network = 'N', max_mw = 5, cost.h = 70 }",
    );
    pareto(&study, &[]).exits(0);
    let front = study.log("pareto").of("objective", "cost");
    assert_near(&front.numbers("wind_curtailed_mwh"), &[80.0, 70.0, 50.0, 45.0], 1e-4);
    assert_near(&front.numbers("fuel_cost"), &[1000.0, 1030.0, 1230.0, 1480.0], 1e-3);
}

#[test]
fn wind_is_not_bought_with_unserved_heat() {
    // Above a price of 80, it pays to shed heat that the CHP unit makes for 20.
    let cheap_to_shed = ["--set", "dispatch.unserved_heat_price=100"];
    let study = plant("fuel_boiler.F = { network = 'N', max_mw = 10, cost.h = 30 }");
    pareto(&study, &cheap_to_shed).exits(0);
    let table = study.log("pareto");
    assert_eq!(table.numbers("curtailment_price"), [0.0, 62.5, 0.0]);
    assert_near(&table.numbers("unserved_heat_mwh"), &[0.0; 3], 1e-5);
    pareto(&plant(""), &cheap_to_shed).exits(0).tells(&["nothing to trade"]);
}

#[test]
fn a_point_that_another_beats_is_off_the_front() {
    // Importing at a negative price shuts out wind. Using the wind instead burns no more fuel.
    let study = Study::new();
    let units = "load.L.demand_mw = 50
        wind.W = { capacity_mw = 80, forecast_mw = 80 }
        exchange.X = { price = -5, max_import_mw = 30, max_export_mw = 0 }";
    study.write("case.toml", hours(1) + units);
    pareto(&study, &[]).exits(0).tells(&["also differ in the cost of trade"]);
    let front = study.log("pareto").of("objective", "cost");
    assert_near(&front.numbers("wind_curtailed_mwh"), &[60.0, 30.0], 1e-4);
    assert_eq!(front.numbers("on_front"), [0.0, 1.0]);
}

#[test]
fn each_point_is_a_run_that_set_repeats() {
    let (study, s2) = (Study::new(), repo("scenarios/paper/s2.toml"));
    let summary = study.call(&["pareto", &s2, "--points", "4", "--json"]).exits(0).json();
    let points = summary["points"].as_array().unwrap();
    assert_eq!(points.len(), 5);
    for point in points {
        let [objective, price] = [0, 1].map(|key| point["set"][key].as_str().unwrap());
        let args = ["run", &s2, "--set", objective, "--set", price, "--out", "one", "--json"];
        let alone = study.call(&args).exits(0).json();
        for key in ["fuel_cost", "wind_curtailed_mwh"] {
            assert_eq!(alone[key], point[key]);
        }
    }
}

#[test]
fn what_makes_no_front_is_refused() {
    let study = plant("");
    pareto(&study, &["--points", "1"]).exits(2).tells(&["--points"]);
    pareto(&study, &["--set", "dispatch.curtailment_price=5"]).exits(2).tells(&["pareto chooses"]);
    study.write("case.toml", hours(1));
    pareto(&study, &[]).exits(2).tells(&["no wind or sun"]);
    assert!(!study.path("out").exists());
}
