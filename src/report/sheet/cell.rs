//! What every format is given.

use jiff::civil::DateTime;

/// The faults of several libraries, and of the logs that are read meanwhile.
pub(in crate::report) type Written<T = ()> = Result<T, Box<dyn std::error::Error>>;

#[derive(Debug, Clone, Copy)]
pub(in crate::report) enum Cell<'a> {
    /// Never a formula, whatever it starts with.
    Text(&'a str),
    /// NaN leaves the cell empty.
    Number(f64),
    Time(DateTime),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::report) enum Content {
    Text,
    Time,
    /// How many decimals a workbook shows. Every format keeps them all.
    Decimals(usize),
}

pub(in crate::report) struct Column {
    /// For programs: "heat_mwh".
    pub key: String,
    /// For people: "Heat (MWh)".
    pub heading: String,
    pub content: Content,
}

impl Column {
    pub fn new(key: impl Into<String>, heading: impl Into<String>, content: Content) -> Self {
        Self { key: key.into(), heading: heading.into(), content }
    }
}
