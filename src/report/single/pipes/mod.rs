//! The networks that have pipes: their maps, temperatures and pressures, and what each pipe did.

mod consumers;
mod map;
mod snapshots;

use std::rc::Rc;

use super::run::{Run, selection};
use crate::Error;
use crate::io::log::pipe_layout::{NetworkLayout, Plant};
use crate::io::log::read::Results;
use crate::report::logs::{Log, Shape, foremost};
use crate::report::page::{Block, Colour, Style, Table, TimeChart};
use crate::text::fixed;
use snapshots::Survey;

const NODES: Shape = Shape {
    file: "heat_nodes.parquet",
    keys: &["network", "node"],
    columns: &["supply_c", "return_c"],
    optional: &["supply_bar", "return_bar"],
};

const PIPES: Shape = Shape {
    file: "pipes.parquet",
    keys: &["pipe"],
    columns: &["flow_kg_s", "loss_mw", "pressure_drop_pa"],
    optional: &[],
};

const MOST_ROWS: usize = 20;
const HIGHEST_HEAD: &str = "Highest head";

#[derive(Default)]
pub(super) struct Sections {
    pub maps: Vec<Block>,
    pub temperatures: Vec<Block>,
    pub pressures: Vec<Block>,
    pub losses: Option<Block>,
}

pub(super) fn sections(run: &Run, results: &Results) -> Result<Sections, Error> {
    let (networks, clock, mut sections) =
        (&run.layout.piped_networks, &run.clock, Sections::default());
    if networks.is_empty() {
        return Ok(sections);
    }
    let (nodes, pipes) =
        (Log::read(results, &NODES, run.steps)?, Log::read(results, &PIPES, run.steps)?);
    let lacking = || results.damaged(NODES.file, "it does not fit layout.json");
    let (mut surveys, mut all_moments) = (Vec::new(), Vec::new());
    for network in networks {
        let moments = moments(run, run.networks.find(&network.name).ok_or_else(lacking)?);
        let steps = map::shown_steps(networks, clock).chain(moments.iter().map(|moment| moment.1));
        surveys.push(Survey::new(network, [&nodes, &pipes], steps).ok_or_else(lacking)?);
        all_moments.push(moments);
    }
    Survey::fill(&mut surveys, [&nodes, &pipes])?;
    for (survey, moments) in surveys.iter().zip(all_moments) {
        sections
            .temperatures
            .push(temperature(run, &nodes, survey.network).ok_or_else(lacking)?.into());
        // A result of the first release has no layout to draw.
        if survey.network.nodes.is_empty() {
            continue;
        }
        sections.maps.push(map::block(survey, &moments, clock));
        sections.temperatures.push(consumers::coldest(survey, clock));
        if let Some(&(_, step)) = moments.iter().find(|moment| moment.0 == HIGHEST_HEAD) {
            sections.pressures.extend(pumping(run, &survey.network.name));
            sections.pressures.extend(consumers::profile(survey, step, clock));
            sections.pressures.push(consumers::lowest_differences(survey, clock));
        }
    }
    Ok(Sections { losses: Some(losses(run, &pipes)), ..sections })
}

fn moments(run: &Run, network: usize) -> Vec<(&'static str, usize)> {
    let [demand, head] =
        ["demand_mw", "pump_bar"].map(|column| run.networks.stats(column, network));
    let loads = [("Highest load", demand.max_step), ("Lowest load", demand.min_step)];
    loads.into_iter().chain((head.count > 0).then_some((HIGHEST_HEAD, head.max_step))).collect()
}

fn pumping(run: &Run, name: &str) -> Vec<Block> {
    let log = &run.networks;
    let chart = |(column, quantity, unit): (&str, &'static str, &'static str)| {
        let network = log.find(name).filter(|&network| log.stats(column, network).is_used())?;
        let mut chart =
            TimeChart::new(format!("{quantity} of the pumps in {name}"), quantity, unit);
        chart.add(quantity, Colour::Of("pump"), Style::Line, log.column(column, network));
        Some(chart.into())
    };
    [("pump_bar", "Head", "bar"), ("pump_mw", "Power", "MW")]
        .into_iter()
        .filter_map(chart)
        .collect()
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

fn losses(run: &Run, log: &Log) -> Block {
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
    Block::Table(Table {
        title: "Losses of each pipe".into(),
        note: selection(pipes.len(), log.entities.len(), "pipes that lose most"),
        header: header.map(str::to_owned).into(),
        rows: rows.collect(),
        word_columns: 1,
        marked: None,
    })
}
