//! The working space of a step. Nothing in it lasts: what does is a component.

use std::collections::BTreeMap;
use std::ops::Range;

use super::ids::{NetworkId, PortId, UnitId};
use super::market::Market;
use super::record::Record;
use crate::engine::strategy::{Orders, Outlook};
use crate::solve::dispatch::{HeatOffer, Offer, Place};
use crate::units::Hours;

/// Whether a pass through the systems is a step in time, or a search for the state to start from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    Step,
    Steady,
}

/// Its lists are in the model's order. hecs promises no order, so every sum runs over them.
#[derive(Debug)]
pub(crate) struct StepContext {
    pub index: usize,
    pub length: Hours,
    pub pass: Pass,
    /// Whether the step is only tried, and will be taken back.
    pub is_rehearsal: bool,
    pub co2_price: f64,
    /// Next to nothing, in the scenario's currency.
    pub token_price: f64,
    pub outlook: Outlook,
    pub orders: Orders,
    /// What a controller has set for this step in place of the strategy, by key.
    pub overrides: BTreeMap<String, f64>,
    /// Whether a controller has set anything for this step, be it an order or a series.
    pub is_controlled: bool,
    pub market: Market,
    pub ports: Vec<HeatPort>,
    pub record: Record,
    /// A unit that cannot take this step, and why.
    pub refusal: Option<(UnitId, String)>,
}

impl StepContext {
    /// Poses one of a port's offers, which draws `power_per_heat` from the grid.
    #[inline]
    pub fn offer_heat(&mut self, port: PortId, slot: usize, offer: Offer, power_per_heat: f64) {
        let HeatPort { network, delivery, .. } = self.ports[port.0];
        self.market.problem.networks[network.0].offers[slot] =
            HeatOffer { offer, delivery, power_per_heat };
    }

    /// Passes the heat that was dispatched of these offers through their port, and returns it.
    #[inline]
    pub fn inject(&mut self, port: PortId, slots: Range<usize>) -> f64 {
        let port = &mut self.ports[port.0];
        let offers_mw = &self.market.solution().networks[port.network.0].offers_mw[slots];
        port.injected_mw = offers_mw.iter().fold(0.0, |sum, mw| sum + mw);
        port.injected_mw
    }
}

/// Where a unit meets a heat network.
#[derive(Debug)]
pub(crate) struct HeatPort {
    pub unit: UnitId,
    pub network: NetworkId,
    /// The amounts whose sum is its heat. A link's end has none of its own.
    pub places: Vec<Place>,
    /// The share of its heat that counts in the network's balance.
    pub delivery: f64,
    /// The most that the network can carry away; infinite for no limit.
    pub max_mw: f64,
    /// Positive into the network's water.
    pub injected_mw: f64,
    /// What passes the network by, from electric boilers (positive) straight into tanks.
    pub feed_mw: f64,
}
