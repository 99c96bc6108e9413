//! An output folder read back. Tables are streamed, so that memory does not grow with the run.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, Float64Array, StringArray};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::DataType;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::FORMAT;
use super::names::SUMMARY;
use super::owned::{FileState, Owned};
use crate::Error;

const BATCH_ROWS: usize = 8192;

/// A complete output folder in a format that this version knows.
pub(crate) struct Results {
    pub path: PathBuf,
    pub summary: Value,
    owned: Owned,
}

impl Results {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let refused = |cause: &str| Err(Error::Input(format!("{} {cause}", path.display())));
        match fs::metadata(path) {
            Err(error) => return refused(&format!("cannot be read: {error}")),
            Ok(found) if !found.is_dir() => {
                return refused("is a file; name the output folder of a run");
            }
            Ok(_) => {}
        }
        if matches!(path.join(SUMMARY).try_exists(), Ok(false)) {
            let was_begun =
                [".windheat", "system.parquet"].iter().any(|name| path.join(name).exists());
            return refused(if was_begun {
                "is incomplete: it has no summary.json, so its run is under way, failed or was stopped"
            } else {
                "is not an output folder of windheat: it has no summary.json"
            });
        }
        let summary: Value = read_json(&path.join(SUMMARY))?;
        match summary["format"].as_u64() {
            Some(format) if format > FORMAT.into() => refused(&format!(
                "has format {format}, and this version of windheat reads format {FORMAT}; upgrade it"
            )),
            Some(_) => {
                let owned = Owned::read(path).map_err(|error| unreadable(path, &error))?;
                Ok(Self { path: path.to_owned(), summary, owned })
            }
            None => Err(damaged(&path.join(SUMMARY), "it has no `format`")),
        }
    }

    /// The keys of `summary.json` that `T` names.
    pub fn summarised<T: DeserializeOwned>(&self) -> Result<T, Error> {
        T::deserialize(&self.summary).map_err(|error| self.damaged(SUMMARY, error))
    }

    pub fn json<T: DeserializeOwned>(&self, name: &str) -> Result<T, Error> {
        read_json(&self.path.join(name))
    }

    pub fn has(&self, name: &str) -> bool {
        self.path.join(name).exists()
    }

    pub fn table(&self, name: &str) -> Result<Table, Error> {
        let path = self.path.join(name);
        let reader = open_parquet(&path)?;
        let columns = reader.schema().fields().iter().map(|field| field.name().clone()).collect();
        let rows = reader.metadata().file_metadata().num_rows().try_into().unwrap_or(0);
        Ok(Table { path, columns, rows })
    }

    pub fn damaged(&self, name: &str, cause: impl Display) -> Error {
        damaged(&self.path.join(name), cause)
    }

    /// To be called after reading. Fails if another run has taken the folder since it was opened, so
    /// that what was read may be of both, or if a table has changed: Parquet misses a flipped bit.
    pub fn confirm_unchanged(&self) -> Result<(), Error> {
        let is_changed = |name: &&str| {
            let path = self.path.join(name);
            name.ends_with(".parquet")
                && path.is_file()
                && self.owned.state(name, &path) == FileState::Changed
        };
        let changed = self.owned.names().into_iter().find(is_changed);
        if !Self::open(&self.path).is_ok_and(|now| now.summary == self.summary) {
            let path = self.path.display();
            return Err(Error::Run(format!("{path} changed while it was read; try again")));
        }
        changed.map_or(Ok(()), |name| Err(self.damaged(name, "it is not as windheat wrote it")))
    }
}

/// A Parquet file whose footer could be read.
#[derive(Clone)]
pub(crate) struct Table {
    path: PathBuf,
    columns: Vec<String>,
    pub rows: usize,
}

/// Some columns of a table, with one batch of their rows in memory.
pub(crate) struct Rows<'a> {
    table: &'a Table,
    reader: ParquetRecordBatchReader,
    /// Of the texts, and of the numbers.
    names: [Vec<String>; 2],
    texts: Vec<StringArray>,
    numbers: Vec<Float64Array>,
    unread: std::ops::Range<usize>,
}

/// A place in a batch of columns.
pub(crate) struct Row<'a> {
    texts: &'a [StringArray],
    numbers: &'a [Float64Array],
    index: usize,
}

