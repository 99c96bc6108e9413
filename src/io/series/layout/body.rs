//! Rows judged against the look of the table's body.

use std::collections::HashSet;

use super::words::{
    STATISTICS, TOTALS, begins_with, is_comment, is_note, is_prose, is_value, is_word,
};
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::grid::Grid;
use crate::io::series::options::Decimal;
use crate::io::series::{names, number, stamp, unit};

const SAMPLE_ROWS: usize = 200;
const KEY_COLUMNS: &str = "name time date timestamp datetime";
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Mostly words where the table has numbers and dates.
    Labels,
    Mixed,
    Data,
    /// Too few cells for a header, or nothing in the columns that would tell.
    Other,
}

/// What the body of the table looks like.
pub(super) struct Body<'a> {
    grid: &'a Grid,
    /// The columns that mostly hold numbers or dates.
    pub value_columns: Vec<usize>,
    /// The first column that mostly holds dates or times.
    pub stamp_column: Option<usize>,
    /// The usual number of filled cells in a row.
    filled: usize,
    /// The usual number of cells in a row, filled or not.
    width: usize,
}

fn median(mut counts: Vec<usize>) -> usize {
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied().unwrap_or(0)
}

impl<'a> Body<'a> {
    /// Judged by the later half of the first rows, which is clear of titles.
    pub fn new(grid: &'a Grid) -> Self {
        let mut sample: Vec<usize> = (0..grid.len())
            .filter(|&row| !is_comment(grid, row) && !begins_with(grid, row, TOTALS))
            .take(SAMPLE_ROWS)
            .collect();
        let is_wide = |&row: &usize| grid.filled(row).count() > 1;
        if sample.iter().filter(|row| is_wide(row)).count() > 1 {
            while sample.last().is_some_and(|&row| is_note(grid, row)) {
                sample.pop();
            }
        }
        sample.drain(..sample.len() / 2);
        let widest = sample.iter().map(|&row| grid.width(row)).max().unwrap_or(0);
        let holds_values = |&col: &usize| {
            let cells = sample.iter().map(|&row| grid.text(row, col));
            let (values, words): (Vec<_>, Vec<_>) =
                (cells.filter(|text| !number::is_missing(text))).partition(|text| is_value(text));
            values.len() >= words.len().max(1)
        };
        let holds_stamps = |&col: &usize| {
            sample.iter().filter(|&&row| stamp::is_stamp(grid.text(row, col))).count() * 2
                > sample.len()
        };
        Self {
            grid,
            stamp_column: (0..widest).find(holds_stamps),
            value_columns: (0..widest).filter(holds_values).collect(),
            filled: median(sample.iter().map(|&row| grid.filled(row).count()).collect()),
            width: median(sample.iter().map(|&row| grid.width(row)).collect()),
        }
    }

