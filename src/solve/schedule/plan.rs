//! A finished plan, and how one is made.

use std::ops::Range;

use super::commit::{self, Effort};
use super::curve::{Curve, Piece};
use super::flows::{self, Curves};
use super::input::{Forecast, Plant, State, Store};
use super::regions;
use super::stage::{Lines, Stages, Tracer};
use super::table::Table;
use super::values::STORE_OFFERS;
use super::window::Window;
use crate::solve::dispatch::Offer;

/// A final level is aimed at from this far above, so that rounding does not leave it short.
const FINAL_MARGIN_MWH: f64 = 1e-6;
/// A level this share of a store's size from the plan's is the plan's.
const ON_PLAN_SHARE: f64 = 1e-6;
/// Beyond a horizon, stored energy is worth this share of its usual price. At the whole price its
/// use would be put off for ever.
const HORIZON_SHARE: f64 = 0.9;
/// A price under so many token prices is none.
const LEAST_TOKENS: f64 = 10.0;

/// How often a plan is made anew with more CHP units confined to pieces of their regions.
const MOST_CONFINEMENTS: usize = 4;

/// Switches and value curves for some steps. Every step asked about must be among them.
#[derive(Debug)]
pub(crate) struct Plan {
    steps: Range<usize>,
    step_h: f64,
    token_price: f64,
    stores: Vec<Store>,
    curves: Curves,
    on: Table<bool>,
    approaches_mw: Table<[f64; 2]>,
    #[cfg(test)]
    cost: f64,
}

impl Plan {
    /// Plans `steps`, of which there is at least one, from the state before them. If they end before
    /// the run does, what is left in store is valued by `longer`, or else by the steps' own prices.
    pub fn new(
        plant: &Plant,
        forecast: &mut dyn Forecast,
        steps: Range<usize>,
        start: &State,
        longer: Option<&Self>,
    ) -> Result<Self, String> {
        let mut read = |quantile| {
            Stages::read(plant, forecast, steps.clone(), start, (quantile, Lines::Critical))
                .map(Stages::bounded)
        };
        let stages = read(None)?;
        let (own_steps, ends) = (0..steps.len(), Vec::new());
        let mut window =
            Window { plant, stages: &stages, steps: own_steps, start: start.clone(), ends };
        window.ends = match longer
            .filter(|own| steps.end < plant.steps && own.steps.contains(&(steps.end - 1)))
        {
            Some(longer) => longer
                .curves
                .iter()
                .map(|own| own[steps.end - 1 - longer.steps.start].curve())
                .collect(),
            None => ends_of(&window, plant.steps - steps.end),
        };
        let planned = |t: usize| {
            let step = steps.start + t;
            longer.filter(|own| own.steps.contains(&step)).map(|own| own.on(step))
        };
        let mut schedule = window.wished(|t, unit| planned(t).is_none_or(|on| on[unit]));
        if !plant.units.is_empty() {
            let effort = if longer.is_some() { Effort::Repair } else { Effort::Search };
            commit::improve(&window, &mut schedule, &|t| planned(steps.len() + t), effort);
        }
        let mut curves = flows::settle(&window, &mut schedule, true);
        let mut confined = None;
        for _ in 0..MOST_CONFINEMENTS {
            let seen = Window { stages: confined.as_ref().unwrap_or(&stages), ..window.clone() };
            let Some(narrower) = regions::confined(&seen, &schedule) else { break };
            let seen = Window { stages: confined.insert(narrower), ..window.clone() };
            curves = flows::settle(&seen, &mut schedule, true);
        }
        window.stages = confined.as_ref().unwrap_or(&stages);
        if !plant.quantile_weights.is_empty() && !plant.stores.is_empty() {
            let quantiles = (0..plant.quantile_weights.len()).map(|quantile| read(Some(quantile)));
            let quantiles = quantiles.collect::<Result<Vec<_>, _>>()?;
            flows::allow_for_errors(&window, &schedule, &quantiles, &mut curves);
        }
        let mut approaches_mw = Table::new(steps.len(), plant.ramps.len(), [0.0; 2]);
        for t in 0..steps.len() {
            for (ramp, range) in approaches_mw[t].iter_mut().enumerate() {
                *range = flows::approach_mw(&window, &schedule, ramp, t);
            }
        }
        let (step_h, stores) = (plant.step_h, plant.stores.clone());
        Ok(Self {
            steps,
            step_h,
            token_price: plant.token_price,
            stores,
            curves,
            on: schedule.on,
            approaches_mw,
            #[cfg(test)]
            cost: schedule.cost,
        })
    }

