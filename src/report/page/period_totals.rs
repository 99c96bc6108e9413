//! What a page adds up over the period that its charts show.

use serde::Serialize;

use super::pack::Values;
use crate::report::clock::Clock;
use crate::report::logs::Source;

/// Those of one run. Each method adds a total, if it is given a series.
#[derive(Serialize)]
pub(in crate::report) struct PeriodTotals {
    name: String,
    #[serde(skip)]
    step_h: f64,
    pub(super) totals: Vec<Total>,
}

#[derive(Serialize)]
pub(super) struct Total {
    label: &'static str,
    unit: &'static str,
    /// From the sum over the steps to the total.
    factor: f64,
    #[serde(flatten)]
    pub values: Values,
}

impl PeriodTotals {
    pub fn new(name: &str, clock: &Clock) -> Self {
        Self { name: name.into(), step_h: clock.step_h(), totals: Vec::new() }
    }

    pub fn sum(&mut self, label: &'static str, unit: &'static str, each: Option<Source>) {
        self.add(label, unit, 1.0, each);
    }

    pub fn energy(&mut self, label: &'static str, mw: Option<Source>) {
        self.add(label, "MWh", self.step_h, mw);
    }

    /// Of a part and its whole.
    pub fn share(&mut self, label: &'static str, both: Option<(Source, Source)>) {
        self.add(label, "%", 1.0, both.map(|(part, whole)| part.percent_of(whole)));
    }

    fn add(&mut self, label: &'static str, unit: &'static str, factor: f64, of: Option<Source>) {
        self.totals.extend(of.map(|of| Total { label, unit, factor, values: Values::exact(of) }));
    }
}
