//! With the active set fixed, the balances are linear in the prices, and are solved outright.
//!
//! A sloped freedom follows the prices. A flat one, of linear cost, holds a price instead, and takes
//! what is left of that balance. Each network's heat price is first written as a line in the power
//! price, which leaves one equation in that.

use super::violation::Violation;
use crate::solve::dispatch::problem::{Problem, Solution};
use crate::solve::dispatch::tolerances::FLAT_SHARE;
use crate::solve::region::Point;

/// A line along which a unit is free to move.
#[derive(Debug, Clone, Copy)]
pub(super) struct Freedom {
    /// Its place among its market's units.
    unit: usize,
    along: Point,
    /// What a MW along it counts in the two balances, and is paid for.
    counts: Point,
    /// The marginal cost at its start, and the MW for each unit of price above that; 0 if flat.
    cost: f64,
    slope: f64,
    /// By which flat freedoms that tie share.
    range_mw: [f64; 2],
    mw: f64,
    /// How much of that is in the solution.
    written_mw: f64,
}

impl Freedom {
    /// For a freedom that cannot share. A tie with it gives no number, and so fails its check.
    pub const NO_RANGE: [f64; 2] = [f64::NAN; 2];

    /// The marginal cost is `cost + stiffness·mw`.
    #[inline(always)]
    pub fn new(
        unit: usize,
        along: Point,
        delivery: f64,
        [cost, stiffness]: [f64; 2],
        range_mw: [f64; 2],
    ) -> Self {
        let counts = Point::new(along.heat * delivery, along.power);
        let slope = if stiffness > 0.0 { 1.0 / stiffness } else { 0.0 };
        Self { unit, along, counts, cost, slope, range_mw, mw: 0.0, written_mw: 0.0 }
    }

    #[inline(always)]
    fn ties_with(&self, other: &Self) -> bool {
        (self.slope, self.cost, self.counts) == (other.slope, other.cost, other.counts)
    }
}

/// One balance, and the freedoms of the units that its control centre knows.
#[derive(Debug, Default)]
pub(super) struct Market {
    pub freedoms: Vec<Freedom>,
    /// The place of its first unit among those of all markets.
    pub first_unit: usize,
    /// What CHP units bring before their freedoms, and what is then left for the freedoms.
    pub held_mw: f64,
    missing_mw: f64,
    /// The flat freedom that holds its price, and whether others tie with it.
    setter: Option<(usize, bool)>,
    /// In a network: the heat price at a power price of 0, and its rise with that price.
    heat_price: [f64; 2],
}

#[derive(Debug)]
pub(super) struct Equations {
    pub power: Market,
    pub networks: Vec<Market>,
    balance_mw: f64,
}

/// The power of the freedoms as a line in the power price.
#[derive(Default)]
struct Supply {
    mw: f64,
    slope: f64,
    /// A flat freedom that holds the power price.
    pin: Option<Pin>,
}

#[derive(Clone, Copy)]
struct Pin {
    price: f64,
    /// Its net power for each MW, once its network has made up for its heat.
    power: f64,
    network: Option<usize>,
    freedom: usize,
}

impl Equations {
    pub fn sized_for(problem: &Problem, balance_mw: f64) -> Self {
        let mut units = 0;
        let mut market = |chps: usize, offers: usize| {
            let (freedoms, first_unit) = (Vec::with_capacity(2 * chps + offers), units);
            units += chps + offers;
            Market { freedoms, first_unit, ..Market::default() }
        };
        let power = market(0, problem.power.offers.len());
        let networks =
            problem.networks.iter().map(|side| market(side.chps.len(), side.offers.len()));
        Self { power, networks: networks.collect(), balance_mw }
    }

    #[inline(always)]
    fn each_freedom(&mut self, mut visit: impl FnMut(usize, &mut Freedom)) {
        let mut visit = |Market { freedoms, first_unit, .. }: &mut Market| {
            freedoms.iter_mut().for_each(|own| visit(*first_unit + own.unit, own));
        };
        visit(&mut self.power);
        self.networks.iter_mut().for_each(visit);
    }

    /// Counts each unit's power by its loss factor.
    #[inline(always)]
    pub fn weigh(&mut self, factor: impl Fn(usize) -> f64) {
        self.each_freedom(|unit, own| own.counts.power = own.along.power * factor(unit));
    }

