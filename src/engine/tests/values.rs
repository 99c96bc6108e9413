//! Store values on random scenarios: against the rule, and against what a plan must not know.

use super::*;

fn costs(text: &str, case: &str) -> Vec<f64> {
    let mut simulation = Simulation::new(load_text(text).model, Solver::Lambda, false);
    let step = |_| {
        simulation.step().expect(case);
        simulation.context.record.system.total_cost
    };
    (0..STEPS).map(step).collect()
}

fn by_values(text: &str) -> String {
    text.replace("dispatch = { ", "dispatch = { strategy = 'values', ")
}

/// With each `actual_mw` changed from `first` on.
fn with_other_wind(text: &str, first: usize) -> String {
    let line = |line: &str| match line.split_once("actual_mw = [") {
        None => line.to_owned(),
        Some((head, rest)) => {
            let kept = rest.split([',', ']']).take(first).chain(["7"; STEPS]).take(STEPS);
            format!("{head}actual_mw = [{}] }}", kept.collect::<Vec<_>>().join(","))
        }
    };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn with_true_forecasts_values_cost_no_more_than_the_rule() {
    let (mut cheaper, mut dearer) = (0, Vec::new());
    for_random_scenarios(400, |_, mut draft, case| {
        for line in &mut draft.entities {
            *line =
                line.split_once(", actual_mw").map_or(line.clone(), |own| format!("{} }}", own.0));
        }
        let total = |text: &str| costs(text, case).iter().sum::<f64>();
        let (rule, values) = (total(&draft.text()), total(&by_values(&draft.text())));
        cheaper += usize::from(values < rule - 1.0);
        if values > rule + 1e-6 * rule.abs() + 1e-2 {
            dearer.extend(case.lines().next().map(str::to_owned));
        }
    });
    assert!(dearer.is_empty(), "{dearer:?}");
    assert!(cheaper > 200, "{cheaper}");
}

#[test]
fn later_wind_changes_no_earlier_step() {
    let mut changed = 0;
    for_random_scenarios(30, |dice, mut draft, case| {
        for line in
            draft.entities.iter_mut().filter(|line| line.starts_with(['g', 'c', 'f'])).take(3)
        {
            line.truncate(line.len() - 2);
            *line += &format!(
                ", commitment = {{ start_cost = 300, min_up_h = {} }} }}",
                dice.count(0, 8)
            );
        }
        let (text, first) = (by_values(&draft.text()), dice.count(1, STEPS - 1));
        let (one, other) = (costs(&text, case), costs(&with_other_wind(&text, first), case));
        assert_eq!(one[..first], other[..first], "{case}");
        changed += usize::from(one != other);
    });
    assert!(changed > 15, "{changed}");
}
