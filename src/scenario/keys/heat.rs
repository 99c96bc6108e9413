//! Heat networks, their loads and their electric boilers.

use schemars::JsonSchema;
use serde::Deserialize;

use super::SeriesKeys;
use crate::units::{Hours, Mw};

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct HeatNetwork {}

/// Where something meets a heat network.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct Site {
    /// The name of its heat network.
    pub network: String,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct HeatLoad {
    #[serde(flatten)]
    pub site: Site,
    /// Heat drawn at the consumer.
    pub demand_mw: SeriesKeys,
    /// How much earlier the sources must send that heat.
    #[serde(default)]
    pub delay_h: Hours,
    /// Heat lost on the way.
    #[serde(default)]
    pub loss_mw: Mw,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct ElectricBoiler {
    #[serde(flatten)]
    pub site: Site,
    /// The most power it can draw.
    pub max_mw: Mw,
    /// Heat made for each MW drawn, from 0.01 to 20; above 1 for a heat pump.
    pub efficiency: SeriesKeys,
    /// The part of `max_mw` that may heat the network directly; the rest only feeds tanks. Default: `max_mw`.
    pub direct_mw: Option<Mw>,
}
