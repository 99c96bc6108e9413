//! What chance does to a step's inputs. A plain run has none.

use hecs::World;

use crate::engine::model::{Renewable, UnitId};
use crate::engine::world::{Duty, Weather, each};

/// One draw of weather and outages over a whole run.
pub(crate) trait ScenarioDraw {
    /// Moves on to `step`. It is called once for each step, in order, from 0.
    fn advance(&mut self, step: usize);

    /// The step of a plant's given series that stands in for `step`, which may be any.
    fn weather_step(&self, plant: UnitId, step: usize) -> usize;

    /// A plant's forecast and output in the step that it has moved on to.
    fn weather(&self, id: UnitId, plant: &Renewable, step: usize) -> Weather;

    /// The units that are broken down now, in the model's order.
    fn broken(&self) -> &[UnitId];
}

#[inline(always)]
pub(super) fn break_down(world: &mut World, chance: &dyn ScenarioDraw) {
    let broken = chance.broken();
    if !broken.is_empty() {
        each!(world, |id: &UnitId, duty: &mut Duty| {
            if broken.binary_search_by_key(&id.0, |unit| unit.0).is_ok() {
                duty.available = 0.0;
            }
        });
    }
}
