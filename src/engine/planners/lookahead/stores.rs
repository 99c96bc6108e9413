//! A store's level from step to step of a plan.

use crate::engine::devices::battery::RESERVE_TIME;
use crate::engine::devices::store::Store;
use crate::solve::dispatch::{LinearForm, Optimum, Place, Problem, Program, Solution, Step};

/// Flows and levels under this share of a store's size are the solver's noise.
const NOISE: f64 = 1e-5;
/// What is left in store is worth at least so many token prices, so that it is not given away.
const LEAST_END_TOKENS: f64 = 10.0;
/// It is worth a little less than its typical price, or its use would be put off for ever.
const END_DISCOUNT: f64 = 0.9;

#[derive(Debug, Clone)]
pub(crate) struct StoreLink {
    pub place: Place,
    /// The power that it counts as reserve, free up to what it could give when full.
    pub reserve: Option<Place>,
    pub store: Store,
    /// After the standing losses of the window's first step.
    pub level_mwh: f64,
    /// The level at the window's end from which `final_mwh` can still be reached.
    pub least_end_mwh: f64,
    /// For each MWh below that.
    pub shortfall_price: f64,
    pub token_price: f64,
    /// By step: what a MWh would fetch at its port if all stores were idle.
    pub idle_prices: Vec<f64>,
}

/// A store in one step of a plan.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StoreMove {
    /// Net, positive for discharge.
    pub mw: f64,
    /// What a MWh fetches at the store's port.
    pub price: f64,
    /// The prices below which it pays to charge, and above which it pays to discharge.
    pub bid: f64,
    pub ask: f64,
    /// How much it charges and discharges at once.
    churn_mwh: f64,
    /// At the step's end.
    level_mwh: f64,
}

pub(super) struct Posed<'a> {
    link: &'a StoreLink,
    step_h: f64,
    end_value: f64,
    /// By step: the variables of level and of charge, and the row of the level's equation.
    steps: Vec<(usize, Option<usize>, usize)>,
}

impl StoreLink {
    fn noise_mwh(&self) -> f64 {
        NOISE * self.store.ceiling.0.max(self.level_mwh).max(1e-3)
    }

    /// For each MWh in store: what it typically displaces in the steps in which energy has a price.
    fn end_value(&self) -> f64 {
        let (mut prices, least) = (self.idle_prices.clone(), LEAST_END_TOKENS * self.token_price);
        prices.retain(|&price| price > least);
        prices.sort_by(f64::total_cmp);
        prices.get(prices.len() / 2).unwrap_or(&least)
            * END_DISCOUNT
            * self.store.discharge_efficiency
    }

    /// Whether a real store can make these moves.
    pub(super) fn can_follow(&self, moves: &[StoreMove]) -> bool {
        let Store { floor, charge_efficiency, discharge_efficiency, .. } = self.store;
        let (noise, burnt) = (self.noise_mwh(), 1.0 / discharge_efficiency - charge_efficiency);
        moves.iter().all(|step| {
            step.churn_mwh * burnt <= noise
                && (step.mw <= noise || step.level_mwh >= floor.0 - noise)
        })
    }

