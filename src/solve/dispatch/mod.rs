//! The least-cost dispatch of one step.
//!
//! | method | the shapes it takes |
//! |---|---|
//! | double-λ (`lambda`) | one power balance, with or without losses; networks that share nothing else |
//! | dual active set (`active_set`) | also general rows and lines that bind, up to a number of rows |
//! | Clarabel (`qp`) | all; it is the reference, and takes what the others leave |
//!
//! Each solves convex problems, and `branch` runs any of them over non-convex CHP regions and
//! the two ways of a heat link.

mod active_set;
mod branch;
mod chp;
mod curve;
mod direct;
mod ecc;
mod floor;
mod flows;
mod hcc;
mod lambda;
mod loss_passes;
mod messages;
mod network_bounds;
mod offer;
mod problem;
mod qp;
mod search;
mod shortcut;
mod stamped;
mod stop;
#[cfg(test)]
mod tests;
mod tolerances;
mod wiring;

pub(crate) use floor::PowerFloor;
pub(crate) use lambda::Round;
pub(crate) use messages::{Award, HeatCentre, PenaltyFactor, Quote};
pub(crate) use offer::{HeatOffer, Offer};
#[cfg_attr(not(test), allow(unused_imports))]
pub(crate) use problem::{Balance, Coupling, Entry};
pub(crate) use problem::{
    ChpCost, ChpOffer, Connection, HeatSide, Losses, Place, Problem, Solution,
};
pub(crate) use qp::{LinearForm, Optimum, Program, Step, time_clarabel};
pub(crate) use search::{Blend, SLOTS};
pub(crate) use stop::Stop;
pub(crate) use wiring::{GridSide, Part};

use branch::{Brancher, Relaxation};
use direct::DirectMethods;
use network_bounds::NetworkBounds;
use stop::Failure;
use tolerances::MAX_BRANCHES;

/// The method that dispatches a step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Solver {
    /// The double-λ price search, and an active-set method for the steps that it does not take.
    #[default]
    Lambda,
    /// Clarabel, a general solver of quadratic programs: slow, and kept as the reference.
    Qp,
}

impl Solver {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Qp => "qp",
        }
    }
}

/// How a step was solved.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effort {
    pub solver: Solver,
    /// Exchanges between the control centres, over all loss passes and branches.
    pub rounds: usize,
    /// The most by which the cost per hour may exceed the least; 0 unless branching was cut short.
    pub gap: f64,
}

/// Solves one step after another, each warm from the last.
#[derive(Debug)]
pub(crate) struct Dispatcher {
    solver: Solver,
    tolerance_mw: f64,
    methods: DirectMethods,
    bounds: NetworkBounds,
    brancher: Brancher,
    solution: Solution,
    trace: Vec<Round>,
}

impl Dispatcher {
    /// For problems with the same lists and regions as `problem`.
    pub fn new(problem: &Problem, solver: Solver, tolerance_mw: f64, trace: bool) -> Self {
        Self {
            solver,
            tolerance_mw,
            methods: DirectMethods::new(problem, tolerance_mw, trace),
            bounds: NetworkBounds::new(problem, tolerance_mw),
            brancher: Brancher::new(problem, MAX_BRANCHES),
            solution: Solution::sized_for(problem),
            trace: Vec::new(),
        }
    }

    /// Drops the warm start and the caches, so that no bit of what follows depends on earlier steps.
    pub fn forget(&mut self) {
        self.methods.forget();
    }

    /// A step that the default solver does not settle goes to the QP, and the effort says so.
    pub fn solve(&mut self, problem: &mut Problem) -> Result<Effort, String> {
        let Self { methods, bounds, brancher, solution, .. } = self;
        let mut rounds = 0;
        if self.solver == Solver::Lambda {
            let convex =
                |problem: &Problem, solution: &mut Solution| methods.solve(problem, solution);
            let solved = brancher.solve(problem, solution, &mut Bounded(convex, bounds));
            rounds = methods.lambda.take_rounds(&mut self.trace);
            match solved {
                Ok(gap) => return Ok(Effort { solver: Solver::Lambda, rounds, gap }),
                Err(Stop::TooLarge) => {}
                Err(_) => methods.forget(),
            }
        }
        let convex = |problem: &Problem, solution: &mut Solution| {
            qp::solve(problem, self.tolerance_mw, solution)
        };
        let gap = brancher.solve(problem, solution, &mut Bounded(convex, bounds))?;
        Ok(Effort { solver: Solver::Qp, rounds, gap })
    }

    /// With the networks of other processes, as one. Their data is not here, so no QP can step in.
    pub fn solve_with(
        &mut self,
        problem: &Problem,
        others: &mut dyn HeatCentre,
    ) -> Result<Effort, String> {
        let solved = self.methods.lambda.solve_with(problem, others, &mut self.solution);
        let rounds = self.methods.lambda.take_rounds(&mut self.trace);
        solved
            .map(|()| Effort { rounds, ..Effort::default() })
            .map_err(|_| "double-λ found no price, and the QP solver needs one process".into())
    }

    /// For a problem of one network, whose electricity control centre `serve` speaks for.
    /// `feed` is the place of the network's tank feed among the power offers.
    pub fn answer<E>(
        &mut self,
        problem: &Problem,
        feed: usize,
        serve: impl FnOnce(&mut dyn HeatCentre) -> Result<Award, E>,
    ) -> Result<Effort, E> {
        let award = self.methods.lambda.lend(problem, serve, &mut self.solution)?;
        self.solution.power_price = award.power_price;
        self.solution.offers_mw[feed] = problem.power.offers[feed].limit(-award.feed_mw);
        Ok(Effort { rounds: award.rounds, ..Effort::default() })
    }

    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The rounds of the last step, if tracing was asked for.
    pub fn trace(&self) -> &[Round] {
        &self.trace
    }
}

/// A convex solver, with the networks' own bounds.
struct Bounded<'a, F>(F, &'a mut NetworkBounds);

impl<E: Failure, F: FnMut(&Problem, &mut Solution) -> Result<(), E>> Relaxation for Bounded<'_, F> {
    type Error = E;

    #[inline]
    fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> Result<(), E> {
        self.0(problem, solution)
    }

    fn least_rise(&mut self, problem: &Problem, relaxed: &mut Solution) -> f64 {
        self.1.least_rise(problem, relaxed)
    }
}
