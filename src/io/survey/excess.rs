//! A tally of the steps in which one amount exceeds another.

use crate::engine::model::TimeAxis;
use crate::text::{amount, count};

#[derive(Debug, Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Excess {
    /// The step, and the excess in it.
    first: Option<(usize, f64)>,
    steps: usize,
    sum_mw: f64,
    most_mw: f64,
}

impl Excess {
    #[inline]
    pub fn note(&mut self, step: usize, mw: f64, tolerance_mw: f64) {
        if mw > tolerance_mw {
            self.first.get_or_insert((step, mw));
            self.steps += 1;
            self.sum_mw += mw;
            self.most_mw = self.most_mw.max(mw);
        }
    }

    /// How much, how often and when first; none if there never was an excess.
    pub fn describe(&self, axis: &TimeAxis) -> Option<String> {
        let (step, first_mw) = self.first?;
        Some(format!(
            "{} MWh in {}, first {} MW at {} (step {step}), at most {} MW",
            amount(self.sum_mw * axis.step_h()),
            count(self.steps, "step"),
            amount(first_mw),
            axis.local_time_of(step),
            amount(self.most_mw),
        ))
    }
}
