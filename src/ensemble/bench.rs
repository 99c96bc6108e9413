//! The parts of a Monte Carlo step, for the benchmark.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::Sampler;
use super::draw::Draw;
use crate::scenario::model::{Device, UnitId};
use crate::systems::Chance;
use crate::{Error, Scenario};

/// The time that so many samples take to draw their wind; and to draw and simulate it, with no bands.
pub fn time_samples(scenario: &Scenario, samples: u64) -> Result<[Duration; 2], Error> {
    let (model, sampler) = (&scenario.model, Sampler::new(&scenario.model, 0));
    let start = Instant::now();
    for sample in 0..samples {
        let mut draw = Draw::new(model, &sampler.odds, 0, sample);
        for step in 0..model.axis.steps {
            draw.advance(step);
            for &(id @ UnitId(unit), _) in &model.uncertainty.plants {
                if let Device::Wind(farm) = &model.units[unit].device {
                    black_box(draw.available_mw(id, farm.forecast_mw.at(step)));
                }
            }
        }
    }
    let drawing = start.elapsed();
    for sample in 0..samples {
        black_box(sampler.totals(sample, &())?);
    }
    Ok([drawing, start.elapsed() - drawing])
}
