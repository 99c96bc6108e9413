//! Parquet files.

use std::fmt::Display;
use std::fs::File;
use std::path::Path;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Array, ArrayRef, RecordBatch, StringArray};
use arrow_cast::cast;
use arrow_schema::{DataType, Field, TimeUnit};
use jiff::tz::TimeZone;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Type;
use parquet::file::metadata::ParquetMetaData;

use super::pandas_periods::period_starts;
use crate::io::series::error::ReadError;
use crate::io::series::grid::{Grid, check_size};
use crate::io::series::sheet::{Format, Sheet};
use crate::io::series::{clock, limits};

pub(super) fn read(place: &str, path: &Path) -> Result<Sheet, ReadError> {
    sheet(place, path).map_err(|cause| ReadError::new(place, cause))
}

fn damaged(error: impl Display) -> String {
    format!("is not a readable Parquet file ({error}); write it again")
}

/// The column names are row 0, so that the data counts from row 1.
fn sheet(place: &str, path: &Path) -> Result<Sheet, String> {
    let file = File::open(path).map_err(damaged)?;
    let builder = ParquetRecordBatchReaderBuilder::try_new(file).map_err(damaged)?;
    let batch_rows = safe_batch_rows(builder.metadata())?;
    let (mut grid, mut notes, mut zone) = (Grid::default(), Vec::new(), None);
    for field in builder.schema().fields() {
        grid.push_text(field.name())?;
        let units = ["unit", "units"].into_iter().filter_map(|key| field.metadata().get(key));
        notes.extend(units.map(|unit| format!("{} in {unit}", field.name())));
        if let DataType::Timestamp(_, Some(name)) = field.data_type() {
            zone = zone.or(TimeZone::get(name).ok());
        }
    }
    // Spark and Hive write instants so, with no zone; Arrow's own schema would say if they are local.
    let mut keys = builder.metadata().file_metadata().key_value_metadata().into_iter().flatten();
    if builder.parquet_schema().columns().iter().any(|column| column.physical_type() == Type::INT96)
        && !keys.any(|pair| pair.key == "ARROW:schema")
    {
        notes.push("INT96 stamps are in UTC".into());
    }
    grid.end_row(0)?;
    let mut line = 0;
    for batch in builder.with_batch_size(batch_rows).build().map_err(damaged)? {
        push_batch(&mut grid, &batch.map_err(damaged)?, &mut line)?;
    }
    Ok(Sheet { notes, zone, ..Sheet::new(place, Format::Parquet, grid) })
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
    let columns = (batch.columns().iter().zip(batch.schema_ref().fields()))
        .map(|(column, field)| as_text(column, field))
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

/// The column's text, and whether it holds numbers.
fn as_text(column: &ArrayRef, field: &Field) -> Result<(StringArray, bool), String> {
    let ticks = || cast(column, &DataType::Int64).map_err(damaged);
    let (unit, zone) = match column.data_type() {
        DataType::Dictionary(_, values) => {
            return as_text(&cast(column, values).map_err(damaged)?, field);
        }
        _ if field.extension_type_name() == Some("pandas.period") => {
            return Ok((period_starts(ticks()?.as_primitive(), field), false));
        }
        DataType::Timestamp(unit, zone) => (unit, zone),
        other => {
            // A list or a blob matters only if a series names it, and then fails as any text does.
            let unusable = || vec![other.to_string(); column.len()].into();
            let text = cast(column, &DataType::Utf8);
            let text = text.map_or_else(|_| unusable(), |text| text.as_string().clone());
            return Ok((text, other.is_numeric()));
        }
    };
    let per_second = match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1_000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    };
    let suffix = if zone.is_some() { "Z" } else { "" };
    let text = |ticks: i64| {
        clock::civil_text(ticks.saturating_add(per_second / 2).div_euclid(per_second)) + suffix
    };
    Ok((ticks()?.as_primitive::<Int64Type>().iter().map(|ticks| ticks.map(text)).collect(), false))
}
