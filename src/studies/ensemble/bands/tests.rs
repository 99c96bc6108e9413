//! The sketch against sorting all values, and a batch against sketching them directly.

use super::quantities::{COUNT, QUANTITIES};
use super::sketch::{Scale, Sketch};
use super::{Bands, Batch};
use crate::io::log::stored::spool;
use crate::testing::Dice;

type Law = fn(&mut Dice) -> f64;

fn bell(dice: &mut Dice) -> f64 {
    (0..4).map(|_| dice.between(-1.0, 1.0)).sum()
}

/// Power; power that is mostly 0; a cost with rare huge values; a price with a few values of either sign.
const LAWS: [(Law, Scale); 4] = [
    (|dice| 300.0 + 70.0 * bell(dice), Scale::LINEAR),
    (|dice| (90.0 * bell(dice) - 30.0).max(0.0), Scale::LINEAR),
    (
        |dice| if dice.chance(0.002) { dice.between(1e5, 1e13) } else { 22e3 + 2e3 * bell(dice) },
        Scale::LOGARITHMIC,
    ),
    (|dice| dice.pick(&[-101.48, -0.001, 0.0, 42.0, 85.0, 1e4]), Scale::LOGARITHMIC),
];

fn bytes(sketch: &mut Sketch) -> Vec<u8> {
    let mut bytes = Vec::new();
    sketch.write(&mut bytes).unwrap();
    bytes
}

fn sketch_of(values: &[f64], scale: Scale) -> Sketch {
    let mut sketch = Sketch::default();
    sketch.add(values, scale);
    sketch
}

#[test]
fn any_order_and_grouping_gives_the_same_bytes() {
    let mut dice = Dice::new(1);
    for round in 0..200 {
        let (law, scale) = LAWS[round % LAWS.len()];
        let mut values: Vec<f64> = (0..dice.count(1, 1500)).map(|_| law(&mut dice)).collect();
        let whole = bytes(&mut sketch_of(&values, scale));
        dice.shuffle(&mut values);
        let mut sketches: Vec<Sketch> = (0..3).map(|_| Sketch::default()).collect();
        for group in values.chunks(dice.count(1, 200)) {
            sketches[dice.count(0, 2)].add(group, scale);
        }
        let (mut merged, mut stored) = (Sketch::default(), Sketch::default());
        for sketch in &mut sketches {
            stored.read(&mut &bytes(sketch)[..]).unwrap();
            merged.merge(&stored);
        }
        assert_eq!(bytes(&mut merged), whole, "round {round}");
    }
}

#[test]
fn bands_are_exact_for_few_values_and_close_for_many() {
    let mut dice = Dice::new(2);
    for (index, (law, scale)) in LAWS.into_iter().enumerate() {
        for count in [1, 21, 61, 1001, 10_001] {
            let mut values: Vec<f64> = (0..count).map(|_| law(&mut dice)).collect();
            let [mean, quantiles @ ..] = sketch_of(&values, scale).band(scale).unwrap();
            values.sort_by(f64::total_cmp);
            let exact = [1, 10, 19].map(|twentieths| values[twentieths * (count - 1) / 20]);
            let is_close = |got: f64, exact: f64, slack: f64| {
                (got - exact).abs() <= 1e-6 + 2e-9 * exact.abs() + slack
            };
            assert!(is_close(mean, values.iter().sum::<f64>() / count as f64, 0.0));
            for (got, value) in quantiles.into_iter().zip(exact) {
                let is_exact = count <= 64 || index == 3 || value == 0.0;
                let slack = if is_exact { 0.0 } else { 0.01 * (exact[2] - exact[0]) };
                assert!(
                    is_close(got, value, slack),
                    "law {index}, {count} values: {got} for {value}"
                );
            }
        }
    }
}

#[test]
fn a_batch_gives_each_step_the_values_of_its_kept_samples() {
    // The first case is read back in many windows; neither fills its last block of steps.
    for (samples, steps) in [(300, 203), (2, 3)] {
        let (mut dice, mut batch, mut bands) = (Dice::new(3), Batch::new(steps), Bands(spool()));
        let mut expected = vec![Vec::new(); steps * COUNT];
        for sample in 0..samples {
            for _ in 0..dice.count(0, 9 * steps) {
                batch.push([7.0; COUNT]).unwrap();
            }
            batch.drop_sample().unwrap();
            for step in expected.chunks_mut(COUNT) {
                let values =
                    std::array::from_fn(|quantity| LAWS[quantity % LAWS.len()].0(&mut dice));
                batch.push(values).unwrap();
                step.iter_mut().zip(values).for_each(|(all, value)| all.push(value));
            }
            batch.keep_sample().unwrap();
            if sample == 40 {
                batch.empty_into(&mut bands).unwrap();
            }
        }
        batch.empty_into(&mut bands).unwrap();
        let compare = |step: usize, quantity: usize, sketch: &mut Sketch| {
            let mut direct = sketch_of(&expected[step * COUNT + quantity], QUANTITIES[quantity].1);
            assert_eq!(bytes(sketch), bytes(&mut direct), "step {step}, quantity {quantity}");
            Ok(())
        };
        bands.update(steps, compare).unwrap();
    }
}
