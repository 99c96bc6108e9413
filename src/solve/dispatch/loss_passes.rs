//! Grid losses for a solver that takes only linear rows: a sequence of quadratic programs.

use super::problem::{Losses, Problem, Solution};
use super::tolerances::{MAX_QP_PASSES, QP_ZERO_PRICE};
use crate::vectors::dot;

/// How one program stands in for the grid's losses.
#[derive(Clone, Copy)]
pub(super) enum LossModel<'a> {
    /// This much more load.
    Load(f64),
    /// Linear in the balance around the listed units' `power_mw`, and curved in the cost at
    /// `price`: one step of sequential quadratic programming.
    Around { losses: &'a Losses, power_mw: &'a [f64], price: f64 },
}

impl LossModel<'_> {
    /// For the part `(term·P)²` of the losses: where it is made linear, and the price of its curve.
    pub fn tangent(&self, term: &[f64]) -> (f64, f64) {
        match *self {
            Self::Load(_) => (0.0, 0.0),
            Self::Around { power_mw, price, .. } => (dot(term, power_mw), price),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct LossPasses {
    settled_mw: f64,
    /// By listed unit.
    power_mw: Vec<f64>,
    /// The answers to too little load for the losses, and to too much.
    ends: [Solution; 2],
}

impl LossPasses {
    pub fn new(problem: &Problem, tolerance_mw: f64) -> Self {
        problem.power.losses.as_ref().map_or_else(Self::default, |losses| Self {
            settled_mw: tolerance_mw / 2.0,
            power_mw: vec![0.0; losses.connections.len()],
            ends: [(); 2].map(|()| Solution::sized_for(problem)),
        })
    }

    /// Calls `solve` until the losses stand still, and returns whether they did.
    #[inline]
    pub fn settle<E>(
        &mut self,
        problem: &Problem,
        solution: &mut Solution,
        solve: &mut dyn FnMut(LossModel, &mut Solution) -> Result<(), E>,
    ) -> Result<bool, E> {
        let Some(losses) = &problem.power.losses else {
            return solve(LossModel::Load(0.0), solution).map(|()| true);
        };
        Ok(self.settle_as_load(losses, solution, solve)?
            && (solution.power_price <= QP_ZERO_PRICE
                || self.settle_by_factors(losses, solution, solve)?))
    }

    fn read(&mut self, losses: &Losses, solution: &Solution) {
        for (mw, &connection) in self.power_mw.iter_mut().zip(&losses.connections) {
            *mw = solution.power_at(connection);
        }
    }

    /// Seeks the load that equals the losses it causes, unless the price there must be positive.
    fn settle_as_load<E>(
        &mut self,
        losses: &Losses,
        solution: &mut Solution,
        solve: &mut dyn FnMut(LossModel, &mut Solution) -> Result<(), E>,
    ) -> Result<bool, E> {
        let mut bracket_mw = [0.0, f64::INFINITY];
        let (mut assumed_mw, mut last): (f64, Option<(f64, f64)>) = (0.0, None);
        for pass in 0..MAX_QP_PASSES {
            if bracket_mw[1] - bracket_mw[0] > self.settled_mw {
                solve(LossModel::Load(assumed_mw), solution)?;
            } else {
                // Tied units that cause different losses leave a gap, which a mix of both ends fills.
                solution.set_midway(&self.ends[0], &self.ends[1]);
                assumed_mw = (bracket_mw[0] + bracket_mw[1]) / 2.0;
            }
            self.read(losses, solution);
            let missing_mw = losses.matrix.loss_mw(&self.power_mw) - assumed_mw;
            if missing_mw.abs() <= self.settled_mw
                || (solution.power_price > QP_ZERO_PRICE && missing_mw > 0.0)
            {
                return Ok(true);
            }
            let end = usize::from(missing_mw <= 0.0);
            bracket_mw[end] = assumed_mw;
            self.ends[end].set_midway(solution, solution);
            let secant = last.map(|(mw, missed)| {
                assumed_mw - missing_mw * (assumed_mw - mw) / (missing_mw - missed)
            });
            last = Some((assumed_mw, missing_mw));
            let must_bisect = pass > 8 && pass.is_multiple_of(2) && bracket_mw[1].is_finite();
            assumed_mw = (secant.into_iter().chain([assumed_mw + missing_mw]))
                .find(|&mw| bracket_mw[0] < mw && mw < bracket_mw[1] && !must_bisect)
                .unwrap_or((bracket_mw[0] + bracket_mw[1]) / 2.0);
        }
        Ok(false)
    }

    fn settle_by_factors<E>(
        &mut self,
        losses: &Losses,
        solution: &mut Solution,
        solve: &mut dyn FnMut(LossModel, &mut Solution) -> Result<(), E>,
    ) -> Result<bool, E> {
        for pass in 0..MAX_QP_PASSES {
            self.read(losses, solution);
            // At a tiny price the curvature drowns in the solver's rounding; more of it ends the drift.
            let price = solution.power_price.max(QP_ZERO_PRICE * f64::from(1 << pass.min(30)));
            solve(LossModel::Around { losses, power_mw: &self.power_mw, price }, solution)?;
            for (mw, &connection) in self.power_mw.iter_mut().zip(&losses.connections) {
                *mw -= solution.power_at(connection);
            }
            if losses.matrix.loss_mw(&self.power_mw) <= self.settled_mw / 10.0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
