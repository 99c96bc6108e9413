//! A plant built offer by offer, which can be planned and then run by the dispatch.

use std::sync::Arc;

use crate::solve::dispatch::*;
use crate::solve::region::{Point, Region};
use crate::solve::schedule::*;

pub const UNSERVED_PRICES: [f64; 2] = [10_000.0, 3000.0];

type Setter = Box<dyn Fn(usize, &mut Problem)>;

pub struct Rig {
    pub plant: Plant,
    pub start: State,
    pub problem: Problem,
    setters: Vec<Setter>,
    pub runnings: Vec<Box<dyn Fn(usize) -> Running>>,
}

/// What a run came to.
#[derive(Debug, Default)]
pub struct Outcome {
    pub cost: f64,
    pub levels_mwh: Vec<f64>,
}

impl Forecast for Rig {
    fn pose(&mut self, step: usize, _: Option<usize>) -> &mut Problem {
        self.setters.iter().for_each(|set| set(step, &mut self.problem));
        &mut self.problem
    }

    fn running(&self, step: usize, unit: usize) -> Running {
        self.runnings[unit](step)
    }
}

impl Rig {
    pub fn new(steps: usize, step_h: f64, load_mw: impl Fn(usize) -> f64 + 'static) -> Self {
        let (shortfall_price, token_price) = (1500.0, 0.001);
        let plant = Plant { steps, step_h, shortfall_price, token_price, ..Plant::default() };
        let (start, problem) = Default::default();
        let mut rig = Self { plant, start, problem, setters: Vec::new(), runnings: Vec::new() };
        rig.problem.power.offers = vec![Offer::default(), Offer::dump(1000.0)];
        rig.setters.push(Box::new(move |t, problem| {
            problem.power.load_mw = load_mw(t);
            problem.power.offers[0] = Offer::flat(0.0, load_mw(t), UNSERVED_PRICES[0]);
        }));
        rig
    }

    pub fn network(
        &mut self,
        dump_price: f64,
        demand_mw: impl Fn(usize) -> f64 + 'static,
    ) -> usize {
        let network = self.problem.networks.len();
        let offers = vec![Offer::default().into(), Offer::dump(dump_price).into()];
        self.problem.networks.push(HeatSide { offers, ..HeatSide::default() });
        self.setters.push(Box::new(move |t, problem| {
            let side = &mut problem.networks[network];
            side.demand_mw = demand_mw(t);
            side.offers[0].offer = Offer::flat(0.0, demand_mw(t), UNSERVED_PRICES[1]);
        }));
        network
    }

    pub fn power(&mut self, offer: impl Fn(usize) -> Offer + 'static) -> Place {
        let own = self.problem.power.offers.len();
        self.problem.power.offers.push(offer(0));
        self.setters.push(Box::new(move |t, problem| problem.power.offers[own] = offer(t)));
        Place::Power(own)
    }

    /// `terms` are its offer, and the power that it draws for each MW.
    pub fn heat(
        &mut self,
        network: usize,
        terms: impl Fn(usize) -> (Offer, f64) + 'static,
    ) -> Place {
        let own = self.problem.networks[network].offers.len();
        self.problem.networks[network].offers.push(Offer::default().into());
        self.setters.push(Box::new(move |t, problem| {
            let (offer, power_per_heat) = terms(t);
            problem.networks[network].offers[own] =
                HeatOffer { offer, delivery: 1.0, power_per_heat };
        }));
        Place::Heat { network, offer: own }
    }

    /// Corners are heat and power.
    pub fn chp(
        &mut self,
        network: usize,
        corners: &[(f64, f64)],
        cost: impl Fn(usize) -> ChpCost + 'static,
    ) -> Place {
        let corners: Vec<Point> = corners.iter().map(|&(h, p)| Point::new(h, p)).collect();
        let (chp, unit) =
            (self.problem.networks[network].chps.len(), Region::new(&corners).unwrap());
        let unit = ChpOffer::new(Arc::new(unit));
        self.problem.networks[network].chps.push(unit.clone());
        self.setters.push(Box::new(move |t, problem| {
            let own = &mut problem.networks[network].chps[chp];
            (own.cost, own.limits) = (cost(t), unit.limits);
        }));
        Place::Chp { network, chp }
    }

