//! A model to a world, and to the empty problem that its entities fill in each step.

use hecs::{EntityBuilder, World};

use super::components::*;
use super::{Members, Roster};
use crate::engine::model::Period;
use crate::engine::model::{Device, Feeder, Model, Network, NetworkId, Store, ThermalUnit, UnitId};
use crate::solve::dispatch::{ChpOffer, Connection, HeatSide, Losses, Offer, Problem};
use crate::units::{Hours, Mw, Mwh};

struct Spawner {
    world: World,
    roster: Roster,
    problem: Problem,
    /// By unit: where it meets the grid, if it can be listed in the loss matrix.
    connections: Vec<Option<Connection>>,
}

pub(crate) fn spawn(model: &Model) -> (World, Roster, Problem) {
    let mut spawner = Spawner {
        world: World::new(),
        roster: Roster { has_varying: true, ..Roster::default() },
        problem: Problem::default(),
        connections: vec![None; model.units.len()],
    };
    let settings = &model.settings;
    spawner.problem.power.offers =
        shortfalls(settings.unserved_power_price, settings.dumped_power_price).to_vec();
    for (index, network) in model.networks.iter().enumerate() {
        let offers = shortfalls(settings.unserved_heat_price, settings.dumped_heat_price);
        let side = HeatSide { offers: offers.map(Into::into).to_vec(), ..HeatSide::default() };
        spawner.problem.networks.push(side);
        spawner.network(NetworkId(index), network, model.step_length());
    }
    for (index, unit) in model.units.iter().enumerate() {
        spawner.unit(UnitId(index), &unit.device);
    }
    let Spawner { mut world, roster, mut problem, connections } = spawner;
    problem.power.losses = model.losses.as_ref().map(|losses| Losses {
        matrix: losses.matrix.clone(),
        connections: losses.units.iter().filter_map(|unit| connections[unit.0]).collect(),
    });
    if let Some(grid) = &model.grid {
        super::grid::spawn(&mut world, &roster, grid, &mut problem);
    }
    (world, roster, problem)
}

fn shortfalls(unserved_price: f64, dumped_price: f64) -> [Offer; 2] {
    let mut offers = [Offer::default(); 2];
    offers[UNSERVED_SLOT] = Offer::flat(0.0, 0.0, unserved_price);
    offers[DUMPED_SLOT] = Offer::dump(dumped_price);
    offers
}

impl Spawner {
    fn network(&mut self, id: NetworkId, network: &Network, step: Hours) {
        let mut parts = EntityBuilder::new();
        parts.add_bundle((id, HeatDemand::default(), HeatBalance::default()));
        if let Some(piping) = &network.piping {
            super::pipes::spawn(&mut self.world, piping, &mut parts);
        } else {
            let in_transit =
                network.loads.iter().map(|load| Mw(load.sent_before_start_mw()) * step);
            let heat = in_transit.fold(Mwh(0.0), |sum, heat| sum + heat);
            parts.add(InTransit { heat, drawn_mw: 0.0, loss_mw: 0.0 });
            let sums = network.sums.as_ref().map(|sums| (sums.clone(), Period::new(sums.len())));
            parts.add(DelayedLoads { loads: network.loads.clone(), sums });
        }
        let network = self.world.spawn(parts.build());
        let members = Members {
            network,
            feed_slot: self.power_slot().0,
            electric_boilers: Vec::new(),
            tanks: Vec::new(),
        };
        self.roster.networks.push(members);
    }

