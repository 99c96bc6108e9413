//! One Parquet table, written a batch of rows at a time so that memory does not grow with the run.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::{
    ArrayRef, Float64Array, Int64Array, RecordBatch, StringArray, TimestampMicrosecondArray,
};
use arrow::datatypes::{Field, Schema};
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use super::cannot_write;
use crate::Error;
use crate::series::TimeAxis;

const BATCH_ROWS: usize = 4096;
const GROUP_ROWS: usize = 16 * BATCH_ROWS;

/// How a column's value comes from a row.
pub(super) enum Cell<R> {
    Number(fn(&R) -> f64),
    /// Null where the quantity does not exist.
    MaybeNumber(fn(&R) -> Option<f64>),
    Whole(fn(&R) -> i64),
    Word(fn(&R) -> &'static str),
    /// One of a list of names, by its place; null for none.
    Name(Vec<String>, fn(&R) -> Option<usize>),
}

pub(super) type Columns<R> = Vec<(&'static str, Cell<R>)>;

/// A table of `step`, `time` and the given columns.
pub(super) struct Sheet<R> {
    path: PathBuf,
    axis: TimeAxis,
    columns: Columns<R>,
    rows: Vec<(usize, R)>,
    schema: Arc<Schema>,
    writer: ArrowWriter<File>,
}

impl<R> Sheet<R> {
    pub fn create(path: &Path, axis: &TimeAxis, columns: Columns<R>) -> Result<Self, Error> {
        let names = ["step", "time"].into_iter().chain(columns.iter().map(|(name, _)| *name));
        let fields = names.zip(arrays(axis, &columns, &[]));
        let fields = fields.map(|(name, array)| Field::new(name, array.data_type().clone(), true));
        let schema = Arc::new(Schema::new(fields.collect::<Vec<_>>()));
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_max_row_group_row_count(Some(GROUP_ROWS))
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_dictionary_enabled(false);
        for (name, cell) in &columns {
            if matches!(cell, Cell::Word(_) | Cell::Name(..)) {
                properties = properties.set_column_dictionary_enabled((*name).into(), true);
            }
        }
        let file = File::create(path).map_err(|error| cannot_write(path, error))?;
        let writer = ArrowWriter::try_new(file, schema.clone(), Some(properties.build()))
            .map_err(|error| cannot_write(path, error))?;
        let rows = Vec::with_capacity(BATCH_ROWS);
        Ok(Self { path: path.to_owned(), axis: axis.clone(), columns, rows, schema, writer })
    }

    #[inline]
    pub fn push(&mut self, step: usize, row: R) -> Result<(), Error> {
        self.rows.push((step, row));
        if self.rows.len() == BATCH_ROWS { self.write_batch() } else { Ok(()) }
    }

    fn write_batch(&mut self) -> Result<(), Error> {
        let arrays = arrays(&self.axis, &self.columns, &self.rows);
        self.rows.clear();
        let batch = RecordBatch::try_new(self.schema.clone(), arrays)
            .map_err(|error| cannot_write(&self.path, error))?;
        self.writer.write(&batch).map_err(|error| cannot_write(&self.path, error))
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.write_batch()?;
        self.writer.close().map(drop).map_err(|error| cannot_write(&self.path, error))
    }
}

fn arrays<R>(axis: &TimeAxis, columns: &Columns<R>, rows: &[(usize, R)]) -> Vec<ArrayRef> {
    let steps = || rows.iter().map(|&(step, _)| step as i64);
    let times = steps().map(|step| (axis.start.as_second() + step * axis.step_s) * 1_000_000);
    let mut arrays: Vec<ArrayRef> = vec![
        Arc::new(Int64Array::from_iter_values(steps())),
        Arc::new(TimestampMicrosecondArray::from_iter_values(times).with_timezone("UTC")),
    ];
    let rows = || rows.iter().map(|(_, row)| row);
    // Adding 0 turns −0, which readers would print as such, into 0.
    arrays.extend(columns.iter().map(|(_, cell)| -> ArrayRef {
        match cell {
            Cell::Number(of) => {
                Arc::new(Float64Array::from_iter_values(rows().map(|row| of(row) + 0.0)))
            }
            Cell::MaybeNumber(of) => {
                Arc::new(Float64Array::from_iter(rows().map(|row| Some(of(row)? + 0.0))))
            }
            Cell::Whole(of) => Arc::new(Int64Array::from_iter_values(rows().map(of))),
            Cell::Word(of) => Arc::new(StringArray::from_iter_values(rows().map(of))),
            Cell::Name(names, of) => {
                Arc::new(StringArray::from_iter(rows().map(|row| Some(&names[of(row)?]))))
            }
        }
    }));
    arrays
}
