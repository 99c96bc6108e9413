//! People's files, turned into values on the run's time axis.
//!
//! A file becomes a grid of cells (`formats`), the grid a table with a header (`layout`), the
//! table's stamps instants (`time`), and a column a series on the run's steps (`load`).

mod calendar;
mod clock;
mod curve;
mod error;
mod files;
mod formats;
mod grid;
mod layout;
mod limits;
mod load;
mod names;
mod number;
mod options;
mod panics;
mod pieces;
mod repetition;
mod resample;
mod sheet;
mod stamp;
mod stated_unit;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod unit;

pub(crate) use calendar::{Calendar, Period};
pub(crate) use clock::{instant, length_text};
pub(crate) use error::ReadError;
pub(crate) use files::Files;
pub(crate) use formats::read_bytes;
pub(crate) use load::{Loaded, Measure, Request};
pub(crate) use names::closest;
pub(crate) use options::{FileSeries, ReadOptions, Transform};
pub(crate) use panics::unless_panic;
pub(crate) use repetition::Undated;
pub(crate) use table::Table;
pub(crate) use unit::Unit;
