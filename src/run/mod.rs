//! One scenario from its first step to its last, into an output folder.

mod shortfalls;
mod summary;
mod totals;

use std::path::Path;

use crate::log::{Folder, StepLogs};
use crate::systems::Simulation;
use crate::{Error, Scenario, Solver};
use shortfalls::Shortfalls;

pub use summary::Summary;
pub use totals::Totals;

/// How to run a scenario. Start from the default and set what should differ.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The method that dispatches each step.
    pub solver: Solver,
    /// Whether to log each round of double-λ to `rounds.parquet`.
    pub trace: bool,
}

/// Simulates a scenario, and writes its logs, `scenario.toml` and `summary.json` to the folder `out`.
///
/// Energy that is unserved or dumped is no error; the summary's warnings tell of it.
///
/// # Errors
/// [`Error::Input`] if the folder cannot be used, and [`Error::Run`] if a step or a write fails.
/// A result that was in the folder before is then still there.
pub fn run(
    scenario: &Scenario,
    out: impl AsRef<Path>,
    options: &RunOptions,
) -> Result<Summary, Error> {
    run_with_progress(scenario, out.as_ref(), options, &|_| {})
}

/// `progress` is told now and then how many steps are done.
pub(crate) fn run_with_progress(
    scenario: &Scenario,
    out: &Path,
    options: &RunOptions,
    progress: &dyn Fn(usize),
) -> Result<Summary, Error> {
    let model = &scenario.model;
    let mut folder = Folder::open(out)?;
    folder.stage_text("scenario.toml", &scenario.resolved)?;
    let mut logs = StepLogs::create(&mut folder, model, options.trace)?;
    let mut simulation = Simulation::new(model.clone(), options.solver, options.trace);
    let mut summary = Summary::new(scenario, options.solver);
    let mut shortfalls = Shortfalls::new(model);
    for step in 0..model.axis.steps {
        simulation.step()?;
        let record = simulation.record();
        logs.push(record, simulation.trace())?;
        summary.add(record, model.step_length());
        shortfalls.add(record);
        if step.is_multiple_of(256) {
            progress(step);
        }
    }
    logs.finish()?;
    summary.conclude(shortfalls.describe(model));
    folder.commit(&summary.to_json())?;
    Ok(summary)
}
