//! Peers that die, stall, send rubbish or do not fit.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use super::relay::{Meddle, Relay};
use super::{Centre, TOKEN, paper, run};
use crate::support::{Outcome, Study, assert_near};

/// In step 5, puts `text` in the place of each message of a kind.
fn swap(step: usize, line: String, kind: &str, text: &str) -> Option<String> {
    Some(if step == 5 && line.contains(&format!(r#""type":"{kind}""#)) {
        text.to_owned()
    } else {
        line
    })
}

/// Runs S2 with a spoilt link to DHN1, over an earlier result, and returns both sides' outcomes.
fn spoilt(meddle: Meddle, timeout: &str) -> [Outcome; 2] {
    let study = Study::new();
    study.call(&["run", &paper("s2"), "--out", "out"]).exits(0);
    let (summary, prices) =
        (study.text("out/summary.json"), study.log("system").numbers("power_price"));
    let centre = Centre::start(&study, &paper("s2"), "DHN1", &[]);
    let relay = Relay::to(&centre.address, meddle);
    let electric = run(&study, &paper("s2"), &[("DHN1", &relay.address)], &["--timeout", timeout]);
    let name =
        format!("step 5 (2021-01-15T05:00:00+08:00): the heat centre of DHN1 at {}", relay.address);
    let electric =
        electric.exits(1).tells(&[&name, "the first 5 of 24 steps are kept in out/partial"]);
    let heat = centre.end().exits(1).tells(&["the electricity control centre at 127.0.0.1:"]);
    assert_eq!(study.text("out/summary.json"), summary);
    for folder in ["out/partial", "DHN1/partial"] {
        assert_near(
            &study.log_in(folder, "system").numbers("power_price")[..5],
            &prices[..5],
            1e-6,
        );
    }
    study.call(&["report", "out/partial"]).exits(0);
    [electric, heat]
}

#[test]
fn a_faulty_heat_centre_is_named_and_the_steps_before_are_kept() {
    const NEGATIVE: &str =
        "{\"type\":\"quote\",\"power_mw\":1,\"slope\":-1,\"cost\":0,\"connections_mw\":[]}\n";
    const UNTRUE: &str = "{\"type\":\"settled\",\"power_mw\":1,\"cost\":0}\n";
    let faults: [(Meddle, &str); 6] = [
        (|step, line| (step < 5).then_some(line), "closed the connection"),
        (|step, line| swap(step, line, "quote", "<html>\n"), "not windheat's protocol"),
        (|step, line| swap(step, line, "quote", &"9".repeat(1 << 21)), "over 1048576 bytes"),
        (|step, line| swap(step, line, "quote", "{\"type\":\"end\"}\n"), "out of turn"),
        (|step, line| swap(step, line, "quote", NEGATIVE), "out of range"),
        (|step, line| swap(step, line, "settled", UNTRUE), "gave 1 MW, having quoted"),
    ];
    for (meddle, cause) in faults {
        let [electric, _] = spoilt(meddle, "30");
        electric.tells(&[cause]);
    }
    let [electric, _] = spoilt(|step, line| swap(step, line, "quote", "{"), "2");
    electric.tells(&["did not answer within 2 s"]);
}

#[test]
fn a_faulty_electric_side_is_named_too() {
    const NO_SLOT: &str = "{\"type\":\"price\",\"power_price\":1,\"slot\":3,\"tariffs\":[]}\n";
    const UNQUOTED: &str =
        "{\"type\":\"settle\",\"power_price\":1,\"near\":0,\"far\":0,\"weight\":0,\"feed_mw\":0}\n";
    let faults: [Meddle; 3] = [
        |step, line| swap(step, line, "price", NO_SLOT),
        |step, line| swap(step, line, "price", UNQUOTED),
        |step, line| swap(step, line, "step", "{\"type\":\"step\",\"step\":9}\n"),
    ];
    for meddle in faults {
        let [_, heat] = spoilt(meddle, "30");
        heat.tells(&[
            "out of turn, or with a number out of range",
            "the first 5 of 24 steps are kept",
        ]);
    }
}

#[test]
fn other_terms_stop_both_sides_before_the_first_step() {
    for (network, set, what) in [
        ("DHN1", "time.duration=2d", "another time axis: "),
        ("DHN1", "time.start=2021-01-15T00:00:00Z", "another time axis: "),
        ("DHN1", "dispatch.tolerance_mw=1e-3", "another dispatch.tolerance_mw"),
        ("DHN2", "name=x", "another network"),
    ] {
        let study = Study::new();
        let centre = Centre::start(&study, &paper("s2"), network, &["--set", set]);
        let electric = run(&study, &paper("s2"), &[("DHN1", &centre.address)], &[]);
        electric
            .exits(2)
            .tells(&[&format!("the heat centre of DHN1 at {} has {what}", centre.address)]);
        centre.end().exits(2).tells(&[what]);
    }
    let study = Study::new();
    let centre = Centre::start(&study, &paper("dhn1"), "DHN1", &[]);
    let alone = run(&study, &paper("electric"), &[("DHN1", &centre.address)], &[]);
    alone.exits(2).tells(&["no unit named \"Gc4\" here, and no heat centre has"]);
}

#[test]
fn strangers_are_turned_away_and_the_centre_listens_on() {
    let study = Study::new();
    study.write("token", TOKEN).write("other", "another token, as long").write("short", "secret");
    let centre = Centre::start(&study, &paper("s2"), "DHN1", &["--token-file", "token"]);
    for rubbish in ["GET / HTTP/1.1\r\n", "{\"protocol\":2}\n"] {
        let mut stream = TcpStream::connect(&centre.address).unwrap();
        stream.write_all(rubbish.as_bytes()).unwrap();
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
    let call = |more: &[&str]| run(&study, &paper("s2"), &[("DHN1", &centre.address)], more);
    call(&[]).exits(2).tells(&["has another token"]);
    call(&["--token-file", "other"]).exits(2).tells(&["has another token"]);
    call(&["--token-file", "short"]).exits(2).tells(&["short: a token must have at least 16"]);
    call(&["--token-file", "token"]).exits(0);
    centre.end().exits(0).tells(&[
        "not windheat's protocol",
        "speaks protocol 2",
        "has another token",
    ]);
}

#[test]
fn a_centre_that_cannot_prove_the_token_is_refused() {
    let study = Study::new();
    let centre = Centre::start(&study, &paper("s2"), "DHN1", &[]);
    let relay = Relay::to(&centre.address, |_, line| {
        Some(line.replace(r#""accept","proof":""#, r#""accept","proof":"00"#))
    });
    run(&study, &paper("s2"), &[("DHN1", &relay.address)], &[])
        .exits(2)
        .tells(&["has another token"]);
}

#[test]
fn listening_beyond_loopback_needs_a_token() {
    // It is refused before any socket is opened.
    let study = Study::new();
    let mut command = study.command(&["heat-centre", &paper("s2"), "--network", "DHN1"]);
    command.args(["--listen", "0.0.0.0:0", "--wait", "0.01"]).env_remove("WINDHEAT_TOKEN");
    Outcome::of(command).exits(2).tells(&["needs a shared token"]);
}

#[test]
fn no_wait_lasts_for_ever() {
    let study = Study::new();
    Centre::start(&study, &paper("s2"), "DHN1", &["--wait", "0.1"])
        .end()
        .exits(1)
        .tells(&["no electricity control centre called"]);
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = silent.local_addr().unwrap().to_string();
    let call = || run(&study, &paper("s2"), &[("DHN1", &address)], &["--timeout", "0.2"]);
    call().exits(1).tells(&["DHN1", "did not answer within 0.2 s"]);
    drop(silent);
    call().exits(1).tells(&["the heat centre of DHN1"]);
}
