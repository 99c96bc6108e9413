//! The time axis, and series on it.

mod axis;
mod period;
mod series;

pub(crate) use axis::TimeAxis;
pub(crate) use period::Period;
pub(crate) use series::{Profile, Series};
