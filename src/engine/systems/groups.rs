//! The units whose rows are summed together.

use super::UnitRow;
use crate::engine::model::{Device, Model};

/// Places among the units, in the model's order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Group(Vec<usize>);

impl Group {
    #[inline(always)]
    pub fn rows<'a>(&'a self, units: &'a [UnitRow]) -> impl Iterator<Item = &'a UnitRow> {
        self.0.iter().map(|&unit| &units[unit])
    }

    #[inline(always)]
    pub fn sum(&self, units: &[UnitRow], value: impl Fn(&UnitRow) -> f64) -> f64 {
        self.rows(units).fold(0.0, |sum, row| sum + value(row))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Groups {
    pub wind: Group,
    pub solar: Group,
    pub batteries: Group,
    pub tanks: Group,
    pub exchanges: Group,
    pub electric_boilers: Group,
    /// By heat network.
    pub networks: Vec<Group>,
}

impl Groups {
    pub(super) fn of(model: &Model) -> Self {
        let mut own =
            Self { networks: vec![Group::default(); model.networks.len()], ..Self::default() };
        for (place, unit) in model.units.iter().enumerate() {
            if let Some(network) = unit.device.network() {
                own.networks[network.0].0.push(place);
            }
            let Group(kind) = match unit.device {
                Device::Wind(_) => &mut own.wind,
                Device::Solar(_) => &mut own.solar,
                Device::Battery(_) => &mut own.batteries,
                Device::Tank(..) => &mut own.tanks,
                Device::Exchange(_) => &mut own.exchanges,
                Device::ElectricBoiler(..) => &mut own.electric_boilers,
                Device::Generator(..)
                | Device::Chp(..)
                | Device::FuelBoiler(..)
                | Device::Feeder(_) => continue,
            };
            kind.push(place);
        }
        own
    }
}
