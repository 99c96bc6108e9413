//! What can be said of a scenario without running it.

mod capacity;
mod excess;
mod feeders;
mod warnings;

pub(crate) use capacity::{Capacity, capacities};
pub(crate) use excess::Excess;
pub(crate) use warnings::warnings;
