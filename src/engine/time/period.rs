//! Wrapping a step into a period without a division, by Lemire's multiplication.

#[derive(Debug, Clone, Copy)]
pub(crate) struct Period {
    steps: usize,
    /// 2⁶⁴ over `steps`, rounded up.
    inverse: u64,
}

impl Period {
    /// Of at least one step.
    pub fn new(steps: usize) -> Self {
        Self { steps, inverse: (u64::MAX / steps as u64).wrapping_add(1) }
    }

    /// `step % steps`.
    #[inline(always)]
    pub fn wrap(self, step: usize) -> usize {
        if u32::try_from(step | self.steps).is_err() {
            return step % self.steps;
        }
        let fraction = self.inverse.wrapping_mul(step as u64);
        ((u128::from(fraction) * self.steps as u128) >> 64) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_remainder() {
        let edge = u32::MAX as usize;
        for steps in [1, 2, 3, 24, 8760, 1 << 17, edge - 1, edge, usize::MAX] {
            for step in (0..9000).chain(edge - 50..=edge).chain([usize::MAX - 1]) {
                assert_eq!(Period::new(steps).wrap(step), step % steps, "{step} % {steps}");
            }
        }
    }
}
