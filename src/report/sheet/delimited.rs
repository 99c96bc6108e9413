//! CSV.

use std::fs::File;
use std::io::Write;

use super::cell::{Cell, Column, Written};

/// Without it, Excel reads UTF-8 in the computer's own code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(in crate::report) struct Csv<'a>(csv::Writer<&'a File>);

impl<'a> Csv<'a> {
    /// `names` are all the names that its rows will hold.
    pub fn new<'n>(
        mut file: &'a File,
        columns: &[Column],
        mut names: impl Iterator<Item = &'n str>,
    ) -> Written<Self> {
        if !(names.all(str::is_ascii) && columns.iter().all(|column| column.key.is_ascii())) {
            file.write_all(BYTE_ORDER_MARK.as_bytes())?;
        }
        let mut writer = csv::Writer::from_writer(file);
        writer.write_record(columns.iter().map(|column| as_text(&column.key)))?;
        Ok(Self(writer))
    }

    pub fn row(&mut self, cells: &[Cell]) -> Written {
        Ok(self.0.write_record(cells.iter().map(|cell| match *cell {
            Cell::Text(text) => as_text(text),
            Cell::Number(number) if number.is_nan() => String::new(),
            Cell::Number(number) => (number + 0.0).to_string(),
            Cell::Time(time) => time.strftime("%Y-%m-%d %H:%M:%S").to_string(),
        }))?)
    }

    pub fn finish(mut self) -> Written {
        Ok(self.0.flush()?)
    }
}

/// An apostrophe goes before whatever a spreadsheet would take for a formula. Where Excel splits at
/// semicolons, a cell also starts after one.
fn as_text(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        if is_formula { format!("'{part}") } else { part.to_owned() }
    };
    text.split_inclusive([';', '\t', '\r', '\n']).map(guarded).collect()
}

/// Whether the file starts with these columns.
pub(super) fn starts_with(bytes: &[u8], header: &str) -> bool {
    bytes.strip_prefix(BYTE_ORDER_MARK.as_bytes()).unwrap_or(bytes).starts_with(header.as_bytes())
}
