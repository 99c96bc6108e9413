//! Which columns tell the time.

use super::sample::{END_WORDS, HOUR_WORDS, SAMPLE_ROWS, Sample, TIME_WORDS};
use super::{DAY_S, stamp};
use crate::io::series::error::{ReadError, listed};
use crate::io::series::number;
use crate::io::series::table::Table;

#[derive(Debug, Clone, Copy)]
pub(super) enum Source {
    /// Dates, with or without a time of day.
    Stamps(usize),
    /// Spreadsheet serials, Unix times, or digits such as 20240131.
    Numbers(usize),
    /// Year, month and day.
    Parts([usize; 3]),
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
    let called = |words: &str| samples.iter().find(|sample| sample.is_called(words));
    let times = || samples.iter().filter(|sample| sample.has_times_only());
    let time_column =
        times().find(|s| Some(s.col) == named).or(times().min_by_key(|s| s.says(END_WORDS)));
    let is_dated = |s: &&Sample| {
        s.has_dates() || s.has_date_numbers() && (s.says(TIME_WORDS) || Some(s.col) == named)
    };
    let dated: Vec<&Sample> = samples.iter().filter(is_dated).collect();
    let leading = match dated.iter().find(|sample| Some(sample.col) == named) {
        Some(sample) => Some(*sample),
        None => choose(table, &dated)?,
    };
    let parts = || {
        Some([
            called("year jahr 年")?.col,
            called("month monat 月")?.col,
            called("day tag 日")?.col,
        ])
    };
    let elapsed = || samples.iter().find_map(|s| Some((s.col, s.elapsed_unit_s()?)));
    let (dates, mut all) = match (leading, parts(), time_column, elapsed()) {
        (Some(sample), ..) if sample.has_dates() => (Source::Stamps(sample.col), vec![sample.col]),
        (Some(sample), ..) => (Source::Numbers(sample.col), vec![sample.col]),
        (None, Some(parts), ..) => (Source::Parts(parts), parts.to_vec()),
        (None, None, Some(_), _) => (Source::None, vec![]),
        (None, None, None, Some((col, unit_s))) => (Source::Elapsed(col, unit_s), vec![col]),
        (None, None, None, None) => return refuse_unread(table, &samples, named).map(|()| None),
    };
    // Beside dates that all differ, a column called "hours" is a quantity.
    let dates_repeat = leading.is_none_or(|s| {
        (1..table.len().min(SAMPLE_ROWS))
            .any(|row| ["", table.cell(row - 1, s.col)].contains(&table.cell(row, s.col)))
    });
    let is_whole_days = leading.is_none_or(|s| match s.has_dates() {
        true => !s.has_time_of_day(),
        false => s.cells.iter().all(|text| text.len() <= 8 && !text.contains(['.', ','])),
    });
    let is_hours = |s: &&Sample| {
        !all.contains(&s.col)
            && !s.has_dates()
            && (dates_repeat && s.is_called(HOUR_WORDS) || Some(s.col) == named)
    };
    let (clock, clock_sample) = match (time_column, samples.iter().find(is_hours)) {
        _ if !is_whole_days || matches!(dates, Source::Elapsed(..)) => (None, None),
        (Some(sample), _) => (Some(Clock::Times(sample.col)), Some(sample)),
        (None, Some(sample)) => {
            let minutes = called("minute minutes min 分 分钟").map(|sample| sample.col);
            (Some(Clock::Hours(sample.col, minutes)), Some(sample))
        }
        (None, None) => (None, None),
    };
    all.extend(clock_sample.map(|sample| sample.col));
    if let Some(col) = named.filter(|col| !all.contains(col)) {
        return refuse_unread(table, &samples, Some(col)).map(|()| None);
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
        .is_some_and(|sample| sample.says(END_WORDS) && !sample.says("from von"));
    Ok(Some(TimeColumns { dates, clock, end, all, marks_end }))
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

/// A column that is meant as time but cannot be read must not pass for a file without time.
fn refuse_unread(table: &Table, samples: &[Sample], named: Option<usize>) -> Result<(), ReadError> {
    let is_unread = |s: &&Sample| {
        let has_words = s.cells.iter().any(|text| !number::is_number(text));
        let never_repeats = s.cells.windows(2).all(|pair| pair[0] != pair[1]);
        has_words && (s.is_called(TIME_WORDS) || s.is_called("month week") && never_repeats)
            || s.cells.windows(2).any(|pair| pair[0] != pair[1])
                && s.mostly(s.cells.iter().filter(|text| looks_like_time(text)).count())
    };
    let Some(col) = named.or(samples.iter().find(is_unread).map(|sample| sample.col)) else {
        return Ok(());
    };
    let row = (0..table.len()).find(|&row| !stamp::is_stamp(table.cell(row, col))).unwrap_or(0);
    let cause = "is not a date and time; write it like 2024-01-31 13:00, or set `time_column` to \"none\" for one row a step";
    Err(table.cell_error(row, col, cause))
}

/// Text with a year and another number in it, or with a clock time.
fn looks_like_time(text: &str) -> bool {
    let numbers = || text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let has_year = numbers().any(|digits| digits.len() == 4 && ("1970".."2100").contains(&digits));
    let has_clock = (text.as_bytes().windows(3))
        .any(|b| b[1] == b':' && b[0].is_ascii_digit() && b[2].is_ascii_digit());
    !number::is_number(text) && (has_clock || has_year && numbers().count() > 1)
}
