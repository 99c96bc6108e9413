//! What a Monte Carlo run is asked to do.

use std::num::NonZero;
use std::ops::Range;

use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};

use super::Sampler;
use crate::{Error, Scenario};

/// Sample numbers are below this.
const MOST_SAMPLES: u64 = 1 << 32;
const MOST_THREADS: usize = 1024;

/// How to run samples. Start from the default and set what should differ.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MonteCarloOptions {
    /// How many; 100 by default.
    pub samples: u64,
    /// The number of the first; 0 by default.
    pub first: u64,
    /// With its number, all that decides a sample; 0 by default.
    pub seed: u64,
    /// By default, one for each core. It changes no result.
    pub threads: Option<usize>,
    /// Which per-step logs to write for every sample.
    pub log: LogLevel,
    /// Whether to keep the samples of an interrupted run in the folder.
    pub resume: bool,
}

impl Default for MonteCarloOptions {
    fn default() -> Self {
        Self {
            samples: 100,
            first: 0,
            seed: 0,
            threads: None,
            log: LogLevel::Summary,
            resume: false,
        }
    }
}

/// The per-step logs of a Monte Carlo run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LogLevel {
    /// None but the bands.
    Summary,
    /// The `system` table.
    System,
    /// Every table.
    Full,
}

impl LogLevel {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Summary => "summary",
            Self::System => "system",
            Self::Full => "full",
        }
    }
}

impl MonteCarloOptions {
    pub(super) fn range(&self) -> Result<Range<u64>, Error> {
        match self.first.checked_add(self.samples) {
            _ if self.samples == 0 => Err(Error::Input("--samples must be at least 1".into())),
            Some(end) if end <= MOST_SAMPLES => Ok(self.first..end),
            _ => {
                Err(Error::Input(format!("--first plus --samples must be at most {MOST_SAMPLES}")))
            }
        }
    }

    /// A plan that the samples share is made within their threads.
    pub(super) fn sampler(&self, scenario: &Scenario) -> Result<Sampler, Error> {
        Ok(self.pool()?.install(|| Sampler::new(&scenario.model, self.seed)))
    }

    pub(super) fn pool(&self) -> Result<ThreadPool, Error> {
        let threads = match self.threads {
            Some(threads @ 1..=MOST_THREADS) => threads,
            Some(_) => {
                return Err(Error::Input(format!("--threads must be from 1 to {MOST_THREADS}")));
            }
            None => std::thread::available_parallelism().map_or(1, NonZero::get),
        };
        let threads = threads.min(usize::try_from(self.samples).unwrap_or(usize::MAX));
        (ThreadPoolBuilder::new().num_threads(threads).build())
            .map_err(|error| Error::Run(format!("cannot start {threads} threads: {error}")))
    }
}
