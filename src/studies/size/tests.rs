//! The search, on plants whose best sizes a screening curve gives.

use super::candidate::Candidate;
use super::search::Search;
use crate::testing::Dice;

const LEVELS: usize = 200;
const UNSERVED_PRICE: f64 = 3000.0;

/// The hours of a year for which the demand is above each twentieth of a MW.
fn hours_above(level: usize) -> f64 {
    8760.0 * (1.0 - level as f64 / LEVELS as f64).powi(3)
}

/// Units are in merit order.
fn running_cost(prices: &[f64], sizes: &[f64]) -> f64 {
    let energy_below = |mw: f64| -> f64 {
        (0..LEVELS)
            .map(|level| hours_above(level) * (mw - level as f64 / 20.0).clamp(0.0, 0.05))
            .sum()
    };
    let (mut top, mut cost) = (0.0, 0.0);
    for (price, size) in prices.iter().zip(sizes).chain([(&UNSERVED_PRICE, &10.0)]) {
        cost += price * (energy_below(top + size) - energy_below(top));
        top += size;
    }
    cost
}

/// Each slice of the demand goes to whichever of the units that are built serves it cheapest.
fn least_cost(prices: &[f64], units: &[Candidate]) -> f64 {
    let with = |built: usize| {
        let units = || {
            units
                .iter()
                .zip(prices)
                .enumerate()
                .filter(move |(i, _)| built >> i & 1 == 1)
                .map(|(_, unit)| unit)
        };
        let slice = |hours: f64| {
            units().fold(UNSERVED_PRICE * hours, |least, (unit, price)| {
                least.min(unit.charge + price * hours)
            })
        };
        (0..LEVELS).map(|level| 0.05 * slice(hours_above(level))).sum::<f64>()
            + units().map(|(unit, _)| unit.fixed_charge).sum::<f64>()
    };
    (0..1 << units.len()).map(with).fold(f64::INFINITY, f64::min)
}

fn plant(dice: &mut Dice, count: usize, fixed_charge: f64) -> (Vec<f64>, Vec<Candidate>) {
    let unit = |place: usize| {
        let price = 10.0 + 70.0 * (place as f64 + dice.between(0.0, 0.9)) / count as f64;
        let unit = Candidate {
            min: 0.0,
            max: dice.pick(&[12.0, 50.0, 1000.0]),
            choices: Vec::new(),
            written: dice.pick(&[0.0, 1.0, 20.0]),
            charge: dice.between(0.8, 1.2) * 2.5e6 / price - 2e4,
            fixed_charge: dice.between(0.0, 1.0) * fixed_charge,
        };
        (price, unit)
    };
    (0..count).map(unit).unzip()
}

fn yearly_cost(prices: &[f64], units: &[Candidate], sizes: &[f64]) -> f64 {
    running_cost(prices, sizes)
        + units.iter().zip(sizes).map(|(unit, &size)| unit.yearly_charge(size)).sum::<f64>()
}

fn found(prices: &[f64], units: &[Candidate]) -> f64 {
    let mut objective =
        |all: &[Vec<f64>]| Ok(all.iter().map(|sizes| running_cost(prices, sizes)).collect());
    let (sizes, has_ended) = Search::new(units, super::STEPS, &mut objective).run().unwrap();
    assert!(has_ended && units.iter().zip(&sizes).all(|(unit, &size)| unit.allows(size)));
    yearly_cost(prices, units, &sizes)
}

#[test]
fn any_sizes_come_within_a_thousandth_of_the_screening_curve() {
    let mut dice = Dice::new(1);
    for (count, fixed_charge) in [(1, 0.0), (2, 0.0), (3, 0.0), (3, 5e4), (5, 3e4), (10, 0.0)] {
        let (prices, units) = plant(&mut dice, count, fixed_charge);
        let excess = found(&prices, &units) / least_cost(&prices, &units) - 1.0;
        assert!((-1e-9..1e-3).contains(&excess), "{excess}: {prices:?} {units:?}");
    }
}

#[test]
fn standard_sizes_are_as_good_as_the_best_of_all_combinations() {
    let (mut dice, choices) = (Dice::new(2), [0.0, 0.5, 1.0, 2.0, 3.5, 6.0, 9.0]);
    for count in [2, 3, 4] {
        let (prices, mut units) = plant(&mut dice, count, 2e4);
        units.iter_mut().for_each(|unit| (unit.choices, unit.max) = (choices.into(), 9.0));
        let sizes = |number: usize| {
            (0..count as u32).map(|i| choices[number / 7_usize.pow(i) % 7]).collect::<Vec<_>>()
        };
        let costs = (0..7_usize.pow(count as u32))
            .map(|number| yearly_cost(&prices, &units, &sizes(number)));
        let least = costs.fold(f64::INFINITY, f64::min);
        assert!(found(&prices, &units) < least * (1.0 + 3e-4), "{prices:?} {units:?}");
    }
}
