//! Variants of one scenario, run in parallel to their totals.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use crate::engine::model::Model;
use crate::engine::systems::Simulation;
use crate::io::scenario::{Input, Side};
use crate::studies::ensemble::Sampler;
use crate::studies::run::warnings_before;
use crate::watch::Watch;
use crate::{Error, Scenario, Solver, Totals};

/// A variant is kept from its check to its run if all together have no more values in their series
/// than this. Otherwise it is read again.
const MOST_KEPT_VALUES: usize = 50_000_000;

/// The same draws for every variant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Samples {
    pub seed: u64,
    pub count: u64,
}

pub(crate) struct Ran {
    /// For each variant, those of each sample; or of its one run.
    pub totals: Vec<Vec<Totals>>,
    pub warnings: Vec<String>,
    /// The SHA-256 of each file that was read.
    pub inputs: BTreeMap<String, String>,
}

/// One run, with no logs.
fn totals(model: &Arc<Model>, watch: &dyn Watch) -> Result<Totals, Error> {
    let mut simulation = Simulation::new(model.clone(), Solver::Lambda, false);
    let mut totals = Totals::default();
    for _ in 0..model.axis.steps {
        watch.go_on()?;
        simulation.step()?;
        totals.add(simulation.record(), model.step_length());
    }
    Ok(totals)
}

/// The scenario with the overrides `shared`, then `own`. An error says which variant it is about.
pub(super) fn load(input: Input, shared: &[&str], own: &[String]) -> Result<Scenario, Error> {
    let overrides: Vec<&str> =
        shared.iter().copied().chain(own.iter().map(String::as_str)).collect();
    Scenario::open(input, &overrides, Side::Whole).map_err(|error| about(own, error))
}

/// One variant from its files to its totals.
pub(super) fn run(input: Input, shared: &[&str], own: &[String]) -> Result<Totals, Error> {
    totals(&load(input, shared, own)?.model, &()).map_err(|error| about(own, error))
}

pub(super) fn hashes<'a>(
    inputs: impl IntoIterator<Item = &'a (PathBuf, String)>,
) -> BTreeMap<String, String> {
    inputs.into_iter().map(|(path, hash)| (path.display().to_string(), hash.clone())).collect()
}

pub(super) fn warnings(scenario: &Scenario) -> impl Iterator<Item = String> {
    let is_checked = scenario.model.grid.as_ref().is_some_and(|grid| grid.ac_check);
    let unseen = "the AC check's findings are not part of totals; `windheat run` shows them";
    warnings_before(scenario).into_iter().chain(is_checked.then(|| unseen.to_owned()))
}

fn about(own: &[String], error: Error) -> Error {
    let reword = |text: String| format!("with {}: {}", own.join(", "), as_varied(own, text));
    match error {
        Error::Input(text) => Error::Input(reword(text)),
        Error::Run(text) => Error::Run(reword(text)),
    }
}

fn as_varied(own: &[String], text: String) -> String {
    own.iter()
        .fold(text, |text, set| text.replace(&format!("--set {set}"), &format!("--vary {set}")))
}

/// Checks every variant before it runs any. `watch` counts runs.
pub(crate) fn run_variants(
    input: Input,
    shared: &[&str],
    variants: &[Vec<String>],
    samples: Option<Samples>,
    watch: &dyn Watch,
) -> Result<Ran, Error> {
    let checked = in_order(variants.par_iter().map(|own| {
        watch.go_on()?;
        let scenario = load(input, shared, own)?;
        let warnings: Vec<String> = warnings(&scenario).map(|text| as_varied(own, text)).collect();
        let values = (1 + scenario.series.len()) * scenario.model.axis.steps;
        let is_kept = values.saturating_mul(variants.len()) <= MOST_KEPT_VALUES;
        Ok((is_kept.then_some(scenario.model), warnings, scenario.inputs))
    }))?;
    let totals = in_order(variants.par_iter().zip(&checked).map(|(own, (kept, ..))| {
        watch.go_on()?;
        let model = match kept {
            Some(model) => model.clone(),
            None => load(input, shared, own)?.model,
        };
        run_one(&model, samples, watch).map_err(|error| about(own, error))
    }));
    let totals = watch.go_on().and(totals)?;
    let inputs = hashes(checked.iter().flat_map(|(.., inputs)| inputs));
    let warnings = checked.iter().map(|(_, warnings, _)| warnings);
    Ok(Ran { totals, warnings: merge(variants, warnings), inputs })
}

fn run_one(
    model: &Arc<Model>,
    samples: Option<Samples>,
    watch: &dyn Watch,
) -> Result<Vec<Totals>, Error> {
    let Some(Samples { seed, count }) = samples else {
        return totals(model, watch).inspect(|_| watch.advance(1)).map(|totals| vec![totals]);
    };
    let sampler = Sampler::new(model, seed);
    in_order((0..count).into_par_iter().map(|sample| {
        watch.go_on()?;
        let failed = |error| Error::Run(format!("sample {sample}: {error}"));
        sampler.totals(sample, watch).inspect(|_| watch.advance(1)).map_err(failed)
    }))
}

/// The first error, whichever thread met one first.
pub(super) fn in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T, Error>>,
) -> Result<Vec<T>, Error> {
    crate::pool::install(|| results.collect::<Vec<_>>()).into_iter().collect()
}

/// Each warning once, with the first variant that it is about unless it is about all.
fn merge<'a>(variants: &[Vec<String>], each: impl Iterator<Item = &'a Vec<String>>) -> Vec<String> {
    const MOST: usize = 20;
    let mut found: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (variant, warnings) in each.enumerate() {
        warnings.iter().for_each(|warning| found.entry(warning).or_default().push(variant));
    }
    let mut found: Vec<_> = found.into_iter().collect();
    found.sort_by_key(|(_, about)| (about.len() < variants.len(), about[0]));
    let lines = found.iter().take(MOST).map(|(warning, about)| {
        let first = variants[about[0]].join(", ");
        match about.len() {
            all if all >= variants.len() => (*warning).to_owned(),
            1 => format!("with {first}: {warning}"),
            some => format!("in {some} variants, first with {first}: {warning}"),
        }
    });
    let rest = (found.len() > MOST).then(|| format!("and {} more warnings", found.len() - MOST));
    lines.chain(rest).collect()
}
