//! People's files, turned into values on the run's time axis.

mod axis;
mod values;

pub(crate) use axis::TimeAxis;
pub(crate) use values::Series;
