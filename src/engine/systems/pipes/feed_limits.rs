//! Units at one node share the limit of its feed pipe.
//!
//! The dispatch knows only a limit for each unit. Where their sum is too great, a surcharge on
//! their heat is searched for that brings it down to the limit. What each gives at that surcharge
//! is the cheapest split, and becomes its own limit.

use hecs::{Entity, World};

use super::Circuit;
use crate::Error;
use crate::engine::world::{ChpSlot, HeatPort, HeatSlot};
use crate::solve::dispatch::{Dispatcher, Effort, Problem, Solution, Solver};

/// A surcharge at which the dispatch no longer wants the heat, as a factor on the dearest offer.
const PROHIBITIVE: f64 = 100.0;
/// The search ends when the split costs at most this much more than the best, for each MWh.
const GAP: f64 = 1e-7;
const MAX_ROUNDS: usize = 40;

/// Where a unit's heat stands in its network's part of the problem.
#[derive(Debug, Clone, Copy)]
enum Slot {
    Chp(usize),
    Offer(usize),
}

#[derive(Debug)]
struct Sharer {
    slot: Slot,
    /// Of its heat, as posed.
    price: f64,
    /// At the two ends of the bracket: over the limit, and within it.
    heat_mw: [f64; 2],
}

/// A dispatch at some surcharge: the node's heat, and the cost without that surcharge.
#[derive(Debug, Clone, Copy)]
struct Probe {
    heat_mw: f64,
    cost: f64,
}

/// A node with several units.
#[derive(Debug)]
struct SharedFeed {
    network: usize,
    /// Any of them. Each one's port holds the limit of all.
    port: Entity,
    units: Vec<Sharer>,
    is_split: bool,
}

#[derive(Debug)]
pub(in crate::engine::systems) struct FeedLimits {
    feeds: Vec<SharedFeed>,
    tolerance_mw: f64,
}

/// The step, to be solved again.
pub(in crate::engine::systems) struct Market<'a> {
    pub problem: &'a mut Problem,
    pub dispatcher: &'a mut Dispatcher,
    pub effort: &'a mut Effort,
}

impl Market<'_> {
    pub fn solve(&mut self) -> Result<(), Error> {
        let solved = self.dispatcher.solve(self.problem).map_err(Error::Run)?;
        self.effort.rounds += solved.rounds;
        if solved.solver == Solver::Qp {
            self.effort.solver = Solver::Qp;
        }
        Ok(())
    }
}

impl FeedLimits {
    pub fn new(world: &World, circuits: &[Circuit], tolerance_mw: f64) -> Self {
        let sharer = |&entity: &Entity| {
            let chp = world.get::<&ChpSlot>(entity).map(|slot| Slot::Chp(slot.0));
            let slot = chp
                .or_else(|_| world.get::<&HeatSlot>(entity).map(|slot| Slot::Offer(slot.0)))
                .ok()?;
            Some(Sharer { slot, price: 0.0, heat_mw: [0.0; 2] })
        };
        let mut feeds = Vec::new();
        for circuit in circuits.iter().filter(|circuit| circuit.sources.len() > 1) {
            for units in circuit.sources.iter().filter(|units| units.len() > 1) {
                let (port, units) = (units[0], units.iter().filter_map(sharer).collect());
                feeds.push(SharedFeed { network: circuit.id.0, port, units, is_split: false });
            }
        }
        Self { feeds, tolerance_mw }
    }

    /// Takes a dispatcher that holds a solution, and leaves it holding one within every limit.
    #[inline]
    pub fn split(
        &mut self,
        world: &World,
        problem: &mut Problem,
        dispatcher: &mut Dispatcher,
        effort: &mut Effort,
    ) -> Result<(), Error> {
        let mut market = Market { problem, dispatcher, effort };
        self.feeds.iter_mut().for_each(|feed| feed.is_split = false);
        let mut next = 0;
        while let Some(feed) = self.feeds.get_mut(next) {
            next += 1;
            let limit_mw = world.get::<&HeatPort>(feed.port)?.max_mw;
            if !feed.is_split
                && feed.heat_mw(market.dispatcher.solution()) > limit_mw + self.tolerance_mw
            {
                feed.split(&mut market, limit_mw)?;
                market.solve()?;
                // Holding this node back may have overloaded one that came before it.
                (feed.is_split, next) = (true, 0);
            }
        }
        Ok(())
    }
}

