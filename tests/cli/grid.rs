//! Buses and lines, on cases small enough to work by hand.

use crate::support::{Study, assert_near, hours, repo};

/// Equal lines, so two thirds of what goes from one bus to another take the direct one.
const RING: &str = "
bus = { a = {}, b = {}, c = {} }
line.ab = { from = 'a', to = 'b', reactance_pu = 0.1 }
line.bc = { from = 'b', to = 'c', reactance_pu = 0.1 }
line.ac = { from = 'a', to = 'c', reactance_pu = 0.1, max_mw = 60 }
generator.cheap = { bus = 'a', max_mw = 500, cost = { p = 10 } }
generator.dear = { bus = 'b', max_mw = 500, cost = { p = 30 } }
load.town = { bus = 'c', demand_mw = [60, 150, 200] }
";

/// 30 MW can leave the hill, and the town's gas plant is never at its minimum.
const HILL: &str = "
dispatch.curtailment_price = 5
bus = { hill = {}, town = {} }
line.feeder = { from = 'hill', to = 'town', reactance_pu = 0.1, max_mw = 30 }
wind.farm = { bus = 'hill', capacity_mw = 100, forecast_mw = [20, 36, 47, 58, 90] }
generator.gas = { bus = 'town', max_mw = 500, cost = { p = 30 } }
load.homes = { bus = 'town', demand_mw = 200 }
heat_network.net = {}
heat_load.flats = { network = 'net', demand_mw = 50 }
fuel_boiler.oil = { network = 'net', max_mw = 50, cost = { h = 60 } }
electric_boiler.near = { bus = 'hill', network = 'net', max_mw = 20, direct_mw = 10, efficiency = 1 }
electric_boiler.far = { bus = 'town', network = 'net', max_mw = 20, efficiency = 1 }
tank.tank = { network = 'net', capacity_mwh = 1000, max_discharge_mw = 0.001 }
battery.up = { bus = 'hill', capacity_mwh = 100, max_charge_mw = 15 }
battery.down = { bus = 'town', capacity_mwh = 100 }
";

fn run_with(scenario: &str, more: &[&str]) -> Study {
    let study = Study::new();
    study.write("case.toml", scenario);
    study.call(&[&["run", "case.toml", "--out", "out"], more].concat()).exits(0);
    study
}

fn power_mw(study: &Study, unit: &str) -> Vec<f64> {
    study.log("units").of("unit", unit).numbers("power_mw")
}

#[test]
fn a_full_line_parts_the_prices_and_places_the_shortfall() {
    for solver in ["lambda", "qp"] {
        let study = run_with(&(hours(3) + RING), &["--solver", solver, "--trace"]);
        assert_near(&power_mw(&study, "cheap"), &[60.0, 30.0, 0.0], 1e-6);
        assert_near(
            &study.log("lines").of("line", "ac").numbers("flow_mw"),
            &[40.0, 60.0, 60.0],
            1e-6,
        );
        // One more MW at c takes two more from b and one less from a.
        let buses = study.log("buses");
        assert_near(
            &buses.numbers("power_price")[..6],
            &[10.0, 10.0, 10.0, 10.0, 30.0, 50.0],
            1e-6,
        );
        assert_near(&buses.of("bus", "c").numbers("unserved_power_mw"), &[0.0, 0.0, 20.0], 1e-6);
        assert_near(&study.log("system").numbers("power_price"), &[10.0, 50.0, 10_000.0], 1e-5);
        assert_eq!(study.log("system").texts("solver"), [solver; 3]);
        assert!(study.text("out/summary.json").contains("unserved power: 20 MWh at bus c"));
    }
}

#[test]
fn farms_behind_one_line_are_curtailed_pro_rata() {
    let farms = "
        bus = { a = {}, b = {}, c = {} }
        line.ab = { from = 'a', to = 'b', reactance_pu = 0.1 }
        line.bc = { from = 'b', to = 'c', reactance_pu = 0.1, max_mw = 60 }
        wind.small = { bus = 'a', capacity_mw = 30, forecast_mw = 30 }
        wind.large = { bus = 'b', capacity_mw = 90, forecast_mw = 90 }
        generator.gas = { bus = 'c', max_mw = 500, cost = { p = 30 } }
        load.town = { bus = 'c', demand_mw = 200 }";
    for solver in ["lambda", "qp"] {
        let study = run_with(&(hours(1) + farms), &["--solver", solver]);
        assert_near(&study.log("units").numbers("power_mw"), &[140.0, 45.0, 15.0], 1e-5);
        let tight =
            run_with(&(hours(1) + farms), &["--solver", solver, "--set", "line.ab.max_mw=10"]);
        assert_near(&tight.log("units").numbers("power_mw"), &[140.0, 50.0, 10.0], 1e-5);
    }
}

