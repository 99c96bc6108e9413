//! Units at one node share the limit of its feed pipe.
//!
//! The dispatch knows only a limit for each unit. Where their sum is too great, a surcharge on
//! their heat is searched for that brings it down to the limit. What each gives at that surcharge
//! is the cheapest split, and becomes its own limit.

use super::circuit::ports_of;
use crate::Error;
use crate::engine::model::Model;
use crate::engine::world::{HeatPort, Market, NetworkId, PortId};
use crate::solve::dispatch::{Place, Problem, Solution};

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
    port: PortId,
    units: Vec<Sharer>,
    is_split: bool,
}

#[derive(Debug)]
pub(crate) struct FeedLimits {
    feeds: Vec<SharedFeed>,
    tolerance_mw: f64,
}

impl FeedLimits {
    pub fn new(model: &Model, ports: &[HeatPort]) -> Self {
        let sharer = |place: &Place| {
            let slot = match *place {
                Place::ChpHeat { chp, .. } => Slot::Chp(chp),
                Place::Heat { offer, .. } => Slot::Offer(offer),
                _ => return None,
            };
            Some(Sharer { slot, price: 0.0, heat_mw: [0.0; 2] })
        };
        let mut feeds = Vec::new();
        for (network, piping) in model.networks.iter().map(|own| &own.piping).enumerate() {
            let Some(piping) = piping.as_ref().filter(|own| own.sources.len() > 1) else {
                continue;
            };
            for units in piping.sources.iter().filter(|units| units.len() > 1) {
                let own = ports_of(ports, NetworkId(network), units);
                let places = own.iter().flat_map(|port| &ports[port.0].places);
                let units = places.filter_map(sharer).collect();
                feeds.push(SharedFeed { network, port: own[0], units, is_split: false });
            }
        }
        Self { feeds, tolerance_mw: model.settings.tolerance_mw }
    }

    /// Takes a market that holds a solution, and leaves it holding one within every limit.
    #[inline]
    pub fn split(&mut self, ports: &[HeatPort], market: &mut Market) -> Result<(), Error> {
        self.feeds.iter_mut().for_each(|feed| feed.is_split = false);
        let mut next = 0;
        while let Some(feed) = self.feeds.get_mut(next) {
            next += 1;
            let limit_mw = ports[feed.port.0].max_mw;
            if !feed.is_split && feed.heat_mw(market.solution()) > limit_mw + self.tolerance_mw {
                feed.split(market, limit_mw)?;
                market.clear()?;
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
            unit.price = *unit.slot.price(&mut market.problem, self.network);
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
        charge(&mut market.problem, surcharge);
        market.clear()?;
        charge(&mut market.problem, 0.0);
        Ok(self.read(market))
    }

    fn read(&self, market: &Market) -> Probe {
        let solution = market.solution();
        Probe { heat_mw: self.heat_mw(solution), cost: solution.objective(&market.problem) }
    }

    fn keep(&mut self, end: usize, market: &Market) {
        for unit in &mut self.units {
            unit.heat_mw[end] = unit.slot.heat_mw(market.solution(), self.network);
        }
    }
}
