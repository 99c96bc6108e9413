//! One cell's date and time, as written.

use jiff::civil::Date;

use super::{DAY_S, HOUR_S};
use crate::io::series::names::plain;
use crate::io::series::options::DateOrder;

/// English, then German where it differs. Any start of three letters or more counts.
const MONTHS: [&str; 12] = [
    "january januar",
    "february februar",
    "march märz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september",
    "october oktober",
    "november",
    "december dezember",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// Only abbreviations that name one offset the world over.
const ZONE_HOURS: [(&str, i64); 11] = [
    ("Z", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("WET", 0),
    ("WEST", 1),
    ("CET", 1),
    ("MEZ", 1),
    ("CEST", 2),
    ("MESZ", 2),
    ("EET", 2),
    ("EEST", 3),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Day {
    /// Year, month and day, in an order that the text leaves in no doubt.
    Known([i64; 3]),
    /// Three numbers as written, and whether points part them.
    Unordered([i64; 3], bool),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Stamp {
    pub day: Option<Day>,
    /// Since midnight; 24:00 is a whole day.
    pub clock_s: Option<i64>,
    pub offset_s: Option<i64>,
}

impl Day {
    /// The civil time of its midnight, if there is such a date.
    pub fn midnight(self, order: DateOrder) -> Option<i64> {
        let [year, month, day] = match (self, order) {
            (Self::Known(date), _) => date,
            (Self::Unordered([d, m, y], _), DateOrder::Dmy)
            | (Self::Unordered([m, d, y], _), DateOrder::Mdy)
            | (Self::Unordered([y, m, d], _), DateOrder::Ymd) => [full_year(y), m, d],
        };
        let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
        Some(date.ok()?.duration_since(Date::constant(1970, 1, 1)).as_secs())
    }
}

fn full_year(year: i64) -> i64 {
    match year {
        0..70 => 2000 + year,
        70..100 => 1900 + year,
        _ => year,
    }
}

/// Whether a cell is a date, a time of day or an interval. A bare number is none of them.
pub(in crate::io::series) fn is_stamp(text: &str) -> bool {
    parse(text).is_some()
}

/// A stamp and, for "from - to", its end.
pub(super) fn parse(text: &str) -> Option<(Stamp, Option<Stamp>)> {
    let text = plain(text);
    let mut cursor = Cursor(&text);
    let start = cursor.stamp()?;
    cursor.spaces();
    if cursor.0.is_empty() {
        return Some((start, None));
    }
    cursor.any(&["-", "~", "/", "to", "bis", "至"])?;
    cursor.spaces();
    let end = cursor.stamp()?;
    cursor.0.is_empty().then_some((start, Some(end)))
}

/// "+08:00", "UTC+8" or "CET" as seconds east of Greenwich.
pub(super) fn parse_offset(text: &str) -> Option<i64> {
    let mut cursor = Cursor(text);
    cursor.offset(true).filter(|_| cursor.0.is_empty())
}

/// The text not yet read.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    /// Reads nothing unless `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    fn any(&mut self, marks: &[&'static str]) -> Option<&'static str> {
        let starts =
            |mark: &&str| self.0.get(..mark.len()).is_some_and(|s| s.eq_ignore_ascii_case(mark));
        let mark = marks.iter().copied().find(starts)?;
        self.0 = &self.0[mark.len()..];
        Some(mark)
    }

    fn spaces(&mut self) {
        self.0 = self.0.trim_start_matches(' ');
    }

    fn take(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !fits(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    /// A number and how many digits it has.
    fn number(&mut self) -> Option<(i64, usize)> {
        let digits = self.take(|c| c.is_ascii_digit());
        Some((digits.parse().ok()?, digits.len()))
    }

    fn two_digits(&mut self) -> Option<i64> {
        self.number().and_then(|(value, digits)| (digits <= 2).then_some(value))
    }

    fn name(&mut self, names: &[&str]) -> Option<i64> {
        self.attempt(|cursor| {
            let word = Some(cursor.take(char::is_alphabetic))
                .filter(|word| word.len() >= 3)?
                .to_lowercase();
            let index = names
                .iter()
                .position(|names| names.split(' ').any(|name| name.starts_with(&word)))?;
            cursor.take(|c| " ,.-/".contains(c));
            Some(index as i64 + 1)
        })
    }

    fn stamp(&mut self) -> Option<Stamp> {
        self.name(&[WEEKDAYS]);
        let day = self.attempt(Self::day);
        let clock_s = self.attempt(|cursor| {
            if day.is_some() {
                cursor.any(&["T", " ", ",", "_", ":"]);
                cursor.spaces();
            }
            cursor.clock(day.is_some())
        });
        clock_s.or(day.map(|_| 0))?;
        // Without a date, "00:00-01:00" is an interval.
        let offset_s = clock_s.and_then(|_| self.attempt(|cursor| cursor.offset(day.is_some())));
        Some(Stamp { day, clock_s, offset_s })
    }

    fn day(&mut self) -> Option<Day> {
        if let Some(month) = self.name(&MONTHS) {
            let day = self.two_digits()?;
            self.take(|c| " ,-/".contains(c));
            return Some(Day::Known([full_year(self.number()?.0), month, day]));
        }
        let (first, digits) = self.number()?;
        if digits == 8 && self.0.starts_with([' ', 'T', ':']) {
            return Some(Day::Known([first / 10_000, first / 100 % 100, first % 100]));
        }
        let named_month = self.attempt(|cursor| {
            cursor.take(|c| " .-/".contains(c));
            cursor.name(&MONTHS)
        });
        if let Some(month) = named_month {
            let last = self.number()?.0;
            return Some(Day::Known(if digits == 4 {
                [first, month, last]
            } else {
                [full_year(last), month, first]
            }));
        }
        let mark = self.any(&["-", "/", ".", "年"])?;
        let second = self.two_digits()?;
        if digits == 4 && matches!((mark, self.0), ("-" | "/", "") | ("年", "月")) {
            self.any(&["月"]);
            return Some(Day::Known([first, second, 1]))
                .filter(|_| (1970..2100).contains(&first) && second <= 12);
        }
        self.any(&[if mark == "年" { "月" } else { mark }])?;
        let (third, last_digits) = self.number()?;
        self.any(&["日"]);
        match (digits, last_digits) {
            (4, 1 | 2) => Some(Day::Known([first, second, third])),
            (1 | 2, 2 | 4) => Some(Day::Unordered([first, second, third], mark == ".")),
            _ => None,
        }
    }

    /// After a date, "5", "0530" and "05.30" are times too; alone they are numbers.
    fn clock(&mut self, after_date: bool) -> Option<i64> {
        let mut half = self.any(&["上午", "下午"]);
        self.spaces();
        let (first, digits) = self.number()?;
        let marks: &[&str] =
            if after_date { &[":", "时", "点", "."] } else { &[":", "时", "点"] };
        let mark = self.any(marks);
        let (mut hour, mut minute, mut second) = match digits {
            1 | 2 => (first, 0, 0),
            4 if after_date && mark.is_none() => (first / 100, first % 100, 0),
            6 if after_date && mark.is_none() => (first / 10_000, first / 100 % 100, first % 100),
            _ => return None,
        };
        match mark {
            Some("时" | "点") => {
                minute = self.attempt(Self::two_digits).unwrap_or(0);
                self.any(&["分"]);
            }
            Some(mark) => {
                minute = self.number().filter(|&(_, digits)| digits == 2 || mark == ":")?.0;
                if self.any(&[mark]).is_some() {
                    second = self.two_digits()?;
                    if self.any(&[".", ","]).is_some() {
                        second += i64::from(self.take(|c| c.is_ascii_digit()) >= "5");
                    }
                }
            }
            None => {}
        }
        half = half.or(self.attempt(|cursor| {
            cursor.spaces();
            cursor.any(&["AM", "PM", "a.m.", "p.m."])
        }));
        if let Some(half) = half {
            let is_afternoon = matches!(half, "PM" | "p.m." | "下午");
            hour = (hour <= 12).then_some(hour % 12 + if is_afternoon { 12 } else { 0 })?;
        }
        let is_time = (after_date || mark.or(half).is_some()) && minute < 60 && second <= 60;
        is_time.then(|| hour * HOUR_S + minute * 60 + second).filter(|&clock_s| clock_s <= DAY_S)
    }

    fn offset(&mut self, may_be_negative: bool) -> Option<i64> {
        self.spaces();
        let bracket = self.any(&["("]);
        let word = self.take(|c| c.is_ascii_alphabetic());
        let named = ZONE_HOURS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        let named_s = named.map(|(_, hours)| hours * HOUR_S);
        let signs: &[&str] = if may_be_negative { &["+", "-"] } else { &["+"] };
        let offset_s = match named_s {
            None if !word.is_empty() => return None,
            None | Some(0) => self.attempt(|cursor| cursor.signed_hours(signs)).or(named_s)?,
            Some(offset_s) => offset_s,
        };
        if bracket.is_some() {
            self.any(&[")"])?;
        }
        // The offset already says what a zone's name in square brackets would.
        if self.any(&["["]).is_some() {
            self.take(|c| c != ']');
            self.any(&["]"])?;
        }
        Some(offset_s)
    }

    fn signed_hours(&mut self, signs: &[&'static str]) -> Option<i64> {
        let sign = if self.any(signs)? == "-" { -1 } else { 1 };
        let (hours, minutes) = match self.number()? {
            (both, 4) => (both / 100, both % 100),
            (hours, 1 | 2) if self.any(&[":"]).is_some() => (hours, self.two_digits()?),
            (hours, 1 | 2) => (hours, 0),
            _ => return None,
        };
        (hours <= 14 && minutes < 60).then_some(sign * (hours * HOUR_S + minutes * 60))
    }
}