    pub fn steps(&self) -> Range<usize> {
        self.steps.clone()
    }

    /// What the dispatch is expected to minimise, with the starts and the levels at the end.
    #[cfg(test)]
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// What a store offers at this level, which is after the step's standing losses. Their amounts
    /// add up to its net flow, and their prices hold its throughput costs.
    #[inline]
    pub fn offers(&self, step: usize, store: usize, level_mwh: f64) -> [Offer; STORE_OFFERS] {
        let (t, curves, own) = (step - self.steps.start, &self.curves[store], &self.stores[store]);
        let is_on_plan = t.checked_sub(1).is_none_or(|last| {
            let off_mwh = level_mwh - curves[last].planned_mwh() * own.retention;
            off_mwh.abs() <= ON_PLAN_SHARE * own.ceiling_mwh
        });
        curves[t].offers(own, (self.step_h, self.token_price), level_mwh, is_on_plan)
    }

    /// What one more MWh saves later, if the step ends at this level.
    pub fn value(&self, step: usize, store: usize, level_mwh: f64) -> f64 {
        self.curves[store][step - self.steps.start].marginal(level_mwh)
    }

    /// At the step's end.
    pub fn level_mwh(&self, step: usize, store: usize) -> f64 {
        self.curves[store][step - self.steps.start].planned_mwh()
    }

    /// By switching unit.
    pub fn on(&self, step: usize) -> &[bool] {
        &self.on[step - self.steps.start]
    }

    /// Where a ramp's amount must lie for the next step to go as planned. It may be infinite.
    pub fn approach_mw(&self, step: usize, ramp: usize) -> [f64; 2] {
        self.approaches_mw[step - self.steps.start][ramp]
    }
}

/// The cost of each store's level at the window's end, with `steps_left` of the run to come.
fn ends_of(window: &Window, steps_left: usize) -> Vec<Curve> {
    let plant = window.plant;
    let values = if steps_left > 0 { usual_values(window) } else { vec![0.0; plant.stores.len()] };
    let end = |(store, value): (&Store, f64)| {
        // The least level from which the final one is in reach.
        let mut needed_mwh = store.final_mwh;
        if needed_mwh > 0.0 {
            needed_mwh = (needed_mwh + FINAL_MARGIN_MWH).min(store.ceiling_mwh.max(needed_mwh));
        }
        let rise_mwh = 0.5 * store.max_charge_mw * store.charge_efficiency * plant.step_h;
        for _ in 0..steps_left {
            needed_mwh = ((needed_mwh - rise_mwh) / store.retention).clamp(0.0, store.ceiling_mwh);
            if needed_mwh == 0.0 {
                break;
            }
        }
        let short = Piece { width: needed_mwh, slope: -plant.shortfall_price.max(value) };
        let rest = Piece { width: store.ceiling_mwh.max(1.0), slope: -value };
        Curve {
            start: 0.0,
            pieces: [short, rest].into_iter().filter(|own| own.width > 0.0).collect(),
        }
    };
    plant.stores.iter().zip(values).map(end).collect()
}

/// For each store, by the median of what it would be paid in the steps in which that is something.
fn usual_values(window: &Window) -> Vec<f64> {
    let (idle, stores) = (window.wished(|_, _| true), &window.plant.stores);
    let mut tracer = Tracer::new(window.plant, window.stages, &[]);
    let least_price = LEAST_TOKENS * window.plant.token_price;
    let mut prices = vec![Vec::new(); stores.len()];
    for t in 0..window.len() {
        tracer.load(t, &idle.on[t], &idle.flows_mw[t], &window.start.levels_mwh);
        if tracer.simplex.solve() {
            for (own, &column) in prices.iter_mut().zip(&window.stages.stores) {
                own.extend(
                    Some(tracer.simplex.price_of(column)).filter(|&price| price > least_price),
                );
            }
        }
    }
    let usual = |(store, mut prices): (&Store, Vec<f64>)| {
        prices.sort_by(f64::total_cmp);
        let price = prices.get(prices.len() / 2).map_or(0.0, |price| price - store.discharge_cost);
        HORIZON_SHARE * price.max(least_price) * store.discharge_efficiency
    };
    stores.iter().zip(prices).map(usual).collect()
}
