//! Runs that are killed, interrupted or out of room, and taken up again.
#![cfg(unix)]

use std::fs;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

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

fn kill(mut child: Child) -> String {
    child.kill().unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap()
}

/// The command that `line` makes of the least size that takes long enough to kill, and its time.
/// Its result is in `unbroken`.
fn long_enough(study: &Study, mut size: usize, line: fn(usize) -> String) -> (String, Duration) {
    loop {
        let clock = Instant::now();
        words(study, &format!("{} --out unbroken", line(size))).exits(0);
        let seconds = clock.elapsed().as_secs_f64();
        if seconds > 1.2 {
            return (line(size), clock.elapsed());
        }
        size = (size as f64 * 1.8 / seconds) as usize;
    }
}

/// Kills `line` at random moments, over an earlier result, until `--resume` has finished it.
fn survives_kills(study: &Study, (line, length): (String, Duration), changed_option: &str) {
    let unbroken = contents(&study.path("unbroken"));
    words(study, "run case.toml --trace --out out").exits(0);
    let (earlier, resume) = (contents(&study.path("out")), format!("{line} --out out --resume"));

    let child = under_way(study, &format!("{line} --out out"));
    words(study, "run case.toml --out out").exits(2).tells(&["another run is writing"]);
    kill(child);
    let data = study.text("more.csv");
    study.write("more.csv", "mw\n1\n");
    words(study, &resume).exits(2).tells(&["inputs have changed", "more.csv"]);
    study.write("more.csv", data);
    words(study, &format!("{resume} --set dispatch.co2_price=1"))
        .exits(2)
        .tells(&["inputs have changed"]);
    words(study, &format!("{resume} {changed_option}")).exits(2).tells(&["it was started with --"]);

    let (mut random, mut notes) = (ChaCha8Rng::seed_from_u64(1), String::new());
    for _ in 0..5 {
        let child = start(study, &resume);
        sleep(length.mul_f64(random.random_range(0.0..0.3)));
        notes += &kill(child);
        let found = contents(&study.path("out"));
        assert!(found == earlier || found == unbroken);
    }
    notes += &words(study, &resume).exits(0).err;
    assert!(notes.contains("resuming with") && !notes.contains("no checkpoint"), "{notes}");
    assert_same(&study.path("out"), &study.path("unbroken"));
    words(study, &resume).exits(0).tells(&["found all"]);
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let (study, line) =
        (paper("s3-pipes"), |days| format!("run case.toml --set time.duration={days}d --trace"));
    survives_kills(&study, long_enough(&study, 400, line), "--solver qp");
}

#[test]
fn a_killed_monte_carlo_run_resumes_to_the_same_bytes() {
    let line = |samples| {
        format!(
            "montecarlo case.toml --set time.duration=200d --samples {samples} --log system --threads 2"
        )
    };
    let study = paper("s2");
    survives_kills(&study, long_enough(&study, 12, line), "--seed 1");
}

#[test]
fn ctrl_c_keeps_the_samples_that_are_done() {
    let study = paper("s2");
    let (line, _) = long_enough(&study, 40, |samples| {
        format!("montecarlo case.toml --set time.duration=10d --samples {samples}")
    });
    let child = under_way(&study, &format!("{line} --threads 1 --out out"));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        String::from_utf8_lossy(&output.stderr)
            .contains("interrupted\n  the same command with --resume")
    );
    assert!(contents(&study.path("out")).is_empty());
    words(&study, "merge out --out out").exits(2).tells(&["finish it with --resume"]);

    let checkpoint = study.path("out/.windheat/staging/checkpoint-0");
    let saved = fs::read(&checkpoint).unwrap();
    fs::write(&checkpoint, &saved[..saved.len() / 2]).unwrap();
    words(&study, &format!("{line} --out out --resume"))
        .exits(2)
        .tells(&["checkpoint-0: the file is damaged"]);
    fs::write(&checkpoint, saved).unwrap();
    words(&study, &format!("{line} --threads 3 --out out --resume"))
        .exits(0)
        .tells(&["resuming with"]);
    assert_same(&study.path("out"), &study.path("unbroken"));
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

#[test]
fn pipes_on_a_full_line_under_look_ahead_and_monte_carlo_resume_to_the_same_bytes() {
    let study = paper("s2");
    study.write("plant.toml", fs::read(repo("tests/format-1/scenario.toml")).unwrap()).write(
        "case.toml",
        "extends = 'plant.toml'
         dispatch = { strategy = 'lookahead', horizon = '12h' }
         grid.ac_check = true
         bus = { west = {}, east = {} }
         line.link = { from = 'west', to = 'east', reactance_pu = 0.1, max_mw = 50 }
         load.town.bus = 'east'
         load.more = { bus = 'east', demand_mw = { file = 'more.csv', column = 'mw', repeat = true, scale = 0.01 } }
         wind.coast.bus = 'west'
         generator.gas = { bus = 'east', outage = { rate = 0.05, mean_hours = 3 } }
         battery.cells.bus = 'west'
         chp.plant.bus = 'east'
         electric_boiler.kettle.bus = 'east'",
    );
    let line = |samples| format!("montecarlo case.toml --samples {samples}");
    survives_kills(&study, long_enough(&study, 20, line), "--seed 1");
    words(&study, "montecarlo case.toml --samples 2 --log full --out logs").exits(0);
    let flows_mw = study.log_in("logs/lines.parquet", "part-0000000000").numbers("flow_mw");
    assert!((flows_mw.into_iter().fold(0.0, f64::max) - 50.0).abs() < 1e-6);
}
