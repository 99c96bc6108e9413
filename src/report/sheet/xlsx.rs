//! Workbooks. Finished rows wait in temporary files, not in memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use jiff::tz::TimeZone;
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet};

use super::cell::{Cell, Column, Content, Written};
use crate::Error;
use crate::text::count;

const MOST_ROWS: usize = 1_048_576;
const MOST_COLUMNS: usize = 16_384;
/// The comment of the ZIP archive. A spreadsheet program that saves the file drops it.
const MARK: &str = "windheat may replace this workbook";
const A4: u8 = 9;

/// Refuses a table that no worksheet can hold. `rows` counts its header too.
pub(in crate::report) fn check_size(rows: usize, columns: usize) -> Result<(), Error> {
    let sides = [(rows, MOST_ROWS, "row"), (columns, MOST_COLUMNS, "column")];
    match sides.into_iter().find(|(size, most, _)| size > most) {
        None => Ok(()),
        Some((size, most, noun)) => Err(Error::Input(format!(
            "the table has {}, and a sheet of Excel holds {}; give --out a name that ends in .csv, \
             since CSV has no such limit",
            count(size, noun),
            count(most, noun),
        ))),
    }
}

#[derive(Default)]
pub(in crate::report) struct Book(Workbook);

/// A table with a header, which stays in sight and is repeated in print.
pub(in crate::report) struct Sheet {
    sheet: Worksheet,
    /// Of each column, in a plain row and in one of totals.
    formats: Vec<[Format; 2]>,
    next_row: u32,
}

impl Book {
    /// The first `frozen` columns stay in sight. Columns of text are `text_width` characters wide.
    pub fn sheet(
        &mut self,
        name: &str,
        columns: &[Column],
        frozen: u16,
        text_width: usize,
    ) -> Written<Sheet> {
        let mut sheet = self.0.new_worksheet_with_constant_memory()?;
        sheet.set_name(name)?.set_freeze_panes(1, frozen)?.set_repeat_rows(0, 0)?;
        sheet.set_landscape().set_paper_size(A4).set_footer("&L&A&RPage &P of &N");
        sheet.set_print_fit_to_pages(columns.len().div_ceil(24) as u16, 0);
        if frozen > 0 {
            sheet.set_repeat_columns(0, frozen - 1)?;
        }
        let width = |column: &Column| match column.content {
            Content::Text if column.key == "period" => 12,
            Content::Text => text_width.clamp(12, 70),
            Content::Time => 19,
            Content::Decimals(_) => 14,
        };
        let lines = |column: &Column| wrapped_lines(&column.heading, width(column) - 1);
        sheet
            .set_row_height(0, 15.0 * columns.iter().map(lines).max().unwrap_or(1) as f64 + 4.0)?;
        let header = Format::new().set_bold().set_text_wrap().set_background_color(0xE8_ECF1);
        let mut formats = Vec::new();
        for (place, column) in (0..).zip(columns) {
            let (side, pattern) = match column.content {
                Content::Text => (FormatAlign::Left, "@".to_owned()),
                Content::Time => (FormatAlign::Left, "yyyy-mm-dd hh:mm:ss".to_owned()),
                Content::Decimals(decimals) => (FormatAlign::Right, number_pattern(decimals)),
            };
            let heading = header.clone().set_align(side).set_border_bottom(FormatBorder::Thin);
            sheet.set_column_width(place, width(column) as f64)?;
            sheet.write_string_with_format(0, place, &column.heading, &heading)?;
            let plain = Format::new().set_align(side).set_num_format(pattern);
            formats.push([plain.clone(), plain.set_bold().set_border_top(FormatBorder::Thin)]);
        }
        Ok(Sheet { sheet, formats, next_row: 1 })
    }

    pub fn add(&mut self, sheet: Sheet) {
        self.0.push_worksheet(sheet.sheet);
    }

    pub fn finish(mut self, mut file: &File) -> Written {
        self.0.save_to_writer(file)?;
        // An archive ends with the length of its comment, and the comment.
        file.seek(SeekFrom::End(-2))?;
        file.write_all(&(MARK.len() as u16).to_le_bytes())?;
        Ok(file.write_all(MARK.as_bytes())?)
    }
}

impl Sheet {
    pub fn row(&mut self, cells: &[Cell]) -> Written {
        self.write(cells, false)
    }

    pub fn total(&mut self, cells: &[Cell]) -> Written {
        self.write(cells, true)
    }

    /// Shows the numbers of a column with other decimals from here on.
    pub fn set_decimals(&mut self, column: usize, decimals: usize) {
        let formats = self.formats[column].clone();
        self.formats[column] = formats.map(|own| own.set_num_format(number_pattern(decimals)));
    }

    /// Text across all the columns, which are `width` characters wide together.
    pub fn note(&mut self, text: &str, width: usize) -> Written {
        let format = Format::new().set_text_wrap().set_align(FormatAlign::Top);
        let (row, last) = (self.next_row, self.formats.len() as u16 - 1);
        self.sheet.set_row_height(row, (15.0 * wrapped_lines(text, width) as f64).min(400.0))?;
        self.sheet.merge_range(row, 0, row, last, text, &format)?;
        self.next_row += 1;
        Ok(())
    }

    fn write(&mut self, cells: &[Cell], is_total: bool) -> Written {
        let (sheet, row) = (&mut self.sheet, self.next_row);
        for ((place, cell), formats) in (0..).zip(cells).zip(&self.formats) {
            let format = &formats[usize::from(is_total)];
            match *cell {
                Cell::Text(text) => sheet.write_string_with_format(row, place, text, format)?,
                Cell::Number(number) if number.is_nan() => sheet.write_blank(row, place, format)?,
                Cell::Number(number) => {
                    sheet.write_number_with_format(row, place, number + 0.0, format)?
                }
                Cell::Time(time) => {
                    let seconds = TimeZone::UTC.to_timestamp(time)?.as_second();
                    let time = ExcelDateTime::from_timestamp(seconds)?;
                    sheet.write_datetime_with_format(row, place, time, format)?
                }
            };
        }
        self.next_row += 1;
        Ok(())
    }
}

fn number_pattern(decimals: usize) -> String {
    if decimals == 0 { "#,##0".into() } else { format!("#,##0.{}", "0".repeat(decimals)) }
}

/// A row that is written once cannot be fitted to its text afterwards.
fn wrapped_lines(text: &str, width: usize) -> usize {
    let (mut lines, mut used) = (0, width);
    for length in text.split(' ').map(|word| word.chars().count()) {
        if used + 1 + length <= width {
            used += 1 + length;
        } else {
            (lines, used) = (lines + length.div_ceil(width).max(1), length.min(width));
        }
    }
    lines
}

pub(super) fn is_ours(mut file: &File) -> io::Result<bool> {
    let mut end = [0; MARK.len()];
    file.seek(SeekFrom::End(-(MARK.len() as i64)))?;
    file.read_exact(&mut end)?;
    Ok(end == MARK.as_bytes())
}
