//! The state in which pipes start.
//!
//! The steady state depends on which plants run, and the dispatch on the steady state's losses. So
//! the first step is dispatched again and again, as if it lasted for ever, until neither changes.

use hecs::World;

use super::{Circuit, Pass};
use crate::Error;
use crate::engine::strategy;
use crate::engine::systems::{Simulation, inputs};
use crate::engine::world::{LastOutput, Recall, all_water};
use crate::physics::heat::{Memory, Water};

/// The last change in any source's share of the flow, in any set point, and in the losses as a share.
const SETTLED: f64 = 1e-11;
/// A dispatch that keeps changing its mind has no steady state, and starts from its last one.
const MAX_ROUNDS: usize = 200;

impl Simulation {
    pub(in crate::engine::systems) fn start_pipes(&mut self) -> Result<(), Error> {
        if self.circuits.is_empty() {
            return Ok(());
        }
        inputs::read(&mut self.world, &self.roster, &self.model, 0, None, &mut self.record);
        // The run's own strategy may count its steps, so it must not see these.
        let own = std::mem::replace(&mut self.strategy, strategy::chosen(&self.model));
        let mut last = Vec::new();
        for round in 0..MAX_ROUNDS {
            self.dispatch_demand(0, Pass::Steady)?;
            super::advance(&self.world, &mut self.circuits, &mut self.record)?;
            for output in self.world.query_mut::<&mut LastOutput>() {
                *output = LastOutput::default();
            }
            let mut state = Vec::new();
            for circuit in &self.circuits {
                state.extend(&self.world.get::<&Memory>(circuit.entity)?.shares);
                state.extend([
                    circuit.set_point_c,
                    self.world.get::<&Recall>(circuit.entity)?.unforeseen_w.max(1.0).ln(),
                ]);
            }
            if round > 0
                && state.iter().zip(&last).all(|(a, b): (&f64, &f64)| (a - b).abs() <= SETTLED)
            {
                break;
            }
            last = state;
        }
        self.strategy = own;
        // Even these learn from the steady state how the plants share the flow.
        self.circuits.iter().try_for_each(|circuit| circuit.fill_initial(&self.world))
    }
}

impl Circuit {
    fn fill_initial(&self, world: &World) -> Result<(), Error> {
        let Some(initial_c) = self.piping.initial_c else { return Ok(()) };
        let (layout, mut recall) = (&self.piping.layout, world.get::<&mut Recall>(self.entity)?);
        recall.stored_j = 0.0;
        for (pipe, water) in
            layout.pipes.iter().zip(&mut all_water(world)?[self.piping.pipes.clone()])
        {
            *water = Water::uniform(pipe, initial_c);
            recall.stored_j += pipe.stored_j(water, &layout.fluid);
        }
        Ok(())
    }
}
