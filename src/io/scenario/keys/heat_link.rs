//! Links between heat networks.

use schemars::JsonSchema;
use serde::Deserialize;

use super::unit::{Entity, Site, UnitKeys, one, yes};
use crate::engine::devices::{Device, heat_link};
use crate::units::Mw;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct HeatLink {
    /// The network that sends.
    pub from: String,
    /// The network that receives.
    pub to: String,
    /// The most that it sends, in either direction.
    pub max_mw: Mw,
    /// The share of what is sent that arrives.
    #[serde(default = "one")]
    #[schemars(range(min = 0.01, max = 1))]
    pub efficiency: f64,
    /// Whether heat may also be sent back.
    #[serde(default = "yes")]
    pub two_way: bool,
    /// Required if `from` has pipes: the node at which the link meets it.
    pub from_node: Option<String>,
    /// Required if `to` has pipes: the node at which the link meets it.
    pub to_node: Option<String>,
}

impl UnitKeys for HeatLink {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        if self.from == self.to {
            entity.error("to", &format!("the link ends where it starts, at {:?}", self.to));
        }
        let (from, to) = (entity.network("from", &self.from), entity.network("to", &self.to));
        Some(Device::HeatLink(heat_link::HeatLink {
            from: from?,
            to: to?,
            max: self.max_mw,
            efficiency: self.efficiency,
            is_two_way: self.two_way,
        }))
    }

    fn sites(&self) -> Vec<Site> {
        let ends =
            [(&self.from, &self.from_node, "from_node"), (&self.to, &self.to_node, "to_node")];
        ends.map(|(network, node, node_key)| Site {
            network: network.clone(),
            node: node.clone(),
            node_key,
        })
        .into()
    }
}
