//! What a column's header and first cells say about time.

use super::date_numbers::is_date_number;
use super::zone_mentions::utc_offset_in;
use crate::io::series::clock::{DAY_S, HOUR_S};
use crate::io::series::options::DateOrder;
use crate::io::series::stamp::{self, Stamp};
use crate::io::series::table::Table;
use crate::io::series::{names, number};

pub(super) const SAMPLE_ROWS: usize = 30;
pub(super) const TIME_WORDS: &str = "time date datetime timestamp utc epoch unix mtu zeit datum \
    zeitstempel zeitpunkt tid dato tidspunkt tidpunkt aika tijd fecha horodate czas время дата 时间 日期 时刻";
pub(super) const HOUR_WORDS: &str = "hour hours hr hh he time period interval stunde uhrzeit zeit \
    heure hora ora uur timme tunti godzina час 小时 时 时刻 时间 时段";
pub(super) const END_WORDS: &str = "to end ending ends until he hourending endtime enddate \
    intervalend intervalending periodend bis ende endzeit intervallende slut slutt til till fin \
    fine hasta einde eind tot loppu koniec конец 结束 截止";

/// A column's first cells.
pub(super) struct Sample<'a> {
    pub col: usize,
    pub header: &'a str,
    pub cells: Vec<&'a str>,
    pub stamps: Vec<Stamp>,
}

impl<'a> Sample<'a> {
    pub fn new(table: &'a Table, col: usize) -> Self {
        let cells: Vec<&str> = (0..table.len().min(10 * SAMPLE_ROWS))
            .map(|row| table.cell(row, col))
            .filter(|text| !number::is_missing(text))
            .take(SAMPLE_ROWS)
            .collect();
        let stamps = cells.iter().filter_map(|text| Some(stamp::parse(text)?.0)).collect();
        Self { col, header: &table.headers()[col], cells, stamps }
    }

    pub fn mostly(&self, count: usize) -> bool {
        count > 0 && count * 2 >= self.cells.len()
    }

    pub fn has_dates(&self) -> bool {
        self.mostly(self.stamps.iter().filter(|stamp| stamp.day.is_some()).count())
    }

    pub fn has_times_only(&self) -> bool {
        self.mostly(self.stamps.len()) && !self.has_dates()
    }

    pub fn has_time_of_day(&self) -> bool {
        self.stamps.iter().any(|stamp| stamp.clock_s.is_some_and(|clock_s| clock_s != 0))
    }

    pub fn has_date_numbers(&self) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|text| is_date_number(text))
    }

    /// Chinese has no spaces, so its words are sought inside the header.
    pub fn says(&self, vocabulary: &str) -> bool {
        let words = names::words(self.header);
        vocabulary.split(' ').any(|known| match known.is_ascii() {
            true => words.iter().any(|word| word == known),
            false => self.header.contains(known),
        })
    }

    /// Whether the header has no words but those of time: "Hour ending", not "Full-load hours".
    pub fn is_called(&self, vocabulary: &str) -> bool {
        let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let words = names::words(self.header);
        let fillers = "of the day start starting beginning from settlement delivery trading number no nr \
            local h cet cest";
        words.iter().any(|word| is_in(vocabulary, word))
            && (words.iter()).all(|word| {
                [vocabulary, TIME_WORDS, END_WORDS, fillers].iter().any(|list| is_in(list, word))
            })
    }

    /// The first stamp's instant, or its civil time and false.
    pub fn first_time(&self) -> Option<(i64, bool)> {
        let first = self.stamps.first()?;
        let day = first.day?;
        let midnight = day.midnight(DateOrder::Dmy).or(day.midnight(DateOrder::Mdy))?;
        let offset_s =
            first.offset.and_then(|offset| offset.known()).or(utc_offset_in(self.header));
        Some((midnight + first.clock_s.unwrap_or(0) - offset_s.unwrap_or(0), offset_s.is_some()))
    }

    pub fn elapsed_unit_s(&self) -> Option<f64> {
        let key = names::key(self.header).replace('/', "");
        let mut names = ["time", "elapsed", "elapsedtime", "zeit", "tid"].into_iter();
        names.find_map(|name| match key.strip_prefix(name)? {
            "s" | "sec" | "seconds" => Some(1.0),
            "min" | "minutes" => Some(60.0),
            "h" | "hours" => Some(HOUR_S as f64),
            "d" | "days" => Some(DAY_S as f64),
            _ => None,
        })
    }

    /// Whether each cell gives a length of time, as "PT15M" does.
    pub fn has_lengths(&self) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|text| length_s(text).is_some())
    }
}

pub(super) fn length_s(text: &str) -> Option<i64> {
    let length: jiff::SignedDuration = text.starts_with("PT").then(|| text.parse().ok())??;
    Some(length.as_secs().min(DAY_S)).filter(|&length_s| length_s > 0)
}
