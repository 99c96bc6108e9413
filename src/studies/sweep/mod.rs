//! A scenario run over a grid of values, into one table.

mod grid;
pub(crate) mod pareto;
mod summary;
mod table;
mod variants;

use std::path::Path;

use serde::Serialize;

use crate::io::log::{self, Folder};
use crate::io::scenario::Input;
use crate::watch::Watch;
use crate::{Error, Totals};
use summary::{Origin, VariantSummary, shortfalls};

pub(crate) use grid::{Grid, Vary, parts};
pub(crate) use table::FILE as TABLE;
pub(crate) use variants::{Samples, run_variants};

/// The totals of all runs are held in memory.
const MOST_RUNS: u64 = 5_000_000;

pub(crate) struct Sweep<'a> {
    pub scenario: Input<'a>,
    /// Overrides for all variants, each `KEY=VALUE`.
    pub set: &'a [&'a str],
    pub grid: Grid,
    pub samples: Option<Samples>,
}

/// What a sweep came to. It serialises as `summary.json`.
#[derive(Debug, Serialize)]
pub(crate) struct SweepSummary {
    /// Its name and period are the first variant's.
    #[serde(flatten)]
    origin: Origin,
    seed: Option<u64>,
    samples_per_variant: Option<u64>,
    vary: Grid,
    variants: Vec<VariantSummary>,
    pub warnings: Vec<String>,
}

impl Sweep<'_> {
    pub fn runs(&self) -> u64 {
        self.samples.map_or(1, |samples| samples.count).saturating_mul(self.grid.len() as u64)
    }

    /// Writes `sweep.parquet`, the first variant's `scenario.toml` and `summary.json` to `out`.
    /// `watch` counts runs.
    pub fn run(&self, out: &Path, watch: &dyn Watch) -> Result<SweepSummary, Error> {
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
        let ran = run_variants(self.scenario, self.set, &variants, self.samples, watch)?;
        table::write(&table, &self.grid, &ran.totals, self.samples.is_some())?;
        let means = ran.totals.iter().map(|samples| Totals::mean(samples));
        let variants =
            variants.into_iter().zip(means).map(|(set, totals)| VariantSummary { set, totals });
        let variants: Vec<_> = variants.collect();
        let summary = SweepSummary {
            origin: Origin::new(&first.model, ran.inputs),
            seed: self.samples.map(|samples| samples.seed),
            samples_per_variant: self.samples.map(|samples| samples.count),
            vary: self.grid.clone(),
            warnings: [ran.warnings, shortfalls(&variants.iter().collect::<Vec<_>>(), "variant")]
                .concat(),
            variants,
        };
        folder.commit(&format!("{:#}\n", serde_json::json!(summary)))?;
        Ok(summary)
    }
}
