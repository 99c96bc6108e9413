//! When each row of a table begins.

use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};

use super::columns::{self, Source};
use super::instants::{Instants, instants};
use super::stated_zone::{ZoneChoice, ZoneKeys};
use super::{ends, sample, wall_clock, zone_column, zone_mentions};
use crate::io::series::clock::{DAY_S, HOUR_S, civil, fixed_zone, instant, offset_s};
use crate::io::series::error::ReadError;
use crate::io::series::options::{ReadOptions, StampSide};
use crate::io::series::table::Table;

/// What a timeline's seconds count from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io::series) enum Origin {
    Epoch,
    /// The file has dates but no year, and the seconds are those of its clock in a stand-in year.
    AnyYear,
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
    /// The columns that tell the time.
    pub columns: Vec<usize>,
    /// The rows, in order, that were made up for an hour that the clocks skip.
    pub fillers: Vec<usize>,
    pub marks_ends: bool,
    /// What must be settled before rows are taken as intervals.
    pub question: Option<ReadError>,
    pub warnings: Vec<String>,
    /// The zones in which the file's days and months may begin, the likeliest first.
    calendars: Vec<TimeZone>,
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
            .map(zone_mentions::named)
            .transpose()
            .map_err(|cause| table.error(cause))?;
        if table.len() == 0 {
            return Err(table.error("has a header but no data rows"));
        }
        let Some(columns) = columns::find(table, options.time_column.as_deref())? else {
            return Ok(None);
        };
        let mut clock = wall_clock::read(table, &columns, options)?;
        let mut warnings = Vec::new();
        if options.stamps != Some(StampSide::Start)
            && ends::open_months(&mut clock.rows, table.stored_zone())
        {
            warnings.push("its stamps are the last days of months, so each row is taken as its month; set `stamps` to \"start\" if rows begin at them".into());
        }
        let are_months = !warnings.is_empty();
        let in_column = zone_column::apply(table, &mut clock.rows)?;
        zone_column::settle_letters(table, &mut clock.rows, given.as_ref().or(default_zone))?;
        let (rows, keys) = (&clock.rows, ZoneKeys { given: given.as_ref(), default: default_zone });
        let zone =
            ZoneChoice { table, time_columns: &columns.all, rows, keys, warnings: &mut warnings }
                .choose(in_column)?;
        let origin = match columns.dates {
            Source::None => Origin::Midnight,
            Source::Elapsed(..) => Origin::FirstRow,
            Source::Parts(parts) if parts.year.is_none() => Origin::AnyYear,
            _ => Origin::Epoch,
        };
        let local_row = rows.iter().position(|row| row.offset.is_none());
        let assumes_utc = zone.is_none() && local_row.is_some() && origin == Origin::Epoch;
        if let Some(row) = local_row
            && assumes_utc
            && rows.iter().any(|row| row.offset_s().is_some_and(|offset_s| offset_s != 0))
        {
            return Err(table.row_error(
                row,
                "its stamp has no offset, though others do; add it, or set `timezone`",
            ));
        }
        let first_offset = rows[0].offset_s().and_then(fixed_zone);
        let calendars = [table.stored_zone(), zone.as_ref(), first_offset.as_ref()];
        let counting_zone =
            zone.clone().filter(|_| origin == Origin::Epoch).unwrap_or(TimeZone::UTC);
        let marks_ends = !are_months && ends::marks_ends(table, &columns, &clock, options)?;
        let Instants { times, fillers } = match marks_ends {
            true => ends::starts(table, &columns, &clock, &counting_zone)?,
            false => instants(table, &columns.all, &clock, &counting_zone)?,
        };
        warnings.extend(fillers.first().map(|&row| {
            format!(
                "row {} lies in an hour that the clocks skip and only fills it, so it is left out",
                table.line(row)
            )
        }));
        let is_open = !marks_ends && options.stamps.is_none() && origin != Origin::FirstRow;
        let stated_length_s =
            |row| sample::length_s(table.cell(row, columns.lengths.filter(|_| !marks_ends)?));
        Ok(Some(Self {
            starts: times,
            lengths_s: (0..rows.len())
                .map(|row| rows[row].length_s.or_else(|| stated_length_s(row)))
                .collect(),
            origin,
            calendars: calendars.into_iter().flatten().cloned().collect(),
            stated_zone: zone.clone().or(first_offset),
            zone: zone.unwrap_or(TimeZone::UTC),
            assumes_utc,
            fillers,
            marks_ends,
            question: is_open.then(|| ends::question(table, &columns, &clock)).flatten(),
            warnings,
            columns: columns.all,
        }))
    }

    /// The instant that `starts` count from, in a run that begins at `run_start`.
    pub fn origin_in(&self, run_start: Timestamp) -> i64 {
        match self.origin {
            Origin::Epoch | Origin::AnyYear => 0,
            Origin::FirstRow => run_start.as_second() - self.starts.iter().min().unwrap_or(&0),
            Origin::Midnight => {
                let civil_s =
                    run_start.as_second() + i64::from(self.zone.to_offset(run_start).seconds());
                run_start.as_second() - civil_s.rem_euclid(DAY_S)
            }
        }
    }

    /// The zone in which `time` is midnight, or else the start of a month; failing that, `zone`.
    pub fn calendar_at(&self, time: i64) -> TimeZone {
        let is_midnight = |zone: &&TimeZone| (time + offset_s(zone, time)) % DAY_S == 0;
        let of_month = || {
            let mut offsets_s = (-24..=28).map(|halves| halves * HOUR_S / 2);
            offsets_s.find(|by| (time + by) % DAY_S == 0 && civil(time + by).day() == 1)
        };
        match self.origin {
            Origin::Epoch => (self.calendars.iter().find(is_midnight).cloned())
                .or_else(|| fixed_zone(of_month()?))
                .unwrap_or(self.zone.clone()),
            _ => TimeZone::UTC,
        }
    }

    /// The end of a row that no row follows. Days and months are as long as the calendar makes them.
    pub fn end_of(&self, start: i64, spacing_s: i64) -> i64 {
        let span = match (spacing_s + HOUR_S) / DAY_S {
            1 if (spacing_s - DAY_S).abs() <= HOUR_S => Span::new().days(1),
            7 if (spacing_s - 7 * DAY_S).abs() <= HOUR_S => Span::new().days(7),
            89..=92 => Span::new().months(3),
            28..=31 => Span::new().months(1),
            365 | 366 => Span::new().years(1),
            _ => return start + spacing_s,
        };
        let zone = self.calendar_at(start);
        let local = zone.to_datetime(instant(start)).checked_add(span);
        let end = local.and_then(|local| zone.to_timestamp(local));
        end.map_or(start + spacing_s, |end| end.as_second().max(start + 1))
    }
}

impl Table {
    /// When each row begins, in file order; `None` if the table has no dates.
    pub fn times(
        &self,
        options: &ReadOptions,
        default_zone: Option<&TimeZone>,
    ) -> Result<Option<Vec<Timestamp>>, ReadError> {
        let timeline = Timeline::read(self, options, default_zone)?;
        let dated = timeline.filter(|timeline| timeline.origin == Origin::Epoch);
        Ok(dated.map(|timeline| timeline.starts.into_iter().map(instant).collect()))
    }

    /// The file's own clock: the zone that it or `timezone` names, else its first stamp's offset.
    pub fn zone(&self, options: &ReadOptions) -> Result<Option<TimeZone>, ReadError> {
        Ok(Timeline::read(self, options, None)?.and_then(|timeline| timeline.stated_zone))
    }
}
