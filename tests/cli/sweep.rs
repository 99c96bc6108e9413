//! `windheat sweep`.

use std::fs;

use crate::report::contents;
use crate::support::{Log, Outcome, Study, assert_near, hours, repo};

/// Two hours with 30 MW of wind to spare, and 20 MW of heat that costs 50 a MWh from fuel.
fn study() -> Study {
    let study = Study::new();
    let units = "load.L.demand_mw = 10
        wind.W = { capacity_mw = 40, forecast_mw = 40 }
        heat_network.N = {}
        heat_load.H = { network = 'N', demand_mw = 20 }
        fuel_boiler.F = { network = 'N', max_mw = 20, cost.h = 50 }
        electric_boiler.E = { network = 'N', max_mw = 1, efficiency = 1 }";
    study.write("case.toml", hours(2) + units);
    study
}

fn sweep(study: &Study, args: &[&str]) -> Outcome {
    study.call(&[&["sweep", "case.toml", "--out", "out"], args].concat())
}

#[test]
fn a_grid_gives_the_totals_worked_out_by_hand() {
    let study = study();
    let vary =
        ["--vary", "electric_boiler.E.max_mw=0,10,30", "--vary", "fuel_boiler.F.cost.h=50,80"];
    let told = sweep(&study, &vary).exits(0).out;
    let table = study.log("sweep");
    assert_eq!(table.numbers("electric_boiler.E.max_mw"), [0.0, 0.0, 10.0, 10.0, 30.0, 30.0]);
    assert_eq!(table.numbers("fuel_boiler.F.cost.h"), [50.0, 80.0, 50.0, 80.0, 50.0, 80.0]);
    assert_near(&table.numbers("total_cost"), &[2000.0, 3200.0, 1000.0, 1600.0, 0.0, 0.0], 1e-3);
    assert_near(&table.numbers("wind_curtailed_mwh"), &[60.0, 60.0, 40.0, 40.0, 20.0, 20.0], 1e-5);
    let marked: Vec<_> = told.lines().filter(|line| line.ends_with('*')).collect();
    assert_eq!(
        marked[0].split_whitespace().take(4).collect::<Vec<_>>(),
        ["30", "50", "0.0", "2,000.0"]
    );

    let first = contents(&study, "out/report.html");
    fs::remove_file(study.path("case.toml")).unwrap();
    study.call(&["report", "out", "--out", "again.html"]).exits(0);
    assert_eq!(contents(&study, "again.html")["sections"], first["sections"]);
}

#[test]
fn keys_may_move_together_and_values_need_not_be_numbers() {
    let study = study();
    let together = "wind.W.capacity_mw,wind.W.forecast_mw=50,70";
    let json =
        sweep(&study, &["--vary", together, "--vary", "load.L.demand_mw=[1, 2],4", "--json"])
            .exits(0)
            .json();
    let table = study.log("sweep");
    assert_eq!(table.numbers("wind.W.forecast_mw"), table.numbers("wind.W.capacity_mw"));
    assert_eq!(table.texts("load.L.demand_mw"), ["[1, 2]", "4", "[1, 2]", "4"]);
    assert_near(&table.numbers("wind_curtailed_mwh"), &[95.0, 90.0, 135.0, 130.0], 1e-5);
    assert_eq!(json["variants"][2]["wind_available_mwh"], 140.0);
}

#[test]
fn samples_are_those_of_montecarlo_whatever_the_size_and_the_threads() {
    let (study, s2) = (Study::new(), repo("scenarios/paper/s2.toml"));
    let draws = ["--samples", "6", "--seed", "9"];
    let [one, three] = ["1", "3"].map(|threads| {
        let args = ["sweep", &s2, "--vary", "battery.EES.capacity_mwh=60,300", "--out", "out"];
        let mut command = study.command(&[&args[..], &draws].concat());
        command.env("RAYON_NUM_THREADS", threads);
        Outcome::of(command).exits(0);
        study.log("sweep")
    });
    assert_eq!(one, three);
    let args = ["montecarlo", &s2, "--set", "battery.EES.capacity_mwh=300", "--out", "alone"];
    study.call(&[&args[..], &draws].concat()).exits(0);
    let alone = Log::read(&study.path("alone/samples.parquet"));
    for column in ["sample", "total_cost", "wind_curtailed_mwh"] {
        assert_eq!(one.numbers(column)[6..], alone.numbers(column));
    }
    let wind = one.numbers("wind_available_mwh");
    assert!(wind[..6] == wind[6..] && wind[0] != wind[1]);
}

#[test]
fn a_sweep_says_that_it_hides_the_ac_check() {
    let (grid, vary) = (repo("scenarios/paper/grid.toml"), "grid.ac_check=false,true");
    let outcome = Study::new().call(&["sweep", &grid, "--vary", vary, "--set", "time.duration=1h"]);
    outcome.exits(0).tells(&["with grid.ac_check=true: the AC check's findings"]);
}

#[test]
fn bad_input_is_refused_and_the_last_result_stays() {
    let study = study();
    let short = ["--vary", "fuel_boiler.F.max_mw=20,15,10"];
    sweep(&study, &short)
        .exits(0)
        .tells(&["unserved heat in 2 of 3 variants; most, 18 MWh, with fuel_boiler.F.max_mw=10"]);
    let before = study.log("sweep");
    let many = format!("={}", (0..400).map(|n| n.to_string()).collect::<Vec<_>>().join(","));
    let [wide, deep] = ["load.L.demand_mw", "wind.W.capacity_mw"].map(|key| key.to_owned() + &many);
    for (args, phrase) in [
        (&["--vary", "load.L.demand_mw"][..], "expected KEY=V1,V2"),
        (&["--vary", "load.L.demand_mw=1,,2"], "expected KEY=V1,V2"),
        (&["--vary", "load.L.demand_mw=1,1.0"], "1.0 is there twice"),
        (&["--vary", "load.L.demand_mw=1", "--vary", "load.L.demand_mw=2"], "twice"),
        (&["--vary", "load.L.demand_mw=1", "--vary", "load.\"L\" .demand_mw=2"], "twice"),
        (&["--vary", "load.L.demand_mw=1", "--set", "load.L.demand_mw=2"], "both --set and --vary"),
        (&["--vary", "load.L.demand_mw=1,2", "--vary", "load.L={ demand_mw = 3 }"], "within"),
        (&["--vary", "load.L.demand=1"], "did you mean `demand_mw`"),
        (&["--vary", "electric_boiler.E.max_mw=5,-5"], "--vary electric_boiler.E.max_mw=-5"),
        (&["--vary", &wide, "--vary", &deep], "more than 100000 variants"),
        (&["--vary", "load.L.demand_mw=1", "--samples", "0"], "--samples"),
        (&["--vary", "load.L.demand_mw=1", "--samples", "99999999999"], "runs, not 99999999999"),
        (&["--vary", "load.L.demand_mw=1", "--seed", "1"], "--samples"),
    ] {
        sweep(&study, args).exits(2).tells(&[phrase]);
    }
    study.write("out/report.html", "mine");
    sweep(&study, &["--vary", "load.L.demand_mw=1"]).exits(2).tells(&["would be replaced"]);
    assert_eq!((study.log("sweep"), &*study.text("out/report.html")), (before, "mine"));
}
