//! `example`, `schema`, and the flags of `run`.

use serde_json::Value;

use crate::support::{Study, assert_near, hours, repo};

#[test]
fn every_example_can_be_written_out_and_run() {
    let study = Study::new();
    let list = study.call(&["example"]).exits(0).out;
    let names: Vec<&str> =
        list.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.len() >= 5, "{list}");
    // The utility's year is slow unoptimised, and its tutorial runs it.
    for name in names.into_iter().filter(|&name| name != "utility") {
        let told = study.call(&["example", name, &format!("my {name}")]).exits(0).out;
        let command = shell_words::split(told.lines().last().unwrap()).unwrap();
        let args: Vec<&str> = command[1..].iter().map(String::as_str).collect();
        assert!(study.call(&args).exits(0).out.contains("total cost"), "{name}");
    }
}

#[test]
fn an_example_replaces_no_edited_file() {
    let study = Study::new();
    study.call(&["example", "s1"]).exits(0);
    study.write("s1/s1.toml", "mine");
    study.call(&["example", "s2", "s1"]).exits(2).tells(&["s1.toml exists"]);
    assert_eq!(study.text("s1/s1.toml"), "mine");
    assert!(!study.path("s1/s2.toml").exists());
    study.call(&["example", "fourunit"]).exits(2).tells(&["did you mean `four-unit`?"]);
}

#[test]
fn the_schema_describes_the_keys_and_allows_no_others() {
    let schema = Study::new().call(&["schema"]).exits(0).json();
    assert_eq!(schema["additionalProperties"], false);
    assert_eq!(schema["$defs"]["Dispatch"]["properties"]["unserved_heat_price"]["default"], 3000.0);
}

#[test]
fn json_output_is_the_summary_file() {
    let study = Study::new();
    study.write("case.toml", hours(1));
    let printed = study.call(&["run", "case.toml", "--json"]).exits(0).json();
    assert_eq!(
        printed,
        serde_json::from_str::<Value>(&study.text("outputs/case/summary.json")).unwrap()
    );
    assert_eq!((&printed["format"], &printed["seed"]), (&1.into(), &Value::Null));
    // From sha256sum.
    assert_eq!(
        printed["input_hashes"]["case.toml"],
        "ce7a91264e5f3ba2ddadb2f2ab29ab0d9731a0442dd68f758c97640336bf9db1"
    );
}

#[test]
fn the_trace_has_each_round_of_each_network() {
    let study = Study::new();
    study.call(&["run", &repo("scenarios/paper/s2.toml"), "--trace", "--out", "out"]).exits(0);
    let (system, rounds) = (study.log("system"), study.log("rounds").of("network", "DHN2"));
    let counted =
        system.numbers("rounds").into_iter().flat_map(|rounds| (1..=rounds as u32).map(f64::from));
    assert_eq!(rounds.numbers("round"), counted.collect::<Vec<_>>());
    let mut last_prices = vec![0.0; 24];
    for (step, price) in rounds.numbers("step").into_iter().zip(rounds.numbers("power_price")) {
        last_prices[step as usize] = price;
    }
    assert_near(&last_prices, &system.numbers("power_price"), 1e-5);
}

#[test]
fn names_stay_text() {
    let study = Study::new();
    study.write(
        "case.toml",
        hours(1) + "name = \"a\\u001b[2Jb\"\ngenerator.'=1+1' = { max_mw = 1, cost.p = 1 }",
    );
    assert!(!study.call(&["run", "case.toml", "--out", "out"]).exits(0).out.contains('\u{1b}'));
    assert_eq!(study.log("units").texts("unit"), ["=1+1"]);
}
