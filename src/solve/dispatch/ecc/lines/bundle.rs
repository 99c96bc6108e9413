//! What the electricity control centre has learnt of one network in this step, and how that is
//! offered in the master.
//!
//! The network can carry out any mix of the plans it has quoted, at no more than the same mix of
//! their costs. That is exact for linear costs once the right plans are known. Where costs curve,
//! the newest quote's slopes stand in for the plans near it, which makes the next prices Newton's.

use crate::solve::dispatch::master::Roots;
use crate::solve::dispatch::messages::{GridCentre, GridQuote};
use crate::solve::dispatch::problem::Offer;
use crate::solve::dispatch::search::Stop;
use crate::solve::dispatch::tolerances::{SAME_PLAN_MW, SLOPE_REACH_MW, plans_for};
use crate::vectors::{add_scaled, dot, largest};

#[derive(Debug)]
struct Plan {
    prices: Vec<f64>,
    quote: GridQuote,
    /// When it was last quoted or mixed in; 0 if the place is empty.
    used: usize,
}

/// Its offers are the newest plan as a fixed amount, the way from there to each plan, and a ramp
/// along each direction in which the power follows the prices.
#[derive(Debug)]
pub(super) struct Bundle {
    plans: Vec<Plan>,
    newest: usize,
    clock: usize,
    pub offers: Vec<Offer>,
    /// Offer by offer, the MW at each connection for each unit of it.
    power_mw: Vec<f64>,
    /// What the amounts of the plans sum to. It makes their unit about a MW.
    pub total: f64,
    roots: Roots,
    spare: Vec<f64>,
    /// For each plan of the last mix, the way from the mix to it.
    tilts: Vec<f64>,
}

impl Bundle {
    pub fn new(connections: usize) -> Self {
        let plan = |_| Plan {
            prices: vec![0.0; connections],
            quote: GridQuote::sized_for(connections),
            used: 0,
        };
        let plans: Vec<Plan> = (0..plans_for(connections)).map(plan).collect();
        let offers = 1 + plans.len() + connections;
        Self {
            tilts: Vec::with_capacity(plans.len() * connections),
            plans,
            newest: 0,
            clock: 0,
            offers: vec![Offer::default(); offers],
            power_mw: vec![0.0; offers * connections],
            total: 1.0,
            roots: Roots::default(),
            spare: vec![0.0; connections * connections],
        }
    }

    fn connections(&self) -> usize {
        self.plans[0].prices.len()
    }

    /// The places of the plans among its offers.
    pub fn mixable(&self) -> std::ops::Range<usize> {
        1..1 + self.plans.len()
    }

    pub fn power_of(&self, offer: usize) -> &[f64] {
        &self.power_mw[offer * self.connections()..][..self.connections()]
    }

    pub fn newest(&self) -> &GridQuote {
        &self.plans[self.newest].quote
    }

    /// Starts a step with the plan that the network settled on at one price for all.
    pub fn open(&mut self, centre: &mut impl GridCentre, price: f64) {
        self.plans.iter_mut().for_each(|plan| plan.used = 0);
        (self.newest, self.clock, self.plans[0].used) = (0, 1, 1);
        self.plans[0].prices.fill(price);
        centre.keep_settled(0, &mut self.plans[0].quote);
    }

    /// One round, at these prices moved by `hair` toward one plan of the last mix. On a jump, that
    /// brings out the plan on that side of it.
    pub fn ask(
        &mut self,
        centre: &mut impl GridCentre,
        prices: impl Iterator<Item = f64>,
        (tilt, hair): (usize, f64),
    ) -> Result<(), Stop> {
        let size = self.connections();
        let oldest = (0..self.plans.len()).min_by_key(|&i| self.plans[i].used).unwrap_or(0);
        let plan = &mut self.plans[oldest];
        plan.prices.iter_mut().zip(prices).for_each(|(to, from)| *to = from);
        if let Some(way) = self.tilts.chunks_exact(size.max(1)).nth(tilt) {
            let hair = hair * largest(&plan.prices).max(1.0);
            add_scaled(&mut plan.prices, hair / largest(way).max(SAME_PLAN_MW), way);
        }
        centre.quote_at(&plan.prices, oldest, &mut plan.quote)?;
        for other in 0..self.plans.len() {
            let pairs =
                self.plans[other].quote.power_mw.iter().zip(&self.plans[oldest].quote.power_mw);
            if pairs.into_iter().all(|(a, b)| (a - b).abs() <= SAME_PLAN_MW / 1e3) {
                self.plans[other].used = 0;
            }
        }
        self.clock += 1;
        (self.newest, self.plans[oldest].used) = (oldest, self.clock);
        Ok(())
    }

