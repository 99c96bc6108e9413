//! The state in which pipes start.
//!
//! The steady state depends on which plants run, and the dispatch on the steady state's losses. So
//! the first step is dispatched again and again, as if it lasted for ever, until neither changes.

use hecs::World;

use super::circuit::Circuit;
use super::water::{Recall, all_water};
use crate::Error;
use crate::physics::heat::{Memory, Water};

/// The last change in any source's share of the flow, in any set point, and in the losses as a share.
const SETTLED: f64 = 1e-11;
/// A dispatch that keeps changing its mind has no steady state, and starts from its last one.
const MAX_ROUNDS: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct SteadyStart {
    rounds: usize,
    last: Vec<f64>,
}

impl SteadyStart {
    /// To be asked before each round.
    pub fn is_over(&mut self, world: &World) -> bool {
        let mut state = Vec::new();
        for (circuit, memory, recall) in world.query::<(&Circuit, &Memory, &Recall)>().iter() {
            state.extend(&memory.shares);
            state.extend([circuit.set_point_c, libm::log(recall.unforeseen_w.max(1.0))]);
        }
        let is_settled = state.iter().zip(&self.last).all(|(a, b)| (a - b).abs() <= SETTLED);
        (self.last, self.rounds) = (state, self.rounds + 1);
        (is_settled && self.rounds > 2) || self.rounds > MAX_ROUNDS
    }
}

/// Networks with `initial_c` take from the steady state only how the plants share the flow.
pub(crate) fn fill_initial(world: &World) -> Result<(), Error> {
    let mut all_water = all_water(world)?;
    for (Circuit { piping, .. }, recall) in world.query::<(&Circuit, &mut Recall)>().iter() {
        let Some(initial_c) = piping.initial_c else { continue };
        recall.stored_j = 0.0;
        for (pipe, water) in piping.layout.pipes.iter().zip(&mut all_water[piping.pipes.clone()]) {
            *water = Water::uniform(pipe, initial_c);
            recall.stored_j += pipe.stored_j(water, &piping.layout.fluid);
        }
    }
    Ok(())
}
