//! The map of a network.

use std::f64::consts::PI;

use super::snapshots::{Snapshot, Survey};
use crate::io::geo::{self, Plane};
use crate::io::log::pipe_layout::NetworkLayout;
use crate::report::clock::Clock;
use crate::report::page::{Block, Layer, Map, MapNode, MapPipe};
use crate::text::count;

/// For the values of all maps together.
const MOST_BYTES: usize = 3_000_000;
const MOST_TIMES: usize = 800;

/// Evenly spaced, and as many as there is room for.
pub(super) fn shown_steps(
    networks: &[NetworkLayout],
    clock: &Clock,
) -> impl Iterator<Item = usize> + use<> {
    let values: usize = networks.iter().map(|own| 4 * own.nodes.len() + 2 * own.pipes.len()).sum();
    let times = (MOST_BYTES / Layer::BYTES / values.max(1)).clamp(1, MOST_TIMES);
    let mut stride = clock.steps.div_ceil(times);
    // Whole days apart, every time would be the same hour.
    stride += usize::from(stride > 1 && (stride as i64 * clock.step_s) % 43_200 == 0);
    (0..clock.steps).step_by(stride)
}

pub(super) fn block(survey: &Survey, moments: &[(&'static str, usize)], clock: &Clock) -> Block {
    let (network, snapshots) = (survey.network, || survey.snapshots.values());
    let of_nodes = |name, unit, value: fn(&[f64; 4]) -> f64| {
        Layer::new(name, unit, false, snapshots().map(|own| own.nodes.iter().map(value).collect()))
    };
    // Standing water may be as cold as the ground, and would take up all the colours.
    let flowing_c = |name, side: usize| {
        let values = |own: &Snapshot| {
            let mut values = vec![f64::NAN; own.nodes.len()];
            for (pipe, _) in network.pipes.iter().zip(&own.pipes).filter(|(_, row)| row[0] != 0.0) {
                pipe.ends.iter().for_each(|&end| values[end] = own.nodes[end][side]);
            }
            values
        };
        Layer::new(name, "°C", false, snapshots().map(values))
    };
    let mut layers = vec![flowing_c("Supply temperature", 0), flowing_c("Return temperature", 1)];
    if snapshots().all(|own| own.nodes[0][2].is_finite()) {
        if network.has_static_pressure {
            layers.push(of_nodes("Supply pressure", "bar", |own| own[2]));
        }
        layers.push(of_nodes("Differential pressure", "bar", |own| own[2] - own[3]));
    }
    let gradients = |own: &Snapshot| {
        own.pipes.iter().zip(&network.pipes).map(|(row, pipe)| row[1] / pipe.length_m).collect()
    };
    layers.push(Layer::new("Loading: pressure gradient", "Pa/m", true, snapshots().map(gradients)));
    let speeds = |own: &Snapshot| {
        let kg_per_m = network.pipes.iter().map(|pipe| {
            network.density_kg_m3 * PI / 4.0 * pipe.inner_diameter_m * pipe.inner_diameter_m
        });
        own.pipes.iter().zip(kg_per_m).map(|(row, kg_per_m)| row[0].abs() / kg_per_m).collect()
    };
    layers.push(Layer::new("Loading: speed", "m/s", true, snapshots().map(speeds)));

    let mut note =
        "Squares are plants and dots consumers. The colours span the values at the time shown; grey is standing water."
            .to_owned();
    let positions = surveyed(network);
    if positions.is_none() {
        let lacking = network.nodes.iter().filter(|node| node.position.is_none()).count();
        note += &format!(
            " With no x and y for {}, this is a diagram, with the distance from the first plant running to the right.",
            count(lacking, "node")
        );
    }
    if survey.snapshots.len() < clock.steps {
        note +=
            &format!(" It holds {} of the {}.", survey.snapshots.len(), count(clock.steps, "step"));
    }
    let is_to_scale = positions.is_some();
    let nodes = network.nodes.iter().zip(positions.unwrap_or_else(|| diagram(network))).map(
        |(node, at)| MapNode {
            name: node.name.clone(),
            at: at.map(|m| m as f32),
            is_plant: network.plants.iter().any(|plant| plant.node == node.name),
            has_load: node.has_load,
        },
    );
    let pipes = network.pipes.iter().map(|pipe| MapPipe {
        name: pipe.name.clone(),
        ends: pipe.ends,
        bore_mm: (pipe.inner_diameter_m * 1e3) as f32,
    });
    Block::Map(Map {
        title: format!("Map of {}", network.name),
        note,
        is_to_scale,
        nodes: nodes.collect(),
        pipes: pipes.collect(),
        times: survey.snapshots.keys().map(|&step| clock.time_of(step)).collect(),
        moments: moments
            .iter()
            .map(|&(name, step)| (name, survey.snapshots.range(..step).count()))
            .collect(),
        layers,
    })
}

/// In metres, if every node has a position.
fn surveyed(network: &NetworkLayout) -> Option<Vec<[f64; 2]>> {
    let positions: Vec<[f64; 2]> =
        network.nodes.iter().map(|node| node.position).collect::<Option<_>>()?;
    let plane =
        Plane::around(*positions.first()?, geo::look_like_degrees(positions.iter().copied()));
    Some(positions.into_iter().map(|at| plane.metres(at)).collect())
}

/// A tree from the first node: each end gets a row of its own, and each fork stands amid its branches.
fn diagram(network: &NetworkLayout) -> Vec<[f64; 2]> {
    let neighbours = network.neighbours();
    let mut at = vec![[0.0; 2]; neighbours.len()];
    let (mut order, mut parents) = (vec![0], vec![None; neighbours.len()]);
    for next in 0.. {
        let Some(&node) = order.get(next) else { break };
        for &(other, pipe) in &neighbours[node] {
            if other != 0 && parents[other].is_none() {
                (parents[other], at[other][0]) =
                    (Some(node), at[node][0] + network.pipes[pipe].length_m);
                order.push(other);
            }
        }
    }
    let family = || order.iter().filter_map(|&node| Some((node, parents[node]?)));
    let mut rows = vec![0.0_f64; at.len()];
    for (node, parent) in family().rev() {
        rows[node] = rows[node].max(1.0);
        rows[parent] += rows[node];
    }
    let mut free_row = vec![0.0; at.len()];
    at[0][1] = 0.5 * rows[0];
    for (node, parent) in family() {
        free_row[node] = free_row[parent];
        free_row[parent] += rows[node];
        at[node][1] = free_row[node] + 0.5 * rows[node];
    }
    at
}
