//! One per-step table, written a batch of rows at a time so that memory does not grow with the run.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow_array::{
    ArrayRef, BooleanArray, DictionaryArray, Float64Array, Int32Array, Int64Array, StringArray,
    TimestampMicrosecondArray,
};
use arrow_schema::{DataType, Field};

use super::TableFile;
use crate::Error;
use crate::engine::model::TimeAxis;

const BATCH_ROWS: usize = 1024;

/// How a column's value comes from a row.
pub(crate) enum Cell<R> {
    /// Of many rows at once. [`number`] makes it.
    Number(fn(&[Row<R>]) -> Vec<f64>),
    /// Null where the quantity does not exist.
    MaybeNumber(fn(&R) -> Option<f64>),
    Whole(fn(&R) -> i64),
    Flag(fn(&R) -> bool),
    Word(fn(&R) -> &'static str),
    /// One of a list of names, by its place; null for none.
    Name(Vec<String>, fn(&R) -> Option<usize>),
}

/// With its sample and step.
type Row<R> = (u32, u32, R);

/// A [`Cell::Number`] from what one row gives. Most columns are numbers, so each has a loop of its
/// own, with no call for each row. Adding 0 turns −0, which readers would print as such, into 0.
macro_rules! number {
    (|$row:pat_param| $value:expr) => {
        $crate::io::log::Cell::Number(|rows| rows.iter().map(|(.., $row)| $value + 0.0).collect())
    };
}
pub(crate) use number;

pub(crate) type Columns<R> = Vec<(&'static str, Cell<R>)>;

/// A table of `step`, `time` and the given columns; in a part, `sample` comes first.
pub(crate) struct Sheet<R> {
    name: &'static str,
    axis: TimeAxis,
    columns: Columns<R>,
    /// By column, its names. Parquet takes places in this list far faster than the names themselves.
    names: Vec<ArrayRef>,
    sample: Option<u32>,
    rows: Vec<Row<R>>,
    /// None for a table that was not asked for.
    file: Option<TableFile>,
    /// Whether rows wait for [`Pages::take_numbers`], and go to no file.
    pub(super) is_read_back: bool,
}

/// A sheet, whatever its rows.
pub(crate) trait Pages {
    fn name(&self) -> &'static str;
    /// The sample to which the next rows belong.
    fn set_sample(&mut self, sample: u32);
    /// The file, with every row handed to it.
    fn file(&mut self) -> Result<Option<&mut TableFile>, Error>;
    /// Moves the rows' numbers to `numbers`, each under its table, its row's names and its column.
    fn take_numbers(&mut self, numbers: &mut BTreeMap<String, f64>);
}

impl<R> Sheet<R> {
    pub(super) fn new(
        name: &'static str,
        axis: &TimeAxis,
        columns: Columns<R>,
        sample: Option<u32>,
        open: impl FnOnce(Vec<Field>) -> Result<Option<TableFile>, Error>,
    ) -> Result<Self, Error> {
        let names = columns.iter().map(|(_, cell)| -> ArrayRef {
            let names = if let Cell::Name(names, _) = cell { names.as_slice() } else { &[] };
            Arc::new(StringArray::from_iter_values(names))
        });
        let mut sheet = Self {
            name,
            axis: axis.clone(),
            names: names.collect(),
            columns,
            sample,
            rows: Vec::new(),
            file: None,
            is_read_back: false,
        };
        let names = sample.map(|_| "sample").into_iter().chain(["step", "time"]);
        let names = names.chain(sheet.columns.iter().map(|(name, _)| *name));
        let fields = names.zip(sheet.arrays());
        let fields = fields.map(|(name, array)| match array.data_type() {
            DataType::Dictionary(..) => Field::new(name, DataType::Utf8, true),
            other => Field::new(name, other.clone(), true),
        });
        sheet.file = open(fields.collect())?;
        Ok(sheet)
    }

    #[inline]
    pub fn push(&mut self, step: usize, row: R) -> Result<(), Error> {
        self.extend(step, std::iter::once(row))
    }

    #[inline]
    pub fn extend(&mut self, step: usize, rows: impl Iterator<Item = R>) -> Result<(), Error> {
        if self.file.is_some() || self.is_read_back {
            let sample = self.sample.unwrap_or(0);
            self.rows.extend(rows.map(|row| (sample, step as u32, row)));
        }
        if self.rows.len() >= BATCH_ROWS && !self.is_read_back {
            self.write_batch()
        } else {
            Ok(())
        }
    }

    fn write_batch(&mut self) -> Result<(), Error> {
        if self.rows.is_empty() {
            return Ok(());
        }
        let arrays = self.arrays();
        self.rows.clear();
        self.file.as_mut().map_or(Ok(()), |file| file.write(arrays))
    }

    fn arrays(&self) -> Vec<ArrayRef> {
        let mut arrays: Vec<ArrayRef> = Vec::new();
        if self.sample.is_some() {
            let samples = self.rows.iter().map(|&(sample, ..)| i64::from(sample));
            arrays.push(Arc::new(Int64Array::from_iter_values(samples)));
        }
        let steps = || self.rows.iter().map(|&(_, step, _)| i64::from(step));
        let (start_s, step_s) = (self.axis.start.as_second(), self.axis.step_s);
        let times = steps().map(|step| (start_s + step * step_s) * 1_000_000);
        arrays.push(Arc::new(Int64Array::from_iter_values(steps())));
        arrays.push(Arc::new(
            TimestampMicrosecondArray::from_iter_values(times).with_timezone("UTC"),
        ));
        let rows = || self.rows.iter().map(|(.., row)| row);
        arrays.extend(self.columns.iter().zip(&self.names).map(|((_, cell), names)| -> ArrayRef {
            match cell {
                Cell::Number(of) => Arc::new(Float64Array::from(of(&self.rows))),
                Cell::MaybeNumber(of) => {
                    Arc::new(Float64Array::from_iter(rows().map(|row| Some(of(row)? + 0.0))))
                }
                Cell::Whole(of) => Arc::new(Int64Array::from_iter_values(rows().map(of))),
                Cell::Flag(of) => Arc::new(BooleanArray::from(rows().map(of).collect::<Vec<_>>())),
                Cell::Word(of) => Arc::new(StringArray::from_iter_values(rows().map(of))),
                Cell::Name(_, of) => {
                    let places: Vec<i32> =
                        rows().map(|row| of(row).map_or(-1, |at| at as i32)).collect();
                    let nulls =
                        places.contains(&-1).then(|| places.iter().map(|&at| at >= 0).collect());
                    let places = Int32Array::new(places.into(), nulls);
                    Arc::new(DictionaryArray::new(places, names.clone()))
                }
            }
        }));
        arrays
    }
}

impl<R> Pages for Sheet<R> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn set_sample(&mut self, sample: u32) {
        self.sample = Some(sample);
    }

    fn file(&mut self) -> Result<Option<&mut TableFile>, Error> {
        self.write_batch()?;
        Ok(self.file.as_mut())
    }

    fn take_numbers(&mut self, numbers: &mut BTreeMap<String, f64>) {
        for whole in self.rows.drain(..) {
            let (.., row) = &whole;
            let mut place = self.name.trim_end_matches(".parquet").to_owned();
            for (column, cell) in &self.columns {
                let number = match cell {
                    Cell::Number(of) => of(std::slice::from_ref(&whole)).pop(),
                    Cell::MaybeNumber(of) => of(row),
                    Cell::Whole(of) => Some(of(row) as f64),
                    Cell::Flag(of) => Some(f64::from(of(row))),
                    Cell::Name(names, of) if *column != "kind" => {
                        place.extend(of(row).into_iter().flat_map(|name| [".", &names[name]]));
                        None
                    }
                    Cell::Name(..) | Cell::Word(_) => None,
                };
                numbers.extend(number.map(|number| (format!("{place}.{column}"), number + 0.0)));
            }
        }
    }
}
