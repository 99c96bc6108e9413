//! The date in a stamp.

use jiff::civil::Date;

use super::cursor::Cursor;
use crate::io::series::options::DateOrder;

/// In the languages of western and northern Europe. Any start of three letters or more counts,
/// unless it fits two months; English comes first, and settles it.
const MONTHS: [&str; 12] = [
    "january januari janvier janeiro jänner enero gennaio tammikuu",
    "february februari février fevrier febrero febbraio fevereiro helmikuu",
    "march märz mrz mars marts maart mrt marzo março maaliskuu",
    "april aprile avril abril huhtikuu",
    "may mai maj mei mayo maggio maio toukokuu",
    "june juni juin junio junho giugno kesäkuu",
    "july juli juillet julio julho luglio heinäkuu",
    "august augusti augustus août aout agosto elokuu",
    "september septembre septiembre settembre setembro syyskuu",
    "october oktober octobre octubre ottobre outubro lokakuu",
    "november novembre noviembre novembro marraskuu",
    "december dezember desember décembre decembre diciembre dicembre dezembro joulukuu",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag \
    mittwoch donnerstag freitag samstag sonntag mandag måndag tirsdag tisdag onsdag torsdag fredag \
    lørdag lördag søndag söndag lundi mardi mercredi jeudi vendredi samedi dimanche maandag dinsdag \
    woensdag donderdag vrijdag zaterdag zondag";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io::series) enum Day {
    /// Year, month and day, in an order that the text leaves in no doubt.
    Known([i64; 3]),
    /// Three numbers as written, and whether points part them.
    Unordered([i64; 3], bool),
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

pub(in crate::io::series) fn full_year(year: i64) -> i64 {
    match year {
        0..70 => 2000 + year,
        70..100 => 1900 + year,
        _ => year,
    }
}

pub(in crate::io::series) fn is_month_or_weekday(text: &str) -> bool {
    let mut cursor = Cursor(text);
    (cursor.name(&MONTHS).is_some() || cursor.weekday().is_some()) && cursor.0.is_empty()
}

impl Cursor<'_> {
    /// Which of the lists has a name that begins with the next word, counted from 1.
    fn name(&mut self, lists: &[&str]) -> Option<i64> {
        self.attempt(|cursor| {
            let word = Some(cursor.take(char::is_alphabetic)).filter(|word| word.len() >= 3)?;
            let word = word.to_lowercase();
            let with = |names: usize| {
                let fits =
                    |list: &str| list.split(' ').take(names).any(|name| name.starts_with(&word));
                let mut found = lists.iter().zip(1..).filter(|(list, _)| fits(list));
                found.next().filter(|_| found.next().is_none()).map(|(_, number)| number)
            };
            let number = with(1).or_else(|| with(usize::MAX))?;
            cursor.take(|c| " ,.-/".contains(c));
            Some(number)
        })
    }

    /// Passes over a weekday's name, of which two letters are enough.
    pub(super) fn weekday(&mut self) -> Option<()> {
        self.attempt(|cursor| {
            let mut month = *cursor;
            let word = Some(cursor.take(char::is_alphabetic)).filter(|word| word.len() >= 2)?;
            let word = word.to_lowercase();
            cursor.take(|c| " ,.-/".contains(c));
            let is_weekday = WEEKDAYS.split(' ').any(|name| name.starts_with(&word));
            (is_weekday && month.name(&MONTHS).is_none()).then_some(())
        })
    }

    pub(super) fn day(&mut self) -> Option<Day> {
        if let Some(month) = self.name(&MONTHS) {
            let (day, digits) = self.number()?;
            if digits == 4 && self.0.is_empty() {
                return Some(Day::Known([day, month, 1]));
            }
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
        let mark = self.any(&["-", "/", ". ", ".", "年", "_", " "])?;
        let (second, second_digits) = self.number()?;
        if (mark, digits, second_digits, self.0) == ("/", 2, 4, "") && first <= 12 {
            return Some(Day::Known([second, first, 1]));
        } else if second_digits > 2 {
            return None;
        }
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
            // Three small numbers in a row are no date.
            (_, 2) if mark == " " => None,
            (1 | 2, 2 | 4) => Some(Day::Unordered([first, second, third], mark.starts_with('.'))),
            _ => None,
        }
    }
}
