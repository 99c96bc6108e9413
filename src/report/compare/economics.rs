//! Whether the compared plants pay, where any has an `investment`.

use super::case::Case;
use super::difference::Pairing;
use crate::io::log::SCENARIO;
use crate::io::scenario::Economics;
use crate::report::economics::{Appraisals, Row};
use crate::studies::economics::{Plant, warning_of_short_run};
use crate::{Error, Totals};

fn economics(case: &Case) -> Result<Economics, Error> {
    let path = case.results.path.join(SCENARIO);
    match std::fs::read_to_string(&path) {
        Ok(text) if text.contains("investment") => {
            Economics::of_resolved(&text, path.display().to_string())
        }
        _ => Ok(Economics::default()),
    }
}

/// `pairings` are those of each case but the first.
pub(super) fn appraise(
    cases: &[Case],
    pairings: &[Pairing],
    warnings: &mut Vec<String>,
) -> Result<Option<Appraisals>, Error> {
    let all = cases.iter().map(economics).collect::<Result<Vec<_>, _>>()?;
    if all.iter().all(|economics| economics.investments.is_empty()) {
        return Ok(None);
    }
    let hours =
        |case: &Case| case.heading.clock.steps as f64 * case.heading.clock.step_s as f64 / 3600.0;
    let mut rows = Vec::new();
    for (place, case) in cases.iter().enumerate() {
        let pairs = place.checked_sub(1).and_then(|other| pairings[other].pairs());
        let (first, own): (Vec<_>, Vec<_>) = match pairs {
            Some(pairs) => pairs.iter().map(|&(a, b)| (cases[0].totals[a], case.totals[b])).unzip(),
            None => (cases[0].totals.clone(), case.totals.clone()),
        };
        let base =
            Plant { economics: &all[0], years: &[Totals::mean(&first)], hours: hours(&cases[0]) };
        let plant =
            Plant { economics: &all[place], years: &[Totals::mean(&own)], hours: hours(case) };
        let appraisal = plant.appraise((place > 0).then_some(&base));
        let penalties = appraisal.gain.as_ref().and_then(|gain| gain.warning_of_penalties());
        warnings.extend(penalties.map(|text| format!("{}: {text}", case.label)));
        warnings.extend(warning_of_short_run(plant.hours).filter(|text| !warnings.contains(text)));
        rows.push(Row { label: case.label.clone(), against: cases[0].label.clone(), appraisal });
    }
    let cost = |place: &usize| rows[*place].appraisal.yearly_cost;
    let marked = (0..rows.len()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
    Ok(Some(Appraisals {
        heading: "Run".into(),
        rows,
        years: Vec::new(),
        marked,
        foresight: String::new(),
    }))
}
