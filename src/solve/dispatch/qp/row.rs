//! A balance of a quadratic program while it is put together.

use super::program::LinearForm;
use crate::solve::dispatch::offer::Offer;

/// One balance, with fixed amounts moved to the side of the demand.
pub(super) struct Row {
    pub terms: LinearForm,
    pub demand_mw: f64,
}

impl Row {
    pub fn of(demand_mw: f64) -> Self {
        Self { terms: LinearForm::new(), demand_mw }
    }

    pub fn add(&mut self, slot: Option<usize>, offer: &Offer, weight: f64) {
        match slot {
            Some(variable) if weight != 0.0 => self.terms.push((variable, weight)),
            _ => self.demand_mw -= weight * offer.min_mw,
        }
    }
}
