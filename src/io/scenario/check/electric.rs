//! Loads, wind, sun and exchanges.

use super::Checker;
use crate::engine::model::{Device, Exchange, Profile, Renewable};
use crate::io::scenario::keys::{self, Document};
use crate::io::scenario::quantity::Quantity;

impl Checker<'_> {
    pub(super) fn loads(&mut self, document: &Document) -> Vec<Profile> {
        (document.load.iter())
            .map(|(name, keys)| {
                self.series(&["load", name, "demand_mw"], &keys.demand_mw, Quantity::POWER)
            })
            .collect()
    }

    pub(super) fn renewable(
        &mut self,
        [kind, name]: [&str; 2],
        keys: &keys::Renewable,
    ) -> Renewable {
        let quantity =
            Quantity { max: keys.capacity_mw.0, max_key: Some("capacity_mw"), ..Quantity::POWER };
        let forecast_mw = self.series(&[kind, name, "forecast_mw"], &keys.forecast_mw, quantity);
        let actual_mw = match &keys.actual_mw {
            Some(actual) => self.series(&[kind, name, "actual_mw"], actual, quantity),
            None => self.keep(&[kind, name, "actual_mw"], forecast_mw.twin(), quantity),
        };
        Renewable { capacity: keys.capacity_mw, forecast_mw, actual_mw }
    }

    pub(super) fn exchange(&mut self, name: &str, keys: &keys::Exchange) -> Device {
        if keys.max_import_mw.is_none() && keys.max_export_mw.is_none() {
            self.error(&["exchange", name], "give `max_import_mw`, `max_export_mw` or both");
        }
        let mut limit =
            |key, keys| self.series_or(&["exchange", name, key], keys, 0.0, Quantity::POWER);
        Device::Exchange(Exchange {
            max_import_mw: limit("max_import_mw", &keys.max_import_mw),
            max_export_mw: limit("max_export_mw", &keys.max_export_mw),
            price: self.series(&["exchange", name, "price"], &keys.price, Quantity::PRICE),
        })
    }
}
