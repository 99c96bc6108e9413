//! Wider vector instructions, where the processor has them. Only for loops over arrays of numbers:
//! the plans' kernels, the draws, the bands' sketches and the loss matrix. Elsewhere they gain next
//! to nothing.

/// Works out an expression with AVX2 if that is there, and plainly if not. Only what is inlined into it
/// gains. Rust neither fuses nor reorders arithmetic, so both ways give the same bits.
macro_rules! wide {
    ($work:expr) => {
        $crate::wide::run(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use wide;

/// The bound makes the closure an `FnOnce` and no more. Any other is called through a shim that is
/// not inlined, and so is compiled without AVX2.
#[inline(always)]
pub(crate) fn run<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

pub(crate) const MOST_WHOLE: f64 = (1_u64 << 51) as f64;

/// As `as i64`, for which AVX2 has no instruction. The size must be below [`MOST_WHOLE`].
#[inline(always)]
pub(crate) fn whole(value: f64) -> i64 {
    const SHIFT: f64 = 3.0 * MOST_WHOLE;
    (value.trunc() + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits()) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_those_of_a_cast() {
        for size in [0.0, 1e-300, 0.5, 0.999, 1.0, 1.5, 2.5, 1e9 + 0.75, MOST_WHOLE - 0.25] {
            assert_eq!([size, -size].map(|x| wide!(whole(x))), [size as i64, -size as i64]);
        }
    }
}
