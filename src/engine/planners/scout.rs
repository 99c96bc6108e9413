//! A second world, which runs ahead on the forecasts with its stores idle. So a plan sees the
//! demands, limits and pipes that the systems themselves would give.

use std::sync::Arc;

use hecs::{Component, Entity, World};

use super::rules::IdleStores;
use crate::engine::devices::store::Level;
use crate::engine::devices::thermal::LastOutput;
use crate::engine::model::Model;
use crate::engine::systems::Simulation;
use crate::engine::systems::pipes::Recall;
use crate::engine::world::UnitId;
use crate::physics::heat::{Memory, Water};
use crate::solve::dispatch::Place;
use crate::{Error, Solver};

/// Its problem has the same places as that of a run whose stores make `curve_offers`.
pub(super) fn new(model: Arc<Model>, curve_offers: Option<usize>) -> Simulation {
    let mut scout = Simulation::with_policy(
        model,
        Solver::Lambda,
        false,
        Box::new(IdleStores { curve_offers }),
    );
    scout.compromise = None;
    scout
}

/// Puts the scout where the run is.
pub(super) fn join(scout: &mut Simulation, world: &World, step: usize) -> Result<(), Error> {
    copy::<Level>(world, &mut scout.world)?;
    copy::<LastOutput>(world, &mut scout.world)?;
    copy::<Water>(world, &mut scout.world)?;
    copy::<Memory>(world, &mut scout.world)?;
    copy::<Recall>(world, &mut scout.world)?;
    scout.context.market.dispatcher.forget();
    scout.context.index = step;
    Ok(())
}

/// Worlds that are spawned from one model give their entities the same ids.
fn copy<C: Component + Clone>(from: &World, to: &mut World) -> Result<(), Error> {
    for (entity, part) in from.query::<(Entity, &C)>().iter() {
        to.query_one_mut::<&mut C>(entity)?.clone_from(part);
    }
    Ok(())
}

/// The entity of each of the model's units.
pub(super) fn unit_entities(world: &World) -> Vec<Entity> {
    let mut units: Vec<_> =
        world.query::<(&UnitId, Entity)>().iter().map(|(id, e)| (*id, e)).collect();
    units.sort_unstable();
    units.into_iter().map(|(_, entity)| entity).collect()
}

/// The batteries and then each network's tanks, as the orders list them.
pub(super) fn stores(model: &Model) -> Vec<UnitId> {
    let mut stores: Vec<_> = (0..model.units.len()).map(UnitId).collect();
    stores.retain(|id| model.units[id.0].device.store().is_some());
    stores.sort_by_key(|id| model.units[id.0].device.network());
    stores
}

/// Among a store's amounts, the power that it counts as reserve.
pub(super) fn reserve_of(blocks: &[Place]) -> Option<Place> {
    blocks.iter().copied().find(|place| matches!(place, Place::Block(_)))
}
