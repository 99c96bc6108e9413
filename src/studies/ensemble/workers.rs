//! Samples in parallel. Each thread takes the next task when it is free, and gathers a shard of its own.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::bands::{Batch, quantities};
use super::outcomes::Outcome;
use super::shard::{Origin, Shard};
use super::{LogLevel, Sampler, scratch_failed};
use crate::engine::model::Model;
use crate::engine::systems::Record;
use crate::io::log::{Book, CheckpointTimer, Folder, Parts, StepLogs, ends_group};
use crate::watch::{Watch, interrupted};
use crate::{Error, Totals};

/// A part of the logs has this many samples, or fewer if they would make more than so many steps.
const PART_SAMPLES: usize = 256;
const PART_STEPS: usize = 16_384;
/// How many steps of a long sample pass between two looks at whether to stop.
const WATCH_STEPS: usize = 256;

pub(super) struct Work<'a> {
    pub sampler: &'a Sampler,
    pub origin: Arc<Origin>,
    pub samples: Range<u64>,
    /// Whether a sample is in a checkpoint already.
    pub is_done: &'a (dyn Fn(u64) -> bool + Sync),
    /// Those of them that failed, in order.
    pub failed: &'a [u64],
    /// The folder for logs and checkpoints, and the first number that no checkpoint has.
    pub folder: Option<(&'a Folder, usize)>,
    pub watch: &'a dyn Watch,
}

/// A task is one sample or, with logs, those of one part. Parts begin at multiples of their size.
struct Tasks {
    size: u64,
    next: AtomicU64,
    has_failed: AtomicBool,
}

impl Work<'_> {
    /// One shard from each thread of the current pool.
    pub fn run(&self) -> Result<Vec<Shard>, Error> {
        let part = (PART_STEPS / self.origin.steps).clamp(1, PART_SAMPLES);
        let size = if self.parts().is_some() { part as u64 } else { 1 };
        let tasks =
            Tasks { size, next: (self.samples.start / size).into(), has_failed: false.into() };
        let results = rayon::broadcast(|thread| {
            let worker = Worker {
                work: self,
                tasks: &tasks,
                thread: thread.index(),
                shard: Shard::empty(self.origin.clone()),
                batch: Batch::new(self.origin.steps),
                outcomes: Vec::new(),
            };
            worker.run().inspect_err(|_| tasks.has_failed.store(true, Relaxed))
        });
        // A thread that failed has interrupted the others.
        let mut errors = results.iter().filter_map(|result| result.as_ref().err());
        if let Some(cause) = errors.find(|error| **error != interrupted()) {
            return Err(cause.clone());
        }
        results.into_iter().collect()
    }

    fn parts(&self) -> Option<Parts<'_>> {
        let (folder, _) = self.folder.filter(|_| self.origin.log != LogLevel::Summary)?;
        Some(Parts { folder, only_system: self.origin.log == LogLevel::System })
    }

    fn open_part(&self, parts: &Parts, first: u32) -> Result<StepLogs, Error> {
        let model = &self.sampler.model;
        StepLogs::create(&Book::Part(parts, &model.axis, first), model, false)
    }

    /// Runs a task for its logs alone, without the samples that failed.
    fn write_part(&self, parts: &Parts, task: Range<u64>, failed: &[u64]) -> Result<(), Error> {
        let first = task.start as u32;
        let mut logs = self.open_part(parts, first)?;
        for sample in task.filter(|sample| failed.binary_search(sample).is_err()) {
            logs.set_sample(sample as u32);
            self.sampler.run(sample, |record| log(&mut logs, &self.sampler.model, record))??;
        }
        parts.finish(logs, first)
    }
}

fn log(logs: &mut StepLogs, model: &Model, record: &Record) -> Result<(), Error> {
    logs.push(record, &[])?;
    if ends_group(model, record.step + 1) { logs.end_group() } else { Ok(()) }
}

struct Worker<'a> {
    work: &'a Work<'a>,
    tasks: &'a Tasks,
    thread: usize,
    shard: Shard,
    /// The samples that are not yet in the shard.
    batch: Batch,
    outcomes: Vec<Outcome>,
}

