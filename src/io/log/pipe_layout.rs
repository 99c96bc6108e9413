//! The part of `layout.json` that describes a network with pipes.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use serde::{Deserialize, Serialize};

use crate::engine::model::Model;
use crate::engine::model::piping::Piping;

const FAR_CONSUMERS: usize = 5;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct NetworkLayout {
    pub name: String,
    pub plants: Vec<Plant>,
    /// The farthest first.
    pub far_consumers: Vec<FarConsumer>,
    /// The first release stored none of the rest.
    #[serde(default)]
    pub nodes: Vec<NodeLayout>,
    #[serde(default)]
    pub pipes: Vec<PipeLayout>,
    #[serde(default)]
    pub density_kg_m3: f64,
    #[serde(default)]
    pub has_static_pressure: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Plant {
    pub node: String,
    pub units: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FarConsumer {
    pub node: String,
    /// Along the pipes, from the nearest plant.
    pub distance_m: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct NodeLayout {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub position: Option<[f64; 2]>,
    pub elevation_m: f64,
    pub has_load: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PipeLayout {
    pub name: String,
    /// Places among the nodes.
    pub ends: [usize; 2],
    pub length_m: f64,
    pub inner_diameter_m: f64,
}

impl NetworkLayout {
    /// By node: each node that a pipe joins it to, and that pipe.
    pub fn neighbours(&self) -> Vec<Vec<(usize, usize)>> {
        let mut all = vec![Vec::new(); self.nodes.len()];
        for (index, &PipeLayout { ends: [from, to], .. }) in self.pipes.iter().enumerate() {
            all[from].push((to, index));
            all[to].push((from, index));
        }
        all
    }

    pub(super) fn of(model: &Model, name: &str, piping: &Piping) -> Self {
        let Piping { layout, node_names, sources, .. } = piping;
        let plants = || layout.sites.iter().map(|site| site.node);
        let consumers: BTreeSet<usize> = layout.consumer_nodes.iter().copied().collect();
        // Dijkstra's search. The bits of lengths, which are never negative, sort as the lengths do.
        let mut frontier: BinaryHeap<_> = plants().map(|node| Reverse((0, node))).collect();
        let (mut is_reached, mut reached) = (vec![false; node_names.len()], Vec::new());
        while let Some(Reverse((bits, node))) = frontier.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                let distance_m = f64::from_bits(bits);
                reached.push((node, distance_m));
                frontier.extend(layout.pipes_at[node].iter().map(|&pipe| {
                    let pipe = &layout.pipes[pipe];
                    Reverse((
                        (distance_m + pipe.size.length_m).to_bits(),
                        pipe.from + pipe.to - node,
                    ))
                }));
            }
        }
        let far = reached.into_iter().rev().filter(|(node, _)| consumers.contains(node));
        let far = far
            .map(|(node, distance_m)| FarConsumer { node: node_names[node].clone(), distance_m });
        let nodes =
            node_names.iter().zip(&piping.places).enumerate().map(|(node, (name, place))| {
                NodeLayout {
                    name: name.clone(),
                    position: place.position,
                    elevation_m: place.elevation_m,
                    has_load: consumers.contains(&node),
                }
            });
        let pipes = piping.pipe_names.iter().zip(&layout.pipes).map(|(name, pipe)| PipeLayout {
            name: name.clone(),
            ends: [pipe.from, pipe.to],
            length_m: pipe.size.length_m,
            inner_diameter_m: pipe.size.inner_diameter_m,
        });
        Self {
            name: name.to_owned(),
            nodes: nodes.collect(),
            pipes: pipes.collect(),
            density_kg_m3: layout.fluid.density_kg_m3,
            has_static_pressure: piping
                .pressure
                .as_ref()
                .is_some_and(|own| own.static_bar.is_some()),
            plants: plants()
                .zip(sources)
                .map(|(node, units)| Plant {
                    node: node_names[node].clone(),
                    units: units.iter().map(|unit| model.units[unit.0].name.clone()).collect(),
                })
                .collect(),
            far_consumers: far.take(FAR_CONSUMERS).collect(),
        }
    }
}
