//! Random plants, each written twice: as a scenario, and as a program straight from the manual. So a
//! fault in how the engine poses a step shows, which the reference QP would only repeat.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use windheat::{Scenario, Simulation};

use super::program::{Program, Sum};
use crate::support::Study;

const STEP_H: f64 = 0.5;
const CO2_PRICE: f64 = 40.0;
const GAS_T_PER_MWH: f64 = 0.2;

struct Twins {
    dice: ChaCha8Rng,
    text: String,
    program: Program,
    /// Of a MWh, with its CO₂.
    gas_cost: f64,
    power: Sum,
    heat: [Sum; 2],
    /// What adds to the headroom, and the units' limits.
    headroom: (Sum, f64),
}

impl Twins {
    fn draw(&mut self, least: f64, most: f64) -> f64 {
        self.dice.random_range(least..most)
    }

    fn add(&mut self, kind: &str, keys: &str) {
        self.text += &format!("{kind}.u{} = {{ {keys} }}\n", self.text.len());
    }

    fn generator(&mut self) {
        let (min, max, share) = (self.draw(0.0, 4.0), self.draw(8.0, 20.0), self.draw(0.3, 1.0));
        let (upkeep, fixed, bend) =
            (self.draw(0.0, 9.0), self.draw(0.0, 50.0), self.draw(0.0, 1.5));
        let outputs = [min, 6.0, max];
        let fuels = outputs.map(|mw| 1.0 + 2.0 * mw + bend * (mw - 6.0).max(0.0));
        self.add("generator", &format!(
            "min_mw = {min}, max_mw = {max}, available = {share}, fuel = 'gas', cost = {{ p = {upkeep}, fixed = {fixed} }}, \
             fuel_curve = {{ output_mw = {outputs:?}, fuel_mw = {fuels:?} }}"
        ));
        let costs = (0..3).map(|i| fuels[i] * self.gas_cost + upkeep * outputs[i] + fixed);
        for (weight, mw) in self.program.weights(costs, share).into_iter().zip(outputs) {
            self.power.push((weight, mw));
            self.headroom.0.push((weight, max - mw));
        }
    }

    fn chp(&mut self, network: usize) {
        let heat = [0.0, self.draw(2.0, 5.0), self.draw(9.0, 14.0), 6.0, 0.0];
        let power = [3.0, 2.0, self.draw(6.0, 7.0), 11.0, 12.0];
        let (share, fuel_p, fuel_h) =
            (self.draw(0.5, 1.0), self.draw(1.8, 2.6), self.draw(0.1, 0.5));
        self.add("chp", &format!(
            "network = 'n{network}', region = {{ heat_mw = {heat:?}, power_mw = {power:?} }}, available = {share}, reserve = true, \
             fuel = 'gas', fuel_mw = {{ p = {fuel_p}, h = {fuel_h}, fixed = 1.5 }}, co2_t_per_mwh = {{ h = 0.01 }}"
        ));
        let fuel = |i: usize| fuel_p * power[i] + fuel_h * heat[i] + 1.5;
        let costs = (0..5).map(|i| fuel(i) * self.gas_cost + 0.01 * heat[i] * CO2_PRICE);
        // Where it runs, and where it could go at the same heat.
        let (here, there) =
            (self.program.weights(costs, share), self.program.weights([0.0; 5].into_iter(), share));
        let change = |of: [f64; 5]| {
            (0..5).flat_map(|i| [(there[i], of[i]), (here[i], -of[i])]).collect::<Sum>()
        };
        self.program.equal(change(heat), 0.0);
        self.headroom.0.extend(change(power));
        self.power.extend(here.iter().copied().zip(power));
        self.heat[network].extend(here.iter().copied().zip(heat));
    }

    fn fuel_boiler(&mut self, network: usize) {
        let (min, efficiency) = (self.draw(0.0, 1.0), self.draw(0.7, 1.1));
        self.add("fuel_boiler", &format!("network = 'n{network}', min_mw = {min}, max_mw = 7, fuel = 'gas', efficiency = {efficiency}"));
        let heat = self.program.variable(min, 7.0, self.gas_cost / efficiency);
        self.heat[network].push((heat, 1.0));
    }

    /// Returns the least that it draws.
    fn heat_pump(&mut self, network: usize) -> f64 {
        let (min, cop, share) = (self.draw(0.0, 0.5), self.draw(0.9, 4.0), self.draw(0.2, 1.0));
        let (tax, upkeep) = (self.draw(0.0, 30.0), self.draw(0.0, 5.0));
        self.add("electric_boiler", &format!(
            "network = 'n{network}', min_mw = {min}, max_mw = 3, efficiency = {cop}, available = {share}, reserve = true, \
             cost = {{ p = {tax}, h = {upkeep} }}"
        ));
        let drawn = self.program.variable(min * share, 3.0 * share, tax + upkeep * cop);
        self.power.push((drawn, -1.0));
        self.heat[network].push((drawn, cop));
        self.headroom.0.push((drawn, 1.0));
        self.headroom.1 -= min * share;
        min * share
    }

    fn heat_source(&mut self, network: usize) {
        let (mw, price) = (self.draw(0.0, 12.0), self.draw(-5.0, 40.0));
        self.add(
            "heat_source",
            &format!("network = 'n{network}', available_mw = {mw}, cost.h = {price}"),
        );
        let heat = self.program.variable(0.0, mw, price);
        self.heat[network].push((heat, 1.0));
    }

