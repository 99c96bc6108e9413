//! The commands, as functions.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::mpsc::channel;

use clap::{Args, FromArgMatches};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::Source;
use super::interrupt::wait_for;
use crate::studies::ensemble::{cluster, montecarlo_watched, or_error};
use crate::studies::run::run_watched;
use crate::{Error, LogLevel, MonteCarloOptions, RunOptions, cli};

/// One of an enum's variants, by the name that it has in files.
fn choice<T: serde::de::DeserializeOwned>(argument: &str, name: &str) -> Result<T, Error> {
    serde_json::from_value(name.into())
        .map_err(|error| Error::Input(format!("{argument}: {error}")))
}

#[pyfunction]
pub(super) fn run(
    py: Python<'_>,
    source: Source,
    out: PathBuf,
    solver: &str,
    trace: bool,
    resume: bool,
) -> PyResult<()> {
    let options = RunOptions { solver: choice("solver", solver)?, trace, resume };
    wait_for(py, |watch| run_watched(&source.load()?, &out, &options, watch).map(drop))
}

/// How many, the first one's number, and the seed.
#[derive(FromPyObject)]
pub(super) struct Draws(u64, u64, u64);

impl Draws {
    fn options(self, threads: Option<usize>) -> MonteCarloOptions {
        let Self(samples, first, seed) = self;
        MonteCarloOptions { samples, first, seed, threads, log: LogLevel::Summary, resume: false }
    }
}

#[pyfunction]
pub(super) fn montecarlo(
    py: Python<'_>,
    source: Source,
    out: PathBuf,
    draws: Draws,
    threads: Option<usize>,
    log: &str,
    resume: bool,
) -> PyResult<()> {
    let options = MonteCarloOptions { log: choice("log", log)?, resume, ..draws.options(threads) };
    wait_for(py, |watch| {
        or_error(montecarlo_watched(&source.load()?, &out, &options, watch)?).map(drop)
    })
}

/// `gather` is given the resolved scenario, each of its keys that names a file with that file, and
/// its number of steps. It returns the shard of all the samples.
#[pyfunction]
pub(super) fn montecarlo_elsewhere(
    py: Python<'_>,
    source: Source,
    out: PathBuf,
    draws: Draws,
    gather: Py<PyAny>,
) -> PyResult<()> {
    let scenario = wait_for(py, |_| source.load())?;
    let arguments = (&scenario.resolved, &scenario.files, scenario.model.axis.steps);
    let gather = || {
        Python::attach(|py| {
            Ok::<_, PyErr>(gather.call1(py, arguments)?.extract::<PyBackedBytes>(py)?.to_vec())
        })
    };
    py.detach(|| cluster::publish_shard(&scenario, &draws.options(None), &out, gather).map(drop))
}

#[pyfunction]
pub(super) fn run_shard(py: Python<'_>, source: Source, draws: Draws) -> PyResult<Vec<u8>> {
    wait_for(py, |watch| cluster::run_shard(&source.load()?, &draws.options(Some(1)), watch))
}

#[pyfunction]
pub(super) fn merge_shards(py: Python<'_>, shards: Vec<PyBackedBytes>) -> PyResult<Vec<u8>> {
    wait_for(py, |_| cluster::merge_shards(shards.iter().map(AsRef::as_ref).collect()))
}

/// From the arguments of `windheat forecast` to its JSON, and its remarks.
#[pyfunction]
pub(super) fn forecast(py: Python<'_>, words: Vec<OsString>) -> PyResult<(String, Vec<String>)> {
    let command =
        cli::forecast::Args::augment_args(clap::Command::new("forecast").no_binary_name(true));
    let args = (command.try_get_matches_from(words))
        .and_then(|matches| cli::forecast::Args::from_arg_matches(&matches))
        .map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default();
            Error::Input(cause.trim_start_matches("error: ").to_owned())
        })?;
    let (sender, remarks) = channel();
    let tell = |_: &str, text: &str| drop(sender.send(text.to_owned()));
    let report = wait_for(py, |watch| cli::forecast::work(&args, &tell, watch))?;
    Ok((report.json.to_string(), remarks.try_iter().collect()))
}

#[pyfunction]
pub(super) fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| cli::main(words))
}
