//! An electric boiler or a heat pump.

use hecs::World;

use super::efficiency::Efficiency;
use super::headroom::Headroom;
use super::kind::{Capability, DeviceKind};
use super::service::{InService, Service};
use super::tank_feed;
use crate::engine::strategy::Boiler;
use crate::engine::time::Profile;
use crate::engine::world::{
    HeatPort, NetworkId, PortId, Spawner, StepContext, Systems, UnitId, each, feed_slot,
};
use crate::solve::dispatch::{Offer, Place};
use crate::units::{Mw, greater, lesser};

/// Its limits are on the power that it draws.
#[derive(Debug, Clone)]
pub(crate) struct ElectricBoiler {
    pub network: NetworkId,
    pub min: Mw,
    pub max: Mw,
    /// The part of `max` with which a rule lets it heat the network.
    pub direct: Mw,
    pub efficiency: Efficiency,
    /// For a MWh drawn, and for a MWh of heat made.
    pub tariff: Profile,
    pub upkeep: Profile,
    pub service: Service,
    pub keeps_reserve: bool,
}

struct Offered {
    port: PortId,
    slot: usize,
    /// Its place among its network's boilers in the outlook and the orders.
    order: usize,
    /// On a grid with lines, its part of the tank feed.
    feed_part: Option<usize>,
    /// Its reserve is what it draws above its least. This entry turns its heat into that draw.
    headroom: Headroom,
    draw_entry: Option<usize>,
}

impl DeviceKind for ElectricBoiler {
    fn spawn(&self, spawner: &mut Spawner) {
        let port = spawner.heat_port(self.network);
        let slot = spawner.heat_offer(port);
        let heat = Place::Heat { network: self.network.0, offer: slot };
        let reserve = spawner.reserve.filter(|_| self.keeps_reserve);
        let own = Offered {
            port,
            slot,
            order: spawner.outlook.networks[self.network.0].boilers.len(),
            feed_part: spawner.part(feed_slot(self.network), 0.0),
            headroom: Headroom::below(spawner, self.keeps_reserve, std::iter::empty()),
            draw_entry: reserve.map(|reserve| spawner.entry(heat, reserve, 1.0)),
        };
        let seen = Boiler { name: spawner.name.clone(), bus: spawner.bus, ..Boiler::default() };
        spawner.outlook.networks[self.network.0].boilers.push(seen);
        self.service.spawn(spawner);
        spawner.add((own, self.clone()));
        spawner.schedule(&tank_feed::SYSTEMS);
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, step: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        let (available, efficiency) = (self.service.available.at(step), self.efficiency.at(step));
        add(None, Capability { outlet_mw: self.max.0 * available, ..Capability::default() });
        let least_mw = self.min.0 * self.service.must_run(step) * efficiency;
        let variable_mw = self.direct.0 * available * efficiency;
        add(Some(self.network), Capability { least_mw, variable_mw, ..Capability::default() });
    }

    fn network(&self) -> Option<NetworkId> {
        Some(self.network)
    }

    fn service(&self) -> Option<&Service> {
        Some(&self.service)
    }

    fn rated_mw(&self) -> Option<f64> {
        Some(self.max.0)
    }
}

static SYSTEMS: Systems =
    Systems { pose: Some(pose), obey: Some(obey), settle: Some(settle), advance: None };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |own: &Offered, boiler: &ElectricBoiler, service: &InService| {
        let share = service.share(step.index);
        let seen = &mut step.outlook.networks[boiler.network.0].boilers[own.order];
        (seen.min_mw, seen.max_mw) = (boiler.min.0 * share, boiler.max.0 * share);
        seen.direct_mw = boiler.direct.0 * share;
        let set_point_c = step.record.networks[boiler.network.0].set_point_c;
        seen.efficiency = boiler.efficiency.at_set_point(step.index, set_point_c);
        if let Some(entry) = own.draw_entry {
            step.market.problem.coupling.entries[entry].coefficient = 1.0 / seen.efficiency;
            own.headroom.pose(&mut step.market.problem, -seen.min_mw);
        }
    });
}

fn obey(world: &mut World, step: &mut StepContext) {
    each!(world, |own: &Offered, boiler: &ElectricBoiler| {
        let HeatPort { network, max_mw, .. } = step.ports[own.port.0];
        let (all, orders) = (&step.outlook.networks[network.0], &step.orders.networks[network.0]);
        let seen = &all.boilers[own.order];
        let (direct_mw, feed_mw) = tank_feed::ceilings_mw(seen, &orders.boilers[own.order]);
        if let Some((part, grid)) = own.feed_part.zip(step.market.problem.power.grid.as_mut()) {
            let (total_mw, _) = tank_feed::total_mw(all, orders);
            grid.parts[part].share = if total_mw > 0.0 { feed_mw / total_mw } else { 0.0 };
        }
        let (min_mw, power_per_heat) = (seen.min_mw * seen.efficiency, 1.0 / seen.efficiency);
        let max_mw = greater(lesser(direct_mw * seen.efficiency, max_mw), min_mw);
        let price = boiler.upkeep.at(step.index) + boiler.tariff.at(step.index) * power_per_heat;
        step.offer_heat(own.port, own.slot, Offer::flat(min_mw, max_mw, price), power_per_heat);
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered, boiler: &ElectricBoiler| {
        let injected_mw = step.inject(own.port, own.slot..own.slot + 1);
        let efficiency = step.outlook.networks[boiler.network.0].boilers[own.order].efficiency;
        let feeding_mw = feeding_mw(own, boiler.network, step);
        step.ports[own.port.0].feed_mw = feeding_mw * efficiency;
        let row = &mut step.record.units[id.0];
        row.heat_mw = injected_mw + feeding_mw * efficiency;
        row.power_mw = -injected_mw / efficiency - feeding_mw;
        row.tariff_cost = boiler.tariff.at(step.index) * -row.power_mw * step.length.0;
        row.upkeep_cost = boiler.upkeep.at(step.index) * row.heat_mw * step.length.0;
        row.cost = row.tariff_cost + row.upkeep_cost;
    });
}

/// The power with which it feeds tanks. On a grid with lines, the dispatch has said that.
#[inline]
fn feeding_mw(own: &Offered, network: NetworkId, step: &StepContext) -> f64 {
    let solution = step.market.solution();
    let fed_mw = -solution.offers_mw[feed_slot(network)];
    if fed_mw <= 0.0 {
        return 0.0;
    } else if let Some(part) = own.feed_part {
        return -solution.grid.parts_mw[part];
    }
    let (all, orders) = (&step.outlook.networks[network.0], &step.orders.networks[network.0]);
    let (_, own_mw) = tank_feed::ceilings_mw(&all.boilers[own.order], &orders.boilers[own.order]);
    fed_mw * (own_mw / tank_feed::total_mw(all, orders).0)
}