    pub fn block(
        &mut self,
        offer: impl Fn(usize) -> Offer + 'static,
        entries: &[(Balance, f64)],
    ) -> Place {
        let own = self.problem.coupling.blocks.len();
        self.problem.coupling.blocks.push(offer(0));
        self.setters.push(Box::new(move |t, problem| problem.coupling.blocks[own] = offer(t)));
        entries.iter().for_each(|&(balance, each)| self.enter(Place::Block(own), balance, each));
        Place::Block(own)
    }

    pub fn enter(&mut self, place: Place, balance: Balance, coefficient: f64) {
        self.problem.coupling.entries.push(Entry { place, balance, coefficient });
    }

    pub fn link(&mut self, from: usize, to: usize, max_mw: f64, efficiency: f64) {
        for (from, to) in [(from, to), (to, from)] {
            let entries = [(Balance::Heat(from), -1.0), (Balance::Heat(to), efficiency)];
            self.block(move |_| Offer::flat(0.0, max_mw, 0.0), &entries);
        }
    }

    /// A further balance, whose lack has this price.
    pub fn reserve(
        &mut self,
        price: f64,
        demand_mw: impl Fn(usize) -> f64 + Clone + 'static,
    ) -> Balance {
        let (row, lack_mw) = (self.problem.coupling.demands_mw.len(), demand_mw.clone());
        self.problem.coupling.demands_mw.push(0.0);
        self.setters
            .push(Box::new(move |t, problem| problem.coupling.demands_mw[row] = demand_mw(t)));
        self.block(move |t| Offer::flat(0.0, lack_mw(t), price), &[(Balance::Further(row), 1.0)]);
        Balance::Further(row)
    }

    /// A tank in a network, or else a battery.
    pub fn store(&mut self, network: Option<usize>, initial_mwh: f64, mut store: Store) {
        for _ in 0..STORE_OFFERS {
            store.places.push(match network {
                Some(network) => self.heat(network, |_| (Offer::default(), 0.0)),
                None => self.power(|_| Offer::default()),
            });
        }
        self.plant.stores.push(store);
        self.start.levels_mwh.push(initial_mwh);
    }

    pub fn switch(
        &mut self,
        unit: SwitchingUnit,
        clock: Clock,
        fixed_cost: impl Fn(usize) -> f64 + 'static,
    ) {
        self.plant.units.push(unit);
        self.start.clocks.push(clock);
        self.runnings.push(Box::new(move |t| Running { fixed_cost: fixed_cost(t), forced: None }));
    }

    pub fn ramp(&mut self, place: Place, mw_per_step: f64) {
        self.plant.ramps.push(Ramp { place, mw_per_step });
        self.start.outputs_mw.push(None);
    }

    pub fn plan(&mut self) -> Plan {
        let (plant, start) = (self.plant.clone(), self.start.clone());
        Plan::new(&plant, self, 0..plant.steps, &start, None).unwrap()
    }

    /// Poses a step with only these units on, and returns their fixed costs.
    pub fn pose_with(&mut self, t: usize, on: &[bool]) -> f64 {
        self.pose(t, None);
        let off = self.plant.units.iter().zip(on).filter(|(_, is_on)| !**is_on);
        for &place in off.flat_map(|(unit, _)| &unit.places) {
            match place {
                Place::Chp { network, chp } => {
                    self.problem.networks[network].chps[chp].limits.scale = 0.0
                }
                _ => *self.problem.offer_mut(place).unwrap() = Offer::default(),
            }
        }
        (0..on.len()).filter(|&unit| on[unit]).map(|unit| self.running(t, unit).fixed_cost).sum()
    }

    /// Of a step with only these units on.
    pub fn step_cost(&mut self, t: usize, on: &[bool]) -> f64 {
        let fixed_cost = self.pose_with(t, on);
        let mut dispatcher = Dispatcher::new(&self.problem, Solver::Lambda, 1e-6, false);
        dispatcher.solve(&mut self.problem).unwrap();
        (fixed_cost + dispatcher.solution().objective(&self.problem)) * self.plant.step_h
    }

