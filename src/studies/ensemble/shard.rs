//! The result of any set of samples, as a value that can be stored, sent and merged. Shards of the
//! same samples are the same bytes, however they were put together.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::bands::{self, Bands};
use super::draw::Distributions;
use super::outcomes::Outcomes;
use super::{LogLevel, MonteCarloOptions, scratch_failed};
use crate::io::log::stored::{Kind, damaged, spool};
use crate::studies::run::{METRICS, VERSION, warnings_before};
use crate::{Error, Scenario};

const SHARD: Kind = Kind { name: "shard", format: 1 };
/// Those whose samples may be joined, from the earliest. Totals that one lacks show as missing.
pub(super) const ALIKE_VERSIONS: [&str; 2] = ["0.1.0", VERSION];

/// What the samples are samples of.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Origin {
    pub version: String,
    pub name: String,
    pub input_hashes: BTreeMap<String, String>,
    pub input_fingerprint: String,
    pub seed: u64,
    pub log: LogLevel,
    pub start: String,
    pub step_s: i64,
    pub steps: usize,
    /// The energy that the dispatch's tolerance may add up to.
    pub tolerance_mwh: f64,
    pub uncertainty: Vec<String>,
    pub warnings: Vec<String>,
    /// The resolved scenario.
    pub scenario: String,
    /// The totals, then the quantities of the bands.
    columns: Vec<String>,
}

impl Origin {
    pub fn new(
        scenario: &Scenario,
        distributions: &Distributions,
        options: &MonteCarloOptions,
    ) -> Self {
        let model = &scenario.model;
        let mut warnings = [warnings_before(scenario), distributions.warnings.clone()].concat();
        if model.grid.as_ref().is_some_and(|grid| grid.ac_check) {
            warnings.push(
                "the AC check's findings are not summed over samples; --log system has them for each step".into(),
            );
        }
        Self {
            version: VERSION.to_owned(),
            name: model.name.clone(),
            input_hashes: scenario.input_hashes(),
            input_fingerprint: scenario.fingerprint.clone(),
            seed: options.seed,
            log: options.log,
            start: model.axis.start.to_string(),
            step_s: model.axis.step_s,
            steps: model.axis.steps,
            tolerance_mwh: model.settings.tolerance_mw
                * model.axis.step_h()
                * model.axis.steps as f64,
            uncertainty: distributions.description.clone(),
            warnings,
            scenario: scenario.resolved.clone(),
            columns: columns(),
        }
    }

    /// Why samples of the two do not belong together.
    pub fn conflict(&self, other: &Self) -> Option<String> {
        if self.input_fingerprint != other.input_fingerprint {
            Some("they have different inputs (compare scenario.toml, and `input_hashes` in summary.json)".into())
        } else if self.seed != other.seed {
            Some(format!("they have different seeds, {} and {}", self.seed, other.seed))
        } else if self.log != other.log {
            Some(format!(
                "they have different logs, --log {} and {}",
                self.log.name(),
                other.log.name()
            ))
        } else if self.version != other.version
            && ![self, other].iter().all(|own| ALIKE_VERSIONS.contains(&own.version.as_str()))
        {
            Some(format!(
                "they come from different versions, {} and {}",
                self.version, other.version
            ))
        } else {
            None
        }
    }
}

fn columns() -> Vec<String> {
    METRICS.iter().map(|metric| metric.key.to_owned()).chain(bands::names()).collect()
}

pub(super) struct Shard {
    pub origin: Arc<Origin>,
    pub outcomes: Outcomes,
    pub bands: Bands,
}

impl Shard {
    pub fn empty(origin: Arc<Origin>) -> Self {
        Self { origin, outcomes: Outcomes(spool()), bands: Bands(spool()) }
    }

    pub fn write(&mut self, to: &mut impl Write) -> io::Result<()> {
        SHARD.write(to, &*self.origin, [&mut self.outcomes.0, &mut self.bands.0].into_iter())
    }

    pub fn read(from: impl BufRead) -> io::Result<Self> {
        let (mut origin, sections) = SHARD.read::<Origin>(from)?;
        let stored = std::mem::replace(&mut origin.columns, columns());
        let Some(totals) = stored.strip_suffix(&bands::names().collect::<Vec<_>>()[..]) else {
            let cause =
                format!("it has other bands than this version; use windheat {}", origin.version);
            return Err(io::Error::other(cause));
        };
        let [outcomes, bands] = sections.try_into().map_err(|_| damaged())?;
        let outcomes = Outcomes::by_name(outcomes, totals)?;
        Ok(Self { origin: Arc::new(origin), outcomes, bands: Bands(bands) })
    }

    pub fn merge(mut self, mut other: Self) -> Result<Self, Error> {
        let refused = |cause: String| Error::Input(format!("cannot merge two shards: {cause}"));
        if let Some(conflict) = self.origin.conflict(&other.origin) {
            return Err(refused(conflict));
        }
        // Paths may differ between machines; those of the first sample are kept.
        let Some(theirs) = other.outcomes.first_sample().map_err(scratch_failed)? else {
            return Ok(self);
        };
        let Some(ours) = self.outcomes.first_sample().map_err(scratch_failed)? else {
            return Ok(other);
        };
        let outcomes = (self.outcomes.merge(&mut other.outcomes).map_err(scratch_failed)?)
            .map_err(|sample| refused(format!("both hold sample {sample}")))?;
        self.bands.merge(other.bands, self.origin.steps).map_err(scratch_failed)?;
        let origin = if ours < theirs { self.origin } else { other.origin };
        Ok(Self { origin, outcomes, bands: self.bands })
    }

    /// Merges what `load` makes of each item, in halves and in parallel, so that few are open at once.
    pub fn merge_all<T: Send>(
        mut items: Vec<T>,
        load: &(impl Fn(T) -> Result<Self, Error> + Sync),
    ) -> Result<Self, Error> {
        if items.len() <= 1 {
            return load(
                items.pop().ok_or_else(|| Error::Input("there is nothing to merge".into()))?,
            );
        }
        let later = items.split_off(items.len() / 2);
        let (one, other) = crate::pool::install(|| {
            rayon::join(|| Self::merge_all(items, load), || Self::merge_all(later, load))
        });
        one?.merge(other?)
    }
}
