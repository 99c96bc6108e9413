//! The keys with which a user says how a file is to be read.

use clap::ValueEnum;
use schemars::JsonSchema;
use serde::Deserialize;

use super::curve::Curve;

// Each key settles something that a file may leave open; most files need none.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema, clap::Args)]
pub(crate) struct ReadOptions {
    /// The workbook's sheet, where several could be meant.
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The column of timestamps, where several could be meant; "none" reads one row a step.
    #[arg(long, value_name = "NAME")]
    pub time_column: Option<String>,
    /// The zone of stamps without an offset, such as "Europe/Berlin" or "+08:00".
    #[arg(long, value_name = "ZONE")]
    pub timezone: Option<String>,
    /// The order of day, month and year in dates such as 01/02/2024.
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// Whether a stamp marks the start or the end of its row's interval.
    #[arg(long, value_name = "SIDE")]
    pub stamps: Option<StampSide>,
    /// The decimal mark, where numbers such as 1.234 could be read either way.
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// The character between the cells of a text file.
    #[arg(long, value_name = "NAME")]
    pub separator: Option<Separator>,
    /// The encoding of a text file that is not Unicode, such as "gbk" or "windows-1250".
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The row that holds the column names, counted from 1.
    #[arg(long, value_name = "ROW")]
    pub header_row: Option<usize>,
}

// What is done with the values of a series, whatever its form, in this order.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Transform {
    /// Maps each value, linearly between the points and level beyond them.
    pub curve: Option<Curve>,
    /// A factor on every value, after `curve`. Default: 1.
    pub scale: Option<f64>,
    /// Scales a series in MW to this energy a year.
    #[schemars(range(min = 0))]
    pub total_mwh: Option<f64>,
}

impl Transform {
    /// `curve` and `scale`.
    pub fn apply(&self, value: f64) -> f64 {
        self.curve.as_ref().map_or(value, |curve| curve.at(value)) * self.scale.unwrap_or(1.0)
    }
}

/// A series read from a column of a text file, a workbook or a Parquet file.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct FileSeries {
    /// The file's path, relative to the scenario file that names it.
    pub file: String,
    /// The column's name; letter case and stray spaces do not matter.
    pub column: String,
    /// Start again from the first row after the last.
    #[serde(default)]
    pub repeat: bool,
    /// That year of the file serves each year of the run, by calendar date.
    #[schemars(range(min = 1, max = 9998))]
    pub year: Option<i16>,
    #[serde(flatten)]
    pub transform: Transform,
    /// The column's unit: "W", "kW", "MW", "GW", or energy per row such as "kWh", "MWh", "GJ".
    pub unit: Option<String>,
    /// Bridge gaps in the data; without it a gap is an error.
    pub fill: Option<Fill>,
    #[serde(flatten)]
    pub options: ReadOptions,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fill {
    Linear,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StampSide {
    Start,
    End,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Decimal {
    Point,
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Separator {
    Comma,
    Semicolon,
    Tab,
    Pipe,
    Space,
    None,
}
