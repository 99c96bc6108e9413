//! Strategies: what electric boilers and stores may do in each step.
//!
//! A strategy sets ceilings and prices, and the dispatch chooses within them on the actual wind. The
//! engine cuts every order to what the unit can do, so no strategy can break a balance or a limit.

mod lookahead;
mod orders;
mod outlook;
mod situation;
mod threshold;

use crate::Error;
use crate::engine::model::{Model, StrategyChoice};

pub use orders::{BoilerOrder, NetworkOrders, Orders, StoreOrder};
pub use outlook::{Boiler, Network, Outlook, Store};
pub(crate) use situation::{Room, Situation, follow, open_all_boilers, place_surplus};

/// A rule for electric boilers and stores.
pub trait Strategy: Send {
    /// Fills in `orders`, which come with everything closed.
    ///
    /// # Errors
    /// An error stops the run.
    fn decide(&mut self, outlook: &Outlook, orders: &mut Orders) -> Result<(), Error>;
}

/// The strategy that a scenario names.
pub(crate) fn chosen(model: &Model) -> Box<dyn Strategy> {
    match model.settings.strategy {
        StrategyChoice::Situation => Box::new(situation::SituationRule),
        StrategyChoice::Threshold { share } => Box::new(threshold::Threshold { share }),
        StrategyChoice::Lookahead(_) => Box::new(lookahead::Lookahead),
    }
}
