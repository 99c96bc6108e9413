//! The step's dispatch problem with its solver. Whatever dispatches a step, or repeats that, does so here.

use super::ids::NetworkId;
use crate::Error;
use crate::solve::dispatch::{Dispatcher, Effort, Problem, Solution, Solver};

/// The first two offers for power, and for heat in each network, are the shortfalls.
pub(crate) const UNSERVED_SLOT: usize = 0;
pub(crate) const DUMPED_SLOT: usize = 1;

/// If there is a reserve, it is the first further balance, and what it lacks is the first block.
pub(crate) const RESERVE_SLOT: usize = 0;

/// The next power offers are each network's bid for the power that heats its tanks.
pub(crate) fn feed_slot(network: NetworkId) -> usize {
    2 + network.0
}

#[derive(Debug)]
pub(crate) struct Market {
    pub problem: Problem,
    pub dispatcher: Dispatcher,
    /// Over all clearings of this step.
    pub effort: Effort,
    /// Set by a system that has changed the problem after seeing its solution.
    pub is_revised: bool,
}

impl Market {
    /// What a network needs from its sources, each weighted by its port's `delivery`.
    #[inline]
    pub fn ask_for_heat(&mut self, network: NetworkId, demand_mw: f64) {
        let side = &mut self.problem.networks[network.0];
        side.demand_mw = demand_mw;
        side.offers[UNSERVED_SLOT].offer.max_mw = demand_mw.max(0.0);
    }

    /// Adds to the power that must be served, on a bus if there are any.
    #[inline]
    pub fn add_load(&mut self, mw: f64, bus: Option<usize>) {
        self.problem.power.load_mw += mw;
        if let Some((grid, bus)) = self.problem.power.grid.as_mut().zip(bus) {
            grid.loads_mw[bus] += mw;
        }
    }

    /// The heat that a network lacks, and that it dumps.
    #[inline]
    pub fn heat_shortfalls_mw(&self, network: NetworkId) -> (f64, f64) {
        let offers_mw = &self.solution().networks[network.0].offers_mw;
        (offers_mw[UNSERVED_SLOT], -offers_mw[DUMPED_SLOT])
    }

    #[inline]
    pub fn clear(&mut self) -> Result<(), Error> {
        let solved = self.dispatcher.solve(&mut self.problem).map_err(Error::Run)?;
        self.effort.rounds += solved.rounds;
        self.effort.gap = solved.gap;
        if solved.solver == Solver::Qp {
            self.effort.solver = Solver::Qp;
        }
        Ok(())
    }

    #[inline]
    pub fn solution(&self) -> &Solution {
        self.dispatcher.solution()
    }
}
