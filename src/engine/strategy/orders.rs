//! What a strategy decides.

use super::outlook::{Outlook, Store};
use super::ruling::Situation;
use crate::Error;

/// Next to nothing for a MWh, in the usual currencies.
pub(crate) const TOKEN_PRICE: f64 = 0.001;

/// A rule for electric boilers and stores.
pub trait Strategy: Send {
    /// Fills in `orders`, which come with everything closed.
    ///
    /// # Errors
    /// An error stops the run.
    fn decide(&mut self, outlook: &Outlook, orders: &mut Orders) -> Result<(), Error>;
}

/// Ceilings for one step, in the order of the [`Outlook`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Orders {
    /// A label for the step, logged as `situation`.
    pub situation: i8,
    /// One for each battery.
    pub batteries: Vec<StoreOrder>,
    /// One for each network.
    pub networks: Vec<NetworkOrders>,
    /// What the rule last decided, for the heat centres to follow.
    pub(crate) ruling: Situation,
}

/// The orders of one heat network.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NetworkOrders {
    /// One for each electric boiler.
    pub boilers: Vec<BoilerOrder>,
    /// One for each tank. They are ignored in a step in which a boiler may feed the tanks.
    pub tanks: Vec<StoreOrder>,
}

/// The power that an electric boiler may draw.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct BoilerOrder {
    /// To heat the network, wherever that lowers the step's cost.
    pub direct_mw: f64,
    /// To heat the network's tanks, with power that would otherwise be curtailed.
    pub feed_mw: f64,
}

/// A store discharges while power or heat is worth more than its price, and charges while less.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct StoreOrder {
    /// The most it may take from the grid or the network.
    pub charge_mw: f64,
    /// The most it may give.
    pub discharge_mw: f64,
    /// For a MWh; 0.001 unless set, so that it takes what is left over and gives before fuel is burnt.
    /// It is in no reported cost, and comes smaller in a scenario that counts money in thousands.
    pub price: f64,
    /// How much that price rises with each MW discharged, and falls with each MW charged.
    pub price_per_mw: f64,
}

impl Default for StoreOrder {
    fn default() -> Self {
        Self { charge_mw: 0.0, discharge_mw: 0.0, price: TOKEN_PRICE, price_per_mw: 0.0 }
    }
}

impl Orders {
    pub(crate) fn sized_for(outlook: &Outlook) -> Self {
        let networks = outlook.networks.iter().map(|network| NetworkOrders {
            boilers: vec![BoilerOrder::default(); network.boilers.len()],
            tanks: vec![StoreOrder::default(); network.tanks.len()],
        });
        let batteries = vec![StoreOrder::default(); outlook.batteries.len()];
        Self { situation: 0, batteries, networks: networks.collect(), ruling: Situation::Release }
    }

    pub(crate) fn close(&mut self, token_price: f64) {
        let closed = StoreOrder { price: token_price, ..StoreOrder::default() };
        self.situation = 0;
        self.batteries.fill(closed);
        for network in &mut self.networks {
            network.boilers.fill(BoilerOrder::default());
            network.tanks.fill(closed);
        }
    }

    /// Refuses what a user's strategy may have written, but no unit can be told.
    pub(crate) fn check(&mut self, outlook: &Outlook) -> Result<(), Error> {
        if !self.fits(outlook) {
            return Err(Error::Run("the strategy added or removed an order".into()));
        }
        let refuse = |unit: &str, what: &str, value: f64| {
            Err(Error::Run(format!("the strategy gave {unit} {what} of {value}")))
        };
        let ceilings = |unit: &str, ordered_mw: [f64; 2]| {
            let wrong = ordered_mw.into_iter().find(|mw| mw.is_nan() || *mw < 0.0);
            wrong.map_or(Ok(()), |mw| refuse(unit, "a ceiling", mw))
        };
        for (network, orders) in outlook.networks.iter().zip(&self.networks) {
            for (boiler, order) in network.boilers.iter().zip(&orders.boilers) {
                ceilings(&boiler.name, [order.direct_mw, order.feed_mw])?;
            }
        }
        self.stores(outlook).try_for_each(|(Store { name, .. }, order)| {
            if !order.price.is_finite() {
                refuse(name, "a price", order.price)
            } else if !(0.0..f64::INFINITY).contains(&order.price_per_mw) {
                refuse(name, "a price_per_mw", order.price_per_mw)
            } else {
                ceilings(name, [order.charge_mw, order.discharge_mw])
            }
        })
    }

    /// Lets every electric boiler run wherever that pays.
    pub(crate) fn free_boilers(&mut self) {
        let free = BoilerOrder { direct_mw: f64::INFINITY, feed_mw: 0.0 };
        self.networks.iter_mut().for_each(|network| network.boilers.fill(free));
    }

    /// Whether there is still one order for each unit.
    fn fits(&self, outlook: &Outlook) -> bool {
        (self.batteries.len(), self.networks.len())
            == (outlook.batteries.len(), outlook.networks.len())
            && self.networks.iter().zip(&outlook.networks).all(|(orders, network)| {
                (orders.boilers.len(), orders.tanks.len())
                    == (network.boilers.len(), network.tanks.len())
            })
    }

    /// Shows `visit` each number of the orders, with its unit's kind and name and its own name.
    pub(crate) fn each_number(
        &mut self,
        outlook: &Outlook,
        mut visit: impl FnMut([&str; 3], &mut f64),
    ) {
        for (place, (store, order)) in self.stores(outlook).enumerate() {
            let kind = if place < outlook.batteries.len() { "battery" } else { "tank" };
            visit([kind, &store.name, "charge_mw"], &mut order.charge_mw);
            visit([kind, &store.name, "discharge_mw"], &mut order.discharge_mw);
            visit([kind, &store.name, "price"], &mut order.price);
        }
        for (network, orders) in outlook.networks.iter().zip(&mut self.networks) {
            for (boiler, order) in network.boilers.iter().zip(&mut orders.boilers) {
                visit(["electric_boiler", &boiler.name, "direct_mw"], &mut order.direct_mw);
                visit(["electric_boiler", &boiler.name, "feed_mw"], &mut order.feed_mw);
            }
        }
    }

    /// The batteries and then each network's tanks, each with its order.
    pub(crate) fn stores<'a>(
        &'a mut self,
        outlook: &'a Outlook,
    ) -> impl Iterator<Item = (&'a Store, &'a mut StoreOrder)> {
        let networks = outlook.networks.iter().zip(&mut self.networks);
        let tanks =
            networks.flat_map(|(network, orders)| network.tanks.iter().zip(&mut orders.tanks));
        outlook.batteries.iter().zip(&mut self.batteries).chain(tanks)
    }
}
