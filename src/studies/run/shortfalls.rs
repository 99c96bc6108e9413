//! Where, when first and by how much a run left energy unserved or dumped it.

use crate::engine::model::Model;
use crate::engine::systems::Record;
use crate::io::survey::Excess;

/// Unserved and dumped energy: of the grid first, then of each network.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(super) struct Shortfalls {
    places: Vec<[Excess; 2]>,
    tolerance_mw: f64,
}

impl Shortfalls {
    pub fn new(model: &Model) -> Self {
        let places = vec![Default::default(); 1 + model.networks.len()];
        Self { places, tolerance_mw: model.settings.tolerance_mw }
    }

    pub fn add(&mut self, record: &Record) {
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
        lines
    }
}
