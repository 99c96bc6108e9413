//! A combined heat and power unit, which works anywhere in a region of the heat–power plane.

use std::sync::Arc;

use hecs::World;

use super::headroom::Headroom;
use super::kind::{Capability, DeviceKind};
use super::service::InService;
use super::thermal::{Burner, LastOutput, ThermalUnit};
use crate::engine::world::{
    HeatPort, NetworkId, PortId, Spawner, StepContext, Systems, UnitId, each,
};
use crate::solve::dispatch::Place;
use crate::solve::region::{Axis, Limits, Region, extent};

#[derive(Debug)]
pub(crate) struct Chp {
    pub network: NetworkId,
    pub region: Arc<Region>,
    pub thermal: ThermalUnit,
    pub keeps_reserve: bool,
}

struct Offered {
    port: PortId,
    slot: usize,
    most_power_mw: f64,
    headroom: Headroom,
}

impl Chp {
    pub fn most_power_mw(&self) -> f64 {
        extent(self.region.hull(), Axis::Power).1
    }
}

impl DeviceKind for Chp {
    fn spawn(&self, spawner: &mut Spawner) {
        let port = spawner.heat_port(self.network);
        let (network, chp) = (self.network.0, spawner.chp_offer(port, self.region.clone()));
        let places = [Place::Chp { network, chp }, Place::ChpHeat { network, chp }];
        let headroom = Headroom::of_chp(spawner, self.keeps_reserve, places, &self.region);
        self.thermal.spawn(spawner, places[0]);
        spawner.add((Offered { port, slot: chp, most_power_mw: self.most_power_mw(), headroom },));
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, step: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        for (side, axis) in [(None, Axis::Power), (Some(self.network), Axis::Heat)] {
            let range_mw = extent(self.region.hull(), axis);
            add(side, Capability::firm(range_mw, &self.thermal.service, step));
        }
    }

    fn network(&self) -> Option<NetworkId> {
        Some(self.network)
    }

    fn thermal(&self) -> Option<&ThermalUnit> {
        Some(&self.thermal)
    }

    fn rated_mw(&self) -> Option<f64> {
        self.region.outline().iter().map(|corner| corner.power).reduce(f64::max)
    }
}

static SYSTEMS: Systems = Systems { pose: Some(pose), settle: Some(settle), ..Systems::NONE };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId,
                  own: &Offered,
                  service: &InService,
                  last: &LastOutput,
                  burner: &mut Burner| {
        let cost = burner.pose(*id, service, step);
        let (min_power_mw, max_power_mw) = burner.reach_mw(last);
        let HeatPort { network, delivery, max_mw: max_heat_mw, .. } = step.ports[own.port.0];
        let limits = Limits { scale: burner.share, min_power_mw, max_power_mw, max_heat_mw };
        let problem = &mut step.market.problem;
        let chps = &mut problem.networks[network.0].chps;
        // The solver keeps its work on a list that has not been written to.
        let posed = &chps[own.slot];
        if (posed.limits, posed.cost, posed.delivery) != (limits, cost, delivery) {
            let offer = &mut chps[own.slot];
            (offer.limits, offer.cost, offer.delivery) = (limits, cost, delivery);
        }
        own.headroom.pose(problem, own.most_power_mw * burner.share);
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered, burner: &Burner| {
        let port = &mut step.ports[own.port.0];
        let point = step.market.solution().networks[port.network.0].chps[own.slot];
        port.injected_mw = point.heat;
        burner.settle(*id, point, step);
    });
}
