//! A store of power.

use std::ops::Range;

use hecs::World;

use super::headroom::Headroom;
use super::kind::DeviceKind;
use super::store::{self, Level, Store, ValueCurve};
use crate::engine::strategy;
use crate::engine::world::{Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::Place;
use crate::units::Hours;

/// For how long it must be able to give what it counts as reserve.
pub(crate) const RESERVE_TIME: Hours = Hours(1.0);

#[derive(Debug)]
pub(crate) struct Battery {
    pub store: Store,
    pub keeps_reserve: bool,
}

struct Offered {
    slots: Range<usize>,
    /// Its place among the batteries of the outlook and the orders.
    order: usize,
    headroom: Headroom,
}

impl DeviceKind for Battery {
    fn spawn(&self, spawner: &mut Spawner) {
        let slots = self.store.spawn(spawner, Spawner::power_offer);
        let headroom =
            Headroom::below(spawner, self.keeps_reserve, slots.clone().map(Place::Power));
        spawner.add((Offered { slots, order: spawner.outlook.batteries.len(), headroom },));
        let (name, bus) = (spawner.name.clone(), spawner.bus);
        spawner.outlook.batteries.push(strategy::Store { name, bus, ..Default::default() });
        spawner.schedule(&SYSTEMS);
    }

    fn store(&self) -> Option<&Store> {
        Some(&self.store)
    }
}

static SYSTEMS: Systems =
    Systems { pose: Some(pose), obey: Some(obey), settle: Some(settle), advance: None };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |own: &Offered, store: &Store, level: &Level| {
        store.show(level, step.length, &mut step.outlook.batteries[own.order]);
        let reserve_mw = store.gives_mw(store.standing(level), RESERVE_TIME);
        own.headroom.pose(&mut step.market.problem, reserve_mw);
    });
}

fn obey(world: &mut World, step: &mut StepContext) {
    each!(world, |own: &Offered, curve: Option<&ValueCurve>| {
        let ordered = (&step.outlook.batteries[own.order], &step.orders.batteries[own.order]);
        let offers = &mut step.market.problem.power.offers[own.slots.clone()];
        store::offer(ordered, curve, f64::INFINITY, |piece, offer| offers[piece] = offer);
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered| {
        let offers_mw = &step.market.solution().offers_mw[own.slots.clone()];
        step.record.units[id.0].power_mw = offers_mw.iter().fold(0.0, |sum, mw| sum + mw);
    });
}
