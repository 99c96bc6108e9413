//! What a set of samples says about one quantity.

use serde::{Deserialize, Serialize};

/// The distribution of one total over the samples.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The mean.
    pub mean: f64,
    /// The standard deviation, with n − 1. This and the next two need two samples.
    pub std: Option<f64>,
    /// The lower end of the mean's 95% confidence interval, by Student's t.
    pub ci_low: Option<f64>,
    /// Its upper end.
    pub ci_high: Option<f64>,
    /// The least.
    pub min: f64,
    /// The 5% quantile, linear between the two nearest samples.
    pub p05: f64,
    /// The median.
    pub p50: f64,
    /// The 95% quantile.
    pub p95: f64,
    /// The greatest.
    pub max: f64,
}

impl Statistics {
    /// Sorts the values. None if there are none.
    pub(crate) fn of(values: &mut [f64]) -> Option<Self> {
        values.sort_unstable_by(f64::total_cmp);
        let (&min, &max, count) = (values.first()?, values.last()?, values.len() as f64);
        let mean = min + values.iter().map(|value| value - min).sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        let std = (values.len() > 1).then(|| (squares / (count - 1.0)).sqrt());
        let margin = std.map(|std| student_t(values.len() - 1) * std / count.sqrt());
        let [p05, p50, p95] = quantiles(values.len() as u64, |rank| values[rank as usize]);
        let [ci_low, ci_high] = [-1.0, 1.0].map(|side| margin.map(|margin| mean + side * margin));
        Some(Self { mean, std, ci_low, ci_high, min, p05, p50, p95, max })
    }
}

/// At 5, 50 and 95%, of `count` values that `at` gives in order.
pub(super) fn quantiles(count: u64, at: impl Fn(u64) -> f64) -> [f64; 3] {
    [5, 50, 95].map(|percent| {
        let place = percent * (count - 1);
        let (low, high) = (at(place / 100), at(place.div_ceil(100)));
        low + (high - low) * ((place % 100) as f64 / 100.0)
    })
}

/// The mean of the greatest twentieth of sorted values. The one that straddles it counts in part.
pub(crate) fn mean_of_worst(sorted: &[f64]) -> f64 {
    let size = sorted.len() as f64 / 20.0;
    let edge = sorted[sorted.len() - 1 - sorted.len() / 20];
    edge + sorted.iter().rev().take(sorted.len() / 20).map(|value| value - edge).sum::<f64>() / size
}

/// The 97.5% quantile, to five digits: tabulated, then by its series in 1 / `freedom`.
fn student_t(freedom: usize) -> f64 {
    const FIRST: [f64; 8] =
        [12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912, 2.364_624, 2.306_004];
    const SERIES: [f64; 5] = [1.589_534, 2.555_850, 2.822_499, 2.372_271, 1.959_964];
    let by_series = || SERIES.iter().fold(0.0, |sum, term| sum / freedom as f64 + term);
    FIRST.get(freedom - 1).copied().unwrap_or_else(by_series)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn t_encloses_95_percent_of_its_density() {
        for freedom in (1..=12).chain([30, 200]) {
            // With t = √ν·tan θ the density is cos^(ν−1) θ.
            let area = |end: f64| {
                let angles = (0..20_000).map(|i| (f64::from(i) + 0.5) * end / 2e4);
                angles.map(|angle| angle.cos().powi(freedom - 1)).sum::<f64>() * end
            };
            let angle = (student_t(freedom as usize) / f64::from(freedom).sqrt()).atan();
            let share = area(angle) / area(std::f64::consts::FRAC_PI_2);
            assert!((share - 0.95).abs() < 2e-6, "{freedom}: {share}");
        }
    }

    #[test]
    fn the_numbers_from_1_to_30() {
        let mut values: Vec<f64> = (1..=30).rev().map(f64::from).collect();
        let got = Statistics::of(&mut values).unwrap();
        let margin = 2.045_23 * (77.5_f64 / 30.0).sqrt();
        for (got, expected) in [
            (got.mean, 15.5),
            (got.std.unwrap(), 77.5_f64.sqrt()),
            (got.ci_low.unwrap(), 15.5 - margin),
            (got.ci_high.unwrap(), 15.5 + margin),
            (got.p05, 2.45),
            (got.p50, 15.5),
            (got.p95, 28.55),
            (mean_of_worst(&values), (30.0 + 0.5 * 29.0) / 1.5),
        ] {
            assert!((got - expected).abs() < 1e-5, "{got} is not {expected}");
        }
        let one = Statistics::of(&mut [7.0]).unwrap();
        assert_eq!((one.p05, one.ci_low, mean_of_worst(&[7.0])), (7.0, None, 7.0));
        assert_eq!(Statistics::of(&mut []), None);
    }
}
