//! The messages of double-λ over TCP, between control centres that run apart.
//! `docs/separate-operators.md` describes the protocol.

mod centres;
mod grid_centre;
mod handshake;
mod link;
mod operators;
mod protocol;

pub(crate) use centres::Centres;
pub(crate) use grid_centre::{GridCentre, Listener};
pub(crate) use handshake::{Access, Token};
