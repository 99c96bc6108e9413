//! The heating control centre: finds the heat price that balances its network at a power price.

use super::chp::{Chp, Response};
use super::curve::Curve;
use super::messages::{HeatCentre, PenaltyFactor, Quote};
use super::offer::HeatOffer;
use super::problem::{HeatSide, HeatSolution};
use super::search::{Blend, Guess, Hidden, Precision, Reply, Root, SLOTS, search};
use super::stop::Stop;
use super::tolerances::{HEAT_BALANCE_SHARE, HEAT_PRICE_MARGIN, POWER_PRICE_MARGIN};
use crate::solve::region::Point;

/// What a heating control centre keeps from one step to the next.
#[derive(Debug)]
pub(super) struct Hcc {
    fleet: Fleet,
    offers: Vec<HeatOffer>,
    /// One for each offer. In a search, the jumps of the linear CHP units follow them.
    curves: Vec<Curve>,
    plans: [HeatSolution; SLOTS],
    settled: Blend,
    last: LastBalance,
    /// The last quote of this step and its slot, if no jump lies beside it.
    smooth: Option<(Quote, usize)>,
    balance_mw: f64,
    /// The heat price and the heat residual of each round, while tracing.
    pub trace: Option<Vec<(f64, f64)>>,
}

/// The last balance and its derivatives, from which the next heat price is predicted.
#[derive(Debug, Clone, Copy)]
struct LastBalance {
    guess: Guess,
    power_price: f64,
    demand_mw: f64,
    per_power_price: f64,
    per_demand_mw: f64,
}

impl LastBalance {
    const COLD: Self = Self {
        guess: Guess::COLD,
        power_price: 0.0,
        demand_mw: 0.0,
        per_power_price: 0.0,
        per_demand_mw: 0.0,
    };

    fn predict(&self, power_price: f64, demand_mw: f64) -> Guess {
        let price = self.guess.price
            + self.per_power_price * (power_price - self.power_price)
            + self.per_demand_mw * (demand_mw - self.demand_mw);
        // A nearly flat balance predicts absurd prices, which would take many probes to undo.
        let reach = 10.0 * (1.0 + self.guess.price.abs() + power_price.abs());
        Guess { price: price.max(-reach).min(reach), ..self.guess }
    }
}

/// The CHP units, which are the hidden part of the heat market.
#[derive(Debug)]
struct Fleet {
    chps: Vec<(Chp, [Point; SLOTS])>,
    power_price: f64,
    demand_mw: f64,
    /// Sums over the units, in delivered heat and power.
    responses: [Response; SLOTS],
}

impl Hidden for Fleet {
    #[inline(always)]
    fn ask(&mut self, heat_price: f64, slot: usize) -> Result<Reply, Stop> {
        let (mut quantity, mut sum) = (0.0, Response::default());
        for (chp, points) in &mut self.chps {
            let (point, response) = chp.reply(heat_price, self.power_price);
            points[slot] = point;
            quantity += chp.delivery * point.heat;
            sum.heat += chp.delivery * chp.delivery * response.heat;
            sum.cross += chp.delivery * chp.loss_factor * response.cross;
            sum.power += chp.loss_factor * chp.loss_factor * response.power;
        }
        self.responses[slot] = sum;
        Ok(Reply { quantity, slope: sum.heat })
    }

    fn cost(&self, slot: usize) -> f64 {
        let net = |(chp, points): &(Chp, [Point; SLOTS])| {
            chp.cost.at(points[slot]) - self.power_price * chp.loss_factor * points[slot].power
        };
        self.chps.iter().map(net).sum()
    }

    #[inline]
    fn residual(&mut self, _price: f64, _slot: usize, supply: f64) -> Result<f64, Stop> {
        Ok(supply - self.demand_mw)
    }
}

impl Hcc {
    pub fn new(side: &HeatSide, tolerance_mw: f64, trace: bool) -> Self {
        let chps = side.chps.iter().map(|offer| (Chp::new(offer), Default::default()));
        let edges: usize = side.chps.iter().map(|chp| chp.region.most_corners()).sum();
        let mut curves = Vec::with_capacity(side.offers.len() + edges);
        curves.resize(side.offers.len(), Curve::default());
        Self {
            fleet: Fleet {
                chps: chps.collect(),
                power_price: 0.0,
                demand_mw: 0.0,
                responses: Default::default(),
            },
            offers: side.offers.clone(),
            curves,
            plans: std::array::from_fn(|_| HeatSolution::sized_for(side)),
            settled: Blend::ONLY_FIRST,
            last: LastBalance::COLD,
            smooth: None,
            balance_mw: tolerance_mw * HEAT_BALANCE_SHARE,
            trace: trace.then(Vec::new),
        }
    }

    pub fn forget(&mut self) {
        self.last = LastBalance::COLD;
        self.fleet.chps.iter_mut().for_each(|(chp, _)| chp.forget());
    }

    /// Starts a step.
    #[inline]
    pub fn open(&mut self, side: &HeatSide) {
        (self.fleet.demand_mw, self.smooth) = (side.demand_mw, None);
        for ((chp, _), offer) in self.fleet.chps.iter_mut().zip(&side.chps) {
            chp.open(offer);
        }
        let own = self.offers.iter_mut().zip(&mut self.curves);
        for ((own, curve), heat) in own.zip(&side.offers) {
            (*own, *curve) = (*heat, Curve::new(&heat.offer, heat.delivery));
        }
    }

