//! From a value to a whole key, and back.

/// Keys are linear in the value up to `knee` and logarithmic beyond, so that a few huge values do
/// not crowd the rest into one bin.
#[derive(Debug, Clone, Copy)]
pub(in crate::studies::ensemble::bands) struct Scale {
    knee: f64,
    dropped_bits: u32,
}

impl Scale {
    /// In steps of 6e-8, up to a million.
    pub const LINEAR: Self = Self { knee: 1_048_576.0, dropped_bits: 8 };
    /// To 1e-9 of the value.
    pub const LOGARITHMIC: Self = Self { knee: 1.0, dropped_bits: 22 };

    #[inline]
    pub(super) fn key(self, value: f64) -> i64 {
        let bits = (value.abs() + self.knee).to_bits() - self.knee.to_bits();
        let size = ((bits + (1 << (self.dropped_bits - 1))) >> self.dropped_bits) as i64;
        let sign = value.to_bits() as i64 >> 63;
        (size ^ sign) - sign
    }

    pub(super) fn value(self, key: i64) -> f64 {
        let bits = (key.unsigned_abs() << self.dropped_bits).wrapping_add(self.knee.to_bits());
        (f64::from_bits(bits) - self.knee).copysign(key as f64)
    }
}
