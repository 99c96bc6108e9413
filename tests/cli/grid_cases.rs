//! Scenarios on MATPOWER case files.

use crate::support::{Study, assert_near, hours, shared};

/// Invented. Bus 20 has a shunt of 5 MW, and the first generator costs 10 up to 50 MW and then 20.
const CASE: &str = "function mpc = pair
mpc.baseMVA = 100;
mpc.bus = [
    10 3   0 0 0 0 1 1 0 0 1 1.1 0.9;
    20 2 100 0 5 0 1 1 0 0 1 1.1 0.9;
];
mpc.gen = [
    10 0 0 99 -99 1 100 1 200 0;
    20 0 0 99 -99 1 100 1 200 0;
];
mpc.branch = [
    10 20 0 0.1 0 60 0 0 0 0 1;
    10 20 0 0.3 0  0 0 0 0 0 1;
];
mpc.gencost = [
    1 0 0 3 0 0 50 500 100 1500;
    2 0 0 2 40 0 0 0 0 0;
];
";

fn study() -> Study {
    let study = Study::new();
    study.write("grids/pair.m", CASE);
    study.write(
        "case.toml",
        hours(2) + "grid = { matpower = 'grids/pair.m', load_scale = [0.5, 1] }",
    );
    study
}

#[test]
fn a_case_gives_loads_and_generators_and_takes_more_entities() {
    let study = study();
    study.call(&["run", "case.toml", "--out", "out"]).exits(0);
    // The first line takes three quarters, so 80 MW can cross.
    assert_near(&study.log("system").numbers("total_cost"), &[600.0, 1100.0 + 25.0 * 40.0], 1e-6);
    assert_near(&study.log("lines").of("line", "10-20#2").numbers("flow_mw"), &[13.75, 20.0], 1e-6);
    assert!(study.text("out/summary.json").contains("pair.m"));

    let farm = "wind.farm={bus=20,capacity_mw=10,forecast_mw=10}";
    let call =
        ["run", "out/scenario.toml", "--out", "out", "--set", farm, "--set", "line.10-20.max_mw=0"];
    study.call(&call).exits(0);
    assert_near(&study.log("system").numbers("total_cost"), &[450.0, 1400.0], 1e-6);
}

#[test]
fn a_fault_in_a_case_names_the_file_and_line() {
    let study = study();
    let check = |more: &[&str]| study.call(&[&["check", "case.toml"], more].concat()).exits(2);
    check(&["--set", "line.10-21.max_mw=5"]).tells(&["did you mean `10-20`?"]);
    check(&["--set", "load.gen2={bus=10,demand_mw=1}"]).tells(&["has this name too"]);
    study.write("grids/pair.m", CASE.replace("10 20 0 0.3", "10 21 0 0.3"));
    check(&[]).tells(&["pair.m:13: `branch` row 2: T_BUS: there is no bus 21"]);
    study.write("grids/pair.m", CASE.replace("0 0 1;", "0 0 0;"));
    check(&[]).tells(&["2 islands", "[20]"]);
    std::fs::File::create(study.path("grids/pair.m")).unwrap().set_len((64 << 20) + 1).unwrap();
    check(&[]).tells(&["over the limit of 64 MiB"]);
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn pglib_cases_match_pypower() {
    let mut expected = csv::Reader::from_path(shared("data/grids/expected.csv")).unwrap();
    let rows: Vec<(String, f64, f64, f64)> = expected.deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 5);
    for (case, cost, loss_mw, voltage_pu) in rows {
        let (study, file) = (Study::new(), shared(&format!("data/grids/{case}.m")));
        study.write(
            "case.toml",
            hours(1) + &format!("grid = {{ matpower = {file:?}, ac_check = true }}"),
        );
        for solver in ["lambda", "qp"] {
            study.call(&["run", "case.toml", "--out", "out", "--solver", solver]).exits(0);
            let system = study.log("system");
            assert_eq!(system.texts("solver"), [solver]);
            assert_near(&system.numbers("total_cost"), &[cost], 1e-6 * cost);
            assert_near(&system.numbers("ac_loss_mw"), &[loss_mw], 0.01);
            assert_near(&system.numbers("ac_min_voltage_pu"), &[voltage_pu], 1e-4);
        }
    }
}
