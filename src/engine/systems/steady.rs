//! What never changes is worked out once, before the first step.

use hecs::{Entity, World};

use super::{Simulation, inputs, outlook, plant_offers};
use crate::engine::model::{ElectricBoiler, Model, Profile, ThermalUnit, UnitId};
use crate::engine::world::{DelayedLoads, Varies};

/// In a shorter run, building the world anew takes longer than it saves.
const STEPS_WORTH_TIDYING: usize = 256;

impl Simulation {
    /// Poses every fuelled unit, and from then on only those whose offer may change.
    pub(super) fn pose_steady_units(&mut self) {
        let Self { model, world, roster, problem, floors, outlook, record, .. } = self;
        inputs::read(world, roster, model, 0, None, record);
        plant_offers::pose_burners(world, model, 0, problem);
        outlook::refit(world, problem, floors, outlook);
        let units = world.query_mut::<(Entity, &UnitId, &ThermalUnit)>().into_iter();
        let steady = units.filter(|(_, id, fuel)| is_steady(model, **id, fuel));
        for entity in steady.map(|(entity, ..)| entity).collect::<Vec<_>>() {
            // The entity was found in this world a moment ago.
            world.remove_one::<Varies>(entity).ok();
        }
        roster.has_varying = world.query_mut::<&Varies>().into_iter().next().is_some()
            || world
                .query_mut::<&ElectricBoiler>()
                .into_iter()
                .any(|own| !is_constant(&own.efficiency));
        if model.axis.steps >= STEPS_WORTH_TIDYING {
            drop_empty_archetypes(world);
        }
    }

    /// Reads every series in every step, as it must if a controller may pin them.
    pub fn expect_pins(&mut self) {
        self.roster.has_varying = true;
        let burners = self.world.query_mut::<(Entity, &ThermalUnit)>().into_iter();
        for entity in burners.map(|(entity, _)| entity).collect::<Vec<_>>() {
            self.world.insert_one(entity, Varies).ok();
        }
        self.world.query_mut::<&mut DelayedLoads>().into_iter().for_each(|loads| loads.sums = None);
    }
}

/// Every query would look into them in every step.
fn drop_empty_archetypes(world: &mut World) {
    let mut entities: Vec<Entity> = world.iter().map(|found| found.entity()).collect();
    entities.sort_unstable();
    let mut old = std::mem::take(world);
    for entity in entities {
        old.take(entity).into_iter().for_each(|parts| world.spawn_at(entity, parts));
    }
}

fn is_constant(series: &Profile) -> bool {
    series.period() == Some(1)
}

fn is_steady(model: &Model, id: UnitId, fuel: &ThermalUnit) -> bool {
    let network = model.units[id.0].device.network();
    [&fuel.p, &fuel.h, &fuel.available, &model.settings.co2_price].into_iter().all(is_constant)
        && fuel.ramp.is_none()
        && model.uncertainty.outages.binary_search_by_key(&id.0, |(unit, _)| unit.0).is_err()
        && network.is_none_or(|network| model.networks[network.0].piping.is_none())
}