    fn unit(&mut self, id: UnitId, device: &Device) {
        let mut parts = EntityBuilder::new();
        parts.add(id);
        match device {
            Device::Wind(plant) | Device::Solar(plant) => {
                self.offer_power(id, &mut parts).add_bundle((plant.clone(), Weather::default()));
            }
            Device::Generator(output, fuel) => {
                burn(self.offer_power(id, &mut parts), fuel).add(*output);
            }
            Device::Exchange(exchange) => {
                self.offer_power(id, &mut parts).add_bundle((exchange.clone(), Terms::default()));
            }
            Device::Battery(store) => hold(self.offer_power(id, &mut parts), store),
            Device::Chp(network, region, fuel) => {
                let chps = &mut self.problem.networks[network.0].chps;
                let chp = chps.len();
                chps.push(ChpOffer::new(region.clone()));
                self.connections[id.0] = Some(Connection::Chp { network: network.0, chp });
                let ports = (PowerPort::default(), HeatPort::new(*network), ChpSlot(chp));
                burn(&mut parts, fuel).add_bundle(ports);
            }
            Device::FuelBoiler(network, output, fuel) => {
                burn(self.offer_heat(*network, &mut parts), fuel).add(*output);
            }
            Device::ElectricBoiler(network, boiler) => {
                let own = (PowerPort::default(), boiler.clone(), Heater::default());
                self.offer_heat(*network, &mut parts).add_bundle(own);
            }
            Device::Tank(network, store) => {
                hold(self.offer_heat(*network, &mut parts).add(FeedRoom::default()), store)
            }
            Device::Feeder(Feeder::Network) => {
                self.offer_power(id, &mut parts);
            }
            Device::Feeder(Feeder::Connection) => {
                // To the dispatch, all heat centres together are one more network.
                let (network, chp) = (self.problem.networks.len(), self.roster.connections.len());
                self.connections[id.0] = Some(Connection::Chp { network, chp });
                parts.add(PowerPort::default());
            }
        }
        self.enrol(parts, device);
    }

    fn enrol(&mut self, mut parts: EntityBuilder, device: &Device) {
        let roster = &mut self.roster;
        let list = match device {
            Device::Wind(_) => &mut roster.wind,
            Device::Solar(_) => &mut roster.solar,
            Device::Exchange(_) => &mut roster.exchanges,
            Device::Battery(_) => &mut roster.batteries,
            Device::ElectricBoiler(network, _) => &mut roster.networks[network.0].electric_boilers,
            Device::Tank(network, _) => &mut roster.networks[network.0].tanks,
            Device::Feeder(Feeder::Network) => &mut roster.feeders,
            Device::Feeder(Feeder::Connection) => &mut roster.connections,
            Device::Generator(..) | Device::Chp(..) | Device::FuelBoiler(..) => {
                roster.generator_slots.extend(parts.get::<&PowerSlot>().map(|slot| slot.0));
                self.world.spawn(parts.build());
                return;
            }
        };
        list.push(self.world.spawn(parts.add(Seat(list.len())).build()));
    }

    fn power_slot(&mut self) -> PowerSlot {
        self.problem.power.offers.push(Offer::default());
        PowerSlot(self.problem.power.offers.len() - 1)
    }

    fn offer_power<'a>(
        &mut self,
        id: UnitId,
        parts: &'a mut EntityBuilder,
    ) -> &'a mut EntityBuilder {
        let slot = self.power_slot();
        self.connections[id.0] = Some(Connection::Offer(slot.0));
        parts.add_bundle((PowerPort::default(), slot))
    }

    fn offer_heat<'a>(
        &mut self,
        network: NetworkId,
        parts: &'a mut EntityBuilder,
    ) -> &'a mut EntityBuilder {
        let offers = &mut self.problem.networks[network.0].offers;
        offers.push(Offer::default().into());
        parts.add_bundle((HeatPort::new(network), HeatSlot(offers.len() - 1)))
    }
}

fn burn<'a>(parts: &'a mut EntityBuilder, fuel: &ThermalUnit) -> &'a mut EntityBuilder {
    parts.add_bundle((fuel.clone(), Duty::default(), LastOutput::default(), Varies))
}

fn hold(parts: &mut EntityBuilder, store: &Store) {
    parts.add_bundle((*store, Level(store.initial)));
}
