//! Waste and solar heat.

use schemars::JsonSchema;
use serde::Deserialize;

use super::series::SeriesKeys;
use super::unit::{Entity, Site, UnitKeys};
use crate::engine::devices::{Device, heat_source};
use crate::io::scenario::quantity::Quantity;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct HeatSource {
    #[serde(flatten)]
    pub site: Site,
    /// The heat that is on offer. What is not used costs nothing.
    pub available_mw: SeriesKeys,
    /// What its heat costs.
    #[serde(default)]
    pub cost: HeatSourceCost,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct HeatSourceCost {
    /// For each MWh that is used. Default: 0.
    pub h: Option<SeriesKeys>,
}

impl UnitKeys for HeatSource {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        Some(Device::HeatSource(heat_source::HeatSource {
            available_mw: entity.series("available_mw", &self.available_mw, Quantity::POWER),
            price: entity.series_or("cost.h", &self.cost.h, 0.0, Quantity::PRICE),
            network: self.site.network(entity)?,
        }))
    }

    fn sites(&self) -> Vec<Site> {
        vec![self.site.clone()]
    }
}
