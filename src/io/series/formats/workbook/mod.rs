//! XLSX, XLS and ODS workbooks.

mod archive;
mod cells;
mod ods_spans;

use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Range, Reader, SheetType, SheetVisible, Xls, Xlsx};

use self::archive::{check_unpacked_size, damaged, part};
use self::cells::{Cell, Placeholders, SheetBuilder};
use crate::io::series::error::{ReadError, listed, quoted};
use crate::io::series::grid::check_size;
use crate::io::series::names;
use crate::io::series::options::ReadOptions;
use crate::io::series::sheet::Sheet;

/// The sheet that `options` names, or else every visible one.
pub(super) fn read(
    file: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Vec<Sheet>, ReadError> {
    let fail = |cause| ReadError::new(file, cause);
    let (content, wanted) = (Cursor::new(bytes), options.sheet.as_deref());
    if !bytes.starts_with(b"PK") {
        let book = Xls::new(content).map_err(|error| fail(damaged(error)))?;
        return each_sheet(file, book, wanted, |book, name, place| {
            let merged = book.merge_cells_by_sheet_name(name).unwrap_or_default();
            whole_sheet(book, name, SheetBuilder::new(place, merged))
        });
    }
    check_unpacked_size(bytes).map_err(fail)?;
    if let Some(xml) = part(bytes, "content.xml") {
        let mut merged = ods_spans::merged_cells(&xml).map_err(fail)?;
        let book = Ods::new(content).map_err(|error| fail(damaged(error)))?;
        let names = book.sheet_names();
        return each_sheet(file, book, wanted, |book, name, place| {
            let own = names.iter().position(|own| own == name).and_then(|at| merged.remove(&at));
            whole_sheet(book, name, SheetBuilder::new(place, own.unwrap_or_default()))
        });
    }
    let book = Xlsx::new(content).map_err(|error| fail(damaged(error)))?;
    // Libraries that cannot calculate write 0 for each formula, and ask the next reader to.
    let asks_to_calculate = part(bytes, "xl/workbook.xml").is_some_and(|xml| {
        ["1", "true"].iter().any(|yes| xml.contains(&format!("fullCalcOnLoad=\"{yes}\"")))
    });
    each_sheet(file, book, wanted, |book, name, place| {
        xlsx_sheet(book, name, place, asks_to_calculate)
    })
}

fn each_sheet<'a, Book: Reader<Cursor<&'a [u8]>>>(
    file: &str,
    mut book: Book,
    wanted: Option<&str>,
    mut read: impl FnMut(&mut Book, &str, &str) -> Result<Sheet, ReadError>,
) -> Result<Vec<Sheet>, ReadError> {
    let fail = |cause| ReadError::new(file, cause);
    let mut sheets = Vec::new();
    let (mut cells, mut text_bytes) = (0, 0);
    for name in sheet_names(book.sheets_metadata(), wanted).map_err(fail)? {
        let sheet = read(&mut book, &name, &format!("{file}, sheet {}", quoted(&name)))?;
        cells += sheet.grid.size().0;
        text_bytes += sheet.grid.size().1;
        check_size(cells, text_bytes).map_err(fail)?;
        sheets.push(Sheet { name: Some(name), ..sheet });
    }
    Ok(sheets)
}

fn sheet_names(sheets: &[calamine::Sheet], wanted: Option<&str>) -> Result<Vec<String>, String> {
    let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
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
fn xlsx_sheet(
    book: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    place: &str,
    asks_to_calculate: bool,
) -> Result<Sheet, ReadError> {
    let unreadable = |error| ReadError::new(place, damaged(error));
    let mut placeholders = Placeholders::default();
    if asks_to_calculate {
        let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
            if cell.formula.is_some() {
                let is_placeholder = match &cell.value {
                    DataRef::String(text) => text.is_empty(),
                    value => [DataRef::Empty, DataRef::Float(0.0), DataRef::Int(0)].contains(value),
                };
                placeholders.note(cell.pos.1, is_placeholder);
            }
        }
    }
    let merged = book.merge_cells_by_sheet_name(name).map_err(unreadable)?;
    let mut sheet = SheetBuilder::new(place, merged);
    let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        let has_no_result = cell.value == DataRef::Empty || placeholders.fill(cell.pos.1);
        match cell.formula.is_some() && has_no_result {
            true => sheet.add(cell.pos, Cell::uncalculated())?,
            false => sheet.add(cell.pos, Cell::of(&cell.value.into()))?,
        }
    }
    sheet.finish()
}

/// For the formats that are read only as a whole. There, what cannot calculate writes empty text.
fn whole_sheet<'a>(
    book: &mut impl Reader<Cursor<&'a [u8]>>,
    name: &str,
    mut sheet: SheetBuilder,
) -> Result<Sheet, ReadError> {
    let read = book.worksheet_range(name).and_then(|all| Ok((all, book.worksheet_formula(name)?)));
    let (values, formulas): (Range<Data>, _) =
        read.map_err(|error| sheet.error(damaged(format!("{error:?}"))))?;
    let place = |start: Option<(u32, u32)>, row: usize, col: usize| {
        start.map_or((0, 0), |start| (start.0 + row as u32, start.1 + col as u32))
    };
    let formulas: Vec<_> =
        formulas.used_cells().map(|(row, col, _)| place(formulas.start(), row, col)).collect();
    let value = |at| values.get_value(at).unwrap_or(&Data::Empty);
    let has_no_results = formulas.iter().all(|&at| Cell::of(value(at)).text.is_empty());
    let mut places: Vec<_> =
        values.used_cells().map(|(row, col, _)| place(values.start(), row, col)).collect();
    places.extend(&formulas);
    places.sort_unstable();
    places.dedup();
    for at in places {
        match has_no_results && formulas.binary_search(&at).is_ok() {
            true => sheet.add(at, Cell::uncalculated())?,
            false => sheet.add(at, Cell::of(value(at)))?,
        }
    }
    sheet.finish()
}
