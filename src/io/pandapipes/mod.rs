//! A heat network that pandapipes saved with `to_json`, as a scenario.
//!
//! pandapipes has a junction and a pipe on each side; a scenario has the supply side, and mirrors it.

mod consumers;
mod net;
mod sides;

use std::path::Path;

use toml::{Table, Value};

use crate::Error;
use crate::io::series::read_bytes;
use net::{Net, Row, ZERO_CELSIUS_K};
use sides::Sides;

const NETWORK: &str = "district";
/// pandapipes' default.
const AMBIENT_K: f64 = 293.15;
/// These have no counterpart in a scenario.
const UNSUPPORTED: [&str; 7] =
    ["ext_grid", "sink", "source", "pump", "compressor", "press_control", "mass_storage"];
const HEAD: &str = "\
# Imported from pandapipes, which holds one moment and no costs. The period, and the boiler's size
# and cost, are stand-ins. The pump keeps the head that it had there.
";

pub(crate) struct Imported {
    pub scenario: String,
    pub pipes: usize,
    pub loads: usize,
    pub warnings: Vec<String>,
}

pub(crate) fn import(path: &Path) -> Result<Imported, Error> {
    let bytes = read_bytes(path).map_err(|error| Error::Input(error.to_string()))?;
    Net::parse(&bytes)
        .and_then(|net| convert(&net))
        .map_err(|cause| Error::Input(format!("{}: {cause}", path.display())))
}

/// Without the keys that have no value.
fn numbers<const N: usize>(keys: [(&str, Option<f64>); N]) -> Table {
    let tidy = |value: f64| format!("{value:.11e}").parse().unwrap_or(value);
    keys.into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), Value::Float(tidy(value?)))))
        .collect()
}

fn on_network<const N: usize>(places: [(&str, &str); N], keys: Table) -> Value {
    let texts = [("network", NETWORK)].into_iter().chain(places);
    Value::Table(texts.map(|(key, text)| (key.to_owned(), text.into())).chain(keys).collect())
}

/// Of values with weights; with a warning if they differ.
fn one_value(values: &[(f64, f64)], what: &str, warnings: &mut Vec<String>) -> Option<f64> {
    let (first, _) = *values.first()?;
    let mean = values.iter().map(|(value, weight)| value * weight).sum::<f64>()
        / values.iter().map(|pair| pair.1).sum::<f64>();
    if values.iter().all(|&(value, _)| value == first) {
        return Some(first);
    }
    warnings.push(format!("{what} differ; all take the mean, {mean:.2} °C"));
    Some(mean)
}

