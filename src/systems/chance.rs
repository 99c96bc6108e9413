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

pub(super) fn apply(world: &mut World, step: usize, chance: &mut dyn Chance) {
    chance.advance(step);
    each!(world, |id: &UnitId, plant: &Renewable, weather: &mut Weather| {
        let given = chance.weather_step(*id, step);
        if given != step {
            weather.forecast_mw = plant.forecast_mw.at(given);
            weather.available_mw = plant.actual_mw.at(given);
        }
        if let Some(drawn_mw) = chance.available_mw(*id, weather.forecast_mw) {
            weather.available_mw = drawn_mw;
        }
    });
    let broken = chance.broken();
    if !broken.is_empty() {
        each!(world, |id: &UnitId, duty: &mut Duty| {
            if broken.binary_search_by_key(&id.0, |unit| unit.0).is_ok() {
                duty.available = 0.0;
            }
        });
    }
}
