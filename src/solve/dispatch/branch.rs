//! Non-convex CHP regions, exactly: branch and bound on convex pieces.

use super::problem::{Problem, Solution};
use super::tolerances::{BRANCH_GAIN, MAX_BRANCHES, OUTSIDE_REGION_MW};
use crate::solve::region::Shape;

pub(super) enum Unsolved<E> {
    /// The convex solver failed.
    Convex(E),
    TooManyBranches,
}

/// Why a convex solver failed.
pub(super) trait Failure {
    /// Whether it has shown that there is no solution, as on a piece when shortfalls are capped.
    fn is_infeasible(&self) -> bool;
}

#[derive(Debug)]
pub(super) struct Brancher {
    /// Each unit with a non-convex region: its network, its place there, and room to cut it.
    units: Vec<(usize, usize, Shape)>,
    trial: Solution,
    best_cost: f64,
    branches: usize,
}

impl Brancher {
    pub fn new(problem: &Problem) -> Self {
        let mut units = Vec::new();
        for (network, side) in problem.networks.iter().enumerate() {
            for (chp, offer) in side.chps.iter().enumerate() {
                if !offer.region.pieces().is_empty() {
                    units.push((network, chp, Shape::sized_for(&offer.region)));
                }
            }
        }
        Self { units, trial: Solution::sized_for(problem), best_cost: f64::INFINITY, branches: 0 }
    }

    /// Solves on the hulls, and branches only on a unit that lands outside its region.
    /// `problem` is as it was when this returns.
    #[inline]
    pub fn solve<E: Failure>(
        &mut self,
        problem: &mut Problem,
        best: &mut Solution,
        convex: &mut impl FnMut(&Problem, &mut Solution) -> Result<(), E>,
    ) -> Result<(), Unsolved<E>> {
        if self.units.is_empty() {
            return convex(problem, best).map_err(Unsolved::Convex);
        }
        (self.best_cost, self.branches) = (f64::INFINITY, 0);
        self.explore(problem, best, convex)
    }

    fn explore<E: Failure>(
        &mut self,
        problem: &mut Problem,
        best: &mut Solution,
        convex: &mut impl FnMut(&Problem, &mut Solution) -> Result<(), E>,
    ) -> Result<(), Unsolved<E>> {
        self.branches += 1;
        if self.branches > MAX_BRANCHES {
            return Err(Unsolved::TooManyBranches);
        }
        convex(problem, &mut self.trial).map_err(Unsolved::Convex)?;
        let bound = self.trial.objective(problem);
        let promises_gain = |best_cost: f64| bound + BRANCH_GAIN * bound.abs() < best_cost;
        if !promises_gain(self.best_cost) {
            return Ok(());
        }
        let Some(stray) = self.stray_unit(problem) else {
            self.best_cost = bound;
            std::mem::swap(best, &mut self.trial);
            return Ok(());
        };
        let (network, chp, _) = self.units[stray];
        let mut dead_end = None;
        for piece in 0..problem.networks[network].chps[chp].region.pieces().len() {
            let offer = &mut problem.networks[network].chps[chp];
            let shape = &mut self.units[stray].2;
            offer.region.cut(Some(piece), &offer.limits, shape);
            if shape.corners().is_empty() || !promises_gain(self.best_cost) {
                continue;
            }
            offer.piece = Some(piece);
            let explored = self.explore(problem, best, convex);
            problem.networks[network].chps[chp].piece = None;
            match explored {
                Err(Unsolved::Convex(failure)) if failure.is_infeasible() => {
                    dead_end = Some(failure)
                }
                other => other?,
            }
        }
        dead_end
            .filter(|_| self.best_cost.is_infinite())
            .map_or(Ok(()), |failure| Err(Unsolved::Convex(failure)))
    }

    fn stray_unit(&self, problem: &Problem) -> Option<usize> {
        self.units.iter().position(|&(network, chp, _)| {
            let offer = &problem.networks[network].chps[chp];
            let point = self.trial.networks[network].chps[chp];
            offer.piece.is_none()
                && !offer.region.holds(point, offer.limits.scale, OUTSIDE_REGION_MW)
        })
    }
}
