//! What one unit offers to one market. Costs are per hour.

use super::tolerances::{CAP_ROOM_SHARE, UNLIMITED_MW};
use crate::units::{greater, lesser};

/// Any amount `x` from `min_mw` to `max_mw`, at `quadratic·x² + linear·x`. A buyer's amounts
/// are negative, and `linear` is its bid.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Offer {
    pub min_mw: f64,
    pub max_mw: f64,
    pub quadratic: f64,
    pub linear: f64,
}

impl Offer {
    pub fn flat(min_mw: f64, max_mw: f64, price: f64) -> Self {
        Self { min_mw, max_mw, quadratic: 0.0, linear: price }
    }

    /// Takes any surplus, at `price` for each MWh.
    pub fn dump(price: f64) -> Self {
        Self::flat(-UNLIMITED_MW, 0.0, -price)
    }

    /// With no more than `mw` from 0, but for the room that a solver's rounding of `mw` needs.
    pub fn capped_at(&self, mw: f64) -> Self {
        let mw = self.limit(mw * (1.0 + CAP_ROOM_SHARE));
        Self { min_mw: mw.min(0.0), max_mw: mw.max(0.0), ..*self }
    }

    pub fn cost(&self, mw: f64) -> f64 {
        (self.quadratic * mw + self.linear) * mw
    }

    #[inline]
    pub(super) fn is_closed(&self) -> bool {
        self.min_mw == self.max_mw
    }

    #[inline]
    pub(super) fn range_mw(&self) -> [f64; 2] {
        [self.min_mw, self.max_mw]
    }

    /// Removes rounding that would carry an amount past a limit.
    #[inline]
    pub(super) fn limit(&self, mw: f64) -> f64 {
        lesser(greater(mw, self.min_mw), self.max_mw)
    }
}

/// An offer of heat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HeatOffer {
    pub offer: Offer,
    /// The share of this heat that counts in the network's balance; above 0.
    pub delivery: f64,
    /// Power drawn for each MW of heat: 1/efficiency for an electric boiler, otherwise 0.
    pub power_per_heat: f64,
}

impl HeatOffer {
    /// What a MWh of its heat fetches, less the power that it draws.
    #[inline]
    pub(super) fn price_at(&self, heat_price: f64, power_price: f64) -> f64 {
        heat_price * self.delivery - power_price * self.power_per_heat
    }
}

impl From<Offer> for HeatOffer {
    fn from(offer: Offer) -> Self {
        Self { offer, delivery: 1.0, power_per_heat: 0.0 }
    }
}
