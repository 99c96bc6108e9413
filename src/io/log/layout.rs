//! `layout.json`: what does not change from step to step, and is needed to draw the logs. Entities
//! may come from data files, which may be gone by the time that someone looks.

use serde::{Deserialize, Serialize};

use super::Folder;
use super::pipe_layout::NetworkLayout;
use super::read::Results;
use crate::Error;
use crate::engine::model::{Device, Model};

const FILE: &str = "layout.json";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Layout {
    pub units: Vec<UnitLayout>,
    #[serde(default)]
    pub piped_networks: Vec<NetworkLayout>,
    /// The first release did not store them.
    pub shortfall_prices: Option<ShortfallPrices>,
}

/// For a MWh.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct ShortfallPrices {
    pub unserved_power: f64,
    pub dumped_power: f64,
    pub unserved_heat: f64,
    pub dumped_heat: f64,
    pub unserved_reserve: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct UnitLayout {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub network: Option<String>,
    /// That of a link; its `network` is the one it leads to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_network: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fuel: Option<String>,
    /// Its output at full load; for an electric boiler, the power that it draws.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rated_mw: Option<f64>,
    /// Whether it starts and stops.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_commitment: bool,
    /// The corners of a CHP unit's region, in order around it, as heat and power.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub region_mw: Vec<[f64; 2]>,
}

impl Layout {
    pub fn stage(folder: &mut Folder, model: &Model) -> Result<(), Error> {
        folder.stage_text(FILE, &format!("{}\n", serde_json::json!(Self::of(model))))
    }

    pub fn read(results: &Results) -> Result<Self, Error> {
        results.json(FILE)
    }

    fn of(model: &Model) -> Self {
        let units = model.units.iter().map(|unit| UnitLayout {
            name: unit.name.clone(),
            network: unit.device.network().map(|id| model.networks[id.0].name.clone()),
            from_network: unit.device.source_network().map(|id| model.networks[id.0].name.clone()),
            fuel: unit.device.fuel_name().map(str::to_owned),
            rated_mw: unit.device.rated_mw().filter(|mw| mw.is_finite() && *mw > 0.0),
            has_commitment: unit.device.commitment().is_some(),
            region_mw: match &unit.device {
                Device::Chp(own) => {
                    own.region.outline().iter().map(|corner| [corner.heat, corner.power]).collect()
                }
                _ => Vec::new(),
            },
        });
        let piped = (model.networks.iter()).filter_map(|network| {
            Some(NetworkLayout::of(model, &network.name, network.piping.as_ref()?))
        });
        let shortfall_prices = Some(ShortfallPrices {
            unserved_power: model.settings.unserved_power_price,
            dumped_power: model.settings.dumped_power_price,
            unserved_heat: model.settings.unserved_heat_price,
            dumped_heat: model.settings.dumped_heat_price,
            unserved_reserve: model.settings.reserve.as_ref().map_or(0.0, |own| own.unserved_price),
        });
        Self { units: units.collect(), piped_networks: piped.collect(), shortfall_prices }
    }
}
