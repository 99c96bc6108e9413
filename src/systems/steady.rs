//! What never changes is worked out once, before the first step.

use hecs::Entity;

use super::{Simulation, inputs, plant_offers};
use crate::scenario::model::{Fuel, Model, Profile, UnitId};
use crate::world::{DelayedLoads, Varies};

impl Simulation {
    /// Poses every fuelled unit, and from then on only those whose offer may change.
    pub(super) fn pose_steady_units(&mut self) {
        let Self { model, world, problem, record, .. } = self;
        inputs::read(world, model, 0, record);
        plant_offers::pose(world, model, 0, record, problem);
        let units = world.query_mut::<(Entity, &UnitId, &Fuel)>().into_iter();
        let steady = units.filter(|(_, id, fuel)| is_steady(model, **id, fuel));
        for entity in steady.map(|(entity, ..)| entity).collect::<Vec<_>>() {
            // The entity was found in this world a moment ago.
            world.remove_one::<Varies>(entity).ok();
        }
    }

    /// Reads every series in every step, as it must if a controller may pin them.
    pub fn expect_pins(&mut self) {
        let burners = self.world.query_mut::<(Entity, &Fuel)>().into_iter();
        for entity in burners.map(|(entity, _)| entity).collect::<Vec<_>>() {
            self.world.insert_one(entity, Varies).ok();
        }
        self.world.query_mut::<&mut DelayedLoads>().into_iter().for_each(|loads| loads.sums = None);
    }
}

fn is_steady(model: &Model, id: UnitId, fuel: &Fuel) -> bool {
    let is_constant = |series: &Profile| series.period() == Some(1);
    let network = model.units[id.0].device.network();
    [&fuel.p, &fuel.h, &fuel.available, &model.settings.co2_price].into_iter().all(is_constant)
        && fuel.ramp.is_none()
        && model.uncertainty.outages.binary_search_by_key(&id.0, |(unit, _)| unit.0).is_err()
        && network.is_none_or(|network| model.networks[network.0].piping.is_none())
}
