//! The situation rule behind a full line: wind that is stranded starts the sinks that can reach it.
//!
//! A trial dispatch on the forecast shows how much is stranded, and its prices show where: at a bus
//! whose price is zero or below, more load costs no fuel. The rule's three rungs are then climbed
//! for the sinks at such buses, with a new trial after each, until nothing is left.

use hecs::{Entity, QueryOneError, World};

use crate::Error;
use crate::engine::model::{Model, StrategyChoice};
use crate::engine::strategy::{BoilerOrder, Orders, Outlook, StoreOrder, place_surplus};
use crate::engine::systems::{SystemRow, ceilings};
use crate::engine::world::{BusId, DUMPED_SLOT, PowerSlot, Roster, Weather};
use crate::solve::dispatch::{Dispatcher, Problem, Solution, Solver};

/// Under these, a price is zero and a surplus is none, also for the QP.
const FREE_PRICE: f64 = 1e-6;
const NOTHING_MW: f64 = 1e-4;

#[derive(Debug)]
pub(in crate::engine::systems) struct Stranded {
    /// The rule's orders for a surplus without end.
    fullest: Orders,
}

impl Stranded {
    /// None unless there are lines and the situation rule is in use.
    pub fn new(model: &Model, outlook: &Outlook) -> Option<Self> {
        let applies = matches!(model.settings.strategy, StrategyChoice::Situation);
        (applies && model.grid.is_some()).then(|| Self { fullest: Orders::sized_for(outlook) })
    }

    /// Takes a dispatcher that holds the step under the plain rule, and leaves it holding the step
    /// under the widened `orders`.
    pub fn start_sinks(
        &mut self,
        (world, roster): (&mut World, &Roster),
        (outlook, orders): (&Outlook, &mut Orders),
        (problem, dispatcher): (&mut Problem, &mut Dispatcher),
        system: &mut SystemRow,
    ) -> Result<(), Error> {
        let has_boilers = outlook.networks.iter().any(|network| !network.boilers.is_empty());
        if (!has_boilers && outlook.batteries.is_empty())
            || stranded_mw(world, roster, problem, dispatcher.solution())? == 0.0
        {
            return Ok(());
        }
        self.fullest.close();
        place_surplus(outlook, f64::INFINITY, &mut self.fullest);
        let is_forecast_off = offer_weather(world, problem, |weather| weather.forecast_mw);
        if is_forecast_off {
            solve(problem, dispatcher, system)?;
        }
        for rung in 0..=2 {
            let surplus_mw = stranded_mw(world, roster, problem, dispatcher.solution())?;
            if surplus_mw == 0.0 {
                break;
            }
            let prices = &dispatcher.solution().grid.prices;
            let reaches = |&unit: &Entity| {
                world.get::<&BusId>(unit).is_ok_and(|bus| prices[bus.0] <= FREE_PRICE)
            };
            let is_widened = match rung {
                0 => self.open_direct_heat(roster, orders, surplus_mw, reaches),
                1 => self.open_feed(roster, orders, reaches),
                _ => self.open_batteries(roster, orders, reaches),
            };
            if is_widened {
                system.situation = system.situation.max(rung);
                ceilings::offer(world, roster, outlook, orders, problem)?;
                if rung < 2 || !is_forecast_off {
                    solve(problem, dispatcher, system)?;
                }
            }
        }
        if offer_weather(world, problem, |weather| weather.available_mw) {
            solve(problem, dispatcher, system)?;
        }
        Ok(())
    }

    fn open_direct_heat(
        &self,
        roster: &Roster,
        orders: &mut Orders,
        surplus_mw: f64,
        reaches: impl Fn(&Entity) -> bool,
    ) -> bool {
        let mut spare_mw = 0.0;
        self.for_boilers(roster, orders, &reaches, |order, full| {
            spare_mw += full.direct_mw - order.direct_mw
        });
        if spare_mw <= NOTHING_MW {
            return false;
        }
        let share = (surplus_mw / spare_mw).min(1.0);
        self.for_boilers(roster, orders, &reaches, |order, full| {
            order.direct_mw += share * (full.direct_mw - order.direct_mw);
        });
        true
    }

    fn open_feed(
        &self,
        roster: &Roster,
        orders: &mut Orders,
        reaches: impl Fn(&Entity) -> bool,
    ) -> bool {
        let mut is_widened = false;
        self.for_boilers(roster, orders, &reaches, |order, full| {
            if full.feed_mw > order.feed_mw + NOTHING_MW {
                (*order, is_widened) = (*full, true);
            }
        });
        is_widened
    }

    fn open_batteries(
        &self,
        roster: &Roster,
        orders: &mut Orders,
        reaches: impl Fn(&Entity) -> bool,
    ) -> bool {
        let mut is_widened = false;
        let batteries =
            roster.batteries.iter().zip(&mut orders.batteries).zip(&self.fullest.batteries);
        for ((battery, order), full) in batteries {
            if reaches(battery) && full.charge_mw > order.charge_mw + NOTHING_MW {
                (*order, is_widened) = (StoreOrder { discharge_mw: 0.0, ..*full }, true);
            }
        }
        is_widened
    }

    fn for_boilers(
        &self,
        roster: &Roster,
        orders: &mut Orders,
        reaches: impl Fn(&Entity) -> bool,
        mut act: impl FnMut(&mut BoilerOrder, &BoilerOrder),
    ) {
        for ((members, orders), fullest) in
            roster.networks.iter().zip(&mut orders.networks).zip(&self.fullest.networks)
        {
            let boilers =
                members.electric_boilers.iter().zip(&mut orders.boilers).zip(&fullest.boilers);
            boilers
                .filter(|((boiler, _), _)| reaches(boiler))
                .for_each(|((_, order), full)| act(order, full));
        }
    }
}

/// What a congested dispatch curtails or dumps.
fn stranded_mw(
    world: &mut World,
    roster: &Roster,
    problem: &Problem,
    solution: &Solution,
) -> Result<f64, QueryOneError> {
    if !solution.grid.is_congested {
        return Ok(0.0);
    }
    let mut sum_mw = -solution.offers_mw[DUMPED_SLOT];
    for &plant in roster.wind.iter().chain(&roster.solar) {
        let slot = world.query_one_mut::<&PowerSlot>(plant)?.0;
        sum_mw += problem.power.offers[slot].max_mw - solution.offers_mw[slot];
    }
    Ok(if sum_mw > NOTHING_MW { sum_mw } else { 0.0 })
}

/// Offers this much of each plant's wind or sun, and returns whether that is a change.
fn offer_weather(world: &mut World, problem: &mut Problem, mw: fn(&Weather) -> f64) -> bool {
    let mut is_changed = false;
    for (slot, weather) in world.query_mut::<(&PowerSlot, &Weather)>() {
        let offered_mw = &mut problem.power.offers[slot.0].max_mw;
        is_changed |= std::mem::replace(offered_mw, mw(weather)) != mw(weather);
    }
    is_changed
}

/// Finds the least cost, and adds the effort to the step's.
fn solve(
    problem: &mut Problem,
    dispatcher: &mut Dispatcher,
    system: &mut SystemRow,
) -> Result<(), Error> {
    let effort = dispatcher.solve(problem).map_err(Error::Run)?;
    system.effort.rounds += effort.rounds;
    if effort.solver == Solver::Qp {
        system.effort.solver = Solver::Qp;
    }
    Ok(())
}
