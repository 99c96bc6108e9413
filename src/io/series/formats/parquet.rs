//! Parquet files.

use std::fmt::Display;
use std::fs::File;
use std::path::Path;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Array, ArrayRef, RecordBatch, StringArray};
use arrow_cast::cast;
use arrow_schema::{DataType, TimeUnit};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Type;
use parquet::file::metadata::ParquetMetaData;

use super::{Format, Sheet};
use crate::io::series::error::ReadError;
use crate::io::series::grid::{Grid, check_size};
use crate::io::series::{limits, time};

pub(super) fn read(place: &str, path: &Path) -> Result<Sheet, ReadError> {
    Ok(Sheet {
        place: place.into(),
        name: None,
        format: Format::Parquet,
        encoding_doubt: None,
        grid: cells(path).map_err(|cause| ReadError::new(place, cause))?,
    })
}

fn damaged(error: impl Display) -> String {
    format!(
        "is not a readable Parquet file ({error}); write it again with Snappy or zstd compression"
    )
}

/// The column names are row 0, so that the data counts from row 1.
fn cells(path: &Path) -> Result<Grid, String> {
    let file = File::open(path).map_err(damaged)?;
    let builder = ParquetRecordBatchReaderBuilder::try_new(file).map_err(damaged)?;
    let batch_rows = safe_batch_rows(builder.metadata())?;
    let mut grid = Grid::default();
    for field in builder.schema().fields() {
        grid.push_text(field.name())?;
    }
    grid.end_row(0)?;
    let mut line = 0;
    for batch in builder.with_batch_size(batch_rows).build().map_err(damaged)? {
        push_batch(&mut grid, &batch.map_err(damaged)?, &mut line)?;
    }
    Ok(grid)
}

/// Checks the limits against the footer, and finds how many rows may be unpacked at a time.
fn safe_batch_rows(metadata: &ParquetMetaData) -> Result<usize, String> {
    let count = |number: i64| usize::try_from(number).map_err(damaged);
    let (mut rows, mut cells, mut bytes, mut longest_row) = (0_usize, 0_usize, 0_usize, 1);
    for group in metadata.row_groups() {
        rows = rows.saturating_add(count(group.num_rows())?);
        let mut text_bytes = 0_usize;
        for column in group.columns() {
            let size = count(column.uncompressed_size())?;
            cells = cells.saturating_add(count(column.num_values())?);
            bytes = bytes.saturating_add(size);
            if matches!(column.column_type(), Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) {
                text_bytes = text_bytes.saturating_add(size);
            }
        }
        // A dictionary lets every row repeat a string as long as its whole column.
        longest_row = longest_row.max(text_bytes);
    }
    if rows > limits::ROWS {
        return Err(limits::too_many(limits::ROWS, "rows"));
    }
    check_size(cells, bytes)?;
    Ok((limits::UNPACKED_BYTES / 4 / longest_row).clamp(1, 1024))
}

fn push_batch(grid: &mut Grid, batch: &RecordBatch, line: &mut usize) -> Result<(), String> {
    let columns = (batch.columns().iter())
        .map(|column| Ok((as_text(column)?, column.data_type().is_numeric())))
        .collect::<Result<Vec<_>, String>>()?;
    for row in 0..batch.num_rows() {
        for (column, is_numeric) in &columns {
            match (column.is_null(row), is_numeric) {
                // Not blank, or a row of nulls would be skipped and shift the rows after it.
                (true, _) => grid.push_text("null")?,
                (false, true) => grid.push_number(column.value(row))?,
                (false, false) => grid.push_text(column.value(row))?,
            }
        }
        *line += 1;
        grid.end_row(*line)?;
    }
    Ok(())
}

fn as_text(column: &ArrayRef) -> Result<StringArray, String> {
    let DataType::Timestamp(unit, zone) = column.data_type() else {
        // A list or a blob matters only if a series names it, and then fails as any text does.
        let unusable = || vec![column.data_type().to_string(); column.len()].into();
        let text = cast(column, &DataType::Utf8);
        return Ok(text.map_or_else(|_| unusable(), |text| text.as_string().clone()));
    };
    let per_second = match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1_000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    };
    let suffix = if zone.is_some() { "Z" } else { "" };
    let text = |ticks: i64| {
        time::civil_text(ticks.saturating_add(per_second / 2).div_euclid(per_second)) + suffix
    };
    let ticks = cast(column, &DataType::Int64).map_err(damaged)?;
    Ok((ticks.as_primitive::<Int64Type>().iter()).map(|ticks| ticks.map(text)).collect())
}
