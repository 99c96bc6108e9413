//! The default solver's two methods, and which takes a convex problem.

use super::active_set::ActiveSet;
use super::flows::Flows;
use super::lambda::DoubleLambda;
use super::loss_passes::{LossModel, LossPasses};
use super::problem::{Problem, Solution};
use super::stop::Stop;

#[derive(Debug)]
pub(super) struct DirectMethods {
    pub lambda: DoubleLambda,
    /// None until a step needs it, and where the problem is too large.
    active_set: Option<Box<(ActiveSet, LossPasses)>>,
    flows: Option<Flows>,
    tolerance_mw: f64,
}

impl DirectMethods {
    pub fn new(problem: &Problem, tolerance_mw: f64, trace: bool) -> Self {
        let grid = problem.power.grid.as_ref();
        let is_general = grid.is_some() || !problem.coupling.is_empty();
        Self {
            lambda: DoubleLambda::new(problem, tolerance_mw, trace),
            active_set: is_general.then(|| active_set(problem, tolerance_mw)).flatten(),
            tolerance_mw,
            flows: grid.map(|grid| Flows::new(grid, tolerance_mw)),
        }
    }

    pub fn forget(&mut self) {
        self.lambda.forget();
        self.active_set.iter_mut().for_each(|own| own.0.forget());
    }

    /// Without general rows double-λ comes first, as on one bus. That stands if the lines carry it.
    #[inline]
    pub fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> Result<(), Stop> {
        if problem.coupling.is_empty() {
            match self.lambda.solve(problem, solution) {
                Ok(()) if self.flows.as_mut().is_none_or(|own| own.carry(problem, solution)) => {
                    return Ok(());
                }
                Ok(()) => {}
                Err(Stop::NoPrice) => self.give_up_search(problem),
                Err(stop) => return Err(stop),
            }
        }
        let (method, passes) = self.active_set.as_deref_mut().ok_or(Stop::TooLarge)?;
        let mut solve = |model: LossModel, solution: &mut Solution| {
            method.solve(problem, model, &mut self.flows, solution)
        };
        passes.settle(problem, solution, &mut solve)?.then_some(()).ok_or(Stop::NoPrice)?;
        self.lambda.log_as_round(solution);
        Ok(())
    }

    /// Its passes over the losses can crawl where listed units tie.
    #[cold]
    fn give_up_search(&mut self, problem: &Problem) {
        self.lambda.forget();
        if self.active_set.is_none() {
            self.active_set = active_set(problem, self.tolerance_mw);
        }
    }
}

fn active_set(problem: &Problem, tolerance_mw: f64) -> Option<Box<(ActiveSet, LossPasses)>> {
    let method = ActiveSet::new(problem, tolerance_mw)?;
    Some(Box::new((method, LossPasses::new(problem, tolerance_mw))))
}
