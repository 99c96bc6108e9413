//! This step's loads, weather, prices and availability.

use hecs::World;

use super::{Record, ScenarioDraw, SystemRow, chance};
use crate::engine::model::{ElectricBoiler, Exchange, Model, Renewable, ThermalUnit, UnitId};
use crate::engine::world::{Duty, Heater, Roster, Terms, Varies, Weather, each};

#[inline(always)]
pub(super) fn read(
    world: &mut World,
    roster: &Roster,
    model: &Model,
    step: usize,
    chance: Option<&dyn ScenarioDraw>,
    record: &mut Record,
) {
    record.step = step;
    record.system = SystemRow { load_mw: model.load_mw(step), ..SystemRow::default() };
    each!(world, |id: &UnitId, plant: &Renewable, weather: &mut Weather| {
        *weather = match chance {
            Some(chance) => chance.weather(*id, plant, step),
            None => Weather::given(plant, step),
        };
        record.units[id.0].harvest.forecast_mw = weather.forecast_mw;
    });
    if roster.has_varying {
        each!(world, |fuel: &ThermalUnit, duty: &mut Duty, _: &Varies| {
            duty.available = fuel.available.at(step);
            duty.power_cost = fuel.p.at(step);
            duty.heat_cost = fuel.h.at(step);
        });
        each!(world, |boiler: &ElectricBoiler, heater: &mut Heater| {
            heater.efficiency = boiler.efficiency.at(step);
        });
    }
    if let Some(chance) = chance {
        chance::break_down(world, chance);
    }
    if !roster.exchanges.is_empty() {
        each!(world, |exchange: &Exchange, terms: &mut Terms| {
            terms.price = exchange.price.at(step);
            terms.max_import_mw = exchange.max_import_mw.at(step);
            terms.max_export_mw = exchange.max_export_mw.at(step);
        });
    }
}
