//! How far a figure ranges over the samples, as far as their number can tell.

use super::estimate::Estimate;
use super::metrics::{Metric, PENALTY_COST, decimals};
use super::page::Figure;
use crate::Totals;
use crate::studies::ensemble::{Statistics, mean_of_worst};
use crate::studies::run::COUNT;
use crate::text::{count, fixed};

/// With fewer, not one sample lies in the outer 5%.
pub(super) const LEAST_SAMPLES: usize = 20;
/// With fewer, the outer 5% are under five samples.
const ENOUGH_SAMPLES: usize = 100;

pub(super) struct Spread {
    /// The 5% and 95% quantiles, or of too few samples the lowest and highest.
    pub range: [f64; 2],
    /// Whether those are the quantiles.
    pub is_middle: bool,
    /// The mean of the highest 5%.
    pub worst: Option<f64>,
}

impl Spread {
    /// None of no values, and where one is missing.
    pub fn of(values: &[f64]) -> Option<Self> {
        let mut sorted = Some(values.to_vec()).filter(|all| !all.iter().any(|v| v.is_nan()))?;
        let found = Statistics::of(&mut sorted)?;
        let is_middle = sorted.len() >= LEAST_SAMPLES;
        let range = if is_middle { [found.p05, found.p95] } else { [found.min, found.max] };
        Some(Self { range, is_middle, worst: is_middle.then(|| mean_of_worst(&sorted)) })
    }
}

pub(super) fn too_few(samples: usize) -> Option<String> {
    let cause = match samples {
        ..LEAST_SAMPLES => {
            "too few for a 5% or 95% quantile or the worst 5%, so those are left out"
        }
        LEAST_SAMPLES..ENOUGH_SAMPLES => {
            "too few for more than a rough 5% or 95% quantile or worst 5%"
        }
        _ => return None,
    };
    Some(format!("{}: {cause}; run {ENOUGH_SAMPLES} or more", count(samples, "sample")))
}

impl Figure {
    /// Of one run, or the range of the samples' outcomes.
    pub(super) fn of(metric: &Metric, samples: &[Totals]) -> Self {
        let mean = Estimate::mean(samples, metric).value;
        let is_whole = metric.unit == COUNT && samples.len() == 1;
        let text = |number| fixed(number, if is_whole { 0 } else { decimals(mean) });
        let (mut value, mut notes) = (text(mean), Vec::new());
        if metric.key == PENALTY_COST.key {
            notes.push("on curtailment and shortfalls; not paid".to_owned());
        }
        let values: Vec<f64> = samples.iter().map(metric.of).collect();
        if let Some(spread) = Spread::of(&values).filter(|_| samples.len() > 1) {
            let [low, high] = spread.range.map(text);
            value = if low == high { low } else { format!("{low} to {high}") };
            notes.push(match spread.is_middle {
                true => "in 9 samples of 10".into(),
                false => format!("in all {}", count(samples.len(), "sample")),
            });
            notes.push(format!(
                "{} {}",
                if metric.is_rate() { "overall" } else { "mean" },
                text(mean)
            ));
            let worst = spread.worst.filter(|_| metric.is_outcome);
            notes.extend(worst.map(|worst| format!("worst 5% average {}", text(worst))));
        }
        Self { label: metric.label.to_owned(), value, unit: metric.unit, note: notes.join("\n") }
    }
}
