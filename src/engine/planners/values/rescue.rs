//! The last resort of a step that leaves load or reserve unserved: each unit that may start is tried
//! in the real dispatch, which knows the lines, losses and pipes that a plan simplifies.

use super::switches::Switch;

/// A trial must gain this share of the step's cost, or it is the solver's rounding.
const LEAST_GAIN: f64 = 1e-9;

/// One round, which starts at most one unit.
#[derive(Debug)]
pub(super) struct Rescue {
    least_cost: f64,
    best: Option<usize>,
    /// The unit that is on trial.
    pub tried: Option<usize>,
}

pub(super) enum Next {
    /// The switches are set for another trial.
    Trial,
    Started,
    /// They are as they were.
    NoGain,
}

impl Rescue {
    /// Of a step that costs this much as it stands.
    pub fn new(cost: f64) -> Self {
        Self { least_cost: cost - LEAST_GAIN * cost.abs(), best: None, tried: None }
    }

    /// Given the cost with the unit on trial, and with all that its start brings.
    pub fn go_on(&mut self, cost: f64, switches: &mut [Switch]) -> Next {
        if let Some(tried) = self.tried {
            switches[tried].is_on = false;
            if cost < self.least_cost {
                (self.least_cost, self.best) = (cost, Some(tried));
            }
        }
        let first = self.tried.map_or(0, |tried| tried + 1);
        self.tried = (first..switches.len())
            .find(|&unit| switches[unit].held.is_none() && !switches[unit].is_on);
        self.tried.or(self.best).into_iter().for_each(|unit| switches[unit].is_on = true);
        match (self.tried, self.best) {
            (Some(_), _) => Next::Trial,
            (None, Some(_)) => Next::Started,
            (None, None) => Next::NoGain,
        }
    }
}
