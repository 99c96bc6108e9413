//! The simulation. Each folder uses only those that come before it in this list:
//!
//! 1. `time`: the axis, and series on it
//! 2. `strategy`: what a strategy is told and what it orders, and the two rules
//! 3. `world`: what the systems of a step share
//! 4. `devices`: one module for each kind of unit
//! 5. `model`: a checked scenario
//! 6. `systems`: the order of a step, and what belongs to no one device
//! 7. `planners`: the strategies that look ahead

pub(crate) mod devices;
pub(crate) mod model;
pub(crate) mod planners;
pub mod strategy;
pub(crate) mod systems;
#[cfg(test)]
mod tests;
pub(crate) mod time;
pub(crate) mod world;
