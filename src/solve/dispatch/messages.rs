//! All that passes between the electricity control centre and a heating control centre while
//! they dispatch. No cost curve, region, heat load or heat price is among it.

use super::search::Blend;
use super::stop::Stop;

/// A network's answer to a power price, with its heat in balance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Quote {
    /// Net power into the grid, each connection weighted by its penalty factor.
    pub power_mw: f64,
    /// The rise of that power with the price.
    pub slope: f64,
    /// The network's total cost per hour, up to a constant.
    pub cost: f64,
}

/// How one connection is paid when the grid has losses:
/// `price·factor·P − damping·(P − anchor_mw)²`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PenaltyFactor {
    /// 1 − ∂loss/∂P at the anchor.
    pub factor: f64,
    /// Stands in for the curvature of the losses, without which linear units would swap places
    /// for ever. It has no effect once the unit settles on its anchor.
    pub damping: f64,
    pub anchor_mw: f64,
}

impl PenaltyFactor {
    pub const PLAIN: Self = Self { factor: 1.0, damping: 0.0, anchor_mw: 0.0 };

    /// A unit's quadratic and linear cost of power, with the damping added.
    pub fn damp(&self, quadratic: f64, linear: f64) -> (f64, f64) {
        (quadratic + self.damping, linear - 2.0 * self.damping * self.anchor_mw)
    }
}

/// A heating control centre, as the electricity control centre sees it.
pub(crate) trait HeatCentre {
    /// One round. The centre remembers its plan under `slot`.
    fn quote(&mut self, power_price: f64, slot: usize) -> Result<Quote, Stop>;

    /// With losses: the penalty factor of one connection in the quotes that follow.
    fn set_penalty_factor(&mut self, connection: usize, penalty: &PenaltyFactor);

    /// With losses: the power at one connection in a remembered plan.
    fn connection_mw(&self, connection: usize, slot: usize) -> f64;

    /// Ends the step: the centre carries out this blend of its plans.
    fn settle(&mut self, blend: &Blend);
}

impl HeatCentre for &mut dyn HeatCentre {
    fn quote(&mut self, power_price: f64, slot: usize) -> Result<Quote, Stop> {
        (**self).quote(power_price, slot)
    }

    fn set_penalty_factor(&mut self, connection: usize, penalty: &PenaltyFactor) {
        (**self).set_penalty_factor(connection, penalty);
    }

    fn connection_mw(&self, connection: usize, slot: usize) -> f64 {
        (**self).connection_mw(connection, slot)
    }

    fn settle(&mut self, blend: &Blend) {
        (**self).settle(blend);
    }
}

/// How the electricity control centre of another process cleared a step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Award {
    pub power_price: f64,
    /// The power with which the network's boilers feed its tanks.
    pub feed_mw: f64,
    pub rounds: usize,
}
