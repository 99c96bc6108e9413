//! One step's dispatch as plain data, and its answer. Costs are per hour.

use std::sync::Arc;

use super::curve::Curve;
use super::stamped::Stamped;
use super::tolerances::UNLIMITED_MW;
use super::wiring::{GridSide, GridSolution};
use crate::physics::grid::LossMatrix;
use crate::solve::region::{Limits, Point, Region};

/// Any amount `x` from `min_mw` to `max_mw`, at `quadratic·x² + linear·x`. A buyer's amounts
/// are negative, and `linear` is its bid.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Offer {
    pub min_mw: f64,
    pub max_mw: f64,
    pub quadratic: f64,
    pub linear: f64,
}

impl Offer {
    pub fn flat(min_mw: f64, max_mw: f64, price: f64) -> Self {
        Self { min_mw, max_mw, quadratic: 0.0, linear: price }
    }

    /// Takes any surplus, at `price` for each MWh.
    pub fn dump(price: f64) -> Self {
        Self::flat(-UNLIMITED_MW, 0.0, -price)
    }

    pub fn cost(&self, mw: f64) -> f64 {
        (self.quadratic * mw + self.linear) * mw
    }

    #[inline]
    pub(super) fn is_closed(&self) -> bool {
        self.min_mw == self.max_mw
    }

    #[inline]
    pub(super) fn range_mw(&self) -> [f64; 2] {
        [self.min_mw, self.max_mw]
    }

    /// Removes rounding that would carry an amount past a limit.
    pub(super) fn limit(&self, mw: f64) -> f64 {
        mw.max(self.min_mw).min(self.max_mw)
    }
}

/// An offer of heat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HeatOffer {
    pub offer: Offer,
    /// The share of this heat that counts in the network's balance; above 0.
    pub delivery: f64,
    /// Power drawn for each MW of heat: 1/efficiency for an electric boiler, otherwise 0.
    pub power_per_heat: f64,
}

impl HeatOffer {
    /// What a MWh of its heat fetches, less the power that it draws.
    #[inline]
    pub(super) fn price_at(&self, heat_price: f64, power_price: f64) -> f64 {
        heat_price * self.delivery - power_price * self.power_per_heat
    }

    /// Its curve in the heat market, when the power it draws has this price.
    #[inline]
    pub(super) fn curve_at(&self, power_price: f64) -> Curve {
        let linear = self.offer.linear + power_price * self.power_per_heat;
        Curve::new(&Offer { linear, ..self.offer }, self.delivery)
    }
}

impl From<Offer> for HeatOffer {
    fn from(offer: Offer) -> Self {
        Self { offer, delivery: 1.0, power_per_heat: 0.0 }
    }
}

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
        let paid = |(balance, coefficient)| match balance {
            Balance::Heat(network) => coefficient * self.networks[network].heat_price,
            Balance::Further(row) => coefficient * self.further_prices[row],
        };
        let entries = problem.coupling.entries_of(place).map(paid);
        entries.fold(self.own_price_at(problem, place), |sum, price| sum + price)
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
