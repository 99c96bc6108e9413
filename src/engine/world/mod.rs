//! What the systems of a step share, and how a device enters the hecs world.

mod breach;
mod context;
mod grid_rows;
mod ids;
mod market;
pub(crate) mod prepared;
mod record;
mod spawner;

pub(crate) use breach::{Breach, Limit};
pub(crate) use context::{HeatPort, Pass, StepContext};
pub(crate) use grid_rows::{AcBus, AcLine, AcRow, BusRow, LineRow};
pub(crate) use ids::{NetworkId, PortId, UnitId};
pub(crate) use market::{DUMPED_SLOT, Market, RESERVE_SLOT, UNSERVED_SLOT, feed_slot};
pub(crate) use prepared::each;
pub(crate) use record::{
    Harvest, Memberships, NetworkRow, NodeRow, PipeRow, Record, SystemRow, UnitRow, ValueRow,
};
pub(crate) use spawner::{Blocks, Spawner, System, Systems};
