//! The forms of a series.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::io::series::{FileSeries, Transform};

/// A number, an array with one value a step, a table of values, a column of a file, or a calendar.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(rename = "Series")]
pub(in crate::io::scenario) enum SeriesKeys {
    Constant(f64),
    Array(Vec<f64>),
    Values(Box<ValueSeries>),
    File(Box<FileSeries>),
    // Last, since it requires no key.
    Calendar(Box<CalendarSeries>),
}

/// A series written out in the scenario.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct ValueSeries {
    /// One value a step.
    pub values: Vec<f64>,
    /// Start again from the first value after the last.
    #[serde(default)]
    pub repeat: bool,
    #[serde(flatten)]
    pub transform: Transform,
}

/// A series by the calendar and the clock, in the scenario's local time.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct CalendarSeries {
    /// Twelve values, from January to December.
    pub monthly: Option<Vec<f64>>,
    /// The value outside all periods, in place of `monthly`. Default: that of the series' key.
    pub default: Option<f64>,
    /// Tariff periods and revisions. The last that matches wins.
    pub periods: Option<Vec<CalendarPeriod>>,
    #[serde(flatten)]
    pub transform: Transform,
}

/// One of a series' `periods`: the times that meet all its keys.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct CalendarPeriod {
    /// Its first day, or the time at which it begins.
    #[schemars(extend("format" = "date-time"))]
    pub from: Option<String>,
    /// Its last day, which is included, or the time at which it ends.
    #[schemars(extend("format" = "date-time"))]
    pub to: Option<String>,
    /// Such as `[1, 2, 12]` or "nov-mar".
    pub months: Option<Selection>,
    /// Such as `["sat", "sun"]`, "mon-fri" or `[6, 7]`; Monday is 1.
    pub weekdays: Option<Selection>,
    /// The hours that begin at these times, such as `[17, 18, 19]`, or spans such as "06:30-22:00".
    pub hours: Option<Selection>,
    /// What the series is meanwhile.
    pub value: f64,
}

/// Numbers, names or spans.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::io::scenario) enum Selection {
    Several(Vec<Selected>),
    One(Selected),
}

/// A number, a name or a span.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::io::scenario) enum Selected {
    Number(i64),
    Text(String),
}
