//! One row's time as its cells give it, before any time zone.

use crate::io::series::clock::DAY_S;
use crate::io::series::error::ReadError;
use crate::io::series::stamp::StampOffset;
use crate::io::series::table::Table;

pub(super) const NOT_A_TIME: &str = "is not a date and time; write it like 2024-01-31 13:00";

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    /// The civil time at which the row's day begins.
    pub midnight: i64,
    pub clock_s: i64,
    pub offset: Option<StampOffset>,
    /// To the end stamp, where the row has one that lies after its start.
    pub length_s: Option<i64>,
}

impl Reading {
    pub fn civil(&self) -> i64 {
        self.midnight + self.clock_s
    }

    pub fn offset_s(&self) -> Option<i64> {
        self.offset?.known()
    }
}

pub(super) fn at(civil: i64, offset: Option<StampOffset>) -> Reading {
    let clock_s = civil.rem_euclid(DAY_S);
    Reading { midnight: civil - clock_s, clock_s, offset, length_s: None }
}

pub(super) fn whole_column(table: &Table, col: usize) -> Result<Vec<f64>, ReadError> {
    (table.numbers(col)?.into_iter().enumerate())
        .map(|(row, value)| value.ok_or_else(|| table.cell_error(row, col, NOT_A_TIME)))
        .collect()
}
