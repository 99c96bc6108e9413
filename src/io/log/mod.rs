//! Results on disk: Parquet tables streamed in batches, in a folder that is whole or not there.

mod background;
mod book;
mod checksum;
mod encoder;
mod folder;
mod grid;
mod job;
pub(crate) mod layout;
mod names;
mod numbers;
mod owned;
mod parts;
pub(crate) mod pipe_layout;
mod pipes;
pub(crate) mod read;
mod sheet;
pub(crate) mod stored;
mod switch;
mod table_file;
mod tables;

pub(crate) use book::{Book, Marks, ends_group};
pub(crate) use checksum::Checksum;
pub(crate) use folder::Folder;
pub(crate) use job::{CheckpointTimer, Job, unfinished_command};
pub(crate) use names::{SCENARIO, SUMMARY};
pub(crate) use parts::{Parts, copy_parts};
pub(crate) use sheet::{Cell, Columns, Pages, number};
pub(crate) use table_file::{Mark, TableFile};
pub(crate) use tables::StepLogs;

use std::fmt::Display;
use std::path::Path;

use crate::Error;

/// The version of the output folder's format.
pub(crate) const FORMAT: u32 = 1;

pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::Run(format!("cannot write {}: {cause}", path.display()))
}
