//! One side's run when the control centres are apart. It cannot be resumed, so if it fails, the
//! steps that were done become a result of their own.

use std::path::Path;

use super::{Summary, Tally, stage_inputs};
use crate::engine::systems::Simulation;
use crate::io::log::{Book, Folder, StepLogs, cannot_write, ends_group};
use crate::io::remote::{Centres, GridCentre};
use crate::text::count;
use crate::watch::Watch;
use crate::{Error, Scenario, Solver};

/// Within the output folder.
const PARTIAL: &str = "partial";

/// Those at the other end.
pub(crate) enum Peer<'a> {
    Heat(Centres<'a>),
    Electric(GridCentre<'a>),
}

/// `meet` is called once it is known that the folder can be written.
pub(crate) fn run_apart<'a>(
    scenario: &Scenario,
    out: &Path,
    trace: bool,
    meet: impl FnOnce() -> Result<Peer<'a>, Error>,
    watch: &dyn Watch,
) -> Result<Summary, Error> {
    let (model, mut folder) = (&scenario.model, Folder::open(out)?);
    stage_inputs(scenario, &mut folder)?;
    let mut logs = StepLogs::create(&Book::New(&folder, &model.axis), model, trace)?;
    let mut simulation = Simulation::new(model.clone(), Solver::Lambda, trace);
    let (mut tally, mut peer) = (Tally::new(model), meet()?);
    let mut failure = None;
    for steps_done in 1..=model.axis.steps {
        failure = match &mut peer {
            Peer::Heat(centres) => simulation.step_as(centres, None).err(),
            Peer::Electric(grid) => simulation.step_as(grid, None).err(),
        };
        if failure.is_some() {
            break;
        }
        logs.push(simulation.record(), simulation.trace())?;
        tally.add(simulation.record(), model);
        if ends_group(model, steps_done) {
            logs.end_group()?;
        }
        watch.advance(1);
    }
    let failure = failure.or_else(|| match &mut peer {
        Peer::Heat(centres) => centres.end().err(),
        Peer::Electric(grid) => grid.end().err(),
    });
    drop(peer);
    let tables = logs.finish()?;
    let mut summary = Summary::new(scenario, Solver::Lambda, &tally);
    let Some(failure) = failure else {
        return summary.commit(&folder).map(|()| summary);
    };
    summary.steps = simulation.steps_done();
    if summary.steps == 0 {
        return Err(failure);
    }
    let done = format!("{} of {}", summary.steps, count(model.axis.steps, "step"));
    summary.warnings.insert(0, format!("this is only the first {done}; then: {failure}"));
    let path = out.join(PARTIAL);
    let keep = || {
        let mut partial = Folder::open(&path)?;
        stage_inputs(scenario, &mut partial)?;
        for table in tables {
            let to = partial.stage(table)?;
            std::fs::rename(folder.stage(table)?, &to).map_err(|error| cannot_write(&to, error))?;
        }
        summary.commit(&partial)
    };
    Err(Error::Run(match keep() {
        Ok(()) => format!("{failure}\n  the first {done} are kept in {}", path.display()),
        Err(error) => format!("{failure}\n  the first {done} could not be kept: {error}"),
    }))
}
