//! A Lagrangian bound for many networks with non-convex regions. At given power prices the networks
//! are independent, so each is branched on alone, and what its regions cost it adds to the bound.

use super::branch::{Brancher, Relaxation};
use super::hcc::Hcc;
use super::messages::HeatCentre;
use super::problem::{Balance, HeatSide, Place, Problem, Solution};
use super::search::Blend;
use super::stop::Stop;
use super::tolerances::{MAX_NETWORK_BRANCHES, NETWORKS_FOR_BOUNDS, OUTSIDE_REGION_MW};

#[derive(Debug)]
pub(super) struct NetworkBounds(Vec<Subproblem>);

/// One network, with what it is paid for its power and by its entries taken off its costs.
#[derive(Debug)]
struct Subproblem {
    network: usize,
    problem: Problem,
    solution: Solution,
    brancher: Brancher,
    centre: Hcc,
}

impl Relaxation for Hcc {
    type Error = Stop;

    fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> Result<(), Stop> {
        self.open(&problem.networks[0]);
        self.quote(0.0, 0)?;
        self.settle(&Blend::ONLY_FIRST);
        self.write(&mut solution.networks[0]);
        Ok(())
    }
}

impl NetworkBounds {
    /// Networks with heat links are left out, and all are where losses tie their units together.
    pub fn new(problem: &Problem, tolerance_mw: f64) -> Self {
        let is_apart = |&(network, side): &(usize, &HeatSide)| {
            problem.power.losses.is_none()
                && side.chps.iter().any(|chp| !chp.region.pieces().is_empty())
                && problem
                    .coupling
                    .entries
                    .iter()
                    .all(|entry| entry.balance != Balance::Heat(network))
        };
        let apart = || problem.networks.iter().enumerate().filter(is_apart);
        let count = apart().count();
        let subproblems =
            apart().filter(|_| count >= NETWORKS_FOR_BOUNDS).map(|(network, side)| {
                let problem = Problem { networks: vec![side.clone()], ..Problem::default() };
                Subproblem {
                    network,
                    solution: Solution::sized_for(&problem),
                    brancher: Brancher::new(&problem, MAX_NETWORK_BRANCHES),
                    centre: Hcc::new(side, tolerance_mw, false),
                    problem,
                }
            });
        Self(subproblems.collect())
    }

    /// See [`Relaxation::least_rise`].
    pub fn least_rise(&mut self, problem: &Problem, relaxed: &mut Solution) -> f64 {
        self.0.iter_mut().map(|own| own.least_rise(problem, relaxed)).sum()
    }
}

impl Subproblem {
    fn least_rise(&mut self, whole: &Problem, relaxed: &mut Solution) -> f64 {
        let (side, answer) = (&whole.networks[self.network], &relaxed.networks[self.network]);
        let mut units = side.chps.iter().zip(&answer.chps);
        if !units.any(|(chp, &point)| chp.is_outside(point, OUTSIDE_REGION_MW)) {
            return 0.0;
        }
        self.pose(whole, relaxed);
        let own = &mut self.solution.networks[0];
        own.chps.copy_from_slice(&answer.chps);
        own.offers_mw.copy_from_slice(&answer.offers_mw);
        let on_hulls = self.solution.objective(&self.problem);
        self.centre.forget();
        // A network that cannot be solved alone adds nothing, which is still a bound.
        let solved = self.brancher.solve(&mut self.problem, &mut self.solution, &mut self.centre);
        solved.map_or(0.0, |gap| {
            relaxed.networks[self.network].chps.copy_from_slice(&self.solution.networks[0].chps);
            (self.solution.objective(&self.problem) - gap - on_hulls).max(0.0)
        })
    }

    fn pose(&mut self, whole: &Problem, relaxed: &Solution) {
        let (network, own) = (self.network, &mut self.problem.networks[0]);
        let side = &whole.networks[network];
        own.demand_mw = side.demand_mw;
        own.chps.clone_from_slice(&side.chps);
        own.offers.copy_from_slice(&side.offers);
        for (chp, unit) in own.chps.iter_mut().enumerate() {
            unit.cost.p -= relaxed.price_at(whole, Place::Chp { network, chp });
            unit.cost.h -= relaxed.price_by_entries(whole, Place::ChpHeat { network, chp });
        }
        for (offer, heat) in own.offers.iter_mut().enumerate() {
            let at = side.offer_connections.get(offer).copied().flatten();
            let bus = whole.power.grid.as_ref().zip(at).map(|(grid, at)| grid.feeders[network][at]);
            let power_price = bus.map_or(relaxed.power_price, |bus| relaxed.grid.prices[bus]);
            heat.offer.linear += heat.power_per_heat * power_price
                - relaxed.price_by_entries(whole, Place::Heat { network, offer });
        }
    }
}
