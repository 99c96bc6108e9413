//! A wind farm or a solar plant.

use hecs::World;

use super::kind::{Capability, DeviceKind};
use crate::engine::time::Profile;
use crate::engine::world::{Harvest, NetworkId, Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::Offer;
use crate::units::Mw;

#[derive(Debug, Clone)]
pub(crate) struct Renewable {
    pub capacity: Mw,
    pub forecast_mw: Profile,
    pub actual_mw: Profile,
}

/// What the wind or the sun offers in this step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Weather {
    pub forecast_mw: f64,
    pub available_mw: f64,
}

impl Weather {
    #[inline]
    pub fn given(plant: &Renewable, step: usize) -> Self {
        Self { forecast_mw: plant.forecast_mw.at(step), available_mw: plant.actual_mw.at(step) }
    }
}

struct Offered {
    slot: usize,
    curtailment_price: f64,
}

impl DeviceKind for Renewable {
    fn spawn(&self, spawner: &mut Spawner) {
        let own =
            Offered { slot: spawner.power_offer(), curtailment_price: spawner.curtailment_price };
        spawner.add((own, self.clone(), Weather::default()));
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, step: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        add(None, Capability { variable_mw: self.actual_mw.at(step), ..Capability::default() });
    }

    fn rated_mw(&self) -> Option<f64> {
        Some(self.capacity.0)
    }
}

/// Each plant with its place among the power offers, in the model's order.
pub(crate) fn slots(world: &World) -> Vec<(UnitId, usize)> {
    let mut plants = world.query::<(&UnitId, &Offered)>();
    let mut slots: Vec<_> = plants.iter().map(|(id, own)| (*id, own.slot)).collect();
    slots.sort_unstable();
    slots
}

static SYSTEMS: Systems = Systems { pose: Some(pose), settle: Some(settle), ..Systems::NONE };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered, weather: &Weather| {
        let Weather { forecast_mw, available_mw } = *weather;
        step.record.units[id.0].harvest = Harvest { forecast_mw, available_mw, curtailed_mw: 0.0 };
        step.market.problem.power.offers[own.slot] =
            Offer::flat(0.0, available_mw, -own.curtailment_price);
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered| {
        let row = &mut step.record.units[id.0];
        row.power_mw = step.market.solution().offers_mw[own.slot];
        row.harvest.curtailed_mw = row.harvest.available_mw - row.power_mw;
        row.curtailment_cost = own.curtailment_price * row.harvest.curtailed_mw * step.length.0;
        row.cost = row.curtailment_cost;
    });
}
