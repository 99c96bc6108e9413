//! Store values, and starts and stops, against known optima and cases worked by hand.

use windheat::{Scenario, Simulation};

use crate::montecarlo::{assert_same, words};
use crate::support::{Study, assert_near, hours, repo, shared};

const VALUES: &str = "dispatch.strategy=values";

fn cost(file: &str, changes: &[&str]) -> f64 {
    let study = Study::new();
    let sets = changes.iter().flat_map(|change| ["--set", change]);
    study.call(&["run", file, "--out", "out"].into_iter().chain(sets).collect::<Vec<_>>()).exits(0);
    study.total("total_cost")
}

#[test]
fn the_papers_day_costs_little_more_than_its_optimum() {
    // SCIP finds 532,268 to a gap of 1e-4.
    let cost = cost(&repo("scenarios/paper/s2.toml"), &[VALUES]);
    assert!((532_200.0..533_000.0).contains(&cost), "{cost}");
}

#[test]
fn lines_losses_and_pipes_cost_no_more_than_under_the_rule() {
    for case in ["s3", "s3-pipes", "grid"] {
        let file = repo(&format!("scenarios/paper/{case}.toml"));
        let (values, rule) =
            (cost(&file, &[VALUES]), cost(&file, &["dispatch.strategy=situation"]));
        assert!(values < rule, "{values} against {rule} for {case}");
    }
}

