//! The checked model of a network with pipes.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::devices::pump::Pump;
use crate::engine::time::Profile;
use crate::engine::world::UnitId;
use crate::physics::heat::Layout;

pub(crate) const PA_PER_BAR: f64 = 1e5;

#[derive(Debug)]
pub(crate) struct Piping {
    pub layout: Arc<Layout>,
    /// In the layout's order, which follows the flow.
    pub node_names: Vec<String>,
    pub pipe_names: Vec<String>,
    /// By node.
    pub places: Vec<Place>,
    /// Its places among the nodes, and among the pipes, of all networks.
    pub nodes: Range<usize>,
    pub pipes: Range<usize>,
    /// By source of the layout: the units that stand at its node.
    pub sources: Vec<Vec<UnitId>>,
    pub consumers: Vec<Consumer>,
    pub consumer_names: Vec<String>,
    /// The consumers that need a least supply temperature, and that.
    pub min_supplies_c: Vec<(usize, f64)>,
    pub pressure: Option<Pressure>,
    pub pump: Option<(UnitId, Pump)>,
    pub ground_c: Profile,
    pub return_c: Option<Profile>,
    pub set_point: SetPoint,
    /// None for a start at steady state.
    pub initial_c: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct Pressure {
    /// The return there has `static_bar`. Without that it counts as 0, and no limit is checked.
    pub static_node: usize,
    pub static_bar: Option<f64>,
    pub min_bar: f64,
    pub max_bar: f64,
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
    /// For so many units that have been put before all others.
    pub fn shift_units(&mut self, places: usize) {
        let pump = self.pump.iter_mut().map(|(unit, _)| unit);
        self.sources.iter_mut().flatten().chain(pump).for_each(|unit| unit.0 += places);
    }

    /// The pumps, if the dispatch must serve them.
    pub fn pump_load(&self) -> Option<UnitId> {
        self.pump.as_ref().filter(|(_, pump)| pump.price.is_none()).map(|&(unit, _)| unit)
    }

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
