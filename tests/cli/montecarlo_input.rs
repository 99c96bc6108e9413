//! Faults in what a Monte Carlo run is given.

use crate::montecarlo::words;
use crate::support::{Study, hours};

fn three_farms() -> Study {
    let study = Study::new();
    let farms = ["A", "B", "C"]
        .map(|name| format!("wind.{name} = {{ capacity_mw = 50, forecast_mw = 9 }}\n"));
    study.write(
        "case.toml",
        hours(48) + &farms.concat() + "generator.G = { max_mw = 1, cost.p = 1 }",
    );
    study
}

#[test]
fn bad_keys_and_options_are_refused() {
    let study = three_farms();
    let matrix = "--set uncertainty.correlation=[[1,0,0],[0,1,0],[0,0,1]]";
    for (line, cause) in [
        ("--set uncertainty.error_std=17", "must be at most 0.35"),
        ("--set uncertainty.correlation=-0.5", "must be at least 0"),
        ("--set uncertainty.correlation=[[1,0],[0,1]]", "3 rows of 3 numbers, for A, B, C"),
        ("--set uncertainty.correlation=[[1,0.5,0],[0.4,1,0],[0,0,1]]", "not symmetric: B and A"),
        ("--set uncertainty.correlation=[[1,0,0],[0,2,0],[0,0,1]]", "B with itself must be 1"),
        (
            "--set uncertainty.correlation=[[1,0.9,0.9],[0.9,1,0],[0.9,0,1]]",
            "not positive semidefinite",
        ),
        (
            "--set uncertainty.correlation=[[1,1,0.5],[1,1,0],[0.5,0,1]]",
            "not positive semidefinite",
        ),
        (&format!("{matrix} --set uncertainty.farms=['A','B','G']"), "\"G\" is no wind farm"),
        (&format!("{matrix} --set uncertainty.farms=['A','B','B']"), "listed twice"),
        (&format!("{matrix} --set uncertainty.farms=['A','B']"), "\"C\" is missing"),
        ("--set uncertainty.farms=['A']", "needs `correlation` to be a matrix"),
        ("--set uncertainty.resample_days=0", "must be at least 1"),
        ("--set uncertainty.resample_days=1 --set time.step=16h", "divides a day"),
        ("--set uncertainty.season_days=3", "needs `resample_days`"),
        ("--set generator.G.outage={rate=5,mean_hours=9}", "outage.rate: must be at most 1"),
        ("--set generator.G.outage.rate=0.1", "`mean_hours` is missing"),
        ("--threads 0", "--threads must be from 1"),
        ("--first 4294967295", "must be at most 4294967296"),
    ] {
        words(&study, &format!("montecarlo case.toml --samples 2 {line}")).exits(2).tells(&[cause]);
    }
    words(&study, "montecarlo case.toml --samples 0").exits(2).tells(&["at least 1"]);
    assert!(!study.path("outputs").exists());
    words(
        &study,
        &format!("montecarlo case.toml --samples 2 {matrix} --set uncertainty.resample_days=5"),
    )
    .exits(0)
    .tells(&["its rows are taken to be A, B, C", "resample_days has no effect"]);
}

#[test]
fn a_history_is_read_in_either_unit_and_its_faults_are_named() {
    let study = three_farms();
    let with = |rows: i64, spacing_h: i64, scale: f64, last: &str| {
        let row = |row: i64| {
            let time =
                jiff::Timestamp::from_second(1_577_836_800 + row * spacing_h * 3600).unwrap();
            let share = |prime: i64| (row * prime % 33) as f64 / 32.0;
            format!("{time},{},{}\n", scale * share(2), scale * share(5))
        };
        study.write(
            "past.csv",
            format!("time,forecast,actual\n{}{last}", (0..rows).map(row).collect::<String>()),
        );
        words(&study, "montecarlo case.toml --samples 2 --set wind.A.error_history=past.csv --json")
    };
    let [shares, mw] = [1.0, 50.0].map(|scale| with(330, 1, scale, "").exits(0).json());
    assert_eq!(shares["statistics"], mw["statistics"]);
    with(330, 1, 8.0, "").exits(0).tells(&["read as MW, but the greatest is only 8 of 50"]);
    with(330, 1, 90.0, "").exits(2).tells(&["past.csv, row 6: 56.25 is above the capacity, 50"]);
    with(330, 1, 50.0, "2021-01-01T00:00:00Z,3,-999").exits(2).tells(&["row 332: -999 is below 0"]);
    with(330, 1, 50.0, "2020-01-01T00:00:00Z,3,4")
        .exits(2)
        .tells(&["row 332: has the time of row 2"]);
    with(100, 1, 50.0, "").exits(2).tells(&["has 100 rows", "needs 200"]);
    with(330, 24, 50.0, "").exits(2).tells(&["rows are 24 h apart"]);
}