impl Row<'_> {
    /// Empty for a null.
    pub fn text(&self, column: usize) -> &str {
        let array = &self.texts[column];
        if array.is_null(self.index) { "" } else { array.value(self.index) }
    }

    /// NaN for a null.
    pub fn number(&self, column: usize) -> f64 {
        let array = &self.numbers[column];
        if array.is_null(self.index) { f64::NAN } else { array.value(self.index) }
    }
}

impl Table {
    pub fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| name == column)
    }

    pub fn damaged(&self, cause: impl Display) -> Error {
        damaged(&self.path, cause)
    }

    /// Visits every row. A row's columns are numbered as they are listed here.
    pub fn scan(
        &self,
        texts: &[&str],
        numbers: &[&str],
        mut visit: impl FnMut(Row) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut rows = self.read(texts, numbers)?;
        while let Some(row) = rows.next()? {
            visit(row)?;
        }
        Ok(())
    }

    /// As [`Self::scan`], for a reader that asks for each row.
    pub fn read(&self, texts: &[&str], numbers: &[&str]) -> Result<Rows<'_>, Error> {
        let place = |wanted: &&str| {
            let place = self.columns.iter().position(|name| name == wanted);
            place.ok_or_else(|| self.damaged(format!("it has no column `{wanted}`")))
        };
        let places: Vec<usize> =
            texts.iter().chain(numbers).map(place).collect::<Result<_, _>>()?;
        let builder = open_parquet(&self.path)?;
        let mask = ProjectionMask::roots(builder.parquet_schema(), places);
        let builder = builder.with_projection(mask).with_batch_size(BATCH_ROWS);
        Ok(Rows {
            table: self,
            reader: guarded(&self.path, || builder.build())?,
            names: [texts, numbers].map(|names| names.iter().map(|&name| name.into()).collect()),
            texts: Vec::new(),
            numbers: Vec::new(),
            unread: 0..0,
        })
    }
}

impl Rows<'_> {
    pub fn next(&mut self) -> Result<Option<Row<'_>>, Error> {
        while self.unread.is_empty() {
            let Some(batch) = guarded(&self.table.path, || self.reader.next().transpose())? else {
                return Ok(None);
            };
            let column = |name: &str, kind: &DataType| -> Result<ArrayRef, Error> {
                let strict = CastOptions { safe: false, ..Default::default() };
                cast_with_options(&batch[name], kind, &strict)
                    .map_err(|error| self.table.damaged(format!("column `{name}`: {error}")))
            };
            self.texts = (self.names[0].iter())
                .map(|name| Ok(column(name, &DataType::Utf8)?.as_string().clone()))
                .collect::<Result<_, Error>>()?;
            self.numbers = (self.names[1].iter())
                .map(|name| Ok(column(name, &DataType::Float64)?.as_primitive().clone()))
                .collect::<Result<_, Error>>()?;
            self.unread = 0..batch.num_rows();
        }
        Ok(self.unread.next().map(|index| Row {
            texts: &self.texts,
            numbers: &self.numbers,
            index,
        }))
    }
}

fn open_parquet(path: &Path) -> Result<ParquetRecordBatchReaderBuilder<File>, Error> {
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    guarded(path, || ParquetRecordBatchReaderBuilder::try_new(file))
}

/// The Parquet library answers some damage with an error, and some with a panic.
fn guarded<T, E: Display>(path: &Path, read: impl FnOnce() -> Result<T, E>) -> Result<T, Error> {
    match crate::io::series::unless_panic(read) {
        Some(result) => result.map_err(|error| damaged(path, error)),
        None => Err(damaged(path, "it cannot be decoded")),
    }
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let bytes = fs::read(path).map_err(|error| unreadable(path, &error))?;
    serde_json::from_slice(&bytes).map_err(|error| damaged(path, error))
}

fn unreadable(path: &Path, error: &std::io::Error) -> Error {
    Error::Input(match error.kind() {
        ErrorKind::NotFound => format!("{} is missing; repeat the run", path.display()),
        _ => format!("{} cannot be read: {error}", path.display()),
    })
}

fn damaged(path: &Path, cause: impl Display) -> Error {
    Error::Input(format!("{} is damaged: {cause}; delete it and repeat the run", path.display()))
}
