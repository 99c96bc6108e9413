//! The expected figures are those of numpy-financial's `pmt`, `pv`, `npv` and `irr`.

use super::*;

fn unit(name: &str, outlay: f64, lifetime_y: usize) -> Investment {
    Investment {
        kind: "tank",
        name: name.into(),
        size: 1.0,
        cost_per_size: outlay,
        fixed_cost: 0.0,
        lifetime_y,
        upkeep_share: 0.0,
        min: 0.0,
        max: None,
        choices: Vec::new(),
        scaled_keys: Vec::new(),
    }
}

/// Of building `new` beside a unit that both plants have, for this saving a year.
fn gain(discount_rate: f64, new: &[Investment], saving: f64) -> Gain {
    let kept = [unit("kept", 7e3, 50)];
    let [base, own] =
        [&[], new].map(|new| Economics { discount_rate, investments: [&kept, new].concat() });
    let [before, after] =
        [saving, 0.0].map(|total_cost| [Totals { total_cost, ..Totals::default() }]);
    let base = Plant { economics: &base, years: &before, hours: YEAR_H };
    Plant { economics: &own, years: &after, hours: YEAR_H }.gain_over(&base)
}

#[track_caller]
fn assert_near(got: Option<f64>, expected: f64) {
    assert!(got.is_some_and(|got| (got / expected - 1.0).abs() < 1e-10), "{got:?}, not {expected}");
}

#[test]
fn one_unit() {
    assert_near(Some(annuity(0.05, 20)), 0.080_242_587_190_691_3);
    assert_eq!(annuity(0.0, 20), 0.05);
    for (rate, npv) in [(0.05, 620.087_344_530_197_6), (0.0, 1600.0)] {
        let gain = gain(rate, &[unit("new", 1000.0, 20)], 130.0);
        assert_near(gain.npv, npv);
        assert_near(gain.irr, 0.115_355_383_848_929_18);
        assert_near(gain.payback_y, 1000.0 / 130.0);
    }
}

#[test]
fn what_wears_out_early_is_bought_again_and_its_rest_credited() {
    let units = [unit("long", 1000.0, 20), unit("short", 500.0, 8)];
    for (rate, npv, irr) in [
        (0.05, 1_774.575_209_758_278_6, 0.172_389_936_335_213_05),
        (0.0, 3750.0, 0.172_248_269_721_357_2),
    ] {
        let gain = gain(rate, &units, 300.0);
        assert_near(gain.npv, npv);
        assert_near(gain.irr, irr);
        assert_near(gain.npv, gain.yearly_gain / annuity(rate, 20));
    }
}

#[test]
fn there_may_be_no_return_or_payback() {
    let new = [unit("new", 1000.0, 20)];
    let poor = gain(0.05, &new, 20.0);
    assert_near(poor.irr, -0.074_902_043_668_661_71);
    assert_eq!((poor.payback_y, poor.years_that_pay), (None, 0));
    for saving in [0.0, -5.0] {
        let loss = gain(0.05, &new, saving);
        assert_eq!((loss.irr, loss.payback_y), (None, None));
    }
    assert_eq!(gain(0.05, &[], 9.0).npv, None);
    assert_near(internal_rate_of_return(&[-100.0, 230.0, -132.0]), 0.1);
}
