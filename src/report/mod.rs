//! Results for people to read. They are made from an output folder alone.

pub(crate) mod accounts;
mod clock;
pub(crate) mod compare;
mod distribution;
mod draft;
pub(crate) mod economics;
mod ensemble;
mod estimate;
mod frames;
mod heading;
mod key_heading;
mod kind;
mod logs;
mod metrics;
mod overview;
mod page;
pub(crate) mod pareto;
mod save;
pub(crate) mod schedule;
mod sheet;
mod single;
pub(crate) mod size;
mod spread;
pub(crate) mod sweep;
mod technology;
pub(crate) mod terminal;

use std::path::{Path, PathBuf};

use crate::Error;
use crate::io::log::Folder;
use crate::io::log::read::Results;
use kind::Kind;
use page::Page;

const REPORT: &str = "report.html";

/// Writes the page of the result in `folder`, and returns its path. Unless `out` names a file
/// elsewhere, the page becomes part of the result, and goes when another takes its place.
pub(crate) fn write(folder: &Path, out: Option<&Path>) -> Result<PathBuf, Error> {
    let results = Results::open(folder)?;
    let html = page_of(&results)?.into_html()?;
    let path = out.map_or_else(|| folder.join(REPORT), Path::to_owned);
    let is_beside = |path: &Path| {
        let parent = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
        (parent == folder.canonicalize().ok()?).then_some(())
    };
    match is_beside(&path).and(path.file_name()).and_then(|name| name.to_str()) {
        Some(name) => {
            let held = Folder::amend(folder)
                .map_err(|error| Error::Input(format!("{error}; --out puts the page elsewhere")))?;
            results.confirm_unchanged()?;
            save::add(held, &path, name, &html)?;
        }
        None => {
            results.confirm_unchanged()?;
            save::save(&path, &html)?;
        }
    }
    Ok(path)
}

/// Fails now, before the work, if the page of a result could not be written into `folder` after it.
pub(crate) fn check_room(folder: &Path) -> Result<(), Error> {
    save::may_replace(&folder.join(REPORT))
}

/// The command whose result is in `folder`, if there is one.
pub(crate) fn command_of(folder: &Path) -> Option<&'static str> {
    Some(match Kind::of(&Results::open(folder).ok()?) {
        Kind::Run => "run",
        Kind::MonteCarlo => "montecarlo",
        Kind::Sweep => "sweep",
        Kind::Pareto => "pareto",
        Kind::Size => "size",
    })
}

fn page_of(results: &Results) -> Result<Page, Error> {
    match Kind::of(results) {
        Kind::Run => single::page(results),
        Kind::MonteCarlo => ensemble::page(results),
        Kind::Sweep => Ok(sweep::Swept::read(results)?.page()),
        Kind::Size => Ok(size::ChosenPlant::read(results)?.page()),
        Kind::Pareto => Ok(pareto::Front::read(results)?.page()),
    }
}
