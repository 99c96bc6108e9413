//! A quantity with one value a step.

/// Step means from the run's first step on. It may be shorter than the run if it repeats, and
/// longer where the source goes on, so that a delayed heat load can look past the run's end.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Series {
    values: Box<[f64]>,
    repeat: bool,
}

impl Series {
    /// `values` must not be empty.
    pub fn new(values: Vec<f64>, repeat: bool) -> Self {
        debug_assert!(!values.is_empty());
        Self { values: values.into(), repeat }
    }

    pub fn constant(value: f64) -> Self {
        Self::new(vec![value], false)
    }

    /// The stored values: one period of a repeating series, one value of a constant.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The least and the greatest value over a run of `steps`.
    pub fn range(&self, steps: usize) -> (f64, f64) {
        let widen = |(least, most): (f64, f64), &value: &f64| (least.min(value), most.max(value));
        self.values.iter().take(steps).fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// The value at `step`. Past the end it wraps if the series repeats, and holds otherwise.
    #[inline]
    pub fn at(&self, step: usize) -> f64 {
        match self.values.get(step) {
            Some(&value) => value,
            None if self.repeat => self.values[step % self.values.len()],
            None => self.values[self.values.len() - 1],
        }
    }
}
