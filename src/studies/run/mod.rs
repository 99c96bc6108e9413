//! One scenario from its first step to its last, into an output folder.

mod apart;
mod checkpoint;
mod grid_notes;
mod pipe_notes;
mod shortfalls;
mod stepping;
mod summary;
mod tally;
mod totals;

use std::path::Path;

use crate::engine::strategy::Strategy;
use crate::engine::systems::Simulation as Engine;
use crate::io::log::layout::Layout;
use crate::io::log::{Book, CheckpointTimer, Folder, Job, SCENARIO, StepLogs, ends_group};
use crate::watch::Watch;
use crate::{Error, Scenario, Solver};
use tally::Tally;

pub(crate) use apart::{Peer, run_apart};
pub use stepping::Simulation;
pub use summary::Summary;
pub(crate) use summary::{VERSION, warnings_before};
pub use totals::Totals;
pub(crate) use totals::{COUNT, METRICS, MONEY, Metric, NOTHING};

/// How many steps pass between two words with the [`Watch`].
const WATCH_STEPS: usize = 64;

/// How to run a scenario. Start from the default and set what should differ.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The method that dispatches each step.
    pub solver: Solver,
    /// Whether to log each round of double-λ to `rounds.parquet`.
    pub trace: bool,
    /// Whether to go on from the last checkpoint of an interrupted run in the folder.
    pub resume: bool,
}

/// Simulates a scenario, and writes its logs, `scenario.toml` and `summary.json` to the folder `out`.
///
/// Energy that is unserved or dumped is no error; the summary's warnings tell of it.
///
/// # Errors
/// [`Error::Input`] if the folder cannot be used, or the run to resume had other inputs, and
/// [`Error::Run`] if a step or a write fails. A result that was in the folder before is then still there.
pub fn run(
    scenario: &Scenario,
    out: impl AsRef<Path>,
    options: &RunOptions,
) -> Result<Summary, Error> {
    run_watched(scenario, out.as_ref(), options, &())
}

/// As [`run`], with `strategy` in the place of the one that the scenario names.
///
/// ```
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let out = tempfile::tempdir()?;
/// use windheat::strategy::{Orders, Outlook, Strategy};
/// use windheat::{Error, RunOptions, Scenario};
///
/// /// Leaves every boiler and store closed.
/// struct Idle;
///
/// impl Strategy for Idle {
///     fn decide(&mut self, _: &Outlook, _: &mut Orders) -> Result<(), Error> {
///         Ok(())
///     }
/// }
///
/// let scenario = Scenario::load("scenarios/paper/s2.toml", &[])?;
/// let mut options = RunOptions::default();
/// let idle = windheat::run_with_strategy(&scenario, &out, &options, Idle)?;
/// // The cost of S1, which has no boilers or stores.
/// assert!((idle.totals.total_cost - 635_090.0).abs() < 0.1);
/// # options.resume = true;
/// # assert!(windheat::run_with_strategy(&scenario, &out, &options, Idle).is_err());
/// # assert!(windheat::run(&scenario, &out, &options)?.totals.total_cost < 550_000.0);
/// # Ok(())
/// # }
/// ```
///
/// # Errors
/// As [`run`], and any of the strategy's. A strategy may have state that no checkpoint holds, so none
/// is saved, and `options.resume` is refused with [`Error::Input`].
pub fn run_with_strategy(
    scenario: &Scenario,
    out: impl AsRef<Path>,
    options: &RunOptions,
    strategy: impl Strategy + 'static,
) -> Result<Summary, Error> {
    if options.resume {
        return Err(Error::Input("a run with a strategy of your own cannot be resumed".into()));
    }
    if let Some(unit) = scenario.model.units.iter().find(|unit| unit.device.commitment().is_some())
    {
        return Err(Error::Input(format!(
            "{}.{}.commitment: a strategy of your own cannot start and stop units; `Simulation::set` can, under strategy = \"values\"",
            unit.device.kind(),
            unit.name
        )));
    }
    simulate(scenario, &mut Folder::open(out.as_ref())?, options, Some(Box::new(strategy)), &())
}

pub(crate) fn run_watched(
    scenario: &Scenario,
    out: &Path,
    options: &RunOptions,
    watch: &dyn Watch,
) -> Result<Summary, Error> {
    let mut folder = Folder::amend(out)?;
    if options.resume
        && !folder.has_job()
        && folder.holds("rounds.parquet") == options.trace
        && let Some(summary) = folder.result::<Summary>()
        && summary.is_of(scenario, options.solver)
    {
        watch.resumed(summary.steps as u64);
        return Ok(summary);
    }
    let job = Job::new("run", scenario)
        .with("--solver", options.solver.name())
        .with("--trace", if options.trace { "on" } else { "off" });
    folder.begin(&job, options.resume)?;
    simulate(scenario, &mut folder, options, None, watch).map_err(|error| folder.with_hint(error))
}

fn simulate(
    scenario: &Scenario,
    folder: &mut Folder,
    options: &RunOptions,
    strategy: Option<Box<dyn Strategy>>,
    watch: &dyn Watch,
) -> Result<Summary, Error> {
    let model = &scenario.model;
    stage_inputs(scenario, folder)?;
    let (folder, custom_strategy) = (&*folder, strategy.is_some());
    let mut simulation = match strategy {
        Some(own) => Engine::with_strategy(model.clone(), options.solver, options.trace, own),
        None => Engine::new(model.clone(), options.solver, options.trace),
    };
    let logs = |book: Book| StepLogs::create(&book, model, options.trace);
    let (first, mut tally, mut logs) = match checkpoint::load(folder, &mut simulation)? {
        Some((step, tally, marks)) => {
            (step, tally, logs(Book::Resumed(folder, &model.axis, &marks))?)
        }
        None => (0, Tally::new(model), logs(Book::New(folder, &model.axis))?),
    };
    if options.resume {
        watch.resumed(first as u64);
    }
    let mut timer = CheckpointTimer::start();
    for steps_done in first + 1..=model.axis.steps {
        simulation.step()?;
        logs.push(simulation.record(), simulation.trace())?;
        tally.add(simulation.record(), model);
        if ends_group(model, steps_done) {
            logs.end_group()?;
            if !custom_strategy {
                timer.when_due(|| checkpoint::save(folder, &simulation, &tally, &logs.mark()?))?;
            }
        }
        if steps_done.is_multiple_of(WATCH_STEPS) {
            watch.advance(WATCH_STEPS as u64);
            watch.go_on()?;
        }
    }
    logs.finish()?;
    let mut summary = Summary::new(scenario, options.solver, &tally);
    if custom_strategy {
        summary.mark_custom_strategy(scenario);
    }
    summary.commit(folder).map(|()| summary)
}

fn stage_inputs(scenario: &Scenario, folder: &mut Folder) -> Result<(), Error> {
    folder.stage_text(SCENARIO, &scenario.resolved)?;
    Layout::stage(folder, &scenario.model)
}
