//! Columns that are meant as time, but cannot be read.

use super::sample::{Sample, TIME_WORDS};
use crate::io::series::error::ReadError;
use crate::io::series::table::Table;
use crate::io::series::{number, stamp};

/// A column that is meant as time but cannot be read must not pass for a file without time.
pub(super) fn refuse_unread<'a>(
    table: &Table,
    mut samples: impl Iterator<Item = &'a Sample<'a>>,
    named: Option<usize>,
) -> Result<(), ReadError> {
    (0..table.headers().len()).try_for_each(|col| table.check_calculated(col))?;
    let is_unread = |s: &&Sample| {
        let has_words = s.cells.iter().any(|text| !number::is_number(text));
        let never_repeats = s.cells.windows(2).all(|pair| pair[0] != pair[1]);
        has_words && (s.is_called(TIME_WORDS) || s.is_called("month week") && never_repeats)
            || never_repeats
                && s.cells.len() > 1
                && s.cells.iter().all(|text| stamp::is_month_or_weekday(text))
            || s.cells.windows(2).any(|pair| pair[0] != pair[1])
                && s.mostly(s.cells.iter().filter(|text| looks_like_time(text)).count())
    };
    let Some(col) = named.or(samples.find(is_unread).map(|sample| sample.col)) else {
        return Ok(());
    };
    let row = (0..table.len()).find(|&row| !stamp::is_stamp(table.cell(row, col))).unwrap_or(0);
    let cause = "is not a date and time; write it like 2024-01-31 13:00, or set `time_column` to \"none\" for one row a step";
    Err(table.cell_error(row, col, cause))
}

/// Text with a year and another number in it, a clock time, or a duration.
fn looks_like_time(text: &str) -> bool {
    let numbers = || text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let has_year = numbers().any(|digits| digits.len() == 4 && ("1970".."2100").contains(&digits));
    let has_clock = (text.as_bytes().windows(3))
        .any(|b| b[1] == b':' && b[0].is_ascii_digit() && b[2].is_ascii_digit());
    text.starts_with("PT") && text.ends_with('S')
        || !number::is_number(text) && (has_clock || has_year && numbers().count() > 1)
}
