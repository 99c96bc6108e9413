//! What it costs to build a unit, and how that is spread over the years.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::units::{Mw, Mwh};

/// The kinds whose size is an energy, and those whose size is a power.
pub(in crate::io::scenario) const STORE_KINDS: &[&str] = &["battery", "tank"];
pub(in crate::io::scenario) const PLANT_KINDS: &[&str] = &[
    "wind",
    "solar",
    "generator",
    "exchange",
    "chp",
    "fuel_boiler",
    "electric_boiler",
    "heat_source",
    "heat_link",
];

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct EconomicsKeys {
    /// The real interest a year, as a share below 1: 0.05 for 5%.
    #[schemars(range(min = 0))]
    pub discount_rate: f64,
}

/// What it costs to build a unit or store. Stores take the keys in MWh, and all others those in MW. See [sizing.md](sizing.md).
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(rename = "Investment")]
pub(in crate::io::scenario) struct InvestmentKeys {
    /// For each MW of its size; required unless it is a store.
    #[schemars(range(min = 0))]
    pub cost_per_mw: Option<f64>,
    /// For each MWh of a store's capacity; required for a store.
    #[schemars(range(min = 0))]
    pub cost_per_mwh: Option<f64>,
    /// Paid if it is built at all.
    #[serde(default)]
    #[schemars(range(min = 0))]
    pub fixed_cost: f64,
    /// The whole years after which it must be built again.
    #[schemars(range(min = 1, max = 200))]
    pub lifetime_y: f64,
    /// Upkeep a year, as a share of the investment, below 1.
    #[serde(default)]
    #[schemars(range(min = 0))]
    pub upkeep_share: f64,
    /// The least size that `windheat size` may choose. Default: 0, which is not to build it.
    pub min_mw: Option<Mw>,
    /// The same for a store. Default: 0.
    pub min_mwh: Option<Mwh>,
    /// The greatest size that `windheat size` may choose. Default: the greatest of `choices`, or else the size stays as written.
    pub max_mw: Option<Mw>,
    /// The same for a store.
    pub max_mwh: Option<Mwh>,
    /// The only sizes in which it can be built. Default: any.
    pub choices: Option<Vec<Mw>>,
    /// Scales the whole unit to this size, for `--set` and `--vary`. Default: the size as written.
    pub size_mw: Option<Mw>,
    /// The same for a store.
    pub size_mwh: Option<Mwh>,
    /// The size as written, of a heat source, exchange or link whose limit is a series.
    pub written_mw: Option<Mw>,
}
