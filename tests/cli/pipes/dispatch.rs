//! What the pipes tell the dispatch, and what becomes of the heat that it sends.

use super::{WATER, heat_mw, largest, network, node, pipe};
use crate::support::{Study, assert_near, hours};

/// Plants at `west` and `east` feed `town` between them. 10 kg/s carry 2.1 MW.
fn between(steps: usize, [west, east]: [&str; 2], rest: &str) -> Study {
    let size = "network = 'net', to = 'town', length_m = 2000, inner_diameter_m = 0.2";
    Study::of(&format!(
        "{}heat_network.net = {{ ground_c = 10, return_c = 40, supply_c = 90, {WATER} }}\n\
         pipe.west-feed = {{ from = 'west', {size}, {west} }}\npipe.east-feed = {{ from = 'east', {size}, {east} }}\n{rest}",
        hours(steps)
    ))
}

fn boiler(name: &str, at: &str, keys: &str) -> String {
    format!("fuel_boiler.{name} = {{ network = 'net', node = '{at}', {keys} }}\n")
}

fn load(at: &str, demand_mw: &str) -> String {
    format!(
        "heat_load.{at}-homes = {{ network = 'net', node = '{at}', demand_mw = {demand_mw} }}\n"
    )
}

const OPEN: &str = "loss_w_per_m_k = 0";
const NARROW: &str = "loss_w_per_m_k = 0, max_flow_kg_s = 20";
const CHEAP: &str = "max_mw = 50, cost = { h = 10 }";
const DEAR: &str = "max_mw = 50, cost = { h = 90 }";

#[test]
fn a_full_feed_pipe_calls_on_the_dearer_plant() {
    let plants = boiler("cheap", "west", CHEAP) + &boiler("dear", "east", DEAR);
    for (demand_mw, expected) in [("3", [3.0, 0.0]), ("10", [4.2, 5.8])] {
        let study = between(1, [NARROW, OPEN], &(plants.clone() + &load("town", demand_mw)));
        assert_near(&[heat_mw(&study, "cheap"), heat_mw(&study, "dear")].concat(), &expected, 1e-6);
        assert_eq!(study.total("unserved_heat_mwh"), 0.0);
    }

    // Consumers on the plant's own side of the limit come on top of it.
    let study = between(1, [NARROW, OPEN], &(plants + &load("town", "10") + &load("west", "2")));
    assert_near(&[heat_mw(&study, "cheap"), heat_mw(&study, "dear")].concat(), &[6.2, 5.8], 1e-6);
    assert_near(&pipe(&study, "west-feed", "flow_kg_s"), &[20.0], 1e-6);
    assert_eq!(study.total("unserved_heat_mwh"), 0.0);
}

#[test]
fn units_at_one_node_share_its_feed_pipe_at_least_cost() {
    let rest = boiler("dear", "east", DEAR) + &load("town", "10");
    // 4.2 MW in all: by merit, and then at equal marginal costs, 2·a = 4·b + 3.
    for (a, b, expected) in [
        ("max_mw = 3, cost = { h = 10 }", "max_mw = 9, cost = { h = 20 }", [3.0, 1.2]),
        ("max_mw = 9, cost = { h2 = 1 }", "max_mw = 9, cost = { h2 = 2, h = 3 }", [3.3, 0.9]),
        ("max_mw = 9, cost = { h = 10 }", "min_mw = 1, max_mw = 9, cost = { h = 20 }", [3.2, 1.0]),
    ] {
        let study =
            between(1, [NARROW, OPEN], &(boiler("a", "west", a) + &boiler("b", "west", b) + &rest));
        assert_near(&[heat_mw(&study, "a"), heat_mw(&study, "b")].concat(), &expected, 1e-3);
        assert_near(&heat_mw(&study, "dear"), &[5.8], 1e-6);
    }
}

#[test]
fn a_leaky_feed_pipe_makes_its_plant_dearer() {
    let plant = "max_mw = 50, cost = { h2 = 1 }";
    let rest =
        boiler("leaky", "west", plant) + &boiler("tight", "east", plant) + &load("town", "10");
    let study = between(1, ["loss_w_per_m_k = 5", OPEN], &rest);
    // Equal marginal costs for each MW that arrives.
    let survives = (-5.0 * 2000.0 / (4200.0 * pipe(&study, "west-feed", "flow_kg_s")[0])).exp();
    assert_near(&[heat_mw(&study, "leaky")[0] / heat_mw(&study, "tight")[0]], &[survives], 1e-6);
    assert!(survives < 0.92);
}

