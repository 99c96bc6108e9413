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
}
