//! `windheat._native`: what the Python package in `python/` calls. Results pass through folders.

mod books;
mod interrupt;
mod jobs;
mod stepping;
mod studies;

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::io::scenario::{Input, Side};
use crate::{Error, Scenario};

pyo3::import_exception!(windheat._errors, InputError);
pyo3::import_exception!(windheat._errors, RunError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(text) => InputError::new_err(text),
            Error::Run(text) => RunError::new_err(text),
        }
    }
}

/// A scenario as yet unread: its file or else its text, and overrides.
#[derive(FromPyObject)]
struct Source {
    path: Option<PathBuf>,
    text: String,
    overrides: Vec<String>,
}

impl Source {
    fn input(&self) -> Input<'_> {
        self.path.as_deref().map_or(Input::Text(&self.text), Input::File)
    }

    fn overrides(&self) -> Vec<&str> {
        self.overrides.iter().map(String::as_str).collect()
    }

    fn load(&self) -> Result<Scenario, Error> {
        Scenario::open(self.input(), &self.overrides(), Side::Whole)
    }
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::books::{accounts, export};
    #[pymodule_export]
    use super::jobs::{
        forecast, main, merge_shards, montecarlo, montecarlo_elsewhere, run, run_shard,
    };
    #[pymodule_export]
    use super::stepping::Stepper;
    #[pymodule_export]
    use super::studies::{run_totals, size, sweep};

    #[pymodule_export]
    const VERSION: &str = crate::studies::run::VERSION;
}