    /// What the network's units do in the settled step.
    pub fn write(&self, answer: &mut HeatSolution) {
        let blend = &self.settled;
        let (near, far) = (&self.plans[blend.near], &self.plans[blend.far]);
        answer.heat_price = blend.of(near.heat_price, far.heat_price);
        for (i, point) in answer.chps.iter_mut().enumerate() {
            *point = blend.of(near.chps[i], far.chps[i]);
        }
        for (i, mw) in answer.offers_mw.iter_mut().enumerate() {
            *mw = self.offers[i].offer.limit(blend.of(near.offers_mw[i], far.offers_mw[i]));
        }
    }

    /// Records the plan at a balance, and returns its net power and its cost.
    #[inline(always)]
    fn plan(&mut self, root: &Root, slot: usize) -> (f64, f64) {
        let plan = &mut self.plans[slot];
        plan.heat_price = root.guess.price;
        let (mut power_mw, mut cost) = (0.0, 0.0);
        for (point, (chp, points)) in plan.chps.iter_mut().zip(&self.fleet.chps) {
            *point = root.blend.of(points[root.near.slot], points[root.far.slot]);
            power_mw += chp.loss_factor * point.power;
            cost += chp.cost.at(*point);
        }
        for ((mw, heat), curve) in plan.offers_mw.iter_mut().zip(&self.offers).zip(&self.curves) {
            *mw = root.quantity(curve);
            if heat.delivery != 1.0 {
                *mw /= heat.delivery;
            }
            power_mw -= heat.power_per_heat * *mw;
            cost += heat.offer.cost(*mw);
        }
        (power_mw, cost)
    }

    /// The net power that comes with each MW of heat across the jump at a balance.
    fn power_per_heat_across(&self, root: &Root) -> f64 {
        let (near, far) = (&root.near, &root.far);
        let mut power_mw = 0.0;
        for (chp, points) in &self.fleet.chps {
            power_mw += chp.loss_factor * (points[far.slot].power - points[near.slot].power);
        }
        for (heat, curve) in self.offers.iter().zip(&self.curves) {
            let delivered_mw = curve.quantity(far.price) - curve.quantity(near.price);
            power_mw -= heat.power_per_heat * delivered_mw / heat.delivery;
        }
        power_mw / (far.residual - near.residual)
    }

    /// Balances the heat at a power price that the offers' curves already hold.
    #[inline(always)]
    fn balance(&mut self, power_price: f64, slot: usize) -> Result<Quote, Stop> {
        self.fleet.power_price = power_price;
        let demand_mw = self.fleet.demand_mw;
        let precision = Precision {
            balance_mw: self.balance_mw,
            relative_margin: HEAT_PRICE_MARGIN,
            price_scale: power_price.abs().max(1.0),
        };
        let start = self.last.predict(power_price, demand_mw);
        for (chp, _) in &self.fleet.chps {
            chp.add_jumps(power_price, &mut self.curves);
        }
        let offers = self.offers.len();
        let root = search(&self.curves[..offers], &self.curves, &mut self.fleet, start, &precision);
        self.curves.truncate(offers);
        let root = root?;
        let (power_mw, cost) = self.plan(&root, slot);

        // To stay in balance the heat price follows the power price, and the slope counts both.
        let mut response = self.fleet.responses[root.near.slot];
        response.heat += self.curves.iter().map(|c| c.slope(root.near.price)).sum::<f64>();
        let (per_power_price, per_demand_mw, residual_mw) = if root.is_blend() {
            (-self.power_per_heat_across(&root), 0.0, 0.0)
        } else if response.heat > 0.0 {
            let per_demand_mw = 1.0 / response.heat;
            (-response.cross * per_demand_mw, per_demand_mw, root.near.residual)
        } else {
            (0.0, 0.0, root.near.residual)
        };
        let slope = response.power
            + per_power_price * (2.0 * response.cross + per_power_price * response.heat);
        self.last = LastBalance {
            guess: root.guess,
            power_price,
            demand_mw,
            per_power_price,
            per_demand_mw,
        };
        if let Some(trace) = &mut self.trace {
            trace.push((root.guess.price, residual_mw));
        }
        let cost = cost - root.guess.price * residual_mw;
        Ok(Quote { power_mw, slope: slope.max(0.0), cost })
    }
}

impl HeatCentre for Hcc {
    #[inline]
    fn quote(&mut self, power_price: f64, slot: usize) -> Result<Quote, Stop> {
        // Across a jump of another's, the plan from a hair away is as good as a new one.
        let hair = 3.0 * POWER_PRICE_MARGIN * power_price.abs().max(1.0);
        if let Some((quote, known)) = self.smooth.take()
            && (power_price - self.last.power_price).abs() <= hair
            && let Ok([known, plan]) = self.plans.get_disjoint_mut([known, slot])
        {
            plan.heat_price = known.heat_price;
            plan.chps.copy_from_slice(&known.chps);
            plan.offers_mw.copy_from_slice(&known.offers_mw);
            self.trace.iter_mut().for_each(|trace| trace.extend(trace.last().copied()));
            return Ok(quote);
        }
        for (curve, heat) in self.curves.iter_mut().zip(&self.offers) {
            if heat.power_per_heat != 0.0 {
                *curve = Curve::of_heat(heat, power_price);
            }
        }
        let quote = self.balance(power_price, slot)?;
        let is_smooth =
            self.last.per_demand_mw > 0.0 && self.fleet.chps.iter().all(|(chp, _)| chp.is_smooth());
        self.smooth = is_smooth.then_some((quote, slot));
        Ok(quote)
    }

    fn set_penalty_factor(&mut self, connection: usize, penalty: &PenaltyFactor) {
        self.fleet.chps[connection].0.set_penalty_factor(penalty);
        self.smooth = None;
    }

    fn connection_mw(&self, connection: usize, slot: usize) -> f64 {
        self.plans[slot].chps[connection].power
    }

    fn settle(&mut self, blend: &Blend) {
        self.settled = *blend;
    }
}
