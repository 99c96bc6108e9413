//! The sums of a day, a month, a year or the whole run.

use jiff::civil::Date;
use serde::Deserialize;

use super::entry::Entry;

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum By {
    Day,
    Month,
    Year,
}

impl By {
    pub const ALL: [Self; 3] = [Self::Day, Self::Month, Self::Year];

    pub fn name(self) -> &'static str {
        ["day", "month", "year"][self as usize]
    }

    /// The first day of the period that holds `date`.
    pub(super) fn first_day(self, date: Date) -> Date {
        match self {
            Self::Day => date,
            Self::Month => date.first_of_month(),
            Self::Year => date.first_of_year(),
        }
    }

    pub(super) fn label(self, date: Date) -> String {
        date.strftime(["%Y-%m-%d", "%Y-%m", "%Y"][self as usize]).to_string()
    }
}

#[derive(Debug, Clone, Default)]
pub(in crate::report) struct Period {
    pub label: String,
    /// Of the run, which may cover only a part of the period.
    pub hours: f64,
    /// One for each account.
    pub entries: Vec<Entry>,
    /// By all but tanks and links.
    pub heat_made_mwh: f64,
    /// To consumers.
    pub heat_delivered_mwh: f64,
    pub(super) has_load: bool,
    /// The cash cost of the units that make heat, with their power at the price of each step. NaN
    /// where that price is a penalty for unserved power.
    pub(super) heat_units_cost: f64,
}

impl Period {
    pub(super) fn empty(label: String, accounts: usize) -> Self {
        Self { label, entries: vec![Entry::default(); accounts], ..Self::default() }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.entries.iter_mut().zip(&other.entries).for_each(|(sum, entry)| *sum += entry);
        self.hours += other.hours;
        self.heat_made_mwh += other.heat_made_mwh;
        self.heat_delivered_mwh += other.heat_delivered_mwh;
        self.has_load |= other.has_load;
        self.heat_units_cost += other.heat_units_cost;
    }

    pub fn total(&self) -> Entry {
        Entry::sum(self.entries.iter())
    }
}
