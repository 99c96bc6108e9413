//! Networks with pipes, on both sides of the dispatch: what the water needs, and what it got.

mod advance;
mod circuit;
mod coasting;
mod demand;
mod feed_limits;
mod given;
mod pressure;
mod restraint;
mod start;
mod water;

use hecs::World;

use crate::Error;
use crate::engine::model::Model;
use crate::engine::world::{Record, StepContext};
use crate::physics::heat::{Memory, Water};
use crate::wide::wide;

pub(crate) use circuit::Circuit;
pub(super) use circuit::spawn;
pub(crate) use coasting::Coasting;
pub(super) use feed_limits::FeedLimits;
pub(super) use restraint::Request;
pub(super) use start::{SteadyStart, fill_initial};
pub(crate) use water::{Leave, Permit, PipeId, Recall};

/// Shows `act` each network with pipes, and the water in them.
#[inline]
fn each_circuit(
    model: &Model,
    world: &World,
    mut act: impl FnMut(&mut Circuit, &mut Memory, &mut Recall, &mut [Water]) -> Result<(), Error>,
) -> Result<(), Error> {
    if !model.has_pipes() {
        return Ok(());
    }
    let mut water = water::all_water(world)?;
    let mut networks = world.query::<(&mut Circuit, &mut Memory, &mut Recall)>();
    networks.iter().try_for_each(|(circuit, memory, recall)| {
        let pipes = circuit.piping.pipes.clone();
        act(circuit, memory, recall, &mut water[pipes])
    })
}

/// Tries the step with the sources at the set point, and tells the dispatch what that takes.
#[inline]
pub(super) fn find_demand(
    model: &Model,
    world: &World,
    step: &mut StepContext,
) -> Result<(), Error> {
    each_circuit(model, world, |circuit, memory, recall, water| {
        circuit.trial(memory, recall, water, step)?;
        circuit.weigh_sources(recall, water, step);
        circuit.pose_pump(&mut step.record);
        Ok(())
    })
}

/// Collects the heat that was dispatched. Where that is shared otherwise than in the trial, and the
/// water then needs more or less of it, poses that demand instead.
#[inline]
pub(super) fn settle(model: &Model, world: &World, step: &mut StepContext) -> Result<(), Error> {
    each_circuit(model, world, |circuit, _, _, water| {
        circuit.collect_heat(step);
        circuit.revise_demand(water, step)
    })
}

/// Returns whether a source has been capped, so that the step must be posed anew.
#[inline]
pub(super) fn cap_sources(model: &Model, world: &World, step: &StepContext) -> Result<bool, Error> {
    let mut is_capped = false;
    each_circuit(model, world, |circuit, _, _, water| {
        is_capped |= circuit.cap_sources(water, step)?;
        Ok(())
    })?;
    Ok(is_capped)
}

pub(super) fn lift_caps(world: &mut World) {
    world.query_mut::<&mut Circuit>().into_iter().for_each(Circuit::lift_caps);
}

/// The first source that needs a decision on its permit.
#[inline]
pub(super) fn request(
    model: &Model,
    world: &World,
    step: &StepContext,
) -> Result<Option<Request>, Error> {
    let mut first: Option<Request> = None;
    each_circuit(model, world, |circuit, memory, recall, water| {
        let own = circuit.request(&memory.shares, recall, water, step);
        first = first.into_iter().chain(own).min_by_key(|request| request.network);
        Ok(())
    })?;
    Ok(first)
}

pub(super) fn grant(world: &mut World, Request { network, source, .. }: Request, permit: Permit) {
    for (_, recall) in world
        .query_mut::<(&Circuit, &mut Recall)>()
        .into_iter()
        .filter(|(own, _)| own.id == network)
    {
        recall.permits.resize(recall.permits.len().max(source + 1), Permit::default());
        recall.permits[source] = permit;
    }
}

/// Moves the water with the heat that was dispatched.
#[inline]
pub(super) fn advance(model: &Model, world: &World, step: &mut StepContext) -> Result<(), Error> {
    step.record.breaches.clear();
    each_circuit(model, world, |circuit, memory, recall, water| {
        wide!(circuit.advance(memory, recall, water, &mut step.record))
    })
}

#[inline]
pub(super) fn audit(model: &Model, world: &World, record: &Record) -> Result<(), Error> {
    each_circuit(model, world, |circuit, _, _, _| circuit.audit(record))
}
