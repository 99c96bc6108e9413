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
use crate::engine::systems::Record;
use crate::io::log::{Book, Folder, Pace, Parts, StepLogs, ends_group};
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
        let mut pace = Pace::start();
        while let Some(task) = self.next_task() {
            let count = task.end - task.start;
            match self.run_task(task) {
                // A task is only ever interrupted before it has kept a sample.
                Err(error) if error == interrupted() => return self.save().and(Err(error)),
                done => done?,
            }
            self.work.watch.advance(count);
            pace.when_due(|| self.save())?;
        }
        self.gather()?;
        // What is done stays done, however long the other threads take.
        pace.when_due(|| self.save())?;
        Ok(self.shard)
    }

    fn next_task(&self) -> Option<Range<u64>> {
        let (all, size) = (&self.work.samples, self.tasks.size);
        loop {
            let start = self.tasks.next.fetch_add(1, Relaxed) * size;
            let task = start.max(all.start)..(start + size).min(all.end);
            if task.is_empty() || !(self.work.is_done)(task.start) {
                return Some(task).filter(|task| !task.is_empty());
            }
        }
    }

    fn run_task(&mut self, task: Range<u64>) -> Result<(), Error> {
        let Self { work, tasks, .. } = *self;
        let go_on = || {
            let must_stop = work.watch.is_cancelled() || tasks.has_failed.load(Relaxed);
            if must_stop { Err(interrupted()) } else { Ok(()) }
        };
        go_on()?;
        let (model, parts, first) = (&work.sampler.model, work.parts(), task.start as u32);
        let open = |parts| StepLogs::create(&Book::Part(parts, &model.axis, first), model, false);
        let mut logs = parts.as_ref().map(open).transpose()?;
        let log = |logs: &mut Option<StepLogs>, record: &Record| {
            let Some(logs) = logs else { return Ok(()) };
            logs.push(record, &[])?;
            if ends_group(model, record.step + 1) { logs.end_group() } else { Ok(()) }
        };
        let mut failed = Vec::new();
        for sample in task.clone() {
            logs.iter_mut().for_each(|logs| logs.set_sample(sample as u32));
            let result = attempt(work.sampler, sample, |record| {
                if record.step.is_multiple_of(WATCH_STEPS) && sample == task.start {
                    go_on()?;
                }
                self.batch.push(quantities(record)).map_err(scratch_failed)?;
                log(&mut logs, record)
            })?;
            failed.extend(result.is_err().then_some(sample));
            self.keep((sample, result))?;
        }
        if let Some(parts) = parts.as_ref().filter(|_| !failed.is_empty()) {
            // Rows cannot be taken back, so the part is written again without the failed samples.
            drop(logs);
            logs = Some(open(parts)?);
            for sample in task.filter(|sample| !failed.contains(sample)) {
                logs.iter_mut().for_each(|logs| logs.set_sample(sample as u32));
                work.sampler.run(sample, |record| log(&mut logs, record))??;
            }
        }
        parts.as_ref().zip(logs).map_or(Ok(()), |(parts, logs)| parts.finish(logs, first))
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