    fn value_cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (self.value_columns.iter().map(move |&col| self.grid.text(row, col)))
            .filter(|text| !number::is_missing(text))
    }

    fn kind(&self, row: usize) -> Kind {
        let values = self.value_cells(row).filter(|text| is_value(text)).count();
        let words = self.value_cells(row).count() - values;
        // An index column has no name, so a header may be one cell short.
        let filled = self.grid.filled(row).count() + usize::from(self.grid.text(row, 0).is_empty());
        let is_wide = filled * 2 > self.filled && filled >= self.filled.min(2);
        let is_data = match self.stamp_column {
            Some(col) => {
                stamp::is_stamp(self.grid.text(row, col))
                    && !self.value_cells(row).take(1).any(is_word)
            }
            None => values > 0 && words == 0,
        };
        if is_data {
            Kind::Data
        } else if words == 0 || !is_wide {
            Kind::Other
        } else if words > values {
            Kind::Labels
        } else {
            Kind::Mixed
        }
    }

    /// The last row of names before the data begins.
    pub fn header_row(&self) -> Option<usize> {
        let grid = self.grid;
        let mut rows = (0..grid.len()).filter(|&row| !is_comment(grid, row));
        if self.value_columns.is_empty() {
            return rows.find(|&row| grid.filled(row).count() >= self.filled);
        }
        let (mut labels, mut mixed, mut data) = (None, None, None);
        // Small tables about the data may stand above or below it: each header, and its data rows.
        let mut tables: Vec<(usize, usize)> = Vec::new();
        for row in rows.take(SAMPLE_ROWS) {
            let is_apart = row > 0 && grid.line(row) > grid.line(row - 1) + 1;
            match (self.kind(row), labels.or(mixed)) {
                (Kind::Data, Some(header)) => {
                    tables.push((header, 1));
                    (labels, mixed) = (None, None);
                }
                (Kind::Data, None) => {
                    data = data.or(Some(row));
                    tables.last_mut().into_iter().for_each(|(_, rows)| *rows += 1);
                }
                (Kind::Labels, None)
                    if tables.last().is_some_and(|&(header, rows)| {
                        let is_new = is_apart
                            && grid.filled(row).count() > 1
                            && !self.is_entities(header)
                            && (self.stamp_column.is_some()
                                || grid.width(row) != grid.width(header))
                            || self.stamp_column.is_some() && rows == 1;
                        !is_new || grid.cells(row).eq(grid.cells(header))
                    }) => {}
                (Kind::Labels, _)
                    if labels.is_some_and(|above| {
                        self.is_units_row(row, false) || self.outranks(above, row)
                    }) => {}
                (Kind::Labels, _) => labels = Some(row),
                (Kind::Mixed, _) if data.is_none() && tables.is_empty() => mixed = Some(row),
                (Kind::Mixed | Kind::Other, _) => {}
            }
        }
        let longest = tables.iter().rev().max_by_key(|(_, rows)| rows).map(|&(header, _)| header);
        // NumPy writes the header as a comment, and pandas numbers columns that have no names.
        let is_numbered = |row| {
            grid.text(row, 0).is_empty()
                && grid.cells(row).skip(1).zip(0..).all(|(name, number)| name.parse() == Ok(number))
        };
        let first = data.map(|row| if is_numbered(row) { row + 1 } else { row });
        let unusual = || {
            first?.checked_sub(1).filter(|&row| self.kind(row) == Kind::Labels || is_numbered(row))
        };
        longest.or(labels).or(mixed).or_else(unusual)
    }

    fn is_entities(&self, header_row: usize) -> bool {
        self.stamp_column.is_none()
            && self.grid.cells(header_row).any(|name| names::key(name) == "name")
    }

    /// Whether a row between the header and the first stamp says more about the columns.
    pub fn is_subheading(&self, row: usize) -> bool {
        self.stamp_column.is_some_and(|col| match self.grid.text(row, col) {
            text if number::is_missing(text) => !self.value_cells(row).any(is_value),
            text => is_prose(text) && !text.contains(|c: char| c.is_ascii_digit()),
        })
    }

    /// Whether a row has only remarks that stand beside a dated table.
    pub fn is_remark(&self, row: usize) -> bool {
        self.stamp_column.is_some()
            && self.value_columns.iter().all(|&col| self.grid.text(row, col).is_empty())
    }

    /// Whether `above` is the header though `row` is words too: "p1, plant, north" below
    /// "name, from, to", or the names again in another language.
    fn outranks(&self, above: usize, row: usize) -> bool {
        let is_key = |text: &str| KEY_COLUMNS.split(' ').any(|key| key == names::key(text));
        let has_key = |row| self.grid.cells(row).any(is_key);
        let names: HashSet<&str> = self.grid.filled(above).map(|(_, name)| name).collect();
        let is_complete = names.len() == self.grid.filled(above).count()
            && (self.grid.filled(row)).all(|(col, _)| !self.grid.text(above, col).is_empty());
        let is_adjacent = self.grid.line(row) - self.grid.line(above) == row - above;
        is_complete && is_adjacent && has_key(above) && !has_key(row)
    }

    /// With `any_words`, the units need not be known ones.
    pub fn is_units_row(&self, row: usize, any_words: bool) -> bool {
        // A name that is merged down over the row of units is no unit.
        let is_own = |&(col, text): &(usize, &str)| {
            !number::is_missing(text) && (row == 0 || text != self.grid.text(row - 1, col))
        };
        let cells = || self.grid.filled(row).filter(is_own).map(|(_, text)| text);
        let is_unnamed = |col| number::is_missing(self.grid.text(row, col));
        self.value_cells(row).any(is_word)
            && cells().next().is_some()
            && (cells().all(unit::looks_like_unit)
                || self.stamp_column.is_some_and(is_unnamed) && cells().any(unit::is_known)
                || any_words && self.value_cells(row).all(is_prose))
    }

    /// Whether `row`, which follows the rows `above`, is one of totals or a note.
    pub fn is_footer(&self, row: usize, above: &[u32]) -> bool {
        let Some((col, first)) = self.grid.filled(row).next() else {
            return false;
        };
        if !self.value_columns.contains(&col) {
            // Here "total" may be an entity's name, so the numbers must bear it out.
            return begins_with(self.grid, row, TOTALS)
                && above.len() > 1
                && self.adds_up(row, above);
        }
        begins_with(self.grid, row, TOTALS)
            || begins_with(self.grid, row, STATISTICS)
            || self.filled > 1 && is_note(self.grid, row)
            || self.stamp_column == Some(col)
                && is_prose(first)
                && !self.grid.cells(row).any(is_value)
    }

    fn adds_up(&self, row: usize, above: &[u32]) -> bool {
        let adds_up = |col: usize, mark| {
            let value = |row: usize| number::parse(self.grid.text(row, col), mark);
            let sum: f64 = above.iter().filter_map(|&row| value(row as usize)).sum();
            value(row).is_some_and(|total| (total - sum).abs() < 1e-3 * sum.abs())
        };
        (self.value_columns.iter())
            .any(|&col| adds_up(col, Decimal::Point) || adds_up(col, Decimal::Comma))
    }

    /// A cell too many or too few would put values under the wrong names. Past `spacer`, an empty
    /// column, lie only remarks.
    pub fn check_width(
        &self,
        row: usize,
        (width, spacer): (usize, Option<usize>),
        place: &str,
    ) -> Result<(), ReadError> {
        let cells = self.grid.width(row).min(spacer.unwrap_or(usize::MAX));
        let width = width.min(spacer.unwrap_or(usize::MAX));
        let extra =
            (width..cells).map(|col| self.grid.text(row, col)).find(|text| !text.is_empty());
        let cause = if let Some(extra) = extra {
            format!(
                "{} lies beyond the header's last column; put cells that hold the separator in quotes, or set `separator` or `header_row`",
                quoted(extra)
            )
        } else if cells > self.width.max(width) && cells > self.grid.width(row - 1) {
            format!(
                "has {cells} cells where other rows have {}; put cells that hold the separator in quotes",
                self.width
            )
        } else if cells > 1 && cells < width.min(self.width) {
            format!("has {cells} cells for {width} columns; keep the separators of empty cells")
        } else {
            return Ok(());
        };
        Err(ReadError::at_row(place, self.grid.line(row), cause))
    }
}
