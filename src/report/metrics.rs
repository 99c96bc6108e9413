//! The totals of a run as people are shown them: one name and one rounding for each.

use super::estimate::Estimate;
use super::page::{Colour, Figure};
use crate::Totals;
use crate::text::fixed;

/// Money has no currency in a scenario.
pub(super) const MONEY: &str = "currency units";

#[derive(Clone, Copy)]
pub(crate) struct Metric {
    /// As in `summary.json`, for those that are there.
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub of: fn(&Totals) -> f64,
    /// Whether it tells how a run went, beyond what its input and the other metrics do.
    pub is_outcome: bool,
    /// Whether a run has anything to say about it.
    pub(super) applies: fn(&Totals) -> bool,
}

/// What rounds to 0.00.
const NOTHING: f64 = 0.005;

macro_rules! metric {
    ($key:ident, $label:expr, $unit:expr, $applies:expr) => {
        Metric {
            key: stringify!($key),
            label: $label,
            unit: $unit,
            of: |totals| totals.$key,
            is_outcome: true,
            applies: $applies,
        }
    };
}

pub(crate) const TOTAL_COST: Metric = metric!(total_cost, "Total cost", MONEY, |_| true);
pub(crate) const FUEL_COST: Metric = metric!(fuel_cost, "Fuel cost", MONEY, |_| true);
pub(crate) const WIND_CURTAILED: Metric =
    metric!(wind_curtailed_mwh, "Wind curtailed", "MWh", has_wind);

const METRICS: [Metric; 13] = [
    TOTAL_COST,
    FUEL_COST,
    Metric { is_outcome: false, ..metric!(wind_available_mwh, "Wind available", "MWh", has_wind) },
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
    Metric { is_outcome: false, ..metric!(solar_available_mwh, "Solar available", "MWh", has_sun) },
    metric!(solar_curtailed_mwh, "Solar curtailed", "MWh", has_sun),
    metric!(unserved_power_mwh, "Unserved power", "MWh", |t| t.unserved_power_mwh >= NOTHING),
    metric!(unserved_heat_mwh, "Unserved heat", "MWh", |t| t.unserved_heat_mwh >= NOTHING),
    metric!(dumped_power_mwh, "Dumped power", "MWh", |t| t.dumped_power_mwh >= NOTHING),
    metric!(dumped_heat_mwh, "Dumped heat", "MWh", |t| t.dumped_heat_mwh >= NOTHING),
    metric!(co2_t, "CO₂", "t", |t| t.co2_t.abs() >= NOTHING),
];

fn has_wind(totals: &Totals) -> bool {
    totals.wind_available_mwh > 0.0
}

fn has_sun(totals: &Totals) -> bool {
    totals.solar_available_mwh > 0.0
}

/// 0 of nothing.
fn percent(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { 100.0 * part / whole }
}

/// The metrics that apply to any of the runs.
pub(super) fn applying<'a>(runs: impl Iterator<Item = &'a Totals> + Clone) -> Vec<Metric> {
    METRICS.into_iter().filter(|metric| runs.clone().any(metric.applies)).collect()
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
    pub(super) fn terms(&self, samples: &[Totals]) -> Vec<f64> {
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
        self.key == TOTAL_COST.key || self.is_outcome && self.unit == "MWh"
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

impl Figure {
    /// Of one run, or the mean of samples.
    pub(super) fn of(metric: &Metric, samples: &[Totals]) -> Self {
        let Estimate { value, margin } = Estimate::mean(samples, metric);
        let text = |number| fixed(number, decimals(value));
        let note = margin.map(|margin| format!("mean, ± {} (95%)", text(margin)));
        let label = metric.label.to_owned();
        Self { label, value: text(value), unit: metric.unit, note: note.unwrap_or_default() }
    }
}
