//! Fits the series of a page into a number of bytes. Where there is no room for every step, steps
//! are gathered into spans, and each span keeps its mean, its lowest step and its highest.

use std::rc::Rc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use crate::Error;
use crate::report::clock::Clock;
use crate::report::logs::{Source, Stats};

/// Spans that people count in, in minutes.
const ROUND_SPANS: [i64; 15] =
    [1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 480, 720, 1440, 10_080];

/// A series, and once it is read, a number for each span: little-endian floats in Base64.
#[derive(Serialize)]
pub(super) struct Values {
    #[serde(skip)]
    source: Source,
    #[serde(skip)]
    pub stats: Stats,
    /// Whether its floats have 64 bits, and not 32.
    exact: bool,
    /// NaN is a gap.
    mean: String,
    /// Of a ratio: the mean of what `mean` is to be divided by.
    #[serde(skip_serializing_if = "Option::is_none")]
    whole: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extremes: Option<[String; 2]>,
}

impl Values {
    /// To be drawn.
    pub fn rounded(source: Source) -> Self {
        let (stats, mean) = (Stats::NONE, String::new());
        Self { source, stats, exact: false, mean, whole: None, extremes: None }
    }

    /// To be added up.
    pub fn exact(source: Source) -> Self {
        Self { exact: true, ..Self::rounded(source) }
    }

    /// The 32-bit floats that a step takes.
    fn floats(&self) -> usize {
        (1 + usize::from(self.exact)) * (1 + usize::from(self.source.whole.is_some()))
    }

    fn encode(&self, spans: &[Span], of: fn(&Span) -> f64) -> String {
        let numbers = spans.iter().map(of);
        BASE64_STANDARD.encode::<Vec<u8>>(match self.exact {
            true => numbers.flat_map(f64::to_le_bytes).collect(),
            false => numbers.flat_map(|number| (number as f32).to_le_bytes()).collect(),
        })
    }
}

#[derive(Clone, Copy)]
struct Span {
    sum: f64,
    whole: f64,
    count: usize,
    min: f64,
    max: f64,
}

impl Span {
    const EMPTY: Self = Self { sum: 0.0, whole: 0.0, count: 0, min: f64::NAN, max: f64::NAN };

    /// Returns the step's own value, or NaN.
    fn add(&mut self, part: f64, whole: f64) -> f64 {
        if part.is_finite() && whole.is_finite() {
            self.sum += part;
            self.whole += whole;
            self.count += 1;
        }
        let value = Some(part / whole).filter(|value| value.is_finite()).unwrap_or(f64::NAN);
        (self.min, self.max) = (self.min.min(value), self.max.max(value));
        value
    }
}

/// Reads every series, with one pass over each log. Returns the number of steps in a span.
pub(super) fn pack(all: &mut [&mut Values], clock: &Clock, bytes: usize) -> Result<usize, Error> {
    let floats: usize = all.iter().map(|values| values.floats()).sum();
    // Base64 takes 16 characters for 3 floats.
    let width = span_steps(clock, bytes * 3 / 16 / floats.max(1));
    all.sort_by_key(|values| Rc::as_ptr(&values.source.log));
    for group in all.chunk_by_mut(|a, b| Rc::ptr_eq(&a.source.log, &b.source.log)) {
        let mut spans = vec![vec![Span::EMPTY; clock.steps.div_ceil(width)]; group.len()];
        group[0].source.log.clone().scan(|step, frame| {
            for (values, spans) in group.iter_mut().zip(&mut spans) {
                let Source { value, whole, .. } = &values.source;
                let whole = whole.as_ref().map_or(1.0, |whole| whole(frame));
                values.stats.add(step, spans[step / width].add(value(frame), whole));
            }
        })?;
        for (values, spans) in group.iter_mut().zip(spans) {
            let encode = |of| values.encode(&spans, of);
            (values.mean, values.whole, values.extremes) = (
                encode(|span| span.sum / span.count as f64),
                values
                    .source
                    .whole
                    .is_some()
                    .then(|| encode(|span| span.whole / span.count as f64)),
                (width > 1 && !values.exact)
                    .then(|| [encode(|span| span.min), encode(|span| span.max)]),
            );
        }
    }
    Ok(width)
}

/// The shortest span with which a series takes at most `floats` numbers, of a round length if one is near.
fn span_steps(clock: &Clock, floats: usize) -> usize {
    if clock.steps <= floats {
        return 1;
    }
    let least = clock.steps.div_ceil((floats / 3).max(1));
    (ROUND_SPANS.iter())
        .filter(|&minutes| minutes * 60 % clock.step_s == 0)
        .map(|minutes| (minutes * 60 / clock.step_s) as usize)
        .find(|steps| (least..=3 * least).contains(steps))
        .unwrap_or(least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_are_round_and_always_fit() {
        let clock = |steps, step_s| Clock {
            start: jiff::Timestamp::UNIX_EPOCH,
            step_s,
            steps,
            zone: jiff::tz::TimeZone::UTC,
        };
        assert_eq!(span_steps(&clock(8760, 3600), 8760), 1);
        assert_eq!(span_steps(&clock(87_600, 3600), 30_000), 12);
        assert_eq!(span_steps(&clock(35_040, 900), 30_000), 4);
        for step_s in [1, 7, 900, 3600, 86_400] {
            for floats in [3, 10, 999, 30_000] {
                let width = span_steps(&clock(1_000_003, step_s), floats);
                assert!(3 * 1_000_003_usize.div_ceil(width) <= floats, "{step_s} s, {floats}");
            }
        }
    }
}
