//! Where in a grid the table is: its header, its units and its data rows.

use super::error::{ReadError, quoted};
use super::formats::{Format, Sheet};
use super::grid::Grid;
use super::{names, number, time, unit};

const SAMPLE_ROWS: usize = 200;
const TOTALS: &str = "total totals grandtotal sum summe gesamt ialt 合计 总计";
const STATISTICS: &str =
    "average mean min max minimum maximum mittelwert 平均 平均值 最大值 最小值";

#[derive(Debug)]
pub(super) struct Layout {
    pub headers: Vec<String>,
    /// The grid's column for each header.
    pub columns: Vec<usize>,
    /// The grid's row for each data row.
    pub rows: Vec<u32>,
    pub header_row: usize,
    pub units_row: Option<usize>,
    /// Whether any column holds numbers or dates, which a sheet of notes does not.
    pub has_values: bool,
}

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
struct Body<'a> {
    grid: &'a Grid,
    /// The columns that mostly hold numbers or dates.
    value_columns: Vec<usize>,
    /// The usual number of filled cells in a row.
    filled: usize,
    /// The usual number of cells in a row, filled or not.
    width: usize,
}

pub(super) fn find(sheet: &Sheet, header_line: Option<usize>) -> Result<Layout, ReadError> {
    let grid = &sheet.grid;
    let fail = |cause: &str| ReadError::new(&sheet.place, cause);
    if grid.len() == 0 {
        return Err(fail("is empty"));
    }
    let body = Body::new(grid);
    let is_parquet = sheet.format == Format::Parquet;
    let header_row = match header_line {
        _ if is_parquet => 0,
        Some(line) => (0..grid.len())
            .find(|&row| grid.line(row) == line)
            .ok_or_else(|| fail(&format!("`header_row` is {line}, but that row is empty")))?,
        None => body.header_row().ok_or_else(|| {
            fail("no row of column names was found above the data; add one, or set `header_row`")
        })?,
    };
    let units_row = Some(header_row + 1).filter(|&row| {
        !is_parquet && row < grid.len() && body.is_units_row(row, header_line.is_some())
    });
    let mut rows: Vec<u32> = (units_row.unwrap_or(header_row) + 1..grid.len())
        .filter(|&row| is_parquet || !is_comment(grid, row))
        // Downloads pasted one below another repeat their header.
        .filter(|&row| is_parquet || !grid.cells(row).eq(grid.cells(header_row)))
        .map(|row| row as u32)
        .collect();
    let is_beside = |row: usize| {
        sheet.format == Format::Workbook
            && grid
                .filled(row)
                .all(|(col, _)| col >= grid.width(header_row))
    };
    let is_below = |row: usize| body.is_footer(row) || is_beside(row);
    while !is_parquet && rows.last().is_some_and(|&row| is_below(row as usize)) {
        rows.pop();
    }
    let (columns, headers): (Vec<_>, _) = body.headers(header_row, &rows).into_iter().unzip();
    if let Format::Text(_) = sheet.format {
        let width = columns.last().map_or(0, |last| last + 1);
        (rows.iter()).try_for_each(|&row| body.check_width(row as usize, width, &sheet.place))?;
    }
    Ok(Layout {
        headers,
        columns,
        rows,
        header_row,
        units_row,
        has_values: !body.value_columns.is_empty(),
    })
}

fn is_value(text: &str) -> bool {
    number::is_number(text) || time::is_stamp(text)
}

fn is_word(text: &str) -> bool {
    !number::is_missing(text) && !is_value(text)
}

/// "#1 boiler" beside other cells is a name, and "#N/A" or "####" stands for a value.
fn is_comment(grid: &Grid, row: usize) -> bool {
    let first = grid.text(row, 0);
    first.starts_with('#')
        && first.contains(|c| c != '#')
        && !number::is_missing(first)
        && (first.starts_with("# ") || grid.filled(row).count() == 1)
        || (first == "#" || first.starts_with("```")) && grid.filled(row).count() == 1
}

fn begins_with(grid: &Grid, row: usize, labels: &str) -> bool {
    grid.filled(row).next().is_some_and(|(_, first)| {
        let label = names::key(first.trim_end_matches([':', '：']));
        labels.split(' ').any(|known| known == label)
    })
}

