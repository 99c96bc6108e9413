//! A file's cells as text, before anything is known of what they mean.

use super::limits::{self, too_large, too_many};

/// Set in a cell's end offset where the file stored a number, whose text then has a decimal point.
const STORED_NUMBER: u32 = 1 << 31;

/// The rows that are not blank. They may differ in width; a cell past a row's end is empty.
#[derive(Debug, Default)]
pub(super) struct Grid {
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<Row>,
}

#[derive(Debug)]
struct Row {
    cells_end: u32,
    line: u32,
}

impl Grid {
    /// Adds a cell to the open row.
    pub fn push_text(&mut self, text: &str) -> Result<(), String> {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        self.push(text.trim_matches(is_padding), 0)
    }

    /// Adds a cell that the file stored as a number.
    pub fn push_number(&mut self, text: &str) -> Result<(), String> {
        self.push(text, STORED_NUMBER)
    }

    fn push(&mut self, text: &str, flag: u32) -> Result<(), String> {
        if self.open_width() >= limits::COLUMNS {
            return Err(too_many(limits::COLUMNS, "columns"));
        }
        if text.len() > limits::CELL_BYTES {
            return Err(too_many(limits::CELL_BYTES, "bytes in a cell"));
        }
        check_size(self.cell_ends.len() + 1, self.text.len() + text.len())?;
        self.text.push_str(text);
        self.cell_ends.push(self.text.len() as u32 | flag);
        Ok(())
    }

    /// Closes the open row, which is `line` of the file, or drops it if it is blank.
    pub fn end_row(&mut self, line: usize) -> Result<(), String> {
        let first = self.first_cell(self.rows.len());
        if self.text_start(first) == self.text.len() {
            self.cell_ends.truncate(first);
            return Ok(());
        }
        if self.rows.len() >= limits::ROWS {
            return Err(too_many(limits::ROWS, "rows"));
        }
        self.rows.push(Row {
            cells_end: self.cell_ends.len() as u32,
            line: u32::try_from(line).unwrap_or(u32::MAX),
        });
        Ok(())
    }

    pub fn open_width(&self) -> usize {
        self.cell_ends.len() - self.first_cell(self.rows.len())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Cells and bytes of text held.
    pub fn size(&self) -> (usize, usize) {
        (self.cell_ends.len(), self.text.len())
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].cells_end as usize - self.first_cell(row)
    }

    pub fn text(&self, row: usize, col: usize) -> &str {
        if col >= self.width(row) {
            return "";
        }
        let cell = self.first_cell(row) + col;
        &self.text[self.text_start(cell)..self.text_start(cell + 1)]
    }

    pub fn is_stored_number(&self, row: usize, col: usize) -> bool {
        col < self.width(row) && self.cell_ends[self.first_cell(row) + col] & STORED_NUMBER != 0
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |col| self.text(row, col))
    }

    /// The cells of `row` that are not empty, each with its column.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = (usize, &str)> {
        (self.cells(row).enumerate()).filter(|(_, text)| !text.is_empty())
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |above| self.rows[above].cells_end as usize)
    }

    fn text_start(&self, cell: usize) -> usize {
        cell.checked_sub(1).map_or(0, |left| (self.cell_ends[left] & !STORED_NUMBER) as usize)
    }
}

/// Refuses more cells or text than one file may hold.
pub(super) fn check_size(cells: usize, text_bytes: usize) -> Result<(), String> {
    if cells > limits::CELLS {
        Err(too_many(limits::CELLS, "cells"))
    } else if text_bytes > limits::UNPACKED_BYTES {
        Err(too_large("unpacks to", limits::UNPACKED_BYTES))
    } else {
        Ok(())
    }
}
