//! [`Simulation`], for Python.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

use super::Source;
use super::interrupt::wait_for;
use crate::Simulation;
use crate::studies::run::{METRICS, warnings_before};

#[pyclass(frozen)]
pub(super) struct Stepper {
    simulation: Mutex<Simulation>,
    #[pyo3(get)]
    warnings: Vec<String>,
}

impl Stepper {
    /// Without the GIL, which a thread that holds the lock may be waiting for.
    fn with<T: Send>(&self, py: Python<'_>, act: impl FnOnce(&mut Simulation) -> T + Send) -> T {
        py.detach(|| act(&mut self.simulation.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[pymethods]
impl Stepper {
    #[new]
    fn new(py: Python<'_>, source: Source) -> PyResult<Self> {
        let scenario = wait_for(py, |_| source.load())?;
        let warnings = warnings_before(&scenario);
        Ok(Self { simulation: Mutex::new(Simulation::new(scenario)?), warnings })
    }

    fn keys(&self, py: Python<'_>) -> Vec<String> {
        self.with(py, |simulation| simulation.keys().map(str::to_owned).collect())
    }

    fn set(&self, py: Python<'_>, key: &str, value: f64) -> PyResult<()> {
        Ok(self.with(py, |simulation| simulation.set(key, value))?)
    }

    fn step(&self, py: Python<'_>) -> PyResult<BTreeMap<String, f64>> {
        Ok(self.with(py, |simulation| simulation.step().cloned())?)
    }

    fn totals(&self, py: Python<'_>) -> BTreeMap<&'static str, f64> {
        let totals = self.with(py, |simulation| simulation.totals());
        METRICS.iter().map(|metric| (metric.key, (metric.of)(&totals))).collect()
    }

    fn steps_left(&self, py: Python<'_>) -> usize {
        self.with(py, |simulation| simulation.steps_left())
    }

    fn time_s(&self, py: Python<'_>) -> i64 {
        self.with(py, |simulation| simulation.time_s())
    }
}
