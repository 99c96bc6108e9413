//! One step's dispatch as plain data, and its answer. Costs are per hour.

use std::ops::{Add, Mul};
use std::sync::Arc;

use super::offer::{HeatOffer, Offer};
use super::stamped::Stamped;
use super::wiring::{GridSide, GridSolution, Part};
use crate::physics::grid::LossMatrix;
use crate::solve::region::{Limits, Point, Region};

/// The convex cost `p2·P² + p·P + ph·P·H + h2·H² + h·H`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ChpCost {
    pub p2: f64,
    pub p: f64,
    pub ph: f64,
    pub h2: f64,
    pub h: f64,
}

impl ChpCost {
    pub fn at(&self, Point { heat, power }: Point) -> f64 {
        (self.p2 * power + self.ph * heat + self.p) * power + (self.h2 * heat + self.h) * heat
    }

    /// The marginal cost of heat and of power.
    #[inline]
    pub(super) fn gradient(&self, Point { heat, power }: Point) -> Point {
        Point::new(
            2.0 * self.h2 * heat + self.ph * power + self.h,
            self.ph * heat + 2.0 * self.p2 * power + self.p,
        )
    }
}

#[derive(Debug, Clone)]
pub(crate) struct ChpOffer {
    /// The same in every step.
    pub region: Arc<Region>,
    pub limits: Limits,
    /// The convex piece to which branching confines the unit; none for the whole hull.
    pub piece: Option<usize>,
    pub cost: ChpCost,
    /// The share of its heat that counts in the network's balance; above 0.
    pub delivery: f64,
}

impl ChpOffer {
    pub fn new(region: Arc<Region>) -> Self {
        Self { region, limits: Limits::NONE, piece: None, cost: ChpCost::default(), delivery: 1.0 }
    }

    /// Whether a point of its hull is one that branching must rule out.
    pub(super) fn is_outside(&self, point: Point, slack_mw: f64) -> bool {
        self.piece.is_none() && !self.region.holds(point, self.limits.scale, slack_mw)
    }
}

/// What one heating control centre knows.
#[derive(Debug, Clone, Default)]
pub(crate) struct HeatSide {
    /// May be negative, if an offer takes heat.
    pub demand_mw: f64,
    pub chps: Stamped<ChpOffer>,
    pub offers: Vec<HeatOffer>,
    /// On a grid with lines, the connection of each CHP unit, and of each offer that draws power.
    pub chp_connections: Vec<usize>,
    pub offer_connections: Vec<Option<usize>>,
}

/// Where a unit listed in the loss matrix meets the grid.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Connection {
    Offer(usize),
    Chp { network: usize, chp: usize },
}

