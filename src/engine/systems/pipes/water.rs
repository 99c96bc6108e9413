//! The entities of a network with pipes. Each pipe is an entity that holds its [`Water`].
//!
//! That water, and the network's flow memory and [`Recall`], last from step to step.

use hecs::{ArchetypeColumnMut, World};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::physics::heat::Water;

/// A pipe's place among the pipes of all networks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PipeId(pub usize);

/// What a network's operator knows from the last step.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recall {
    /// By consumer, from the sources.
    pub travel_s: Vec<f64>,
    /// The heat that no demand foretells: losses, and what loads with only a flow took.
    pub unforeseen_w: f64,
    /// In water and walls, counted from 0 °C.
    pub stored_j: f64,
}

/// The water of all pipes as one slice, by [`PipeId`]. Pipes all have the same components and keep
/// them, so hecs holds them side by side; that it does so in order is checked.
pub(crate) fn all_water(world: &World) -> Result<ArchetypeColumnMut<'_, Water>, Error> {
    let in_order = |ids: &[PipeId]| ids.iter().enumerate().all(|(place, id)| place == id.0);
    (world.archetypes().filter(|pipes| pipes.get::<&PipeId>().is_some_and(|ids| in_order(&ids))))
        .find_map(|pipes| pipes.get::<&mut Water>())
        .ok_or_else(|| Error::Run("internal fault: the pipes are not stored in order".into()))
}

impl From<hecs::ComponentError> for Error {
    fn from(error: hecs::ComponentError) -> Self {
        Self::Run(format!("internal fault: an entity lacks a component ({error})"))
    }
}
