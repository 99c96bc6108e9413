//! Of all the dispatches of least cost, the one in which tied offers share most nearly pro rata.

use super::dual::DualMethod;
use super::formulation::Formulation;
use super::iterate::Status;
use super::separable::Separable;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::tolerances::{BASIC_PRICE_ERROR, POWER_PRICE_MARGIN};
use crate::vectors::largest;

/// With all else fixed, each tied output's square over its width is minimised. That is pro rata
/// where the rows allow it, and it is one answer whatever the order or the warm start.
#[derive(Debug)]
pub(super) struct Ties {
    pub method: DualMethod,
    offers: Vec<Offer>,
    demands: Vec<f64>,
}

impl Ties {
    pub fn with_capacity(rows: usize, columns: usize) -> Self {
        Self {
            method: DualMethod::with_capacity(rows, columns),
            offers: Vec::with_capacity(columns),
            demands: Vec::with_capacity(rows),
        }
    }

    /// The amounts, unless those of `optimum` stand. They do where the rows leave no room to move.
    pub fn share(
        &mut self,
        formulation: &Formulation,
        optimum: &DualMethod,
        tolerance_mw: f64,
    ) -> Option<&[f64]> {
        let (Separable { matrix, offers, .. }, at) = (formulation.program(), &optimum.iterate);
        let rounding = BASIC_PRICE_ERROR / 10.0 * largest(&at.prices);
        let is_tied = |i: usize| {
            let Offer { min_mw, max_mw, quadratic, linear } = offers[i];
            let margin = rounding + POWER_PRICE_MARGIN * (1.0 + linear.abs());
            at.margins[i].abs() <= margin && max_mw - min_mw > tolerance_mw && quadratic == 0.0
        };
        let mut tied = (0..offers.len()).filter(|&i| is_tied(i) && at.statuses[i] != Status::Basic);
        let is_output = |i| formulation.is_output(i);
        if !tied.any(|i| is_output(i) || optimum.displaced_by(matrix, i).any(is_output)) {
            return None;
        }
        self.offers.clear();
        self.offers.extend(offers.iter().zip(&at.amounts).enumerate().map(|(i, (offer, &mw))| {
            match is_tied(i) {
                false => Offer::flat(mw, mw, 0.0),
                true if is_output(i) => pro_rata(offer),
                true => Offer { linear: 0.0, ..*offer },
            }
        }));
        // The rows are taken as they were met, rounding and all, so that they can be met again.
        matrix.multiply(&at.amounts, &mut self.demands);
        let program = Separable { matrix, offers: &self.offers, demands: &self.demands };
        self.method.solve(program, formulation.first_slack, tolerance_mw / 2.0).ok()?;
        Some(&self.method.iterate.amounts)
    }
}

fn pro_rata(&Offer { min_mw, max_mw, .. }: &Offer) -> Offer {
    let quadratic = 0.5 / (max_mw - min_mw);
    Offer { min_mw, max_mw, quadratic, linear: -2.0 * quadratic * min_mw }
}
