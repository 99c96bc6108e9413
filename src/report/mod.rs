//! Results for people to read. Pages are made from an output folder alone.

mod heading;
mod logs;
mod metrics;
pub(crate) mod page;
mod save;
mod single;
pub(crate) mod terminal;

use std::path::{Path, PathBuf};

use crate::Error;
use crate::log::read::Results;

const REPORT: &str = "report.html";

/// Writes the page of the result in `folder`, to `out` or else into the folder. Returns its path.
pub(crate) fn write(folder: &Path, out: Option<&Path>) -> Result<PathBuf, Error> {
    let results = Results::open(folder)?;
    let html = single::page(&results)?.into_html()?;
    results.confirm_unchanged()?;
    let path = out.map_or_else(|| folder.join(REPORT), Path::to_owned);
    save::save(&path, &html)?;
    Ok(path)
}
