//! Small files of the kinds that users download and save, each with what it must give.

use std::fs;

use crate::support::{Study, assert_near, hours, repo};

fn run(scenario: &str) -> (Study, crate::support::Outcome) {
    let study = Study::new();
    let outcome = study.call(&["run", &repo(&format!("tests/cases/{scenario}")), "--out", "out"]);
    (study, outcome)
}

/// Each folder's `expected.toml` gives a column of the log, or words for a refusal, or either.
#[test]
fn each_download_gives_its_values_or_names_the_cause() {
    let folders: Vec<_> = fs::read_dir(repo("tests/cases/files")).unwrap().flatten().collect();
    assert!(folders.len() >= 30);
    let is_right = |name: &String| {
        let text = fs::read_to_string(repo(&format!("tests/cases/files/{name}/expected.toml")));
        let expected: toml::Table = text.unwrap().parse().unwrap();
        let list = |key| expected.get(key).and_then(toml::Value::as_array);
        let (study, outcome) = run(&format!("files/{name}/case.toml"));
        println!("{name}: {}", outcome.err);
        match (outcome.code, list("values"), list("or_refusal_naming")) {
            (Some(0), Some(values), _) => {
                let got = study.log("system").numbers(expected["column"].as_str().unwrap());
                let is_near =
                    |(a, b): (&f64, &toml::Value)| (a - b.as_float().unwrap()).abs() < 1e-6;
                got.len() == values.len() && got.iter().zip(values).all(is_near)
            }
            (Some(2), _, Some(words)) => {
                let cause = outcome.err.rsplit("data.csv").next().unwrap();
                words.iter().all(|word| cause.contains(word.as_str().unwrap()))
            }
            _ => false,
        }
    };
    let names = folders.iter().map(|folder| folder.file_name().into_string().unwrap());
    assert_eq!(names.filter(|name| !is_right(name)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn months_and_every_type_of_parquet_stamp() {
    let hours = [10.125, 11.125, 12.125, 13.125];
    for (name, loads) in [
        ("months-with-offsets", [100.0; 4]),
        ("months-with-zone", [100.0; 4]),
        ("period-index", hours),
        ("int96-stamps", hours),
        ("dictionary-numbers", hours),
    ] {
        let (study, outcome) = run(&format!("faults/{name}.toml"));
        outcome.exits(0);
        assert_near(&study.log("system").numbers("load_mw"), &loads, 1e-9);
    }
}

fn plant(keys: &str) -> String {
    hours(1) + "generator.big = { max_mw = 1e4, cost = { p = 1000 } }\n" + keys
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    for name in ["formula-cached-as-zero", "formula-never-calculated"] {
        run(&format!("faults/{name}.toml")).1.exits(2).tells(&[
            "never calculated",
            "open the workbook",
            "save it",
        ]);
    }
}

/// The sheet `units` merges a minimum of 40 MW over two gas units, and `series` holds formulas.
#[test]
fn every_kind_of_workbook_gives_what_it_shows() {
    let (study, outcome) = run("faults/merged-cells.toml");
    outcome.exits(0);
    assert_near(&[study.total("total_cost")], &[80.0 * 60.0 + 70.0 * 30.0], 1e-6);
    for kind in ["xlsx", "xls", "ods"] {
        let file = repo(&format!("tests/cases/workbooks/plant.{kind}"));
        let study = Study::of(&plant(&format!(
            "tables.generator = {{ file = '{file}', sheet = 'units' }}
             load.L.demand_mw = {{ file = '{file}', column = 'load' }}"
        )));
        assert_near(&[study.total("total_cost")], &[80.0 * 60.0 + 70.0 * 30.0], 1e-6);
    }
}

#[test]
fn remarks_are_passed_over_and_slips_are_not() {
    let study = Study::new();
    study.write("case.toml", plant("tables.heat_load = 'loads.csv'\nheat_network.N = {}"));
    let check = |header: &str| {
        study.write("loads.csv", format!("name,network,demand_mw,{header}\nA,N,0,new in 2019\n"));
        study.call(&["check", "case.toml"])
    };
    for header in ["Note", "Network remarks", "Huomautus"] {
        let outcome = check(header).exits(0);
        assert!(
            (outcome.out + &outcome.err)
                .contains(&format!("{header:?} is no key of a heat_load, and is ignored"))
        );
    }
    check("dealy_h").exits(2).tells(&["did you mean `delay_h`?"]);
}

#[test]
fn a_no_break_space_is_named() {
    for keys in [
        "load.L.demand_mw\u{a0}= 1",
        "\u{a0}load.L.demand_mw = 1",
        "load.L.demand_mw = 1\u{202f}000",
    ] {
        let study = Study::new();
        study.write("case.toml", plant(keys));
        study.call(&["check", "case.toml"]).exits(2).tells(&["case.toml:3", "no-break space"]);
    }
}

#[test]
fn only_a_small_negative_reading_counts_as_zero() {
    let study = Study::new();
    let keys = "load.L.demand_mw = 1\nsolar.S = { capacity_mw = 10, forecast_mw = { file = 'sun.csv', column = 'mw' } }";
    study.write("case.toml", plant(keys)).write("sun.csv", "mw\n-0.1\n");
    let run = || study.call(&["run", "case.toml", "--out", "out"]);
    run().exits(0).tells(&["down to -0.1 MW in row 2; each counts as 0"]);
    assert_near(&[study.total("total_cost")], &[1000.0], 1e-9);
    study.write("sun.csv", "mw\n-2\n");
    run().exits(2).tells(&["below the minimum of 0"]);
}

fn case_file(name: &str, edit: impl Fn(String) -> String) -> (Study, crate::support::Outcome) {
    let text =
        |kind| fs::read_to_string(repo(&format!("tests/cases/faults/{name}.{kind}"))).unwrap();
    let study = Study::new();
    study.write("case.toml", text("toml")).write(&format!("{name}.m"), edit(text("m")));
    let outcome = study.call(&["run", "case.toml", "--out", "out"]);
    (study, outcome)
}

#[test]
fn what_a_case_file_adds_to_the_dispatch_is_never_dropped_in_silence() {
    let with = |line: &str| {
        case_file("user-constraints", |text| text.replace("mpc.A = [0 0 0 1 0];", line)).1
    };
    with("mpc.A = [0 0 0 1 0];").exits(2).tells(&["user-constraints.m:22", "`mpc.A`"]);
    with("mpc.N = sparse(1, 4, 1, 1, 5);").exits(2).tells(&["`mpc.N` adds costs"]);
    with("mpc.if.map = [1 -1;\n1 3];").exits(0).tells(&["interfaces (`mpc.if`) are left out"]);
    assert!(!with("mpc.A = [];").exits(0).err.contains("warning"));
    // Line 1-3 carries 100 MW, or 1 per unit, across 0.1 per unit: 0.1 rad is 5.73°.
    let limited = |limits: &str| {
        let edit = |text: String| text.replace("mpc.A", "mpc.a").replace("-360 360", limits);
        case_file("user-constraints", edit).1.exits(0)
    };
    limited("-5 5").tells(&["angle limits", "0.73° on line 1-3"]);
    for limits in ["-6 6", "0 0"] {
        assert!(!limited(limits).err.contains("angle"));
    }
}

/// A dispatchable load must give the voltages of a fixed load of what it draws.
#[test]
fn a_dispatchable_load_keeps_its_power_factor() {
    let voltages = |edit: &dyn Fn(String) -> String| {
        let (study, outcome) = case_file("dispatchable-load", edit);
        outcome.exits(0);
        study.log("buses").numbers("voltage_pu")
    };
    assert_near(&voltages(&|text| text)[2..], &[0.987], 5e-4);
    let drawing = voltages(&|text| text.replace("2 0 0 2 5 0", "2 0 0 2 50 0"));
    let fixed =
        |text: String| text.replace("150 20", "350 120").replace("100 1 0 -200", "100 0 0 -200");
    assert_near(&drawing, &voltages(&fixed), 1e-9);
}
