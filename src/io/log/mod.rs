//! Results on disk: Parquet tables streamed in batches, in a folder that is whole or not there.

mod background;
mod book;
mod encoder;
mod folder;
mod grid;
mod job;
pub(crate) mod layout;
mod numbers;
mod owned;
mod parts;
mod pipes;
pub(crate) mod read;
mod sheet;
pub(crate) mod stored;
mod switch;
mod table_file;
mod tables;

pub(crate) use book::{Book, Marks, ends_group};
pub(crate) use folder::{Folder, SCENARIO, SUMMARY};
pub(crate) use job::{Job, Pace};
pub(crate) use parts::{Parts, copy_parts};
pub(crate) use sheet::{Cell, Columns, Pages, number};
pub(crate) use table_file::TableFile;
pub(crate) use tables::StepLogs;

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::Error;

/// The version of the output folder's format.
pub(crate) const FORMAT: u32 = 1;

/// The ending of whatever is not yet part of a result, so that no reader takes it for a table.
const ASIDE: &str = ".aside";

fn aside(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{ASIDE}"))
}

pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::Run(format!("cannot write {}: {cause}", path.display()))
}

fn unless_absent<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(T::default()),
        other => other,
    }
}

/// The names in a folder that are text, sorted.
fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    Ok(names)
}
