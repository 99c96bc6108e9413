//! Runs that are killed, interrupted or out of room, and taken up again. That they then come to
//! the same bytes is tested in `src/studies/tests.rs`, where the moment of a kill can be chosen.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::montecarlo::{assert_same, contents, words};
use crate::support::{Outcome, Study, repo};

/// A case of the paper, with a ramp and a data file of its own.
fn paper(case: &str) -> Study {
    let study = Study::new();
    let own = "generator.Gr1.ramp_mw_per_h = 20\nload.more.demand_mw = { file = 'more.csv', column = 'mw', repeat = true }";
    study.write(
        "case.toml",
        format!("extends = '{}'\n{own}", repo(&format!("scenarios/paper/{case}.toml"))),
    );
    study.write("more.csv", "mw\n0\n90\n7\n400\n31\n");
    study
}

fn start(study: &Study, line: &str) -> Child {
    let mut command = study.command(&line.split_whitespace().collect::<Vec<_>>());
    command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Starts a command, and returns when it has saved a checkpoint.
fn under_way(study: &Study, line: &str) -> Child {
    let mut child = start(study, line);
    let has_checkpoint = || {
        let names =
            fs::read_dir(study.path("out/.windheat/staging")).into_iter().flatten().flatten();
        names.into_iter().any(|entry| entry.file_name().to_string_lossy().starts_with("checkpoint"))
    };
    while !has_checkpoint() {
        assert!(child.try_wait().unwrap().is_none(), "it ended without a checkpoint");
        sleep(Duration::from_millis(2));
    }
    child
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

/// Work that no machine finishes within a test, so that a signal always finds it under way.
const ENDLESS: [(&str, &str); 2] = [
    ("run case.toml --set time.duration=1000000d --out out", "--solver qp"),
    ("montecarlo case.toml --samples 4000000000 --out out", "--seed 1"),
];

/// What a command says first. It is killed then.
fn first_words(study: &Study, line: &str) -> String {
    let (mut child, mut said) = (start(study, line), String::new());
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut said).unwrap();
    kill(child);
    said
}

#[test]
fn a_kill_leaves_the_earlier_result_and_work_that_only_the_same_command_resumes() {
    for (line, changed_option) in ENDLESS {
        let (study, resume) = (paper("s2"), format!("{line} --resume"));
        words(&study, "run case.toml --trace --out out").exits(0);
        let earlier = contents(&study.path("out"));
        let child = under_way(&study, line);
        words(&study, "run case.toml --out out").exits(2).tells(&["another run is writing"]);
        kill(child);

        let data = study.text("more.csv");
        study.write("more.csv", "mw\n1\n").write("case.toml", study.text("case.toml") + " # new");
        words(&study, &resume).exits(2).tells(&["inputs have changed (more.csv)"]);
        let from_elsewhere =
            resume.replace("case.toml", "../case.toml").replace("t out", "t ../out");
        let mut command = study.command(&from_elsewhere.split(' ').collect::<Vec<_>>());
        command.current_dir(study.path("out"));
        Outcome::of(command).exits(2).tells(&["inputs have changed (../more.csv)"]);
        study.write("more.csv", data);
        words(&study, &format!("{resume} --set dispatch.co2_price=1")).exits(2).tells(&["--set"]);
        words(&study, &format!("{resume} {changed_option}"))
            .exits(2)
            .tells(&["it was started with --"]);

        assert!(first_words(&study, &resume).contains("resuming with"));
        assert!(contents(&study.path("out")) == earlier);
    }
}

#[test]
fn ctrl_c_keeps_the_samples_that_are_done() {
    let (study, line) = (paper("s2"), ENDLESS[1].0);
    let child = under_way(&study, &format!("{line} --threads 1"));
    let signal = Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
    assert!(signal.unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains("interrupted\n  the same command with --resume"));
    assert!(contents(&study.path("out")).is_empty());
    words(&study, "merge out --out out").exits(2).tells(&["finish it with --resume"]);
    assert!(first_words(&study, &format!("{line} --threads 3 --resume")).contains("resuming with"));
}

#[test]
fn a_full_disk_leaves_the_earlier_result() {
    let study = paper("s2");
    words(&study, "run case.toml --out out").exits(0);
    for line in
        ["run case.toml --set time.duration=200d", "montecarlo case.toml --samples 40 --log full"]
    {
        let earlier = contents(&study.path("out"));
        // A limit on the size of files fails a write as a full disk does.
        let mut limited = Command::new("sh");
        limited.current_dir(study.path("")).args([
            "-c",
            "trap '' XFSZ; ulimit -f 100; exec \"$@\"",
            "sh",
        ]);
        limited.arg(env!("CARGO_BIN_EXE_windheat")).args(line.split(' ')).args(["--out", "out"]);
        Outcome::of(limited).exits(1).tells(&["cannot write"]);
        assert!(contents(&study.path("out")) == earlier);
        words(&study, &format!("{line} --out out --resume")).exits(0);
        words(&study, &format!("{line} --out unbroken")).exits(0);
        assert_same(&study.path("out"), &study.path("unbroken"));
    }
}
