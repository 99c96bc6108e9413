//! Wider vector instructions, where the processor has them.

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
