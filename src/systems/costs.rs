//! What each unit did in the step and what that cost, read from the entities.

use hecs::World;

use super::Record;
use super::record::Harvest;
use crate::dispatch::ChpCost;
use crate::region::Point;
use crate::scenario::model::{Fuel, Model, UnitId};
use crate::world::{Duty, HeatPort, Level, PowerPort, Terms, Weather, each};

/// Each capability writes its own fields of a unit's row. The others stay 0.
#[inline]
pub(super) fn count(world: &mut World, model: &Model, step: usize, record: &mut Record) {
    let (step_h, settings, rows) = (model.step_length().0, &model.settings, &mut record.units[..]);
    each!(world, |id: &UnitId, port: &PowerPort| rows[id.0].power_mw = port.mw);
    each!(world, |id: &UnitId, port: &HeatPort| {
        let row = &mut rows[id.0];
        (row.heat_mw, row.feed_mw) = (port.mw, port.feed_mw);
        row.delivered_mw = port.injected_mw() * port.delivery;
    });
    each!(world, |id: &UnitId, level: &Level| rows[id.0].level_mwh = level.0.0);
    let co2_price = settings.co2_price.at(step);
    each!(world, |id: &UnitId, fuel: &Fuel, duty: &Duty| {
        let (row, Fuel { p2, ph, h2, .. }) = (&mut rows[id.0], fuel);
        let curve = ChpCost { p2: *p2, p: duty.power_cost, ph: *ph, h2: *h2, h: duty.heat_cost };
        let running = curve.at(Point::new(row.heat_mw, row.power_mw));
        row.fuel_cost = (running + fuel.fixed * duty.available) * step_h;
        let co2_t_per_h =
            fuel.co2_t_per_mwh_power * row.power_mw + fuel.co2_t_per_mwh_heat * row.heat_mw;
        row.co2_t = co2_t_per_h * step_h;
        row.cost = row.fuel_cost + co2_price * row.co2_t;
    });
    each!(world, |id: &UnitId, weather: &Weather| {
        let (row, &Weather { forecast_mw, available_mw }) = (&mut rows[id.0], weather);
        let curtailed_mw = available_mw - row.power_mw;
        row.harvest = Harvest { forecast_mw, available_mw, curtailed_mw };
        row.cost = settings.curtailment_price * curtailed_mw * step_h;
    });
    each!(world, |id: &UnitId, terms: &Terms| {
        rows[id.0].cost = terms.price * rows[id.0].power_mw * step_h;
    });
}
