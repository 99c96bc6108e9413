//! The loads of heat networks, and their electric boilers.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{BusName, SeriesKeys, Substation};
use crate::units::{Hours, Mw};

/// Where something meets a heat network.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Site {
    /// The name of its heat network.
    pub network: String,
    /// With pipes, required: the node at which it stands.
    pub node: Option<String>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct HeatLoad {
    #[serde(flatten)]
    pub site: Site,
    /// Heat drawn at the consumer; required unless `flow_kg_s` is given.
    pub demand_mw: Option<SeriesKeys>,
    /// Without pipes: how much earlier the sources must send that heat.
    #[serde(default)]
    pub delay_h: Hours,
    /// Without pipes: heat lost on the way.
    #[serde(default)]
    pub loss_mw: Mw,
    #[serde(flatten)]
    pub substation: Substation,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct ElectricBoiler {
    #[serde(flatten)]
    pub site: Site,
    /// The most power it can draw.
    pub max_mw: Mw,
    /// Heat made for each MW drawn, from 0.01 to 20; above 1 for a heat pump.
    pub efficiency: SeriesKeys,
    /// The part of `max_mw` that may heat the network directly; the rest only feeds tanks. Default: `max_mw`.
    pub direct_mw: Option<Mw>,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}
