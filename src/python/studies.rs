//! `sweep` and `size`, here or on a cluster.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;

use super::Source;
use super::interrupt::wait_for;
use crate::studies::ensemble::Sampler;
use crate::studies::size::Sizing;
use crate::studies::sweep::{Grid, Sweep};
use crate::studies::variants::{Cluster, Samples, Variants, run_sample};
use crate::watch::{Watch, interrupted};
use crate::{Error, Scenario, Totals, report};

/// The years, how many samples, their seed, and whether to resume.
#[derive(FromPyObject)]
pub(super) struct Study(Option<String>, Option<u64>, u64, bool);

impl Study {
    fn variants<'a>(&self, source: &'a Source) -> Result<Variants<'a>, Error> {
        let years = self.0.as_deref().map(str::parse).transpose();
        let years = years.map_err(|cause| Error::Input(format!("years: {cause}")))?;
        let samples = self.1.map(|count| Samples { seed: self.2, count });
        Ok(Variants::new(source.input(), &source.overrides(), years, samples))
    }
}

/// `spread` is given scenarios, each as its resolved text, its keys that name files with those
/// files, and its number of steps. For each it returns what [`run_totals`] does.
fn carry_out(
    py: Python<'_>,
    out: &Path,
    spread: Option<Py<PyAny>>,
    work: impl FnOnce(Option<Cluster>, &dyn Watch) -> Result<(), Error> + Send,
) -> PyResult<()> {
    let whole = |cluster: Option<Cluster>, watch: &dyn Watch| {
        report::check_room(out)?;
        work(cluster, watch)?;
        report::write(out, None).map(drop)
    };
    let Some(spread) = spread else { return wait_for(py, |watch| whole(None, watch)) };
    // The caller's own thread waits for the cluster, so that Ctrl-C reaches it there.
    let raised = OnceLock::new();
    let cluster = |scenarios: &[Arc<Scenario>]| {
        let each = scenarios.iter().map(|one| (&one.resolved, &one.files, one.model.axis.steps));
        let called =
            Python::attach(|py| spread.call1(py, (each.collect::<Vec<_>>(),))?.extract(py));
        let texts: Vec<Vec<String>> = called.map_err(|error: PyErr| {
            raised.get_or_init(|| error);
            interrupted()
        })?;
        let parse = |text: &String| {
            serde_json::from_str::<Totals>(text)
                .map_err(|error| Error::Run(format!("a worker's totals: {error}")))
        };
        texts.iter().map(|samples| samples.iter().map(parse).collect()).collect()
    };
    let done = py.detach(|| whole(Some(&cluster), &()));
    done.map_err(|error| raised.into_inner().unwrap_or_else(|| error.into()))
}

#[pyfunction]
pub(super) fn sweep(
    py: Python<'_>,
    source: Source,
    out: PathBuf,
    vary: Vec<String>,
    study: Study,
    spread: Option<Py<PyAny>>,
) -> PyResult<()> {
    let grid =
        Grid::parse(&vary.iter().map(String::as_str).collect::<Vec<_>>(), &source.overrides())?;
    carry_out(py, &out, spread, |cluster, watch| {
        Sweep { variants: study.variants(&source)?, grid, resume: study.3, cluster }
            .run(&out, watch)
    })
}

#[pyfunction]
pub(super) fn size(
    py: Python<'_>,
    source: Source,
    out: PathBuf,
    study: Study,
    spread: Option<Py<PyAny>>,
) -> PyResult<()> {
    carry_out(py, &out, spread, |cluster, watch| {
        Sizing { variants: study.variants(&source)?, resume: study.3, cluster }.run(&out, watch)
    })
}

/// The totals, as JSON, of one run or of so many samples from a first with a seed.
#[pyfunction]
pub(super) fn run_totals(
    py: Python<'_>,
    source: Source,
    draws: Option<(u64, u64, u64)>,
) -> PyResult<Vec<String>> {
    wait_for(py, |watch| {
        let (scenario, (samples, first, seed)) = (source.load()?, draws.unwrap_or((1, 0, 0)));
        let sampler = draws.map(|_| Sampler::new(&scenario.model, seed));
        let run = |sample| run_sample(&scenario, sampler.as_ref().zip(Some(sample)), watch);
        (first..first + samples)
            .map(|sample| Ok(serde_json::json!(run(sample)?).to_string()))
            .collect()
    })
}
