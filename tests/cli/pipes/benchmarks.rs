//! Published networks, against the results of other solvers.

use std::f64::consts::TAU;
use std::fmt::Write;

use super::{Row, heat_mw, largest, mean, network, node, pipe, time};
use crate::support::{Study, hours, shared};

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn barry_island() {
    let mut scenario = hours(3)
        + "[heat_network.net]\nground_c = 10\nsupply_c = 70\nreturn_c = 30\n\
           water = { density_kg_m3 = 958.4, heat_capacity_j_kg_k = 4182, viscosity_pa_s = 2.8177e-4 }\n[pipe]\n";
    for row in Row::all("barry_island/pipes.csv") {
        let [name, from, to, length, bore, loss, roughness] =
            ["pipe", "from", "to", "length_m", "diameter_m", "loss_w_m_k", "roughness_mm"]
                .map(|key| row.text(key));
        writeln!(
            scenario,
            "{name} = {{ network = 'net', from = '{from}', to = '{to}', length_m = {length}, \
             inner_diameter_m = {bore}, loss_w_per_m_k = {loss}, roughness_mm = {roughness} }}"
        )
        .unwrap();
    }
    let sources = Row::all("barry_island/results_sources.csv");
    let published_mw = |source: &str| {
        let is_it = |row: &&Row| row.text("case") == "power_flow" && row.text("source") == source;
        sources.iter().find(is_it).unwrap().number("heat_mw")
    };
    for row in Row::all("barry_island/nodes.csv") {
        let (at, load_mw) = (row.text("node"), row.number("heat_load_mw"));
        let site = format!("network = 'net'\nnode = '{at}'");
        let (min_mw, max_mw) = match row.text("source") {
            "" => {
                writeln!(scenario, "[heat_load.load{at}]\n{site}\ndemand_mw = {load_mw}").unwrap();
                continue;
            }
            "source2" => (0.0, 5.0),
            source => (published_mw(source), published_mw(source)),
        };
        let name = row.text("source");
        writeln!(
            scenario,
            "[fuel_boiler.{name}]\n{site}\nmin_mw = {min_mw}\nmax_mw = {max_mw}\ncost = {{ h = 1 }}"
        )
        .unwrap();
    }
    let study = Study::of(&scenario);
    let flows = Row::all("barry_island/results_pipe_flows.csv");
    let errors = flows.iter().flat_map(|row| {
        pipe(&study, row.text("pipe"), "flow_kg_s")
            .into_iter()
            .map(|flow| (flow - row.number("mass_flow_kg_s")).abs())
    });
    let (error_kg_s, source_mw) = (largest(errors), heat_mw(&study, "source2"));
    println!(
        "Barry Island: {} flows within {error_kg_s:.5} kg/s, source 2 gives {:.5} MW",
        flows.len(),
        source_mw[0]
    );
    assert!(flows.len() == 12 && error_kg_s <= 0.005);
    assert!(source_mw.iter().all(|mw| (mw - published_mw("source2")).abs() <= 0.001));
}

/// DESTEST's plant and pipes, each named for its far end, and `load` at each building.
fn destest(
    file: &str,
    loss_w_per_m_k: impl Fn(&Row) -> f64,
    temperatures: &str,
    load: &str,
) -> String {
    let mut scenario = format!(
        "fuel_boiler.plant = {{ network = 'net', node = 'i', max_mw = 1, cost = {{ h = 1 }} }}\n\
         [heat_network.net]\n{temperatures}\n\
         water = {{ density_kg_m3 = 988, heat_capacity_j_kg_k = 4180, viscosity_pa_s = 5.434e-4 }}\n"
    );
    for row in Row::all(&format!("destest/{file}")) {
        let [from, to, length, bore] =
            ["from", "to", "length_m", "inner_diameter_m"].map(|key| row.text(key));
        writeln!(
            scenario,
            "[pipe.to-{to}]\nnetwork = 'net'\nfrom = '{from}'\nto = '{to}'\nlength_m = {length}\n\
             inner_diameter_m = {bore}\nroughness_mm = 0.007\nloss_w_per_m_k = {}",
            loss_w_per_m_k(&row)
        )
        .unwrap();
        if to.starts_with("SimpleDistrict") {
            writeln!(scenario, "[heat_load.{to}]\nnetwork = 'net'\nnode = '{to}'\n{load}").unwrap();
        }
    }
    scenario
}

