//! Temperatures in the networks that have pipes, and what each pipe did.

use std::rc::Rc;

use super::run::{Run, selection};
use crate::Error;
use crate::io::log::layout::{NetworkLayout, Plant};
use crate::io::log::read::Results;
use crate::report::logs::{Log, Shape, foremost};
use crate::report::page::{Block, Colour, Style, Table, TimeChart};
use crate::text::fixed;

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

const MOST_ROWS: usize = 20;

pub(super) fn temperatures(run: &Run, results: &Results) -> Result<Vec<Block>, Error> {
    if run.layout.piped_networks.is_empty() {
        return Ok(Vec::new());
    }
    let nodes = Log::read(results, &NODES, run.steps)?;
    let chart = |network: &NetworkLayout| {
        let lacking = || results.damaged(NODES.file, "it lacks a node of layout.json");
        temperature(run, &nodes, network).map(Block::from).ok_or_else(lacking)
    };
    run.layout.piped_networks.iter().map(chart).collect()
}

fn temperature(run: &Run, nodes: &Rc<Log>, network: &NetworkLayout) -> Option<TimeChart> {
    let given = |plant: &&Plant| -> f64 {
        let units = plant.units.iter().filter_map(|name| run.units.find(name));
        units.map(|unit| run.units.stats("heat_mw", unit).sum).sum()
    };
    let plant = network.plants.iter().max_by(|a, b| given(a).total_cmp(&given(b)))?;
    let consumers = network.far_consumers.iter().take(2).zip([0, 2]).map(|(far, colour)| {
        (&far.node, format!("consumer, {} km", fixed(far.distance_m / 1e3, 1)), colour)
    });
    let places: Vec<_> =
        [(&plant.node, "plant".to_owned(), 1)].into_iter().chain(consumers).collect();
    let mut chart =
        TimeChart::new(format!("Temperatures in {}", network.name), "Temperature", "°C");
    for (side, column, style, shown) in
        [("Supply", "supply_c", Style::Line, 3), ("Return", "return_c", Style::Dashed, 1)]
    {
        for (node, role, colour) in places.iter().take(shown) {
            let entity =
                nodes.entities.iter().position(|keys| keys.iter().eq([&network.name, node]))?;
            let name = format!("{side} at {node} ({role})");
            chart.add(name, Colour::Nth(*colour), style, nodes.column(column, entity));
        }
    }
    Some(chart.floating().note(
        "At the plant that gives most heat, and the consumers that are farthest from any plant.",
    ))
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
