//! The tables of a run with pipes: `heat_nodes` and `pipes`.

use std::sync::Arc;

use super::Book;
use super::sheet::Cell::{MaybeNumber, Name};
use super::sheet::{Columns, Pages, Sheet, number};
use crate::Error;
use crate::engine::model::Model;
use crate::engine::model::piping::Piping;
use crate::engine::systems::{NodeRow, PipeRow, Record};

/// A pipe's row, with what follows from its flow. A run without logs never works that out.
struct PipeReading {
    pipe: usize,
    row: PipeRow,
    pressure_drop_pa: f64,
}

struct NodeReading {
    node: usize,
    row: NodeRow,
    has_pressure: bool,
}

pub(super) fn has_pressures(model: &Model) -> bool {
    model.networks.iter().flat_map(|network| &network.piping).any(|own| own.pressure.is_some())
}

pub(super) struct PipeLogs {
    /// Each network, and its nodes and its pipes in the order of their names.
    pipings: Vec<(Arc<Piping>, [Vec<usize>; 2])>,
    nodes: Sheet<NodeReading>,
    pipes: Sheet<PipeReading>,
}

impl PipeLogs {
    /// None if the model has no pipes.
    pub fn create(book: &Book, model: &Model) -> Result<Option<Self>, Error> {
        let pipings = model.networks.iter().filter_map(|network| network.piping.as_ref());
        let pipings: Vec<_> = pipings
            .map(|piping| {
                (piping.clone(), [by_name(&piping.node_names), by_name(&piping.pipe_names)])
            })
            .collect();
        if pipings.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self {
            pipings,
            nodes: book.sheet("heat_nodes.parquet", nodes(model))?,
            pipes: book.sheet("pipes.parquet", pipes(model))?,
        }))
    }

    pub fn push(&mut self, record: &Record) -> Result<(), Error> {
        for (piping, [nodes, pipes]) in &self.pipings {
            for node in nodes.iter().map(|own| piping.nodes.start + own) {
                self.nodes.push(
                    record.step,
                    NodeReading {
                        node,
                        row: record.nodes[node],
                        has_pressure: piping.pressure.is_some(),
                    },
                )?;
            }
            for &own in pipes {
                let pipe = piping.pipes.start + own;
                let row = record.pipes[pipe];
                let pressure_drop_pa = piping.layout.pipes[own].pressure_drop_pa(row.flow_kg_s);
                self.pipes.push(record.step, PipeReading { pipe, row, pressure_drop_pa })?;
            }
        }
        Ok(())
    }

    pub fn sheets(&mut self) -> [&mut dyn Pages; 2] {
        [&mut self.nodes, &mut self.pipes]
    }
}

fn by_name(names: &[String]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_unstable_by_key(|&place| &names[place]);
    order
}

/// The network of each node or pipe, and its own name.
fn names(model: &Model, of: fn(&Piping) -> &[String]) -> (Vec<String>, Vec<String>) {
    let pairs = model.networks.iter().flat_map(|network| {
        network
            .piping
            .iter()
            .flat_map(move |piping| of(piping))
            .map(|name| (network.name.clone(), name.clone()))
    });
    pairs.unzip()
}

fn nodes(model: &Model) -> Columns<NodeReading> {
    let (networks, nodes) = names(model, |piping| &piping.node_names);
    let mut columns: Columns<NodeReading> = vec![
        ("network", Name(networks, |own| Some(own.node))),
        ("node", Name(nodes, |own| Some(own.node))),
        ("supply_c", number!(|own| own.row.supply_c)),
        ("return_c", number!(|own| own.row.return_c)),
    ];
    if model.networks.iter().flat_map(|network| &network.piping).all(|own| own.pressure.is_some()) {
        columns.push(("supply_bar", number!(|own| own.row.pressures_bar[0])));
        columns.push(("return_bar", number!(|own| own.row.pressures_bar[1])));
    } else if has_pressures(model) {
        columns.push((
            "supply_bar",
            MaybeNumber(|own| own.has_pressure.then_some(own.row.pressures_bar[0])),
        ));
        columns.push((
            "return_bar",
            MaybeNumber(|own| own.has_pressure.then_some(own.row.pressures_bar[1])),
        ));
    }
    columns
}

fn pipes(model: &Model) -> Columns<PipeReading> {
    vec![
        ("pipe", Name(names(model, |piping| &piping.pipe_names).1, |own| Some(own.pipe))),
        ("flow_kg_s", number!(|own| own.row.flow_kg_s)),
        ("delay_h", number!(|own| own.row.delay_h)),
        ("loss_mw", number!(|own| own.row.loss_mw)),
        ("pressure_drop_pa", number!(|own| own.pressure_drop_pa)),
    ]
}
