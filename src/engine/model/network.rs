//! A heat network, and the loads of one without pipes.

use std::sync::Arc;

use super::piping::Piping;
use crate::engine::time::Profile;
use crate::units::Mw;

#[derive(Debug)]
pub(crate) struct Network {
    pub name: String,
    pub loads: Vec<HeatLoad>,
    pub piping: Option<Arc<Piping>>,
    /// No sample changes them, so all share them. None with pipes, or if they would be too many.
    pub sums: Option<Arc<[HeatSums]>>,
}

/// Over the loads of a network without pipes, in one step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct HeatSums {
    pub drawn_mw: f64,
    pub sent_mw: f64,
    pub loss_mw: f64,
}

impl HeatSums {
    const MOST_STEPS: usize = 1 << 17;

    pub fn at(loads: &[HeatLoad], step: usize) -> Self {
        loads.iter().fold(Self::default(), |sums, load| Self {
            drawn_mw: sums.drawn_mw + load.demand_mw.at(step),
            sent_mw: sums.sent_mw + load.sent_mw(step),
            loss_mw: sums.loss_mw + load.loss.0,
        })
    }

    /// For each step of the run, or of a period after which all the loads repeat.
    pub fn over_period(loads: &[HeatLoad], steps: usize) -> Option<Arc<[Self]>> {
        let periods = || loads.iter().map(|load| load.demand_mw.period());
        let longest = periods().flatten().max().unwrap_or(1);
        let repeats = periods().all(|period| period.is_some_and(|own| longest.is_multiple_of(own)));
        let steps = if repeats { longest.min(steps) } else { steps };
        (steps <= Self::MOST_STEPS).then(|| (0..steps).map(|step| Self::at(loads, step)).collect())
    }
}

#[derive(Debug, Clone)]
pub(crate) struct HeatLoad {
    pub demand_mw: Profile,
    /// The delay in steps: its whole part and the rest.
    pub delay: (usize, f64),
    pub loss: Mw,
}

impl HeatLoad {
    /// The demand that the sources must meet in `step`, for it to arrive in time.
    #[inline]
    pub fn sent_mw(&self, step: usize) -> f64 {
        let (whole, rest) = self.delay;
        let early = self.demand_mw.at(step + whole);
        if rest == 0.0 {
            early
        } else {
            early + rest * (self.demand_mw.at(step + whole + 1) - early)
        }
    }

    /// The sum over steps of the demand that is already on its way when the run starts.
    pub fn sent_before_start_mw(&self) -> f64 {
        let (whole, rest) = self.delay;
        (0..whole).fold(rest * self.demand_mw.at(whole), |sum, step| sum + self.demand_mw.at(step))
    }
}
