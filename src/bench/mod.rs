//! What the benchmarks need from inside the crate. It is no part of the public API.

mod export;

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::engine::systems::Simulation;
use crate::solve::dispatch::{Dispatcher, Problem, time_clarabel};
use crate::{Error, Scenario, Solver};

pub use crate::studies::ensemble::time_draws;

/// The dispatch problem of each step of a run, to be solved again.
pub struct Steps {
    problems: Vec<Problem>,
    tolerance_mw: f64,
    pub mean_rounds: f64,
    pub most_rounds: usize,
    pub handed_over: usize,
}

impl Steps {
    pub fn record(scenario: &Scenario) -> Result<Self, Error> {
        let model = &scenario.model;
        let mut simulation = Simulation::new(model.clone(), Solver::Lambda, false);
        let (mut problems, mut efforts) = (Vec::new(), Vec::new());
        for _ in 0..model.axis.steps {
            simulation.step()?;
            problems.push(simulation.problem().clone());
            efforts.push(simulation.record().system.effort);
        }
        let rounds = efforts.iter().map(|effort| effort.rounds);
        Ok(Self {
            mean_rounds: rounds.clone().sum::<usize>() as f64 / problems.len() as f64,
            most_rounds: rounds.max().unwrap_or(0),
            handed_over: efforts.iter().filter(|effort| effort.solver == Solver::Qp).count(),
            tolerance_mw: model.settings.tolerance_mw,
            problems,
        })
    }

    /// Double-λ's mean time for a step, over all steps in order from a cold start.
    pub fn time_lambda(&mut self) -> Result<Duration, String> {
        let mut dispatcher =
            Dispatcher::new(&self.problems[0], Solver::Lambda, self.tolerance_mw, false);
        let start = Instant::now();
        for problem in &mut self.problems {
            dispatcher.solve(problem)?;
            black_box(dispatcher.solution());
        }
        Ok(start.elapsed() / self.problems.len() as u32)
    }

    /// Each step with double-λ's least cost, as JSON.
    pub fn export(&mut self) -> Result<serde_json::Value, String> {
        let mut dispatcher =
            Dispatcher::new(&self.problems[0], Solver::Lambda, self.tolerance_mw, false);
        let export = |problem: &mut Problem| {
            dispatcher.solve(problem)?;
            Ok(export::step(problem, dispatcher.solution().objective(problem)))
        };
        self.problems.iter_mut().map(export).collect()
    }

    /// Clarabel's mean time to set up a step, and to solve it.
    pub fn time_clarabel(&self) -> Result<[Duration; 2], String> {
        let mut sums = [Duration::ZERO; 2];
        for problem in &self.problems {
            let (set_up, solve) = time_clarabel(problem)?;
            sums = [sums[0] + set_up, sums[1] + solve];
        }
        Ok(sums.map(|sum| sum / self.problems.len() as u32))
    }
}

/// The mean time of a whole step, audit and all, without its logs.
pub fn time_whole_steps(scenario: &Scenario) -> Result<Duration, Error> {
    let steps = scenario.model.axis.steps;
    let mut simulation = Simulation::new(scenario.model.clone(), Solver::Lambda, false);
    let start = Instant::now();
    (0..steps).try_for_each(|_| simulation.step())?;
    Ok(start.elapsed() / steps as u32)
}
