//! Control centres in separate processes, on loopback.

mod faults;
mod relay;

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStderr, Command, Stdio};

use serde_json::Value;

use crate::support::{Outcome, Study, assert_near, repo};
use relay::Relay;

const TOKEN: &str = "a token of some length";

fn paper(file: &str) -> String {
    repo(&format!("scenarios/paper/{file}.toml"))
}

/// A heat centre that is listening. Its results go to the folder named as its network.
struct Centre {
    child: Child,
    err: BufReader<ChildStderr>,
    address: String,
}

impl Centre {
    fn command(study: &Study, file: &str, network: &str, more: &[&str]) -> Command {
        let mut command =
            study.command(&["heat-centre", file, "--network", network, "--out", network]);
        command.args(["--listen", "127.0.0.1:0"]).args(more).env_remove("WINDHEAT_TOKEN");
        command
    }

    fn start(study: &Study, file: &str, network: &str, more: &[&str]) -> Self {
        let mut command = Self::command(study, file, network, more);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut err, mut line) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        err.read_line(&mut line).unwrap();
        let address = line.trim().split_once("listening on ").expect(&line).1.to_owned();
        Self { child, err, address }
    }

    fn end(mut self) -> Outcome {
        let mut err = String::new();
        self.err.read_to_string(&mut err).unwrap();
        Outcome { code: self.child.wait().unwrap().code(), out: String::new(), err }
    }
}

