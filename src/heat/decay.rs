//! Exponential decay, fast for the small exponents that insulated pipes have.

/// Below this the series is exact to rounding.
const SMALL: f64 = 0.15;
/// Above this, `exp(-x)` is lost in rounding beside 1.
const LARGE: f64 = 38.0;

/// The mean of `exp(-t)` for `t` from 0 to `x`.
#[inline]
pub(super) fn mean_decay(x: f64) -> f64 {
    if x.abs() < SMALL {
        series(x)
    } else if x > LARGE {
        1.0 / x
    } else {
        -(-x).exp_m1() / x
    }
}

/// `exp(-x)`.
#[inline]
pub(super) fn decay(x: f64) -> f64 {
    if x.abs() < SMALL { 1.0 - x * series(x) } else { (-x).exp() }
}

/// Grouped in pairs so that the terms do not wait for each other.
#[inline]
fn series(x: f64) -> f64 {
    let x2 = x * x;
    let x4 = x2 * x2;
    let low = (1.0 - x * 0.5) + x2 * (1.0 / 6.0 - x * (1.0 / 24.0));
    let middle = (1.0 / 120.0 - x * (1.0 / 720.0)) + x2 * (1.0 / 5040.0 - x * (1.0 / 40320.0));
    let high = 1.0 / 362880.0 - x * (1.0 / 3628800.0);
    low + x4 * (middle + x4 * high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_matches_the_exponential() {
        for x in (-400..400).map(|i| f64::from(i) * 1e-3 + 1e-7).chain([37.0, 39.0, 1e9]) {
            assert!((decay(x) - (-x).exp()).abs() < 1e-15, "{x}");
            assert!((mean_decay(x) + (-x).exp_m1() / x).abs() < 1e-15, "{x}");
        }
    }
}