    /// Tells `add` each unit's power along each of its freedoms in the last solve.
    #[inline(always)]
    pub fn free_power(&mut self, mut add: impl FnMut(usize, f64)) {
        self.each_freedom(|unit, own| add(unit, own.along.power * own.mw));
    }

    /// Lets offers that tie share equally, whatever their limits are now.
    pub fn level_ranges(&mut self) {
        self.each_freedom(|_, own| own.range_mw = [0.0, 1.0]);
    }

    /// Writes the prices and free amounts that meet the load and demands which the held offers leave.
    #[inline]
    pub fn solve(
        &mut self,
        load_mw: f64,
        demand_mw: impl Fn(usize) -> f64,
        solution: &mut Solution,
    ) -> Result<(), Violation> {
        let mut supply = Supply::default();
        self.power.offer_power(&mut supply)?;
        for (network, market) in self.networks.iter_mut().enumerate() {
            market.missing_mw = demand_mw(network) - market.held_mw;
            market.follow_power_price(network, &mut supply)?;
        }
        let mut missing_mw = load_mw - self.power.held_mw;
        let price = supply.pin.map_or((missing_mw - supply.mw) / supply.slope, |pin| pin.price);
        if let Some(Pin { network, freedom, power, .. }) = supply.pin {
            let market = network.map_or(&mut self.power, |network| &mut self.networks[network]);
            market.freedoms[freedom].mw = (missing_mw - supply.mw - supply.slope * price) / power;
        }
        solution.power_price = price;
        self.power.follow(Point::new(0.0, price));
        self.power.share_tie();
        for freedom in &self.power.freedoms {
            solution.offers_mw[freedom.unit] = freedom.mw;
            missing_mw -= freedom.counts.power * freedom.mw;
        }
        let mut is_balanced = true;
        for (market, answer) in self.networks.iter_mut().zip(&mut solution.networks) {
            answer.heat_price = market.heat_price[0] + market.heat_price[1] * price;
            let left_mw = market.missing_mw - market.follow(Point::new(answer.heat_price, price));
            if let Some((setter, _)) = market.setter {
                let setter = &mut market.freedoms[setter];
                setter.mw += left_mw / setter.counts.heat;
                market.share_tie();
            } else {
                is_balanced &= left_mw.abs() <= self.balance_mw;
            }
            for freedom in &mut market.freedoms {
                missing_mw -= freedom.counts.power * freedom.mw;
                match answer.chps.get_mut(freedom.unit) {
                    Some(point) => {
                        *point = *point + freedom.along * (freedom.mw - freedom.written_mw)
                    }
                    None => answer.offers_mw[freedom.unit - answer.chps.len()] = freedom.mw,
                }
                freedom.written_mw = freedom.mw;
            }
        }
        (is_balanced && missing_mw.abs() <= self.balance_mw)
            .then_some(())
            .ok_or(Violation::SINGULAR)
    }
}

impl Market {
    /// How its price rose with the power price in the last solve; 0 for the power market.
    pub fn rise(&self) -> f64 {
        self.heat_price[1]
    }

    /// The unit of each freedom, and whether it tied with others in the last solve.
    pub fn free_units(&self) -> impl Iterator<Item = (usize, bool)> {
        let tie = self.setter.filter(|(_, is_tied)| *is_tied).map(|(own, _)| self.freedoms[own]);
        self.freedoms.iter().map(move |own| (own.unit, tie.is_some_and(|tie| own.ties_with(&tie))))
    }

    /// Makes a flat freedom the setter, or its equal. False if the price is held by another.
    #[inline(always)]
    fn sets_price(&mut self, flat: usize) -> bool {
        match &mut self.setter {
            None => self.setter = Some((flat, false)),
            Some((setter, is_tied)) if self.freedoms[flat].ties_with(&self.freedoms[*setter]) => {
                *is_tied = true
            }
            Some(_) => return false,
        }
        true
    }

