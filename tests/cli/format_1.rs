//! What users stored in the first format still opens.

use std::path::Path;

use crate::support::{Study, assert_near, repo};

fn stored() -> Study {
    fn copy(from: &Path, to: &str, study: &Study) {
        for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
            let name = format!("{to}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                copy(&entry.path(), &name, study);
            } else {
                study.write(&name, std::fs::read(entry.path()).unwrap());
            }
        }
    }
    let study = Study::new();
    copy(Path::new(&repo("tests/format-1")), ".", &study);
    study
}

#[test]
fn a_scenario_gives_the_stored_output_with_all_its_columns() {
    let study = stored();
    for scenario in ["scenario.toml", "run/scenario.toml"] {
        study.call(&["run", scenario, "--out", "out"]).exits(0);
        for table in ["system", "units", "heat_networks", "heat_nodes", "pipes"] {
            let (then, now) = (study.log_in("run", table), study.log(table));
            for field in then.0.schema().fields() {
                assert_eq!(now.0.schema().field_with_name(field.name()).unwrap(), &**field);
            }
        }
        let costs = |folder| study.log_in(folder, "system").numbers("total_cost");
        assert_near(&costs("out"), &costs("run"), 1e-3);
    }
    for folder in ["run", "samples"] {
        study.call(&["report", folder]).exits(0);
    }
    study.call(&["compare", "run", "out"]).exits(0);
}

#[test]
fn a_shard_merges_and_its_seed_gives_the_same_wind() {
    let study = stored();
    study.call(&["merge", "samples", "--out", "merged"]).exits(0);
    study.call(&["montecarlo", "scenario.toml", "--samples", "3", "--out", "out"]).exits(0);
    let wind = |folder| study.log_in(folder, "samples").numbers("wind_available_mwh");
    assert_eq!([wind("merged"), wind("out")], [wind("samples"), wind("samples")]);
}

#[test]
fn a_checkpoint_resumes() {
    let study = stored();
    let run = ["run", "scenario.toml", "--set", "time.duration=100d", "--out"];
    let resumed = study.call(&[&run[..], &["interrupted", "--solver", "qp", "--resume"]].concat());
    resumed.exits(0).tells(&["resuming with 2,048 of 2,400 steps done"]);
    study.call(&[&run[..], &["out"]].concat()).exits(0);
    let costs = |folder| study.log_in(folder, "system").numbers("total_cost");
    assert_near(&costs("interrupted"), &costs("out"), 0.1);
    assert!(summary(&study, "interrupted")["cash_cost"].is_null());
    assert!(summary(&study, "out")["cash_cost"].is_f64());
}

fn summary(study: &Study, folder: &str) -> serde_json::Value {
    serde_json::from_str(&study.text(&format!("{folder}/summary.json"))).unwrap()
}

#[test]
fn a_total_that_was_not_counted_is_missing_and_not_0() {
    let study = stored();
    let later = ["montecarlo", "scenario.toml", "--samples", "2", "--first", "3", "--out", "later"];
    study.call(&later).exits(0);
    let merged = study.call(&["merge", "samples", "later", "--out", "all"]).exits(0);
    merged.tells(&["totals are missing", "cash_cost"]);
    let all = summary(&study, "all");
    assert!(all["cash_cost"].is_null() && all["statistics"].get("cash_cost").is_none());
    assert_eq!(study.log_in("all", "samples").0["cash_cost"].null_count(), 3);
    let co2 = |folder| study.log_in(folder, "samples").numbers("co2_t");
    assert_eq!(co2("all"), [co2("samples"), co2("later")].concat());
    study.call(&["report", "all"]).exits(0);

    let short = "load.town.demand_mw=300";
    study.call(&["run", "scenario.toml", "--set", short, "--out", "out"]).exits(0);
    let shown = study.call(&["compare", "run", "out"]).exits(0).out;
    let row = shown.lines().find(|line| line.contains("Penalties")).unwrap();
    assert!(row.contains("missing"), "{shown}");
}
