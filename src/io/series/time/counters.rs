//! Columns of small whole numbers, which may be the parts of a date.

use crate::io::series::clock::DAY_S;
use crate::io::series::names::{key, plain};
use crate::io::series::options::DateOrder;
use crate::io::series::stamp::Day;
use crate::io::series::table::Table;

const SAMPLE_ROWS: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io::series) enum Part {
    Year,
    Month,
    Week,
    Day,
    DayOfYear,
    Hour,
    Minute,
}

const NAMES: [(Part, &str); 7] = [
    (
        Part::Year,
        "year years yr y yy yyyy jahr år aar vuosi année annee año ano anno jaar rok год 年 年份",
    ),
    (
        Part::Month,
        "month mon mo mm m monat måned månad maaned kk kuukausi mois mes mês mese maand miesiąc měsíc месяц 月 月份",
    ),
    (
        Part::Week,
        "week wk weeknumber weekofyear woche uge vecka uke viikko semaine semana settimana tydzień неделя 周",
    ),
    (Part::Day, "day dd d dy dayofmonth tag dag pv päivä jour día dia giorno dzień den день 日"),
    (Part::DayOfYear, "doy dayofyear yearday yday jday julianday"),
    (
        Part::Hour,
        "hour hr hh h he hourending hourofday hourofyear hournumber stunde std timme tunti heure hora ora uur godzina час 时 小时",
    ),
    (Part::Minute, "minute minutes min mi mn minuut minut minuto 分 分钟"),
];

#[derive(Debug)]
pub(in crate::io::series) struct Counter {
    pub col: usize,
    /// Of the first rows. A blank repeats the value above it.
    pub values: Vec<i64>,
    /// What its name says, where its values bear that out.
    pub part: Option<Part>,
}

impl Counter {
    pub fn all(table: &Table) -> Vec<Self> {
        (0..table.headers().len()).filter_map(|col| Self::new(table, col)).collect()
    }

    fn new(table: &Table, col: usize) -> Option<Self> {
        let mut values: Vec<i64> = Vec::new();
        for row in 0..table.len().min(SAMPLE_ROWS) {
            values.push(match table.cell(row, col) {
                "" => *values.last()?,
                text => text.strip_suffix(".0").unwrap_or(text).parse::<u32>().ok()?.into(),
            });
        }
        let header = plain(&table.headers()[col]);
        let name = key(header.split(['(', '[']).next()?.trim_start_matches('#'));
        let named = NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == name));
        let mut counter = Self { col, values, part: None };
        counter.part = named.map(|&(part, _)| part).filter(|part| match part {
            Part::Year => counter.is_years() || name.len() > 1 && counter.within(0, 99),
            Part::Month => counter.within(1, 12),
            Part::Week => counter.within(0, 53),
            Part::Day | Part::DayOfYear => counter.within(0, 366),
            Part::Hour => counter.within(0, 8784),
            Part::Minute => counter.within(0, 60),
        });
        // A single letter may name anything, but a measurement does not count up.
        counter.part = counter.part.filter(|_| name.len() > 1 || counter.counts());
        Some(counter)
    }

    pub fn within(&self, least: i64, most: i64) -> bool {
        self.values.iter().all(|value| (least..=most).contains(value))
    }

    pub fn is_years(&self) -> bool {
        self.within(1900, 2100) && self.counts()
    }

    /// The rows at which it changes.
    pub fn changes(&self) -> impl Iterator<Item = usize> {
        (1..self.values.len()).filter(|&row| self.values[row] != self.values[row - 1])
    }

    /// Whether nearly each change is by one, or starts over.
    pub fn counts(&self) -> bool {
        let jumps = |&row: &usize| {
            let (before, now) = (self.values[row - 1], self.values[row]);
            (now - before).abs() != 1 && now.min(before) > 1
        };
        self.changes().filter(jumps).count() * 10 <= self.changes().count()
    }
}

/// The columns of a date. A day without a month is the day of the year.
#[derive(Debug, Clone, Copy)]
pub(super) struct DateParts {
    pub year: Option<usize>,
    pub month: Option<usize>,
    pub day: Option<usize>,
}

impl DateParts {
    /// By their names, or else as two columns beside a year that make dates only one way.
    pub fn find(counters: &[Counter]) -> Option<Self> {
        let named = |part| counters.iter().find(|own| own.part == Some(part)).map(|own| own.col);
        let (year, month, day) = (named(Part::Year), named(Part::Month), named(Part::Day));
        if month.is_some() && day.is_some() && year.is_some() {
            return Some(Self { year, month, day });
        } else if let Some(found) = Self::beside_a_year(counters, month, day) {
            return Some(found);
        }
        let of_year =
            |col: &usize| counters.iter().any(|own| own.col == *col && !own.within(0, 31));
        let day_of_year = named(Part::DayOfYear).or(day.filter(of_year));
        let changes_each_row = |col: usize| {
            counters
                .iter()
                .any(|own| own.col == col && own.changes().count() + 1 == own.values.len())
        };
        match (year, month, day) {
            (None, Some(_), Some(_)) if !counters.iter().any(Counter::is_years) => {
                Some(Self { year, month, day })
            }
            (Some(_), ..) if day_of_year.is_some() => {
                Some(Self { year, month: None, day: day_of_year })
            }
            (_, Some(col), None) if changes_each_row(col) => Some(Self { year, month, day }),
            _ => None,
        }
    }

    fn beside_a_year(
        counters: &[Counter],
        month: Option<usize>,
        day: Option<usize>,
    ) -> Option<Self> {
        let at = |col: usize| counters.iter().find(|own| own.col == col);
        counters.iter().filter(|own| own.is_years()).find_map(|year| {
            let orders = [[1, 2], [-1, -2], [-2, -1]].into_iter().filter_map(|shifts| {
                let [own_month, own_day] = shifts.map(|by| at(year.col.checked_add_signed(by)?));
                let parts = [year, own_month?, own_day?];
                let is_free = |own: &Counter, named: Option<usize>, part| {
                    named.is_none_or(|col| col == own.col) && own.part.is_none_or(|own| own == part)
                };
                let fits =
                    is_free(parts[1], month, Part::Month) && is_free(parts[2], day, Part::Day);
                fits.then_some((parts, daily_dates(parts)?))
            });
            let orders: Vec<_> = orders.collect();
            let ([_, month, day], dates) = orders.first()?;
            // Three numbers that never change are a date only for as many rows as a day may have.
            let moves = dates.first() != dates.last() || dates.len() <= 300;
            (moves && orders.iter().all(|(_, others)| others == dates)).then_some(Self {
                year: Some(year.col),
                month: Some(month.col),
                day: Some(day.col),
            })
        })
    }
}

/// The dates that three columns make, if those go on day by day.
fn daily_dates(parts: [&Counter; 3]) -> Option<Vec<i64>> {
    let date = |row: usize| Day::Known(parts.map(|part| part.values[row])).midnight(DateOrder::Ymd);
    let dates: Vec<i64> = (0..parts[0].values.len()).map(date).collect::<Option<_>>()?;
    let moves = || dates.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&by| by > 0);
    (moves().filter(|&by| by > DAY_S).count() * 5 <= moves().count()).then_some(dates)
}
