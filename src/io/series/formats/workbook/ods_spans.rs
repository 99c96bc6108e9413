//! What the library that reads ODS leaves out: merged cells, and a bound on repeated ones.

use std::collections::BTreeMap;

use calamine::Dimensions;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::archive::damaged;
use crate::io::series::grid::check_size;

fn count(element: &BytesStart, key: &str) -> u32 {
    let value = element.try_get_attribute(key).ok().flatten();
    value.and_then(|value| value.value.parse().ok()).unwrap_or(1).max(1)
}

/// By the sheet's place in the workbook. Refuses sheets that would unpack to too many cells.
pub(super) fn merged_cells(xml: &str) -> Result<BTreeMap<usize, Vec<Dimensions>>, String> {
    let mut reader = Reader::from_str(xml);
    let mut merged: BTreeMap<usize, Vec<Dimensions>> = BTreeMap::new();
    let (mut sheets, mut earlier_cells, mut size) = (0_usize, 0, (0, 0));
    let (mut row, mut next_row, mut col) = (0, 0_u32, 0_u32);
    loop {
        let element = match reader.read_event().map_err(damaged)? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(merged),
            _ => continue,
        };
        match element.name().0 {
            "table:table" => {
                (sheets, earlier_cells) = (sheets + 1, earlier_cells + size.0 * size.1);
                (next_row, size) = (0, (0, 0));
            }
            "table:table-row" => {
                (row, col) = (next_row, 0);
                next_row = row.saturating_add(count(&element, "table:number-rows-repeated"));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let rows = count(&element, "table:number-rows-spanned");
                let cols = count(&element, "table:number-columns-spanned");
                if rows > 1 || cols > 1 {
                    let end = (row.saturating_add(rows - 1), col.saturating_add(cols - 1));
                    let own = merged.entry(sheets.saturating_sub(1)).or_default();
                    own.push(Dimensions::new((row, col), end));
                }
                col = col.saturating_add(count(&element, "table:number-columns-repeated"));
                let has = |key| element.try_get_attribute(key).is_ok_and(|value| value.is_some());
                if has("office:value-type") || has("office:value") || has("table:formula") {
                    size = (next_row as usize, size.1.max(col as usize));
                    check_size(size.0.saturating_mul(size.1).saturating_add(earlier_cells), 0)?;
                }
            }
            _ => {}
        }
    }
}
