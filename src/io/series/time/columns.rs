//! Which columns tell the time.

use super::counters::{Counter, DateParts, Part};
use super::date_numbers::tell_time;
use super::sample::{END_WORDS, HOUR_WORDS, SAMPLE_ROWS, Sample, TIME_WORDS};
use super::unread::refuse_unread;
use crate::io::series::clock::DAY_S;
use crate::io::series::error::{ReadError, listed};
use crate::io::series::table::Table;

#[derive(Debug, Clone, Copy)]
pub(super) enum Source {
    /// Dates, with or without a time of day.
    Stamps(usize),
    /// Spreadsheet serials, Unix times, or digits such as 20240131.
    Numbers(usize),
    /// Year, month and day.
    Parts(DateParts),
    /// No dates: a profile over the day.
    None,
    /// Time since the first row, with the seconds in its unit.
    Elapsed(usize, f64),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Clock {
    Times(usize),
    /// Whole hours or numbered periods of the day, and perhaps minutes.
    Hours(usize, Option<usize>),
}

#[derive(Debug)]
pub(super) struct TimeColumns {
    pub dates: Source,
    pub clock: Option<Clock>,
    /// Where each row's interval ends.
    pub end: Option<usize>,
    /// How long each row lasts, such as "PT15M".
    pub lengths: Option<usize>,
    /// Every column above, the leading one first.
    pub all: Vec<usize>,
    /// Whether the header says that stamps close their intervals.
    pub marks_end: bool,
}

pub(super) fn find(table: &Table, named: Option<&str>) -> Result<Option<TimeColumns>, ReadError> {
    let named = match named {
        Some(name) if name.eq_ignore_ascii_case("none") => return Ok(None),
        Some(name) => Some(table.column(name)?),
        None => None,
    };
    let samples: Vec<Sample> =
        (0..table.headers().len()).map(|col| Sample::new(table, col)).collect();
    let counters = Counter::all(table);
    let times = || samples.iter().filter(|sample| sample.has_times_only());
    let time_column =
        times().find(|s| Some(s.col) == named).or(times().min_by_key(|s| s.says(END_WORDS)));
    let is_dated = |s: &&Sample| {
        s.has_dates() || s.has_date_numbers() && (s.says(TIME_WORDS) || Some(s.col) == named)
    };
    let mut dated: Vec<&Sample> = samples.iter().filter(is_dated).collect();
    let parts = DateParts::find(&counters);
    if dated.is_empty() && parts.is_none() {
        dated = samples.iter().filter(|sample| tell_time(&sample.cells)).collect();
    }
    let leading = match dated.iter().find(|sample| Some(sample.col) == named) {
        Some(sample) => Some(*sample),
        None => choose(table, &dated)?,
    };
    let elapsed = || samples.iter().find_map(|s| Some((s.col, s.elapsed_unit_s()?)));
    let (dates, mut all) = match (leading, parts, time_column, elapsed()) {
        (Some(sample), ..) if sample.has_dates() => (Source::Stamps(sample.col), vec![sample.col]),
        (Some(sample), ..) => (Source::Numbers(sample.col), vec![sample.col]),
        (None, Some(parts), ..) => (
            Source::Parts(parts),
            [parts.day, parts.month, parts.year].into_iter().flatten().collect(),
        ),
        (None, None, Some(times), _) => {
            // Dates that cannot be read must not leave the times of day to stand alone.
            let others = samples.iter().filter(|s| !s.has_times_only() && named != Some(times.col));
            refuse_unread(table, others, None)?;
            (Source::None, vec![])
        }
        (None, None, None, Some((col, unit_s))) => (Source::Elapsed(col, unit_s), vec![col]),
        (None, None, None, None) => {
            return refuse_unread(table, samples.iter(), named).map(|()| None);
        }
    };
    // Beside dates that all differ, a column called "hours" is a quantity.
    let day_col = all.first().copied();
    let is_same_day = |row: usize| {
        day_col.is_none_or(|col| ["", table.cell(row - 1, col)].contains(&table.cell(row, col)))
    };
    let dates_repeat =
        (1..table.len().min(SAMPLE_ROWS)).any(is_same_day) || table.len() == 1 && leading.is_none();
    let is_whole_days = leading.is_none_or(|s| match s.has_dates() {
        true => !s.has_time_of_day(),
        false => s.cells.iter().all(|text| text.len() <= 8 && !text.contains(['.', ','])),
    });
    let is_hours = |s: &&Sample| {
        !all.contains(&s.col)
            && !s.has_dates()
            && (dates_repeat && s.is_called(HOUR_WORDS) || Some(s.col) == named)
    };
    let counts_hours = |own: &&Counter| {
        let is_next = all.iter().any(|col| col + 1 == own.col);
        dates_repeat && !all.contains(&own.col) && counts_through_days(own, is_next, &is_same_day)
    };
    let by_contents = || counters.iter().find(counts_hours).map(|own| &samples[own.col]);
    let (clock, clock_sample) =
        match (time_column, samples.iter().find(is_hours).or_else(by_contents)) {
            _ if !is_whole_days || matches!(dates, Source::Elapsed(..)) => (None, None),
            (Some(sample), _) => (Some(Clock::Times(sample.col)), Some(sample)),
            (None, Some(sample)) => {
                let minutes = minutes_column(&counters, sample.col);
                all.extend(minutes);
                (Some(Clock::Hours(sample.col, minutes)), Some(sample))
            }
            (None, None) => (None, None),
        };
    all.extend(clock_sample.map(|sample| sample.col));
    if let Some(col) = named.filter(|col| !all.contains(col)) {
        return refuse_unread(table, samples.iter(), Some(col)).map(|()| None);
    }
    let is_end =
        |s: &&Sample| !all.contains(&s.col) && s.says(END_WORDS) && s.mostly(s.stamps.len());
    let end = samples
        .iter()
        .filter(is_end)
        .find(|s| s.has_times_only() == clock.is_some())
        .map(|s| s.col);
    all.extend(end);
    let marks_end = clock_sample
        .or(leading)
        .is_some_and(|sample| sample.says(END_WORDS) && !sample.says("from von fra från van"));
    let lengths = samples.iter().find(|sample| sample.has_lengths()).map(|sample| sample.col);
    Ok(Some(TimeColumns { dates, clock, end, lengths, all, marks_end }))
}

/// Whether a column goes up through each day and then starts over. One that is not next to the
/// date must also reach the day's last hour.
fn counts_through_days(own: &Counter, is_next: bool, is_same_day: &dyn Fn(usize) -> bool) -> bool {
    let rows = || 1..own.values.len();
    let rise = |row: usize| own.values[row] - own.values[row - 1];
    let is_odd = |&row: &usize| if is_same_day(row) { rise(row) < 0 } else { rise(row) > 0 };
    let is_clock_digits = own.values.iter().all(|digits| digits % 100 < 60) && !own.within(0, 100);
    // The clocks go back once.
    rows().filter(is_odd).count() <= rows().len() / 200
        && own.changes().next().is_some()
        && (own.within(0, 300) && own.counts() || own.within(0, 2400) && is_clock_digits)
        && (is_next || own.part == Some(Part::Hour) || !own.within(0, 22))
}

/// By its name, or as the column after hours that repeat, if it goes up within each.
fn minutes_column(counters: &[Counter], hours_col: usize) -> Option<usize> {
    let named = counters.iter().find(|own| own.part == Some(Part::Minute));
    let next = || {
        let at = |col| counters.iter().find(|own| own.col == col);
        let (hours, next) = (&at(hours_col)?.values, at(hours_col + 1)?);
        let repeats = || (1..hours.len()).filter(|&row| hours[row] == hours[row - 1]);
        let rises = repeats().all(|row| next.values[row] > next.values[row - 1]);
        // 1 to 4 would be quarters.
        let is_minutes = next.within(0, 59) && !next.within(0, 12);
        (repeats().count() * 3 >= hours.len() && rises && is_minutes).then_some(next)
    };
    // Beside hours that all differ, "min" is the least of a quantity.
    let is_clock = |own: &&Counter| {
        own.changes().next().is_none() || next().is_some() || own.values.contains(&0)
    };
    named.filter(is_clock).or_else(next).map(|own| own.col)
}

/// Of several columns of dates, the one that rows begin at, and in UTC rather than local time.
fn choose<'a>(
    table: &Table,
    dated: &[&'a Sample<'a>],
) -> Result<Option<&'a Sample<'a>>, ReadError> {
    let mut left = dated.to_vec();
    let mut prefer = |is_better: &dyn Fn(&Sample) -> bool| {
        if left.iter().any(|sample| is_better(sample)) {
            left.retain(|sample| is_better(sample));
        }
    };
    prefer(&|sample| !sample.says(END_WORDS));
    prefer(&|sample| sample.has_dates());
    prefer(&|sample| !sample.says("issue issued created updated published modified"));
    prefer(&|sample| sample.has_time_of_day());
    if table.notes().any(|note| note.contains("UTC")) {
        prefer(&|sample| !sample.says("local"));
    }
    if left.len() <= 1 {
        return Ok(left.first().copied());
    }
    let absolute = left.iter().find_map(|sample| match sample.first_time()? {
        (time, true) => Some((*sample, time)),
        (_, false) => None,
    });
    let same_moment = |&(_, instant): &(_, i64)| {
        left.iter().all(|other| match other.first_time() {
            Some((time, true)) => time == instant,
            Some((time, false)) => (time - instant).abs() < DAY_S,
            None => false,
        })
    };
    absolute.filter(same_moment).map(|(sample, _)| Some(sample)).ok_or_else(|| {
        let names = listed(left.iter().map(|sample| sample.header));
        table.error(format!("several columns hold times; set `time_column` to one of {names}"))
    })
}