    fn link(&mut self) {
        let (max, efficiency, two_way) =
            (self.draw(0.0, 6.0), self.draw(0.8, 1.0), self.dice.random_bool(0.6));
        self.add("heat_link", &format!("from = 'n0', to = 'n1', max_mw = {max}, efficiency = {efficiency}, two_way = {two_way}"));
        for from in 0..=usize::from(two_way) {
            let sent = self.program.variable(0.0, max, 0.0);
            self.heat[from].push((sent, -1.0));
            self.heat[1 - from].push((sent, efficiency));
        }
    }

    fn market_and_wind(&mut self) {
        let (price, fee, levy, wind) = (
            self.draw(-40.0, 160.0),
            self.draw(0.0, 30.0),
            self.draw(0.0, 5.0),
            self.draw(0.0, 25.0),
        );
        self.add("exchange", &format!("price = {price}, max_import_mw = 4, max_export_mw = 7, import_tariff = {fee}, export_tariff = {levy}"));
        self.add("wind", &format!("capacity_mw = 25, forecast_mw = {wind}"));
        let (bought, sold) = (
            self.program.variable(0.0, 4.0, price + fee),
            self.program.variable(0.0, 7.0, levy - price),
        );
        let used = self.program.variable(0.0, wind, -15.0);
        self.program.constant += 15.0 * wind;
        self.power.extend([(bought, 1.0), (sold, -1.0), (used, 1.0)]);
    }

    fn close(
        &mut self,
        mut sum: Sum,
        demand: f64,
        most_unserved: f64,
        [unserved, dumped]: [f64; 2],
    ) {
        sum.push((self.program.variable(0.0, most_unserved, unserved), 1.0));
        sum.push((self.program.variable(0.0, 200.0, dumped), -1.0));
        self.program.equal(sum, demand);
    }

    fn new(seed: u64) -> Self {
        let mut dice = ChaCha8Rng::seed_from_u64(seed);
        let (gas, reserve) = (dice.random_range(5.0..50.0), dice.random_range(0.0..25.0));
        // Dumping heat is free, so that the program has no reason to send it both ways.
        let text = format!(
            "time = {{ start = 2021-01-01T00:00:00Z, step = '30min', duration = '1h' }}\n\
             dispatch = {{ co2_price = {CO2_PRICE}, curtailment_price = 15, dumped_heat_price = 0, reserve_mw = {reserve}, unserved_reserve_price = 300 }}\n\
             fuel.gas = {{ price = {gas}, co2_t_per_mwh = {GAS_T_PER_MWH} }}\n\
             heat_network = {{ n0 = {{}}, n1 = {{}} }}\n"
        );
        let (program, gas_cost) = (Program::default(), gas + CO2_PRICE * GAS_T_PER_MWH);
        let mut own = Self {
            dice,
            text,
            program,
            gas_cost,
            power: Sum::new(),
            heat: Default::default(),
            headroom: Default::default(),
        };
        own.generator();
        own.link();
        own.market_and_wind();
        let (load, chp_network) = (own.draw(0.0, 40.0), own.dice.random_range(0..2));
        own.add("load", &format!("demand_mw = {load}"));
        own.chp(chp_network);
        let mut least_drawn = load;
        for network in 0..2 {
            own.fuel_boiler(network);
            own.heat_source(network);
            least_drawn += own.heat_pump(network);
            let demand = own.draw(0.0, 25.0);
            own.add("heat_load", &format!("network = 'n{network}', demand_mw = {demand}"));
            own.close(own.heat[network].clone(), demand, demand, [3000.0, 0.0]);
        }
        own.close(own.power.clone(), load, least_drawn, [10_000.0, 1000.0]);
        own.close(own.headroom.0.clone(), reserve - own.headroom.1, 200.0, [300.0, 0.0]);
        own
    }
}

#[test]
fn a_step_costs_what_a_program_from_the_manual_does() {
    let (study, mut seen) = (Study::new(), [0; 4]);
    for seed in 0..150 {
        let twins = Twins::new(seed);
        let expected = twins.program.least_cost() * STEP_H;
        study.write("case.toml", &twins.text);
        for strategy in ["dispatch.strategy=values", "dispatch.strategy=lookahead"] {
            let scenario = Scenario::load(study.path("case.toml"), &[strategy]).unwrap();
            let mut simulation = Simulation::new(scenario).unwrap();
            let state = simulation.step().unwrap();
            let cost = state["system.total_cost"];
            assert!(
                (cost - expected).abs() <= 1e-6 * expected.abs().max(1000.0),
                "{cost} against {expected}, {strategy}, seed {seed}\n{}",
                twins.text
            );
            let sent = |sign: f64| {
                state.iter().any(|(key, mw)| key.ends_with(".sent_mw") && sign * mw > 0.1)
            };
            let lacks = state["system.unserved_reserve_mw"] > 0.1;
            let cases =
                [sent(1.0), sent(-1.0), lacks, !lacks && state["system.reserve_price"] > 0.1];
            seen.iter_mut().zip(cases).for_each(|(count, is)| *count += usize::from(is));
        }
    }
    assert!(seen.iter().all(|&count| count >= 10), "{seen:?}");
}
