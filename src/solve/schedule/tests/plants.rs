//! Seeded random plants: islands and traders, with one or two heat networks.

use std::rc::Rc;

use super::rig::Rig;
use crate::solve::dispatch::{ChpCost, Offer, Place};
use crate::solve::schedule::{Clock, Store, SwitchingUnit};
use crate::testing::Dice;

#[derive(Debug, Clone, Copy)]
pub struct Recipe {
    pub steps: usize,
    pub step_h: f64,
    pub stores: usize,
    pub switching_units: usize,
    pub has_squares: bool,
    pub has_ramps: bool,
}

type Series = Rc<[f64]>;

/// A daily swing and a noise that lasts for hours, both about 1 in size.
fn weather(dice: &mut Dice, recipe: Recipe, daily: f64, noise: f64) -> Series {
    let (phase, memory) = (dice.between(0.0, 24.0), libm::pow(0.93, recipe.step_h));
    let mut drift = dice.between(-1.0, 1.0);
    let each = |t: usize| {
        drift = memory * drift + (3.0 * (1.0 - memory * memory)).sqrt() * dice.between(-1.0, 1.0);
        let angle = (t as f64 * recipe.step_h + phase) * std::f64::consts::TAU / 24.0;
        daily * (libm::sin(angle) + 0.5 * libm::sin(2.0 * angle)) + noise * drift
    };
    (0..recipe.steps).map(each).collect()
}

pub fn plant(seed: u64, recipe: Recipe) -> Rig {
    let dice = &mut Dice::new(seed);
    let (is_island, swing) = (dice.chance(0.5), weather(dice, recipe, 0.2, 0.05));
    let load_mw = if is_island { 25.0 } else { dice.pick(&[0.0, 5.0]) };
    let mut rig = Rig::new(recipe.steps, recipe.step_h, move |t| load_mw * (1.0 + swing[t]));
    let dearness = dice.pick(&[1.0, 1.0, 4.0]);
    let square = |dice: &mut Dice| {
        if recipe.has_squares && dice.chance(0.6) {
            dearness * dice.between(0.05, 0.6)
        } else {
            0.0
        }
    };
    if is_island {
        let (wind, size_mw, price) =
            (weather(dice, recipe, 0.0, 0.3), dice.between(20.0, 70.0), dice.pick(&[0.0, 20.0]));
        rig.power(move |t| Offer::flat(0.0, size_mw * (0.35 + wind[t]).clamp(0.0, 1.0), -price));
        let (quadratic, linear) = (square(dice), dearness * dice.between(90.0, 140.0));
        rig.power(move |_| Offer { min_mw: 0.0, max_mw: 40.0, quadratic, linear });
    } else {
        let (spot, limit_mw, tariff) = (
            weather(dice, recipe, 0.3, 0.45),
            dice.pick(&[6.0, 12.0, 40.0]),
            dice.pick(&[0.0, 24.0]),
        );
        let price = move |t: usize| 45.0 * dearness * (1.0 + spot[t]);
        let sale = price.clone();
        rig.power(move |t| Offer::flat(0.0, limit_mw + load_mw, price(t) + tariff));
        rig.power(move |t| Offer::flat(-limit_mw, 0.0, sale(t)));
    }
    let networks = dice.count(1, 2);
    for _ in 0..networks {
        let (swing, mean_mw) = (weather(dice, recipe, 0.2, 0.15), dice.between(4.0, 25.0));
        let network = rig.network(dice.pick(&[0.0, 1000.0, 1000.0]), move |t| {
            mean_mw * (1.0 + swing[t]).max(0.1)
        });
        let (quadratic, linear) = (square(dice), dearness * dice.between(40.0, 70.0));
        rig.heat(network, move |_| {
            (Offer { min_mw: 0.0, max_mw: 2.0 * mean_mw, quadratic, linear }, 0.0)
        });
        let max_mw = dice.between(0.0, 12.0);
        rig.heat(network, move |_| (Offer::flat(0.0, max_mw, 0.0), 1.01));
    }
    if networks == 2 && dice.chance(0.5) {
        rig.link(0, 1, dice.between(2.0, 8.0), 0.97);
    }
    let count = if recipe.switching_units > 0 { recipe.switching_units } else { dice.count(2, 4) };
    let mut unit_seed = 0;
    for made in 0..count {
        if made == 0 || dice.chance(0.7) {
            unit_seed = dice.count(0, 1 << 30) as u64;
        }
        let own = &mut Dice::new(unit_seed);
        let (network, quadratic) = (own.count(0, networks - 1), square(own));
        unit(&mut rig, own, recipe, network, dearness, quadratic);
    }
    for _ in 0..recipe.stores {
        store(&mut rig, dice, recipe, networks);
    }
    rig
}

