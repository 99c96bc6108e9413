//! The checked model of a network with pipes.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::time::Profile;
use crate::engine::world::UnitId;
use crate::physics::heat::Layout;

#[derive(Debug)]
pub(crate) struct Piping {
    pub layout: Arc<Layout>,
    /// In the layout's order, which follows the flow.
    pub node_names: Vec<String>,
    pub pipe_names: Vec<String>,
    /// By node.
    #[allow(dead_code)]
    pub places: Vec<Place>,
    /// Its places among the nodes, and among the pipes, of all networks.
    pub nodes: Range<usize>,
    pub pipes: Range<usize>,
    /// By source of the layout: the units that stand at its node.
    pub sources: Vec<Vec<UnitId>>,
    pub consumers: Vec<Consumer>,
    pub ground_c: Profile,
    pub set_point: SetPoint,
    /// None for a start at steady state.
    pub initial_c: Option<f64>,
}

/// Where a node stands.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Place {
    pub elevation_m: f64,
    /// In metres, or as longitude and latitude.
    pub position: Option<[f64; 2]>,
}

#[derive(Debug)]
pub(crate) enum SetPoint {
    Given(Profile),
    /// The temperature at which the design flow carries the planned heat, within bounds.
    TemperatureFirst {
        min_c: f64,
        max_c: f64,
        design_flow_kg_s: f64,
        return_c: Profile,
    },
}

/// It has a demand, a flow, or both.
#[derive(Debug)]
pub(crate) struct Consumer {
    pub demand_mw: Option<Profile>,
    pub flow_kg_s: Option<Profile>,
    pub min_flow_kg_s: f64,
    /// Finite unless the flow is given.
    pub max_flow_kg_s: f64,
    /// It cools water to this temperature, but by no more than `max_cooling_k`.
    pub coldest_c: Profile,
    pub max_cooling_k: f64,
}

impl Piping {
    /// About what the sources must give beyond the loads' demands, without simulating: the losses
    /// of pipes that are warm all along, and the heat of loads that have only a flow.
    pub fn rough_extra_mw(&self, step: usize) -> f64 {
        let supply_c = match &self.set_point {
            SetPoint::Given(supply_c) => supply_c.at(step),
            SetPoint::TemperatureFirst { min_c, max_c, .. } => 0.5 * (min_c + max_c),
        };
        let (mut cooling_k, mut taken_kg_k_s) = (0.0, 0.0);
        for consumer in &self.consumers {
            let own_k = (supply_c - consumer.coldest_c.at(step)).clamp(0.0, consumer.max_cooling_k);
            cooling_k += own_k / self.consumers.len() as f64;
            if let (None, Some(flow_kg_s)) = (&consumer.demand_mw, &consumer.flow_kg_s) {
                taken_kg_k_s += flow_kg_s.at(step).min(consumer.max_flow_kg_s) * own_k;
            }
        }
        let above_ground_k = 2.0 * (supply_c - self.ground_c.at(step)) - cooling_k;
        let lost_kg_k_s = self.layout.loss_kg_s * above_ground_k;
        (taken_kg_k_s + lost_kg_k_s) * self.layout.fluid.heat_capacity_j_kg_k / 1e6
    }
}
