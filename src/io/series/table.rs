//! A file's data rows under their column names.

use std::borrow::Cow;
use std::fmt::Display;
use std::sync::OnceLock;

use jiff::tz::TimeZone;

use super::error::{ReadError, listed, quoted};
use super::layout::{self, Layout};
use super::names::{closest, key, plain, words};
use super::number;
use super::options::{Decimal, ReadOptions, Separator};
use super::sheet::{Format, Sheet, UNCALCULATED};

/// Rows and columns count from 0, and rows leave out titles, comments, blanks and totals.
#[derive(Debug)]
pub(crate) struct Table {
    sheet: Sheet,
    layout: Layout,
    headers: Vec<String>,
    keys: Vec<String>,
    decimal: Option<Decimal>,
    /// The one decimal mark that the file's cells prove, if there is one.
    file_mark: OnceLock<Option<Decimal>>,
}

impl Table {
    pub(super) fn new(sheet: Sheet, options: &ReadOptions) -> Result<Self, ReadError> {
        let layout = layout::find(&sheet, options.header_row)?;
        let headers: Vec<_> = layout.headings.iter().map(|heading| heading.name.clone()).collect();
        Ok(Self {
            keys: headers.iter().map(|name| key(name)).collect(),
            headers,
            sheet,
            layout,
            decimal: options.decimal,
            file_mark: OnceLock::new(),
        })
    }

    pub fn headers(&self) -> &[String] {
        &self.headers
    }

    pub fn len(&self) -> usize {
        self.layout.rows.len()
    }

    /// The one column called `name`, whatever its letter case and spacing.
    pub fn find(&self, name: &str) -> Option<usize> {
        match self.matches(name)[..] {
            [col] => Some(col),
            _ => None,
        }
    }

    /// As `find`, and "Load" also finds "Load [MW]" where that is the only match.
    pub fn column(&self, name: &str) -> Result<usize, ReadError> {
        if let Some(col) = self.find(name) {
            return Ok(col);
        }
        let names = || self.headers().iter().map(String::as_str);
        let mut matches = self.matches(name);
        if matches.is_empty() {
            let stem = |header| plain(header).split(['(', '[', '/']).next().map(key);
            let wanted = Some(key(name));
            matches =
                (0..self.keys.len()).filter(|&col| stem(&self.headers()[col]) == wanted).collect();
        }
        if matches.is_empty() {
            matches = (0..self.keys.len()).filter(|&col| self.is_labelled(col, name)).collect();
        }
        Err(self.error(match (&matches[..], closest(name, names())) {
            (&[col], _) => return Ok(col),
 ([], _) if let Some(warning) = &self.sheet.encoding_warning && !names().all(str::is_ascii) => {
 format!("no column {} among {}; {warning}", quoted(name), listed(names())) }
            ([], Some(near)) => format!("no column {}; did you mean {}?", quoted(name), quoted(near)),
            ([], None) if self.sheet.format == Format::Parquet => {
                format!("no column {}; the columns are {}", quoted(name), listed(names()))
            }
            ([], None) => format!(
                "no column {}; the columns are {} (from row {}; set `header_row` if that is not the header)",
                quoted(name),
                listed(names()),
                self.sheet.grid.line(self.layout.header_row),
            ),
            _ => format!(
                "{} fits several columns: {}; give the whole name, or rename one",
                quoted(name),
                listed(matches.iter().map(|&col| self.headers()[col].as_str())),
            ),
        }))
    }

    /// Whether `name` is made of some of the labels over a column, in any order.
    fn is_labelled(&self, col: usize, name: &str) -> bool {
        let wanted = words(name);
        let labels = self.labels(col).iter().map(|label| words(label));
        let found: Vec<String> = labels
            .filter(|label| label.iter().all(|word| wanted.contains(word)))
            .flatten()
            .collect();
        !wanted.is_empty() && wanted.iter().all(|word| found.contains(word))
    }

    fn matches(&self, name: &str) -> Vec<usize> {
        let equal = |names: &[String], name: &str| -> Vec<usize> {
            (0..names.len()).filter(|&col| names[col] == name).collect()
        };
        let exact = equal(self.headers(), name);
        if exact.is_empty() { equal(&self.keys, &key(name)) } else { exact }
    }

