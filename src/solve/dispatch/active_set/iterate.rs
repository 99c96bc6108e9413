//! Prices, and each offer's best reply to them.

use super::separable::Separable;
use crate::solve::dispatch::tolerances::TIE_TRACE;

/// Where a linear offer stands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Status {
    AtMin,
    AtMax,
    /// It is paid just its price, so any amount suits it, and the rows decide.
    Basic,
}

#[derive(Debug)]
pub(super) struct Iterate {
    /// By row.
    pub prices: Vec<f64>,
    /// By column, as are the rest.
    pub amounts: Vec<f64>,
    pub statuses: Vec<Status>,
    /// For a linear offer, its pay less its price. For a quadratic one, the amount it would bring
    /// without limits. They move with the prices, and keep digits that the prices cannot.
    pub margins: Vec<f64>,
}

impl Iterate {
    pub fn with_capacity(rows: usize, columns: usize) -> Self {
        Self {
            prices: Vec::with_capacity(rows),
            amounts: Vec::with_capacity(columns),
            statuses: Vec::with_capacity(columns),
            margins: Vec::with_capacity(columns),
        }
    }

    /// Works out the replies afresh. An offer that ties stays at the limit where it was.
    pub fn reply(&mut self, Separable { matrix, offers, .. }: Separable) {
        self.amounts.resize(offers.len(), 0.0);
        self.margins.resize(offers.len(), 0.0);
        let own = self.statuses.iter_mut().zip(&mut self.amounts).zip(&mut self.margins);
        for (column, (offer, ((status, amount), margin))) in offers.iter().zip(own).enumerate() {
            if *status == Status::Basic || offer.is_closed() {
                (*amount, *margin) = (offer.min_mw, 0.0);
                continue;
            }
            *margin = matrix.dot(column, &self.prices) - offer.linear;
            if offer.quadratic > 0.0 {
                *margin /= 2.0 * offer.quadratic;
                *amount = offer.limit(*margin);
                continue;
            }
            if margin.abs() > TIE_TRACE * (1.0 + offer.linear.abs()) {
                *status = if *margin > 0.0 { Status::AtMax } else { Status::AtMin };
            }
            *amount = if *status == Status::AtMax { offer.max_mw } else { offer.min_mw };
        }
    }
}
