//! Under look-ahead: foresees the coming steps, has them planned, and hands out the plan.
//!
//! A scout, which is a second world, runs ahead on the forecasts with its stores idle. So the plan
//! sees the demands, limits and pipes that the systems themselves would give.

use std::sync::Arc;

use hecs::{Component, Entity, World};

use super::{COLD_START_STEPS, Circuit, ScenarioDraw, Simulation, grid};
use crate::Error;
use crate::engine::model::{Horizon, Model, Renewable, Store, ThermalUnit, UnitId};
use crate::engine::plan::{self, PipeLink, Plan, RampLink, StoreLink, Window};
use crate::engine::strategy::{Orders, Outlook, Strategy};
use crate::engine::world::{
    ChpSlot, Duty, HeatPort, HeatSlot, LastOutput, Level, PowerSlot, Recall, Roster, Weather,
};
use crate::physics::heat::{Memory, Water};
use crate::solve::dispatch::{Offer, Place, Problem, Solver};

pub(super) struct Planner {
    horizon: Horizon,
    scout: Simulation,
    /// The scout's units with a ramp limit.
    ramped: Vec<Entity>,
    plan: Plan,
    /// The networks whose supply temperature is planned, in the plan's order.
    preheated: Vec<usize>,
    /// The step at which the plan starts, and how many steps past that the run is.
    start: usize,
    elapsed: usize,
}

/// The scout's strategy.
struct FreeBoilers;

impl Strategy for FreeBoilers {
    fn decide(&mut self, _: &Outlook, orders: &mut Orders) -> Result<(), Error> {
        let boilers = orders.networks.iter_mut().flat_map(|network| &mut network.boilers);
        boilers.for_each(|order| order.direct_mw = f64::INFINITY);
        Ok(())
    }
}

/// The run's own forecasts, taken at their word; and nothing breaks down.
struct AsForecast<'a>(Option<&'a dyn ScenarioDraw>);

impl ScenarioDraw for AsForecast<'_> {
    fn advance(&mut self, _: usize) {}

    fn weather_step(&self, plant: UnitId, step: usize) -> usize {
        self.0.map_or(step, |chance| chance.weather_step(plant, step))
    }

    fn weather(&self, id: UnitId, plant: &Renewable, step: usize) -> Weather {
        let forecast_mw = plant.forecast_mw.at(self.weather_step(id, step));
        Weather { forecast_mw, available_mw: forecast_mw }
    }

    fn broken(&self) -> &[UnitId] {
        &[]
    }
}

impl Planner {
    pub fn new(model: Arc<Model>, horizon: Horizon) -> Self {
        let mut scout =
            Simulation::with_strategy(model, Solver::Lambda, false, Box::new(FreeBoilers));
        scout.compromise = None;
        let units = scout.world.query_mut::<(Entity, &UnitId, &ThermalUnit)>().into_iter();
        let mut ramped: Vec<_> = units
            .filter(|(.., fuel)| fuel.ramp.is_some())
            .map(|(entity, id, _)| (id.0, entity))
            .collect();
        ramped.sort_unstable();
        let ramped = ramped.into_iter().map(|(_, entity)| entity).collect();
        Self {
            horizon,
            scout,
            ramped,
            plan: Plan::default(),
            preheated: Vec::new(),
            start: 0,
            elapsed: 0,
        }
    }

    /// Plans anew if it is time. At a cold start it always is, so a checkpoint needs no plan.
    pub fn update(
        &mut self,
        world: &World,
        step: usize,
        chance: Option<&dyn ScenarioDraw>,
        outlook: &mut Outlook,
    ) -> Result<(), Error> {
        if step.is_multiple_of(COLD_START_STEPS) || step.is_multiple_of(self.horizon.replan_steps) {
            let window = self.foresee(world, step, chance)?;
            self.plan = plan::plan(&window).map_err(Error::Run)?;
            self.start = step;
        }
        self.elapsed = step - self.start;
        outlook.planned.clear();
        outlook.planned.extend(self.plan.stores.iter().map(|moves| moves[self.elapsed]));
        Ok(())
    }

    pub fn preheat(&self, circuits: &mut [Circuit]) {
        for (&i, raises_k) in self.preheated.iter().zip(&self.plan.preheat_k) {
            circuits[i].raise_k = raises_k[self.elapsed];
        }
    }

    pub fn steer(&self, problem: &mut Problem) {
        self.plan.steers.iter().for_each(|steers| steers[self.elapsed].add_to(problem));
    }

