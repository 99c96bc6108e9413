//! Fuels, tariffs, heat sources, links and reserves.

mod fuels;
mod links;
mod posing;
mod program;
mod reserve;
