//! A figure of one run, or its mean over samples and how well that is known.

use serde::Serialize;

use super::metrics::{Metric, TOTAL_COST, decimals};
use super::page::Point;
use crate::io::log::read::Table;
use crate::studies::ensemble::Statistics;
use crate::studies::run::METRICS;
use crate::text::fixed;
use crate::{Error, Totals};

#[derive(Debug, Clone, Copy, Serialize)]
pub(super) struct Estimate {
    pub value: f64,
    /// Half the width of the 95% confidence interval of the mean. One value has none.
    pub margin: Option<f64>,
}

impl Estimate {
    /// Of at least one value.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let statistics = Statistics::of(&mut values.into_iter().collect::<Vec<_>>());
        statistics.map_or(Self { value: f64::NAN, margin: None }, |found| Self {
            value: found.mean,
            margin: found.ci_high.map(|high| high - found.mean).filter(|margin| !margin.is_nan()),
        })
    }

    pub fn mean(samples: &[Totals], metric: &Metric) -> Self {
        Self::of(metric.contributions(samples))
    }

    /// With the decimals that suit numbers up to `size`.
    pub fn text(&self, size: f64) -> String {
        let value = fixed(self.value, decimals(size));
        match self.margin {
            Some(margin) => format!("{value} ± {}", fixed(margin, decimals(size))),
            None => value,
        }
    }

    /// As [`Self::text`], with a sign.
    pub fn change(&self, size: f64) -> String {
        let is_rise =
            self.value > 0.0 && fixed(self.value, decimals(size)) != fixed(0.0, decimals(size));
        format!("{}{}", if is_rise { "+" } else { "" }, self.text(size))
    }

    pub fn at(&self, x: f64) -> Point {
        let range = self.margin.map(|margin| [self.value - margin, self.value + margin]);
        Point { range, ..Point::at(x, self.value) }
    }
}

/// The size of the largest.
pub(super) fn largest(estimates: &[Estimate]) -> f64 {
    estimates.iter().fold(0.0, |most, estimate| estimate.value.abs().max(most))
}

/// Each row's `key` and totals. The keys must not fall.
pub(super) fn read_totals(table: &Table, key: &str) -> Result<(Vec<u64>, Vec<Totals>), Error> {
    let names = METRICS.iter().map(|metric| metric.key);
    let names: Vec<&str> =
        names.filter(|name| *name == TOTAL_COST.key || table.has(name)).collect();
    let (mut keys, mut rows) = (Vec::new(), Vec::new());
    // As text, a key keeps digits that a float would lose.
    table.scan(&[key], &names, |row| {
        let column = |metric: &Metric| names.iter().position(|name| *name == metric.key);
        let totals = Totals::from_fn(|metric| column(metric).map_or(f64::NAN, |c| row.number(c)));
        let is_infinite = |metric: &&Metric| (metric.of)(&totals).is_infinite();
        let lacking = totals.total_cost.is_nan().then_some(&TOTAL_COST);
        if let Some(Metric { key, .. }) = METRICS.iter().find(is_infinite).or(lacking) {
            return Err(table.damaged(format!("`{key}` is not a number in row {}", rows.len())));
        }
        let number = row.text(0).parse().ok().filter(|number| keys.last() <= Some(number));
        keys.push(number.ok_or_else(|| table.damaged(format!("`{key}` is out of order")))?);
        rows.push(totals);
        Ok(())
    })?;
    if rows.is_empty() { Err(table.damaged("it has no rows")) } else { Ok((keys, rows)) }
}
