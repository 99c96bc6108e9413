//! A quantity with one value a step.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use super::period::Period;

/// Step means from the run's first step on. It may be shorter than the run if it repeats, and
/// longer where the source goes on, so that a delayed heat load can look past the run's end.
#[derive(Debug)]
pub(crate) struct Series {
    values: Arc<[f64]>,
    /// None if it does not repeat.
    repeat: Option<Period>,
    /// The one step whose value a controller has replaced, and that value's bits. Only the sole
    /// owner of a scenario sets them, so they are atomic just to let other scenarios be shared.
    pinned_step: AtomicUsize,
    pinned_bits: AtomicU64,
    /// The bits of a constant that was never pinned, as most series are; otherwise those of NaN.
    constant_bits: AtomicU64,
}

impl Series {
    /// `values` must not be empty.
    pub fn new(values: impl Into<Arc<[f64]>>, repeat: bool) -> Self {
        let values = values.into();
        debug_assert!(!values.is_empty());
        let repeat = repeat.then(|| Period::new(values.len()));
        let constant_bits = if values.len() == 1 { values[0] } else { f64::NAN }.to_bits().into();
        Self {
            values,
            repeat,
            pinned_step: usize::MAX.into(),
            pinned_bits: 0.into(),
            constant_bits,
        }
    }

    pub fn constant(value: f64) -> Self {
        Self::new([value], false)
    }

    /// The same values, to be pinned apart.
    pub fn twin(&self) -> Self {
        Self::new(self.values.clone(), self.repeat.is_some())
    }

    pub fn is_twin_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.values, &other.values)
    }

    /// The stored values: one period of a repeating series, one value of a constant.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// After how many steps it repeats, if it does. That of a constant is 1.
    pub fn period(&self) -> Option<usize> {
        (self.repeat.is_some() || self.values.len() == 1).then_some(self.values.len())
    }

    /// The least and the greatest value over a run of `steps`.
    pub fn range(&self, steps: usize) -> (f64, f64) {
        let widen = |(least, most): (f64, f64), &value: &f64| (least.min(value), most.max(value));
        self.values.iter().take(steps).fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// Replaces the value at `step`, until another step is pinned.
    pub fn pin(&self, step: usize, value: f64) {
        self.constant_bits.store(f64::NAN.to_bits(), Relaxed);
        self.pinned_step.store(step, Relaxed);
        self.pinned_bits.store(value.to_bits(), Relaxed);
    }

    /// The value at `step`. Past the end it wraps if the series repeats, and holds otherwise.
    #[inline]
    pub fn at(&self, step: usize) -> f64 {
        let constant = f64::from_bits(self.constant_bits.load(Relaxed));
        if !constant.is_nan() {
            return constant;
        } else if step == self.pinned_step.load(Relaxed) {
            return f64::from_bits(self.pinned_bits.load(Relaxed));
        }
        let last = self.values.len() - 1;
        self.values[self.repeat.map_or(step.min(last), |period| period.wrap(step))]
    }
}

/// Series are shared by all the worlds made from one model.
pub(crate) type Profile = Arc<Series>;