#[test]
fn stranded_wind_starts_the_sinks_that_reach_it_rung_by_rung() {
    let study = Study::of(&(hours(5) + HILL));
    let system = study.log("system");
    assert_near(&system.numbers("situation"), &[-1.0, 0.0, 1.0, 2.0, 2.0], 0.0);
    assert_near(&power_mw(&study, "near"), &[0.0, -6.0, -17.0, -20.0, -20.0], 1e-6);
    assert_near(&power_mw(&study, "up"), &[0.0, 0.0, 0.0, -8.0, -15.0], 1e-6);
    assert_near(&system.numbers("wind_curtailed_mw"), &[0.0, 0.0, 0.0, 0.0, 25.0], 1e-6);
    assert_near(&[power_mw(&study, "far"), power_mw(&study, "down")].concat(), &[0.0; 10], 0.0);
}

#[test]
fn stranded_wind_that_was_not_forecast_starts_nothing() {
    let study = run_with(&(hours(5) + HILL), &["--set", "wind.farm.actual_mw=40"]);
    assert_near(&power_mw(&study, "near"), &[0.0, -6.0, -10.0, -10.0, -10.0], 1e-6);
    assert_near(
        &study.log("system").numbers("wind_curtailed_mw"),
        &[10.0, 4.0, 0.0, 0.0, 0.0],
        1e-6,
    );
}

#[test]
fn free_wind_comes_before_free_heat_in_finding_what_is_stranded() {
    // The line and the direct heat take 40 of 39 and 41 MW, so only the second step feeds the tank.
    let plant = hours(2) + HILL + "heat_source.waste = { network = 'net', available_mw = 50 }";
    let free = ["--set", "dispatch.curtailment_price=0", "--set", "wind.farm.forecast_mw=[39, 41]"];
    for solver in ["lambda", "qp"] {
        let study = run_with(&plant, &[&free[..], &["--solver", solver]].concat());
        assert_near(&study.log("system").numbers("situation"), &[0.0, 1.0], 0.0);
    }
}

