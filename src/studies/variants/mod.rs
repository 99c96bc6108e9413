//! Variants of one scenario, each run over the same years and samples to its totals.
//!
//! [`Variants::check`] loads them all before any is run, and `runs` does the work.

mod journal;
mod runs;
mod years;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use crate::engine::model::TimeAxis;
use crate::io::log::Job;
use crate::io::scenario::{Economics, Input};
use crate::io::series::Files;
use crate::studies::economics::Plant;
use crate::studies::run::{VERSION, warnings_before};
use crate::watch::Watch;
use crate::{Error, Scenario, Totals};

pub(crate) use journal::Journal;
pub(crate) use runs::{Cluster, Ran, Runner, Samples, run_sample};
pub(crate) use years::Years;

/// A scenario is kept from its check to its run if all together have no more values in their series
/// than this. Otherwise it is read again.
const MOST_KEPT_VALUES: usize = 50_000_000;
/// A reader that has parsed more files than this is not kept.
const MOST_KEPT_FILES: usize = 256;
const MOST_WARNINGS: usize = 20;

/// What all the variants share.
pub(crate) struct Variants<'a> {
    input: Input<'a>,
    /// Overrides, each `KEY=VALUE`.
    set: Vec<String>,
    /// Empty for the scenario's own period.
    pub years: Vec<i16>,
    pub samples: Option<Samples>,
    /// Parsing data files can take longer than a run, so each reader is used again.
    readers: Mutex<Vec<Files>>,
}

/// A variant that has been loaded for every year.
pub(crate) struct Checked {
    /// Its own overrides.
    pub set: Vec<String>,
    pub economics: Economics,
    pub axis: TimeAxis,
    pub warnings: Vec<String>,
    /// The SHA-256 of each file that was read.
    pub inputs: BTreeMap<String, String>,
    /// By year, the fingerprint and perhaps the scenario.
    years: Vec<(String, Option<Arc<Scenario>>)>,
}

impl Checked {
    pub fn plant<'a>(&'a self, ran: &'a Ran) -> Plant<'a> {
        Plant { economics: &self.economics, years: &ran.by_year, hours: self.hours() }
    }

    /// Without its scenarios, once they have been run.
    pub fn lightened(self) -> Self {
        Self { years: Vec::new(), ..self }
    }

    pub fn hours(&self) -> f64 {
        self.axis.steps as f64 * self.axis.step_h()
    }
}

impl<'a> Variants<'a> {
    pub fn new(
        input: Input<'a>,
        set: &[&str],
        years: Option<Years>,
        samples: Option<Samples>,
    ) -> Self {
        let (set, years) =
            (set.iter().map(|&set| set.to_owned()).collect(), years.map(Years::list));
        Self { input, set, years: years.unwrap_or_default(), samples, readers: Mutex::default() }
    }

    pub fn also_set(&mut self, argument: &str) {
        self.set.push(argument.to_owned());
    }

    pub fn runs_of_each(&self) -> u64 {
        self.samples
            .map_or(1, |samples| samples.count)
            .saturating_mul(self.years.len().max(1) as u64)
    }

    /// With a variant's overrides, and that of the year at this place in the list.
    fn overrides(&self, own: &[String], year: usize) -> Vec<String> {
        let year = self.years.get(year).map(|year| format!("{}={year}", Years::KEY));
        own.iter().cloned().chain(year).collect()
    }

    /// For the first of the years. An error says which variant it is about.
    pub fn load_first(&self, own: &[String]) -> Result<Scenario, Error> {
        self.load(&self.overrides(own, 0))
    }

    /// For the scenario's own period, unless `own` names a year.
    pub fn load(&self, own: &[String]) -> Result<Scenario, Error> {
        let overrides: Vec<&str> = self.set.iter().chain(own).map(String::as_str).collect();
        let readers = || self.readers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut files = readers().pop().unwrap_or_default();
        let scenario = Scenario::open_with(self.input, &overrides, &mut files);
        readers().extend((files.hashes().len() <= MOST_KEPT_FILES).then_some(files));
        scenario.map_err(|error| about(own, error))
    }

