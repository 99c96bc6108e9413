//! The weather and outages of one sample. `docs/monte-carlo.md` gives the model.
//!
//! What a seed gives is a promise to users: no change here may alter a bit of it.

mod blocks;
mod memory;
mod odds;
mod outage;
mod random;
mod spread;
#[cfg(test)]
mod tests;

use crate::scenario::model::{Device, Model, UnitId};
use crate::systems::Chance;
use memory::MOST_PROCESSES;
use outage::Breakdowns;
use random::Stream;

pub(super) use odds::Odds;

pub(super) struct Draw<'a> {
    model: &'a Model,
    odds: &'a Odds,
    /// By source: its stream, and the number last drawn.
    sources: Vec<(Stream, f64)>,
    /// By plant, where each of its processes stands.
    processes: Vec<[f64; MOST_PROCESSES]>,
    /// By plant, the normal number of each draw in this step.
    normals: Vec<f64>,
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
        Self {
            model,
            odds,
            sources: odds
                .sources
                .iter()
                .map(|(purpose, name)| (stream(purpose, name), 0.0))
                .collect(),
            processes: vec![[0.0; MOST_PROCESSES]; odds.plants.len()],
            normals: vec![0.0; odds.plants.len() * odds.draws],
            blocks_key: odds.blocks.as_ref().map_or(0, |_| stream("blocks", "").bits()),
            units: outages.iter().map(unit).collect(),
            broken: Vec::with_capacity(outages.len()),
        }
    }
}

impl Chance for Draw<'_> {
    fn advance(&mut self, step: usize) {
        let Odds { plants, draws, .. } = self.odds;
        for draw in 0..*draws {
            for (stream, number) in &mut self.sources {
                *number = stream.normal();
            }
            for (place, (plant, values)) in plants.iter().zip(&mut self.processes).enumerate() {
                for (part, value) in plant.parts.iter().zip(&mut *values) {
                    let shock = |&(source, factor): &(usize, f64)| factor * self.sources[source].1;
                    let shock = match &part.loadings[..] {
                        [only] => shock(only),
                        [one, other] => shock(one) + shock(other),
                        many => many.iter().map(shock).sum(),
                    };
                    // The first draw has the whole variance, as if the process had always run.
                    *value = if step + draw == 0 {
                        shock
                    } else {
                        part.kept * *value + part.renewed * shock
                    };
                }
                self.normals[place * draws + draw] = values.iter().sum();
            }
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

    fn weather_step(&self, plant: UnitId, step: usize) -> usize {
        match &self.odds.blocks {
            Some(blocks) if matches!(self.model.units[plant.0].device, Device::Wind(_)) => {
                blocks.source(self.blocks_key, step)
            }
            _ => step,
        }
    }

    fn available_mw(&self, plant: UnitId, forecast_mw: f64) -> Option<f64> {
        let (place, draws) = (self.odds.places[plant.0]?, self.odds.draws);
        let plant = &self.odds.plants[place];
        if plant.capacity_mw == 0.0 {
            return Some(0.0);
        }
        let forecast = forecast_mw / plant.capacity_mw;
        let output = |&normal: &f64| plant.spread.output(forecast, normal);
        let mean = match &self.normals[place * draws..][..draws] {
            [only] => output(only),
            normals => normals.iter().map(output).sum::<f64>() / draws as f64,
        };
        Some(mean * plant.capacity_mw)
    }

    fn broken(&self) -> &[UnitId] {
        &self.broken
    }
}
