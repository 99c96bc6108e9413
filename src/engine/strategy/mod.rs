//! Strategies: what electric boilers and stores may do in each step.
//!
//! A strategy sets ceilings and prices, and the dispatch chooses within them on the actual wind. The
//! engine cuts every order to what the unit can do, so no strategy can break a balance or a limit.

mod orders;
mod outlook;
mod ruling;
mod situation;
mod threshold;

pub(crate) use orders::TOKEN_PRICE;
pub use orders::{BoilerOrder, NetworkOrders, Orders, StoreOrder, Strategy};
pub use outlook::{Boiler, Network, Outlook, Store};
pub(crate) use ruling::{Room, Situation};
pub(crate) use situation::{SituationRule, follow, open_all_boilers, place_surplus};
pub(crate) use threshold::Threshold;