fn convert(net: &Net) -> Result<Imported, String> {
    if let Some(row) = UNSUPPORTED.iter().find_map(|kind| net.rows(kind).next()) {
        return Err(format!(
            "{row} has no counterpart; only closed loops of pipes, valves and consumers are read"
        ));
    }
    let pumps: Vec<Row> =
        net.rows("circ_pump_pressure").chain(net.rows("circ_pump_mass")).collect();
    let [pump] = pumps[..] else {
        return Err(format!(
            "has {} circulation pumps in service; one is needed, and further plants are added in the scenario",
            pumps.len()
        ));
    };
    let mut warnings = Vec::new();
    let sides = Sides::new(net, pump, &mut warnings)?;
    let (mut pipes, mut grounds_c) = (Table::new(), Vec::new());
    for pipe in &sides.supply_pipes {
        let [from, to] = ["from_junction", "to_junction"]
            .map(|end| pipe.junction(end).map(|end| sides.name(end)));
        let (length_m, bore_m) = sides::size_m(pipe)?;
        let surface_m =
            std::f64::consts::PI * pipe.number("outer_diameter_mm").map_or(bore_m, |mm| mm / 1e3);
        let transfer = pipe.number("u_w_per_m2k").or(pipe.number("alpha_w_per_m2k")).unwrap_or(0.0);
        let keys = numbers([
            ("length_m", Some(length_m.max(0.001))),
            ("inner_diameter_m", Some(bore_m)),
            ("loss_w_per_m_k", Some(transfer * surface_m)),
            ("roughness_mm", Some(pipe.required("k_mm")?)),
        ]);
        // A pipe of a standard type has 0 K here.
        let ground_k = pipe
            .number("text_k")
            .filter(|&kelvin| kelvin > 0.0)
            .or(net.ambient_k)
            .unwrap_or(AMBIENT_K);
        grounds_c.push((ground_k - ZERO_CELSIUS_K, length_m.max(0.001)));
        pipes.insert(
            format!("pipe-{}", pipe.index),
            on_network([("from", &from?), ("to", &to?)], keys),
        );
    }
    let loads = consumers::read(net, &sides)?;
    let supply_c = pump.required("t_flow_k")? - ZERO_CELSIUS_K;
    let returns_c: Vec<_> = loads.iter().filter_map(|load| Some((load.return_c?, 1.0))).collect();
    let return_c = one_value(&returns_c, "the consumers' return temperatures", &mut warnings);
    let head_bar = pump.number("plift_bar");
    if head_bar.is_none() {
        warnings.push(format!(
            "the flow of {pump} follows the consumers, and its pressure is left out"
        ));
    }
    let mut network = numbers([
        ("supply_c", Some(supply_c)),
        ("return_c", return_c),
        ("ground_c", one_value(&grounds_c, "the pipes' ambient temperatures", &mut warnings)),
        ("min_pump_bar", head_bar),
        ("max_pump_bar", head_bar),
        ("static_bar", head_bar.zip(pump.number("p_flow_bar")).map(|(head, supply)| supply - head)),
    ]);
    let capacity = net.fluid("heat_capacity", supply_c + ZERO_CELSIUS_K)?;
    let cooling_k = consumers::mean_cooling_k(&loads, supply_c, capacity);
    let water =
        |property| net.fluid(property, supply_c - 0.5 * cooling_k + ZERO_CELSIUS_K).map(Some);
    let water = [
        ("density_kg_m3", water("density")?),
        ("heat_capacity_j_kg_k", water("heat_capacity")?),
        ("viscosity_pa_s", water("viscosity")?),
    ];
    network.insert("water".into(), numbers(water).into());

    let mut boiler = numbers([("max_mw", Some(1e4))]);
    boiler.insert("cost".into(), numbers([("h", Some(1.0))]).into());
    let plant = sides.name(pump.junction("flow_junction")?);
    let nodes = sides.supply_junctions(net).map(|junction| {
        let position = |axis| net.row("junction_geodata", junction.index)?.number(axis);
        let keys = numbers([
            ("elevation_m", junction.number("height_m")),
            ("x", position("x")),
            ("y", position("y")),
        ]);
        (sides.name(junction.index), on_network([], keys))
    });
    let heat_loads = loads.iter().map(|load| {
        let keys = numbers([
            ("demand_mw", load.demand_w.map(|w| w / 1e6)),
            ("flow_kg_s", load.flow_kg_s),
            ("cooling_k", load.cooling_k),
        ]);
        (load.name.clone(), on_network([("node", &sides.name(load.junction))], keys))
    });
    let mut scenario = format!(
        "{HEAD}format = 1\ntime = {{ start = 2021-01-01T00:00:00Z, step = \"1h\", duration = \"1h\" }}\n"
    );
    let count = pipes.len();
    for (kind, entities) in [
        ("heat_network", Table::from_iter([(NETWORK.to_owned(), network.into())])),
        (
            "fuel_boiler",
            Table::from_iter([("plant".to_owned(), on_network([("node", &plant)], boiler))]),
        ),
        ("heat_load", heat_loads.collect()),
        ("pipe", pipes),
        ("heat_node", nodes.collect()),
    ] {
        scenario += &format!("\n[{kind}]\n");
        scenario.extend(entities.iter().map(|(name, keys)| format!("{name} = {keys}\n")));
    }
    Ok(Imported { scenario, pipes: count, loads: loads.len(), warnings })
}