    pub fn tilts(&self) -> usize {
        self.tilts.len() / self.connections().max(1)
    }

    pub fn drop_tilts(&mut self) {
        self.tilts.clear();
    }

    /// Fills in `offers`, and returns whether any of them is a ramp.
    pub fn offer(&mut self, with_slopes: bool) -> bool {
        let size = self.connections();
        let Plan { prices, quote, .. } = &self.plans[self.newest];
        self.spare.copy_from_slice(&quote.slopes);
        let scale = if with_slopes { largest(&quote.slopes).max(1e4) } else { f64::INFINITY };
        self.roots.factorise(&mut self.spare, size, scale);
        self.offers.fill(Offer::default());
        self.power_mw.fill(0.0);
        self.offers[0] = Offer::flat(1.0, 1.0, 0.0);
        self.power_mw[..size].copy_from_slice(&quote.power_mw);
        self.total = 1.0;
        for (i, plan) in self.plans.iter().enumerate().filter(|(_, plan)| plan.used > 0) {
            let way = &mut self.power_mw[(1 + i) * size..][..size];
            way.copy_from_slice(&plan.quote.power_mw);
            add_scaled(way, -1.0, &quote.power_mw);
            // What the network would lose by this plan at the newest prices.
            let mut regret = plan.quote.cost - quote.cost - dot(prices, way);
            let along = |root: &[f64]| dot(root, &plan.prices) - dot(root, prices);
            let by_ramps: f64 = self.roots.vectors().map(|root| along(root).powi(2) / 2.0).sum();
            // The ramps must not count again what they explain of the plan.
            if by_ramps > 0.0 && regret >= by_ramps * (1.0 - 1e-6) - 1e-13 * quote.cost.abs() {
                self.roots.vectors().for_each(|root| add_scaled(way, -along(root), root));
                regret = (regret - by_ramps).max(0.0);
                if largest(way) < 10.0 * SAME_PLAN_MW {
                    continue;
                }
            }
            self.offers[1 + i] = Offer::flat(0.0, 1.0, regret + dot(prices, way));
            self.total = self.total.max(largest(way));
        }
        let ramps = self.mixable().end;
        self.power_mw[size..ramps * size].iter_mut().for_each(|mw| *mw /= self.total);
        for offer in &mut self.offers[1..ramps] {
            // The upper limit is loose, since the row of the mix already holds it.
            *offer = Offer::flat(0.0, 2.0 * offer.max_mw * self.total, offer.linear / self.total);
        }
        for (i, root) in self.roots.vectors().enumerate() {
            let (way, length) = (&mut self.power_mw[(ramps + i) * size..][..size], largest(root));
            add_scaled(way, 1.0 / length, root);
            let (quadratic, linear) = (0.5 / (length * length), dot(prices, way));
            self.offers[ramps + i] =
                Offer { min_mw: -SLOPE_REACH_MW, max_mw: SLOPE_REACH_MW, quadratic, linear };
        }
        self.roots.vectors().len() > 0
    }

    /// The power at one connection, at these amounts of its offers.
    pub fn mixed_mw(&self, amounts: &[f64], connection: usize) -> f64 {
        let entries = self.power_mw[connection..].iter().step_by(self.connections());
        entries.zip(amounts).map(|(mw, amount)| mw * amount).sum()
    }

    /// Keeps the plans of a mix from being replaced, and aims the next rounds at them.
    pub fn note_mix(&mut self, amounts: &[f64]) {
        let size = self.connections();
        let mixed = || (1..=self.plans.len()).filter(|&i| amounts[i] > 0.0);
        self.tilts.clear();
        for offer in mixed() {
            let start = self.tilts.len();
            self.tilts.extend_from_slice(&self.power_mw[offer * size..][..size]);
            for other in mixed() {
                let way = &self.power_mw[other * size..][..size];
                add_scaled(&mut self.tilts[start..], -1.0 / mixed().count() as f64, way);
            }
            self.tilts[start..].iter_mut().for_each(|mw| *mw *= self.total);
        }
        for (plan, &amount) in self.plans.iter_mut().zip(&amounts[1..]) {
            if amount > 0.0 {
                plan.used = self.clock;
            }
        }
    }

    /// The size of the sums in which its plans' costs are compared.
    pub fn turnover(&self) -> f64 {
        let Plan { prices, quote, .. } = &self.plans[self.newest];
        quote.cost.abs() + largest(prices) * (largest(&quote.power_mw) + self.total)
    }
}
