//! Shards as bytes, for a scheduler to carry between machines.

use std::path::Path;
use std::sync::Arc;

use super::draw::Distributions;
use super::publish::{or_error, publish, reserve};
use super::shard::{Origin, Shard};
use super::workers::Work;
use super::{MonteCarloOptions, MonteCarloSummary, scratch_failed};
use crate::io::log::Folder;
use crate::watch::Watch;
use crate::{Error, Scenario};

/// Runs some samples with no folder and no logs.
pub(crate) fn run_shard(
    scenario: &Scenario,
    options: &MonteCarloOptions,
    watch: &dyn Watch,
) -> Result<Vec<u8>, Error> {
    let (samples, sampler) = (options.range()?, options.sampler(scenario)?);
    let origin = Arc::new(Origin::new(scenario, &sampler.distributions, options));
    let work = Work {
        sampler: &sampler,
        origin,
        samples,
        is_done: &|_| false,
        failed: &[],
        folder: None,
        watch,
    };
    to_bytes(options.pool()?.install(|| Shard::merge_all(work.run()?, &Ok))?)
}

pub(crate) fn merge_shards(shards: Vec<&[u8]>) -> Result<Vec<u8>, Error> {
    to_bytes(Shard::merge_all(shards, &from_bytes)?)
}

/// Writes to `out` what a run there would have, from the shard that `gather` has others make.
pub(crate) fn publish_shard<E: From<Error>>(
    scenario: &Scenario,
    options: &MonteCarloOptions,
    out: &Path,
    gather: impl FnOnce() -> Result<Vec<u8>, E>,
) -> Result<MonteCarloSummary, E> {
    options.range()?;
    let folder = Folder::open(out)?;
    reserve(&folder)?;
    let origin = Arc::new(Origin::new(scenario, &Distributions::new(&scenario.model), options));
    // The merge refuses other inputs and versions. The workers' paths are of no use here.
    let shard = Shard::empty(origin.clone()).merge(from_bytes(&gather()?)?)?;
    Ok(or_error(publish(Shard { origin, ..shard }, &folder)?)?)
}

fn to_bytes(mut shard: Shard) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    shard.write(&mut bytes).map(|()| bytes).map_err(scratch_failed)
}

fn from_bytes(bytes: &[u8]) -> Result<Shard, Error> {
    Shard::read(bytes).map_err(|error| Error::Run(format!("a worker's shard: {error}")))
}
