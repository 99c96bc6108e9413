//! Zones that differ by row: in a column of their own, or as letters that several zones use.

use jiff::tz::TimeZone;

use super::reading::Reading;
use super::zone_mentions::{Mention, mentions};
use super::zone_notes::ZONE_WORDS;
use crate::io::series::clock::{HOUR_S, first_instant, fixed_zone, offset_s};
use crate::io::series::error::ReadError;
use crate::io::series::names::{has_any, words};
use crate::io::series::number;
use crate::io::series::options::Decimal;
use crate::io::series::stamp::{StampOffset, parse_offset};
use crate::io::series::table::Table;

/// Gives the rows the offsets of a column of zones. One that never changes is returned instead.
pub(super) fn apply(table: &Table, rows: &mut [Reading]) -> Result<Option<Mention>, ReadError> {
    let is_named = |col: usize| {
        let name = &table.headers()[col];
        has_any(name, &ZONE_WORDS)
            || has_any(name, &["utcoffset", "gmt offset"])
            || words(name) == ["tz"]
    };
    let read = |row: usize, col: usize| zone_of(table.cell(row, col), is_named(col));
    let is_zones = |&col: &usize| match is_named(col) {
        true => {
            !number::is_missing(table.cell(0, col))
                && !has_any(table.cell(0, col), &["local", "lokal"])
        }
        false => (0..table.len().min(30)).all(|row| read(row, col).is_some()),
    };
    let Some(col) = (0..table.headers().len()).find(is_zones) else { return Ok(None) };
    let mut cells = (1..table.len()).map(|row| table.cell(row, col));
    if cells.all(|text| text.is_empty() || text == table.cell(0, col)) {
        // What is not understood has no meaning that could agree with the scenario's zone.
        let unknown = || Mention { name: table.cell(0, col).into(), zones: Vec::new() };
        return Ok(Some(read(0, col).unwrap_or_else(unknown)));
    }
    for (row, reading) in rows.iter_mut().enumerate().filter(|(_, row)| row.offset.is_none()) {
        let civil_s = reading.civil();
        let of_zone = || {
            let zone = read(row, col)?.zones.into_iter().next()?;
            Some(StampOffset::Known(civil_s - first_instant(&zone, civil_s)))
        };
        let text = table.cell(row, col);
        let offset = parse_offset(text).filter(|_| !number::is_number(text)).or_else(of_zone);
        reading.offset =
            Some(offset.ok_or_else(|| table.cell_error(row, col, "is not a time zone"))?);
    }
    Ok(None)
}

/// Under a header that says so, a number is an offset: in hours, minutes or seconds by its size.
fn zone_of(text: &str, is_named: bool) -> Option<Mention> {
    let Some(number) = number::parse(text, Decimal::Point).or(number::parse(text, Decimal::Comma))
    else {
        let is_offset = text.starts_with(['+', '-']);
        return mentions(text, is_named || is_offset)
            .into_iter()
            .next()
            .filter(|own| is_named || own.name == text);
    };
    let offset_s = match number.abs() {
        _ if !is_named => return None,
        _ if text.len() == 5 && text.starts_with(['+', '-']) && text[1..].starts_with('0') => {
            parse_offset(text)?.known()? as f64
        }
        ..=14.0 => number * HOUR_S as f64,
        ..=840.0 => number * 60.0,
        _ => number,
    };
    Some(Mention { name: text.into(), zones: vec![fixed_zone(offset_s as i64)?] })
}

/// Letters such as CST get the meaning that lies near `zone`.
pub(super) fn settle_letters(
    table: &Table,
    rows: &mut [Reading],
    zone: Option<&TimeZone>,
) -> Result<(), ReadError> {
    for (row, reading) in rows.iter_mut().enumerate() {
        let Some(StampOffset::Ambiguous(letters)) = reading.offset else { continue };
        let civil_s = reading.civil();
        let prevailing =
            TimeZone::get(letters.prevailing).ok().filter(|_| letters.offsets_s().next().is_none());
        let near = |zone| {
            let distance = |own: &i64| (own - offset_s(zone, civil_s)).abs();
            letters.offsets_s().min_by_key(distance).filter(|own| distance(own) <= 2 * HOUR_S)
        };
        let found =
            prevailing.map(|zone| civil_s - first_instant(&zone, civil_s)).or_else(|| near(zone?));
        reading.offset = Some(StampOffset::Known(found.ok_or_else(|| {
            table.row_error(row, "the letters of its time zone have several meanings; set `timezone`, such as \"America/Chicago\" or \"Asia/Shanghai\"")
        })?));
    }
    Ok(())
}