    /// With `directions`, the store may only discharge in the steps in which it did so there on balance.
    pub(super) fn pose(
        &self,
        program: &mut Program,
        steps: &[Step],
        step_h: f64,
        ends_run: bool,
        directions: Option<&[StoreMove]>,
    ) -> Posed<'_> {
        let Store { floor, ceiling, retention, charge_efficiency, discharge_efficiency, .. } =
            self.store;
        let (stored, drawn) = (step_h * charge_efficiency, step_h / discharge_efficiency);
        let end_value = if ends_run { 0.0 } else { self.end_value() };
        let mut posed = Posed { link: self, step_h, end_value, steps: Vec::new() };
        // A store may start outside its range, or leak out of it, and need not be brought back.
        let mut idle_mwh = self.level_mwh;
        for (t, step) in steps.iter().enumerate() {
            // The steps' costs are per hour, so a value for each MWh is divided by the step's length.
            let level =
                program.variable(if t + 1 == steps.len() { -end_value / step_h } else { 0.0 });
            program.between(vec![(level, 1.0)], floor.0.min(idle_mwh), ceiling.0.max(idle_mwh));
            if t + 1 == steps.len() && self.least_end_mwh > 0.0 {
                Self::keep_above(program, level, self.least_end_mwh, step_h, self.shortfall_price);
            }
            let mut terms: LinearForm = vec![(level, 1.0)];
            let mut charge = None;
            match (step.variable(self.place), directions) {
                (None, _) => {}
                (Some(net), None) => {
                    // The discharge is the net flow plus the charge.
                    let taken = *charge.insert(program.variable(0.0));
                    let most_mw = self.store.max_charge.0.min(ceiling.0 / stored);
                    program.between(vec![(taken, 1.0)], 0.0, most_mw);
                    program.at_most(vec![(net, -1.0), (taken, -1.0)], 0.0);
                    terms.extend([(net, drawn), (taken, drawn - stored)]);
                }
                (Some(net), Some(moves)) if self.discharges(moves, t) => {
                    program.at_most(vec![(net, -1.0)], 0.0);
                    terms.push((net, drawn));
                    if idle_mwh < floor.0 {
                        // No hard limit, so that fixed directions cannot make a plan infeasible.
                        let price = 2.0 * self.shortfall_price;
                        Self::keep_above(program, level, floor.0, step_h, price);
                    }
                }
                (Some(net), Some(_)) => {
                    program.at_most(vec![(net, 1.0)], 0.0);
                    terms.push((net, stored));
                }
            }
            // So far the terms are the level after standing.
            if let Some(reserve) = self.reserve.and_then(|place| step.variable(place)) {
                let needed = (reserve, RESERVE_TIME.0 / discharge_efficiency);
                let held = terms.iter().map(|&(own, mwh)| (own, -mwh));
                let floor_mwh = if t == 0 { floor.0.min(idle_mwh) } else { floor.0 };
                program.at_most(held.chain([needed]).collect(), -floor_mwh);
            }
            terms.extend(posed.steps.last().map(|&(before, ..)| (before, -retention)));
            let row = program.equal(terms, if t == 0 { self.level_mwh } else { 0.0 });
            posed.steps.push((level, charge, row));
            idle_mwh *= retention;
        }
        posed
    }

    /// At `price` for each MWh by which the level falls short.
    fn keep_above(program: &mut Program, level: usize, least_mwh: f64, step_h: f64, price: f64) {
        let overdraft = program.variable(price / step_h);
        program.at_most(vec![(overdraft, -1.0)], 0.0);
        program.at_most(vec![(level, -1.0), (overdraft, -1.0)], -least_mwh);
    }

    fn discharges(&self, moves: &[StoreMove], t: usize) -> bool {
        let before_mwh = t
            .checked_sub(1)
            .map_or(self.level_mwh, |last| moves[last].level_mwh * self.store.retention);
        moves[t].mw > self.noise_mwh() && before_mwh > self.store.floor.0
    }
}

impl Posed<'_> {
    pub fn read(
        &self,
        optimum: &Optimum,
        problems: &[Problem],
        solutions: &[Solution],
    ) -> Vec<StoreMove> {
        let StoreLink { place, store, .. } = self.link;
        let read = |(t, &(level, charge, _)): (usize, &(usize, Option<usize>, usize))| {
            let mw = solutions[t].mw_at(*place);
            // What one more MWh is worth if it is carried into the next step.
            let value = self.steps.get(t + 1).map_or(self.end_value, |&(.., row)| {
                -optimum.prices[row] * self.step_h * store.retention
            });
            StoreMove {
                mw,
                price: solutions[t].price_at(&problems[t], *place),
                bid: value * store.charge_efficiency,
                ask: value / store.discharge_efficiency,
                churn_mwh: charge
                    .map_or(0.0, |charge| (optimum.values[charge] + mw.min(0.0)) * self.step_h),
                level_mwh: optimum.values[level],
            }
        };
        self.steps.iter().enumerate().map(read).collect()
    }
}
