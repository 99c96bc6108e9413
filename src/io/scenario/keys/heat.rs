//! The loads of heat networks, and their electric boilers.

use schemars::JsonSchema;
use serde::Deserialize;

use super::grid::BusName;
use super::pipes::Substation;
use super::pumps::EfficiencyKeys;
use super::series::SeriesKeys;
use super::service::Service;
use super::uncertainty::Outage;
use super::unit::{Entity, Site, UnitKeys};
use crate::engine::devices::{Device, electric_boiler};
use crate::io::scenario::quantity::Quantity;
use crate::units::{Hours, Mw};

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
    /// The least power it draws while it runs.
    #[serde(default)]
    pub min_mw: Mw,
    /// The most power it can draw.
    pub max_mw: Mw,
    /// Heat made for each MW drawn, from 0.01 to 20; above 1 for a heat pump. A series, or a table that follows the supply temperature.
    pub efficiency: EfficiencyKeys,
    /// Under the two rules, the part of `max_mw` that may heat the network directly; the rest only feeds tanks. Default: `max_mw`.
    pub direct_mw: Option<Mw>,
    /// Costs beside the price of its power.
    #[serde(default)]
    pub cost: ElectricBoilerCost,
    #[serde(flatten)]
    pub service: Service,
    /// Whether what it draws above `min_mw` counts toward `dispatch.reserve_mw`.
    #[serde(default)]
    pub reserve: bool,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct ElectricBoilerCost {
    /// Taxes and fees for each MWh drawn. Default: 0.
    pub p: Option<SeriesKeys>,
    /// Upkeep for each MWh of heat. Default: 0.
    pub h: Option<SeriesKeys>,
}

impl UnitKeys for ElectricBoiler {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        let mut part = |key, part: Mw| Mw(entity.part_of((key, part.0), ("max_mw", self.max_mw.0)));
        Some(Device::ElectricBoiler(electric_boiler::ElectricBoiler {
            direct: part("direct_mw", self.direct_mw.unwrap_or(self.max_mw)),
            min: part("min_mw", self.min_mw),
            max: self.max_mw,
            efficiency: self.efficiency.check(entity),
            tariff: entity.series_or("cost.p", &self.cost.p, 0.0, Quantity::PRICE),
            upkeep: entity.series_or("cost.h", &self.cost.h, 0.0, Quantity::PRICE),
            service: self.service.check(entity),
            keeps_reserve: self.reserve,
            network: self.site.network(entity)?,
        }))
    }

    fn sites(&self) -> Vec<Site> {
        vec![self.site.clone()]
    }

    fn bus(&self) -> Option<&Option<BusName>> {
        Some(&self.bus)
    }

    fn outage(&self) -> Option<Outage> {
        self.service.outage
    }
}
