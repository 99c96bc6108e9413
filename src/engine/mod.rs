//! The model, the world of its units, the strategies, and the systems of a step.

pub(crate) mod compromise;
pub(crate) mod model;
pub(crate) mod plan;
pub mod strategy;
pub(crate) mod systems;
pub(crate) mod world;
