//! Branch and bound, depth first: on the convex pieces of CHP regions, and on blocks that exclude
//! each other.

use std::sync::Arc;

use super::problem::{ChpOffer, Place, Problem, Solution};
use super::stop::Failure;
use super::tolerances::{BRANCH_GAIN, OUTSIDE_REGION_MW, UNUSED_MW};
use crate::solve::region::Shape;

/// Solves a problem with each CHP unit on its hull, or on the piece it is confined to.
pub(super) trait Relaxation {
    type Error: Failure;

    fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> Result<(), Self::Error>;

    /// How much more than `relaxed` it must cost to keep to the regions. It may move the CHP units
    /// of `relaxed` to where it would look first.
    fn least_rise(&mut self, _problem: &Problem, _relaxed: &mut Solution) -> f64 {
        0.0
    }
}

/// A unit with a non-convex region.
#[derive(Debug)]
struct Unit {
    network: usize,
    chp: usize,
    shape: Shape,
    /// The last unit before it that could swap places with it. Of all the dispatches that differ
    /// only by such swaps, the one whose pieces are in rising order is searched.
    twin: Option<usize>,
}

impl Unit {
    fn offer<'a>(&self, problem: &'a Problem) -> &'a ChpOffer {
        &problem.networks[self.network].chps[self.chp]
    }

    fn is_like(&self, other: &Self, problem: &Problem) -> bool {
        let (a, b, side) =
            (self.offer(problem), other.offer(problem), &problem.networks[self.network]);
        let is_tied_in = |&Self { network, chp, .. }: &Self| {
            let places = [Place::Chp { network, chp }, Place::ChpHeat { network, chp }];
            let listed = problem.power.losses.iter().flat_map(|losses| &losses.connections);
            let entered = problem.coupling.entries.iter().map(|entry| entry.place);
            listed.map(|unit| unit.place()).chain(entered).any(|place| places.contains(&place))
        };
        self.network == other.network
            && (a.cost, a.limits, a.delivery) == (b.cost, b.limits, b.delivery)
            && (a.piece, b.piece) == (None, None)
            && side.chp_connections.get(self.chp) == side.chp_connections.get(other.chp)
            && (Arc::ptr_eq(&a.region, &b.region) || a.region == b.region)
            && !is_tied_in(self)
            && !is_tied_in(other)
    }
}

#[derive(Debug)]
pub(super) struct Brancher {
    units: Vec<Unit>,
    /// There is nothing to branch on.
    is_convex: bool,
    trial: Solution,
    most_branches: usize,
    branches: usize,
    best_cost: f64,
    /// The least that a branch could cost which the limit has left unexplored.
    open_bound: f64,
}

impl Brancher {
    pub fn new(problem: &Problem, most_branches: usize) -> Self {
        let mut units = Vec::new();
        for (network, side) in problem.networks.iter().enumerate() {
            for (chp, offer) in side.chps.iter().enumerate() {
                if !offer.region.pieces().is_empty() {
                    units.push(Unit {
                        network,
                        chp,
                        shape: Shape::sized_for(&offer.region),
                        twin: None,
                    });
                }
            }
        }
        let is_convex = units.is_empty() && problem.coupling.alternatives.is_empty();
        let trial = if is_convex { Solution::default() } else { Solution::sized_for(problem) };
        let (branches, best_cost, open_bound) = Default::default();
        Self { units, is_convex, trial, most_branches, branches, best_cost, open_bound }
    }

    /// Solves on the hulls, and branches only on a unit that lands outside its region, or on
    /// alternatives that are both used. Returns the most by which `best` may miss the least cost: 0
    /// unless the limit of branches was reached. `problem` is as it was when this returns.
    #[inline]
    pub fn solve<R: Relaxation>(
        &mut self,
        problem: &mut Problem,
        best: &mut Solution,
        relaxation: &mut R,
    ) -> Result<f64, R::Error> {
        if self.is_convex {
            return relaxation.solve(problem, best).map(|()| 0.0);
        }
        (self.best_cost, self.open_bound, self.branches) = (f64::INFINITY, f64::INFINITY, 0);
        self.explore(problem, best, relaxation, f64::NEG_INFINITY)?;
        match self.best_cost.is_finite() {
            true => Ok((self.best_cost - self.open_bound).max(0.0)),
            false => Err(R::Error::infeasible(problem)),
        }
    }

