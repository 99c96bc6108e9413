//! A thermal plant that makes heat only.

use hecs::World;

use super::kind::{Capability, DeviceKind};
use super::service::InService;
use super::thermal::{Burner, LastOutput, OutputRange, ThermalUnit};
use crate::engine::world::{NetworkId, PortId, Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::{Offer, Place};
use crate::solve::region::Point;
use crate::units::{greater, lesser};

#[derive(Debug)]
pub(crate) struct FuelBoiler {
    pub network: NetworkId,
    pub range: OutputRange,
    pub thermal: ThermalUnit,
}

struct Offered {
    port: PortId,
    slot: usize,
    range: OutputRange,
}

impl DeviceKind for FuelBoiler {
    fn spawn(&self, spawner: &mut Spawner) {
        let port = spawner.heat_port(self.network);
        let slot = spawner.heat_offer(port);
        self.thermal.spawn(spawner, Place::Heat { network: self.network.0, offer: slot });
        spawner.add((Offered { port, slot, range: self.range },));
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, step: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        let range_mw = (self.range.min.0, self.range.max.0);
        add(Some(self.network), Capability::firm(range_mw, &self.thermal.service, step));
    }

    fn network(&self) -> Option<NetworkId> {
        Some(self.network)
    }

    fn thermal(&self) -> Option<&ThermalUnit> {
        Some(&self.thermal)
    }

    fn rated_mw(&self) -> Option<f64> {
        Some(self.range.max.0)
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
        let (min_mw, max_mw) = burner.range_mw(own.range, last);
        let max_mw = greater(lesser(max_mw, step.ports[own.port.0].max_mw), min_mw);
        let offer = Offer { min_mw, max_mw, quadratic: cost.h2, linear: cost.h };
        step.offer_heat(own.port, own.slot, offer, 0.0);
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered, burner: &Burner| {
        let heat_mw = step.inject(own.port, own.slot..own.slot + 1);
        burner.settle(*id, Point::new(heat_mw, 0.0), step);
    });
}
