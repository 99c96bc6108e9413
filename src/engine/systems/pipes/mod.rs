//! Networks with pipes, on both sides of the dispatch: what the water needs, and what it got.

mod advance;
mod coasting;
mod demand;
mod feed_limits;
mod given;
mod start;

use std::sync::Arc;

use hecs::{Entity, World};

use super::Record;
use crate::Error;
use crate::engine::model::piping::Piping;
use crate::engine::model::{Model, NetworkId, UnitId};
use crate::engine::world::{HeatAccount, HeatDemand, HeatPort, LACKING, Roster, all_water, view};
use crate::physics::heat::{Network, Water};
use crate::solve::dispatch::Problem;
use crate::wide::wide;

pub(super) use feed_limits::{FeedLimits, Market};
pub(super) use given::collect_heat;

const W_PER_MW: f64 = 1e6;
const J_PER_MWH: f64 = 3.6e9;
/// Energy must close to this share of the stored heat.
const CLOSURE: f64 = 1e-9;
/// Rounding grows with the water moved. This is far above it, in kelvin of that water.
const ROUNDING_K: f64 = 1e-9;

/// Whether a pass through the systems is a step in time, or a search for the state to start from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Step,
    Steady,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct NodeRow {
    pub supply_c: f64,
    pub return_c: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PipeRow {
    pub flow_kg_s: f64,
    pub delay_h: f64,
    pub loss_mw: f64,
}

/// The entities of one network with pipes, and its working space.
pub(super) struct Circuit {
    id: NetworkId,
    name: String,
    piping: Arc<Piping>,
    entity: Entity,
    /// By source: the units that stand at its node.
    sources: Vec<Vec<Entity>>,
    network: Network,
    step_s: f64,
    set_point_c: f64,
    /// What look-ahead adds to a set point that has a range.
    pub raise_k: f64,
    /// What the trial asks of the sources, before their delivery factors.
    needed_mw: f64,
    revisions_left: usize,
    /// By source: the delivery factor of the trial, and the heat that was last dispatched.
    deliveries: Vec<f64>,
    given_w: Vec<f64>,
    /// The sums of that dispatch, and the part of the account that they give.
    given: given::Sums,
    account: HeatAccount,
    demand_mw: f64,
    stored_before_j: f64,
}

pub(super) fn circuits(world: &mut World, roster: &Roster, model: &Model) -> Vec<Circuit> {
    let mut units = vec![Entity::DANGLING; model.units.len()];
    for (entity, id) in world.query_mut::<(Entity, &UnitId)>() {
        units[id.0] = entity;
    }
    let circuit = |id: usize| {
        let piping = model.networks[id].piping.clone()?;
        Some(Circuit {
            id: NetworkId(id),
            name: model.networks[id].name.clone(),
            entity: roster.networks[id].network,
            sources: piping
                .sources
                .iter()
                .map(|ids| ids.iter().map(|id| units[id.0]).collect())
                .collect(),
            network: Network::new(piping.layout.clone()),
            step_s: model.axis.step_s as f64,
            set_point_c: 0.0,
            raise_k: 0.0,
            needed_mw: 0.0,
            revisions_left: 0,
            given_w: vec![0.0; piping.sources.len()],
            deliveries: vec![1.0; piping.sources.len()],
            given: given::Sums::default(),
            account: HeatAccount::default(),
            demand_mw: 0.0,
            stored_before_j: 0.0,
            piping,
        })
    };
    (0..model.networks.len()).filter_map(circuit).collect()
}

/// Tries the step with the sources at the set point, and tells the dispatch what that takes.
#[inline]
pub(super) fn find_demand(
    world: &mut World,
    circuits: &mut [Circuit],
    step: usize,
    pass: Pass,
) -> Result<(), Error> {
    if circuits.is_empty() {
        return Ok(());
    }
    with_water(world, circuits, |circuit, water| circuit.trial(world, water, step, pass))?;
    view!(world, |ports: &mut HeatPort| {
        circuits.iter_mut().try_for_each(|circuit| circuit.weigh_sources(ports))
    })
    .ok_or(LACKING)?;
    view!(world, |demands: &mut HeatDemand| {
        circuits.iter().try_for_each(|circuit| {
            demands.get_mut(circuit.entity).ok_or(LACKING)?.mw = circuit.demand_mw;
            Ok(())
        })
    })
}

/// Shows each circuit the water in its pipes.
#[inline(always)]
fn with_water(
    world: &World,
    circuits: &mut [Circuit],
    mut act: impl FnMut(&mut Circuit, &mut [Water]) -> Result<(), Error>,
) -> Result<(), Error> {
    if circuits.is_empty() {
        return Ok(());
    }
    let mut water = all_water(world)?;
    circuits.iter_mut().try_for_each(|circuit| {
        let pipes = circuit.piping.pipes.clone();
        act(circuit, &mut water[pipes])
    })
}

/// Where the dispatch has shared the heat otherwise than the trial, and the water then needs more
/// or less of it, poses that demand instead. Returns whether the step must be cleared again.
#[inline]
pub(super) fn revise_demand(
    world: &World,
    circuits: &mut [Circuit],
    problem: &mut Problem,
) -> Result<bool, Error> {
    let mut is_revised = false;
    with_water(world, circuits, |circuit, water| {
        if circuit.sources.len() > 1 && circuit.revisions_left > 0 {
            is_revised |=
                circuit.revise_demand(world, water, &mut problem.networks[circuit.id.0])?;
        }
        Ok(())
    })?;
    Ok(is_revised)
}

/// Moves the water with the heat that was dispatched.
#[inline(always)]
pub(super) fn advance(
    world: &World,
    circuits: &mut [Circuit],
    record: &mut Record,
) -> Result<(), Error> {
    with_water(world, circuits, |circuit, water| wide!(circuit.advance(world, water, record)))
}

/// Holds the logged heat of each network against the change in what its water and walls store.
#[inline(always)]
pub(super) fn audit(circuits: &[Circuit], record: &Record) -> Result<(), Error> {
    for circuit in circuits {
        let row = &record.networks[circuit.id.0];
        let delivered_mw = row.demand_mw - row.unserved_heat_mw;
        let net_mw = row.source_heat_mw - row.dumped_heat_mw - delivered_mw - row.loss_mw;
        let stored_j = row.stored_mwh * J_PER_MWH;
        let residual_j = net_mw * W_PER_MW * circuit.step_s - (stored_j - circuit.stored_before_j);
        let moved_j_k = circuit.network.flow_kg_s()
            * circuit.step_s
            * circuit.piping.layout.fluid.heat_capacity_j_kg_k;
        let turnover_j = (row.source_heat_mw + row.demand_mw) * W_PER_MW * circuit.step_s;
        let limit_j = CLOSURE * stored_j.abs().max(circuit.stored_before_j.abs())
            + ROUNDING_K * moved_j_k
            + super::audit::ROUNDING * turnover_j;
        if residual_j.is_nan() || residual_j.abs() > limit_j {
            return Err(Error::Run(format!(
                "the audit found the heat in the pipes of {} off by {:e} MWh",
                circuit.name,
                residual_j / J_PER_MWH
            )));
        }
    }
    Ok(())
}

impl Circuit {
    fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::Run(format!("network {}: {cause}", self.name))
    }
}
