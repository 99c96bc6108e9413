//! Results on disk: Parquet tables streamed in batches, in a folder that is whole or not there.

mod folder;
pub(crate) mod layout;
mod pipes;
pub(crate) mod read;
mod sheet;
mod tables;

pub(crate) use folder::Folder;
pub(crate) use tables::StepLogs;

use std::fmt::Display;
use std::path::Path;

use crate::Error;

/// The version of the output folder's format.
pub(crate) const FORMAT: u32 = 1;

fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::Run(format!("cannot write {}: {cause}", path.display()))
}
