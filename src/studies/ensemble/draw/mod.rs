//! The weather and outages of one sample. `docs/monte-carlo.md` gives the model.
//!
//! What a seed gives is a promise to users: no change here may alter a bit of it.

mod blocks;
mod distributions;
mod memory;
mod normals;
mod outage;
mod random;
#[cfg(test)]
mod tests;

use crate::engine::devices::renewable::Weather;
use crate::engine::model::{Device, Model, Renewable, UnitId};
use crate::engine::systems::ScenarioDraw;
use crate::wide::wide;
use distributions::{STRETCH_STEPS, Stretch};
use normals::Normals;
use outage::Breakdowns;
use random::Stream;

pub(super) use distributions::Distributions;

pub(super) struct Draw<'a> {
    model: &'a Model,
    distributions: &'a Distributions,
    normals: Normals,
    /// By plant, its forecast and its output in the stretch that has been drawn.
    weathers: Vec<[Stretch; 2]>,
    blocks_key: u64,
    units: Vec<(UnitId, Breakdowns)>,
    broken: Vec<UnitId>,
}

impl<'a> Draw<'a> {
    pub fn new(model: &'a Model, distributions: &'a Distributions, seed: u64, sample: u64) -> Self {
        let stream = |purpose: &str, name: &str| Stream::new(seed, sample, purpose, name);
        let outages = &model.uncertainty.outages;
        let unit = |&(id, outage): &(UnitId, _)| {
            (id, Breakdowns::new(outage, stream("outage", &model.units[id.0].name)))
        };
        let streams = distributions.sources.iter().map(|(purpose, name)| stream(purpose, name));
        Self {
            model,
            distributions,
            normals: Normals::new(distributions, streams.collect()),
            weathers: vec![Default::default(); distributions.plants.len()],
            blocks_key: distributions.blocks.as_ref().map_or(0, |_| stream("blocks", "").bits()),
            units: outages.iter().map(unit).collect(),
            broken: Vec::with_capacity(outages.len()),
        }
    }

    #[inline(always)]
    fn draw_stretch(&mut self, first: usize) {
        self.normals.advance(self.distributions, first == 0);
        for (id, (unit, place)) in
            self.model.units.iter().zip(&self.distributions.places).enumerate()
        {
            let (Device::Wind(given) | Device::Solar(given), &Some(place)) = (&unit.device, place)
            else {
                continue;
            };
            let mut forecasts_mw = [0.0; STRETCH_STEPS];
            for (mw, step) in forecasts_mw.iter_mut().zip(first..) {
                *mw = given.forecast_mw.at(self.weather_step(UnitId(id), step));
            }
            let available_mw = self.distributions.plants[place]
                .available_mw(&forecasts_mw, self.normals.of(place));
            self.weathers[place] = [forecasts_mw, available_mw];
        }
    }
}

impl ScenarioDraw for Draw<'_> {
    fn advance(&mut self, step: usize) {
        if step.is_multiple_of(STRETCH_STEPS) {
            wide!(self.draw_stretch(step));
        }
        if self.units.is_empty() {
            return;
        }
        let middle_h = (step as f64 + 0.5) * self.model.axis.step_h();
        let mut changed = step == 0;
        for (_, unit) in &mut self.units {
            changed |= unit.advance_to(middle_h);
        }
        if changed {
            self.broken.clear();
            self.broken
                .extend(self.units.iter().filter(|(_, unit)| unit.is_broken).map(|(id, _)| id));
        }
    }

    #[inline]
    fn weather_step(&self, plant: UnitId, step: usize) -> usize {
        match &self.distributions.blocks {
            Some(blocks) if matches!(self.model.units[plant.0].device, Device::Wind(_)) => {
                blocks.source(self.blocks_key, step)
            }
            _ => step,
        }
    }

    fn weather(&self, id: UnitId, plant: &Renewable, step: usize) -> Weather {
        match self.distributions.places[id.0] {
            Some(place) => {
                let ([forecasts_mw, available_mw], step) =
                    (&self.weathers[place], step % STRETCH_STEPS);
                Weather { forecast_mw: forecasts_mw[step], available_mw: available_mw[step] }
            }
            None => Weather::given(plant, self.weather_step(id, step)),
        }
    }

    fn broken(&self) -> &[UnitId] {
        &self.broken
    }
}
