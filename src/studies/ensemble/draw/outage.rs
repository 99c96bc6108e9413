//! A unit that breaks down and is mended, in continuous time, so that the step length plays no part.

use super::random::Stream;
use crate::engine::model::uncertainty::Outage;

pub(super) struct Breakdowns {
    outage: Outage,
    stream: Stream,
    pub is_broken: bool,
    /// When that next changes, in hours from the run's start.
    until_h: f64,
}

impl Breakdowns {
    /// It starts as it would be found at a random moment.
    pub fn new(outage: Outage, mut stream: Stream) -> Self {
        let is_broken = stream.uniform() < outage.rate;
        let mut unit = Self { outage, stream, is_broken, until_h: 0.0 };
        unit.until_h = unit.spell_h();
        unit
    }

    fn spell_h(&mut self) -> f64 {
        let Outage { rate, mean_hours } = self.outage;
        let mean_h =
            if self.is_broken { mean_hours } else { mean_hours * (1.0 - rate) / rate.abs() };
        mean_h * self.stream.exponential()
    }

    /// Returns whether anything happened.
    #[inline]
    pub fn advance_to(&mut self, time_h: f64) -> bool {
        let changes = self.until_h <= time_h;
        while self.until_h <= time_h {
            self.is_broken = !self.is_broken;
            self.until_h += self.spell_h();
        }
        changes
    }
}