impl Slot {
    fn heat_mw(self, solution: &Solution, network: usize) -> f64 {
        match self {
            Self::Chp(slot) => solution.networks[network].chps[slot].heat,
            Self::Offer(slot) => solution.networks[network].offers_mw[slot],
        }
    }

    fn price(self, problem: &mut Problem, network: usize) -> &mut f64 {
        match self {
            Self::Chp(slot) => &mut problem.networks[network].chps[slot].cost.h,
            Self::Offer(slot) => &mut problem.networks[network].offers[slot].offer.linear,
        }
    }
}

impl SharedFeed {
    fn heat_mw(&self, solution: &Solution) -> f64 {
        self.units.iter().map(|unit| unit.slot.heat_mw(solution, self.network)).sum()
    }

    fn split(&mut self, market: &mut Market, limit_mw: f64) -> Result<(), Error> {
        for unit in &mut self.units {
            unit.price = *unit.slot.price(market.problem, self.network);
        }
        let heat_offers =
            market.problem.networks[self.network].offers.iter().map(|heat| &heat.offer);
        let offers = heat_offers.chain(&market.problem.power.offers);
        let prohibitive =
            PROHIBITIVE * offers.fold(1.0, |most, offer| offer.linear.abs().max(most));
        let mut ends = [self.read(market); 2];
        self.keep(0, market);
        ends[1] = self.probe(market, prohibitive)?;
        self.keep(1, market);
        // Units that cannot run as low as the limit run as low as they can.
        let mut weight = 0.0;
        if ends[1].heat_mw < limit_mw {
            for _ in 0..MAX_ROUNDS {
                let [over, within] = ends;
                let surcharge = (within.cost - over.cost) / (over.heat_mw - within.heat_mw);
                let probe = self.probe(market, surcharge)?;
                let gain = over.cost - probe.cost + surcharge * (over.heat_mw - probe.heat_mw);
                if gain <= GAP * limit_mw {
                    break;
                }
                let end = usize::from(probe.heat_mw <= limit_mw);
                ends[end] = probe;
                self.keep(end, market);
            }
            weight = (limit_mw - ends[1].heat_mw) / (ends[0].heat_mw - ends[1].heat_mw);
        }
        let side = &mut market.problem.networks[self.network];
        for &Sharer { slot, heat_mw: [over_mw, within_mw], .. } in &self.units {
            let max_mw = within_mw + weight * (over_mw - within_mw);
            match slot {
                Slot::Chp(slot) => side.chps[slot].limits.max_heat_mw = max_mw,
                Slot::Offer(slot) => {
                    let offer = &mut side.offers[slot].offer;
                    offer.max_mw = max_mw.min(offer.max_mw).max(offer.min_mw);
                }
            }
        }
        Ok(())
    }

    fn probe(&self, market: &mut Market, surcharge: f64) -> Result<Probe, Error> {
        let charge = |problem: &mut Problem, surcharge: f64| {
            for unit in &self.units {
                *unit.slot.price(problem, self.network) = unit.price + surcharge;
            }
        };
        charge(market.problem, surcharge);
        market.solve()?;
        charge(market.problem, 0.0);
        Ok(self.read(market))
    }

    fn read(&self, market: &Market) -> Probe {
        let solution = market.dispatcher.solution();
        Probe { heat_mw: self.heat_mw(solution), cost: solution.objective(market.problem) }
    }

    fn keep(&mut self, end: usize, market: &Market) {
        for unit in &mut self.units {
            unit.heat_mw[end] = unit.slot.heat_mw(market.dispatcher.solution(), self.network);
        }
    }
}
