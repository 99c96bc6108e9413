//! The quantities that have bands. Their list is part of a shard's format.

use super::sketch::Scale;
use crate::scenario::model::{Device, Model};
use crate::systems::Record;

pub(in crate::ensemble) const COUNT: usize = 10;

pub(super) const QUANTITIES: [(&str, Scale); COUNT] = [
    ("wind_forecast_mw", Scale::LINEAR),
    ("wind_available_mw", Scale::LINEAR),
    ("wind_curtailed_mw", Scale::LINEAR),
    ("boiler_mw", Scale::LINEAR),
    ("battery_level_mwh", Scale::LINEAR),
    ("tank_level_mwh", Scale::LINEAR),
    ("unserved_power_mw", Scale::LINEAR),
    ("unserved_heat_mw", Scale::LINEAR),
    ("power_price", Scale::LOGARITHMIC),
    ("total_cost", Scale::LOGARITHMIC),
];

pub(in crate::ensemble) fn names() -> impl Iterator<Item = String> {
    QUANTITIES.iter().map(|(name, _)| (*name).to_owned())
}

/// Reads the quantities from a step's record.
pub(super) struct Gauges {
    batteries: Vec<usize>,
    tanks: Vec<usize>,
}

impl Gauges {
    pub fn new(model: &Model) -> Self {
        let units = |is: fn(&Device) -> bool| {
            (0..model.units.len()).filter(|&unit| is(&model.units[unit].device)).collect()
        };
        Self {
            batteries: units(|device| matches!(device, Device::Battery(_))),
            tanks: units(|device| matches!(device, Device::Tank(..))),
        }
    }

    #[inline]
    pub fn read(&self, Record { system, units, networks, .. }: &Record) -> [f64; COUNT] {
        let level_mwh = |stores: &[usize]| stores.iter().map(|&unit| units[unit].level_mwh).sum();
        [
            system.wind.forecast_mw,
            system.wind.available_mw,
            system.wind.curtailed_mw,
            system.boiler_mw,
            level_mwh(&self.batteries),
            level_mwh(&self.tanks),
            system.unserved_power_mw,
            networks.iter().map(|network| network.unserved_heat_mw).sum(),
            system.power_price,
            system.total_cost,
        ]
    }
}
