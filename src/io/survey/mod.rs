//! What can be said of a scenario without running it.

mod capacity;
mod excess;
mod feeders;
mod strategy;
mod warnings;

pub(crate) use capacity::{Capacity, capacities};
pub(crate) use excess::Excess;
pub(crate) use strategy::strategy_warnings;
pub(crate) use warnings::warnings;
