//! A checked scenario, read-only and ready to simulate. Entities of a kind are sorted by name.

pub(crate) mod grid;
mod network;
pub(crate) mod piping;
mod settings;
pub(crate) mod spread;
pub(crate) mod uncertainty;

use crate::physics::grid::LossMatrix;
use crate::text::amount;
use crate::units::Hours;
use grid::PowerGrid;
use uncertainty::Uncertainty;

pub(crate) use super::devices::Device;
pub(crate) use super::devices::feeder::Feeder;
pub(crate) use super::devices::renewable::Renewable;
pub(crate) use super::devices::store::Store;
pub(crate) use super::time::{Profile, Series, TimeAxis};
pub(crate) use super::world::{NetworkId, UnitId};
pub(crate) use network::{HeatLoad, HeatSums, Network};
pub(crate) use settings::{Fuzzy, Horizon, Reserve, Settings, StrategyChoice};

#[derive(Debug)]
pub(crate) struct Model {
    pub name: String,
    /// The label of money, where the scenario gives one.
    pub currency: Option<String>,
    pub axis: TimeAxis,
    /// That of the axis, kept since every system needs it.
    pub step_length: Hours,
    pub settings: Settings,
    pub loads: Vec<Profile>,
    pub networks: Vec<Network>,
    pub units: Vec<Unit>,
    pub losses: Option<GridLosses>,
    pub uncertainty: Uncertainty,
    /// None where everything is on one bus.
    pub grid: Option<PowerGrid>,
}

impl Model {
    pub fn step_length(&self) -> Hours {
        self.step_length
    }

    /// The names of the feeders of one kind.
    pub fn feeders(&self, of: Feeder) -> impl Iterator<Item = &str> {
        let is_one = move |unit: &&Unit| matches!(unit.device, Device::Feeder(own) if own == of);
        self.units.iter().filter(is_one).map(|unit| unit.name.as_str())
    }

    pub fn has_pipes(&self) -> bool {
        self.networks.iter().any(|network| network.piping.is_some())
    }

    /// How far the strategy sees, in words.
    pub fn foresight(&self) -> String {
        let hours = |steps: usize| amount(steps as f64 * self.step_length.0);
        match self.settings.strategy {
            StrategyChoice::Situation | StrategyChoice::Threshold { .. } => {
                "the present step".into()
            }
            StrategyChoice::Values(None) => "the whole run's forecasts, loads and prices".into(),
            StrategyChoice::Lookahead(horizon) | StrategyChoice::Values(Some(horizon)) => format!(
                "{} h of forecasts, loads and prices, anew every {} h",
                hours(horizon.steps),
                hours(horizon.replan_steps)
            ),
        }
    }

    /// What a plan pays for each MWh by which a store ends below `final_mwh`: more than any fuel,
    /// but too little to leave a load unserved for.
    pub fn final_shortfall_price(&self, store: UnitId) -> f64 {
        let is_tank = self.units[store.0].device.network().is_some();
        let prices = &self.settings;
        0.5 * if is_tank { prices.unserved_heat_price } else { prices.unserved_power_price }
    }

    /// The sum of the electric loads.
    pub fn load_mw(&self, step: usize) -> f64 {
        let case_mw = self.grid.as_ref().map_or(0.0, |grid| grid.case_load_mw(step));
        self.loads.iter().fold(case_mw, |sum, load| sum + load.at(step))
    }
}

#[derive(Debug)]
pub(crate) struct GridLosses {
    pub units: Vec<UnitId>,
    pub matrix: LossMatrix,
}

#[derive(Debug)]
pub(crate) struct Unit {
    pub name: String,
    pub device: Device,
}

impl Unit {
    /// The key by which a controller forces a unit with a commitment on or off.
    pub fn switch_key(&self) -> String {
        format!("{}.{}.on", self.device.kind(), self.name)
    }
}
