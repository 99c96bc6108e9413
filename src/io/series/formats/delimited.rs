//! CSV, TSV and their kin.

use csv::{ReaderBuilder, StringRecord};

use super::aligned;
use crate::io::series::error::ReadError;
use crate::io::series::grid::Grid;
use crate::io::series::options::Separator;
use crate::io::series::sheet::{Format, Sheet};
use crate::io::series::{limits, number, stamp};

/// In order of preference: a comma is the likeliest to be part of a cell.
const SEPARATORS: [(Separator, u8); 4] = [
    (Separator::Tab, b'\t'),
    (Separator::Semicolon, b';'),
    (Separator::Pipe, b'|'),
    (Separator::Comma, b','),
];
const SAMPLE_ROWS: usize = 200;
const LINE_BYTES: usize = 1 << 20;

pub(super) fn read(place: &str, text: &str, given: Option<Separator>) -> Result<Sheet, ReadError> {
    // A DOS end-of-file mark.
    let text = text.trim_end_matches('\u{1a}');
    if text.trim_start().starts_with("<!") || text.trim_start().starts_with("<?xml") {
        let cause = "is a web page or XML, not a table; download it again as CSV or XLSX";
        return Err(ReadError::new(place, cause));
    }
    // The CSV reader holds a whole line, with eight bytes for each cell, before it can be refused.
    if text.as_bytes().split(is_line_end).any(|line| line.len() > LINE_BYTES) {
        return Err(ReadError::new(place, limits::too_large("a row is", LINE_BYTES)));
    }
    let (declared, text) = split_declaration(text);
    let separator = given.or(declared).unwrap_or_else(|| detect(text));
    let grid = match separator {
        Separator::Space => aligned::cells(text),
        _ => cells(text, separator),
    };
    let grid = grid.map_err(|(line, cause)| ReadError::at_row(place, line, cause))?;
    Ok(Sheet::new(place, Format::Text(separator), grid))
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Takes Excel's `sep=;` off the first line, leaving the line's end so that rows keep their numbers.
fn split_declaration(text: &str) -> (Option<Separator>, &str) {
    let (first, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(0));
    let mark = first.trim_matches('"').strip_prefix("sep=");
    match SEPARATORS.iter().find(|(_, byte)| mark.map(str::as_bytes) == Some(&[*byte])) {
        Some(&(separator, _)) => (Some(separator), rest),
        None => (None, text),
    }
}

fn reader(text: &str, separator: Separator) -> csv::Reader<&[u8]> {
    // Text holds no zero byte, so that one never splits a row.
    let found = SEPARATORS.iter().find(|(known, _)| *known == separator);
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(found.map_or(0, |&(_, byte)| byte))
        .from_reader(text.as_bytes())
}

/// The separator under which most of the text reads as numbers and dates.
fn detect(text: &str) -> Separator {
    let sample = &text[..text.floor_char_boundary(LINE_BYTES)];
    let mut best = ((0, 0), Separator::None);
    for (separator, byte) in SEPARATORS {
        if !sample.as_bytes().contains(&byte) {
            continue;
        }
        let (mut rows, mut split_rows, mut value_bytes) = (0, 0, 0);
        let mut only_numbers_split = separator == Separator::Comma;
        for record in reader(sample, separator).records().flatten().take(SAMPLE_ROWS) {
            rows += 1;
            let splits_an_array =
                |cell: &str| cell.matches('[').count() != cell.matches(']').count();
            if record.len() < 2 || record[0].starts_with("# ") || record.iter().any(splits_an_array)
            {
                continue;
            }
            split_rows += 1;
            only_numbers_split = only_numbers_split
                && number::is_number(record.iter().collect::<Vec<_>>().join(",").trim());
            value_bytes += (record.iter().map(unquoted))
                .filter(|cell| number::is_number(cell) || stamp::is_stamp(cell))
                .map(str::len)
                .sum::<usize>();
        }
        // Commas in the numbers but in no header are the decimal marks of a single column.
        let splits = !only_numbers_split && (split_rows >= 2 || split_rows == rows);
        if splits && (value_bytes, split_rows) > best.0 {
            best = ((value_bytes, split_rows), separator);
        }
    }
    if aligned::value_bytes(sample, SAMPLE_ROWS) > best.0.0 { Separator::Space } else { best.1 }
}

/// After a space the CSV reader leaves a cell's quotes on.
fn unquoted(cell: &str) -> &str {
    let inner = || cell.trim().strip_prefix('"')?.strip_suffix('"');
    match cell.starts_with(' ') {
        true => inner().unwrap_or(cell).trim(),
        false => cell.trim_end(),
    }
}

fn cells(text: &str, separator: Separator) -> Result<Grid, (usize, String)> {
    let bytes = text.as_bytes();
    let mut reader = reader(text, separator);
    let mut record = StringRecord::new();
    let mut grid = Grid::default();
    // The reader's own line count is off after blank lines and carriage returns.
    let (mut line, mut counted) = (1, 0);
    loop {
        let resume = (reader.position().byte() as usize).min(bytes.len());
        let start = resume + bytes[resume..].iter().take_while(|b| is_line_end(b)).count();
        line += (counted..start)
            .filter(|&i| {
                bytes[i] == b'\n' || (bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'))
            })
            .count();
        counted = start;
        if !reader.read_record(&mut record).map_err(|error| (line, error.to_string()))? {
            return Ok(grid);
        }
        if record.as_slice().as_bytes().iter().any(is_line_end) {
            let raw = bytes.get(start..reader.position().byte() as usize).unwrap_or(&[]);
            if raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
                return Err((line, "a quote is opened here and never closed".into()));
            }
        }
        (record.iter().try_for_each(|cell| grid.push_text(unquoted(cell))))
            .and_then(|()| grid.end_row(line))
            .map_err(|cause| (line, cause))?;
    }
}
