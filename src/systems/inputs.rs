//! This step's loads, weather, prices and availability.

use hecs::World;

use super::{Record, SystemRow};
use crate::scenario::model::{ElectricBoiler, Exchange, Fuel, Model, Renewable};
use crate::world::{Duty, Heater, Terms, Weather};

pub(super) fn read(world: &mut World, model: &Model, step: usize, record: &mut Record) {
    record.step = step;
    record.system = SystemRow { load_mw: model.load_mw(step), ..SystemRow::default() };
    for (plant, weather) in world.query_mut::<(&Renewable, &mut Weather)>() {
        weather.forecast_mw = plant.forecast_mw.at(step);
        weather.available_mw = plant.actual_mw.at(step);
    }
    for (fuel, duty) in world.query_mut::<(&Fuel, &mut Duty)>() {
        duty.available = fuel.available.at(step);
        duty.power_cost = fuel.p.at(step);
        duty.heat_cost = fuel.h.at(step);
    }
    for (exchange, terms) in world.query_mut::<(&Exchange, &mut Terms)>() {
        terms.price = exchange.price.at(step);
        terms.max_import_mw = exchange.max_import_mw.at(step);
        terms.max_export_mw = exchange.max_export_mw.at(step);
    }
    for (boiler, heater) in world.query_mut::<(&ElectricBoiler, &mut Heater)>() {
        heater.efficiency = boiler.efficiency.at(step);
    }
}