    /// `bound` is what the branch is already known to cost at least.
    fn explore<R: Relaxation>(
        &mut self,
        problem: &mut Problem,
        best: &mut Solution,
        relaxation: &mut R,
        bound: f64,
    ) -> Result<(), R::Error> {
        self.branches += 1;
        match relaxation.solve(problem, &mut self.trial) {
            Err(failure) if failure.is_infeasible() && self.branches > 1 => return Ok(()),
            solved => solved?,
        }
        let cost = self.trial.objective(problem);
        if !self.promises_gain(cost) {
            return Ok(());
        }
        let stray = self.units.iter().position(|unit| {
            let point = self.trial.networks[unit.network].chps[unit.chp];
            unit.offer(problem).is_outside(point, OUTSIDE_REGION_MW)
        });
        let is_used = |block: &usize| self.trial.blocks_mw[*block] > UNUSED_MW;
        let clash =
            problem.coupling.alternatives.iter().copied().find(|two| two.iter().all(is_used));
        if self.branches == 1 && (stray.is_some() || clash.is_some()) {
            self.find_twins(problem);
        }
        let Some(stray) = stray else {
            if let Some(blocks) = clash {
                return self.close_each(blocks, problem, best, relaxation, bound.max(cost));
            }
            self.best_cost = cost;
            std::mem::swap(best, &mut self.trial);
            return Ok(());
        };
        let bound = bound.max(cost + relaxation.least_rise(problem, &mut self.trial));
        let Unit { network, chp, .. } = self.units[stray];
        let region = &self.units[stray].offer(problem).region;
        let (point, scale) =
            (self.trial.networks[network].chps[chp], self.units[stray].offer(problem).limits.scale);
        let (nearest, pieces) = (region.nearest_piece(point, scale), region.pieces().len());
        let (unit, first_piece) = self.first_free_twin(problem, stray);
        let chp = self.units[unit].chp;
        let order = [nearest].into_iter().chain((0..pieces).filter(|&piece| piece != nearest));
        for piece in order.filter(|&piece| piece >= first_piece) {
            let (offer, shape) =
                (&problem.networks[network].chps[chp], &mut self.units[unit].shape);
            offer.region.cut(Some(piece), &offer.limits, shape);
            if shape.corners().is_empty() || !self.promises_gain(bound) {
                continue;
            }
            if self.gives_up(bound) {
                break;
            }
            problem.networks[network].chps[chp].piece = Some(piece);
            let explored = self.explore(problem, best, relaxation, bound);
            problem.networks[network].chps[chp].piece = None;
            explored?;
        }
        Ok(())
    }

    /// Explores with the less used of two blocks closed, and then with the other.
    fn close_each<R: Relaxation>(
        &mut self,
        mut blocks: [usize; 2],
        problem: &mut Problem,
        best: &mut Solution,
        relaxation: &mut R,
        bound: f64,
    ) -> Result<(), R::Error> {
        if self.trial.blocks_mw[blocks[1]] < self.trial.blocks_mw[blocks[0]] {
            blocks.reverse();
        }
        for block in blocks {
            if !self.promises_gain(bound) || self.gives_up(bound) {
                break;
            }
            let max_mw = std::mem::take(&mut problem.coupling.blocks[block].max_mw);
            let explored = self.explore(problem, best, relaxation, bound);
            problem.coupling.blocks[block].max_mw = max_mw;
            explored?;
        }
        Ok(())
    }

    /// Whether the limit of branches leaves one with this bound unexplored.
    fn gives_up(&mut self, bound: f64) -> bool {
        let gives_up = self.branches >= self.most_branches && self.best_cost.is_finite();
        if gives_up {
            self.open_bound = self.open_bound.min(bound);
        }
        gives_up
    }

    fn promises_gain(&self, bound: f64) -> bool {
        bound + BRANCH_GAIN * bound.abs() < self.best_cost
    }

    fn find_twins(&mut self, problem: &Problem) {
        for i in 0..self.units.len() {
            let (earlier, unit) = (&self.units[..i], &self.units[i]);
            self.units[i].twin = earlier.iter().rposition(|other| unit.is_like(other, problem));
        }
    }

    /// The first of a unit and its twins that is on its hull, and the piece of the one before that.
    fn first_free_twin(&self, problem: &Problem, mut unit: usize) -> (usize, usize) {
        while let Some(twin) = self.units[unit].twin {
            match self.units[twin].offer(problem).piece {
                Some(piece) => return (unit, piece),
                None => unit = twin,
            }
        }
        (unit, 0)
    }
}
