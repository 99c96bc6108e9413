//! The weather and outages of one sample. `docs/monte-carlo.md` gives the model.
//!
//! What a seed gives is a promise to users: no change here may alter a bit of it.

mod blocks;
mod memory;
mod normals;
mod odds;
mod outage;
mod random;
mod spread;
#[cfg(test)]
mod tests;

use crate::scenario::model::{Device, Model, UnitId};
use crate::systems::Chance;
use normals::Normals;
use outage::Breakdowns;
use random::Stream;

pub(super) use odds::Odds;

pub(super) struct Draw<'a> {
    model: &'a Model,
    odds: &'a Odds,
    normals: Normals,
    blocks_key: u64,
    units: Vec<(UnitId, Breakdowns)>,
    broken: Vec<UnitId>,
}

impl<'a> Draw<'a> {
    pub fn new(model: &'a Model, odds: &'a Odds, seed: u64, sample: u64) -> Self {
        let stream = |purpose: &str, name: &str| Stream::new(seed, sample, purpose, name);
        let outages = &model.uncertainty.outages;
        let unit = |&(id, outage): &(UnitId, _)| {
            (id, Breakdowns::new(outage, stream("outage", &model.units[id.0].name)))
        };
        let streams = odds.sources.iter().map(|(purpose, name)| stream(purpose, name));
        Self {
            model,
            odds,
            normals: Normals::new(odds, streams.collect()),
            blocks_key: odds.blocks.as_ref().map_or(0, |_| stream("blocks", "").bits()),
            units: outages.iter().map(unit).collect(),
            broken: Vec::with_capacity(outages.len()),
        }
    }
}

impl Chance for Draw<'_> {
    fn advance(&mut self, step: usize) {
        self.normals.advance(self.odds, step);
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

    fn weather_step(&self, plant: UnitId, step: usize) -> usize {
        match &self.odds.blocks {
            Some(blocks) if matches!(self.model.units[plant.0].device, Device::Wind(_)) => {
                blocks.source(self.blocks_key, step)
            }
            _ => step,
        }
    }

    fn available_mw(&self, plant: UnitId, forecast_mw: f64) -> Option<f64> {
        let place = self.odds.places[plant.0]?;
        let plant = &self.odds.plants[place];
        if plant.capacity_mw == 0.0 {
            return Some(0.0);
        }
        let forecast = forecast_mw / plant.capacity_mw;
        let output = |&normal: &f64| plant.spread.output(forecast, normal);
        let mean = match self.normals.of(place) {
            [only] => output(only),
            normals => normals.iter().map(output).sum::<f64>() / normals.len() as f64,
        };
        Some(mean * plant.capacity_mw)
    }

    fn broken(&self) -> &[UnitId] {
        &self.broken
    }
}
