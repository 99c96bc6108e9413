//! The quantities that have bands. Their list is part of a shard's format.

use super::sketch::Scale;
use crate::engine::systems::Record;

pub(in crate::studies::ensemble) const COUNT: usize = 10;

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

pub(in crate::studies::ensemble) fn names() -> impl Iterator<Item = String> {
    QUANTITIES.iter().map(|(name, _)| (*name).to_owned())
}

#[inline]
pub(in crate::studies::ensemble) fn read(Record { system, networks, .. }: &Record) -> [f64; COUNT] {
    [
        system.wind.forecast_mw,
        system.wind.available_mw,
        system.wind.curtailed_mw,
        system.boiler_mw,
        system.battery_level_mwh,
        system.tank_level_mwh,
        system.unserved_power_mw,
        networks.iter().map(|network| network.unserved_heat_mw).sum(),
        system.power_price,
        system.total_cost,
    ]
}
