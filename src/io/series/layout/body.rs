//! Rows judged against the look of the table's body.

use std::collections::HashSet;

use super::words::{
    STATISTICS, TOTALS, begins_with, is_comment, is_note, is_prose, is_value, is_word,
};
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::grid::Grid;
use crate::io::series::options::Decimal;
use crate::io::series::{limits, names, number, time, unit};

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
            sample.iter().filter(|&&row| time::is_stamp(grid.text(row, col))).count() * 2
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
                time::is_stamp(self.grid.text(row, col))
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
        for row in rows.take(SAMPLE_ROWS) {
            match self.kind(row) {
                Kind::Data if labels.or(mixed).is_some() => break,
                Kind::Data => data = data.or(Some(row)),
                Kind::Labels
                    if labels.is_some_and(|above| {
                        self.is_units_row(row, false) || self.outranks(above, row)
                    }) => {}
                Kind::Labels => labels = Some(row),
                Kind::Mixed if data.is_none() => mixed = Some(row),
                Kind::Mixed | Kind::Other => {}
            }
        }
        // NumPy writes the header as a comment.
        let commented = || data?.checked_sub(1).filter(|&row| self.kind(row) == Kind::Labels);
        labels.or(mixed).or_else(commented)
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
        let mut cells = self.grid.filled(row).map(|(_, text)| text);
        self.value_cells(row).any(is_word)
            && (cells.all(unit::looks_like_unit)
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

    /// The columns in use, with their names. A blank or repeated name takes the group name above.
    pub fn headers(&self, header_row: usize, rows: &[u32]) -> Vec<(usize, String)> {
        let grid = self.grid;
        let above = (header_row.checked_sub(1)).filter(|&row| {
            grid.line(row) + 1 == grid.line(header_row) && grid.filled(row).count() > 1
        });
        let width = grid.width(header_row).max(above.map_or(0, |row| grid.width(row)));
        let mut is_used = vec![false; limits::COLUMNS];
        for (col, _) in rows.iter().flat_map(|&row| grid.filled(row as usize)) {
            is_used[col] = true;
        }
        let mut group = "";
        let mut headers = Vec::new();
        for (col, is_used) in is_used.into_iter().enumerate().take(width) {
            let own = grid.text(header_row, col);
            let own = own.strip_prefix("# ").unwrap_or(own);
            let over = above.map_or("", |row| grid.text(row, col));
            group = if over.is_empty() { group } else { over };
            let is_repeated = || grid.cells(header_row).filter(|name| *name == own).count() > 1;
            let name = match own {
                "" if !is_used => continue,
                "" => over.to_owned(),
                _ if !group.is_empty() && is_repeated() => format!("{group} {own}"),
                _ => own.to_owned(),
            };
            headers.push((col, name.split_whitespace().collect::<Vec<_>>().join(" ")));
        }
        // Past the last name, a filled cell is a sign that a number was split at its comma.
        while headers.last().is_some_and(|(_, name)| name.is_empty()) {
            headers.pop();
        }
        headers
    }

    /// A cell too many or too few would put values under the wrong names.
    pub fn check_width(&self, row: usize, width: usize, place: &str) -> Result<(), ReadError> {
        let cells = self.grid.width(row);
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
