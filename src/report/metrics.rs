//! The totals of a run as people are shown them: one name and one rounding for each.

use super::page::Colour;
use crate::Totals;
use crate::studies::run::METRICS;
pub(super) use crate::studies::run::{MONEY, Metric};

pub(crate) const TOTAL_COST: Metric = Metric::named("total_cost");
pub(crate) const CASH_COST: Metric = Metric::named("cash_cost");
pub(crate) const PENALTY_COST: Metric = Metric::named("penalty_cost");
pub(crate) const FUEL_COST: Metric = Metric::named("fuel_cost");
pub(crate) const WIND_CURTAILED: Metric = Metric::named("wind_curtailed_mwh");

/// The curtailed wind, between two figures that follow from the totals.
const WIND: [Metric; 3] = [
    Metric {
        key: "wind_used_mwh",
        label: "Wind used",
        of: |totals| totals.wind_available_mwh - totals.wind_curtailed_mwh,
        is_outcome: false,
        ..WIND_CURTAILED
    },
    WIND_CURTAILED,
    Metric {
        key: "wind_curtailed_percent",
        label: "Curtailment rate",
        unit: "%",
        of: |totals| percent(totals.wind_curtailed_mwh, totals.wind_available_mwh),
        ..WIND_CURTAILED
    },
];

/// 0 of nothing.
fn percent(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { 100.0 * part / whole }
}

/// The metrics that apply to any of the runs.
pub(super) fn applying<'a>(runs: impl Iterator<Item = &'a Totals> + Clone) -> Vec<Metric> {
    let all = METRICS.iter().flat_map(|metric| {
        if metric.key == WIND_CURTAILED.key { &WIND[..] } else { std::slice::from_ref(metric) }
    });
    all.filter(|metric| runs.clone().any(metric.applies)).copied().collect()
}

impl Metric {
    /// "Wind curtailed (MWh)".
    pub fn heading(&self) -> String {
        format!("{} ({})", self.label, self.unit)
    }

    pub(super) fn is_rate(&self) -> bool {
        self.unit == "%"
    }

    /// A number for each sample, whose mean is the figure of them all. The rate of them all is a
    /// ratio of means, so each sample has its first-order effect on that (the delta method).
    pub(super) fn contributions(&self, samples: &[Totals]) -> Vec<f64> {
        if !self.is_rate() {
            return samples.iter().map(self.of).collect();
        }
        let mean =
            |of: fn(&Totals) -> f64| samples.iter().map(of).sum::<f64>() / samples.len() as f64;
        let available = mean(|totals| totals.wind_available_mwh);
        let rate = percent(mean(|totals| totals.wind_curtailed_mwh), available);
        let excess = |t: &Totals| t.wind_curtailed_mwh - rate / 100.0 * t.wind_available_mwh;
        samples.iter().map(|totals| rate + percent(excess(totals), available)).collect()
    }

    /// Cost, and the energy that went to waste or was lacking.
    pub(super) fn is_charted(&self) -> bool {
        [TOTAL_COST.key, CASH_COST.key].contains(&self.key) || self.is_outcome && self.unit == "MWh"
    }

    pub(super) fn colour(&self) -> Colour {
        let meanings = ["curtailed", "unserved", "dumped"];
        Colour::Of(meanings.into_iter().find(|word| self.key.contains(word)).unwrap_or("cost"))
    }
}

/// The decimals that suit numbers up to this size.
pub(super) fn decimals(size: f64) -> usize {
    match size.abs() {
        10_000.0.. => 0,
        10.0.. => 1,
        _ => 2,
    }
}
