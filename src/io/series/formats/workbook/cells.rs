//! A workbook's cells to a grid, with merged cells filled in.

use std::collections::BTreeMap;

use calamine::{Data, Dimensions, ExcelDateTime};
use jiff::{Span, SpanRelativeTo};

use super::archive::damaged;
use crate::io::series::clock::{civil_text, clock_text, serial_to_seconds};
use crate::io::series::error::ReadError;
use crate::io::series::grid::Grid;
use crate::io::series::limits;
use crate::io::series::sheet::{Format, Sheet, UNCALCULATED};

#[derive(Clone)]
pub(super) struct Cell {
    pub text: String,
    is_number: bool,
}

impl Cell {
    pub fn of(value: &Data) -> Self {
        let text = match value {
            Data::DateTime(moment) => moment_text(moment),
            Data::DurationIso(text) => (text.parse::<Span>())
                .and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours()))
                .map_or(text.clone(), |length| clock_text(length.as_secs_f64().round() as i64)),
            other => other.to_string(),
        };
        Self { text, is_number: matches!(value, Data::Int(_) | Data::Float(_)) }
    }

    pub fn uncalculated() -> Self {
        Self { text: UNCALCULATED.into(), is_number: false }
    }
}

/// By column, whether none of its formulas has a result other than 0 or nothing.
#[derive(Default)]
pub(super) struct Placeholders(BTreeMap<u32, bool>);

impl Placeholders {
    pub fn note(&mut self, col: u32, is_placeholder: bool) {
        *self.0.entry(col).or_insert(true) &= is_placeholder;
    }

    pub fn fill(&self, col: u32) -> bool {
        self.0.get(&col) == Some(&true)
    }
}

/// Takes cells row by row, from the left.
pub(super) struct SheetBuilder {
    sheet: Sheet,
    /// The last row and column of each merged range, by its first.
    merged: BTreeMap<(u32, u32), (u32, u32)>,
    row: u32,
    /// By column, the open row's cell and the last row that it reaches.
    open: BTreeMap<u32, (Cell, u32)>,
}

impl SheetBuilder {
    pub fn new(place: &str, merged: Vec<Dimensions>) -> Self {
        Self {
            sheet: Sheet::new(place, Format::Workbook, Grid::default()),
            merged: merged.into_iter().map(|range| (range.start, range.end)).collect(),
            row: 0,
            open: BTreeMap::new(),
        }
    }

    pub fn error(&self, cause: String) -> ReadError {
        ReadError::at_row(&self.sheet.place, self.row as usize + 1, cause)
    }

    /// A merged value holds in each of its rows. Text is not repeated across, where it is a title.
    pub fn add(&mut self, (row, col): (u32, u32), cell: Cell) -> Result<(), ReadError> {
        if cell.text.is_empty() {
            return Ok(());
        } else if row < self.row {
            return Err(self.error(damaged("its cells are out of order")));
        }
        self.close_rows_before(row)?;
        let (last_row, last_col) = self.merged.get(&(row, col)).copied().unwrap_or((row, col));
        let last_col = if cell.is_number { last_col.max(col) } else { col };
        if last_col as usize >= limits::COLUMNS {
            return Err(self.error(limits::too_many(limits::COLUMNS, "columns")));
        }
        for col in col..=last_col {
            if cell.is_number && last_row > row {
                self.sheet.merged_columns.insert(col as usize);
            }
            // What lies hidden under a merged cell is not what the user sees.
            self.open.entry(col).or_insert_with(|| (cell.clone(), last_row));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Sheet, ReadError> {
        self.close_rows_before(self.row.saturating_add(limits::ROWS as u32))?;
        Ok(self.sheet)
    }

    fn close_rows_before(&mut self, row: u32) -> Result<(), ReadError> {
        while self.row < row && !self.open.is_empty() {
            self.close_row().map_err(|cause| self.error(cause))?;
            self.open.retain(|_, (_, last_row)| *last_row > self.row);
            self.row += 1;
        }
        self.row = row;
        Ok(())
    }

    fn close_row(&mut self) -> Result<(), String> {
        let grid = &mut self.sheet.grid;
        for (&col, (cell, _)) in &self.open {
            while grid.open_width() < col as usize {
                grid.push_text("")?;
            }
            if cell.is_number { grid.push_number(&cell.text)? } else { grid.push_text(&cell.text)? }
        }
        grid.end_row(self.row as usize + 1)
    }
}

/// To the second, since a column filled down by adding 1/24 drifts by milliseconds.
fn moment_text(moment: &ExcelDateTime) -> String {
    const LAST_SERIAL: f64 = 2_957_000.0;
    let days = moment.as_f64();
    if !(0.0..LAST_SERIAL).contains(&days) {
        return format!("day {days}");
    }
    if moment.is_duration() || days <= 1.0 {
        return clock_text((days * 86_400.0).round() as i64);
    }
    // The value keeps its date system private, but compares by it.
    let is_1904 = ExcelDateTime::new(days, calamine::ExcelDateTimeType::DateTime, true) == *moment;
    let days = if is_1904 { days + 1462.0 } else { days };
    civil_text(serial_to_seconds(days))
}
