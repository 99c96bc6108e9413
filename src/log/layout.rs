//! `layout.json`: what does not change from step to step, and is needed to draw the logs. Entities
//! may come from data files, which may be gone by the time that someone looks.

use serde::{Deserialize, Serialize};

use super::Folder;
use super::read::Results;
use crate::Error;
use crate::scenario::model::{Device, Model};

const FILE: &str = "layout.json";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Layout {
    pub units: Vec<UnitLayout>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct UnitLayout {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub network: Option<String>,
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
            region_mw: match &unit.device {
                Device::Chp(_, region, _) => {
                    region.outline().iter().map(|corner| [corner.heat, corner.power]).collect()
                }
                _ => Vec::new(),
            },
        });
        Self { units: units.collect() }
    }
}
