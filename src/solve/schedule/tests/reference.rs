//! The whole run as one program for Clarabel, and a written program read back for it.

use std::collections::HashMap;

use super::rig::Rig;
use crate::solve::dispatch::{LinearForm, Offer, Program, Solution, Step};

/// The least cost with these units on, by step, and without their starts. A store may go both ways
/// at once, and keeps to its floor.
pub fn least_cost(rig: &mut Rig, on: &[Vec<bool>]) -> f64 {
    let (plant, mut program) = (rig.plant.clone(), Program::default());
    let (mut steps, mut priced, mut cost) = (Vec::<(Step, _)>::new(), LinearForm::new(), 0.0);
    let mut levels = vec![None; plant.stores.len()];
    for (t, on) in on.iter().enumerate() {
        cost += rig.pose_with(t, on);
        for store in &plant.stores {
            let offers = [
                (-store.max_charge_mw, 0.0, 0.0),
                (0.0, store.max_discharge_mw, store.discharge_cost),
            ];
            for (&place, (least, most, price)) in store.places.iter().zip(offers) {
                *rig.problem.offer_mut(place).unwrap() = Offer::flat(least, most, price);
            }
        }
        let step = Step::add_to(&mut program, &rig.problem, 0.0);
        for ((store, last), start_mwh) in
            plant.stores.iter().zip(&mut levels).zip(&rig.start.levels_mwh)
        {
            let level = program.variable(0.0);
            program.between(vec![(level, 1.0)], store.floor_mwh, store.ceiling_mwh);
            let [charge, discharge] = [0, 1].map(|k| step.variable(store.places[k]).unwrap());
            // What holds for any store that goes one way in a step. Without it, one that is small
            // beside a step would burn energy at its full rates.
            let shares = vec![
                (charge, -1.0 / store.max_charge_mw),
                (discharge, 1.0 / store.max_discharge_mw),
            ];
            program.at_most(shares, 1.0);
            let stored = (charge, plant.step_h * store.charge_efficiency);
            let drawn = (discharge, plant.step_h / store.discharge_efficiency);
            program.at_most(vec![(level, 1.0), drawn], store.ceiling_mwh);
            program.at_most(
                vec![(level, -1.0), (stored.0, -stored.1)],
                -store.floor_mwh * store.retention,
            );
            let mut terms = vec![(level, 1.0), stored, drawn];
            terms.extend(last.replace(level).map(|before| (before, -store.retention)));
            program.equal(terms, if t == 0 { start_mwh * store.retention } else { 0.0 });
        }
        for (ramp, (before, _)) in
            plant.ramps.iter().flat_map(|ramp| steps.last().map(|last| (ramp, last)))
        {
            let [now, before] = [&step, before].map(|own| own.variable(ramp.place).unwrap());
            program.between(vec![(now, 1.0), (before, -1.0)], -ramp.mw_per_step, ramp.mw_per_step);
        }
        steps.push((step, rig.problem.clone()));
    }
    for (store, level) in plant.stores.iter().zip(levels) {
        let price = plant.shortfall_price / plant.step_h;
        let short = program.variable(price);
        program.at_most(vec![(short, -1.0)], 0.0);
        program.at_most(vec![(short, -1.0), (level.unwrap(), -1.0)], -store.final_mwh);
        priced.push((short, price));
    }
    let optimum = program.solve().unwrap();
    for (step, problem) in &steps {
        let mut solution = Solution::sized_for(problem);
        step.read(&optimum, problem, &mut solution);
        cost += solution.objective(problem);
    }
    (cost + priced.iter().map(|&(own, price)| price * optimum.values[own]).sum::<f64>())
        * plant.step_h
}

/// The least cost of a linear program in the MPS format with some variables fixed; none if it has
/// no solution. Integers are not told from other numbers.
pub fn least_cost_of_text(text: &str, fixed: &[(String, f64)]) -> Option<f64> {
    let mut rows: Vec<(&str, &str, LinearForm, f64)> = Vec::new();
    let (mut variables, mut row_of) = (HashMap::new(), HashMap::new());
    let (mut ranges, mut section) = (Vec::new(), "");
    for line in text.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let number = || words[words.len() - 1].parse::<f64>().unwrap();
        match (section, &words[..]) {
            (_, [own, ..]) if !line.starts_with(' ') => section = own,
            ("ROWS", &[sense, name]) => {
                assert!(row_of.insert(name, rows.len()).is_none(), "{name} comes twice");
                rows.push((sense, name, LinearForm::new(), 0.0));
            }
            ("COLUMNS", ["MARKER", ..]) => {}
            ("COLUMNS", &[name, row, _]) => {
                let variable = *variables.entry(name).or_insert(ranges.len());
                ranges.resize(variables.len(), [0.0, f64::INFINITY]);
                rows[row_of[row]].2.push((variable, number()));
            }
            ("RHS", &[_, row, _]) => rows[row_of[row]].3 = number(),
            ("BOUNDS", &["MI", _, name]) => ranges[variables[name]][0] = f64::NEG_INFINITY,
            ("BOUNDS", &["LO", _, name, _]) => ranges[variables[name]][0] = number(),
            ("BOUNDS", &["UP", _, name, _]) => ranges[variables[name]][1] = number(),
            ("BOUNDS", &["FX", _, name, _]) => ranges[variables[name]] = [number(); 2],
            _ => panic!("cannot read {line:?}"),
        }
    }
    for (name, value) in fixed {
        let range = &mut ranges[variables[name.as_str()]];
        *range = (range[0]..=range[1]).contains(value).then_some([*value; 2])?;
    }
    let mut program = Program::default();
    for [least, most] in ranges {
        let own = program.variable(0.0);
        program.between(vec![(own, 1.0)], least, most);
    }
    for (sense, _, terms, value) in rows.iter().cloned() {
        match sense {
            "N" => terms.iter().for_each(|&(own, cost)| program.add_linear_cost(own, cost)),
            "E" => program.between(terms, value, value),
            "L" => program.between(terms, f64::NEG_INFINITY, value),
            _ => program.between(terms, value, f64::INFINITY),
        }
    }
    let optimum = program.solve_with([clarabel::solver::DefaultSettings::default()]).ok()?;
    Some(rows[0].2.iter().map(|&(own, cost)| cost * optimum.values[own]).sum())
}
