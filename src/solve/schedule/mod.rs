//! The least-cost run: when to store, and when to start and stop. A plan gives each store a value
//! curve, with which it is one more offer in a step's dispatch.

mod apart;
mod commit;
mod curve;
mod flows;
mod input;
mod interior;
mod mps;
mod plan;
mod regions;
mod stage;
mod table;
#[cfg(test)]
mod tests;
mod values;
mod window;

pub(crate) use input::{
    Clock, Forecast, Plant, Ramp, Reserve, Running, State, Store, SwitchingUnit,
};
pub(crate) use mps::{Named, Simplified, write_mps};
pub(crate) use plan::Plan;
pub(crate) use values::STORE_OFFERS;
