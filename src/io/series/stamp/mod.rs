//! One cell's date and time, as written.

mod cursor;
mod day;
mod zone_letters;

use self::cursor::Cursor;
use super::clock::{DAY_S, HOUR_S};
use super::names::plain;

pub(super) use day::{Day, full_year, is_month_or_weekday};
pub(super) use zone_letters::ZoneLetters;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Stamp {
    pub day: Option<Day>,
    /// Since midnight; 24:00 is a whole day.
    pub clock_s: Option<i64>,
    pub offset: Option<StampOffset>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum StampOffset {
    /// Seconds east of Greenwich.
    Known(i64),
    /// Letters that several zones use.
    Ambiguous(&'static ZoneLetters),
}

impl StampOffset {
    pub fn known(self) -> Option<i64> {
        match self {
            Self::Known(offset_s) => Some(offset_s),
            Self::Ambiguous(_) => None,
        }
    }
}

/// Whether a cell is a date, a time of day or an interval. A bare number is none of them.
pub(super) fn is_stamp(text: &str) -> bool {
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
    cursor.any(&["->", "-", "~", "/", "to", "bis", "至", "à", "till", "til"])?;
    cursor.spaces();
    let end = cursor.stamp()?;
    cursor.0.is_empty().then_some((start, Some(end)))
}

/// "+08:00", "UTC+8" or "CET".
pub(super) fn parse_offset(text: &str) -> Option<StampOffset> {
    let mut cursor = Cursor(text);
    cursor.offset(true).filter(|_| cursor.0.is_empty())
}

impl Cursor<'_> {
    fn stamp(&mut self) -> Option<Stamp> {
        self.weekday();
        let day = self.attempt(Self::day);
        let clock_s = self.attempt(|cursor| {
            if day.is_some() {
                cursor.any(&["T", " ", ",", "_", ":", ". "]);
                cursor.spaces();
                cursor.any(&["klo", "kl.", "kl", "at", "um", "à"]);
            }
            cursor.clock(day.is_some())
        });
        clock_s.or(day.map(|_| 0))?;
        if clock_s.is_some() {
            // These mark one pass of the repeated hour, which the order of the rows tells anyway.
            self.attempt(|cursor| {
                cursor.spaces();
                cursor.any(&["Uhr", "uur", "DST", "(DST)", "*", "A", "B", "X", "h"])?;
                (cursor.0.is_empty() || cursor.0.starts_with(' ')).then_some(())
            });
        }
        // Without a date, "00:00-01:00" is an interval.
        let offset = clock_s.and_then(|_| self.attempt(|cursor| cursor.offset(day.is_some())));
        Some(Stamp { day, clock_s, offset })
    }

    /// After a date, "5", "0530" and "05.30" are times too; alone they are numbers.
    fn clock(&mut self, after_date: bool) -> Option<i64> {
        let mut half = self.any(&["上午", "下午"]);
        self.spaces();
        let (first, digits) = self.number()?;
        let marks: &[&str] = if after_date {
            &[":", "A:", "B:", "时", "点", ".", "h"]
        } else {
            &[":", "A:", "B:", "时", "点"]
        };
        let mark = self.any(marks);
        let (mut hour, mut minute, mut second) = match digits {
            1 | 2 => (first, 0, 0),
            4 if after_date && mark.is_none() => (first / 100, first % 100, 0),
            6 if after_date && mark.is_none() => (first / 10_000, first / 100 % 100, first % 100),
            _ => return None,
        };
        match mark {
            Some("时" | "点" | "h") => {
                minute = self.attempt(Self::two_digits).unwrap_or(0);
                self.any(&["分"]);
            }
            Some(mark) => {
                let mark = if mark == "." { mark } else { ":" };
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

    fn offset(&mut self, may_be_negative: bool) -> Option<StampOffset> {
        self.spaces();
        let bracket = self.any(&["("]);
        let word = self.take(|c| c.is_ascii_alphabetic());
        let signs: &[&str] = if may_be_negative { &["+", "-"] } else { &["+"] };
        let letters = ZoneLetters::find(word);
        let offset = match letters.map(ZoneLetters::only_offset_s) {
            None if !word.is_empty() => return None,
            None => StampOffset::Known(self.signed_hours(signs)?),
            Some(Some(0)) => {
                StampOffset::Known(self.attempt(|cursor| cursor.signed_hours(signs)).unwrap_or(0))
            }
            Some(Some(offset_s)) => StampOffset::Known(offset_s),
            Some(None) => StampOffset::Ambiguous(letters?),
        };
        if bracket.is_some() {
            self.any(&[")"])?;
        }
        // The offset already says what a zone's name in square brackets would.
        if self.any(&["["]).is_some() {
            self.take(|c| c != ']');
            self.any(&["]"])?;
        }
        Some(offset)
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
