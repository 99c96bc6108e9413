//! A thermal plant that makes power only.

use hecs::World;

use super::headroom::Headroom;
use super::kind::{Capability, DeviceKind};
use super::service::InService;
use super::thermal::{Burner, LastOutput, OutputRange, ThermalUnit};
use crate::engine::world::{NetworkId, Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::{Offer, Place};
use crate::solve::region::Point;

#[derive(Debug)]
pub(crate) struct Generator {
    pub range: OutputRange,
    pub thermal: ThermalUnit,
    pub keeps_reserve: bool,
}

struct Offered {
    slot: usize,
    range: OutputRange,
    headroom: Headroom,
}

impl DeviceKind for Generator {
    fn spawn(&self, spawner: &mut Spawner) {
        let slot = spawner.power_offer();
        let headroom =
            Headroom::below(spawner, self.keeps_reserve, [Place::Power(slot)].into_iter());
        self.thermal.spawn(spawner, Place::Power(slot));
        spawner.add((Offered { slot, range: self.range, headroom },));
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, step: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        add(
            None,
            Capability::firm((self.range.min.0, self.range.max.0), &self.thermal.service, step),
        );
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
        let problem = &mut step.market.problem;
        problem.power.offers[own.slot] =
            Offer { min_mw, max_mw, quadratic: cost.p2, linear: cost.p };
        own.headroom.pose(problem, own.range.max.0 * burner.share);
        step.record.units[id.0].must_run_mw = min_mw;
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered, burner: &Burner| {
        burner.settle(*id, Point::new(0.0, step.market.solution().offers_mw[own.slot]), step);
    });
}
