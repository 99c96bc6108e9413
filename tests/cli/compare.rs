//! `windheat compare`.

use serde_json::Value;

use crate::support::{Log, Study, assert_near, hours, repo};

fn paper(name: &str) -> String {
    repo(&format!("scenarios/paper/{name}.toml"))
}

fn numbers(figure: &Value) -> [f64; 2] {
    ["value", "margin"].map(|key| figure[key].as_f64().unwrap())
}

/// The mean, and its standard error.
fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0) / count).sqrt())
}

#[test]
fn the_papers_three_scenarios_take_one_command() {
    let study = Study::new();
    let told = study.call(&["compare", &paper("s1"), &paper("s2"), &paper("s3")]).exits(0).out;
    let rows = |label: &str| -> Vec<String> {
        let rows = told.lines().filter_map(|line| line.trim().strip_prefix(label));
        rows.map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    };
    // The totals of tests/reference.
    assert_eq!(
        rows("Total cost (currency units)"),
        ["635,090 547,102 556,861", "-87,988 (-13.9%) -78,229 (-12.3%)"]
    );
    assert_eq!(rows("Wind curtailed (MWh)")[0], "1,159.3 321.4 231.8");
    let written: Vec<_> = study.path("outputs").read_dir().unwrap().flatten().collect();
    assert_eq!(
        written.iter().map(|file| file.file_name()).collect::<Vec<_>>(),
        ["comparison.html"]
    );
}

#[test]
fn samples_of_one_seed_are_paired_and_others_are_not() {
    /// Student's t at 97.5%, from a table, for 19 and 9 degrees of freedom.
    const T: [f64; 2] = [2.093_024, 2.262_157];
    let study = Study::new();
    let sample = |scenario: &str, seed: &str, first: &str, out: &str| {
        let args = ["--samples", "20", "--seed", seed, "--first", first, "--out", out];
        study.call(&[&["montecarlo", &paper(scenario)], &args[..]].concat()).exits(0);
        Log::read(&study.path(&format!("{out}/samples.parquet"))).numbers("total_cost")
    };
    let base = sample("s1", "4", "0", "base");
    let [same, later, other] = [("4", "0", "same"), ("4", "10", "later"), ("5", "0", "other")]
        .map(|(seed, first, out)| sample("s2", seed, first, out));
    let outcome = study.call(&["compare", "base", "same", "later", "other", "--json"]).exits(0);
    let outcome =
        outcome.tells(&["later have only 10 samples in common", "other have no samples in common"]);
    let runs = &outcome.json()["runs"];
    let found = |run: usize| numbers(&runs[run]["difference"]["total_cost"]);
    for (run, own, base, t) in
        [(1, &same[..], &base[..], T[0]), (2, &later[..10], &base[10..], T[1])]
    {
        let (mean, error) =
            mean_and_error(&own.iter().zip(base).map(|(a, b)| a - b).collect::<Vec<_>>());
        assert_near(&found(run), &[mean, t * error], 0.5);
        assert_eq!(runs[run]["paired_samples"], own.len());
    }
    let [(a, a_error), (b, b_error)] = [&base, &other].map(|costs| mean_and_error(costs));
    assert_near(&found(3), &[b - a, T[0] * a_error.hypot(b_error)], 0.5);
    assert_near(&numbers(&runs[0]["totals"]["total_cost"]), &[a, T[0] * a_error], 0.5);
    let samples = Log::read(&study.path("base/samples.parquet"));
    let [curtailed, available] = ["curtailed", "available"]
        .map(|part| samples.numbers(&format!("wind_{part}_mwh")).iter().sum::<f64>());
    assert_near(
        &numbers(&runs[0]["totals"]["wind_curtailed_percent"])[..1],
        &[100.0 * curtailed / available],
        1e-9,
    );
    assert!(runs[3]["paired_samples"].is_null() && found(1)[1] < found(3)[1]);
}

#[test]
fn runs_are_told_apart_and_unlike_periods_are_warned_of() {
    let study =
        Study::of(&(hours(2) + "load.L.demand_mw = 5\ngenerator.G = { max_mw = 9, cost.p = 7 }"));
    study.call(&["run", "case.toml", "--out", "long", "--set", "time.duration=3h"]).exits(0);
    let outcome = study.call(&["compare", "out", "long", "long", "--json"]).exits(0);
    let json = outcome.tells(&["the totals are of different periods"]).json();
    assert_eq!([0, 1, 2].map(|run| &json["runs"][run]["name"]), ["out", "long (2)", "long (3)"]);
    assert_eq!(json["runs"][1]["difference"]["total_cost"]["value"], 35.0);
    assert!(json["runs"][1]["difference"]["total_cost"]["margin"].is_null());

    study.call(&["compare", "out"]).exits(2);
    study.write("mine.html", "mine");
    study
        .call(&["compare", "out", "long", "--out", "mine.html"])
        .exits(2)
        .tells(&["would be replaced"]);
    assert_eq!(study.text("mine.html"), "mine");
    study.call(&["sweep", "case.toml", "--vary", "load.L.demand_mw=1,2", "--out", "grid"]).exits(0);
    study.call(&["compare", "out", "grid"]).exits(2).tells(&["grid holds a sweep"]);
}
