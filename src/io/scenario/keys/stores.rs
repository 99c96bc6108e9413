//! Batteries and tanks.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{BusName, Site, one};
use crate::units::{Mw, Mwh};

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Store {
    /// The energy it holds when full.
    pub capacity_mwh: Mwh,
    /// The energy it holds at the start. Default: the minimum level.
    pub initial_mwh: Option<Mwh>,
    /// The share of the capacity below which it gives nothing.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1))]
    pub min_level: f64,
    /// The share of the capacity above which it takes nothing.
    #[serde(default = "one")]
    #[schemars(range(min = 0, max = 1))]
    pub max_level: f64,
    /// The most it takes in, before its efficiency. Default: no limit.
    pub max_charge_mw: Option<Mw>,
    /// The most it gives out, after its efficiency. Default: no limit.
    pub max_discharge_mw: Option<Mw>,
    /// The share of what it takes that is stored.
    #[serde(default = "one")]
    #[schemars(range(min = 0.01, max = 1))]
    pub charge_efficiency: f64,
    /// The share of what leaves the store that it gives.
    #[serde(default = "one")]
    #[schemars(range(min = 0.01, max = 1))]
    pub discharge_efficiency: f64,
    /// The share of its content that is lost in an hour.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1))]
    pub loss_per_hour: f64,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Battery {
    #[serde(flatten)]
    pub store: Store,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Tank {
    #[serde(flatten)]
    pub site: Site,
    #[serde(flatten)]
    pub store: Store,
}
