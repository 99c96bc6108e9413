//! Wider vector instructions, where the processor has them.

/// Runs `work` compiled for AVX2 if that is there, and plainly if not. Only what is inlined into it
/// gains. Rust neither fuses nor reorders arithmetic, so both ways give the same bits.
#[inline(always)]
pub(crate) fn wide<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
