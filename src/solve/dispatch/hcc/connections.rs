//! A heating control centre on a grid with lines, where each of its connections has a price.

use super::Hcc;
use crate::solve::dispatch::chp::Response;
use crate::solve::dispatch::messages::{GridCentre, GridQuote};
use crate::solve::dispatch::problem::{HeatSide, HeatSolution};
use crate::solve::dispatch::search::{Blend, Root, Stop};
use crate::solve::dispatch::tolerances::plans_for;
use crate::solve::region::Point;

#[derive(Debug, Default)]
pub(super) struct Connections {
    /// The connection of each CHP unit, and of each offer that draws power.
    chps: Vec<usize>,
    offers: Vec<Option<usize>>,
    plans: Vec<HeatSolution>,
    /// That of the newest plan.
    heat_price: f64,
    /// By connection: how its power follows the heat price, and the heat price follows its price.
    couplings: Vec<(f64, f64)>,
}

impl Connections {
    pub fn new(side: &HeatSide, count: usize) -> Self {
        Self {
            chps: side.chp_connections.clone(),
            offers: (0..side.offers.len()).map(|i| *side.offer_connections.get(i)?).collect(),
            plans: vec![HeatSolution::sized_for(side); plans_for(count)],
            heat_price: 0.0,
            couplings: vec![(0.0, 0.0); count],
        }
    }
}

impl Hcc {
    pub fn connect(&mut self, side: &HeatSide, count: usize) {
        self.connections = Connections::new(side, count);
    }

    /// Remembers the settled blend as a plan, and writes its power and cost.
    fn keep(&mut self, plan: usize, quote: &mut GridQuote) {
        let mut kept = std::mem::take(&mut self.connections.plans[plan]);
        self.write(&mut kept);
        quote.power_mw.fill(0.0);
        let (mut cost, mut surplus_mw) = (0.0, -self.fleet.demand_mw);
        for (((chp, _), &point), &at) in
            self.fleet.chps.iter().zip(&kept.chps).zip(&self.connections.chps)
        {
            quote.power_mw[at] += point.power;
            cost += chp.own_cost.at(point);
            surplus_mw += chp.delivery * point.heat;
        }
        for ((heat, &mw), at) in
            self.offers.iter().zip(&kept.offers_mw).zip(&self.connections.offers)
        {
            at.iter().for_each(|&at| quote.power_mw[at] -= heat.power_per_heat * mw);
            cost += heat.offer.cost(mw);
            surplus_mw += heat.delivery * mw;
        }
        quote.cost = cost - kept.heat_price * surplus_mw;
        self.connections.heat_price = kept.heat_price;
        self.connections.plans[plan] = kept;
    }

    /// How each connection's power follows each price, while the heat price keeps the balance.
    fn find_slopes(&mut self, root: &Root, slopes: &mut [f64]) {
        let Connections { chps, offers, couplings, .. } = &mut self.connections;
        let (size, near, far) = (couplings.len(), &root.near, &root.far);
        slopes.fill(0.0);
        couplings.fill((0.0, 0.0));
        let mut heat_slope: f64 = self.curves.iter().map(|curve| curve.slope(near.price)).sum();
        for ((chp, points), &at) in self.fleet.chps.iter_mut().zip(&*chps) {
            let (_, Response { heat, cross, power }) =
                chp.reply(near.price, self.fleet.power_price);
            slopes[at * size + at] += power;
            heat_slope += chp.delivery * chp.delivery * heat;
            couplings[at].0 += chp.delivery * cross;
            couplings[at].1 += points[far.slot].power - points[near.slot].power;
        }
        for ((heat, curve), at) in self.offers.iter().zip(&self.curves).zip(&*offers) {
            let across_mw =
                (curve.quantity(far.price) - curve.quantity(near.price)) / heat.delivery;
            at.iter().for_each(|&at| couplings[at].1 -= heat.power_per_heat * across_mw);
        }
        for (cross, follows) in couplings.iter_mut() {
            *follows = match root.is_blend() {
                true => -*follows / (far.residual - near.residual),
                false if heat_slope > 0.0 => -*cross / heat_slope,
                false => 0.0,
            };
        }
        for (row, a) in slopes.chunks_exact_mut(size.max(1)).zip(&*couplings) {
            for (slope, b) in row.iter_mut().zip(&*couplings) {
                *slope += a.0 * b.1 + a.1 * b.0 + heat_slope * a.1 * b.1;
            }
        }
    }
}

impl GridCentre for Hcc {
    fn keep_settled(&mut self, plan: usize, quote: &mut GridQuote) {
        self.keep(plan, quote);
    }

    fn quote_at(&mut self, prices: &[f64], plan: usize, quote: &mut GridQuote) -> Result<(), Stop> {
        // The search knows one power price, so a unit's premium over that comes off its cost.
        let base = prices.first().copied().unwrap_or(0.0);
        for ((chp, _), &at) in self.fleet.chps.iter_mut().zip(&self.connections.chps) {
            chp.cost.p = chp.own_cost.p - (prices[at] - base);
        }
        for (i, at) in self.connections.offers.iter().enumerate() {
            at.iter().for_each(|&at| self.curves[i] = self.offers[i].curve_at(prices[at]));
        }
        let (root, _) = self.balance(base, 0)?;
        self.settled = Blend::ONLY_FIRST;
        self.keep(plan, quote);
        self.find_slopes(&root, &mut quote.slopes);
        Ok(())
    }

    fn settle_mix(&mut self, amounts: &[f64]) {
        let (mix, total) = (&mut self.plans[0], amounts.iter().sum::<f64>());
        mix.heat_price = self.connections.heat_price;
        mix.chps.fill(Point::default());
        mix.offers_mw.fill(0.0);
        for (plan, amount) in self.connections.plans.iter().zip(amounts).filter(|(_, a)| **a > 0.0)
        {
            let share = amount / total;
            mix.chps
                .iter_mut()
                .zip(&plan.chps)
                .for_each(|(sum, &point)| *sum = *sum + point * share);
            mix.offers_mw.iter_mut().zip(&plan.offers_mw).for_each(|(sum, mw)| *sum += mw * share);
        }
        self.settled = Blend::ONLY_FIRST;
    }
}
