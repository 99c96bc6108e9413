//! What to build: the sizes with the least sum of yearly charges and running cost.

mod candidate;
mod cuts;
mod search;
mod summary;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::io::log::{self, Folder};
use crate::io::scenario::Investment;
use crate::studies::economics::charge_share;
use crate::studies::sweep::summary::is_done;
use crate::studies::variants::{Checked, Cluster, Journal, Ran, Runner, Variants};
use crate::watch::Watch;
use crate::{Error, Scenario};
use candidate::Candidate;
use search::Search;

pub(crate) use summary::{Reference, SizeSummary, SizedUnit, TABLE};

const MOST_CANDIDATES: usize = 10;
const MOST_RUNS_OF_A_TRIAL: u64 = 100_000;
/// The shares of a size over which its slope is measured, in turn. A plan of starts and stops is not
/// quite the best, by an amount that changes erratically with the sizes, so there they are longer.
const STEPS: [f64; 2] = [0.002, 0.015];
const STEPS_WITH_STARTS: [f64; 2] = [0.03, 0.01];
/// For the progress bar alone.
const USUAL_ROUNDS: u64 = 12;

pub(crate) struct Sizing<'a> {
    pub variants: Variants<'a>,
    pub resume: bool,
    pub cluster: Option<Cluster<'a>>,
}

/// One set of sizes, run over all the years and samples.
struct Trial {
    sizes: Vec<f64>,
    checked: Checked,
    ran: Ran,
}

/// All that the search came to.
struct Outcome<'a> {
    units: Vec<&'a Investment>,
    candidates: Vec<Candidate>,
    trials: Vec<Trial>,
    chosen: Vec<f64>,
    has_ended: bool,
}

impl Sizing<'_> {
    /// Writes `trials.parquet`, the chosen plant as `scenario.toml` and `summary.json` to `out`.
    /// `watch` counts runs.
    pub fn run(mut self, out: &Path, watch: &dyn Watch) -> Result<(), Error> {
        let mut written = self.variants.load_first(&[])?;
        let keys: toml::Table = written.resolved.parse().unwrap_or_default();
        if keys.get("dispatch").and_then(|dispatch| dispatch.get("strategy")).is_none() {
            self.variants.also_set(DEFAULT_STRATEGY);
            written = self.variants.load_first(&[])?;
        }
        let (variants, units) = (&self.variants, candidates_in(&written)?);
        if !(1..=MOST_RUNS_OF_A_TRIAL).contains(&variants.runs_of_each()) {
            let cause =
                format!("--samples times the years must be from 1 to {MOST_RUNS_OF_A_TRIAL}");
            return Err(Error::Input(cause));
        }
        let folder = Folder::amend(out)?;
        let (job, fingerprint) = variants.job("size", &variants.check(&[Vec::new()], watch)?);
        if self.resume && is_done(&folder, &fingerprint) {
            let runs = folder.result::<SizeSummary>().map_or(0, |summary| summary.runs);
            watch.expect(runs);
            watch.resumed(runs);
            return Ok(());
        }
        folder.begin(&job, self.resume)?;
        let (table, _) = (folder.stage(TABLE)?, folder.stage(log::SCENARIO)?);
        let journal = Journal::open(&folder)?;
        if self.resume {
            watch.resumed(journal.runs_found());
        }
        let runner = Runner { variants, journal: Some(&journal), cluster: self.cluster, watch };
        let outcome = search(runner, &written, units).map_err(|error| journal.stopped_by(error))?;
        let set = overrides(&outcome.units, &outcome.chosen);
        // The scenario's own period need not be in the data, if years of them were named.
        let chosen = variants.load(&set).or_else(|_| variants.load_first(&set))?;
        folder.stage_text(log::SCENARIO, &chosen.resolved)?;
        outcome.write_table(&table)?;
        let summary = outcome.summary(variants, &chosen, fingerprint);
        folder.commit(&format!("{:#}\n", serde_json::json!(summary)))
    }
}

const DEFAULT_STRATEGY: &str = "dispatch.strategy=values";

fn candidates_in(scenario: &Scenario) -> Result<Vec<&Investment>, Error> {
    let units: Vec<_> =
        scenario.economics.investments.iter().filter(|unit| unit.max.is_some()).collect();
    let cause = match units.len() {
        1..=MOST_CANDIDATES => return Ok(units),
        0 => "nothing is to be sized: give a unit an `investment` with `max_mw`, `max_mwh` or \
              `choices`, and the scenario `[economics]` with a `discount_rate`"
            .to_owned(),
        count => format!(
            "{count} units have an `investment` with `max_mw`, `max_mwh` or `choices`, and up to \
             {MOST_CANDIDATES} can be sized at once"
        ),
    };
    Err(Error::Input(format!("{}: {cause}", scenario.model.name)))
}

fn candidate(unit: &Investment, rate: f64) -> Candidate {
    let mut choices = unit.choices.clone();
    if unit.min == 0.0 && choices.first().is_some_and(|least| *least > 0.0) {
        choices.insert(0, 0.0);
    }
    Candidate {
        min: choices.first().copied().unwrap_or(unit.min),
        max: choices.last().copied().or(unit.max).unwrap_or(unit.size),
        choices,
        written: unit.size,
        charge: unit.cost_per_size * charge_share(unit, rate),
        fixed_charge: unit.fixed_cost * charge_share(unit, rate),
    }
}

fn overrides(units: &[&Investment], sizes: &[f64]) -> Vec<String> {
    units.iter().zip(sizes).map(|(unit, size)| format!("{}={size}", unit.size_key())).collect()
}

fn search<'a>(
    runner: Runner,
    written: &Scenario,
    units: Vec<&'a Investment>,
) -> Result<Outcome<'a>, Error> {
    let rate = written.economics.discount_rate;
    let candidates: Vec<Candidate> = units.iter().map(|unit| candidate(unit, rate)).collect();
    let (mut trials, each) = (Vec::<Trial>::new(), runner.variants.runs_of_each());
    let mut objective = |all: &[Vec<f64>]| {
        let (asked, round) = ((trials.len() + all.len()) as u64, 1 + units.len() as u64);
        runner.watch.expect(each * (asked + 4 * round).max((USUAL_ROUNDS + 8) * round));
        let sets: Vec<_> = all.iter().map(|sizes| overrides(&units, sizes)).collect();
        let checked = runner.variants.check(&sets, runner.watch)?;
        let ran = runner.run(&checked)?;
        let new = all.iter().cloned().zip(checked).zip(ran);
        trials.extend(new.map(|((sizes, checked), ran)| Trial {
            sizes,
            checked: checked.lightened(),
            ran,
        }));
        let new = trials[trials.len() - all.len()..].iter();
        Ok(new.map(|trial| trial.plant().appraise(None).yearly_running_cost).collect())
    };
    let has_starts = written.resolved.contains("commitment");
    let mut search = Search::new(
        &candidates,
        if has_starts { STEPS_WITH_STARTS } else { STEPS },
        &mut objective,
    );
    search.try_all(&Reference::ALL.map(|reference| reference.sizes(&candidates)))?;
    let (chosen, has_ended) = search.run()?;
    Ok(Outcome { units, candidates, trials, chosen, has_ended })
}
