//! What a strategy is told.

use super::ruling::Room;

/// The step about to be dispatched, as far as it is forecast. Lists are sorted by name.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Outlook {
    /// Counted from 0.
    pub step: usize,
    /// The length of a step.
    pub step_h: f64,
    /// All electric loads.
    pub load_mw: f64,
    /// Of all wind farms together.
    pub wind_forecast_mw: f64,
    /// Of all wind farms together.
    pub wind_capacity_mw: f64,
    /// The power that comes whether it is wanted or not: units' minima, and forecast wind and sun.
    pub boundary_power_mw: f64,
    /// The boundary power less the load and what can be exported.
    pub surplus_mw: f64,
    /// The electric stores.
    pub batteries: Vec<Store>,
    /// The heat networks.
    pub networks: Vec<Network>,
    /// That of the networks which heat centres serve.
    pub(crate) room_elsewhere: Room,
}

impl Outlook {
    /// The batteries and then each network's tanks.
    pub(crate) fn stores(&self) -> impl Iterator<Item = &Store> {
        self.batteries.iter().chain(self.networks.iter().flat_map(|network| &network.tanks))
    }
}

/// A heat network.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Network {
    /// Its name in the scenario.
    pub name: String,
    /// What its sources must give.
    pub demand_mw: f64,
    /// Its electric boilers and heat pumps.
    pub boilers: Vec<Boiler>,
    /// Its heat stores.
    pub tanks: Vec<Store>,
}

/// An electric boiler or heat pump.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Boiler {
    /// Its name in the scenario.
    pub name: String,
    /// The most power it can draw.
    pub max_mw: f64,
    /// The scenario's `direct_mw`, as far as it is in service.
    pub direct_mw: f64,
    /// Heat made for each MW drawn.
    pub efficiency: f64,
    /// The power that it draws whatever it is ordered.
    pub(crate) min_mw: f64,
    pub(crate) bus: Option<usize>,
}

/// A battery or a tank, after this step's standing losses.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Store {
    /// Its name in the scenario.
    pub name: String,
    /// The energy it holds.
    pub level_mwh: f64,
    /// The most it can take in this step.
    pub takes_mw: f64,
    /// The most it can give in this step.
    pub gives_mw: f64,
    pub(crate) bus: Option<usize>,
}