/// One cell of words. One that begins with a digit is more likely a row cut short.
fn is_note(grid: &Grid, row: usize) -> bool {
    let is_prose = |text: &str| !text.starts_with(|c: char| c.is_ascii_digit()) && is_word(text);
    grid.filled(row).count() == 1 && grid.filled(row).all(|(_, text)| is_prose(text))
}

fn median(mut counts: Vec<usize>) -> usize {
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied().unwrap_or(0)
}

impl<'a> Body<'a> {
    /// Judged by the later half of the first rows, which is clear of titles.
    fn new(grid: &'a Grid) -> Self {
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
        Self {
            grid,
            value_columns: (0..widest).filter(holds_values).collect(),
            filled: median(sample.iter().map(|&row| grid.filled(row).count()).collect()),
            width: median(sample.iter().map(|&row| grid.width(row)).collect()),
        }
    }

    fn value_cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (self
            .value_columns
            .iter()
            .map(move |&col| self.grid.text(row, col)))
        .filter(|text| !number::is_missing(text))
    }

    fn kind(&self, row: usize) -> Kind {
        let values = self.value_cells(row).filter(|text| is_value(text)).count();
        let words = self.value_cells(row).count() - values;
        // An index column has no name, so a header may be one cell short.
        let filled = self.grid.filled(row).count() + usize::from(self.grid.text(row, 0).is_empty());
        let is_wide = filled * 2 > self.filled && filled >= self.filled.min(2);
        if values > 0 && (words == 0 || self.value_cells(row).take(1).any(time::is_stamp)) {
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
    fn header_row(&self) -> Option<usize> {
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
                Kind::Labels if labels.is_some() && self.is_units_row(row, false) => {}
                Kind::Labels => labels = Some(row),
                Kind::Mixed if data.is_none() => mixed = Some(row),
                Kind::Mixed | Kind::Other => {}
            }
        }
        // NumPy writes the header as a comment.
        let commented = || {
            data?
                .checked_sub(1)
                .filter(|&row| self.kind(row) == Kind::Labels)
        };
        labels.or(mixed).or_else(commented)
    }

    /// Below a header that the user has pointed out, units need not be known ones.
    fn is_units_row(&self, row: usize, any_words: bool) -> bool {
        let mut cells = self.grid.filled(row).map(|(_, text)| text);
        self.value_cells(row).any(is_word)
            && (cells.all(unit::looks_like_unit)
                || any_words && self.filled > 1 && self.value_cells(row).all(is_word))
    }

    /// A row of totals, or a note below the table.
    fn is_footer(&self, row: usize) -> bool {
        let first = self.grid.filled(row).next();
        // Elsewhere the word may be an entity's name.
        let displaces_value = first.is_some_and(|(col, _)| self.value_columns.contains(&col));
        let is_remark =
            begins_with(self.grid, row, STATISTICS) || self.filled > 1 && is_note(self.grid, row);
        begins_with(self.grid, row, TOTALS) || displaces_value && is_remark
    }

    /// The columns in use, with their names. A blank or repeated name takes the group name above.
    fn headers(&self, header_row: usize, rows: &[u32]) -> Vec<(usize, String)> {
        let grid = self.grid;
        let above = (header_row.checked_sub(1)).filter(|&row| {
            grid.line(row) + 1 == grid.line(header_row) && grid.filled(row).count() > 1
        });
        let width = grid
            .width(header_row)
            .max(above.map_or(0, |row| grid.width(row)));
        let mut group = "";
        let mut headers = Vec::new();
        for col in 0..width {
            let own = grid.text(header_row, col);
            let own = own.strip_prefix("# ").unwrap_or(own);
            let over = above.map_or("", |row| grid.text(row, col));
            group = if over.is_empty() { group } else { over };
            let is_repeated = || grid.cells(header_row).filter(|name| *name == own).count() > 1;
            let name = match own {
                "" if rows
                    .iter()
                    .all(|&row| grid.text(row as usize, col).is_empty()) =>
                {
                    continue;
                }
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
    fn check_width(&self, row: usize, width: usize, place: &str) -> Result<(), ReadError> {
        let cells = self.grid.width(row);
        let extra = (width..cells)
            .map(|col| self.grid.text(row, col))
            .find(|text| !text.is_empty());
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