#[test]
fn a_battery_behind_a_full_line_charges_for_the_peak() {
    // 10 MW get through. The first hour leaves 6 for the battery, which saves them at 90.
    let study = Study::of(
        &(hours(2)
            + "dispatch.strategy = 'values'
               bus = { west = {}, east = {} }
               line.link = { from = 'west', to = 'east', reactance_pu = 0.1, max_mw = 10 }
               generator.cheap = { bus = 'west', max_mw = 100, cost.p = 10 }
               generator.dear = { bus = 'east', max_mw = 100, cost.p = 90 }
               load.town = { bus = 'east', demand_mw = [4, 20] }
               battery.B = { bus = 'east', capacity_mwh = 6 }"),
    );
    assert_near(&[study.total("total_cost")], &[20.0 * 10.0 + 4.0 * 90.0], 1e-3);
}

#[test]
fn a_unit_that_cannot_ramp_is_planned_inside_its_region() {
    // At 16 MW of heat it makes 44 MW at least, though its hull allows 40. Each loses 30.
    let study = Study::of(
        &(hours(3)
            + "dispatch.strategy = 'values'
               exchange.X = { price = 10, max_export_mw = 200 }
               heat_network.N = {}
               heat_load.H = { network = 'N', demand_mw = 16 }
               [chp.C]
               network = 'N'
               region = { heat_mw = [0, 16, 75, 135, 0], power_mw = [44, 44, 25, 110, 126] }
               cost.p = 40
               ramp_mw_per_h = 0"),
    );
    assert_near(&[study.total("total_cost")], &[3.0 * 44.0 * 30.0], 0.5);
}

#[test]
fn a_long_plan_has_the_same_bits_on_any_number_of_threads() {
    let study = Study::new();
    let plant = "dispatch.strategy = 'values'
         load.L.demand_mw = { values = [30, 35, 60, 70, 40, 30, 20], repeat = true }
         wind.W = { capacity_mw = 90, forecast_mw = { values = [10, 90, 75, 5, 0], repeat = true } }
         generator = { A = { max_mw = 40, cost.p = 30 }, B = { max_mw = 40, cost.p = 80 } }
         battery.C = { capacity_mwh = 10, max_charge_mw = 5, charge_efficiency = 0.9 }
         battery.D = { capacity_mwh = 40, max_discharge_mw = 9, charge_efficiency = 0.8 }";
    study.write("case.toml", hours(2400) + plant);
    let [one, three] = ["1", "3"].map(|threads| {
        let mut command = study.command(&["run", "case.toml", "--out", threads]);
        assert!(command.env("RAYON_NUM_THREADS", threads).output().unwrap().status.success());
        std::fs::read(study.path(threads).join("units.parquet")).unwrap()
    });
    assert!(one == three);
}

#[test]
fn a_final_level_is_reached_or_its_shortfall_is_told() {
    let study = Study::new();
    let plant = "load.L.demand_mw = 10
         generator.G = { max_mw = 50, cost.p = 20 }
         battery.B = { capacity_mwh = 100, initial_mwh = 10, final_mwh = 40, max_charge_mw = 2 }";
    study.write("case.toml", hours(24) + plant);
    let reached = words(&study, "run case.toml --out out").exits(0);
    let level_mwh = study.log("units").of("unit", "B").numbers("level_mwh")[23];
    assert!((40.0..40.001).contains(&level_mwh) && !reached.err.contains("short"), "{level_mwh}");
    words(&study, "run case.toml --out out --set battery.B.final_mwh=70")
        .exits(0)
        .tells(&["battery B ends at 58 MWh, 12 MWh short"]);
}

const ENGINES: &str = "load.L.demand_mw = { values = [30, 35, 60, 70, 40, 30], repeat = true }
    wind.W = { capacity_mw = 30, forecast_mw = { values = [10, 20, 15, 5], repeat = true } }
    battery.B = { capacity_mwh = 10, max_charge_mw = 5, max_discharge_mw = 5 }
    [generator.base]
    min_mw = 10
    max_mw = 70
    cost = { p = 30, fixed = 50 }
    commitment = { start_cost = 500, min_up_h = 4, min_down_h = 3 }
    outage = { rate = 0.2, mean_hours = 4 }
    [generator.spare]
    min_mw = 5
    max_mw = 80
    cost = { p = 80, fixed = 100 }
    commitment = { start_cost = 100, min_up_h = 2 }";

#[test]
fn a_spare_unit_starts_after_an_outage_on_any_number_of_threads() {
    let study = Study::new();
    study.write("case.toml", hours(24) + ENGINES);
    words(&study, "run case.toml --out out").exits(0);
    assert_eq!(study.log("units").of("unit", "spare").numbers("on"), [0.0; 24]);
    for threads in [1, 2] {
        let line = format!("montecarlo case.toml --samples 6 --threads {threads} --out t{threads}");
        let means = words(&study, &format!("{line} --json")).exits(0).json();
        assert!(means["starts"].as_f64().unwrap() > 2.0, "{means}");
        assert!(means["unserved_power_mwh"].as_f64().unwrap() < 1e-6, "{means}");
    }
    assert_same(&study.path("t1"), &study.path("t2"));
}

#[test]
fn a_unit_that_a_controller_starts_keeps_its_minimum_time() {
    let scenario = Scenario::parse(&(hours(6) + ENGINES), &[]).unwrap();
    let mut simulation = Simulation::new(scenario).unwrap();
    let mut on = Vec::new();
    for step in 0..6 {
        if step == 2 {
            simulation.set("generator.spare.on", 1.0).unwrap();
        }
        on.push(simulation.step().unwrap()["units.spare.on"]);
    }
    assert_eq!(on, [0.0, 0.0, 1.0, 1.0, 0.0, 0.0]);
}

#[test]
fn a_horizon_sees_only_so_far() {
    // A battery that fills in one hour at 10 saves 90 in the last; a short plan buys at 50.
    let plant = "load.L.demand_mw = 5
         exchange.X = { price = [10, 1, 50, 50, 50, 50, 50, 90], max_import_mw = 20 }
         battery.B.capacity_mwh = 5
         dispatch = { strategy = 'values', horizon = '2h', replan = '1h' }";
    let flows_mw = |last_price: &str| {
        let study = Study::of(&(hours(8) + &plant.replace("90]", last_price)));
        study.log("units").of("unit", "B").numbers("power_mw")
    };
    let (dear, cheap) = (flows_mw("90]"), flows_mw("2]"));
    assert_eq!(dear[..6], cheap[..6]);
    assert_near(&[dear[1], dear[7], cheap[6]], &[-5.0, 5.0, 5.0], 1e-3);
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn a_year_finds_nearly_all_that_perfect_foresight_does() {
    // Without the stores' help, and HiGHS's optimum of the whole year.
    for (case, without, least) in [
        ("year-2018/town.toml", 67_996_107.0, 65_012_416.0),
        ("utility/seasonal.toml", 1_331_941.6, 1_092_254.2),
    ] {
        let cost = cost(&shared(&format!("cases/{case}")), &[VALUES]);
        assert!(cost > least - 0.1 && (without - cost) / (without - least) >= 0.99, "{cost}");
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn starts_cost_no_more_than_a_solvers_and_no_less_than_its_bound() {
    for (case, range) in [
        ("utility/utility.toml", 1_644_206.0..=1_659_732.0),
        ("year-2018/switching.toml", 2_898_009.0..=2_909_000.0),
    ] {
        let cost = cost(&shared(&format!("cases/{case}")), &[]);
        assert!(range.contains(&cost), "{cost} for {case}");
    }
}