    pub fn text(&self, row: usize, col: usize) -> Cow<'_, str> {
        self.cell(row, col).into()
    }

    /// The row's line in the file or its row in the sheet, counted from 1.
    pub fn line(&self, row: usize) -> usize {
        self.sheet.grid.line(self.layout.rows[row] as usize)
    }

    /// The column's numbers; `None` where a cell is blank, `N/A` or the like.
    pub fn numbers(&self, col: usize) -> Result<Vec<Option<f64>>, ReadError> {
        // A caller may put a default in place of a blank, which must not hide a failed formula.
        match (0..self.len()).find(|&row| number::is_formula_error(self.cell(row, col))) {
            Some(row) => Err(self.cell_error(row, col, "is a formula's error, not a number")),
            None => self.readings(col),
        }
    }

    /// As `numbers`, with a formula's error as one more kind of gap.
    pub(super) fn readings(&self, col: usize) -> Result<Vec<Option<f64>>, ReadError> {
        self.check_calculated(col)?;
        let mark = self.decimal_mark(col)?;
        let read = |row| {
            let text = self.cell(row, col);
            let mark = if self.is_stored_number(row, col) { Decimal::Point } else { mark };
            match number::parse(text, mark) {
                Some(value) => Ok(Some(value)),
                None if number::is_missing(text) => Ok(None),
                None if number::is_number(text) => Err(self.cell_error(
                    row,
                    col,
                    match self.decimal {
                        Some(_) => "does not have the mark that `decimal` names",
                        None => "has another decimal mark than the rest of its column",
                    },
                )),
                None => Err(self.cell_error(row, col, "is not a number")),
            }
        };
        (0..self.len()).map(read).collect()
    }

    /// The column's own cells decide, then the other columns', then the kind of file.
    fn decimal_mark(&self, col: usize) -> Result<Decimal, ReadError> {
        if let Some(mark) = self.decimal.or_else(|| self.proven_mark(col, self.len())) {
            return Ok(mark);
        }
        let reads_two_ways = |&row: &usize| {
            let [point, comma] = [Decimal::Point, Decimal::Comma]
                .map(|mark| number::parse(self.cell(row, col), mark));
            point != comma
        };
        let written = (0..self.len()).filter(|&row| !self.is_stored_number(row, col));
        let mut marked =
            written.filter(|&row| !self.cell(row, col).bytes().all(|b| b.is_ascii_digit()));
        let Some(row) = marked.find(reads_two_ways) else {
            return Ok(Decimal::Point);
        };
        let file_mark = self.file_mark.get_or_init(|| {
            let mut marks = (0..self.keys.len()).filter_map(|col| self.proven_mark(col, 1000));
            marks.next().filter(|&first| marks.all(|mark| mark == first))
        });
        let is_plain_csv =
            matches!(self.sheet.format, Format::Text(Separator::Comma | Separator::None));
        let by_format =
            (is_plain_csv && self.cell(row, col).contains('.')).then_some(Decimal::Point);
        file_mark.or(by_format).ok_or_else(|| {
            let cause = "may have a decimal mark or a thousands separator; set `decimal` to \"point\" or \"comma\"";
            self.cell_error(row, col, cause)
        })
    }

    fn proven_mark(&self, col: usize, rows: usize) -> Option<Decimal> {
        (0..self.len().min(rows))
            .filter(|&row| !self.is_stored_number(row, col))
            .find_map(|row| number::proven_mark(self.cell(row, col)))
    }

    fn is_stored_number(&self, row: usize, col: usize) -> bool {
        (self.sheet.grid)
            .is_stored_number(self.layout.rows[row] as usize, self.layout.headings[col].col)
    }

    pub(super) fn cell(&self, row: usize, col: usize) -> &str {
        (self.sheet.grid).text(self.layout.rows[row] as usize, self.layout.headings[col].col)
    }

    /// The column's cell in the row of units, or nothing.
    pub fn unit_cell(&self, col: usize) -> &str {
        (self.layout.units_row)
            .map_or("", |row| self.sheet.grid.text(row, self.layout.headings[col].col))
    }

    /// All that stands over a column: the names of its groups, its own, its unit and the like.
    pub(super) fn labels(&self, col: usize) -> &[String] {
        &self.layout.headings[col].labels
    }

    /// What the file says outside the table's head and its columns of values, line by line.
    pub(super) fn notes(&self) -> impl Iterator<Item = &str> + Clone {
        self.layout.notes.iter().chain(&self.sheet.notes).map(String::as_str)
    }

    pub(super) fn add_notes(&mut self, notes: &[String]) {
        self.sheet.notes.extend_from_slice(notes);
    }

    pub(super) fn stored_zone(&self) -> Option<&TimeZone> {
        self.sheet.zone.as_ref()
    }

    pub(super) fn has_merged_numbers(&self, col: usize) -> bool {
        self.sheet.merged_columns.contains(&self.layout.headings[col].col)
    }

    pub(super) fn check_calculated(&self, col: usize) -> Result<(), ReadError> {
        let mut rows = (0..self.len()).filter(|_| self.sheet.format == Format::Workbook);
        let found = rows.find(|&row| self.cell(row, col) == UNCALCULATED);
        found.map_or(Ok(()), |row| Err(self.cell_error(row, col, "")))
    }

    /// The first blank line between two data rows.
    pub(super) fn first_blank_line(&self) -> Option<usize> {
        let grid = &self.sheet.grid;
        let rows = *self.layout.rows.first()? as usize..*self.layout.rows.last()? as usize;
        rows.map(|row| (grid.line(row) + 1, grid.line(row + 1)))
            .find_map(|(below, next)| (next > below).then_some(below))
    }

    /// Refuses cells whose letters rest on a guess at the encoding.
    pub(super) fn check_encoding(&self) -> Result<(), ReadError> {
        let Some(warning) = &self.sheet.encoding_warning else {
            return Ok(());
        };
        let is_guessed = |&row: &usize| {
            !self.sheet.grid.cells(self.layout.rows[row] as usize).all(str::is_ascii)
        };
        (0..self.len()).find(is_guessed).map_or(Ok(()), |row| Err(self.row_error(row, warning)))
    }

    pub(super) fn has_values(&self) -> bool {
        self.layout.has_values
    }

    pub(super) fn sheet_name(&self) -> &str {
        self.sheet.name.as_deref().unwrap_or("")
    }

    pub(super) fn place(&self) -> &str {
        &self.sheet.place
    }

    pub(super) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(self.place(), cause)
    }

    pub(super) fn row_error(&self, row: usize, cause: impl Display) -> ReadError {
        ReadError::at_row(self.place(), self.line(row), cause)
    }

    /// `cause` continues a sentence that begins with the cell.
    pub(super) fn cell_error(&self, row: usize, col: usize, cause: &str) -> ReadError {
        let (text, header) = (quoted(self.cell(row, col)), quoted(&self.headers()[col]));
        if self.cell(row, col) == UNCALCULATED {
            return self.row_error(row, format_args!(
                "the formula in column {header} was never calculated; open the workbook in a spreadsheet program, recalculate it and save it"
            ));
        }
        self.row_error(row, format_args!("{text} in column {header} {cause}"))
    }
}
