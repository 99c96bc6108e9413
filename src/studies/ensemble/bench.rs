//! The drawing of samples alone, for the benchmark.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::Sampler;
use super::draw::Draw;
use crate::Scenario;
use crate::engine::model::{Device, UnitId};
use crate::engine::systems::ScenarioDraw;

/// The time that so many samples take to draw their wind.
pub fn time_draws(scenario: &Scenario, samples: u64) -> Duration {
    let (model, sampler) = (&scenario.model, Sampler::new(&scenario.model, 0));
    let start = Instant::now();
    for sample in 0..samples {
        let mut draw = Draw::new(model, &sampler.distributions, 0, sample);
        for step in 0..model.axis.steps {
            draw.advance(step);
            for &(id @ UnitId(unit), _) in &model.uncertainty.plants {
                if let Device::Wind(farm) = &model.units[unit].device {
                    black_box(draw.weather(id, farm, step));
                }
            }
        }
    }
    start.elapsed()
}
