//! A scenario run over a grid of values, into one table.

mod grid;
mod table;
mod variants;

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

use crate::log::{self, Folder};
use crate::text::{amount, count};
use crate::{Error, Totals};

pub(crate) use grid::{Grid, Vary, parts};
pub(crate) use table::FILE as TABLE;
pub(crate) use variants::{Samples, run_variants};

/// The totals of all runs are held in memory.
const MOST_RUNS: u64 = 5_000_000;

pub(crate) struct Sweep<'a> {
    pub scenario: &'a Path,
    /// Overrides for all variants, each `KEY=VALUE`.
    pub set: &'a [&'a str],
    pub grid: Grid,
    pub samples: Option<Samples>,
}

/// What a sweep came to. It serialises as `summary.json`.
#[derive(Debug, Serialize)]
pub(crate) struct SweepSummary {
    format: u32,
    version: &'static str,
    name: String,
    input_hashes: BTreeMap<String, String>,
    seed: Option<u64>,
    samples_per_variant: Option<u64>,
    /// These three are the first variant's.
    start: String,
    step_s: i64,
    steps: usize,
    vary: Grid,
    variants: Vec<VariantSummary>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
struct VariantSummary {
    set: Vec<String>,
    /// Means, where there are samples.
    #[serde(flatten)]
    totals: Totals,
}

impl Sweep<'_> {
    pub fn runs(&self) -> u64 {
        self.samples.map_or(1, |samples| samples.count).saturating_mul(self.grid.len() as u64)
    }

    /// Writes `sweep.parquet`, the first variant's `scenario.toml` and `summary.json` to `out`.
    /// `progress` is called after each run.
    pub fn run(&self, out: &Path, progress: &(dyn Fn() + Sync)) -> Result<SweepSummary, Error> {
        if !(1..=MOST_RUNS).contains(&self.runs()) {
            let cause = format!("a sweep takes from 1 to {MOST_RUNS} runs, not {}", self.runs());
            return Err(Error::Input(cause));
        }
        let settings =
            |variant| self.grid.settings(variant).map(|(key, value)| format!("{key}={value}"));
        let variants: Vec<Vec<String>> =
            (0..self.grid.len()).map(|v| settings(v).collect()).collect();
        let first = variants::load(self.scenario, self.set, &variants[0])?;
        let folder = Folder::open(out)?;
        folder.stage_text(log::SCENARIO, &first.resolved)?;
        let table = folder.stage(TABLE)?;
        let ran = run_variants(self.scenario, self.set, &variants, self.samples, progress)?;
        table::write(&table, &self.grid, &ran.totals, self.samples.is_some())?;
        let means = ran.totals.iter().map(|samples| mean(samples));
        let variants =
            variants.into_iter().zip(means).map(|(set, totals)| VariantSummary { set, totals });
        let variants: Vec<_> = variants.collect();
        let axis = &first.model.axis;
        let summary = SweepSummary {
            format: log::FORMAT,
            version: env!("CARGO_PKG_VERSION"),
            name: first.model.name.clone(),
            input_hashes: ran.inputs,
            seed: self.samples.map(|samples| samples.seed),
            samples_per_variant: self.samples.map(|samples| samples.count),
            start: axis.start.to_string(),
            step_s: axis.step_s,
            steps: axis.steps,
            vary: self.grid.clone(),
            warnings: [ran.warnings, shortfalls(&variants)].concat(),
            variants,
        };
        folder.commit(&format!("{:#}\n", serde_json::json!(summary)))?;
        Ok(summary)
    }
}

fn mean(samples: &[Totals]) -> Totals {
    let mut mean = Totals::default();
    for (_, field) in Totals::FIELDS {
        let sum: f64 = samples.iter().map(|totals| *field(&mut totals.clone())).sum();
        *field(&mut mean) = sum / samples.len() as f64 + 0.0;
    }
    mean
}

/// A warning for each kind of shortfall, naming the variant with the most.
fn shortfalls(variants: &[VariantSummary]) -> Vec<String> {
    let describe = |what: &str, of: fn(&Totals) -> f64| {
        let short: Vec<_> =
            variants.iter().filter(|variant| of(&variant.totals) >= 0.005).collect();
        let worst = short.iter().max_by(|a, b| of(&a.totals).total_cmp(&of(&b.totals)))?;
        Some(format!(
            "{what} in {} of {}; most, {} MWh, with {}",
            short.len(),
            count(variants.len(), "variant"),
            amount(of(&worst.totals)),
            worst.set.join(", "),
        ))
    };
    let lines = [
        describe("unserved power", |totals| totals.unserved_power_mwh),
        describe("unserved heat", |totals| totals.unserved_heat_mwh),
        describe("dumped power", |totals| totals.dumped_power_mwh),
        describe("dumped heat", |totals| totals.dumped_heat_mwh),
    ];
    lines.into_iter().flatten().collect()
}
