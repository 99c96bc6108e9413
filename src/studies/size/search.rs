//! The sizes with the least yearly cost.
//!
//! The running cost is convex in the sizes, or nearly so where units start and stop, and has sharp
//! valleys where one unit makes up for another. So this is a cutting-plane method with levels: each
//! round measures the slopes at one point, by runs that do not wait for each other, and a small
//! program picks the next. A short step misreads a slope where costs are erratic, and a long one where
//! they bend, so passes with each alternate until one gains nothing. The search ends with a look along each size, which shows how flat the optimum is. No step depends on the number of threads.

use super::candidate::{Candidate, rounded};
use super::cuts::{CostModel, Cut};
use crate::Error;

/// The search ends when the gain that may be left is below this share of the yearly cost, and
/// below this share of the charges, which in a large system are the smaller by far.
const SHARE_OF_COST: f64 = 2e-4;
const SHARE_OF_CHARGES: f64 = 2e-3;
/// Gains below this share of the cost are rounding.
const NOISE: f64 = 1e-8;
/// A plane that passes within so many tolerances of the best point is one that holds it there.
const SLACK: f64 = 10.0;
/// Up to this many combinations of choices are all tried.
const MOST_COMBINATIONS: usize = 64;
const ROUNDS_FOR_EACH_CANDIDATE: usize = 40;

/// From sizes to the running cost a year of each set of them.
pub(super) type Objective<'a> = &'a mut dyn FnMut(&[Vec<f64>]) -> Result<Vec<f64>, Error>;

pub(super) struct Search<'a> {
    candidates: &'a [Candidate],
    objective: Objective<'a>,
    /// The share of a size over which its slope is measured, now and in the next pass.
    steps: [f64; 2],
    /// Sizes and their running cost, in the order in which they were asked for.
    tried: Vec<(Vec<f64>, f64)>,
    cuts: Vec<Cut>,
}

impl<'a> Search<'a> {
    pub fn new(candidates: &'a [Candidate], steps: [f64; 2], objective: Objective<'a>) -> Self {
        Self { candidates, objective, steps, tried: Vec::new(), cuts: Vec::new() }
    }

    /// The running cost of each. Only those that are new are run.
    pub fn try_all(&mut self, all: &[Vec<f64>]) -> Result<Vec<f64>, Error> {
        let mut new: Vec<Vec<f64>> = Vec::new();
        for sizes in all {
            if self.place_of(sizes).is_none() && !new.contains(sizes) {
                new.push(sizes.clone());
            }
        }
        if !new.is_empty() {
            let costs = (self.objective)(&new)?;
            self.tried.extend(new.into_iter().zip(costs));
        }
        Ok(all.iter().filter_map(|sizes| Some(self.tried[self.place_of(sizes)?].1)).collect())
    }

    fn place_of(&self, sizes: &[f64]) -> Option<usize> {
        self.tried.iter().position(|(tried, _)| tried == sizes)
    }

    fn charges(&self, sizes: &[f64]) -> f64 {
        self.candidates
            .iter()
            .zip(sizes)
            .map(|(candidate, &size)| candidate.yearly_charge(size))
            .sum()
    }

    /// The cheapest allowed sizes so far, and their yearly cost. Of equals it is the first.
    fn best(&self) -> (Vec<f64>, f64) {
        let is_allowed =
            |sizes: &[f64]| self.candidates.iter().zip(sizes).all(|(c, &size)| c.allows(size));
        let allowed = self.tried.iter().filter(|(sizes, _)| is_allowed(sizes));
        let costs = allowed.map(|(sizes, running)| (sizes, running + self.charges(sizes)));
        let best = costs.min_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or((Vec::new(), f64::INFINITY), |(sizes, cost)| (sizes.clone(), cost))
    }

