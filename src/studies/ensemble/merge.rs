//! The folders of several Monte Carlo runs to the folder that one run would have given.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::publish::{Published, SHARD, or_error, publish, reserve};
use super::shard::{Origin, Shard};
use super::summary::sample_ranges;
use super::{LogLevel, MonteCarloSummary};
use crate::Error;
use crate::io::log::{Folder, SUMMARY, copy_parts};

/// Joins the results of [`montecarlo`](super::montecarlo) in `shards` into the folder `out`, which
/// may be one of them. It then holds what one run of all their samples gives.
///
/// # Errors
/// [`Error::Input`] if a folder is not a complete result, or two share a sample or differ in their
/// inputs, seed or logs, or come from a later version. [`Error::Run`] if a write fails.
pub fn merge(
    shards: &[impl AsRef<Path>],
    out: impl AsRef<Path>,
) -> Result<MonteCarloSummary, Error> {
    let shards: Vec<&Path> = shards.iter().map(AsRef::as_ref).collect();
    or_error(merge_folders(shards, out.as_ref())?)
}

fn merge_folders(shards: Vec<&Path>, out: &Path) -> Result<Published, Error> {
    // Before `out` is opened, which may be an interrupted shard with checkpoints to lose.
    shards.iter().try_for_each(|path| check_complete(path))?;
    let folder = Folder::open(out)?;
    reserve(&folder)?;
    let read_so_far = Mutex::new(ShardsRead::default());
    let merged = Shard::merge_all(shards, &|path| {
        let before = stamp(path);
        let mut shard = read(path)?;
        let (ranges, failed) = sample_ranges(&mut shard)?;
        let mut read_so_far = read_so_far.lock().unwrap_or_else(PoisonError::into_inner);
        read_so_far.admit(path, &shard.origin, &ranges)?;
        if shard.origin.log != LogLevel::Summary {
            let samples = ranges.iter().map(|[first, last]| last - first + 1).sum::<u64>();
            let rows = (samples - failed.len() as u64) * shard.origin.steps as u64;
            read_so_far.compare_tables(path, copy_parts(path, rows, &folder)?)?;
            if stamp(path) != before {
                return Err(unusable(path, "another run replaced it while it was read"));
            }
        }
        Ok(shard)
    })?;
    publish(merged, &folder)
}

fn unusable(path: &Path, cause: &str) -> Error {
    Error::Input(format!("cannot merge {}: {cause}", path.display()))
}

fn check_complete(path: &Path) -> Result<(), Error> {
    let cause = if !path.is_dir() {
        "there is no such folder"
    } else if !path.join(SUMMARY).exists() {
        "it has no summary.json, so it is no complete result; if its run was interrupted, finish it with --resume"
    } else if !path.join(SHARD).exists() {
        "it has no shard.bin, so it is no result of `windheat montecarlo`"
    } else {
        return Ok(());
    };
    Err(unusable(path, cause))
}

fn stamp(path: &Path) -> Option<SystemTime> {
    path.join(SUMMARY).metadata().and_then(|found| found.modified()).ok()
}

fn read(path: &Path) -> Result<Shard, Error> {
    (File::open(path.join(SHARD)).and_then(|file| Shard::read(BufReader::new(file))))
        .map_err(|error| unusable(path, &format!("{SHARD}: {error}")))
}

/// The shards read so far, so that a refusal can name both folders.
#[derive(Default)]
struct ShardsRead<'a> {
    first: Option<(&'a Path, Arc<Origin>)>,
    tables: Option<(&'a Path, Vec<String>)>,
    ranges: Vec<(&'a Path, [u64; 2])>,
}

impl<'a> ShardsRead<'a> {
    fn admit(
        &mut self,
        path: &'a Path,
        origin: &Arc<Origin>,
        ranges: &[[u64; 2]],
    ) -> Result<(), Error> {
        let (other, known) = self.first.get_or_insert_with(|| (path, origin.clone()));
        let conflict = if *other < path { known.conflict(origin) } else { origin.conflict(known) };
        if let Some(conflict) = conflict {
            return Err(refused(other, path, &conflict));
        }
        for &[first, last] in ranges {
            let overlaps = |(_, known): &&(_, [u64; 2])| known[0] <= last && first <= known[1];
            if let Some((other, known)) = self.ranges.iter().find(overlaps) {
                let cause = format!(
                    "they overlap, in samples {} to {}",
                    first.max(known[0]),
                    last.min(known[1])
                );
                return Err(refused(other, path, &cause));
            }
        }
        self.ranges.extend(ranges.iter().map(|range| (path, *range)));
        Ok(())
    }

    fn compare_tables(&mut self, path: &'a Path, tables: Vec<String>) -> Result<(), Error> {
        let (other, known) = self.tables.get_or_insert_with(|| (path, tables.clone()));
        let lone =
            known.iter().chain(&tables).find(|name| known.contains(name) != tables.contains(name));
        lone.map_or(Ok(()), |name| Err(refused(other, path, &format!("only one has {name}"))))
    }
}

fn refused(one: &Path, other: &Path, cause: &str) -> Error {
    let (one, other) = (one.min(other), one.max(other));
    Error::Input(format!("cannot merge {} and {}: {cause}", one.display(), other.display()))
}
