//! Water and heat in a network of pipes: plug flow, mixing and hydraulics.
//!
//! A step is [`Network::trial`], which finds the heat that the sources must give to hold the set
//! point; [`Network::deliver`], which takes the heat they really give; and
//! [`Network::advance_pipe`] for each pipe. Only the last changes any water. What lasts from step to
//! step is in [`Water`] and [`Memory`]; a [`Network`] is working space.

mod consumer;
mod decay;
mod delivery;
mod friction;
mod hydraulics;
mod layout;
mod loops;
mod motion;
mod network;
mod numbering;
mod parcel;
mod parcels;
mod pipe;
mod plug;
mod pressure;
mod properties;
mod pump_limit;
mod readings;
mod sharing;
mod signal;
mod source;
mod sparse;
mod standard_sizes;
mod streams;
#[cfg(test)]
mod tests;
mod tolerance;
mod wall;

pub(crate) use consumer::Draw;
pub(crate) use layout::{Layout, PumpControl};
pub(crate) use network::{Conditions, Memory, Network};
pub(crate) use pipe::{Pipe, Water};
pub(crate) use properties::{Fluid, PipeSize, boiling_pa};
pub(crate) use readings::MAX_TRAVEL_S;
pub(crate) use standard_sizes::{STANDARD_SIZES, StandardSize};