    /// The best sizes, and whether the search came to its end before its limit.
    pub fn run(&mut self) -> Result<(Vec<f64>, bool), Error> {
        if let Some(all) = self.combinations() {
            self.try_all(&all)?;
            return Ok((self.best().0, true));
        }
        let mut next =
            Some(self.candidates.iter().map(|c| c.nearest_allowed(c.written)).collect::<Vec<_>>());
        let mut last_pass = f64::INFINITY;
        for _ in 0..ROUNDS_FOR_EACH_CANDIDATE * (1 + self.candidates.len()) {
            next.take().map_or(Ok(()), |sizes| self.cut_at(sizes))?;
            let (best, cost) = self.best();
            let charges = self.charges(&best);
            let scale = ((cost - charges).abs() + charges).max(1.0);
            let tolerance =
                (SHARE_OF_COST * scale).min(SHARE_OF_CHARGES * charges).max(NOISE * scale);
            self.lower_cuts();
            let model = CostModel {
                candidates: self.candidates,
                cuts: &self.cuts,
                best: (&best, cost),
                scale,
            };
            next = model.propose(tolerance);
            if next.is_none() && cost < last_pass - tolerance {
                // The planes that end a pass may only be wrong, so they are measured anew.
                // Where there are jumps, any of them may hide a better plant far away.
                let has_jumps =
                    self.candidates.iter().any(|c| c.fixed_charge > 0.0 || !c.choices.is_empty());
                self.cuts.retain(|cut| {
                    !has_jumps && cut.value(&best) < cost - charges - SLACK * tolerance
                });
                self.steps.reverse();
                (last_pass, next) = (cost, Some(best));
            } else if next.is_none() {
                if self.is_best_along_each_size(&best)? {
                    return Ok((best, true));
                }
                next = Some(self.best())
                    .filter(|better| better.1 < cost - tolerance)
                    .map(|better| better.0);
            }
        }
        Ok((self.best().0, false))
    }

    fn combinations(&self) -> Option<Vec<Vec<f64>>> {
        self.candidates.iter().try_fold(vec![Vec::new()], |all, candidate| {
            let sizes = if candidate.min == candidate.max {
                &[candidate.min][..]
            } else {
                &candidate.choices
            };
            let longer = all
                .iter()
                .flat_map(|first| sizes.iter().map(move |size| [first, &[*size][..]].concat()));
            (1..=MOST_COMBINATIONS).contains(&(all.len() * sizes.len())).then(|| longer.collect())
        })
    }

    fn cut_at(&mut self, at: Vec<f64>) -> Result<(), Error> {
        let best = Some(self.best().0).filter(|best| !best.is_empty()).unwrap_or(at.clone());
        let mut all = vec![at.clone()];
        for (place, candidate) in self.candidates.iter().enumerate() {
            let step = self.steps[0] * at[place].max(0.3 * candidate.typical(best[place]));
            let step =
                if at[place] + step > candidate.max { -step.min(at[place] / 2.0) } else { step };
            let moved =
                if candidate.min < candidate.max { rounded(at[place] + step) } else { at[place] };
            all.push(with(&at, place, moved));
        }
        let costs = self.try_all(&all)?;
        let slope = |place: usize| match all[1 + place][place] - at[place] {
            0.0 => 0.0,
            step => (costs[1 + place] - costs[0]) / step,
        };
        self.cuts.push(Cut { slopes: (0..at.len()).map(slope).collect(), cost: costs[0], at });
        Ok(())
    }

    /// A plane that lies above a cost that was measured is wrong by at least so much.
    fn lower_cuts(&mut self) {
        for cut in &mut self.cuts {
            cut.cost -= self
                .tried
                .iter()
                .fold(0.0, |most: f64, (sizes, cost)| most.max(cut.value(sizes) - cost));
        }
    }

    fn is_best_along_each_size(&mut self, centre: &[f64]) -> Result<bool, Error> {
        for far in [false, true] {
            let along = self.candidates.iter().enumerate().flat_map(|(place, candidate)| {
                candidate
                    .neighbours(centre[place], far)
                    .into_iter()
                    .map(move |size| with(centre, place, size))
            });
            self.try_all(&along.collect::<Vec<_>>())?;
            if self.best().0 != centre {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn with(sizes: &[f64], place: usize, size: f64) -> Vec<f64> {
    let mut sizes = sizes.to_vec();
    sizes[place] = size;
    sizes
}
