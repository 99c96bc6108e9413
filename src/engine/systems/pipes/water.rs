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
    /// By source, up to the last that has had one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub permits: Vec<Permit>,
}

/// Whether a source behind cold or lossy pipes may give more than it must.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Permit {
    /// The first step for which it no longer holds.
    pub until: usize,
    pub leave: Leave,
    /// Whether a refusal stands even where heat or power is lacking.
    pub is_final: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Leave {
    #[default]
    Free,
    /// With little heat until its spur is warm, so that the cold water is well diluted.
    SlowStart,
    Refused,
}

impl Recall {
    #[inline]
    pub(super) fn permit(&self, source: usize, step: usize) -> Option<Permit> {
        self.permits.get(source).copied().filter(|permit| step < permit.until)
    }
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
