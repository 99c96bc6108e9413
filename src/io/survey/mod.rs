//! What can be said of a scenario without running it.

mod capacity;
mod doubts;
mod excess;
mod feeders;

pub(crate) use capacity::{Capacity, capacities};
pub(crate) use doubts::doubts;
pub(crate) use excess::Excess;
