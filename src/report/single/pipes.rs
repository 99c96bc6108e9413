//! Temperatures in the networks that have pipes, and what each pipe did.

use std::rc::Rc;

use super::{Run, selection};
use crate::Error;
use crate::log::layout::NetworkLayout;
use crate::log::read::Results;
use crate::report::logs::{Log, Shape, foremost};
use crate::report::page::{Block, Colour, Style, Table, TimeChart};
use crate::text::{amount, fixed};

const NODES: Shape = Shape {
    file: "heat_nodes.parquet",
    keys: &["network", "node"],
    columns: &["supply_c", "return_c"],
    optional: &[],
};

const PIPES: Shape = Shape {
    file: "pipes.parquet",
    keys: &["pipe"],
    columns: &["flow_kg_s", "loss_mw", "pressure_drop_pa"],
    optional: &[],
};

const MOST_PLANTS: usize = 3;
const MOST_ROWS: usize = 20;

pub(super) fn temperatures(run: &Run, results: &Results) -> Result<Vec<Block>, Error> {
    if run.layout.piped_networks.is_empty() {
        return Ok(Vec::new());
    }
    let nodes = Log::read(results, &NODES, run.steps)?;
    let chart = |network: &NetworkLayout| {
        let lacking = || results.damaged(NODES.file, "it lacks a node of layout.json");
        temperature(&nodes, network).map(Block::from).ok_or_else(lacking)
    };
    run.layout.piped_networks.iter().map(chart).collect()
}

fn temperature(nodes: &Rc<Log>, network: &NetworkLayout) -> Option<TimeChart> {
    let find = |node: &str| nodes.entities.iter().position(|keys| keys == &[&network.name, node]);
    let plants = &network.plant_nodes[..network.plant_nodes.len().min(MOST_PLANTS)];
    let mut chart =
        TimeChart::new(format!("Temperatures in {}", network.name), "Temperature", "°C");
    for (place, plant) in plants.iter().enumerate() {
        let (colour, node) = (Colour::Nth([1, 3, 4][place]), find(plant)?);
        chart.add(
            format!("Supply at plant {plant}"),
            colour,
            Style::Line,
            nodes.column("supply_c", node),
        );
    }
    for (place, consumer) in network.far_consumers.iter().take(2).enumerate() {
        let name = format!(
            "Supply at consumer {} ({} km)",
            consumer.node,
            amount(consumer.distance_m / 1e3)
        );
        let source = nodes.column("supply_c", find(&consumer.node)?);
        chart.add(name, Colour::Nth(2 * place), Style::Line, source);
    }
    for (place, plant) in plants.iter().enumerate() {
        let (colour, node) = (Colour::Nth([1, 3, 4][place]), find(plant)?);
        chart.add(
            format!("Return at plant {plant}"),
            colour,
            Style::Dashed,
            nodes.column("return_c", node),
        );
    }
    let note = "The consumers are the farthest from any plant, along the pipes.";
    let plants = selection(plants.len(), network.plant_nodes.len(), "plant nodes that come first");
    Some(chart.floating().note(format!("{note} {plants}")))
}

pub(super) fn table(run: &Run, results: &Results) -> Result<Option<Block>, Error> {
    if run.layout.piped_networks.is_empty() {
        return Ok(None);
    }
    let log = Log::read(results, &PIPES, run.steps)?;
    let lost_mwh = |pipe| log.stats("loss_mw", pipe).sum * run.step_h;
    let pipes = foremost(log.all(), MOST_ROWS, lost_mwh);
    let rows = pipes.iter().map(|&pipe| {
        vec![
            log.name(pipe).to_owned(),
            fixed(lost_mwh(pipe), 2),
            fixed(log.stats("flow_kg_s", pipe).peak(), 2),
            fixed(log.stats("pressure_drop_pa", pipe).peak() / 1e3, 1),
        ]
    });
    let header = ["Pipe", "Heat lost (MWh)", "Highest flow (kg/s)", "Highest pressure drop (kPa)"];
    Ok(Some(Block::Table(Table {
        title: "Losses of each pipe".into(),
        note: selection(pipes.len(), log.entities.len(), "pipes that lose most"),
        header: header.map(str::to_owned).into(),
        rows: rows.collect(),
        word_columns: 1,
        marked: None,
    })))
}
