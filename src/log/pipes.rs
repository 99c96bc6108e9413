//! The tables of a run with pipes: `heat_nodes` and `pipes`.

use std::sync::Arc;

use super::Book;
use super::sheet::Cell::{Name, Number};
use super::sheet::{Columns, Pages, Sheet};
use crate::Error;
use crate::scenario::model::Model;
use crate::scenario::piping::Piping;
use crate::systems::{NodeRow, PipeRow, Record};

/// A pipe's row, with what follows from its flow. A run without logs never works that out.
struct Passage {
    pipe: usize,
    row: PipeRow,
    pressure_drop_pa: f64,
}

pub(super) struct PipeLogs {
    pipings: Vec<Arc<Piping>>,
    nodes: Sheet<(usize, NodeRow)>,
    pipes: Sheet<Passage>,
}

impl PipeLogs {
    /// None if the model has no pipes.
    pub fn create(book: &Book, model: &Model) -> Result<Option<Self>, Error> {
        let pipings: Vec<_> =
            model.networks.iter().filter_map(|network| network.piping.clone()).collect();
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
        for row in record.nodes.iter().copied().enumerate() {
            self.nodes.push(record.step, row)?;
        }
        let sizes = self.pipings.iter().flat_map(|piping| &piping.layout.pipes);
        for (pipe, (size, &row)) in sizes.zip(&record.pipes).enumerate() {
            let pressure_drop_pa = size.pressure_drop_pa(row.flow_kg_s);
            self.pipes.push(record.step, Passage { pipe, row, pressure_drop_pa })?;
        }
        Ok(())
    }

    pub fn sheets(&mut self) -> [&mut dyn Pages; 2] {
        [&mut self.nodes, &mut self.pipes]
    }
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

fn nodes(model: &Model) -> Columns<(usize, NodeRow)> {
    let (networks, nodes) = names(model, |piping| &piping.node_names);
    vec![
        ("network", Name(networks, |&(node, _)| Some(node))),
        ("node", Name(nodes, |&(node, _)| Some(node))),
        ("supply_c", Number(|(_, row)| row.supply_c)),
        ("return_c", Number(|(_, row)| row.return_c)),
    ]
}

fn pipes(model: &Model) -> Columns<Passage> {
    vec![
        ("pipe", Name(names(model, |piping| &piping.pipe_names).1, |passage| Some(passage.pipe))),
        ("flow_kg_s", Number(|passage| passage.row.flow_kg_s)),
        ("delay_h", Number(|passage| passage.row.delay_h)),
        ("loss_mw", Number(|passage| passage.row.loss_mw)),
        ("pressure_drop_pa", Number(|passage| passage.pressure_drop_pa)),
    ]
}
