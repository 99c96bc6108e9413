//! One or two pipes, where the answer is a formula.

use std::f64::consts::PI;

use super::{BOILER, WATER, heat_mw, network, node, pipe, time};
use crate::support::{Study, assert_near, hours};

const BORE_M: f64 = 0.3;
const KG_PER_M: f64 = 1000.0 * PI / 4.0 * BORE_M * BORE_M;

/// One pipe from `plant` to `town`, in ground at 10 °C.
fn line(time: &str, network: &str, pipe: &str, load: &str) -> Study {
    Study::of(&format!(
        "{time}{BOILER}heat_network.net = {{ ground_c = 10, return_c = 40, {WATER}, {network} }}\n\
         pipe.main = {{ network = 'net', from = 'plant', to = 'town', inner_diameter_m = {BORE_M}, {pipe} }}\n\
         heat_load.town = {{ network = 'net', node = 'town', {load} }}\n"
    ))
}

#[test]
fn steady_flow_gives_sukhovs_formula_and_the_travel_time() {
    let kept = (-2.0 * 5000.0 / (4200.0 * 30.0_f64)).exp();
    for (step, wall) in [("1min", 0), ("1h", 0), ("1h", 30_000), ("1d", 30_000)] {
        let keys = format!("length_m = 5000, loss_w_per_m_k = 2, wall_j_per_m_k = {wall}");
        let study = line(&time(step, "2d"), "supply_c = 90", &keys, "flow_kg_s = 30");
        let all = |values: Vec<f64>, expected: f64| {
            assert_near(&values, &vec![expected; values.len()], 1e-7)
        };
        all(node(&study, "town", "supply_c"), 10.0 + 80.0 * kept);
        all(node(&study, "plant", "return_c"), 10.0 + 30.0 * kept);
        all(pipe(&study, "main", "delay_h"), 5000.0 * KG_PER_M / 30.0 / 3600.0);
        all(pipe(&study, "main", "loss_mw"), 30.0 * 4200.0 * 110.0 * (1.0 - kept) / 1e6);
        all(heat_mw(&study, "boiler"), 30.0 * 4200.0 * (80.0 - 30.0 * kept) / 1e6);
        all(network(&study, "heat_price"), 30.0 / kept);
    }
}

#[test]
fn a_consumer_draws_the_flow_that_meets_its_demand() {
    let study =
        line(&hours(6), "supply_c = 90", "length_m = 5000, loss_w_per_m_k = 2", "demand_mw = 5");
    let taken = pipe(&study, "main", "flow_kg_s")
        .into_iter()
        .map(|flow| flow * 4200.0 * (80.0 * (-1e4 / (4200.0 * flow)).exp() - 30.0) / 1e6);
    assert_near(&taken.collect::<Vec<_>>(), &[5.0; 6], 1e-8);
    assert_near(&node(&study, "town", "return_c"), &[40.0; 6], 1e-7);
}

#[test]
fn a_temperature_step_arrives_sharp_after_two_and_a_half_hours() {
    let keys = format!("length_m = {}, loss_w_per_m_k = 0", 2.5 * 3600.0 * 50.0 / KG_PER_M);
    let study = line(&hours(7), "supply_c = [70, 90, 90, 90, 90, 90, 90]", &keys, "flow_kg_s = 50");
    assert_near(&node(&study, "town", "supply_c"), &[70., 70., 70., 80., 90., 90., 90.], 1e-9);
}

#[test]
fn a_front_stays_sharp_through_many_pipes_and_follows_the_flow() {
    let length_m = 0.25 * 3600.0 * 50.0 / KG_PER_M;
    let mut scenario = format!(
        "{}{BOILER}heat_network.net = {{ ground_c = 10, return_c = 40, supply_c = 90, initial_c = 70, {WATER} }}\n\
         heat_load.town = {{ network = 'net', node = 'n10', flow_kg_s = [50, 0, 25, 25, 100, 50] }}\n",
        hours(6)
    );
    for end in 1..=10 {
        let from = if end == 1 { "plant".into() } else { format!("n{}", end - 1) };
        scenario += &format!(
            "pipe.p{end} = {{ network = 'net', from = '{from}', to = 'n{end}', length_m = {length_m}, inner_diameter_m = {BORE_M}, loss_w_per_m_k = 0 }}\n"
        );
    }
    // The pipes hold 125 kg/s·h, of which 100 have passed before the fifth hour.
    assert_near(
        &node(&Study::of(&scenario), "n10", "supply_c"),
        &[70., 70., 70., 70., 85., 90.],
        1e-9,
    );
}

