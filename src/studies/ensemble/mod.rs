//! Monte Carlo: many samples of wind and outages, in parallel, into one result.
//!
//! `draw` makes a sample's weather and `sampler` runs it. `workers` gather samples into shards,
//! which merge exactly, and `publish` writes a shard out as a folder.

mod bands;
mod bench;
#[cfg(feature = "python")]
pub(crate) mod cluster;
mod draw;
mod merge;
mod options;
mod outcomes;
mod publish;
mod sampler;
mod shard;
mod statistics;
mod summary;
#[cfg(test)]
mod tests;
mod workers;

use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::io::log::{Folder, Job};
use crate::studies::run::VERSION;
use crate::watch::Watch;
use crate::{Error, Scenario};
use publish::{publish, reserve};
use shard::{Origin, Shard};
use workers::Work;

pub use bench::time_draws;
pub use merge::merge;
pub use options::{LogLevel, MonteCarloOptions};
pub(crate) use publish::{Published, or_error};
pub(crate) use sampler::Sampler;
pub use statistics::Statistics;
pub(crate) use statistics::mean_of_worst;
pub use summary::{FailedSample, MonteCarloSummary};

/// Runs samples of a scenario's wind and outages, and writes `samples.parquet`, `bands.parquet`,
/// any logs, `shard.bin`, `scenario.toml` and `summary.json` to the folder `out`.
///
/// A sample that fails is listed in the summary's `failed`, and left out of all else.
///
/// ```
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let out = tempfile::tempdir()?;
/// let scenario = windheat::Scenario::load("scenarios/paper/s2.toml", &[])?;
/// let mut options = windheat::MonteCarloOptions::default();
/// options.samples = 200;
/// let summary = windheat::montecarlo(&scenario, &out, &options)?;
/// assert!(summary.worst_5_percent_cost > summary.statistics["total_cost"].p95);
/// # Ok(())
/// # }
/// ```
///
/// # Errors
/// [`Error::Input`] if an option is out of range, the folder cannot be used, or the run to resume had
/// other inputs. [`Error::Run`] if a write fails, or every sample. A result that was in the folder
/// before is then still there.
pub fn montecarlo(
    scenario: &Scenario,
    out: impl AsRef<Path>,
    options: &MonteCarloOptions,
) -> Result<MonteCarloSummary, Error> {
    or_error(montecarlo_watched(scenario, out.as_ref(), options, &())?)
}

pub(crate) fn montecarlo_watched(
    scenario: &Scenario,
    out: &Path,
    options: &MonteCarloOptions,
    watch: &dyn Watch,
) -> Result<Published, Error> {
    let (samples, pool) = (options.range()?, options.pool()?);
    let folder = Folder::amend(out)?;
    if options.resume
        && !folder.has_job()
        && let Some(summary) = folder.result::<MonteCarloSummary>()
        && (summary.version == VERSION && summary.input_fingerprint == scenario.fingerprint)
        && (summary.seed == options.seed && summary.log == options.log)
        && summary.sample_ranges == [[samples.start, samples.end - 1]]
    {
        watch.resumed(options.samples);
        return Ok(Ok(summary));
    }
    reserve(&folder)?;
    let job = Job::new("montecarlo", scenario)
        .with("--samples", options.samples)
        .with("--first", options.first)
        .with("--seed", options.seed)
        .with("--log", options.log.name())
        .with("version", shard::ALIKE_VERSIONS[0]);
    folder.begin(&job, options.resume)?;
    let shard = pool.install(|| gather(scenario, &folder, options, samples, watch));
    shard.and_then(|shard| publish(shard, &folder)).map_err(|error| folder.with_hint(error))
}

/// The shard of all the samples, from the folder's checkpoints and from running the rest.
fn gather(
    scenario: &Scenario,
    folder: &Folder,
    options: &MonteCarloOptions,
    samples: Range<u64>,
    watch: &dyn Watch,
) -> Result<Shard, Error> {
    let sampler = options.sampler(scenario)?;
    let origin = Arc::new(Origin::new(scenario, &sampler.distributions, options));
    let checkpoints = folder.checkpoints()?;
    let free_number = checkpoints.iter().max().map_or(0, |last| last + 1);
    let mut earlier = Shard::empty(origin.clone());
    if !checkpoints.is_empty() {
        earlier = Shard::merge_all(checkpoints, &|number| folder.load(number, Shard::read))?;
        // The files may since have moved.
        earlier.origin = origin.clone();
    }
    let (done, failed) = summary::sample_ranges(&mut earlier)?;
    let failed = &failed.iter().map(|one| one.sample).collect::<Vec<_>>();
    if options.resume {
        watch.resumed(done.iter().map(|[first, last]| last - first + 1).sum());
    }
    let is_done = &|sample| {
        let range = done.get(done.partition_point(|[_, last]| *last < sample));
        range.is_some_and(|[first, _]| *first <= sample)
    };
    let folder = Some((folder, free_number));
    let mut shards =
        Work { sampler: &sampler, origin, samples, is_done, failed, folder, watch }.run()?;
    shards.push(earlier);
    Shard::merge_all(shards, &Ok)
}

fn scratch_failed(error: io::Error) -> Error {
    Error::Run(format!(
        "cannot use a temporary file in {}: {error}; TMPDIR names another folder for them",
        std::env::temp_dir().display()
    ))
}
