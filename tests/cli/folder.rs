//! The output folder.

use crate::support::{Study, hours};

#[test]
fn a_new_result_replaces_the_old_one_and_nothing_else() {
    let study = Study::new();
    study.write("case.toml", hours(2)).write("out/notes.txt", "mine");
    study.call(&["run", "case.toml", "--out", "out", "--trace"]).exits(0);
    assert!(study.path("out/rounds.parquet").exists());
    study.call(&["run", "case.toml", "--out", "out", "--set", "time.duration=3h"]).exits(0);
    assert!(!study.path("out/rounds.parquet").exists());
    assert_eq!(study.log("system").numbers("step"), [0.0, 1.0, 2.0]);
    assert_eq!(study.text("out/notes.txt"), "mine");
}

#[test]
fn a_file_of_the_users_is_never_replaced() {
    let study = Study::new();
    study.write("scenario.toml", hours(2));
    study
        .call(&["run", "scenario.toml", "--out", "."])
        .exits(2)
        .tells(&["scenario.toml was not written by windheat"]);
    assert_eq!(study.text("scenario.toml"), hours(2));
    study
        .call(&["run", "scenario.toml", "--out", "scenario.toml"])
        .exits(2)
        .tells(&["cannot use scenario.toml"]);
}

#[test]
fn a_changed_file_and_a_file_among_the_parts_are_the_users() {
    let study = Study::new();
    study.write("case.toml", hours(2));
    let run = || study.call(&["run", "case.toml", "--out", "out"]);
    study
        .call(&["montecarlo", "case.toml", "--samples", "2", "--log", "system", "--out", "out"])
        .exits(0);
    study.write("out/system.parquet/notes.txt", "mine").write("out/bands.parquet", "mine too");
    run().exits(2).tells(&["notes.txt was not written by windheat"]);
    std::fs::remove_file(study.path("out/system.parquet/notes.txt")).unwrap();
    run().exits(0);
    assert_eq!(study.text("out/bands.parquet"), "mine too");
    assert!(
        study.path("out/system.parquet").is_file() && !study.path("out/samples.parquet").exists()
    );
    study.write("out/scenario.toml", "# edited");
    run().exits(2).tells(&["scenario.toml has changed since windheat wrote it"]);
}