impl Drop for Centre {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

/// Runs the electric side into `out`.
fn run(study: &Study, file: &str, centres: &[(&str, &str)], more: &[&str]) -> Outcome {
    let mut command = study.command(&["run", file, "--out", "out"]);
    for (network, address) in centres {
        command.args(["--heat-centre", &format!("{network}={address}")]);
    }
    command.args(more).env_remove("WINDHEAT_TOKEN");
    Outcome::of(command)
}

/// Holds the logs of the electric side and of each of `networks` to those of one process.
fn assert_as_one(apart: &Study, networks: &[&str], whole: &str, sets: &[&str]) {
    let one = Study::new();
    one.call(&[&["run", whole, "--out", "out"], sets].concat()).exits(0);
    let columns =
        ["situation", "boundary_power_mw", "wind_curtailed_mw", "grid_loss_mw", "power_price"];
    for column in columns {
        assert_near(&apart.log("system").numbers(column), &one.log("system").numbers(column), 1e-6);
    }
    assert_near(&[apart.total("total_cost") / one.total("total_cost")], &[1.0], 1e-10);
    let (mut seen, all) = (BTreeSet::new(), one.log("units"));
    for folder in networks.iter().chain(&["out"]) {
        let units = apart.log_in(folder, "units");
        let own = units
            .texts("unit")
            .into_iter()
            .zip(units.texts("kind"))
            .filter(|(_, kind)| *kind != "feeder");
        for (unit, _) in own.filter(|(unit, _)| seen.insert(unit.to_string())) {
            for column in ["power_mw", "heat_mw", "level_mwh"] {
                let [got, expected] =
                    [&units, &all].map(|log| log.of("unit", unit).numbers(column));
                assert_near(&got, &expected, 1e-6);
            }
        }
    }
    assert_eq!(seen, all.texts("unit").into_iter().map(str::to_owned).collect());
    for network in networks {
        let expected = one.log("heat_networks").of("network", network).numbers("heat_price");
        assert_near(&apart.log_in(network, "heat_networks").numbers("heat_price"), &expected, 1e-6);
    }
}

#[test]
fn three_processes_give_the_results_of_one() {
    let long = ["--set", "time.duration=45d", "--set", "dispatch.strategy=threshold"];
    for (files, whole, sets) in [
        (["s2", "s2", "s2"], "s2", [].as_slice()),
        (["electric", "dhn1", "dhn2"], "s3", &[]),
        (["s3", "s3", "dhn2"], "s3", &long),
    ] {
        let (study, [electric, first, second]) = (Study::new(), files.map(paper));
        let (one, two) = (
            Centre::start(&study, &first, "DHN1", sets),
            Centre::start(&study, &second, "DHN2", sets),
        );
        run(&study, &electric, &[("DHN2", &two.address), ("DHN1", &one.address)], sets).exits(0);
        one.end().exits(0);
        two.end().exits(0);
        assert_as_one(&study, &["DHN1", "DHN2"], &paper(whole), sets);
        assert!(!study.text("DHN1/scenario.toml").contains("DHN2"));
        assert!(!study.text("out/scenario.toml").contains("region"));
        for folder in ["out", "DHN1"] {
            study.call(&["report", folder]).exits(0);
        }
    }
}

#[test]
fn one_network_may_stay_with_the_grid() {
    let study = Study::new();
    let centre = Centre::start(&study, &paper("dhn1"), "DHN1", &[]);
    run(&study, &paper("s3"), &[("DHN1", &centre.address)], &["--trace"]).exits(0);
    centre.end().exits(0);
    assert_as_one(&study, &["DHN1"], &paper("s3"), &[]);
}

#[test]
fn only_the_fields_of_the_model_cross_and_never_the_token() {
    let study = Study::new();
    let token = ["--token-file", "token"];
    study.write("token", format!("{TOKEN}\r\n"));
    let centre = Centre::start(&study, &paper("dhn1"), "DHN1", &token);
    let relay = Relay::to(&centre.address, |_, line| Some(line));
    run(&study, &paper("s3"), &[("DHN1", &relay.address)], &token).exits(0);
    let mut fields = BTreeSet::new();
    for line in relay.traffic() {
        assert!(!line.contains(TOKEN) && !line.contains("EB1") && !line.contains("HS1"), "{line}");
        let message: Value = serde_json::from_str(&line).unwrap();
        collect_fields(message["type"].as_str().unwrap(), &message, &mut fields);
    }
    let terms =
        "terms.connections terms.network terms.start terms.step_s terms.steps terms.tolerance_mw";
    let allowed = [
        ("hello", "nonce protocol".to_owned()),
        ("open", format!("nonce proof protocol {terms}")),
        ("accept", format!("proof {terms}")),
        ("step", "step".into()),
        ("outlook", "power_floor_mw direct_mw feed_mw".into()),
        ("situation", "code direct_share".into()),
        ("price", "power_price slot tariffs.factor tariffs.damping tariffs.anchor_mw".into()),
        ("quote", "power_mw slope cost connections_mw".into()),
        ("settle", "power_price near far weight feed_mw".into()),
        ("settled", "power_mw cost".into()),
    ];
    let allowed = allowed
        .iter()
        .flat_map(|(kind, all)| all.split(' ').map(move |field| format!("{kind}.{field}")));
    assert_eq!(fields, allowed.collect());
}

fn collect_fields(path: &str, value: &Value, fields: &mut BTreeSet<String>) {
    match value {
        Value::Object(entries) => (entries.iter().filter(|(key, _)| *key != "type"))
            .for_each(|(key, value)| collect_fields(&format!("{path}.{key}"), value, fields)),
        Value::Array(items) => items.iter().for_each(|item| collect_fields(path, item, fields)),
        _ => drop(fields.insert(path.to_owned())),
    }
}

#[test]
fn what_needs_one_process_is_refused_before_any_call() {
    let study = Study::new();
    for (file, more, what) in [
        ("s2", ["--set", "dispatch.strategy=lookahead"], "a strategy that plans needs one process"),
        ("s2", ["--set", "dispatch.objective=fuzzy"], "the fuzzy objective needs one process"),
        ("s2", ["--solver", "qp"], "--solver qp needs one process"),
        ("s2", ["--resume", "--json"], "cannot be used with '--resume'"),
        ("s2", ["--heat-centre", "DHN1=127.0.0.1:1"], "names DHN1 twice"),
        ("s2", ["--heat-centre", "EES=127.0.0.1:1"], "battery.EES: has the name of a heat centre"),
        ("grid", ["--timeout", "1"], "a grid with lines needs one process"),
        (
            "s3-pipes",
            ["--timeout", "1"],
            "heat_network.DHN2: a network with pipes needs one process",
        ),
    ] {
        run(&study, &paper(file), &[("DHN1", "127.0.0.1:1")], &more).exits(2).tells(&[what]);
    }
    let serve = |file: &str, network, more: &[&str]| {
        Outcome::of(Centre::command(&study, file, network, more))
    };
    serve(&paper("s2"), "DHN3", &[]).exits(2).tells(&["no heat_network named \"DHN3\""]);
    let notch = "chp.Gc1.region={ heat_mw = [0, 16, 75, 135, 32, 0], power_mw = [44, 44, 25, 110, 126, 126] }";
    serve(&paper("s2"), "DHN1", &["--set", notch])
        .exits(2)
        .tells(&["a non-convex region needs one"]);
    study.call(&["check", &paper("electric")]).exits(2).tells(&["Gc"]);
    study.call(&["check", &paper("electric"), "--heat-centre", "DHN1"]).exits(0);
}
