//! Generators, fuel boilers and CHP units.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::fuel::Products;
use super::grid::BusName;
use super::thermal::{BoilerCost, ChpCost, CostKeys, GeneratorCost, Thermal};
use super::uncertainty::Outage;
use super::unit::{Entity, Site, UnitKeys, yes};
use crate::engine::devices::thermal::OutputRange;
use crate::engine::devices::{Device, chp, fuel_boiler, generator};
use crate::io::scenario::limits::MAX_REGION_CORNERS;
use crate::solve::region::{Axis, Point, Region, extent};
use crate::units::Mw;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Output {
    /// The least output while it runs.
    #[serde(default)]
    pub min_mw: Mw,
    /// The greatest output.
    pub max_mw: Mw,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Generator {
    #[serde(flatten)]
    pub output: Output,
    /// Cost per hour: `p2·P² + p·P + fixed`. Beside a `fuel` it is upkeep, and optional.
    pub cost: Option<GeneratorCost>,
    #[serde(flatten)]
    pub thermal: Thermal,
    /// Whether its headroom counts toward `dispatch.reserve_mw`.
    #[serde(default = "yes")]
    pub reserve: bool,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct FuelBoiler {
    #[serde(flatten)]
    pub site: Site,
    #[serde(flatten)]
    pub output: Output,
    /// Cost per hour: `h2·H² + h·H + fixed`. Beside a `fuel` it is upkeep, and optional.
    pub cost: Option<BoilerCost>,
    #[serde(flatten)]
    pub thermal: Thermal,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Chp {
    #[serde(flatten)]
    pub site: Site,
    /// The corners of its operating region, in order around it; two for a back-pressure unit.
    pub region: Corners,
    /// Cost per hour: `p2·P² + p·P + ph·P·H + h2·H² + h·H + fixed`. Beside a `fuel` it is upkeep, and optional.
    pub cost: Option<ChpCost>,
    #[serde(flatten)]
    pub thermal: Thermal,
    /// Whether the power that it could add at its heat counts toward `dispatch.reserve_mw`.
    #[serde(default)]
    pub reserve: bool,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Corners {
    /// The heat at each corner.
    pub heat_mw: Vec<Mw>,
    /// The power at each corner.
    pub power_mw: Vec<Mw>,
}

impl Output {
    fn check(&self, entity: &mut dyn Entity, power: bool) -> (OutputRange, Products) {
        let range_mw = (self.min_mw.0, self.max_mw.0);
        entity.not_above(("min_mw", range_mw.0), ("max_mw", range_mw.1));
        (
            OutputRange { min: self.min_mw, max: self.max_mw },
            Products { power, heat: !power, range_mw },
        )
    }
}

impl UnitKeys for Generator {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        let (range, makes) = self.output.check(entity, true);
        let cost = self.cost.as_ref().map(|cost| CostKeys {
            power: Some(&cost.power),
            fixed: cost.fixed,
            ..CostKeys::default()
        });
        let thermal = self.thermal.check(entity, cost, makes);
        Some(Device::Generator(generator::Generator {
            range,
            thermal,
            keeps_reserve: self.reserve,
        }))
    }

    fn bus(&self) -> Option<&Option<BusName>> {
        Some(&self.bus)
    }

    fn outage(&self) -> Option<Outage> {
        self.thermal.service.outage
    }
}

impl UnitKeys for FuelBoiler {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        let (range, makes) = self.output.check(entity, false);
        let cost = self.cost.as_ref().map(|cost| CostKeys {
            heat: Some(&cost.heat),
            fixed: cost.fixed,
            ..CostKeys::default()
        });
        let thermal = self.thermal.check(entity, cost, makes);
        let network = self.site.network(entity)?;
        Some(Device::FuelBoiler(fuel_boiler::FuelBoiler { network, range, thermal }))
    }

    fn sites(&self) -> Vec<Site> {
        vec![self.site.clone()]
    }

    fn outage(&self) -> Option<Outage> {
        self.thermal.service.outage
    }
}

impl UnitKeys for Chp {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        let region = region(&self.region).map_err(|cause| entity.error("region", &cause)).ok();
        let range_mw =
            region.as_ref().map_or((f64::INFINITY, 0.0), |own| extent(own.hull(), Axis::Power));
        let cost = self.cost.as_ref().map(|ChpCost { power, ph, heat, fixed }| CostKeys {
            power: Some(power),
            heat: Some(heat),
            ph: *ph,
            fixed: *fixed,
        });
        let thermal =
            self.thermal.check(entity, cost, Products { power: true, heat: true, range_mw });
        let (network, region) = (self.site.network(entity)?, Arc::new(region?));
        Some(Device::Chp(chp::Chp { network, region, thermal, keeps_reserve: self.reserve }))
    }

    fn sites(&self) -> Vec<Site> {
        vec![self.site.clone()]
    }

    fn bus(&self) -> Option<&Option<BusName>> {
        Some(&self.bus)
    }

    fn outage(&self) -> Option<Outage> {
        self.thermal.service.outage
    }
}

fn region(keys: &Corners) -> Result<Region, String> {
    let (heat, power) = (keys.heat_mw.len(), keys.power_mw.len());
    if heat != power {
        return Err(format!(
            "heat_mw has {heat} values and power_mw has {power}; each corner needs both"
        ));
    }
    if !(2..=MAX_REGION_CORNERS).contains(&heat) {
        return Err(format!("needs from 2 to {MAX_REGION_CORNERS} corners, not {heat}"));
    }
    let corners =
        keys.heat_mw.iter().zip(&keys.power_mw).map(|(heat, power)| Point::new(heat.0, power.0));
    Region::new(&corners.collect::<Vec<_>>())
}