#[test]
fn the_flow_reverses_when_the_other_plant_becomes_cheaper() {
    let rest = boiler("a", "west", "max_mw = 50, cost = { h = [10, 10, 90, 90] }")
        + &boiler("b", "east", "max_mw = 50, cost = { h = 50 }")
        + &load("west", "2.1")
        + &load("east", "2.1");
    let study = between(4, [OPEN, OPEN], &rest);
    assert_near(&pipe(&study, "west-feed", "flow_kg_s"), &[10., 10., -10., -10.], 1e-3);
    assert_near(&node(&study, "town", "supply_c"), &[90.0; 4], 1e-2);
}

#[test]
fn a_plant_that_starts_warms_its_own_pipes() {
    let plants =
        boiler("base", "west", "max_mw = 3, cost = { h = 10 }") + &boiler("peak", "east", DEAR);
    let study = Study::new();
    let pipes = ["west", "east"].map(|end| {
        format!("pipe.{end}-feed = {{ network = 'net', from = '{end}', to = 'town', length_m = 50, inner_diameter_m = 0.2, {OPEN} }}\n")
    });
    let network_keys =
        format!("heat_network.net = {{ ground_c = 10, return_c = 40, supply_c = 90, {WATER} }}\n");
    study.write(
        "case.toml",
        hours(3) + &network_keys + &pipes.concat() + &plants + &load("town", "[2.9, 3.5, 3.5]"),
    );
    study.call(&["run", "case.toml", "--out", "out", "--strict"]).exits(0);
    // Its supply pipe goes from 10 to 90 °C, and its return pipe to 40 °C.
    let warming_mwh = 50.0 * 1000.0 * std::f64::consts::PI * 0.01 * 4200.0 * (80.0 + 30.0) / 3.6e9;
    assert_near(&heat_mw(&study, "peak"), &[0.0, 0.5 + warming_mwh, 0.5], 2e-3);
    assert_near(&node(&study, "west", "supply_c"), &[90.0; 3], 0.5);
}

#[test]
fn a_shortfall_travels_to_the_consumers_as_a_cold_front() {
    // At its flow limit of 10 kg/s, the water takes 62,832 kg / 36,000 kg/h = 1.745 h.
    let rest = boiler(
        "only",
        "west",
        "max_mw = 50, cost = { h = 10 }, available = [1, 0, 1, 1, 1, 1]",
    ) + "heat_load.homes = { network = 'net', node = 'town', demand_mw = 2.1, max_flow_kg_s = 10 }";
    let study = between(6, [OPEN, OPEN], &rest);
    let late = 2000.0 * 1000.0 * std::f64::consts::PI * 0.01 / 36_000.0 - 1.0;
    assert_near(&network(&study, "source_shortfall_mw"), &[0., 2.1, 0., 0., 0., 0.], 1e-3);
    assert_near(&node(&study, "west", "supply_c"), &[90., 40., 90., 90., 90., 90.], 1e-2);
    let unserved_mw = [0., 0., 2.1 * (1.0 - late), 2.1 * late, 0., 0.];
    assert_near(&network(&study, "unserved_heat_mw"), &unserved_mw, 1e-3);
    // The shortfall is paid for once, when it arrives.
    assert_near(&[study.total("total_cost")], &[5.0 * 21.0 + 2.1 * 3000.0], 1.0);
}

#[test]
fn heat_that_must_be_made_is_dumped_at_the_plant() {
    let rest =
        boiler("big", "west", "min_mw = 8, max_mw = 9, cost = { h = 10 }") + &load("town", "2");
    let study = between(3, ["loss_w_per_m_k = 2", OPEN], &rest);
    let unused_mw: Vec<f64> =
        network(&study, "loss_mw").iter().map(|loss_mw| 6.0 - loss_mw).collect();
    assert_near(&network(&study, "dumped_heat_mw"), &unused_mw, 1e-6);
    assert!(largest(node(&study, "west", "supply_c")) <= 90.0);
}
