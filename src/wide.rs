//! Wider vector instructions, where the processor has them.

/// Works out an expression with AVX2 if that is there, and plainly if not. Only what is inlined into it
/// gains. Rust neither fuses nor reorders arithmetic, so both ways give the same bits.
macro_rules! wide {
    ($work:expr) => {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use wide;
