//! All that passes between the electricity control centre and a heating control centre while
//! they dispatch. No cost curve, region, heat load or heat price is among it.

use super::search::{Blend, Stop};

/// A network's answer to a power price, with its heat in balance.
#[derive(Debug, Clone, Copy)]
pub(super) struct Quote {
    /// Net power into the grid, each connection weighted by its tariff's factor.
    pub power_mw: f64,
    /// The rise of that power with the price.
    pub slope: f64,
    /// The network's total cost per hour, up to a constant.
    pub cost: f64,
}

/// How one connection is paid when the grid has losses:
/// `price·factor·P − damping·(P − anchor_mw)²`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tariff {
    /// 1 − ∂loss/∂P at the anchor.
    pub factor: f64,
    /// Stands in for the curvature of the losses, without which linear units would swap places
    /// for ever. It has no effect once the unit settles on its anchor.
    pub damping: f64,
    pub anchor_mw: f64,
}

impl Tariff {
    pub const PLAIN: Self = Self { factor: 1.0, damping: 0.0, anchor_mw: 0.0 };

    /// A unit's quadratic and linear cost of power, with the damping added.
    pub fn damp(&self, quadratic: f64, linear: f64) -> (f64, f64) {
        (quadratic + self.damping, linear - 2.0 * self.damping * self.anchor_mw)
    }
}

/// A heating control centre, as the electricity control centre sees it.
pub(super) trait HeatCentre {
    /// One round. The centre remembers its plan under `slot`.
    fn quote(&mut self, power_price: f64, slot: usize) -> Result<Quote, Stop>;

    /// With losses: the terms for one connection in the quotes that follow.
    fn set_tariff(&mut self, connection: usize, tariff: &Tariff);

    /// With losses: the power at one connection in a remembered plan.
    fn connection_mw(&self, connection: usize, slot: usize) -> f64;

    /// Ends the step: the centre carries out this blend of its plans.
    fn settle(&mut self, blend: &Blend);
}