fn unit(
    rig: &mut Rig,
    dice: &mut Dice,
    recipe: Recipe,
    network: usize,
    dearness: f64,
    quadratic: f64,
) {
    let (max_mw, switches) = (dice.between(3.0, 12.0), recipe.switching_units > 0);
    let least = if switches { dice.pick(&[0.3, 0.5, 0.7, 1.0]) } else { 0.0 };
    let (min_mw, dear) = (least * max_mw, dearness * dice.between(0.8, 1.2));
    let place: Place = match dice.count(0, 4) {
        0 => rig.power(move |_| Offer { min_mw, max_mw, quadratic, linear: 50.0 * dear }),
        1 => rig.heat(network, move |_| {
            (Offer { min_mw, max_mw, quadratic, linear: 24.0 * dear }, 0.0)
        }),
        2 => {
            let cold = weather(dice, recipe, 0.02, 0.02);
            rig.heat(network, move |t| (Offer::flat(min_mw, max_mw, 2.0), 0.33 + cold[t]))
        }
        kind => {
            let low_mw = 0.8 * min_mw;
            let line = [(1.2 * min_mw, min_mw), (1.15 * max_mw, max_mw)];
            let area = [
                (0.0, low_mw),
                (0.4 * max_mw, 0.8 * low_mw),
                (1.4 * max_mw, 0.8 * max_mw),
                (0.0, max_mw),
            ];
            let (p, h) = if kind == 3 { (62.0 * dear, 0.0) } else { (52.0 * dear, 8.0 * dear) };
            let cost = ChpCost { p, h, p2: quadratic, ph: 0.3 * quadratic, h2: 0.1 * quadratic };
            rig.chp(network, if kind == 3 { &line } else { &area }, move |_| cost)
        }
    };
    if recipe.has_ramps && dice.chance(0.6) {
        rig.ramp(place, max_mw * dice.between(0.05, 0.4) * recipe.step_h);
    }
    if switches {
        let mut steps = |hours: &[f64]| (dice.pick(hours) / recipe.step_h).ceil() as usize;
        let (min_up, min_down) =
            (steps(&[0.0, 2.0, 3.0, 6.0, 12.0]), steps(&[0.0, 1.0, 2.0, 4.0, 8.0]));
        let cold_after = Some(min_down + steps(&[1.0, 4.0])).filter(|_| dice.chance(0.3));
        let (start_cost, fixed_cost) =
            (max_mw * dice.between(0.0, 60.0), max_mw * dear * dice.between(0.0, 6.0));
        let (places, cold_start_cost) = (vec![place], 2.0 * start_cost);
        let clock = Clock { is_on: dice.chance(0.4), steps: dice.pick(&[1, usize::MAX]) };
        let unit =
            SwitchingUnit { places, start_cost, cold_start_cost, cold_after, min_up, min_down };
        rig.switch(unit, clock, move |_| fixed_cost);
    }
}

fn store(rig: &mut Rig, dice: &mut Dice, recipe: Recipe, networks: usize) {
    let network = dice.chance(0.6).then(|| dice.count(0, networks - 1));
    let rate_mw = dice.between(2.0, 15.0);
    let (hours, efficiency) = match network {
        Some(_) => (dice.pick(&[2.0, 6.0, 12.0, 60.0]), dice.pick(&[1.0, 1.0, 0.98])),
        None => (dice.pick(&[1.0, 2.0, 4.0]), dice.pick(&[0.9, 0.95])),
    };
    let ceiling_mwh = rate_mw * hours;
    let floor_mwh = ceiling_mwh * dice.pick(&[0.0, 0.0, 0.1]);
    let initial_mwh = dice.between(floor_mwh + 0.1 * ceiling_mwh, 0.7 * ceiling_mwh);
    let store = Store {
        floor_mwh,
        ceiling_mwh,
        max_charge_mw: rate_mw,
        max_discharge_mw: rate_mw,
        charge_efficiency: efficiency,
        discharge_efficiency: efficiency,
        retention: libm::pow(1.0 - dice.pick(&[0.0, 0.0005, 0.003]), recipe.step_h),
        discharge_cost: dice.pick(&[0.0, 0.0, 2.0]),
        final_mwh: dice.pick(&[0.0, initial_mwh]),
        ..Store::default()
    };
    rig.store(network, initial_mwh, store);
}
