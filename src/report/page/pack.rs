//! Fits the series of a page into a number of bytes. Where there is no room for every step, steps
//! are gathered into spans, and each span keeps its mean, its lowest step and its highest.

use std::rc::Rc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::Clock;
use super::time_chart::Series;
use crate::Error;

/// Spans that people count in, in minutes.
const ROUND_SPANS: [i64; 15] =
    [1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 480, 720, 1440, 10_080];

/// Little-endian 32-bit floats in Base64, one for each span. NaN is a gap.
#[derive(Serialize)]
pub(super) struct Packed {
    mean: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    extremes: Option<[String; 2]>,
}

#[derive(Clone, Copy)]
struct Span {
    sum: f64,
    count: usize,
    min: f32,
    max: f32,
}

impl Span {
    const EMPTY: Self = Self { sum: 0.0, count: 0, min: f32::NAN, max: f32::NAN };

    fn add(&mut self, value: f64) {
        if value.is_finite() {
            self.sum += value;
            self.count += 1;
            self.min = self.min.min(value as f32);
            self.max = self.max.max(value as f32);
        }
    }
}

/// Reads every series, with one pass over each log. Returns the number of steps in a span.
pub(super) fn pack(
    series: &mut [&mut Series],
    clock: &Clock,
    bytes: usize,
) -> Result<usize, Error> {
    // Base64 takes 16 characters for 3 floats.
    let width = span_steps(clock, bytes * 3 / 16 / series.len().max(1));
    series.sort_by_key(|series| Rc::as_ptr(&series.source.log));
    for group in series.chunk_by_mut(|a, b| Rc::ptr_eq(&a.source.log, &b.source.log)) {
        let mut spans = vec![vec![Span::EMPTY; clock.steps.div_ceil(width)]; group.len()];
        group[0].source.log.scan(|step, frame| {
            let place = step / width;
            for (series, spans) in group.iter().zip(&mut spans) {
                spans[place].add((series.source.value)(frame));
            }
        })?;
        for (series, spans) in group.iter_mut().zip(spans) {
            let encode = |of: fn(&Span) -> f32| {
                let bytes: Vec<u8> = spans.iter().flat_map(|span| of(span).to_le_bytes()).collect();
                BASE64_STANDARD.encode(bytes)
            };
            series.packed = Some(Packed {
                mean: encode(|span| (span.sum / span.count as f64) as f32),
                extremes: (width > 1).then(|| [encode(|span| span.min), encode(|span| span.max)]),
            });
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
        let clock = |steps, step_s| Clock { start_s: 0, step_s, steps, offset_s: 0 };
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
