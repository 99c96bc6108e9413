//! Power, energy and time as separate types, so that MW and MWh cannot be added. Their schemas
//! carry the range that a scenario may give.

use std::ops::{Add, Div, Mul, Sub};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The greatest power in a scenario, some ten times the world's generating capacity.
pub(crate) const MAX_MW: f64 = 1e8;

macro_rules! quantity {
    ($name:ident, $most:expr) => {
        #[derive(
            Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize, JsonSchema,
        )]
        #[schemars(inline)]
        pub(crate) struct $name(#[schemars(range(min = 0, max = $most))] pub f64);

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl Mul<f64> for $name {
            type Output = Self;
            fn mul(self, factor: f64) -> Self {
                Self(self.0 * factor)
            }
        }

        impl Div<f64> for $name {
            type Output = Self;
            fn div(self, divisor: f64) -> Self {
                Self(self.0 / divisor)
            }
        }
    };
}

quantity!(Mw, MAX_MW);
quantity!(Mwh, 1e9);
quantity!(Hours, 8784.0);

impl Mul<Hours> for Mw {
    type Output = Mwh;
    fn mul(self, time: Hours) -> Mwh {
        Mwh(self.0 * time.0)
    }
}

impl Div<Hours> for Mwh {
    type Output = Mw;
    fn div(self, time: Hours) -> Mw {
        Mw(self.0 / time.0)
    }
}

/// As `f64::min`, but in one instruction: if either is no number, this gives `other`.
#[inline]
pub(crate) fn lesser(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

/// As [`lesser`].
#[inline]
pub(crate) fn greater(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}
