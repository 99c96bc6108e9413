//! `--years FROM..TO`.

use std::str::FromStr;

const MOST: i16 = 200;

/// Years of the data, both ends included.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Years(i16, i16);

impl Years {
    /// The key that makes every dated series read one year.
    pub const KEY: &str = "time.data_year";

    pub fn list(self) -> Vec<i16> {
        (self.0..=self.1).collect()
    }
}

impl FromStr for Years {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (from, to) = text.split_once("..").unwrap_or((text, text));
        match [from, to.trim_start_matches('=')].map(|year| year.trim().parse()) {
            [Ok(from @ 1..), Ok(to)] if from <= to && to - from < MOST => Ok(Self(from, to)),
            _ => Err(format!("expected FROM..TO, such as 2014..2021, of up to {MOST} years")),
        }
    }
}