    /// Dispatches each step with the plan's offers, and checks the minimum times and the levels.
    pub fn run(&mut self, plan: &Plan) -> Outcome {
        let (plant, mut state) = (self.plant.clone(), self.start.clone());
        let mut dispatcher = Dispatcher::new(self.pose(0, None), Solver::Lambda, 1e-6, false);
        let mut cost = 0.0;
        for t in 0..plant.steps {
            let mut hourly = self.pose_with(t, plan.on(t));
            for (u, (unit, &is_on)) in plant.units.iter().zip(plan.on(t)).enumerate() {
                let (clock, forced) = (state.clocks[u], self.running(t, u).forced);
                assert!(is_on == clock.is_on || unit.may_switch(clock) || forced == Some(false));
                assert!(!is_on || forced != Some(false));
                if is_on && !clock.is_on {
                    hourly += unit.start_cost_after(clock.steps) / plant.step_h;
                }
                state.clocks[u] = clock.after(is_on);
            }
            let runs = |ramp: &Ramp| {
                plant
                    .units
                    .iter()
                    .zip(plan.on(t))
                    .all(|(unit, &is_on)| is_on || !unit.places.contains(&ramp.place))
            };
            for (r, ramp) in plant.ramps.iter().enumerate().filter(|(_, ramp)| runs(ramp)) {
                if let Some(mw) = state.outputs_mw[r] {
                    narrow(
                        &mut self.problem,
                        ramp.place,
                        [mw - ramp.mw_per_step, mw + ramp.mw_per_step],
                    );
                }
                narrow(&mut self.problem, ramp.place, plan.approach_mw(t, r));
            }
            for (s, store) in plant.stores.iter().enumerate() {
                state.levels_mwh[s] *= store.retention;
                for (&place, offer) in
                    store.places.iter().zip(plan.offers(t, s, state.levels_mwh[s]))
                {
                    *self.problem.offer_mut(place).unwrap() = offer;
                }
            }
            dispatcher.solve(&mut self.problem).unwrap();
            let solution = dispatcher.solution();
            for (store, level) in plant.stores.iter().zip(&mut state.levels_mwh) {
                let amounts = || store.places.iter().map(|&place| solution.mw_at(place));
                assert!(!(amounts().any(|mw| mw > 1e-6) && amounts().any(|mw| mw < -1e-6)));
                let mw: f64 = amounts().sum();
                let (given_mw, taken_mw) = (mw.max(0.0), (-mw).max(0.0));
                *level += plant.step_h
                    * (taken_mw * store.charge_efficiency - given_mw / store.discharge_efficiency);
                assert!(mw < 1e-6 || *level > store.floor_mwh - 1e-6);
                assert!(mw > -1e-6 || *level < store.ceiling_mwh + 1e-6);
                hourly += given_mw * store.discharge_cost + taken_mw * store.charge_cost;
                store
                    .places
                    .iter()
                    .for_each(|&own| *self.problem.offer_mut(own).unwrap() = Offer::default());
            }
            for (ramp, last) in plant.ramps.iter().zip(&mut state.outputs_mw) {
                *last = runs(ramp).then(|| solution.mw_at(ramp.place));
            }
            hourly += solution.objective(&self.problem);
            cost += hourly * plant.step_h;
        }
        let ends = plant.stores.iter().zip(&state.levels_mwh);
        let short_mwh: f64 = ends.map(|(store, level)| (store.final_mwh - level).max(0.0)).sum();
        Outcome { cost: cost + short_mwh * plant.shortfall_price, levels_mwh: state.levels_mwh }
    }
}

/// A range that misses the present one leaves its nearest end.
fn narrow(problem: &mut Problem, place: Place, range_mw: [f64; 2]) {
    let (least, most) = match place {
        Place::Chp { network, chp } => {
            let limits = &mut problem.networks[network].chps[chp].limits;
            (&mut limits.min_power_mw, &mut limits.max_power_mw)
        }
        _ => problem.offer_mut(place).map(|own| (&mut own.min_mw, &mut own.max_mw)).unwrap(),
    };
    [*least, *most] = range_mw.map(|mw| mw.max(*least).min(*most));
}
