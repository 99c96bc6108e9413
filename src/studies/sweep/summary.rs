//! What the summaries of sweeps, fronts and sizings have in common.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::engine::model::{Model, StrategyChoice};
use crate::io::log::{self, Folder};
use crate::studies::run::{METRICS, Metric, NOTHING, VERSION};
use crate::text::{amount, count};
use crate::{Scenario, Totals};

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::studies) struct Origin {
    format: u32,
    version: String,
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    currency: Option<String>,
    input_hashes: BTreeMap<String, String>,
    start: String,
    step_s: i64,
    steps: usize,
}

impl Origin {
    pub fn new(scenario: &Scenario, input_hashes: BTreeMap<String, String>) -> Self {
        let Model { name, currency, axis, .. } = &*scenario.model;
        Self {
            format: log::FORMAT,
            version: VERSION.to_owned(),
            name: name.clone(),
            currency: currency.clone(),
            input_hashes,
            start: axis.start.to_string(),
            step_s: axis.step_s,
            steps: axis.steps,
        }
    }
}

/// Whether the folder holds the whole result of the work with this fingerprint.
pub(in crate::studies) fn is_done(folder: &Folder, fingerprint: &str) -> bool {
    let summary = folder.result::<serde_json::Value>().filter(|_| !folder.has_job());
    summary.is_some_and(|summary| summary["input_fingerprint"] == fingerprint)
}

/// How much the figures assume that the operator knows, as a sentence.
pub(crate) fn foresight(scenario: &Scenario, has_samples: bool) -> String {
    let model = &scenario.model;
    let caveat = match model.settings.strategy {
        StrategyChoice::Situation | StrategyChoice::Threshold { .. } => {
            "A rule can find far less of a store's worth than a plan does."
        }
        _ if has_samples => {
            "It sees no sample's wind or outages. An operator who knows less will save less."
        }
        _ => "An operator who knows less will save less.",
    };
    let (strategy, sight) = (model.settings.strategy.name(), model.foresight());
    format!("The strategy \"{strategy}\" sees {sight}. {caveat}")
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
            "{what} in {} of {}; most, {} {}, with {}",
            short.len(),
            count(variants.len(), noun),
            amount(of(&worst.totals)),
            metric.unit,
            worst.set.join(", "),
        ))
    };
    METRICS.iter().filter(|metric| metric.is_alarming()).filter_map(describe).collect()
}

/// A warning for each kind of shortfall of one plant, naming the year with the most.
pub(crate) fn shortfalls_in(by_year: &[Totals], years: &[i16]) -> Vec<String> {
    let runs = by_year.iter().zip(years);
    let runs = runs
        .map(|(&totals, year)| VariantSummary { set: vec![format!("the data of {year}")], totals });
    shortfalls(&runs.collect::<Vec<_>>().iter().collect::<Vec<_>>(), "year")
}
