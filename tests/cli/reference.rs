//! Results against those of other solvers and of the literature.

use std::collections::BTreeMap;

use crate::support::{Study, assert_near, repo, shared};

fn columns(file: &str) -> BTreeMap<String, Vec<f64>> {
    let mut reader = csv::Reader::from_path(repo(&format!("tests/reference/{file}"))).unwrap();
    let rows: Vec<Vec<f64>> = reader.deserialize().map(Result::unwrap).collect();
    let names = reader.headers().unwrap().iter().enumerate();
    names.map(|(i, name)| (name.to_owned(), rows.iter().map(|row| row[i]).collect())).collect()
}

fn run(scenario: &str, flags: &[&str]) -> Study {
    let study = Study::new();
    let outcome = study.call(&[&["run", scenario, "--out", "out"], flags].concat()).exits(0);
    assert_eq!(outcome.err, "");
    study
}

#[test]
fn the_paper_cases_match_the_reference_at_every_step_on_both_solvers() {
    for (case, cost, curtailed_mwh) in
        [("s1", 635_090.0, 1159.31), ("s2", 547_102.4, 321.35), ("s3", 556_860.9, 231.79)]
    {
        for solver in ["lambda", "qp"] {
            let study = run(&repo(&format!("scenarios/paper/{case}.toml")), &["--solver", solver]);
            for (name, expected) in columns(&format!("{case}.expected.csv")) {
                let got = match name.split_once('.') {
                    None => study.log("system").numbers(&name),
                    Some((unit, "level_mwh")) => {
                        study.log("units").of("unit", unit).numbers("level_mwh")
                    }
                    Some((network, column)) => {
                        study.log("heat_networks").of("network", network).numbers(column)
                    }
                };
                println!("{case}, {solver}, {name}");
                assert_near(&got, &expected, if name.ends_with("cost") { 0.1 } else { 0.01 });
            }
            assert_eq!(study.log("system").texts("solver"), [solver; 24]);
            assert_near(&[study.total("total_cost")], &[cost], 0.1);
            assert_near(&[study.total("wind_curtailed_mwh")], &[curtailed_mwh], 0.01);
        }
    }
}

#[test]
fn the_four_unit_test_gives_its_published_optimum() {
    for solver in ["lambda", "qp"] {
        let study = run(&repo("scenarios/textbook/four-unit.toml"), &["--solver", solver]);
        assert_near(&[study.total("total_cost")], &[9257.075], 1e-4);
        // G1, C2, C3, B4
        assert_near(&study.log("units").numbers("power_mw"), &[0.0, 160.0, 40.0, 0.0], 1e-5);
        assert_near(&study.log("units").numbers("heat_mw"), &[0.0, 40.0, 75.0, 0.0], 1e-5);
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn a_measured_year_matches_the_reference_without_the_qp() {
    let study = run(&shared("cases/year-2018/town.toml"), &[]);
    assert_near(&[study.total("total_cost") / 67_996_107.0], &[1.0], 1e-5);
    assert_near(&[study.total("wind_curtailed_mwh")], &[35_944.0], 1.0);
    assert_eq!(study.log("system").texts("solver"), ["lambda"; 8760]);
}

#[test]
fn the_delay_model_rebuilds_table_14() {
    // Each node is a network of its own, with the delay and loss of the paper's Table 3.
    let delays_h = [1.09, 0.67, 1.04, 1.29, 2.06, 2.28, 2.04, 1.22, 2.11, 2.18];
    let losses_mw = [7.3, 15.25, 9.43, 2.36, 5.11, 5.97, 5.97, 2.54, 5.97, 5.87];
    let mut text = crate::support::hours(24);
    for (n, (delay_h, loss_mw)) in (1..).zip(delays_h.into_iter().zip(losses_mw)) {
        let (file, scale) = (repo("scenarios/paper/day.csv"), u8::from(n != 4));
        text += &format!(
            "heat_network.N{n} = {{}}
             fuel_boiler.B{n} = {{ network = 'N{n}', max_mw = 200, cost.h = 1 }}
             heat_load.L{n} = {{ network = 'N{n}', delay_h = {delay_h}, loss_mw = {loss_mw}, demand_mw = \
             {{ file = '{file}', column = 'node_heat_mw', repeat = true, scale = {scale} }} }}\n"
        );
    }
    let log = Study::of(&text).log("heat_networks");
    let table = columns("table14.csv");
    for node in (1..=10).map(|n| format!("N{n}")) {
        assert_near(&log.of("network", &node).numbers("source_heat_mw"), &table[&node], 0.9);
    }
}
