//! Why an active set is not that of the optimum.

/// Which unit objects, in which way, and how much.
#[derive(Debug, Clone, Copy)]
pub(super) struct Violation(pub u32);

impl Violation {
    /// Its equations have no answer, or many.
    pub const SINGULAR: Self = Self(0);
    /// With losses: the passes do not end, or the price asks for the other rule of payment.
    pub const UNSETTLED: Self = Self(1);
    pub const PRICE_SIGN: Self = Self(2);

    #[inline(always)]
    pub fn of_unit(unit: usize) -> Self {
        Self((unit as u32 + 1) << 4)
    }

    #[inline(always)]
    pub fn way(self, way: usize) -> Self {
        Self(self.0 ^ way as u32)
    }

    /// With the slack's exponent and the bit after it, which tell sizes half as large again apart.
    #[inline(always)]
    pub fn by(self, slack: f64) -> Self {
        Self(self.0 | ((slack.to_bits() >> 51) as u32) << 20)
    }

    #[inline(always)]
    pub fn of_any_size(self) -> Self {
        Self(self.0 & ((1 << 20) - 1))
    }
}
