//! Optimisation, on plain numbers: nothing here knows a kind of unit, the world or a file.

pub(crate) mod dispatch;
mod lanes;
pub(crate) mod region;
pub(crate) mod schedule;
