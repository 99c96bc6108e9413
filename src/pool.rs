//! Threads for parallel work. Rayon's global pool is never used: a forked process, such as a worker
//! of Python's `multiprocessing`, inherits the pool without its threads and waits for ever.

use std::cell::RefCell;
use std::rc::Rc;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

thread_local! {
    /// The calling thread's pool, and the process that started it. A lock could be held at a fork.
    static POOL: RefCell<Option<(u32, Rc<ThreadPool>)>> = const { RefCell::new(None) };
}

/// Runs `work` where it may use rayon: in the pool that the caller is already in, or else in one
/// with a thread for each core (or `RAYON_NUM_THREADS`).
pub(crate) fn install<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    let pool = POOL.with_borrow_mut(|kept| {
        let process = std::process::id();
        // Dropping an inherited pool would signal threads that are not there.
        std::mem::forget(kept.take_if(|(owner, _)| *owner != process));
        if kept.is_none() {
            let alone = |_| ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
            let pool = ThreadPoolBuilder::new().build().or_else(alone);
            *kept = pool.ok().map(|pool| (process, Rc::new(pool)));
        }
        kept.as_ref().map(|(_, pool)| pool.clone())
    });
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// In parallel, unless the caller is itself one of many jobs that share the cores.
pub(crate) fn map<T: Sync, U: Send>(items: &[T], each: impl Fn(&T) -> U + Sync) -> Vec<U> {
    if items.len() < 2 || rayon::current_thread_index().is_some() {
        return items.iter().map(each).collect();
    }
    install(|| items.par_iter().with_max_len(1).map(&each).collect())
}
