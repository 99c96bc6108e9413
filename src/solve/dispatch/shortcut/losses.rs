//! An active set with grid losses: its equations are solved again until the losses stand still.

use super::equations::Equations;
use super::violation::Violation;
use crate::solve::dispatch::problem::{Connection, Losses, Solution};
use crate::solve::dispatch::tolerances::{LOSS_PRICE_ERROR, MAX_GUESS_PASSES, NEARLY_FREE};
use crate::vectors::dot;

#[derive(Debug)]
pub(super) struct LossIteration {
    /// By unit, its place among the listed ones. All others share one more, which causes no loss.
    places: Vec<usize>,
    /// By place: the power before any freedom, and that of the last pass.
    fixed_mw: Vec<f64>,
    power_mw: Vec<f64>,
    /// By place: ∂loss/∂P at that power, and what the pass that led to it took it to be.
    marginal: Vec<f64>,
    taken: Vec<f64>,
    loss_mw: f64,
    balance_mw: f64,
}

impl LossIteration {
    pub fn new(losses: &Losses, equations: &Equations, units: usize, balance_mw: f64) -> Self {
        let mut places = vec![losses.connections.len(); units];
        for (place, connection) in losses.connections.iter().enumerate() {
            places[match *connection {
                Connection::Offer(offer) => offer,
                Connection::Chp { network, chp } => equations.networks[network].first_unit + chp,
            }] = place;
        }
        let zeros = vec![0.0; losses.connections.len() + 1];
        Self {
            places,
            fixed_mw: zeros.clone(),
            power_mw: zeros.clone(),
            marginal: zeros.clone(),
            taken: zeros,
            loss_mw: 0.0,
            balance_mw,
        }
    }

    /// Takes the losses and their derivatives at a solution, for the next pass to start from.
    #[inline]
    pub fn measure(&mut self, losses: &Losses, solution: &Solution) {
        read(losses, solution, &mut self.power_mw);
        self.differentiate(losses);
    }

    #[inline]
    fn differentiate(&mut self, losses: &Losses) {
        let listed = ..losses.connections.len();
        self.loss_mw = losses.matrix.marginal(&self.power_mw[listed], &mut self.marginal[listed]);
    }

    /// The share of a unit's power that it was paid for in the last pass.
    #[inline(always)]
    pub fn factor(&self, unit: usize) -> f64 {
        1.0 - self.taken[self.places[unit]]
    }

    /// For a positive price, with the load and the demands that the held offers leave. `check` is
    /// called after the first pass too, so that no more are spent on a wrong set.
    pub fn by_factors(
        &mut self,
        losses: &Losses,
        equations: &mut Equations,
        (load_mw, demands_mw): (f64, &[f64]),
        solution: &mut Solution,
        check: impl Fn(&Self, &Solution) -> Result<(), Violation>,
    ) -> Result<(), Violation> {
        read(losses, solution, &mut self.fixed_mw);
        for pass in 0..MAX_GUESS_PASSES {
            std::mem::swap(&mut self.taken, &mut self.marginal);
            // At the last pass's power the factors take off twice the losses, so once is given back.
            let given_back_mw = self.loss_mw;
            let more_mw = dot(&self.taken, &self.fixed_mw) - given_back_mw;
            equations.weigh(|unit| self.factor(unit));
            let mut solved =
                equations.solve(load_mw + more_mw, |network| demands_mw[network], solution);
            if pass == 0 {
                solved = solved.and_then(|()| check(self, solution));
            }
            solved.inspect_err(|_| std::mem::swap(&mut self.taken, &mut self.marginal))?;
            self.power_mw.copy_from_slice(&self.fixed_mw);
            equations.free_power(|unit, mw| self.power_mw[self.places[unit]] += mw);
            self.differentiate(losses);
            let mut errors = self.marginal.iter().zip(&self.taken).map(|(now, taken)| now - taken);
            if errors.all(|error| error.abs() <= LOSS_PRICE_ERROR)
                && (self.loss_mw + given_back_mw - dot(&self.taken, &self.power_mw)).abs()
                    <= self.balance_mw
            {
                check(self, solution)?;
                return (solution.power_price > NEARLY_FREE)
                    .then_some(())
                    .ok_or(Violation::PRICE_SIGN);
            }
        }
        Err(Violation::UNSETTLED)
    }

    /// For any other price: the secant method, on the losses that `solve` is to add to the load.
    #[inline]
    pub fn as_load(
        &mut self,
        losses: &Losses,
        solution: &mut Solution,
        mut solve: impl FnMut(f64, &mut Solution) -> Result<(), Violation>,
    ) -> Result<(), Violation> {
        let (mut added_mw, mut last) = (self.loss_mw, None);
        for _ in 0..MAX_GUESS_PASSES {
            solve(added_mw, solution)?;
            self.measure(losses, solution);
            let missed_mw = self.loss_mw - added_mw;
            if missed_mw.abs() <= self.balance_mw {
                return (solution.power_price <= 0.0).then_some(()).ok_or(Violation::PRICE_SIGN);
            }
            let stride =
                last.map_or(1.0, |(added, missed)| (added_mw - added) / (missed - missed_mw));
            last = Some((added_mw, missed_mw));
            added_mw += stride * missed_mw;
        }
        Err(Violation::UNSETTLED)
    }
}

#[inline]
fn read(losses: &Losses, solution: &Solution, power_mw: &mut [f64]) {
    for (mw, &connection) in power_mw.iter_mut().zip(&losses.connections) {
        *mw = solution.power_at(connection);
    }
}