#[test]
fn the_ac_check_logs_violations_and_no_values_where_it_fails() {
    let study = Study::of(
        &(hours(3)
            + "grid.ac_check = true
           bus = { a = { max_mvar = 10 }, b = { min_voltage_pu = 0.95 } }
           line.ab = { from = 'a', to = 'b', reactance_pu = 0.4, max_mw = 300 }
           generator.plant = { bus = 'a', max_mw = 500, cost = { p = 10 } }
           load.town = { bus = 'b', demand_mw = [100, 130, 10] }"),
    );
    // The line carries 125 MW at most. With 100, V⁴ − V² + 0.16 = 0, and it takes x·P²/V² = 50 Mvar.
    let system = study.log("system");
    assert_eq!(system.texts("ac_status"), ["converged", "not converged", "converged"]);
    let solved = system.of("ac_status", "converged");
    assert_near(&solved.numbers("ac_min_voltage_pu")[..1], &[0.8_f64.sqrt()], 1e-7);
    assert_near(&solved.numbers("ac_voltage_violation_pu"), &[0.95 - 0.8_f64.sqrt(), 0.0], 1e-7);
    assert_near(&solved.numbers("ac_reactive_violation_mvar"), &[40.0, 0.0], 1e-4);
    assert_eq!(system.0["ac_loss_mw"].null_count(), 1);
    assert_eq!(study.log("buses").0["voltage_pu"].null_count(), 2);
    assert!(study.text("out/summary.json").contains("did not converge in 1 step"));
}

#[test]
fn losses_beyond_a_line_and_the_reference_plant_are_active_violations() {
    let study = Study::of(&(hours(1)
        + "grid.ac_check = true
           bus = { a = {}, b = {} }
           line.ab = { from = 'a', to = 'b', reactance_pu = 1e-6, resistance_pu = 0.16, max_mw = 110 }
           generator.plant = { bus = 'a', max_mw = 120, cost = { p = 10 } }
           load.town = { bus = 'b', demand_mw = 100 }"));
    // V·(1 − V) = 0.16 gives V = 0.8, so 125 MW are sent.
    assert_near(&study.log("system").numbers("ac_loss_mw"), &[25.0], 1e-4);
    assert_near(&study.log("lines").numbers("ac_violation_mw"), &[15.0], 1e-4);
    assert_near(&study.log("system").numbers("ac_active_violation_mw"), &[20.0], 1e-4);
}

#[test]
fn the_papers_feeders_bind_in_some_hours_and_without_limits_it_is_s2() {
    let (study, grid) = (Study::new(), repo("scenarios/paper/grid.toml"));
    study.call(&["run", &grid, "--out", "out", "--strict"]).exits(0);
    let flows_mw = study.log("lines").of("line", "5-13").numbers("flow_mw");
    assert!((2..12).contains(&flows_mw.iter().filter(|&&mw| mw > 180.0 - 1e-6).count()));
    let wide: String =
        ["1", "2", "5", "6"].map(|bus| format!("line.{bus}-13.max_mw = 1000\n")).concat();
    study.write("wide.toml", format!("extends = {grid:?}\n{wide}"));
    study.call(&["run", "wide.toml", "--out", "out"]).exits(0);
    let cost = study.total("total_cost");
    study.call(&["run", &repo("scenarios/paper/s2.toml"), "--out", "out"]).exits(0);
    assert_near(&[cost], &[study.total("total_cost")], 1e-3);
    assert!(!study.path("out/lines.parquet").exists());
}

#[test]
fn check_explains_why_table_9_cannot_work() {
    Study::new().call(&["check", &repo("scenarios/paper/grid-table9.toml")]).exits(0).tells(&[
        "at bus 1 cannot get out: line 1-13 can carry 130 MW",
        "first 190 MW",
        "at bus 2 cannot get out: line 2-13 can carry 150 MW",
        "can bring 1,810 MW",
        "at most 17.14 MW",
    ]);
}

#[test]
fn faults_of_a_grid_are_refused_before_the_run() {
    let study = Study::new();
    study.write("case.toml", hours(3) + RING);
    for (change, cause) in [
        ("bus.far={}", "2 islands; no line in service joins these buses to bus a: [far]"),
        ("load.town.bus=d", "no bus named \"d\""),
        ("battery.store={capacity_mwh=1}", "battery.store: the key `bus` is missing"),
        ("line.ab.to=a", "joins a bus to itself"),
        ("line.ab.reactance_pu=0", "must not be 0"),
        ("line.ab.reactance_pu=-0.2", "reactances cancel"),
        ("line.ab.min_mw=0", "needs a `max_mw`"),
        ("line.another={max_mw=5}", "needs `from`, `to` and `reactance_pu`"),
        ("grid.losses={units=['dear'],b_per_mw=[[1e-5]]}", "cannot be combined with buses"),
        ("grid.load_scale=2", "scales the loads of `matpower`"),
        ("grid.matpower=none.m", "none.m: cannot be read"),
    ] {
        study.call(&["run", "case.toml", "--set", change]).exits(2).tells(&[cause]);
    }
    study.write(
        "one.toml",
        hours(1) + "grid.ac_check = true\nload.town = { bus = 3, demand_mw = 1 }",
    );
    study
        .call(&["check", "one.toml"])
        .exits(2)
        .tells(&["needs buses and lines", "no bus named \"3\""]);
}

#[test]
fn a_loop_flow_that_nothing_can_relieve_stops_the_run() {
    let study = Study::new();
    study.write("case.toml", hours(3) + RING);
    let call = ["run", "case.toml", "--set", "line.ab.shift_deg=30"];
    study.call(&call).exits(1).tells(&["step 0", "no dispatch keeps every line within its limits"]);
}

#[test]
fn a_warning_names_its_line_and_the_local_time() {
    let (study, case) = (Study::new(), crate::support::repo("scenarios/paper/grid.toml"));
    let said = study.call(&["run", &case, "--out", "out"]).exits(0).err;
    let lines = study.log("lines");
    let over_mw = lines.numbers("ac_violation_mw");
    let worst = (0..over_mw.len()).max_by(|&a, &b| over_mw[a].total_cmp(&over_mw[b])).unwrap();
    let (line, hour) = (lines.texts("line")[worst], lines.numbers("step")[worst]);
    let place = format!("MW on line {line} at 2021-01-15T{hour:02}:00:00+08:00");
    assert!(over_mw[worst] > 0.0 && said.contains(&place), "{place}: {said}");
}
