//! The `summary.json` of a Monte Carlo run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::shard::Shard;
use super::statistics::mean_of_worst;
use super::{LogLevel, Statistics};
use crate::io::log;
use crate::studies::run::METRICS;
use crate::text::count;
use crate::{Error, Totals};

/// What the samples came to. It serialises as `summary.json`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MonteCarloSummary {
    format: u32,
    pub(super) version: String,
    pub(crate) name: String,
    input_hashes: BTreeMap<String, String>,
    pub(super) input_fingerprint: String,
    pub(crate) seed: u64,
    pub(crate) start: String,
    pub(crate) step_s: i64,
    pub(crate) steps: usize,
    pub(super) log: LogLevel,
    /// What was drawn at random.
    pub(crate) uncertainty: Vec<String>,
    /// How many samples came to their end. All figures are of these.
    pub samples: u64,
    /// The first and last of each run of sample numbers, failed ones included.
    pub(crate) sample_ranges: Vec<[u64; 2]>,
    /// The samples that did not come to their end.
    pub failed: Vec<FailedSample>,
    /// The mean of each total.
    #[serde(flatten)]
    pub totals: Totals,
    /// The mean total cost of the dearest 5% of the samples.
    pub worst_5_percent_cost: f64,
    /// The distribution of each total, by its name, unless it is missing.
    pub statistics: BTreeMap<String, Statistics>,
    /// How often energy was unserved or dumped, and what is doubtful in the scenario.
    pub warnings: Vec<String>,
}

/// A sample in which a step failed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailedSample {
    /// Its number.
    pub sample: u64,
    /// The step and the cause.
    pub error: String,
}

/// The numbers of a shard's samples as runs, and those that failed.
pub(super) fn sample_ranges(
    shard: &mut Shard,
) -> Result<(Vec<[u64; 2]>, Vec<FailedSample>), Error> {
    let (mut ranges, mut failed) = (Vec::<[u64; 2]>::new(), Vec::new());
    shard.outcomes.each(|(sample, result)| {
        match ranges.last_mut() {
            Some([_, last]) if *last + 1 == sample => *last = sample,
            _ => ranges.push([sample; 2]),
        }
        failed.extend(result.err().map(|error| FailedSample { sample, error }));
    })?;
    Ok((ranges, failed))
}

impl MonteCarloSummary {
    /// If every sample failed, there is nothing to say but that.
    pub(super) fn of(shard: &mut Shard) -> Result<Result<Self, Vec<FailedSample>>, Error> {
        let (origin, (sample_ranges, failed)) = (shard.origin.clone(), sample_ranges(shard)?);
        let (mut totals, mut statistics) = (Totals::MISSING, BTreeMap::new());
        let (mut warnings, mut worst_5_percent_cost) = (origin.warnings.clone(), 0.0);
        // One total at a time, so that a sample takes eight bytes of memory.
        let mut values = Vec::new();
        for (metric, field) in METRICS.iter().zip(totals.fields()) {
            values.clear();
            let mut first_short = None;
            shard.outcomes.each(|(sample, result)| {
                let Ok(value) = result.map(|totals| (metric.of)(&totals)) else { return };
                first_short = first_short.or((value > origin.tolerance_mwh).then_some(sample));
                values.push(value);
            })?;
            if values.iter().any(|value| value.is_nan()) {
                continue;
            }
            let Some(found) = Statistics::of(&mut values) else { return Ok(Err(failed)) };
            *field = found.mean;
            statistics.insert(metric.key.to_owned(), found);
            if metric.key == "total_cost" {
                worst_5_percent_cost = mean_of_worst(&values);
            }
            if let Some(first) = first_short.filter(|_| metric.is_alarming()) {
                let short = values.iter().filter(|&&value| value > origin.tolerance_mwh).count();
                warnings.push(format!(
                    "{} in {short} of {}, first in sample {first}, at most {} {}",
                    metric.in_words(),
                    count(values.len(), "sample"),
                    crate::text::amount(found.max),
                    metric.unit,
                ));
            }
        }
        warnings.extend(totals.warning_of_missing());
        if let [[_, before], [after, _], others @ ..] = &sample_ranges[..] {
            let more = if others.is_empty() { "" } else { ", and others" };
            warnings.push(format!("no shard has samples {} to {}{more}", before + 1, after - 1));
        }
        Ok(Ok(Self {
            format: log::FORMAT,
            version: origin.version.clone(),
            name: origin.name.clone(),
            input_hashes: origin.input_hashes.clone(),
            input_fingerprint: origin.input_fingerprint.clone(),
            seed: origin.seed,
            start: origin.start.clone(),
            step_s: origin.step_s,
            steps: origin.steps,
            log: origin.log,
            uncertainty: origin.uncertainty.clone(),
            samples: values.len() as u64,
            sample_ranges,
            failed,
            totals,
            worst_5_percent_cost,
            statistics,
            warnings,
        }))
    }
}
