//! A few numbers side by side, such as those of steps in a row, which the compiler keeps in vector registers.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use crate::units::{greater, lesser};

pub(super) const LANES: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const NIL: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn with(mut self, other: Self, each: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = each(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(other, greater)
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(other, lesser)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.with(self, |own, _| own.abs())
    }

    /// `positive` in each lane in which this is above 0, and `other` in the rest.
    #[inline(always)]
    pub fn pick(self, positive: Self, other: Self) -> Self {
        Self(std::array::from_fn(|i| if self.0[i] > 0.0 { positive.0[i] } else { other.0[i] }))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.reduce(|a, b| a + b)
    }

    #[inline(always)]
    pub fn greatest(self) -> f64 {
        self.reduce(greater)
    }

    /// By halves, so that the lanes do not wait for each other.
    #[inline(always)]
    fn reduce(self, join: impl Fn(f64, f64) -> f64) -> f64 {
        let half: [f64; LANES / 2] =
            std::array::from_fn(|i| join(self.0[i], self.0[i + LANES / 2]));
        join(join(half[0], half[2]), join(half[1], half[3]))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $sign:tt) => {
        impl $name for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(other, |a, b| a $sign b)
            }
        }
    };
}
operator!(Add, add, +);
operator!(Sub, sub, -);
operator!(Mul, mul, *);
operator!(Div, div, /);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self, |a, _| -a)
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
