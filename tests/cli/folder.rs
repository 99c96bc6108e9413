//! The output folder.

use crate::montecarlo::words;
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

fn flip_a_bit(study: &Study, name: &str) {
    let mut bytes = std::fs::read(study.path(name)).unwrap();
    bytes[60] ^= 1;
    study.write(name, bytes);
}

#[test]
fn a_changed_bit_is_noticed_and_the_advice_mends_it() {
    let study = Study::of(&hours(2));
    let run = || words(&study, "run case.toml --out out --resume");
    run().exits(0).tells(&["found all"]);
    flip_a_bit(&study, "out/system.parquet");
    words(&study, "report out")
        .exits(2)
        .tells(&["system.parquet is damaged", "delete it and repeat"]);
    run().exits(2).tells(&["system.parquet has changed since", "delete it"]);
    std::fs::remove_file(study.path("out/system.parquet")).unwrap();
    run().exits(0);
    words(&study, "report out").exits(0);
    study.write("out/scenario.toml", study.text("out/scenario.toml").replace("2h", "3h"));
    words(&study, "run case.toml --out out").exits(2).tells(&["scenario.toml has changed since"]);
}

#[test]
fn parts_are_known_one_by_one() {
    let study = Study::new();
    study.write("case.toml", hours(2));
    let sample =
        || words(&study, "montecarlo case.toml --samples 300 --log full --out out --resume");
    let merge = || words(&study, "merge out --out all");
    let part = "out/system.parquet/part-0000000256.parquet";
    sample().exits(0);
    let written = std::fs::read(study.path(part)).unwrap();
    flip_a_bit(&study, part);
    merge().exits(2).tells(&[part, "not as windheat wrote it"]);
    std::fs::remove_file(study.path(part)).unwrap();
    merge().exits(2).tells(&["its parts have 512 rows, and its samples had 600"]);
    sample().exits(0).tells(&["starting from the beginning"]);
    assert!(std::fs::read(study.path(part)).unwrap() == written);
    merge().exits(0);

    let own = "out/system.parquet/part-0000000007.parquet";
    study.write(own, "mine");
    words(&study, "run case.toml --out out").exits(2).tells(&[own, "was not written by windheat"]);
    assert_eq!(study.text(own), "mine");
}

#[test]
fn one_command_does_not_take_the_default_folder_from_another() {
    let study = Study::new();
    study.write("case.toml", hours(2));
    words(&study, "run case.toml").exits(0);
    let summary = study.text("outputs/case/summary.json");
    words(&study, "montecarlo case.toml --samples 2")
        .exits(0)
        .tells(&["goes to outputs/case-montecarlo"]);
    assert_eq!(study.text("outputs/case/summary.json"), summary);
    assert!(study.path("outputs/case-montecarlo/samples.parquet").exists());
}

#[test]
fn a_page_is_not_written_under_the_name_of_another_format() {
    let study = Study::of(&hours(2));
    for line in ["report out --out plan.xlsx", "compare out out --out plan.pdf"] {
        words(&study, line).exits(2).tells(&["a page is HTML", "windheat export"]);
    }
    assert!(!study.path("plan.xlsx").exists());
}
