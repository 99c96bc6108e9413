//! Networks that make no sense are refused, by name and with one message each.

use super::BOILER;
use crate::support::{Study, hours};

const NETWORK: &str = "heat_network.net = { ground_c = 10, return_c = 40, supply_c = 90 }\n";
const SIZE: &str = "network = 'net', length_m = 100, inner_diameter_m = 0.1, loss_w_per_m_k = 0.3";

fn good() -> String {
    format!(
        "{}{NETWORK}{BOILER}pipe.main = {{ from = 'plant', to = 'town', {SIZE} }}\n\
         heat_load.homes = {{ network = 'net', node = 'town', demand_mw = 1 }}\n",
        hours(2)
    )
}

#[track_caller]
fn refused(scenario: &str, phrases: &[&str]) {
    let study = Study::new();
    study.write("case.toml", scenario);
    let outcome = study.call(&["run", "case.toml"]).exits(2).tells(phrases);
    assert!(phrases[0].contains("errors") || outcome.err.lines().count() == 1, "{}", outcome.err);
    assert!(!study.path("outputs").exists());
}

#[track_caller]
fn refused_with(old: &str, new: &str, phrases: &[&str]) {
    assert!(good().contains(old));
    refused(&good().replace(old, new), phrases);
}

#[test]
fn a_disconnected_consumer_is_refused() {
    refused_with(
        "node = 'town'",
        "node = 'twon'",
        &["case.toml:5: heat_load.homes.node: is disconnected", "did you mean `town`"],
    );
    let island = format!("pipe.spur = {{ from = 'farm', to = 'barn', {SIZE} }}\n");
    refused(
        &(good() + &island + "heat_load.cows = { network = 'net', node = 'barn', demand_mw = 1 }"),
        &["2 errors", "heat_load.cows.node: is disconnected", "pipe.spur.from: is disconnected"],
    );
    let second = BOILER.replace("boiler = ", "other = ").replace("'plant'", "'shed'");
    refused(
        &(good() + &island.replace("farm", "shed") + &second),
        &["fuel_boiler.other.node", "make two networks"],
    );
}

#[test]
fn a_network_without_a_source_is_refused() {
    refused_with(BOILER, "", &["case.toml:2: heat_network.net: has pipes and no source"]);
}

#[test]
fn a_pipe_of_no_size_is_refused() {
    refused_with("length_m = 100", "length_m = 0", &["case.toml:4: pipe.main.length_m", "not 0"]);
    refused_with(
        "diameter_m = 0.1",
        "diameter_m = 0",
        &["case.toml:4: pipe.main.inner_diameter_m", "not 0"],
    );
    refused_with(
        "diameter_m = 0.1",
        "diameter_m = 100",
        &["pipe.main.inner_diameter_m", "at most 10"],
    );
    refused_with("to = 'town'", "to = 'plant'", &["pipe.main.to", "ends where it starts"]);
    refused_with("to = 'town'", "to = ' '", &["pipe.main.to", "visible text"]);
    refused_with(
        "to = 'town'",
        "to = 'town', roughness_mm = 40",
        &["pipe.main.roughness_mm", "a tenth of the bore"],
    );
    refused_with("'net', length", "'nett', length", &["pipe.main.network", "did you mean `net`"]);
}

#[test]
fn missing_keys_are_named() {
    refused_with("ground_c = 10,", "", &["heat_network.net: the key `ground_c` is missing"]);
    refused_with("return_c = 40,", "", &["heat_network.net: the key `return_c` is missing"]);
    refused_with(", supply_c = 90", "", &["heat_network.net: the key `supply_c` is missing"]);
    refused_with(
        "supply_c = 90",
        "supply_min_c = 70, supply_max_c = 90",
        &["`design_flow_kg_s` is missing"],
    );
    refused_with("node = 'town',", "", &["heat_load.homes: the key `node` is missing"]);
    refused_with("node = 'plant',", "", &["fuel_boiler.boiler: the key `node` is missing"]);
    refused_with(", demand_mw = 1", "", &["heat_load.homes: the key `demand_mw` is missing"]);
    refused_with("node = 'town'", "node = 7", &["heat_load.homes.node: must be text in quotes"]);
}

#[test]
fn temperatures_that_cannot_work_are_refused() {
    refused_with("supply_c = 90", "supply_c = 363", &["heat_network.net.supply_c", "above 250"]);
    refused_with(
        "return_c = 40",
        "return_c = 95",
        &["heat_network.net.return_c", "no colder than the supply"],
    );
    let range = "supply_min_c = 90, supply_max_c = 70, design_flow_kg_s = 5";
    refused_with("supply_c = 90", range, &["heat_network.net.supply_min_c", "above supply_max_c"]);
}

#[test]
fn keys_that_would_have_no_effect_are_refused() {
    refused_with(
        "demand_mw = 1",
        "demand_mw = 1, delay_h = 2",
        &["heat_load.homes.delay_h", "without pipes"],
    );
    refused_with(
        "pipe.main",
        "# pipe.main",
        &["5 errors", "heat_load.homes.node: has no effect", "net.supply_c: has no effect"],
    );
}