impl Worker<'_> {
    fn run(mut self) -> Result<Shard, Error> {
        let mut timer = CheckpointTimer::start();
        while let Some(task) = self.next_task() {
            let is_done = (self.work.is_done)(task.start);
            let count = if is_done { 0 } else { task.end - task.start };
            match if is_done { self.mend_part(task) } else { self.run_task(task) } {
                // A task is only ever interrupted before it has kept a sample.
                Err(error) if error == interrupted() => return self.save().and(Err(error)),
                done => done?,
            }
            if count > 0 {
                self.work.watch.advance(count);
                timer.when_due(|| self.save())?;
            }
        }
        self.gather()?;
        // What is done stays done, however long the other threads take.
        timer.when_due(|| self.save())?;
        Ok(self.shard)
    }

    fn next_task(&self) -> Option<Range<u64>> {
        let (all, size) = (&self.work.samples, self.tasks.size);
        let start = self.tasks.next.fetch_add(1, Relaxed) * size;
        Some(start.max(all.start)..(start + size).min(all.end)).filter(|task| !task.is_empty())
    }

    fn go_on(&self) -> Result<(), Error> {
        let must_stop = self.work.watch.is_cancelled() || self.tasks.has_failed.load(Relaxed);
        if must_stop { Err(interrupted()) } else { Ok(()) }
    }

    /// A checkpoint vouches for totals. Logs that were lost or damaged since are made again.
    fn mend_part(&self, task: Range<u64>) -> Result<(), Error> {
        match self.work.parts() {
            Some(parts) if !parts.is_whole(task.start as u32) => {
                self.go_on()?;
                self.work.write_part(&parts, task, self.work.failed)
            }
            _ => Ok(()),
        }
    }

    fn run_task(&mut self, task: Range<u64>) -> Result<(), Error> {
        self.go_on()?;
        let work = self.work;
        let (model, parts, first) = (&work.sampler.model, work.parts(), task.start as u32);
        let mut logs = parts.as_ref().map(|parts| work.open_part(parts, first)).transpose()?;
        let mut failed = Vec::new();
        for sample in task.clone() {
            logs.iter_mut().for_each(|logs| logs.set_sample(sample as u32));
            let result = attempt(work.sampler, sample, |record| {
                if record.step.is_multiple_of(WATCH_STEPS) && sample == task.start {
                    self.go_on()?;
                }
                self.batch.push(quantities(record)).map_err(scratch_failed)?;
                logs.iter_mut().try_for_each(|logs| log(logs, model, record))
            })?;
            failed.extend(result.is_err().then_some(sample));
            self.keep((sample, result))?;
        }
        match parts.as_ref().zip(logs) {
            Some((parts, logs)) if failed.is_empty() => parts.finish(logs, first),
            Some((parts, logs)) => {
                // Rows cannot be taken back, so the part is written again.
                drop(logs);
                work.write_part(parts, task, &failed)
            }
            None => Ok(()),
        }
    }

    fn keep(&mut self, outcome: Outcome) -> Result<(), Error> {
        let kept =
            if outcome.1.is_ok() { self.batch.keep_sample() } else { self.batch.drop_sample() };
        kept.map_err(scratch_failed)?;
        self.outcomes.push(outcome);
        if self.batch.is_full() { self.gather() } else { Ok(()) }
    }

    fn gather(&mut self) -> Result<(), Error> {
        (self.batch.empty_into(&mut self.shard.bands))
            .and_then(|()| self.shard.outcomes.append(self.outcomes.drain(..)))
            .map_err(scratch_failed)
    }

    fn save(&mut self) -> Result<(), Error> {
        let Some((folder, first_number)) = self.work.folder else { return Ok(()) };
        self.gather()?;
        if self.shard.outcomes.first_sample().map_err(scratch_failed)?.is_none() {
            return Ok(());
        }
        folder.save(first_number + self.thread, |file| self.shard.write(file))
    }
}

/// As [`Sampler::run`]. A panic, such as a solver's, costs one sample and not the night's work.
fn attempt(
    sampler: &Sampler,
    sample: u64,
    observe: impl FnMut(&Record) -> Result<(), Error>,
) -> Result<Result<Totals, String>, Error> {
    match catch_unwind(AssertUnwindSafe(|| sampler.run(sample, observe))) {
        Ok(result) => Ok(result?.map_err(|error| error.to_string())),
        Err(_) => Ok(Err("internal fault: the simulation panicked".into())),
    }
}