/// The thermal resistance of a metre of tube.
fn shell_m_k_w(inner_diameter_m: f64, thickness_m: f64, conductivity_w_m_k: f64) -> f64 {
    (1.0 + 2.0 * thickness_m / inner_diameter_m).ln() / (TAU * conductivity_w_m_k)
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn destest_at_steady_state() {
    let loss = |row: &Row| {
        let [bore_m, wall_m, insulation_m] =
            ["inner_diameter_m", "wall_thickness_m", "insulation_thickness_m"]
                .map(|key| row.number(key));
        1.0 / (shell_m_k_w(bore_m, wall_m, 0.35)
            + shell_m_k_w(bore_m + 2.0 * wall_m, insulation_m, 0.026))
    };
    let load = format!("flow_kg_s = {}\ncooling_k = 30", 553.0 / 3600.0);
    let study = Study::of(
        &(hours(1) + &destest("pipes_ce0.csv", loss, "supply_c = 70\nground_c = 10", &load)),
    );
    let drop_pa = |ends: &[&str]| {
        ends.iter()
            .map(|end| pipe(&study, &format!("to-{end}"), "pressure_drop_pa")[0])
            .sum::<f64>()
    };
    let flow_kg_s = |name| pipe(&study, name, "flow_kg_s")[0];
    let mut results = vec![
        ("mass_flow_kg_h".to_owned(), (flow_kg_s("to-h") + flow_kg_s("to-d")) * 3600.0),
        ("dp_supply_i_e_pa".into(), drop_pa(&["h", "g", "f", "e"])),
        ("dp_return_a_i_pa".into(), drop_pa(&["d", "c", "b", "a"])),
        ("dp_return_i_h_pa".into(), drop_pa(&["h"])),
        (
            "loss_supply_i_h_w".into(),
            flow_kg_s("to-h") * 4180.0 * (70.0 - node(&study, "h", "supply_c")[0]),
        ),
        ("source_heat_w".into(), network(&study, "source_heat_mw")[0] * 1e6),
    ];
    for (label, at) in
        [("i", "i"), ("h", "h"), ("g", "g"), ("f", "f"), ("e", "e"), ("sd1", "SimpleDistrict_1")]
    {
        for side in ["supply", "return"] {
            results.push((format!("{side}_{label}_c"), node(&study, at, &format!("{side}_c"))[0]));
        }
    }
    let tools = Row::all("destest/results_ce0_steady.csv");
    let outside = results.iter().filter(|(column, value)| {
        let (least, most) = (
            -largest(tools.iter().map(|row| -row.number(column))),
            largest(tools.iter().map(|row| row.number(column))),
        );
        println!("DESTEST {column}: {value:.3}, participants {least} to {most}");
        !(least..=most).contains(value)
    });
    assert_eq!(outside.count(), 0);
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn destest_over_a_week() {
    let loss = |row: &Row| {
        1.0 / shell_m_k_w(
            row.number("inner_diameter_m"),
            row.number("insulation_thickness_m"),
            row.number("insulation_w_m_k"),
        )
    };
    // The participants have a bypass: with no load, all three inject 1.3 kW, which is 16 of this
    // flow heated from the ground's temperature.
    let load = format!(
        "cooling_k = 20\nmin_flow_kg_s = 0.0005\ndemand_mw = {{ file = '{}', column = 'heat_w', unit = 'W', time_column = 'none' }}",
        shared("data/destest/building_load.csv")
    );
    let study = Study::of(
        &(time("10min", "7d")
            + &destest("pipes_original.csv", loss, "supply_c = 50\nground_c = 12", &load)),
    );
    let rows = Row::all("destest/results_week_original.csv");
    let tools = rows.chunk_by(|a, b| a.text("tool") == b.text("tool"));
    let tools: Vec<_> = tools.filter(|rows| !rows[0].text("tool").starts_with("DIMOSIM")).collect();
    assert_eq!(tools.len(), 3);
    for (ours, theirs, tolerance) in
        [("source_heat_mw", "heat_injection_w", 0.01), ("loss_mw", "heat_losses_w", 0.05)]
    {
        let our_mwh = mean(&network(&study, ours)) * 168.0;
        for rows in &tools {
            let trapezia: Vec<f64> = rows
                .windows(2)
                .map(|pair| (pair[0].number(theirs) + pair[1].number(theirs)) / 2.0)
                .collect();
            let their_mwh = mean(&trapezia) * 168e-6;
            let error = our_mwh / their_mwh - 1.0;
            println!(
                "DESTEST {ours}: {our_mwh:.4} MWh, {:+.2}% from {}'s {their_mwh:.4}",
                100.0 * error,
                rows[0].text("tool")
            );
            assert!(error.abs() <= tolerance);
        }
    }
    assert_eq!(study.total("unserved_heat_mwh"), 0.0);
}
