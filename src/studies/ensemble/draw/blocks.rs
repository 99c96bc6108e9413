//! Other wind years, from blocks of whole days of the given one, each from its own season.

use super::random::bits_at;
use crate::engine::model::TimeAxis;
use crate::engine::model::uncertainty::Resampling;

#[derive(Debug)]
pub(super) struct Blocks {
    steps: usize,
    day_steps: usize,
    block_days: usize,
    season_days: usize,
    /// The run is whole years, so that its end is the season of its start.
    wraps: bool,
}

impl Blocks {
    /// None if the run is too short for a block to move.
    pub fn new(
        Resampling { block_days, season_days }: Resampling,
        axis: &TimeAxis,
    ) -> Option<Self> {
        let (steps, day_steps) = (axis.steps, (86_400 / axis.step_s) as usize);
        let days = steps / day_steps;
        let years = (days as f64 / 365.25).round();
        let wraps =
            steps.is_multiple_of(day_steps) && (days as f64 - years * 365.25).abs() <= years + 0.5;
        (wraps || days > block_days).then_some(Self {
            steps,
            day_steps,
            block_days,
            season_days,
            wraps,
        })
    }

    /// The given step that stands in for `step`, in the sample that `key` belongs to.
    pub fn source(&self, key: u64, step: usize) -> usize {
        if step >= self.steps {
            return step;
        }
        let block_steps = self.block_days * self.day_steps;
        let block = step / block_steps;
        let shift = bits_at(key, block as u64) % (2 * self.season_days as u64 + 1);
        let day = (block * self.block_days) as i64 + shift as i64 - self.season_days as i64;
        let into = step - block * block_steps;
        if self.wraps {
            let start = day * self.day_steps as i64;
            return (start + into as i64).rem_euclid(self.steps as i64) as usize;
        }
        // A block that would leave the run is mirrored back into it.
        let length = block_steps.min(self.steps - block * block_steps);
        let starts = ((self.steps - length) / self.day_steps + 1) as i64;
        let day = day.rem_euclid(2 * starts);
        day.min(2 * starts - 1 - day) as usize * self.day_steps + into
    }
}
