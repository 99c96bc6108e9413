//! When each row of a table begins.

use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

use super::columns::{self, Source, TimeColumns};
use super::wall_clock::{self, WallClock};
use super::{DAY_S, HOUR_S, instant, zone};
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::options::{ReadOptions, StampSide};
use crate::io::series::table::Table;

/// What a timeline's seconds count from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io::series) enum Origin {
    Epoch,
    /// The file has times of day but no dates.
    Midnight,
    /// The file has elapsed time.
    FirstRow,
}

#[derive(Debug)]
pub(in crate::io::series) struct Timeline {
    /// In file order.
    pub starts: Vec<i64>,
    /// Where the file says how long a row lasts.
    pub lengths_s: Vec<Option<i64>>,
    pub origin: Origin,
    /// The zone in which messages show times.
    pub zone: TimeZone,
    /// The zone that was named, or else the first stamp's offset.
    pub stated_zone: Option<TimeZone>,
    /// Nothing named a zone for stamps that need one.
    pub assumes_utc: bool,
    /// The header names another zone than `timezone`, and was followed.
    pub overrides_timezone: bool,
}

/// The lower median of the distances between sorted `times` that differ.
pub(in crate::io::series) fn median_spacing(times: impl Iterator<Item = i64>) -> Option<i64> {
    let mut times: Vec<i64> = times.collect();
    times.sort_unstable();
    let mut distances: Vec<i64> =
        times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&d| d > 0).collect();
    let middle = distances.len().checked_sub(1)? / 2;
    Some(*distances.select_nth_unstable(middle).1)
}

impl Timeline {
    /// `None` if no column tells the time.
    pub fn read(
        table: &Table,
        options: &ReadOptions,
        default_zone: Option<&TimeZone>,
    ) -> Result<Option<Self>, ReadError> {
        let given = options
            .timezone
            .as_deref()
            .map(zone::named)
            .transpose()
            .map_err(|cause| table.error(cause))?;
        if table.len() == 0 {
            return Err(table.error("has a header but no data rows"));
        }
        let Some(columns) = columns::find(table, options.time_column.as_deref())? else {
            return Ok(None);
        };
        let clock = wall_clock::read(table, &columns, options)?;
        let stated = columns.all.iter().find_map(|&col| {
            zone::in_header(&table.headers()[col]).or_else(|| zone::in_header(table.unit_cell(col)))
        });
        let zone = match (stated, &given) {
            (Some((zone, true)), _) | (Some((zone, false)), None) => Some(zone),
            _ => given.clone().or(default_zone.cloned()),
        };
        let is_local = clock.rows.iter().any(|row| row.offset_s.is_none());
        let origin = match columns.dates {
            Source::None => Origin::Midnight,
            Source::Elapsed(..) => Origin::FirstRow,
            _ => Origin::Epoch,
        };
        let assumes_utc = zone.is_none() && is_local && origin == Origin::Epoch;
        if let Some(row) = clock.rows.iter().position(|row| row.offset_s.is_none())
            && assumes_utc
            && clock.rows.iter().any(|row| row.offset_s.is_some_and(|offset_s| offset_s != 0))
        {
            return Err(table.row_error(
                row,
                "its stamp has no offset, though others do; add it, or set `timezone`",
            ));
        }
        let first_offset = || zone::fixed(clock.rows.first()?.offset_s?);
        let stated_zone = zone.clone().or_else(first_offset);
        let zone = zone.unwrap_or(TimeZone::UTC);
        let differs = |given: &TimeZone| {
            let mut times = clock.rows.iter().map(|row| row.civil());
            times.any(|civil_s| {
                zone::first_instant(given, civil_s) != zone::first_instant(&zone, civil_s)
            })
        };
        let overrides_timezone =
            is_local && given.as_ref().is_some_and(|given| *given != zone && differs(given));
        let counting_zone = if origin == Origin::Epoch { &zone } else { &TimeZone::UTC };
        let mut timeline = Self {
            starts: zone::instants(table, &columns.all, &clock, counting_zone)?,
            lengths_s: clock.rows.iter().map(|row| row.length_s).collect(),
            origin,
            zone,
            stated_zone,
            assumes_utc,
            overrides_timezone,
        };
        if marks_ends(table, &columns, &clock, options)? {
            let spacing_s = median_spacing(timeline.starts.iter().copied()).filter(|&s| s <= DAY_S);
            let spacing_s = spacing_s.ok_or_else(|| table.error("stamps that mark ends need rows a day apart or less; stamp each row with its start"))?;
            timeline.starts.iter_mut().for_each(|start| *start -= spacing_s);
        }
        Ok(Some(timeline))
    }

    pub fn timestamps(&self) -> Option<Vec<Timestamp>> {
        (self.origin == Origin::Epoch)
            .then(|| self.starts.iter().map(|&start| instant(start)).collect())
    }

    /// The instant that `starts` count from, in a run that begins at `run_start`.
    pub fn origin_in(&self, run_start: Timestamp) -> i64 {
        match self.origin {
            Origin::Epoch => 0,
            Origin::FirstRow => run_start.as_second() - self.starts.iter().min().unwrap_or(&0),
            Origin::Midnight => {
                let civil_s =
                    run_start.as_second() + i64::from(self.zone.to_offset(run_start).seconds());
                run_start.as_second() - civil_s.rem_euclid(DAY_S)
            }
        }
    }

    /// The end of a row that no row follows. Days and months are as long as the calendar makes them.
    pub fn end_of(&self, start: i64, spacing_s: i64) -> i64 {
        let span = match (spacing_s + HOUR_S) / DAY_S {
            1 if (spacing_s - DAY_S).abs() <= HOUR_S => Span::new().days(1),
            28..=31 => Span::new().months(1),
            365 | 366 => Span::new().years(1),
            _ => return start + spacing_s,
        };
        let local = self.zone.to_datetime(instant(start)).checked_add(span);
        let end = local.and_then(|local| self.zone.to_timestamp(local));
        end.map_or(start + spacing_s, |end| end.as_second().max(start + 1))
    }
}

/// Days that run from 01:00 to 24:00 are usually stamped at the ends of their hours, but not always.
fn marks_ends(
    table: &Table,
    columns: &TimeColumns,
    clock: &WallClock,
    options: &ReadOptions,
) -> Result<bool, ReadError> {
    let rows = &clock.rows;
    if clock.period_s.is_some() || rows.iter().any(|row| row.length_s.is_some()) {
        return Ok(false);
    }
    if let Some(side) = options.stamps.or(columns.marks_end.then_some(StampSide::End)) {
        return Ok(side == StampSide::End);
    }
    let Some(row) = rows.iter().position(|row| row.clock_s == DAY_S) else {
        return Ok(false);
    };
    let first_clock_s = rows.iter().min_by_key(|row| row.civil()).map(|row| row.clock_s);
    if first_clock_s != median_spacing(rows.iter().map(|row| row.civil())) {
        return Ok(false);
    }
    let stamp: Vec<&str> = columns.all.iter().map(|&col| table.cell(row, col)).collect();
    Err(table.row_error(row, format!(
        "days end at 24:00 ({}), so a stamp may close its interval or open it; set `stamps` to \"end\" or \"start\"",
        quoted(&stamp.join(" "))
    )))
}
