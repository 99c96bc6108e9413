//! What a device is given to enter the world: it asks for its blocks in the dispatch, names its
//! systems, and spawns its entity.

use std::sync::Arc;

use hecs::{DynamicBundle, EntityBuilder, World};

use super::context::{HeatPort, StepContext};
use super::ids::{NetworkId, PortId, UnitId};
use crate::engine::strategy::Outlook;
use crate::solve::dispatch::{Balance, ChpOffer, Connection, Entry, Offer, Part, Place, Problem};
use crate::solve::region::Region;

pub(crate) type System = fn(&mut World, &mut StepContext);

/// What a kind of entity does in each stage of a step. All but `advance` may be repeated.
#[derive(Debug)]
pub(crate) struct Systems {
    /// Offers what the unit can do, or tells the strategy of it.
    pub pose: Option<System>,
    /// Turns the strategy's orders into offers.
    pub obey: Option<System>,
    /// Reads the dispatch into the unit's row and ports.
    pub settle: Option<System>,
    /// Moves what lasts on to the step's end.
    pub advance: Option<System>,
}

impl Systems {
    pub const NONE: Self = Self { pose: None, obey: None, settle: None, advance: None };
}

/// All of a unit's amounts in the dispatch. The first is its output.
#[derive(Debug, Clone, Default)]
pub(crate) struct Blocks(pub Vec<Place>);

#[derive(Default)]
pub(crate) struct Spawner {
    pub world: World,
    pub problem: Problem,
    pub outlook: Outlook,
    pub ports: Vec<HeatPort>,
    /// In the order in which they were first named.
    pub systems: Vec<&'static Systems>,
    /// Where each unit meets the grid, for the loss matrix.
    pub connections: Vec<(UnitId, Connection)>,
    pub curtailment_price: f64,
    /// The balance of the reserve, if one is asked for.
    pub reserve: Option<Balance>,
    /// How many offers a store makes, if it offers a value curve.
    pub curve_offers: Option<usize>,
    /// The unit that is being spawned, and its bus on a grid with lines.
    pub name: String,
    pub bus: Option<usize>,
    units: usize,
    blocks: Blocks,
    components: EntityBuilder,
}

impl Spawner {
    pub fn new(curtailment_price: f64, curve_offers: Option<usize>) -> Self {
        Self { curtailment_price, curve_offers, ..Self::default() }
    }

    pub fn schedule(&mut self, systems: &'static Systems) {
        if !self.systems.iter().any(|&known| std::ptr::eq(known, systems)) {
            self.systems.push(systems);
        }
    }

    pub fn add(&mut self, components: impl DynamicBundle) {
        self.components.add_bundle(components);
    }

    /// Makes an entity of what has been added, and moves on to the next unit.
    pub fn finish_unit(&mut self) {
        self.components.add_bundle((UnitId(self.units), std::mem::take(&mut self.blocks)));
        self.world.spawn(self.components.build());
        self.units += 1;
    }

    pub fn connect(&mut self, connection: Connection) {
        self.connections.push((UnitId(self.units), connection));
    }

    pub fn power_offer(&mut self) -> usize {
        let offer = self.problem.power.offers.len();
        self.problem.power.offers.push(Offer::default());
        self.blocks.0.push(Place::Power(offer));
        self.connect(Connection::Offer(offer));
        self.part(offer, 1.0);
        offer
    }

    /// On a grid with lines, puts a share of a power offer on the unit's bus.
    pub fn part(&mut self, offer: usize, share: f64) -> Option<usize> {
        let (bus, grid) = self.bus.zip(self.problem.power.grid.as_mut())?;
        grid.parts.push(Part { offer, bus, share });
        Some(grid.parts.len() - 1)
    }

    pub fn heat_port(&mut self, network: NetworkId) -> PortId {
        self.ports.push(HeatPort {
            unit: UnitId(self.units),
            network,
            places: Vec::new(),
            delivery: 1.0,
            max_mw: f64::INFINITY,
            injected_mw: 0.0,
            feed_mw: 0.0,
        });
        PortId(self.ports.len() - 1)
    }

    pub fn heat_offer(&mut self, port: PortId) -> usize {
        let network = self.ports[port.0].network.0;
        let connection = self.grid_connection(network);
        let side = &mut self.problem.networks[network];
        let offer = side.offers.len();
        side.offers.push(Offer::default().into());
        if self.problem.power.grid.is_some() {
            side.offer_connections.push(connection);
        }
        self.blocks.0.push(Place::Heat { network, offer });
        self.ports[port.0].places.push(Place::Heat { network, offer });
        offer
    }

    pub fn chp_offer(&mut self, port: PortId, region: Arc<Region>) -> usize {
        let network = self.ports[port.0].network.0;
        let connection = self.grid_connection(network);
        let side = &mut self.problem.networks[network];
        let chp = side.chps.len();
        side.chps.push(ChpOffer::new(region));
        side.chp_connections.extend(connection);
        self.blocks.0.push(Place::Chp { network, chp });
        self.ports[port.0].places.push(Place::ChpHeat { network, chp });
        self.connect(Connection::Chp { network, chp });
        chp
    }

    /// The place of the unit's bus among those at which its network meets the grid.
    fn grid_connection(&mut self, network: usize) -> Option<usize> {
        let (bus, grid) = self.bus.zip(self.problem.power.grid.as_mut())?;
        let buses = &mut grid.feeders[network];
        buses.iter().position(|&known| known == bus).or_else(|| {
            buses.push(bus);
            Some(buses.len() - 1)
        })
    }

    /// An amount that counts only where an [entry](Self::entry) says so.
    pub fn block(&mut self, offer: Offer) -> usize {
        let block = self.problem.coupling.blocks.len();
        self.problem.coupling.blocks.push(offer);
        self.blocks.0.push(Place::Block(block));
        block
    }

    /// A balance whose entries sum to 0.
    pub fn balance(&mut self) -> Balance {
        self.problem.coupling.demands_mw.push(0.0);
        Balance::Further(self.problem.coupling.demands_mw.len() - 1)
    }

    pub fn entry(&mut self, place: Place, balance: Balance, coefficient: f64) -> usize {
        self.problem.coupling.entries.push(Entry { place, balance, coefficient });
        self.problem.coupling.entries.len() - 1
    }
}
