//! What chance does to a step's inputs. A plain run has none.

use hecs::World;

use crate::scenario::model::{Renewable, UnitId};
use crate::world::{Duty, Weather, each};

/// One draw of weather and outages over a whole run.
pub(crate) trait Chance {
    /// Moves on to `step`. It is called once for each step, in order, from 0.
    fn advance(&mut self, step: usize);

    /// The step of a plant's given series that stands in for `step`, which may be any.
    fn weather_step(&self, plant: UnitId, step: usize) -> usize;

    /// What a plant can give now, on this forecast; none to leave it to its given series.
    fn available_mw(&self, plant: UnitId, forecast_mw: f64) -> Option<f64>;

    /// The units that are broken down now, in the model's order.
    fn broken(&self) -> &[UnitId];
}

/// What a plant's forecast and output are in this draw.
#[inline(always)]
pub(super) fn weather(chance: &dyn Chance, id: UnitId, plant: &Renewable, step: usize) -> Weather {
    let given = chance.weather_step(id, step);
    let forecast_mw = plant.forecast_mw.at(given);
    let drawn_mw = chance.available_mw(id, forecast_mw);
    Weather { forecast_mw, available_mw: drawn_mw.unwrap_or_else(|| plant.actual_mw.at(given)) }
}

pub(super) fn break_down(world: &mut World, chance: &dyn Chance) {
    let broken = chance.broken();
    if !broken.is_empty() {
        each!(world, |id: &UnitId, duty: &mut Duty| {
            if broken.binary_search_by_key(&id.0, |unit| unit.0).is_ok() {
                duty.available = 0.0;
            }
        });
    }
}
