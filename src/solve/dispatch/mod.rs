//! The least-cost dispatch of one step: by double-λ, or by a general QP solver as the reference.

mod active_set;
mod branch;
mod chp;
mod curve;
mod ecc;
mod floor;
mod flows;
mod hcc;
mod lambda;
mod loss_passes;
mod messages;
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
pub(crate) use qp::{Optimum, Program, Step, Terms, time_clarabel};
pub(crate) use search::{Blend, SLOTS};
pub(crate) use shortcut::Memory as Guesses;
pub(crate) use stop::Stop;
pub(crate) use wiring::{GridSide, Part};

use active_set::ActiveSet;
use branch::{Brancher, Failure, Unsolved};
use flows::Flows;
use lambda::DoubleLambda;
use loss_passes::{LossModel, LossPasses};

/// The method that dispatches a step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Solver {
    /// The double-λ price search.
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
}

/// Solves one step after another, each warm from the last.
#[derive(Debug)]
pub(crate) struct Dispatcher {
    solver: Solver,
    tolerance_mw: f64,
    lambda: DoubleLambda,
    /// None where double-λ takes every step, and where the problem is too large.
    active_set: Option<Box<(ActiveSet, LossPasses)>>,
    flows: Option<Flows>,
    brancher: Brancher,
    solution: Solution,
    trace: Vec<Round>,
}

impl Dispatcher {
    /// For problems with the same lists and regions as `problem`.
    pub fn new(problem: &Problem, solver: Solver, tolerance_mw: f64, trace: bool) -> Self {
        let grid = problem.power.grid.as_ref();
        let is_general = grid.is_some() || !problem.coupling.is_empty();
        let active_set = is_general.then(|| ActiveSet::new(problem, tolerance_mw)).flatten();
        Self {
            active_set: active_set
                .map(|own| Box::new((own, LossPasses::new(problem, tolerance_mw)))),
            flows: grid.map(|grid| Flows::new(grid, tolerance_mw)),
            solver,
            tolerance_mw,
            lambda: DoubleLambda::new(problem, tolerance_mw, trace),
            brancher: Brancher::new(problem),
            solution: Solution::sized_for(problem),
            trace: Vec::new(),
        }
    }

    /// Drops the warm start, so that what follows depends on earlier steps only through the guesses.
    pub fn forget(&mut self) {
        self.lambda.forget();
        self.active_set.iter_mut().for_each(|own| own.0.forget());
    }

    /// Drops the guesses too.
    pub fn unlearn(&mut self) {
        self.lambda.shortcut.iter_mut().for_each(|shortcut| shortcut.unlearn());
        self.forget();
    }

    /// What the shortcut has learnt, if there is one.
    pub fn guesses(&self) -> Option<&Guesses> {
        self.lambda.shortcut.as_ref().map(|shortcut| shortcut.memory())
    }

    /// False if they are not those of such a problem.
    pub fn restore(&mut self, guesses: &Guesses) -> bool {
        self.lambda.shortcut.as_mut().is_some_and(|shortcut| shortcut.restore(guesses))
    }

    /// A step on which double-λ runs out of rounds goes to the QP, and the effort says so.
    pub fn solve(&mut self, problem: &mut Problem) -> Result<Effort, String> {
        let mut rounds = 0;
        if self.solver == Solver::Lambda {
            let Self { lambda, active_set, flows, .. } = self;
            let mut convex = |problem: &Problem, solution: &mut Solution| {
                if problem.coupling.is_empty() {
                    lambda.solve(problem, solution)?;
                    if flows.as_mut().is_none_or(|flows| flows.carry(problem, solution)) {
                        return Ok(());
                    }
                }
                let (method, passes) = active_set.as_deref_mut().ok_or(Stop::TooLarge)?;
                let mut solve = |model: LossModel, solution: &mut Solution| {
                    method.solve(problem, model, flows, solution)
                };
                passes.settle(problem, solution, &mut solve)?.then_some(()).ok_or(Stop::NoPrice)?;
                lambda.log_as_round(solution);
                Ok(())
            };
            let solved = self.brancher.solve(problem, &mut self.solution, &mut convex);
            rounds = self.lambda.take_rounds(&mut self.trace);
            match solved {
                Ok(()) => return Ok(Effort { solver: Solver::Lambda, rounds }),
                Err(Unsolved::TooManyBranches) => return Err(too_many_branches()),
                Err(Unsolved::Convex(Stop::TooLarge)) => {}
                Err(Unsolved::Convex(_)) => self.forget(),
            }
        }
        let mut convex = |problem: &Problem, solution: &mut Solution| {
            qp::solve(problem, self.tolerance_mw, solution)
        };
        match self.brancher.solve(problem, &mut self.solution, &mut convex) {
            Ok(()) => Ok(Effort { solver: Solver::Qp, rounds }),
            Err(Unsolved::TooManyBranches) => Err(too_many_branches()),
            Err(Unsolved::Convex(message)) => Err(message),
        }
    }

    /// With the networks of other processes, as one. Their data is not here, so no QP can step in.
    pub fn solve_with(
        &mut self,
        problem: &Problem,
        others: &mut dyn HeatCentre,
    ) -> Result<Effort, String> {
        let solved = self.lambda.solve_with(problem, others, &mut self.solution);
        let rounds = self.lambda.take_rounds(&mut self.trace);
        solved
            .map(|()| Effort { solver: Solver::Lambda, rounds })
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
        let award = self.lambda.lend(problem, serve, &mut self.solution)?;
        self.solution.power_price = award.power_price;
        self.solution.offers_mw[feed] = problem.power.offers[feed].limit(-award.feed_mw);
        Ok(Effort { solver: Solver::Lambda, rounds: award.rounds })
    }

    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The rounds of the last step, if tracing was asked for.
    pub fn trace(&self) -> &[Round] {
        &self.trace
    }
}

impl Failure for Stop {
    fn is_infeasible(&self) -> bool {
        *self == Self::NoBalance
    }
}

fn too_many_branches() -> String {
    format!(
        "the non-convex CHP regions need more than {} branches; give some units convex regions",
        tolerances::MAX_BRANCHES
    )
}
