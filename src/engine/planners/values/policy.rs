//! Follows the plans: sets the switches, and has each store offer its value curve.

use std::sync::Arc;

use hecs::World;

use super::forecast::Present;
use super::plans::{Plans, SharedPlan};
use super::plant::PlannedUnits;
use super::switches::Switches;
use crate::Error;
use crate::engine::devices::store::{Level, Store, ValueCurve};
use crate::engine::model::{Horizon, Model};
use crate::engine::strategy::place_surplus;
use crate::engine::systems::{COLD_START_STEPS, ScenarioDraw};
use crate::engine::world::{StepContext, UnitId, ValueRow, each};
use crate::solve::dispatch::{Place, Problem};

/// The value curves are logged at so many levels, in at most so many steps.
const LOGGED_LEVELS: usize = 9;
const LOGGED_STEPS: usize = 400;

pub(super) struct Values {
    pub model: Arc<Model>,
    pub plans: Plans,
    pub units: PlannedUnits,
    pub switches: Switches,
    /// By unit of the model, its place among the plan's stores.
    store_places: Vec<usize>,
    /// The units that the short plan takes to be broken down.
    broken: Vec<UnitId>,
}

impl Values {
    pub fn new(
        model: Arc<Model>,
        horizon: Option<Horizon>,
        shared: SharedPlan,
        world: &World,
    ) -> Result<Self, Error> {
        let plans = Plans::new(model.clone(), horizon, shared);
        let units = PlannedUnits::new(&model, world, plans.quantile_weights())?;
        let mut store_places = vec![0; model.units.len()];
        units.stores.iter().enumerate().for_each(|(place, (id, _))| store_places[id.0] = place);
        let switches = Switches::new(&model, &units);
        Ok(Self { model, plans, units, switches, store_places, broken: Vec::new() })
    }

    /// Plans anew where the plan in hand does not fit how the units stand, and sets the switches.
    pub fn prepare(
        &mut self,
        world: &mut World,
        step: &StepContext,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        let t = step.index;
        self.plans.update(t, t.is_multiple_of(COLD_START_STEPS), draw)?;
        if self.switches.all.is_empty() {
            let has_plan = self.plans.short().or(self.plans.whole()).is_some();
            return if has_plan { Ok(()) } else { self.replan(world, step, draw, false) };
        }
        self.switches.read(world, step);
        let (broken, switches) = (draw.map_or(&[][..], ScenarioDraw::broken), &self.switches);
        let fits = match (self.plans.short(), self.plans.whole()) {
            (Some(plan), _) => broken == self.broken && switches.were_planned(plan, t),
            (None, Some(plan)) => broken.is_empty() && switches.were_planned(plan, t),
            (None, None) => false,
        };
        if !fits {
            self.replan(world, step, draw, false)?;
        }
        self.switches.follow(self.plans.followed()?.on(t));
        self.switches.write(world);
        Ok(())
    }

    /// Past the plan's end, the units stay as they are.
    pub fn keep_to_plan(&mut self, world: &mut World, step: &StepContext) -> Result<(), Error> {
        self.switches.read(world, step);
        let (plan, as_before) =
            (self.plans.followed()?, self.switches.all.iter().map(|own| own.was_on));
        if plan.steps().contains(&step.index) {
            self.switches.follow(plan.on(step.index));
        } else {
            self.switches.follow(&as_before.collect::<Vec<_>>());
        }
        self.switches.write(world);
        Ok(())
    }

    pub fn replan(
        &mut self,
        world: &World,
        step: &StepContext,
        draw: Option<&dyn ScenarioDraw>,
        is_dispatched: bool,
    ) -> Result<(), Error> {
        self.broken = draw.map_or(Vec::new(), |draw| draw.broken().to_vec());
        let present = Present {
            step: step.index,
            broken: self.broken.clone(),
            forced: &self.switches.forced,
            dispatched: is_dispatched.then_some(step),
        };
        self.plans.replan((world, &self.units.state(world)?), &present, draw)
    }

    #[inline]
    pub fn decide(&self, world: &mut World, step: &mut StepContext) -> Result<(), Error> {
        let (plan, StepContext { index, outlook, orders, market, .. }) =
            (self.plans.followed()?, step);
        // Only the rule's label for the step is kept.
        place_surplus(outlook, outlook.surplus_mw, orders);
        orders.free_boilers();
        // Only a rehearsal goes past the plan's end, and its stores then stand idle.
        if *index >= plan.steps().end {
            return Ok(());
        }
        for (_, order) in orders.stores(outlook) {
            (order.charge_mw, order.discharge_mw) = (f64::INFINITY, f64::INFINITY);
            order.price = ValueCurve::NO_PRICE;
        }
        each!(world, |id: &UnitId, store: &Store, level: &Level, curve: &mut ValueCurve| {
            let offers = plan.offers(*index, self.store_places[id.0], store.standing(level).0);
            curve.offers.copy_from_slice(&offers);
        });
        for (number, ramp) in self.units.plant.ramps.iter().enumerate() {
            narrow(&mut market.problem, ramp.place, plan.approach_mw(*index, number));
        }
        Ok(())
    }

    /// Logs what stored energy is worth at the step's end.
    #[inline]
    pub fn conclude(
        &self,
        StepContext { index, record, .. }: &mut StepContext,
    ) -> Result<(), Error> {
        let plan = self.plans.followed()?;
        let is_logged = index.is_multiple_of(self.model.axis.steps.div_ceil(LOGGED_STEPS));
        record.store_values.clear();
        for (place, (&(unit, _), store)) in
            self.units.stores.iter().zip(&self.units.plant.stores).enumerate()
        {
            let row = &mut record.units[unit.0];
            row.value = Some(plan.value(*index, place, row.level_mwh));
            for level in (0..LOGGED_LEVELS).take_while(|_| is_logged) {
                let share = (level as f64 + 0.5) / LOGGED_LEVELS as f64;
                let level_mwh = store.floor_mwh + share * (store.ceiling_mwh - store.floor_mwh);
                record.store_values.push(ValueRow {
                    unit,
                    level_mwh,
                    value: plan.value(*index, place, level_mwh),
                });
            }
        }
        Ok(())
    }
}

/// Keeps a unit's output within `range_mw`, as far as its own limits allow.
fn narrow(problem: &mut Problem, place: Place, range_mw: [f64; 2]) {
    let within = |least_mw: f64, most_mw: f64| range_mw.map(|mw| mw.max(least_mw).min(most_mw));
    if let Some(offer) = problem.offer_mut(place) {
        [offer.min_mw, offer.max_mw] = within(offer.min_mw, offer.max_mw);
    } else if let Place::Chp { network, chp } = place {
        let limits = &mut problem.networks[network].chps[chp].limits;
        [limits.min_power_mw, limits.max_power_mw] =
            within(limits.min_power_mw, limits.max_power_mw);
    }
}
