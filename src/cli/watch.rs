//! A progress bar, and Ctrl-C as a request to stop in good order.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use indicatif::ProgressBar;

use super::output;
use crate::text::count;
use crate::watch::Watch;

static IS_CANCELLED: AtomicBool = AtomicBool::new(false);

pub(super) struct Terminal {
    bar: ProgressBar,
    noun: &'static str,
}

impl Terminal {
    /// `nouns` is what the work is counted in, as a plural. A `length` of 0 is not yet known.
    pub fn new(length: usize, nouns: &'static str) -> Self {
        // Without the handler Ctrl-C is a kill, which loses no more than a second press does.
        ctrlc::set_handler(|| {
            if IS_CANCELLED.swap(true, Relaxed) {
                std::process::exit(1);
            }
        })
        .ok();
        Self { bar: output::progress_bar(length, nouns), noun: nouns.trim_end_matches('s') }
    }
}

impl Watch for Terminal {
    fn resumed(&self, done: u64) {
        let length = self.bar.length().unwrap_or(0) as usize;
        let all = count(length, self.noun);
        let note = match done as usize {
            0 => "found no checkpoint, so starting from the beginning".to_owned(),
            done if done == length => format!("found all {all} done"),
            done if length == 0 => format!("resuming with {} done", count(done, self.noun)),
            done => format!("resuming with {} of {all} done", crate::text::fixed(done as f64, 0)),
        };
        self.bar.suspend(|| output::tell("note", &note));
        self.bar.set_position(done);
        self.bar.reset_eta();
    }

    fn expect(&self, all: u64) {
        self.bar.set_length(all);
    }

    fn advance(&self, done: u64) {
        self.bar.inc(done);
    }

    fn is_cancelled(&self) -> bool {
        IS_CANCELLED.load(Relaxed)
    }
}
