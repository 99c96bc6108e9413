//! The 10% and 90% quantiles, from a method's past errors at similar forecast levels.

use super::Prediction;
use super::matrix::interpolate;

const MOST_LEVELS: usize = 16;
/// Leaves about six errors beyond each quantile.
const LEAST_CASES_PER_LEVEL: usize = 60;

/// Quantiles of `actual − forecast` against the forecast.
pub(super) struct Band {
    low: Vec<(f64, f64)>,
    high: Vec<(f64, f64)>,
}

impl Band {
    /// `cases` holds at least one pair of forecast and actual.
    pub fn fit(mut cases: Vec<(f64, f64)>) -> Self {
        for (forecast, _) in &mut cases {
            *forecast = forecast.clamp(0.0, 1.0);
        }
        cases.sort_by(|a, b| a.0.total_cmp(&b.0));
        let levels = (cases.len() / LEAST_CASES_PER_LEVEL).clamp(1, MOST_LEVELS);
        let (mut low, mut high) = (Vec::new(), Vec::new());
        for level in 0..levels {
            let group = &cases[level * cases.len() / levels..(level + 1) * cases.len() / levels];
            let mut errors: Vec<f64> = group.iter().map(|case| case.1 - case.0).collect();
            errors.sort_by(f64::total_cmp);
            let centre = group[group.len() / 2].0;
            let tenth = (errors.len() - 1) / 10;
            low.push((centre, errors[tenth]));
            high.push((centre, errors[errors.len() - 1 - tenth]));
        }
        Self { low, high }
    }

    /// The factor on the band's width with which it would have held 80% of `cases`, of which
    /// there must be one.
    pub fn width_to_cover(&self, cases: &[(f64, f64)]) -> f64 {
        let mut needed: Vec<f64> = (cases.iter())
            .map(|&(forecast, actual)| {
                let forecast = forecast.clamp(0.0, 1.0);
                let side = if actual < forecast { &self.low } else { &self.high };
                (actual - forecast).abs() / interpolate(side, forecast).abs().max(1e-9)
            })
            .collect();
        needed.sort_by(f64::total_cmp);
        needed[needed.len() * 4 / 5].clamp(0.5, 2.0)
    }

    /// `width` scales the band where more is known than in the cases it was fitted on.
    pub fn around(&self, time_s: i64, forecast: f64, width: f64) -> Prediction {
        let mean = forecast.clamp(0.0, 1.0);
        Prediction {
            time_s,
            mean,
            p10: (mean + width * interpolate(&self.low, mean).min(0.0)).max(0.0),
            p90: (mean + width * interpolate(&self.high, mean).max(0.0)).min(1.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_half_as_large_again_need_a_band_half_as_wide_again() {
        let cases = |reach: f64| -> Vec<(f64, f64)> {
            let error = |n: i32| reach * (f64::from(n * 37 % 100) / 49.5 - 1.0);
            (0..100).map(|n| (0.5, 0.5 + error(n))).collect()
        };
        let width = Band::fit(cases(0.2)).width_to_cover(&cases(0.3));
        assert!((width - 1.5).abs() < 0.05, "{width}");
    }

    #[test]
    fn uniform_errors_give_their_deciles_at_each_level() {
        let level = |forecast: f64, reach: f64| {
            (0..800).map(move |n| {
                let error = reach * ((n * 37 % 100) as f64 / 49.5 - 1.0);
                (forecast, forecast + error)
            })
        };
        let band = Band::fit(level(0.2, 0.1).chain(level(0.6, 0.3)).collect());
        for (forecast, reach) in [(0.1, 0.1), (0.4, 0.2), (0.7, 0.3)] {
            let prediction = band.around(0, forecast, 1.0);
            assert!((prediction.p10 - (forecast - 0.8 * reach)).abs() < 0.006);
            assert!((prediction.p90 - (forecast + 0.8 * reach)).abs() < 0.006);
        }
        let beyond = band.around(0, 1.2, 1.0);
        assert_eq!((beyond.mean, beyond.p90), (1.0, 1.0));
    }
}