impl Connection {
    pub(super) fn place(self) -> Place {
        match self {
            Self::Offer(offer) => Place::Power(offer),
            Self::Chp { network, chp } => Place::Chp { network, chp },
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Losses {
    /// Positive semidefinite, with every marginal loss below 1.
    pub matrix: LossMatrix,
    pub connections: Vec<Connection>,
}

/// What the electricity control centre knows.
#[derive(Debug, Clone, Default)]
pub(crate) struct PowerSide {
    pub load_mw: f64,
    pub offers: Vec<Offer>,
    /// Losses by formula, or lines; never both.
    pub losses: Option<Losses>,
    pub grid: Option<GridSide>,
}

impl PowerSide {
    /// Without lines, each offer is one part, on the one bus.
    pub(super) fn parts(&self) -> impl Iterator<Item = Part> {
        let wholes = if self.grid.is_none() { self.offers.len() } else { 0 };
        let wholes = (0..wholes).map(|offer| Part { offer, bus: 0, share: 1.0 });
        wholes.chain(self.grid.iter().flat_map(|grid| &grid.parts).copied())
    }
}

/// Shortfalls are offers like any other, and whoever poses the problem includes enough of them
/// for every balance to close. From step to step only numbers change, not the lists' lengths.
#[derive(Debug, Clone, Default)]
pub(crate) struct Problem {
    pub power: PowerSide,
    pub networks: Vec<HeatSide>,
    pub coupling: Coupling,
}

/// What ties amounts together beyond the power balance and each network's own heat balance.
#[derive(Debug, Clone, Default)]
pub(crate) struct Coupling {
    /// Amounts that count only where an entry says so.
    pub blocks: Vec<Offer>,
    /// For each further balance, what its entries sum to.
    pub demands_mw: Vec<f64>,
    /// Only their coefficients change from step to step. Two for one place and balance add up.
    pub entries: Vec<Entry>,
    /// Pairs of blocks from 0 up, of which only one may be used.
    pub alternatives: Vec<[usize; 2]>,
}

impl Coupling {
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty() && self.demands_mw.is_empty() && self.entries.is_empty()
    }

    /// The balances in which an amount has an entry that is not nil, with its coefficients.
    pub(super) fn entries_of(&self, place: Place) -> impl Iterator<Item = (Balance, f64)> {
        let own = self.entries.iter().filter(move |e| e.place == place && e.coefficient != 0.0);
        own.map(|entry| (entry.balance, entry.coefficient))
    }
}

/// The amount at `place` counts `coefficient` times on the supply side of `balance`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Entry {
    pub place: Place,
    pub balance: Balance,
    pub coefficient: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Balance {
    /// That of a network, beside its own units.
    Heat(usize),
    /// One of [`Coupling::demands_mw`].
    Further(usize),
}

/// Where an amount is in a [`Problem`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Power(usize),
    Heat {
        network: usize,
        offer: usize,
    },
    /// A CHP unit's power.
    Chp {
        network: usize,
        chp: usize,
    },
    ChpHeat {
        network: usize,
        chp: usize,
    },
    Block(usize),
}

impl Problem {
    /// Shows `visit` each amount of a network that meets the grid, its bus, and its power for a MW.
    #[inline]
    pub(super) fn each_feeder(&self, mut visit: impl FnMut(Place, usize, f64)) {
        for (network, side) in self.networks.iter().enumerate() {
            let bus = |connection: Option<&usize>| {
                let grid = self.power.grid.as_ref();
                grid.zip(connection).map_or(0, |(grid, &at)| grid.feeders[network][at])
            };
            for chp in 0..side.chps.len() {
                visit(Place::Chp { network, chp }, bus(side.chp_connections.get(chp)), 1.0);
            }
            for (offer, heat) in side.offers.iter().enumerate() {
                if heat.power_per_heat != 0.0 {
                    let bus = bus(side.offer_connections.get(offer).and_then(Option::as_ref));
                    visit(Place::Heat { network, offer }, bus, -heat.power_per_heat);
                }
            }
        }
    }

