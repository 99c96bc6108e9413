//! One network's nodes and pipes at chosen steps, and each consumer's worst moments.

use std::collections::BTreeMap;

use crate::Error;
use crate::io::log::pipe_layout::NetworkLayout;
use crate::report::logs::{Log, Stats};

const NODE_COLUMNS: [&str; 4] = ["supply_c", "return_c", "supply_bar", "return_bar"];
const PIPE_COLUMNS: [&str; 2] = ["flow_kg_s", "pressure_drop_pa"];

/// In the order of the layout, and of those columns.
#[derive(Default)]
pub(super) struct Snapshot {
    pub nodes: Vec<[f64; 4]>,
    pub pipes: Vec<[f64; 2]>,
}

/// Over the steps in which water reaches its node: standing water is cold, and serves nobody.
pub(super) struct Consumer {
    pub node: usize,
    pub supply_c: Stats,
    pub difference_bar: Stats,
}

pub(super) struct Survey<'a> {
    pub network: &'a NetworkLayout,
    node_cells: Vec<[usize; 4]>,
    pipe_cells: Vec<[usize; 2]>,
    /// By step.
    pub snapshots: BTreeMap<usize, Snapshot>,
    pub consumers: Vec<Consumer>,
    /// By step, then by consumer.
    is_reached: Vec<bool>,
}

impl<'a> Survey<'a> {
    /// None if the logs and the layout disagree.
    pub fn new(
        network: &'a NetworkLayout,
        [nodes, pipes]: [&Log; 2],
        steps: impl Iterator<Item = usize>,
    ) -> Option<Self> {
        let own_nodes = nodes.all().filter(|&node| nodes.name(node) == network.name);
        let node_places: BTreeMap<&str, usize> =
            own_nodes.map(|node| (&*nodes.entities[node][1], node)).collect();
        let pipe_places: BTreeMap<&str, usize> =
            pipes.all().map(|pipe| (pipes.name(pipe), pipe)).collect();
        let node_cells = network.nodes.iter().map(|node| {
            let place = *node_places.get(&*node.name)?;
            Some(NODE_COLUMNS.map(|column| nodes.cell(column, place)))
        });
        let pipe_cells = network.pipes.iter().map(|pipe| {
            let place = *pipe_places
                .get(&*pipe.name)
                .filter(|_| pipe.ends.iter().all(|&end| end < network.nodes.len()))?;
            Some(PIPE_COLUMNS.map(|column| pipes.cell(column, place)))
        });
        let loaded = (0..network.nodes.len()).filter(|&node| network.nodes[node].has_load);
        Some(Self {
            network,
            node_cells: node_cells.collect::<Option<_>>()?,
            pipe_cells: pipe_cells.collect::<Option<_>>()?,
            snapshots: steps.map(|step| (step, Snapshot::default())).collect(),
            consumers: loaded
                .map(|node| Consumer { node, supply_c: Stats::NONE, difference_bar: Stats::NONE })
                .collect(),
            is_reached: Vec::new(),
        })
    }

    /// Fills all surveys with one pass over each log.
    pub fn fill(surveys: &mut [Self], [nodes, pipes]: [&Log; 2]) -> Result<(), Error> {
        let mut flows = Vec::new();
        pipes.scan(|step, frame| {
            for own in surveys.iter_mut() {
                flows.clear();
                flows.resize(own.node_cells.len(), false);
                for (pipe, [flow, _]) in own.network.pipes.iter().zip(&own.pipe_cells) {
                    pipe.ends.iter().for_each(|&end| flows[end] |= frame[*flow] != 0.0);
                }
                own.is_reached.extend(own.consumers.iter().map(|consumer| flows[consumer.node]));
                if let Some(snapshot) = own.snapshots.get_mut(&step) {
                    snapshot.pipes =
                        own.pipe_cells.iter().map(|cells| cells.map(|cell| frame[cell])).collect();
                }
            }
        })?;
        nodes.scan(|step, frame| {
            for own in surveys.iter_mut() {
                let reached = &own.is_reached[step * own.consumers.len()..];
                for (consumer, _) in own.consumers.iter_mut().zip(reached).filter(|(_, is)| **is) {
                    let [supply_c, _, supply_bar, return_bar] =
                        own.node_cells[consumer.node].map(|cell| frame[cell]);
                    consumer.supply_c.add(step, supply_c);
                    consumer.difference_bar.add(step, supply_bar - return_bar);
                }
                if let Some(snapshot) = own.snapshots.get_mut(&step) {
                    snapshot.nodes =
                        own.node_cells.iter().map(|cells| cells.map(|cell| frame[cell])).collect();
                }
            }
        })?;
        Ok(())
    }
}
