//! What entities hold beside their fixed data from the model, such as `Fuel` and `Store`.
//!
//! [`Level`], [`LastOutput`] and [`InTransit`] last from step to step. Every other component is
//! fixed, or is written anew in each step before it is read.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::engine::model::Period;
use crate::engine::model::{HeatLoad, HeatSums, NetworkId, Renewable};
use crate::units::Mwh;

/// A unit's connection to the grid.
#[derive(Debug, Default)]
pub(crate) struct PowerPort {
    /// Positive into the grid.
    pub mw: f64,
}

/// A unit's connection to its heat network.
#[derive(Debug)]
pub(crate) struct HeatPort {
    pub network: NetworkId,
    /// Positive out of the unit.
    pub mw: f64,
    /// The part of `mw` that passes straight from electric boilers into tanks.
    pub feed_mw: f64,
    /// The share of the rest that counts in the network's balance.
    pub delivery: f64,
    /// The most that the network can carry away; infinite for no limit.
    pub max_mw: f64,
}

impl HeatPort {
    pub fn new(network: NetworkId) -> Self {
        Self { network, mw: 0.0, feed_mw: 0.0, delivery: 1.0, max_mw: f64::INFINITY }
    }

    /// What enters the network's water here.
    pub fn injected_mw(&self) -> f64 {
        self.mw - self.feed_mw
    }
}

/// A place among the dispatch's power offers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PowerSlot(pub usize);

/// A place among the heat offers of the unit's network.
#[derive(Debug, Clone, Copy)]
pub(crate) struct HeatSlot(pub usize);

/// A place among the CHP units of the unit's network.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ChpSlot(pub usize);

/// The first two offers for power, and for heat in each network, are the shortfalls.
pub(crate) const UNSERVED_SLOT: usize = 0;
pub(crate) const DUMPED_SLOT: usize = 1;

/// What the wind or the sun offers in this step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Weather {
    pub forecast_mw: f64,
    pub available_mw: f64,
}

impl Weather {
    #[inline]
    pub fn given(plant: &Renewable, step: usize) -> Self {
        Self { forecast_mw: plant.forecast_mw.at(step), available_mw: plant.actual_mw.at(step) }
    }
}

/// A fuelled unit in this step.
#[derive(Debug, Default)]
pub(crate) struct Duty {
    /// The share of the unit that is in service.
    pub available: f64,
    /// The fuel's cost for each MWh of power, and of heat.
    pub power_cost: f64,
    pub heat_cost: f64,
}

/// Marks a fuelled unit whose duty or offer may change. The others are posed once, before the run.
#[derive(Debug)]
pub(crate) struct Varies;

/// A unit's place in its list of the [`Roster`](super::Roster), and so in the outlook and the orders.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Seat(pub usize);

/// The output from which a unit with a ramp limit starts; none before the first step.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct LastOutput(pub Option<f64>);

/// An exchange in this step.
#[derive(Debug, Default)]
pub(crate) struct Terms {
    pub price: f64,
    pub max_import_mw: f64,
    pub max_export_mw: f64,
}

/// An electric boiler in this step.
#[derive(Debug, Default)]
pub(crate) struct Heater {
    pub efficiency: f64,
    /// The most power that it may draw to feed tanks.
    pub feed_ceiling_mw: f64,
    /// On a grid with lines, the place of that power among the parts of the offers.
    pub feed_part: Option<usize>,
}

/// The energy in a tank or battery.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Level(pub Mwh);

/// What a tank can take in this step. Its network's tanks share the boilers' feed by this.
#[derive(Debug, Default)]
pub(crate) struct FeedRoom {
    pub mw: f64,
}

/// The loads of a network without pipes, each with a fixed delay and loss.
#[derive(Debug)]
pub(crate) struct DelayedLoads {
    pub loads: Vec<HeatLoad>,
    /// Their sums over one period, where those are kept.
    pub sums: Option<(Arc<[HeatSums]>, Period)>,
}

/// Heat that a network without pipes has sent and its consumers have yet to draw.
#[derive(Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct InTransit {
    pub heat: Mwh,
    /// What left it in this step.
    #[serde(skip)]
    pub drawn_mw: f64,
    #[serde(skip)]
    pub loss_mw: f64,
}

/// What a network needs in this step.
#[derive(Debug, Default)]
pub(crate) struct HeatDemand {
    /// From its sources, each weighted by its port's `delivery`.
    pub mw: f64,
}

/// How the dispatch balanced a network.
#[derive(Debug, Default)]
pub(crate) struct HeatBalance {
    pub unserved_mw: f64,
    pub dumped_mw: f64,
}

/// What became of the heat of a network with pipes in this step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct HeatAccount {
    /// What the consumers ask for.
    pub demand_mw: f64,
    /// What consumers lack, and what the plants dump and lack.
    pub unserved_mw: f64,
    pub dumped_mw: f64,
    pub source_shortfall_mw: f64,
    pub set_point_c: Option<f64>,
    pub loss_mw: f64,
    /// The heat on its way, at the step's end.
    pub stored_mwh: f64,
}