    fn foresee(
        &mut self,
        world: &World,
        step: usize,
        chance: Option<&dyn ScenarioDraw>,
    ) -> Result<Window, Error> {
        let scout = &mut self.scout;
        copy::<LastOutput>(world, &mut scout.world)?;
        copy::<Water>(world, &mut scout.world)?;
        copy::<Memory>(world, &mut scout.world)?;
        copy::<Recall>(world, &mut scout.world)?;
        scout.dispatcher.forget();
        if step.is_multiple_of(COLD_START_STEPS) {
            scout.dispatcher.unlearn();
        }
        scout.next_step = step;

        let (step_h, run_steps) = (scout.model.step_length().0, scout.model.axis.steps);
        let end = run_steps.min(step.saturating_add(self.horizon.steps));
        let mut window = Window {
            step_h,
            stores: store_links(world, &scout.roster)?,
            ends_run: end == run_steps,
            ..Window::default()
        };
        for &unit in &self.ramped {
            let ramp_mw = scout.world.get::<&ThermalUnit>(unit)?.ramp.unwrap_or_default().0;
            window.ramps.push(RampLink {
                place: place_of(&scout.world, unit)?,
                ramp_mw,
                holds: Vec::new(),
            });
        }
        self.preheated =
            (0..scout.circuits.len()).filter(|&i| scout.circuits[i].has_supply_range()).collect();
        for &i in &self.preheated {
            let network = scout.circuits[i].network_index();
            let place =
                Place::Heat { network, offer: scout.problem.networks[network].offers.len() };
            window.pipes.push(PipeLink { place, steps: Vec::new() });
        }

        let mut limits = vec![(0.0, 0.0); self.ramped.len()];
        for _ in step..end {
            scout
                .step_with(Some(&mut AsForecast(chance)))
                .map_err(|error| Error::Run(format!("looking ahead to {error}")))?;
            for ((&unit, link), last) in self.ramped.iter().zip(&mut window.ramps).zip(&mut limits)
            {
                let (duty, port, output) =
                    scout
                        .world
                        .query_one_mut::<(&Duty, Option<&HeatPort>, &mut LastOutput)>(unit)?;
                let now = (duty.available, port.map_or(0.0, |port| port.max_mw));
                link.holds.push(now.0 == last.0 && now.1 >= last.1);
                (*last, *output) = (now, LastOutput::default());
            }
            let mut problem = scout.problem.clone();
            allow_for_ramps(scout, &window.ramps, &mut problem)?;
            for link in &mut window.stores {
                link.idle_prices.push(scout.dispatcher.solution().price_at(&problem, link.place));
                let Store { ceiling, max_charge, max_discharge, charge_efficiency, .. } =
                    link.store;
                let whole_mw = ceiling.0.max(link.level_mwh) / step_h;
                let range = Offer::flat(
                    -max_charge.0.min(whole_mw / charge_efficiency),
                    max_discharge.0.min(whole_mw),
                    0.0,
                );
                problem.offer_mut(link.place).into_iter().for_each(|offer| *offer = range);
            }
            for (&i, link) in self.preheated.iter().zip(&mut window.pipes) {
                let circuit = &scout.circuits[i];
                let coasting = circuit.coasting(&scout.world)?;
                let side = &mut problem.networks[circuit.network_index()];
                let range =
                    Offer::flat(-coasting.most_k * coasting.mw_per_k, side.demand_mw.max(0.0), 0.0);
                side.offers.push(range.into());
                link.steps.push(coasting);
            }
            window.problems.push(problem);
        }
        Ok(window)
    }
}

/// On a grid, a bus may dump only what is pressed on it, and a plan's ramps can press any output.
fn allow_for_ramps(
    scout: &mut Simulation,
    ramps: &[RampLink],
    problem: &mut Problem,
) -> Result<(), Error> {
    let posed = problem.power.offers.clone();
    let slots = || {
        ramps
            .iter()
            .filter_map(|link| if let Place::Power(slot) = link.place { Some(slot) } else { None })
    };
    slots().for_each(|slot| problem.power.offers[slot].min_mw = posed[slot].max_mw);
    grid::place_shortfalls(&mut scout.world, &scout.roster, problem)?;
    slots().for_each(|slot| problem.power.offers[slot] = posed[slot]);
    Ok(())
}

/// Worlds that are spawned from one model give their entities the same ids.
fn copy<C: Component + Clone>(from: &World, to: &mut World) -> Result<(), Error> {
    for (entity, part) in from.query::<(Entity, &C)>().iter() {
        to.query_one_mut::<&mut C>(entity)?.clone_from(part);
    }
    Ok(())
}

/// The batteries and then each network's tanks, as they will be after this step's standing losses.
fn store_links(world: &World, roster: &Roster) -> Result<Vec<StoreLink>, Error> {
    let tanks = roster.networks.iter().flat_map(|members| &members.tanks);
    let link = |&entity: &Entity| {
        let store = *world.get::<&Store>(entity)?;
        let level_mwh = world.get::<&Level>(entity)?.0.0 * store.retention;
        Ok(StoreLink { place: place_of(world, entity)?, store, level_mwh, idle_prices: Vec::new() })
    };
    roster.batteries.iter().chain(tanks).map(link).collect()
}

fn place_of(world: &World, unit: Entity) -> Result<Place, Error> {
    if let Ok(slot) = world.get::<&PowerSlot>(unit) {
        return Ok(Place::Power(slot.0));
    }
    let network = world.get::<&HeatPort>(unit)?.network.0;
    Ok(match world.get::<&ChpSlot>(unit) {
        Ok(slot) => Place::Chp { network, chp: slot.0 },
        Err(_) => Place::Heat { network, offer: world.get::<&HeatSlot>(unit)?.0 },
    })
}