    pub fn check(
        &self,
        variants: &[Vec<String>],
        watch: &dyn Watch,
    ) -> Result<Vec<Checked>, Error> {
        let names_year =
            |set: &String| set.split('=').next().is_some_and(|key| key.trim() == Years::KEY);
        if !self.years.is_empty()
            && self.set.iter().chain(variants.iter().flatten()).any(names_year)
        {
            return Err(Error::Input(format!(
                "--years sets {}; give only one of them",
                Years::KEY
            )));
        }
        let years = self.years.len().max(1);
        in_order(variants.par_iter().map(|own| {
            let loaded = in_order((0..years).into_par_iter().map(|year| {
                watch.go_on().and_then(|()| self.load(&self.overrides(own, year))).map(Arc::new)
            }))?;
            let (first, axis) = (&loaded[0], loaded[0].model.axis.clone());
            let values = (1 + first.series.len()) * axis.steps + first.resolved.len();
            let is_kept = values.saturating_mul(variants.len() * years) <= MOST_KEPT_VALUES;
            let labels: Vec<_> =
                self.years.iter().map(|year| format!("the data of {year}")).collect();
            let each =
                loaded.iter().map(|one| warnings(one).map(|text| reworded(own, text)).collect());
            Ok(Checked {
                set: own.clone(),
                economics: first.economics.clone(),
                axis,
                warnings: merge_warnings(&each.collect::<Vec<_>>(), &labels, "year"),
                inputs: first.input_hashes(),
                years: loaded
                    .iter()
                    .map(|one| (one.fingerprint.clone(), is_kept.then(|| one.clone())))
                    .collect(),
            })
        }))
    }

    /// All that decides the totals of these variants, and one hash of it.
    pub fn job(&self, command: &str, checked: &[Checked]) -> (Job, String) {
        let each = checked.iter().flat_map(|variant| &variant.years).map(|(hash, _)| hash);
        let (count, seed) = self.samples.map_or((0, 0), |samples| (samples.count, samples.seed));
        let all = serde_json::json!([command, VERSION, count, seed, each.collect::<Vec<_>>()]);
        let fingerprint = hex::encode(Sha256::digest(all.to_string()));
        let years = self.years.first().zip(self.years.last());
        let job = Job::of(command, fingerprint.clone(), inputs(checked))
            .with("--samples", self.samples.map_or("left out".into(), |_| count.to_string()))
            .with("--seed", seed)
            .with("--years", years.map_or("left out".into(), |(from, to)| format!("{from}..{to}")))
            .with("version", VERSION);
        (job, fingerprint)
    }

    /// One variant from its files to its totals.
    pub fn run_once(&self, own: &[String]) -> Result<Totals, Error> {
        run_sample(&self.load(own)?, None, &()).map_err(|error| about(own, error))
    }
}

pub(crate) fn inputs(checked: &[Checked]) -> BTreeMap<String, String> {
    checked.iter().flat_map(|variant| variant.inputs.clone()).collect()
}

pub(crate) fn warnings(scenario: &Scenario) -> impl Iterator<Item = String> {
    let is_checked = scenario.model.grid.as_ref().is_some_and(|grid| grid.ac_check);
    let unseen = "the AC check's findings are not part of totals; `windheat run` shows them";
    warnings_before(scenario).into_iter().chain(is_checked.then(|| unseen.to_owned()))
}

fn about(own: &[String], error: Error) -> Error {
    let reword = |text: String| match own {
        [] => text,
        _ => format!("with {}: {}", own.join(", "), reworded(own, text)),
    };
    match error {
        Error::Input(text) => Error::Input(reword(text)),
        Error::Run(text) => Error::Run(reword(text)),
    }
}

/// The user gave none of a variant's own overrides to `--set`.
fn reworded(own: &[String], text: String) -> String {
    own.iter().fold(text, |text, set| {
        let given =
            if set.starts_with(Years::KEY) { "--years".into() } else { format!("--vary {set}") };
        text.replace(&format!("--set {set}"), &given)
    })
}

/// The first error, whichever thread met one first.
pub(crate) fn in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T, Error>>,
) -> Result<Vec<T>, Error> {
    crate::pool::install(|| results.collect::<Vec<_>>()).into_iter().collect()
}

/// Each warning once, with the label of the first that it is about unless it is about all.
pub(crate) fn merge_warnings(each: &[Vec<String>], labels: &[String], noun: &str) -> Vec<String> {
    let mut found: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (place, warnings) in each.iter().enumerate() {
        warnings.iter().for_each(|warning| found.entry(warning).or_default().push(place));
    }
    let mut found: Vec<_> = found.into_iter().collect();
    found.sort_by_key(|(_, about)| (about.len() < each.len(), about[0]));
    let lines = found.iter().take(MOST_WARNINGS).map(|(warning, about)| match about.len() {
        all if all >= each.len() => (*warning).to_owned(),
        1 => format!("with {}: {warning}", labels[about[0]]),
        some => format!("in {some} {noun}s, first with {}: {warning}", labels[about[0]]),
    });
    let rest = found.len().checked_sub(MOST_WARNINGS).filter(|rest| *rest > 0);
    lines.chain(rest.map(|rest| format!("and {rest} more warnings"))).collect()
}
