//! A shard to a complete output folder.

use std::fs::File;
use std::io::{BufWriter, Write};

use super::shard::Shard;
use super::{FailedSample, MonteCarloSummary, bands, outcomes};
use crate::Error;
use crate::engine::model::TimeAxis;
use crate::io::log::{Folder, SCENARIO, cannot_write};

/// What `merge` reads.
pub(super) const SHARD: &str = "shard.bin";

/// The summary; or the failures, if no sample came to its end and so nothing was written.
pub(crate) type Published = Result<MonteCarloSummary, Vec<FailedSample>>;

/// Refuses now what [`publish`] would refuse after the work.
pub(super) fn reserve(folder: &Folder) -> Result<(), Error> {
    [SCENARIO, SHARD, outcomes::TABLE, bands::TABLE]
        .iter()
        .try_for_each(|name| folder.stage(name).map(drop))
}

pub(super) fn publish(mut shard: Shard, folder: &Folder) -> Result<Published, Error> {
    let summary = match MonteCarloSummary::of(&mut shard)? {
        Ok(summary) => summary,
        all_failed => return Ok(all_failed),
    };
    let origin = shard.origin.clone();
    let start =
        origin.start.parse().map_err(|error| Error::Run(format!("a shard's start: {error}")))?;
    let (step_s, steps) = (origin.step_s, origin.steps);
    let axis = TimeAxis { start, step_s, steps, timezone: None, offset: jiff::tz::Offset::UTC };
    folder.stage_text(SCENARIO, &origin.scenario)?;
    shard.outcomes.stage(folder)?;
    shard.bands.stage(folder, &axis)?;
    let path = folder.stage(SHARD)?;
    (File::create(&path).map(BufWriter::new))
        .and_then(|mut file| shard.write(&mut file).and_then(|()| file.flush()))
        .map_err(|error| cannot_write(&path, error))?;
    folder.commit(&format!("{:#}\n", serde_json::json!(summary)))?;
    Ok(Ok(summary))
}

/// For callers that need no list of the failures.
pub(crate) fn or_error(published: Published) -> Result<MonteCarloSummary, Error> {
    published.map_err(|failed| {
        let first =
            failed.iter().take(1).map(|one| format!("; sample {}: {}", one.sample, one.error));
        Error::Run(format!("every sample failed{}", first.collect::<String>()))
    })
}
