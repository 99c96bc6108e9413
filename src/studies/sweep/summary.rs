//! What the summaries of sweeps and fronts have in common.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::Totals;
use crate::engine::model::Model;
use crate::io::log;
use crate::studies::run::{METRICS, Metric, NOTHING};
use crate::text::{amount, count};

#[derive(Debug, Serialize)]
pub(super) struct Origin {
    format: u32,
    version: &'static str,
    name: String,
    input_hashes: BTreeMap<String, String>,
    start: String,
    step_s: i64,
    steps: usize,
}

impl Origin {
    pub fn new(Model { name, axis, .. }: &Model, input_hashes: BTreeMap<String, String>) -> Self {
        Self {
            format: log::FORMAT,
            version: env!("CARGO_PKG_VERSION"),
            name: name.clone(),
            input_hashes,
            start: axis.start.to_string(),
            step_s: axis.step_s,
            steps: axis.steps,
        }
    }
}

#[derive(Debug, Serialize)]
pub(super) struct VariantSummary {
    /// What to give `--set` to repeat it.
    pub set: Vec<String>,
    /// Means, where there are samples.
    #[serde(flatten)]
    pub totals: Totals,
}

/// A warning for each kind of shortfall, naming the variant with the most.
pub(super) fn shortfalls(variants: &[&VariantSummary], noun: &str) -> Vec<String> {
    let describe = |metric: &Metric| {
        let (what, of) = (metric.in_words(), metric.of);
        let short: Vec<_> =
            variants.iter().filter(|variant| of(&variant.totals) >= NOTHING).collect();
        let worst = short.iter().max_by(|a, b| of(&a.totals).total_cmp(&of(&b.totals)))?;
        Some(format!(
            "{what} in {} of {}; most, {} MWh, with {}",
            short.len(),
            count(variants.len(), noun),
            amount(of(&worst.totals)),
            worst.set.join(", "),
        ))
    };
    METRICS.iter().filter(|metric| metric.is_shortfall()).filter_map(describe).collect()
}
