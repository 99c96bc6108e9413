//! XLSX workbooks.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::{Format, Sheet};
use crate::io::series::error::{ReadError, listed, quoted};
use crate::io::series::grid::{Grid, check_size};
use crate::io::series::options::ReadOptions;
use crate::io::series::{limits, names, time};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheet that `options` names, or else every visible one.
pub(super) fn read(
    file: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Vec<Sheet>, ReadError> {
    let fail = |cause| ReadError::new(file, cause);
    check_unpacked_size(bytes).map_err(fail)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| fail(damaged(error)))?;
    let mut sheets = Vec::new();
    let (mut cells, mut text_bytes) = (0, 0);
    for name in sheet_names(&workbook, options.sheet.as_deref()).map_err(fail)? {
        let place = format!("{file}, sheet {}", quoted(&name));
        let grid = read_sheet(&mut workbook, &name, &place)?;
        cells += grid.size().0;
        text_bytes += grid.size().1;
        check_size(cells, text_bytes).map_err(fail)?;
        sheets.push(Sheet {
            place,
            name: Some(name),
            format: Format::Workbook,
            encoding_doubt: None,
            grid,
        });
    }
    Ok(sheets)
}

fn damaged(error: impl Display) -> String {
    format!(
        "is not a readable XLSX workbook ({error}); unpack it if it is a zip archive, or save it again as .xlsx"
    )
}

/// The sizes that an archive declares may be false, so each part is also unpacked into nothing.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = limits::UNPACKED_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let is_index = name.contains("sharedstrings") || name.contains("styles");
        let (most, refusal) = match is_index && left > limits::WORKBOOK_INDEX_BYTES as u64 {
            true => (
                limits::WORKBOOK_INDEX_BYTES as u64,
                limits::too_large("its strings or styles unpack to", limits::WORKBOOK_INDEX_BYTES),
            ),
            false => (left, limits::too_large("unpacks to", limits::UNPACKED_BYTES)),
        };
        let size = match part.size() {
            declared if declared > most => declared,
            _ => io::copy(&mut part.take(most + 1), &mut io::sink()).map_err(damaged)?,
        };
        if size > most {
            return Err(refusal);
        }
        left -= size;
    }
    Ok(())
}

fn sheet_names(workbook: &Workbook, wanted: Option<&str>) -> Result<Vec<String>, String> {
    let sheets =
        (workbook.sheets_metadata().iter()).filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let Some(wanted) = wanted else {
        let visible = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
        return Ok(visible.map(|sheet| sheet.name.clone()).collect());
    };
    let all = || sheets.clone().map(|sheet| sheet.name.as_str());
    (all().find(|name| *name == wanted))
        .or_else(|| all().find(|name| names::key(name) == names::key(wanted)))
        .map(|name| vec![name.to_owned()])
        .ok_or_else(|| format!("no sheet {}; `sheet` may be {}", quoted(wanted), listed(all())))
}

/// Cell by cell, because a range would take memory for every empty cell up to the farthest one.
fn read_sheet(workbook: &mut Workbook, name: &str, place: &str) -> Result<Grid, ReadError> {
    let unreadable = |error| ReadError::new(place, damaged(error));
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let mut grid = Grid::default();
    let mut open_line = 0;
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        let (line, col) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        let fail = |cause| ReadError::at_row(place, line, cause);
        if line > open_line {
            grid.end_row(open_line).map_err(fail)?;
            open_line = line;
        }
        if line < open_line || col < grid.open_width() {
            return Err(fail(damaged("its cells are out of order")));
        }
        while grid.open_width() < col {
            grid.push_text("").map_err(fail)?;
        }
        push(&mut grid, cell.get_value()).map_err(fail)?;
    }
    grid.end_row(open_line).map_err(|cause| ReadError::new(place, cause))?;
    Ok(grid)
}

fn push(grid: &mut Grid, value: &DataRef) -> Result<(), String> {
    match value {
        DataRef::Int(number) => grid.push_number(&number.to_string()),
        DataRef::Float(number) => grid.push_number(&number.to_string()),
        DataRef::SharedString(text) => grid.push_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            grid.push_text(text)
        }
        DataRef::Bool(flag) => grid.push_text(&flag.to_string()),
        DataRef::DateTime(moment) => grid.push_text(&moment_text(moment)),
        DataRef::Error(error) => grid.push_text(&error.to_string()),
        DataRef::Empty => grid.push_text(""),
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
        let seconds = (days * 86_400.0).round() as i64;
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    // The value keeps its date system private, but compares by it.
    let is_1904 = ExcelDateTime::new(days, calamine::ExcelDateTimeType::DateTime, true) == *moment;
    let days = if is_1904 { days + 1462.0 } else { days };
    time::civil_text(time::serial_to_seconds(days))
}
