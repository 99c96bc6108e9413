//! The working space of a network with pipes, and the audit of its heat.

use std::sync::Arc;

use super::water::{PipeId, Recall};
use crate::Error;
use crate::engine::model::Model;
use crate::engine::model::piping::Piping;
use crate::engine::systems::audit::ROUNDING;
use crate::engine::world::{HeatPort, NetworkId, PortId, Record, Spawner, UnitId};
use crate::physics::heat::{Memory, Network, Water};

pub(super) const W_PER_MW: f64 = 1e6;
pub(super) const J_PER_MWH: f64 = 3.6e9;
/// Energy must close to this share of the stored heat.
const CLOSURE: f64 = 1e-9;
/// Rounding grows with the water moved. This is far above it, in kelvin of that water.
const ROUNDING_K: f64 = 1e-9;

pub(crate) struct Circuit {
    pub id: NetworkId,
    /// What look-ahead adds to a set point that has a range.
    pub raise_k: f64,
    pub(super) name: String,
    pub(super) piping: Arc<Piping>,
    /// By source: the ports at its node.
    pub(super) sources: Vec<Vec<PortId>>,
    pub(super) network: Network,
    pub(super) step_s: f64,
    pub(super) set_point_c: f64,
    /// What the trial asks of the sources, before their delivery factors.
    pub(super) needed_mw: f64,
    pub(super) revisions_left: usize,
    /// By source: the delivery factor of the trial, and the heat that was last dispatched.
    pub(super) deliveries: Vec<f64>,
    pub(super) given_w: Vec<f64>,
    pub(super) stored_before_j: f64,
    /// By source, for this step; and how often they may still change.
    pub(super) caps_mw: Vec<f64>,
    pub(super) caps_left: usize,
    pub(super) pump_bus: Option<usize>,
}

/// The water's temperature is a stand-in until the first step.
pub(crate) fn spawn(spawner: &mut Spawner, model: &Model, id: NetworkId, piping: &Arc<Piping>) {
    for (pipe_id, pipe) in piping.pipes.clone().zip(&piping.layout.pipes) {
        spawner.world.spawn((PipeId(pipe_id), Water::uniform(pipe, 0.0)));
    }
    let mut circuit = Circuit {
        id,
        raise_k: 0.0,
        name: model.networks[id.0].name.clone(),
        piping: piping.clone(),
        sources: piping.sources.iter().map(|units| ports_of(&spawner.ports, id, units)).collect(),
        network: Network::new(piping.layout.clone()),
        step_s: model.axis.step_s as f64,
        set_point_c: 0.0,
        needed_mw: 0.0,
        revisions_left: 0,
        deliveries: vec![1.0; piping.sources.len()],
        given_w: vec![0.0; piping.sources.len()],
        stored_before_j: 0.0,
        caps_mw: vec![0.0; piping.sources.len()],
        caps_left: 0,
        pump_bus: piping.pump_load().and_then(|pump| model.grid.as_ref()?.unit_buses[pump.0]),
    };
    circuit.lift_caps();
    let recall = Recall {
        travel_s: vec![0.0; piping.consumers.len()],
        unforeseen_w: 0.0,
        stored_j: 0.0,
        permits: Vec::new(),
    };
    spawner.world.spawn((id, circuit, Memory::new(&piping.layout), recall));
}

pub(super) fn ports_of(ports: &[HeatPort], network: NetworkId, units: &[UnitId]) -> Vec<PortId> {
    let is_own =
        |&port: &usize| ports[port].network == network && units.contains(&ports[port].unit);
    (0..ports.len()).filter(is_own).map(PortId).collect()
}

impl Circuit {
    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::Run(format!("network {}: {cause}", self.name))
    }

    /// Holds the logged heat against the change in what the water and the walls store.
    pub(super) fn audit(&self, record: &Record) -> Result<(), Error> {
        let row = &record.networks[self.id.0];
        let delivered_mw = row.demand_mw - row.unserved_heat_mw;
        let net_mw = row.source_heat_mw - row.dumped_heat_mw - delivered_mw - row.loss_mw;
        let stored_j = row.stored_mwh * J_PER_MWH;
        let residual_j = net_mw * W_PER_MW * self.step_s - (stored_j - self.stored_before_j);
        let moved_j_k =
            self.network.flow_kg_s() * self.step_s * self.piping.layout.fluid.heat_capacity_j_kg_k;
        let turnover_j = (row.source_heat_mw + row.demand_mw) * W_PER_MW * self.step_s;
        let limit_j = CLOSURE * stored_j.abs().max(self.stored_before_j.abs())
            + ROUNDING_K * moved_j_k
            + ROUNDING * turnover_j;
        if residual_j.is_nan() || residual_j.abs() > limit_j {
            return Err(Error::Run(format!(
                "the audit found the heat in the pipes of {} off by {:e} MWh",
                self.name,
                residual_j / J_PER_MWH
            )));
        }
        Ok(())
    }
}
