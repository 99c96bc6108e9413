//! Rows to the files that spreadsheets open, a row at a time.

mod cell;
mod delimited;
mod file;
mod parquet;
mod xlsx;

pub(super) use cell::{Cell, Column, Content, Written};
pub(super) use delimited::Csv;
pub(super) use file::Format;
pub(super) use parquet::Parquet;
pub(super) use xlsx::{Book, Sheet, check_size};
