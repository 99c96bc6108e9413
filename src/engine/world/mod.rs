//! The hecs world: its components, and how it is spawned from a model.

mod components;
mod grid;
mod pipes;
pub(crate) mod prepared;
mod spawn;

use hecs::Entity;

pub(crate) use components::*;
pub(crate) use grid::{BusId, BusState, LineFlow, LineId, ShortfallParts};
pub(crate) use pipes::{PipeId, Recall, all_water};
pub(crate) use prepared::{LACKING, each, view};
pub(crate) use spawn::spawn;

/// The entities in the model's order. hecs promises no order, so every sum follows these lists.
#[derive(Debug, Default)]
pub(crate) struct Roster {
    /// Their places among the power offers.
    pub generator_slots: Vec<usize>,
    pub wind: Vec<Entity>,
    pub solar: Vec<Entity>,
    pub exchanges: Vec<Entity>,
    pub batteries: Vec<Entity>,
    pub networks: Vec<Members>,
    /// Only where the control centres run apart. A feeder's power slot is its network's tank feed.
    pub feeders: Vec<Entity>,
    pub connections: Vec<Entity>,
    /// Whether any unit has [`Varies`], or any boiler an efficiency that does.
    pub has_varying: bool,
}

/// A heat network and what belongs to it.
#[derive(Debug)]
pub(crate) struct Members {
    pub network: Entity,
    /// The place of its tank feed among the power offers.
    pub feed_slot: usize,
    pub electric_boilers: Vec<Entity>,
    pub tanks: Vec<Entity>,
}
