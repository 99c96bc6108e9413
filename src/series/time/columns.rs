//! Which columns tell the time.

use super::stamp::{self, Stamp};
use super::wall_clock::is_date_number;
use super::{DAY_S, HOUR_S, zone};
use crate::series::error::{ReadError, listed};
use crate::series::options::DateOrder;
use crate::series::table::Table;
use crate::series::{names, number};

const SAMPLE_ROWS: usize = 30;
const TIME_WORDS: &str = "time date datetime timestamp utc epoch unix mtu zeit datum zeitstempel \
    zeitpunkt tid dato 时间 日期 时刻";
const HOUR_WORDS: &str =
    "hour hours hr he time period interval stunde uhrzeit zeit 小时 时 时刻 时间 时段";
const END_WORDS: &str = "to end ending until he bis ende slut 结束 截止";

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

/// A column's first cells.
struct Sample<'a> {
    col: usize,
    header: &'a str,
    cells: Vec<&'a str>,
    stamps: Vec<Stamp>,
}

impl<'a> Sample<'a> {
    fn new(table: &'a Table, col: usize) -> Self {
        let cells: Vec<&str> = (0..table.len().min(10 * SAMPLE_ROWS))
            .map(|row| table.cell(row, col))
            .filter(|text| !number::is_missing(text))
            .take(SAMPLE_ROWS)
            .collect();
        let stamps = cells
            .iter()
            .filter_map(|text| Some(stamp::parse(text)?.0))
            .collect();
        Self {
            col,
            header: &table.headers()[col],
            cells,
            stamps,
        }
    }

    fn mostly(&self, count: usize) -> bool {
        count > 0 && count * 2 >= self.cells.len()
    }

    fn has_dates(&self) -> bool {
        self.mostly(
            self.stamps
                .iter()
                .filter(|stamp| stamp.day.is_some())
                .count(),
        )
    }

    fn has_times_only(&self) -> bool {
        self.mostly(self.stamps.len()) && !self.has_dates()
    }

    fn has_time_of_day(&self) -> bool {
        self.stamps
            .iter()
            .any(|stamp| stamp.clock_s.is_some_and(|clock_s| clock_s != 0))
    }

    fn has_date_numbers(&self) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|text| is_date_number(text))
    }

    /// Chinese has no spaces, so its words are sought inside the header.
    fn says(&self, vocabulary: &str) -> bool {
        let words = names::words(self.header);
        vocabulary.split(' ').any(|known| match known.is_ascii() {
            true => words.iter().any(|word| word == known),
            false => self.header.contains(known),
        })
    }

    /// Whether the header has no words but those of time: "Hour ending", not "Full-load hours".
    fn is_called(&self, vocabulary: &str) -> bool {
        let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let words = names::words(self.header);
        let fillers = "of day start starting beginning from settlement local h cet cest";
        words.iter().any(|word| is_in(vocabulary, word))
            && (words.iter()).all(|word| {
                [vocabulary, TIME_WORDS, END_WORDS, fillers]
                    .iter()
                    .any(|list| is_in(list, word))
            })
    }

    /// The first stamp's instant, or its civil time and false.
    fn first_time(&self) -> Option<(i64, bool)> {
        let first = self.stamps.first()?;
        let day = first.day?;
        let midnight = day
            .midnight(DateOrder::Dmy)
            .or(day.midnight(DateOrder::Mdy))?;
        let offset_s = first.offset_s.or(zone::fixed_in_header(self.header));
        Some((
            midnight + first.clock_s.unwrap_or(0) - offset_s.unwrap_or(0),
            offset_s.is_some(),
        ))
    }

    fn elapsed_unit_s(&self) -> Option<f64> {
        match names::key(self.header).strip_prefix("time")? {
            "s" | "sec" => Some(1.0),
            "min" => Some(60.0),
            "h" => Some(HOUR_S as f64),
            _ => None,
        }
    }
}

pub(super) fn find(table: &Table, named: Option<&str>) -> Result<Option<TimeColumns>, ReadError> {
    let named = match named {
        Some(name) if name.eq_ignore_ascii_case("none") => return Ok(None),
        Some(name) => Some(table.column(name)?),
        None => None,
    };
    let samples: Vec<Sample> = (0..table.headers().len())
        .map(|col| Sample::new(table, col))
        .collect();
    let called = |words: &str| samples.iter().find(|sample| sample.is_called(words));
    let times = || samples.iter().filter(|sample| sample.has_times_only());
    let time_column = times()
        .find(|s| Some(s.col) == named)
        .or(times().min_by_key(|s| s.says(END_WORDS)));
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
    let elapsed = || {
        samples
            .iter()
            .find_map(|s| Some((s.col, s.elapsed_unit_s()?)))
    };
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
        false => s
            .cells
            .iter()
            .all(|text| text.len() <= 8 && !text.contains(['.', ','])),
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
    Ok(Some(TimeColumns {
        dates,
        clock,
        end,
        all,
        marks_end,
    }))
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
    absolute
        .filter(same_moment)
        .map(|(sample, _)| Some(sample))
        .ok_or_else(|| {
            let names = listed(left.iter().map(|sample| sample.header));
            table.error(format!(
                "several columns hold times; set `time_column` to one of {names}"
            ))
        })
}

/// A column that is meant as time but cannot be read must not pass for a file without time.
fn refuse_unread(table: &Table, samples: &[Sample], named: Option<usize>) -> Result<(), ReadError> {
    let looks_like_date = |text: &&str| {
        text.matches(['-', '/', ':']).count() >= 2 && text.starts_with(|c: char| c.is_ascii_digit())
    };
    let is_unread = |s: &&Sample| {
        s.is_called(TIME_WORDS) && s.cells.iter().any(|text| !number::is_number(text))
            || s.col == 0 && s.mostly(s.cells.iter().copied().filter(looks_like_date).count())
    };
    let Some(col) = named.or(samples.iter().find(is_unread).map(|sample| sample.col)) else {
        return Ok(());
    };
    let row = (0..table.len())
        .find(|&row| !stamp::is_stamp(table.cell(row, col)))
        .unwrap_or(0);
    let cause = "is not a date and time; write it like 2024-01-31 13:00, or set `time_column` to \"none\" for one row a step";
    Err(table.cell_error(row, col, cause))
}