#[test]
fn a_stopped_branch_cools_toward_the_ground_and_never_below() {
    for (loss, wall) in [(2.0, 0.0), (2.0, 30_000.0), (900.0, 30_000.0)] {
        let keys = format!("length_m = 100, loss_w_per_m_k = {loss}, wall_j_per_m_k = {wall}");
        let study =
            line(&hours(8), "supply_c = 90", &keys, "flow_kg_s = [30, 0, 0, 0, 0, 0, 0, 30]");
        let town_c = node(&study, "town", "supply_c");
        let rate: f64 = loss * 3600.0 / (KG_PER_M * 4200.0 + wall);
        let cooled = |hour: i32| {
            10.0 + (town_c[0] - 10.0) * (-rate).exp().powi(hour) * (1.0 - (-rate).exp()) / rate
        };
        assert_near(&town_c[1..7], &(0..6).map(cooled).collect::<Vec<_>>(), 1e-9);
        let nodes = study.log("heat_nodes");
        assert!(
            [nodes.numbers("supply_c"), nodes.numbers("return_c")]
                .concat()
                .iter()
                .all(|&c| c >= 10.0)
        );
        let delays_h =
            [0., 1., 2., 3., 4., 5., 6., 0.].map(|stood| stood + 100.0 * KG_PER_M / 30.0 / 3600.0);
        assert_near(&pipe(&study, "main", "delay_h"), &delays_h, 1e-12);
        assert_near(&heat_mw(&study, "boiler")[1..7], &[0.0; 6], 0.0);
    }
}

#[test]
fn the_set_point_moves_before_the_flow_does() {
    let range = "supply_min_c = 70, supply_max_c = 90, design_flow_kg_s = 50";
    for (demand_mw, supply_c, flow_kg_s) in
        [(3.15, 70.0, 25.0), (8.4, 80.0, 50.0), (12.6, 90.0, 60.0)]
    {
        let study = line(
            &hours(2),
            range,
            "length_m = 900, loss_w_per_m_k = 0",
            &format!("demand_mw = {demand_mw}"),
        );
        assert_near(&node(&study, "plant", "supply_c"), &[supply_c; 2], 1e-9);
        assert_near(&pipe(&study, "main", "flow_kg_s"), &[flow_kg_s; 2], 1e-7);
    }
    // The set point rises one travel time before the load, so the flow need not change at all.
    let keys = format!("length_m = {}, loss_w_per_m_k = 0", 2.0 * 3600.0 * 50.0 / KG_PER_M);
    let study = line(&hours(6), range, &keys, "demand_mw = [7.35, 7.35, 7.35, 7.35, 9.45, 9.45]");
    assert_near(&node(&study, "plant", "supply_c"), &[75., 75., 85., 85., 85., 85.], 1e-3);
    assert_near(&pipe(&study, "main", "flow_kg_s"), &[50.0; 6], 0.01);
}

#[test]
fn a_flow_limit_leaves_the_rest_unserved() {
    let lossless = "length_m = 900, loss_w_per_m_k = 0";
    let limited = format!("{lossless}, max_flow_kg_s = 20");
    for (pipe_keys, load) in
        [(lossless, "demand_mw = 5, max_flow_kg_s = 20"), (&limited, "demand_mw = 5")]
    {
        let study = line(&hours(2), "supply_c = 90", pipe_keys, load);
        assert_near(&network(&study, "unserved_heat_mw"), &[0.8; 2], 1e-9);
        assert_near(&[study.total("total_cost")], &[2.0 * (4.2 * 30.0 + 0.8 * 3000.0)], 1e-6);
    }
}

#[test]
fn a_bypass_keeps_up_the_flow_and_warms_the_return() {
    let load = "demand_mw = [4.2, 1.05, 0], min_flow_kg_s = 10";
    let study = line(&hours(3), "supply_c = 90", "length_m = 900, loss_w_per_m_k = 0", load);
    assert_near(&pipe(&study, "main", "flow_kg_s"), &[20., 10., 10.], 1e-9);
    assert_near(&node(&study, "town", "return_c"), &[40., 65., 90.], 1e-9);
}

#[test]
fn a_return_hotter_than_the_set_point_is_dumped() {
    let study = line(
        &hours(1),
        "supply_c = 60, initial_c = 80",
        "length_m = 9000, loss_w_per_m_k = 0",
        "flow_kg_s = 10",
    );
    assert_near(&network(&study, "dumped_heat_mw"), &[10.0 * 4200.0 * 20.0 / 1e6], 1e-9);
    assert_near(&node(&study, "plant", "supply_c"), &[60.0], 1e-9);
}

#[test]
fn parallel_pipes_split_the_flow_as_darcy_and_weisbach_say() {
    // Laminar flow divides by the fourth power of the bore, and loses Hagen and Poiseuille's pressure.
    let size = |bore_m: f64| {
        format!("network = 'net', length_m = 100, inner_diameter_m = {bore_m}, loss_w_per_m_k = 0")
    };
    let study = Study::of(&format!(
        "{}{BOILER}heat_network.net = {{ ground_c = 10, return_c = 40, supply_c = 90, {WATER} }}\n\
         pipe.wide = {{ from = 'plant', to = 'town', {} }}\npipe.narrow = {{ from = 'town', to = 'plant', {} }}\n\
         heat_load.town = {{ network = 'net', node = 'town', flow_kg_s = 0.017 }}\n",
        hours(1),
        size(0.04),
        size(0.02)
    ));
    assert_near(&study.log("pipes").numbers("flow_kg_s"), &[-0.001, 0.016], 1e-12);
    let drop_pa = 128.0 * 4e-4 * 100.0 * 0.016 / (PI * 1000.0 * 0.04_f64.powi(4));
    assert_near(&study.log("pipes").numbers("pressure_drop_pa"), &[drop_pa; 2], 1e-8);
}
