//! Networks with pipes, on both sides of the dispatch: what the water needs, and what it got.

mod advance;
mod circuit;
mod coasting;
mod demand;
mod feed_limits;
mod given;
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
pub(super) use start::{SteadyStart, fill_initial};
pub(crate) use water::{PipeId, Recall};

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
        circuit.weigh_sources(step);
        Ok(())
    })
}

/// Collects the heat that was dispatched. Where that is shared otherwise than in the trial, and the
/// water then needs more or less of it, poses that demand instead.
#[inline]
pub(super) fn settle(model: &Model, world: &World, step: &mut StepContext) -> Result<(), Error> {
    each_circuit(model, world, |circuit, _, _, water| {
        circuit.collect_heat(step);
        circuit.revise_demand(water, &mut step.market)
    })
}

/// Moves the water with the heat that was dispatched.
#[inline]
pub(super) fn advance(model: &Model, world: &World, step: &mut StepContext) -> Result<(), Error> {
    each_circuit(model, world, |circuit, memory, recall, water| {
        wide!(circuit.advance(memory, recall, water, &mut step.record))
    })
}

#[inline]
pub(super) fn audit(model: &Model, world: &World, record: &Record) -> Result<(), Error> {
    each_circuit(model, world, |circuit, _, _, _| circuit.audit(record))
}
