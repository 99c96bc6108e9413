//! A scenario run over a grid of values, into one table.

mod baseline;
mod grid;
pub(crate) mod pareto;
pub(crate) mod summary;
pub(super) mod table;

use std::path::Path;

use serde::Serialize;

use crate::io::log::{self, Folder};
use crate::studies::economics::{Appraisal, warning_of_short_run};
use crate::studies::variants::{
    self, Checked, Cluster, Journal, Ran, Runner, Variants, merge_warnings,
};
use crate::watch::Watch;
use crate::{Error, Totals};
use summary::{Origin, VariantSummary, is_done, shortfalls};

pub(crate) use grid::{Grid, Vary, parts};
pub(crate) use table::FILE as TABLE;

/// The totals of all runs are held in memory.
const MOST_RUNS: u64 = 5_000_000;

pub(crate) struct Sweep<'a> {
    pub variants: Variants<'a>,
    pub grid: Grid,
    pub resume: bool,
    pub cluster: Option<Cluster<'a>>,
}

/// `summary.json`.
#[derive(Serialize)]
struct SweepSummary<'a> {
    /// Its name and period are the first variant's.
    #[serde(flatten)]
    origin: Origin,
    input_fingerprint: String,
    seed: Option<u64>,
    samples_per_variant: Option<u64>,
    years: &'a [i16],
    /// How far the first variant's strategy sees.
    foresight: String,
    vary: &'a Grid,
    variants: Vec<Appraised>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Appraised {
    #[serde(flatten)]
    run: VariantSummary,
    /// The variant that it is held against.
    against: usize,
    /// Where there are investments or years.
    #[serde(flatten)]
    appraisal: Option<Appraisal>,
}

impl Sweep<'_> {
    pub fn runs(&self) -> u64 {
        self.variants.runs_of_each().saturating_mul(self.grid.len() as u64)
    }

    /// Writes `sweep.parquet`, the first variant's `scenario.toml` and `summary.json` to `out`.
    /// `watch` counts runs.
    pub fn run(&self, out: &Path, watch: &dyn Watch) -> Result<(), Error> {
        if !(1..=MOST_RUNS).contains(&self.runs()) {
            let cause = format!("a sweep takes from 1 to {MOST_RUNS} runs, not {}", self.runs());
            return Err(Error::Input(cause));
        }
        let Self { variants, grid, cluster, .. } = self;
        let settings =
            |variant| grid.settings(variant).map(|(key, value)| format!("{key}={value}"));
        let sets: Vec<Vec<String>> = (0..grid.len()).map(|v| settings(v).collect()).collect();
        let first = variants.load_first(&sets[0])?;
        let folder = Folder::amend(out)?;
        let checked = variants.check(&sets, watch)?;
        let (job, input_fingerprint) = variants.job("sweep", &checked);
        if self.resume && is_done(&folder, &input_fingerprint) {
            watch.resumed(self.runs());
            return Ok(());
        }
        let sides =
            grid.0.iter().map(|vary| format!("{}={}", vary.keys.join(","), vary.values.join(",")));
        folder
            .begin(&job.with("--vary", sides.collect::<Vec<_>>().join(" --vary ")), self.resume)?;
        folder.stage_text(log::SCENARIO, &first.resolved)?;
        let (table, journal) = (folder.stage(TABLE)?, Journal::open(&folder)?);
        if self.resume {
            watch.resumed(journal.runs_found());
        }
        let runner = Runner { variants, journal: Some(&journal), cluster: *cluster, watch };
        let ran = runner.run(&checked).map_err(|error| journal.stopped_by(error))?;
        let appraised = self.appraise(&checked, &ran);
        let appraisals: Vec<_> =
            appraised.iter().filter_map(|one| one.appraisal.as_ref()).collect();
        table::write(&table, grid, variants, &checked, &ran, &appraisals)?;
        let summary = SweepSummary {
            origin: Origin::new(&first, variants::inputs(&checked)),
            input_fingerprint,
            seed: variants.samples.map(|samples| samples.seed),
            samples_per_variant: variants.samples.map(|samples| samples.count),
            years: &variants.years,
            foresight: summary::foresight(&first, variants.samples.is_some()),
            vary: grid,
            warnings: self.warnings(&checked, &appraised),
            variants: appraised,
        };
        folder.commit(&format!("{:#}\n", serde_json::json!(summary)))
    }

    fn appraise(&self, checked: &[Checked], ran: &[Ran]) -> Vec<Appraised> {
        let is_due = !self.variants.years.is_empty()
            || checked.iter().any(|variant| !variant.economics.investments.is_empty());
        let plant = |variant: usize| checked[variant].plant(&ran[variant]);
        let appraise = |(variant, against): (usize, usize)| Appraised {
            run: VariantSummary {
                set: checked[variant].set.clone(),
                totals: Totals::mean(&ran[variant].runs),
            },
            against,
            appraisal: is_due.then(|| {
                plant(variant).appraise((against != variant).then(|| plant(against)).as_ref())
            }),
        };
        baseline::baselines(&self.grid, checked).into_iter().enumerate().map(appraise).collect()
    }

    fn warnings(&self, checked: &[Checked], appraised: &[Appraised]) -> Vec<String> {
        let each = checked.iter().zip(appraised).map(|(variant, Appraised { appraisal, .. })| {
            let scaled = appraisal.as_ref().and_then(|_| warning_of_short_run(variant.hours()));
            variant.warnings.iter().cloned().chain(scaled).collect()
        });
        let labels: Vec<_> = checked.iter().map(|variant| variant.set.join(", ")).collect();
        let gains = appraised
            .iter()
            .zip(&labels)
            .filter_map(|(one, label)| Some((one.appraisal.as_ref()?.gain.as_ref()?, label)));
        let penalised = gains.filter_map(|(gain, label)| {
            Some((gain.penalty_saving?.abs(), gain.warning_of_penalties()?, label))
        });
        let most_penalised = penalised.max_by(|a, b| a.0.total_cmp(&b.0));
        [
            merge_warnings(&each.collect::<Vec<_>>(), &labels, "variant"),
            shortfalls(&appraised.iter().map(|one| &one.run).collect::<Vec<_>>(), "variant"),
            baseline::warnings_of_lone_sizes(&self.grid, &checked[0]),
            Vec::from_iter(
                most_penalised.map(|(_, text, label)| format!("most of all with {label}: {text}")),
            ),
        ]
        .concat()
    }
}
