//! Exponential decay, fast for the small exponents that insulated pipes have.

use std::array::from_fn;

use crate::units::greater;

/// Below this the series is exact to rounding.
pub(super) const SMALL: f64 = 0.15;
/// Above this, `1 - exp(-x)` keeps its digits, and is much faster than `expm1`.
const UNCANCELLED: f64 = 0.35;
/// Above this, `exp(-x)` is lost in rounding beside 1.
const LARGE: f64 = 38.0;

/// The mean of `exp(-t)` for `t` from 0 to `x`.
#[inline]
pub(super) fn mean_decay(x: f64) -> f64 {
    if x.abs() < SMALL {
        series([x])[0]
    } else if x > LARGE {
        1.0 / x
    } else if x.abs() > UNCANCELLED {
        (1.0 - libm::exp(-x)) / x
    } else {
        -libm::expm1(-x) / x
    }
}

/// `exp(-x)`.
#[inline]
pub(super) fn decay(x: f64) -> f64 {
    if x.abs() < SMALL { 1.0 - x * series([x])[0] } else { libm::exp(-x) }
}

/// Two of [`mean_decay`], in the time of one.
#[inline(always)]
pub(super) fn mean_decays(x: [f64; 2]) -> [f64; 2] {
    #[cold]
    #[inline(never)]
    fn apart(one: f64, other: f64) -> [f64; 2] {
        [one, other].map(mean_decay)
    }
    if greater(x[0].abs(), x[1].abs()) < SMALL { series(x) } else { apart(x[0], x[1]) }
}

/// Grouped in pairs so that the terms do not wait for each other.
#[inline(always)]
fn series<const N: usize>(x: [f64; N]) -> [f64; N] {
    let x2 = x.map(|x| x * x);
    let pair = |a: f64, b: f64| x.map(|x| a + x * b);
    let step = |high: [f64; N], low: [f64; N]| from_fn(|i| high[i] * x2[i] + low[i]);
    let sum = step(pair(1.0 / 362880.0, -1.0 / 3628800.0), pair(1.0 / 5040.0, -1.0 / 40320.0));
    let sum = step(sum, pair(1.0 / 120.0, -1.0 / 720.0));
    step(step(sum, pair(1.0 / 6.0, -1.0 / 24.0)), pair(1.0, -0.5))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_matches_the_exponential() {
        for x in (-400..400).map(|i| f64::from(i) * 1e-3 + 1e-7).chain([2.0, 37.0, 39.0, 1e9]) {
            assert!((decay(x) - (-x).exp()).abs() < 1e-15, "{x}");
            assert!((mean_decay(x) + (-x).exp_m1() / x).abs() < 1e-15, "{x}");
            assert_eq!(mean_decays([x, 0.1 - x / 3e8]), [x, 0.1 - x / 3e8].map(mean_decay));
        }
    }
}
