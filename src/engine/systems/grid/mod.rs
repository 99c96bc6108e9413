//! The systems of a grid with buses and lines. Without one, each returns at once.

mod ac_check;
mod audit;
mod entities;
mod place;
mod stranded;

pub(super) use ac_check::AcCheck;
pub(crate) use audit::audit;
#[cfg(test)]
pub(crate) use entities::{BusId, BusState, LineFlow, LineId};
pub(super) use entities::{carry, spawn};
pub(super) use place::place_shortfalls;
pub(super) use stranded::Stranded;
