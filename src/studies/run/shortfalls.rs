//! Where, when first and by how much a run left energy unserved or dumped it, and what else it fell short of.

use crate::engine::model::{Model, Unit};
use crate::engine::systems::{Record, UnitRow};
use crate::io::survey::Excess;
use crate::text::amount;

/// Unserved and dumped energy: of the grid first, then of each network.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(super) struct Shortfalls {
    places: Vec<[Excess; 2]>,
    #[serde(default)]
    reserve: Excess,
    /// The stores that end below `final_mwh`, in words.
    #[serde(default)]
    final_levels: Vec<String>,
    tolerance_mw: f64,
}

impl Shortfalls {
    pub fn new(model: &Model) -> Self {
        let places = vec![Default::default(); 1 + model.networks.len()];
        Self {
            places,
            reserve: Excess::default(),
            final_levels: Vec::new(),
            tolerance_mw: model.settings.tolerance_mw,
        }
    }

    pub fn add(&mut self, model: &Model, record: &Record) {
        self.reserve.note(record.step, record.system.unserved_reserve_mw, self.tolerance_mw);
        if record.step + 1 == model.axis.steps {
            self.final_levels = final_shortfalls(model, record);
        }
        let power = [record.system.unserved_power_mw, record.system.dumped_power_mw];
        let heat = record.networks.iter().map(|row| [row.unserved_heat_mw, row.dumped_heat_mw]);
        for (place, amounts_mw) in self.places.iter_mut().zip([power].into_iter().chain(heat)) {
            for (excess, mw) in place.iter_mut().zip(amounts_mw) {
                excess.note(record.step, mw, self.tolerance_mw);
            }
        }
    }

    pub fn describe(&self, model: &Model) -> Vec<String> {
        let networks =
            model.networks.iter().map(|network| format!("heat in network {}", network.name));
        let places = ["power on the electric grid".to_owned()].into_iter().chain(networks);
        let mut lines = Vec::new();
        for (place, pair) in places.zip(&self.places) {
            for (what, excess) in ["unserved", "dumped"].into_iter().zip(pair) {
                lines.extend(
                    excess.describe(&model.axis).map(|text| format!("{what} {place}: {text}")),
                );
            }
        }
        lines.extend(
            self.reserve.describe(&model.axis).map(|text| format!("unserved reserve: {text}")),
        );
        [lines, self.final_levels.clone()].concat()
    }
}

fn final_shortfalls(model: &Model, last: &Record) -> Vec<String> {
    let shortfall = |(unit, row): (&Unit, &UnitRow)| {
        let final_mwh = unit.device.store()?.last.0;
        let short_mwh = final_mwh - row.level_mwh;
        (short_mwh > model.settings.tolerance_mw * final_mwh.max(1.0)).then(|| {
            format!(
                "{} {} ends at {} MWh, {} MWh short of its final_mwh; no cost is counted for that",
                unit.device.kind(),
                unit.name,
                amount(row.level_mwh),
                amount(short_mwh)
            )
        })
    };
    model.units.iter().zip(&last.units).filter_map(shortfall).collect()
}
