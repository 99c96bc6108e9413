//! Charts of one figure over many samples.

use super::estimate::Estimate;
use super::metrics::{Metric, decimals};
use super::page::{Axis, Block, Colour, Mark, Point, XyChart};
use super::spread::Spread;
use crate::text::{amount, fixed};

const MOST_BARS: f64 = 40.0;
/// The mean is drawn at sample counts that rise by this factor.
const GROWTH: f64 = 1.04;

/// The lowest and highest, unless any is missing or they differ by rounding alone.
fn extent(values: &[f64]) -> Option<(f64, f64)> {
    if values.iter().any(|value| value.is_nan()) {
        return None;
    }
    let low = values.iter().copied().reduce(f64::min)?;
    let high = values.iter().copied().reduce(f64::max)?;
    (high - low > 1e-6 + 1e-9 * high.abs()).then_some((low, high))
}

/// Empty where all the values are the same.
pub(super) fn histogram(title: String, axis: String, colour: Colour, values: &[f64]) -> Block {
    let samples = Axis { whole: true, ..Axis::from_zero("Samples (number)") };
    let mut chart = XyChart::new(title, Axis::new(axis), samples);
    if let Some((low, high)) = extent(values) {
        // The Rice rule, widened to a round number.
        let least = (high - low) / (2.0 * (values.len() as f64).cbrt()).clamp(8.0, MOST_BARS);
        let decade = 10_f64.powf(least.log10().floor());
        let widths = [1.0, 2.0, 2.5, 5.0].map(|factor| factor * decade);
        let width = widths.into_iter().find(|&width| width >= least).unwrap_or(10.0 * decade);
        let first = (low / width).floor();
        let bar = |value: f64| ((value / width).floor() - first) as usize;
        let mut counts = vec![0; bar(high) + 1];
        values.iter().for_each(|&value| counts[bar(value)] += 1);
        let bars = counts.into_iter().enumerate().map(|(place, count)| {
            let from = (first + place as f64) * width;
            Point {
                detail: format!("From {} to below {}", amount(from), amount(from + width)),
                ..Point::at(from + width / 2.0, f64::from(count))
            }
        });
        chart.add("Samples", colour, Mark::Bars, bars);
        if let Some(Spread { range, is_middle: true, .. }) = Spread::of(values) {
            let [from, to] = range.map(|value| fixed(value, decimals(high.max(-low))));
            let name = format!("Middle 90%: {from} to {to}");
            chart.add(name, Colour::Of("ink"), Mark::Interval, range.map(|x| Point::at(x, 0.0)));
        }
    }
    chart.into()
}

/// The mean of the first N samples against N, with its confidence interval.
pub(super) fn convergence(metric: &Metric, values: &[f64]) -> Block {
    let all = values.len();
    let x = Axis { whole: true, logarithmic: all > 200, ..Axis::new("Samples so far (number)") };
    let mut chart = XyChart::new(
        format!("Mean {}", metric.label.to_lowercase()),
        x,
        Axis::new(metric.heading()),
    );
    if extent(values).is_some() {
        // The intervals of the first few are so wide that they would flatten the rest.
        let first = (all / 4).clamp(2, 10);
        let next = |&n: &usize| (n < all).then(|| ((n as f64 * GROWTH).ceil() as usize).min(all));
        let counts = std::iter::successors(Some(first), next);
        let points = counts.map(|n| Estimate::of(values[..n].iter().copied()).at(n as f64));
        chart.add("Mean, with its 95% confidence interval", metric.colour(), Mark::Trend, points);
    }
    chart.into()
}