    /// None for a CHP unit.
    pub fn offer_mut(&mut self, place: Place) -> Option<&mut Offer> {
        match place {
            Place::Power(offer) => Some(&mut self.power.offers[offer]),
            Place::Heat { network, offer } => Some(&mut self.networks[network].offers[offer].offer),
            Place::Block(block) => Some(&mut self.coupling.blocks[block]),
            Place::Chp { .. } | Place::ChpHeat { .. } => None,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct HeatSolution {
    pub heat_price: f64,
    pub chps: Vec<Point>,
    pub offers_mw: Vec<f64>,
}

impl HeatSolution {
    pub(super) fn sized_for(side: &HeatSide) -> Self {
        Self {
            heat_price: 0.0,
            chps: vec![Point::default(); side.chps.len()],
            offers_mw: vec![0.0; side.offers.len()],
        }
    }
}

/// An amount for each offer of a [`Problem`], in the same order.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Solution {
    pub power_price: f64,
    pub offers_mw: Vec<f64>,
    pub networks: Vec<HeatSolution>,
    pub grid: GridSolution,
    pub blocks_mw: Vec<f64>,
    /// For each further balance, the rise in cost with its demand.
    pub further_prices: Vec<f64>,
}

impl Solution {
    pub fn sized_for(problem: &Problem) -> Self {
        Self {
            power_price: 0.0,
            offers_mw: vec![0.0; problem.power.offers.len()],
            networks: problem.networks.iter().map(HeatSolution::sized_for).collect(),
            grid: problem.power.grid.as_ref().map(GridSolution::sized_for).unwrap_or_default(),
            blocks_mw: vec![0.0; problem.coupling.blocks.len()],
            further_prices: vec![0.0; problem.coupling.demands_mw.len()],
        }
    }

    /// Takes the mean of two answers without lines, and the prices of the first.
    pub(super) fn set_midway(&mut self, first: &Self, second: &Self) {
        fn mean<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(to: &mut [T], a: &[T], b: &[T]) {
            to.iter_mut().zip(a.iter().zip(b)).for_each(|(to, (&a, &b))| *to = (a + b) * 0.5);
        }
        self.power_price = first.power_price;
        self.further_prices.copy_from_slice(&first.further_prices);
        mean(&mut self.offers_mw, &first.offers_mw, &second.offers_mw);
        mean(&mut self.blocks_mw, &first.blocks_mw, &second.blocks_mw);
        for (to, (a, b)) in
            self.networks.iter_mut().zip(first.networks.iter().zip(&second.networks))
        {
            to.heat_price = a.heat_price;
            mean(&mut to.offers_mw, &a.offers_mw, &b.offers_mw);
            mean(&mut to.chps, &a.chps, &b.chps);
        }
    }

    pub(super) fn power_at(&self, connection: Connection) -> f64 {
        match connection {
            Connection::Offer(offer) => self.offers_mw[offer],
            Connection::Chp { network, chp } => self.networks[network].chps[chp].power,
        }
    }

    pub fn mw_at(&self, place: Place) -> f64 {
        match place {
            Place::Power(offer) => self.offers_mw[offer],
            Place::Heat { network, offer } => self.networks[network].offers_mw[offer],
            Place::Chp { network, chp } => self.networks[network].chps[chp].power,
            Place::ChpHeat { network, chp } => self.networks[network].chps[chp].heat,
            Place::Block(block) => self.blocks_mw[block],
        }
    }

    /// What a MWh of that amount is paid, in its own balance and by its entries. Loss factors and
    /// the power that a heat offer draws are left out.
    pub fn price_at(&self, problem: &Problem, place: Place) -> f64 {
        self.own_price_at(problem, place) + self.price_by_entries(problem, place)
    }

    pub(super) fn price_by_entries(&self, problem: &Problem, place: Place) -> f64 {
        let paid = |(balance, coefficient)| match balance {
            Balance::Heat(network) => coefficient * self.networks[network].heat_price,
            Balance::Further(row) => coefficient * self.further_prices[row],
        };
        problem.coupling.entries_of(place).map(paid).sum()
    }

    fn own_price_at(&self, problem: &Problem, place: Place) -> f64 {
        let grid = problem.power.grid.as_ref();
        let bus = match place {
            Place::Block(_) => return 0.0,
            Place::ChpHeat { network, chp } => {
                let delivery = problem.networks[network].chps[chp].delivery;
                return self.networks[network].heat_price * delivery;
            }
            Place::Heat { network, offer } => {
                let delivery = problem.networks[network].offers[offer].delivery;
                return self.networks[network].heat_price * delivery;
            }
            Place::Power(offer) => grid
                .and_then(|grid| grid.parts.iter().rfind(|part| part.offer == offer))
                .map(|part| part.bus),
            Place::Chp { network, chp } => grid
                .map(|grid| grid.feeders[network][problem.networks[network].chp_connections[chp]]),
        };
        bus.map_or(self.power_price, |bus| self.grid.prices[bus])
    }

    pub fn loss_mw(&self, problem: &Problem) -> f64 {
        problem.power.losses.as_ref().map_or(0.0, |losses| {
            let listed: Vec<f64> = losses.connections.iter().map(|&c| self.power_at(c)).collect();
            losses.matrix.loss_mw(&listed)
        })
    }

    /// What the dispatch minimises: tie-breaking bids are in, constant costs are not.
    pub fn objective(&self, problem: &Problem) -> f64 {
        let mut cost = 0.0;
        for (offer, &mw) in problem.power.offers.iter().zip(&self.offers_mw) {
            cost += offer.cost(mw);
        }
        for (block, &mw) in problem.coupling.blocks.iter().zip(&self.blocks_mw) {
            cost += block.cost(mw);
        }
        for (side, answer) in problem.networks.iter().zip(&self.networks) {
            for (chp, &point) in side.chps.iter().zip(&answer.chps) {
                cost += chp.cost.at(point);
            }
            for (heat, &mw) in side.offers.iter().zip(&answer.offers_mw) {
                cost += heat.offer.cost(mw);
            }
        }
        cost
    }
}
