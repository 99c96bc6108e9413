//! A thread that does jobs in order, while the caller goes on.

use std::io;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

/// The caller waits once it is this many jobs ahead, which bounds the memory.
const MOST_JOBS: usize = 6;

type Job<E> = Box<dyn FnOnce() -> Result<(), E> + Send>;

/// The thread starts with the first job, and is waited for when this is dropped.
pub(super) struct Background<E>(Option<Running<E>>);

struct Running<E> {
    jobs: SyncSender<Job<E>>,
    thread: JoinHandle<Result<(), E>>,
}

impl<E: From<io::Error> + Send + 'static> Background<E> {
    pub fn new() -> Self {
        Self(None)
    }

    /// The error may be that of an earlier job. The jobs after a failed one are not done.
    pub fn give(&mut self, job: impl FnOnce() -> Result<(), E> + Send + 'static) -> Result<(), E> {
        let running = match &mut self.0 {
            Some(running) => running,
            None => {
                let (jobs, given) = sync_channel::<Job<E>>(MOST_JOBS);
                let work = move || given.into_iter().try_for_each(|job| job());
                self.0.insert(Running { jobs, thread: thread::Builder::new().spawn(work)? })
            }
        };
        running.jobs.send(Box::new(job)).or_else(|_| self.wait())
    }

    /// Until every job is done.
    pub fn wait(&mut self) -> Result<(), E> {
        let panicked = |_| Err(io::Error::other("internal fault: a writer panicked").into());
        self.0.take().map_or(Ok(()), |running| running.end().unwrap_or_else(panicked))
    }
}

impl<E> Running<E> {
    fn end(self) -> thread::Result<Result<(), E>> {
        drop(self.jobs);
        self.thread.join()
    }
}

impl<E> Drop for Background<E> {
    fn drop(&mut self) {
        // Whoever drops it without waiting has given up on the jobs, and on their errors.
        self.0.take().map(Running::end);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn jobs_are_done_in_order_until_one_fails() {
        let (mut background, (done, seen)) = (Background::new(), channel());
        let given = (0..100).try_for_each(|number| {
            let done = done.clone();
            background.give(move || match number {
                30 => Err(io::Error::other("the disk is full")),
                _ => done.send(number).map_err(io::Error::other),
            })
        });
        assert_eq!(given.unwrap_err().to_string(), "the disk is full");
        assert!(seen.try_iter().eq(0..30));

        background.give(|| Err(io::Error::other("the last one"))).unwrap();
        assert_eq!(background.wait().unwrap_err().to_string(), "the last one");
    }
}