    #[inline(always)]
    fn offer_power(&mut self, supply: &mut Supply) -> Result<(), Violation> {
        self.setter = None;
        for index in 0..self.freedoms.len() {
            let Freedom { counts: Point { power, .. }, cost, slope, ref mut mw, .. } =
                self.freedoms[index];
            *mw = 0.0;
            if slope > 0.0 {
                supply.mw -= power * slope * cost;
                supply.slope += power * slope * power;
            } else if !self.sets_price(index) {
                return Err(Violation::SINGULAR);
            } else if supply.pin.is_none() {
                supply.pin =
                    Some(Pin { price: cost / power, power, network: None, freedom: index });
            }
        }
        Ok(())
    }

    /// Finds the heat price as a line in the power price, and adds the network's power to `supply`.
    #[inline(always)]
    fn follow_power_price(&mut self, network: usize, supply: &mut Supply) -> Result<(), Violation> {
        self.setter = None;
        // The sloped freedoms bring `start` at prices of 0, and more by these three slopes.
        let (mut start, mut heat, mut cross, mut power) = (Point::default(), 0.0, 0.0, 0.0);
        let mut other_flat = None;
        for index in 0..self.freedoms.len() {
            let Freedom { counts, cost, slope, ref mut mw, .. } = self.freedoms[index];
            *mw = 0.0;
            if slope > 0.0 {
                let gives = counts * slope;
                start = start - gives * cost;
                heat += gives.heat * counts.heat;
                cross += gives.heat * counts.power;
                power += gives.power * counts.power;
            } else if !(counts.heat != 0.0 && self.sets_price(index))
                && other_flat.replace(index).is_some()
            {
                return Err(Violation::SINGULAR);
            }
        }
        let missing_mw = self.missing_mw - start.heat;
        let (top, divisor) = match self.setter {
            Some((setter, _)) => {
                let Freedom { counts, cost, .. } = self.freedoms[setter];
                ([cost, -counts.power], counts.heat)
            }
            None => ([missing_mw, -cross], heat),
        };
        let [base, rise] = top.map(|top| top / divisor);
        self.heat_price = [base, rise];
        // A setter brings the heat that the others leave, and with each MW of it −`rise` of power.
        supply.mw += start.power + cross * base - rise * (missing_mw - heat * base);
        supply.slope += power + rise * (2.0 * cross + rise * heat);
        if let Some(freedom) = other_flat {
            let Freedom { counts, cost, .. } = self.freedoms[freedom];
            let power = counts.power + rise * counts.heat;
            let price = (cost - base * counts.heat) / power;
            let pin = Pin { price, power, network: Some(network), freedom };
            if power.abs() <= FLAT_SHARE * counts.power.abs() || supply.pin.replace(pin).is_some() {
                return Err(Violation::SINGULAR);
            }
        }
        Ok(())
    }

    /// Moves the sloped freedoms to these prices. Returns the heat of all.
    #[inline(always)]
    fn follow(&mut self, prices: Point) -> f64 {
        let mut heat_mw = 0.0;
        for freedom in &mut self.freedoms {
            freedom.mw += freedom.slope * (freedom.counts.dot(prices) - freedom.cost);
            heat_mw += freedom.counts.heat * freedom.mw;
        }
        heat_mw
    }

    /// Spreads the setter's amount over all that tie with it, pro rata to their ranges.
    #[inline(always)]
    fn share_tie(&mut self) {
        let Some((setter, true)) = self.setter else { return };
        let setter = self.freedoms[setter];
        let tied = self.freedoms.iter().filter(|other| other.ties_with(&setter));
        let share = Share::new(setter.mw, tied.map(|own| own.range_mw));
        for own in self.freedoms.iter_mut().filter(|other| other.ties_with(&setter)) {
            own.mw = share.of(own.range_mw);
        }
    }
}

/// An amount, spread over some ranges pro rata to their widths.
pub(super) struct Share {
    /// Measuring from the nearer end keeps the digits when the other is unlimited.
    near_end: usize,
    of_width: f64,
}

impl Share {
    #[inline]
    pub fn new(mw: f64, ranges_mw: impl Iterator<Item = [f64; 2]>) -> Self {
        let [least, most] = ranges_mw.fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
        let near_end = usize::from(most.abs() < least.abs());
        Self { near_end, of_width: (mw - [least, most][near_end]) / (most - least) }
    }

    #[inline]
    pub fn of(&self, range_mw: [f64; 2]) -> f64 {
        range_mw[self.near_end] + self.of_width * (range_mw[1] - range_mw[0])
    }
}
