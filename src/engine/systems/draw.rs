//! The weather and the outages of a step: as given, or as a sample draws them.

use hecs::World;

use crate::engine::devices::renewable::{Renewable, Weather};
use crate::engine::devices::service::InService;
use crate::engine::model::Model;
use crate::engine::world::{UnitId, each};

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

/// A run's own forecasts, taken at their word; and nothing breaks down.
pub(crate) struct AsForecast<'a>(pub Option<&'a dyn ScenarioDraw>);

impl ScenarioDraw for AsForecast<'_> {
    fn advance(&mut self, _: usize) {}

    fn weather_step(&self, plant: UnitId, step: usize) -> usize {
        self.0.map_or(step, |draw| draw.weather_step(plant, step))
    }

    fn weather(&self, id: UnitId, plant: &Renewable, step: usize) -> Weather {
        let forecast_mw = plant.forecast_mw.at(self.weather_step(id, step));
        Weather { forecast_mw, available_mw: forecast_mw }
    }

    fn broken(&self) -> &[UnitId] {
        &[]
    }
}

/// The present as it is drawn, and then the forecasts, with nothing mended and nothing more broken.
pub(super) struct FromNow<'a> {
    pub draw: Option<&'a dyn ScenarioDraw>,
    pub now: usize,
}

impl ScenarioDraw for FromNow<'_> {
    fn advance(&mut self, _: usize) {}

    fn weather_step(&self, plant: UnitId, step: usize) -> usize {
        AsForecast(self.draw).weather_step(plant, step)
    }

    fn weather(&self, id: UnitId, plant: &Renewable, step: usize) -> Weather {
        match self.draw {
            _ if step > self.now => AsForecast(self.draw).weather(id, plant, step),
            Some(draw) => draw.weather(id, plant, step),
            None => Weather::given(plant, step),
        }
    }

    fn broken(&self) -> &[UnitId] {
        self.draw.map_or(&[], ScenarioDraw::broken)
    }
}

#[inline]
pub(super) fn apply(
    world: &mut World,
    model: &Model,
    step: usize,
    draw: Option<&dyn ScenarioDraw>,
) {
    each!(world, |id: &UnitId, plant: &Renewable, weather: &mut Weather| {
        *weather = match draw {
            Some(draw) => draw.weather(*id, plant, step),
            None => Weather::given(plant, step),
        };
    });
    if !model.uncertainty.outages.is_empty() {
        let broken = draw.map_or(&[][..], ScenarioDraw::broken);
        each!(world, |id: &UnitId, service: &mut InService| {
            service.is_broken = broken.binary_search(id).is_ok();
        });
    }
}
