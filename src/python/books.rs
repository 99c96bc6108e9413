//! `accounts` and `export`, as functions. Each returns its warnings.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::interrupt::wait_for;
use crate::Error;
use crate::report::accounts::{Accounts, Target};
use crate::report::schedule;

#[pyfunction]
pub(super) fn accounts(
    py: Python<'_>,
    folder: PathBuf,
    by: &str,
    files: Vec<PathBuf>,
) -> PyResult<Vec<String>> {
    let by = serde_json::from_value(by.into()).map_err(|e| Error::Input(format!("by: {e}")))?;
    wait_for(py, |_| {
        let targets = files.iter().map(|path| Target::new(path)).collect::<Result<Vec<_>, _>>()?;
        let accounts = Accounts::read(&folder, by)?;
        targets.iter().try_for_each(|target| accounts.write(target))?;
        Ok(accounts.warnings())
    })
}

#[pyfunction]
pub(super) fn export(py: Python<'_>, folder: PathBuf, out: PathBuf) -> PyResult<Vec<String>> {
    wait_for(py, |_| schedule::export(&folder, &out))
}
