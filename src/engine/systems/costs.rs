//! What each unit did in the step and what that cost, read from the entities.

use hecs::World;

use super::{Record, UnitRow};
use crate::engine::model::{Model, ThermalUnit, UnitId};
use crate::engine::world::{Duty, HeatPort, Level, PowerPort, Terms, Weather, each};
use crate::solve::dispatch::ChpCost;
use crate::solve::region::Point;

/// Each capability writes its own fields of a unit's row. The others stay 0.
#[inline]
pub(super) fn count(world: &mut World, model: &Model, step: usize, record: &mut Record) {
    let (step_h, settings, rows) = (model.step_length().0, &model.settings, &mut record.units[..]);
    let co2_price = settings.co2_price.at(step);
    each!(world, |id: &UnitId,
                  power: Option<&PowerPort>,
                  heat: Option<&HeatPort>,
                  level: Option<&Level>,
                  burner: Option<(&ThermalUnit, &Duty)>,
                  weather: Option<&Weather>,
                  terms: Option<&Terms>| {
        let row = &mut rows[id.0];
        row.power_mw = power.map_or(0.0, |port| port.mw);
        if let Some(port) = heat {
            (row.heat_mw, row.feed_mw) = (port.mw, port.feed_mw);
            row.delivered_mw = port.injected_mw() * port.delivery;
        }
        if let Some((fuel, duty)) = burner {
            burn(row, fuel, duty, step_h);
            row.co2_cost = co2_price * row.co2_t;
            row.cost = row.fuel_cost + row.co2_cost;
        } else if let Some(level) = level {
            row.level_mwh = level.0.0;
        } else if let Some(&Weather { available_mw, .. }) = weather {
            let curtailed_mw = available_mw - row.power_mw;
            (row.harvest.available_mw, row.harvest.curtailed_mw) = (available_mw, curtailed_mw);
            row.curtailment_cost = settings.curtailment_price * curtailed_mw * step_h;
            row.cost = row.curtailment_cost;
        } else if let Some(terms) = terms {
            row.trade_cost = terms.price * row.power_mw * step_h;
            row.cost = row.trade_cost;
        }
    });
}

#[inline(always)]
fn burn(row: &mut UnitRow, fuel: &ThermalUnit, duty: &Duty, step_h: f64) {
    let ThermalUnit { p2, ph, h2, .. } = *fuel;
    let curve = ChpCost { p2, p: duty.power_cost, ph, h2, h: duty.heat_cost };
    let running = curve.at(Point::new(row.heat_mw, row.power_mw));
    row.fuel_cost = (running + fuel.fixed * duty.available) * step_h;
    let co2_t_per_h =
        fuel.co2_t_per_mwh_power * row.power_mw + fuel.co2_t_per_mwh_heat * row.heat_mw;
    row.co2_t = co2_t_per_h * step_h;
}
