//! A model of the running cost from below, as the greatest of planes, and the sizes that it favours.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus};

use super::candidate::{Candidate, rounded};

/// A size within this share of a limit or a choice is on it, for all that the solver can tell.
const ON: f64 = 1e-6;
const SOLVER_TOLERANCE: f64 = 1e-10;
/// The next trial aims this far from the model's least cost to the best cost found. Aiming at the
/// least itself would leap from one corner of the limits to another. The second serves if the
/// first leads to sizes that have been tried.
const LEVELS: [f64; 2] = [0.3, 0.1];
/// Branching ends after this many programs, with the best sizes that it has.
const MOST_BRANCHES: usize = 400;

/// The running cost is taken to be at least `cost + slopes · (sizes − at)`.
pub(super) struct Cut {
    pub at: Vec<f64>,
    pub cost: f64,
    pub slopes: Vec<f64>,
}

impl Cut {
    pub fn value(&self, sizes: &[f64]) -> f64 {
        let rises = self
            .slopes
            .iter()
            .zip(sizes)
            .zip(&self.at)
            .map(|((slope, size), at)| slope * (size - at));
        self.cost + rises.sum::<f64>()
    }
}

/// The sizes left to one candidate in a branch.
#[derive(Clone, Copy)]
struct Span {
    least: f64,
    most: f64,
    pays_fixed: bool,
}

pub(super) struct CostModel<'a> {
    pub candidates: &'a [Candidate],
    pub cuts: &'a [Cut],
    /// The best sizes so far, and their yearly cost.
    pub best: (&'a [f64], f64),
    /// A cost of the size that matters, which the programs are scaled by.
    pub scale: f64,
}

impl CostModel<'_> {
    /// The sizes to try next, unless the model leaves room for no gain above `tolerance`.
    pub fn propose(&self, tolerance: f64) -> Option<Vec<f64>> {
        let (least, spans, cheapest) = self.branch_and_bound(self.best.1 - tolerance)?;
        let settle = |(&size, candidate): (&f64, &Candidate)| {
            let is_least = size - candidate.min < 1e-3 * candidate.typical(candidate.min);
            candidate.nearest_allowed(if is_least { candidate.min } else { rounded(size) })
        };
        let at_level =
            |level: f64| Some(self.solve(&spans, Some(least + level * (self.best.1 - least)))?.1);
        let aims = LEVELS.into_iter().filter_map(at_level).chain([cheapest]);
        aims.map(|sizes| sizes.iter().zip(self.candidates).map(settle).collect())
            .find(|sizes| self.cuts.iter().all(|cut| cut.at != *sizes))
    }

    /// The model's least yearly cost over allowed sizes, if that is below `bound`; the spans that
    /// keep what is built and which choices; and the sizes.
    fn branch_and_bound(&self, mut bound: f64) -> Option<(f64, Vec<Span>, Vec<f64>)> {
        let whole = |c: &Candidate| Span { least: c.min, most: c.max, pays_fixed: c.min > 0.0 };
        let (mut open, mut found) =
            (vec![self.candidates.iter().map(whole).collect::<Vec<_>>()], None);
        for _ in 0..MOST_BRANCHES {
            let Some(spans) = open.pop() else { break };
            let Some((cost, sizes)) = self.solve(&spans, None).filter(|(cost, _)| *cost < bound)
            else {
                continue;
            };
            let splits = (0..spans.len()).map(|i| split(&self.candidates[i], spans[i], sizes[i]));
            match splits.enumerate().map(|(i, split)| split.map_err(|halves| (i, halves))).collect()
            {
                Ok(settled) => (bound, found) = (cost, Some((cost, settled, sizes))),
                Err((place, halves)) => open.extend(halves.map(|half| {
                    let mut spans = spans.clone();
                    spans[place] = half;
                    spans
                })),
            }
        }
        found
    }

    /// Within `spans`: the least cost, or with a `level` the sizes nearest the best that cost no more.
    /// The variables are each size's place in its span, and the cost's excess over the best.
    fn solve(&self, spans: &[Span], level: Option<f64>) -> Option<(f64, Vec<f64>)> {
        let (count, (best, best_cost)) = (spans.len(), self.best);
        let free: Vec<usize> = (0..count).filter(|&i| spans[i].least < spans[i].most).collect();
        let mut sizes: Vec<f64> = spans.iter().map(|span| span.least).collect();
        // A fixed charge that is still open is spread over the span, which never overstates it.
        let slope = |i: usize| {
            let (Candidate { charge, fixed_charge, .. }, span) = (&self.candidates[i], spans[i]);
            charge + if span.pays_fixed { 0.0 } else { fixed_charge / span.most }
        };
        let charges = self.candidates.iter().zip(spans);
        let charges: f64 = charges
            .map(|(c, span)| {
                c.charge * span.least + if span.pays_fixed { c.fixed_charge } else { 0.0 }
            })
            .sum();
        let width = |i: usize| spans[i].most - spans[i].least;
        let (mut rows, mut limits) = (Vec::<Vec<f64>>::new(), Vec::new());
        for cut in self.cuts {
            let rises = free.iter().map(|&i| (cut.slopes[i] + slope(i)) * width(i) / self.scale);
            let row: Vec<f64> = rises.chain([-1.0]).collect();
            let size = row.iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
            limits.push((best_cost - charges - cut.value(&sizes)) / self.scale / size);
            rows.push(row.iter().map(|entry| entry / size).collect());
        }
        let unit = |place: usize, entry: f64| {
            (0..=free.len()).map(|own| if own == place { entry } else { 0.0 }).collect::<Vec<f64>>()
        };
        for place in 0..free.len() {
            rows.extend([unit(place, 1.0), unit(place, -1.0)]);
            limits.extend([1.0, 0.0]);
        }
        let (mut squares, mut linear) = (vec![unit(0, 0.0); free.len() + 1], unit(free.len(), 1.0));
        if let Some(level) = level {
            rows.push(std::mem::replace(&mut linear, unit(0, 0.0)));
            limits.push((level - best_cost) / self.scale);
            for (place, &i) in free.iter().enumerate() {
                squares[place][place] = 1.0;
                linear[place] = (spans[i].least - best[i]) / width(i);
            }
        }
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: SOLVER_TOLERANCE,
            tol_gap_rel: SOLVER_TOLERANCE,
            tol_feas: SOLVER_TOLERANCE,
            ..DefaultSettings::default()
        };
        let (squares, rows, cones) =
            (CscMatrix::from(&squares), CscMatrix::from(&rows), [NonnegativeConeT(limits.len())]);
        let mut solver =
            DefaultSolver::new(&squares, &linear, &rows, &limits, &cones, settings).ok()?;
        solver.solve();
        let solution = &solver.solution;
        free.iter()
            .zip(&solution.x)
            .for_each(|(&i, share)| sizes[i] += share.clamp(0.0, 1.0) * width(i));
        matches!(solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved)
            .then(|| (best_cost + solution.x[free.len()] * self.scale, sizes))
    }
}

/// The span that keeps the decision which `size` has made; or, if it has made none, two halves
/// that each do. The half to try first comes last.
fn split(candidate: &Candidate, span: Span, size: f64) -> Result<Span, [Span; 2]> {
    let only = |size: f64| Span { least: size, most: size, pays_fixed: size > 0.0 };
    let is_on = |other: f64| (size - other).abs() <= ON * span.most;
    if span.least == span.most {
        return Ok(span);
    }
    if candidate.fixed_charge > 0.0 && !span.pays_fixed {
        let least = candidate.choices.iter().copied().find(|&choice| choice > 0.0).unwrap_or(0.0);
        return if is_on(0.0) {
            Ok(only(0.0))
        } else {
            Err([only(0.0), Span { least, pays_fixed: true, ..span }])
        };
    }
    if candidate.choices.is_empty() {
        return Ok(span);
    }
    let nearest = candidate.nearest_allowed(size);
    if is_on(nearest) {
        return Ok(only(nearest));
    }
    let above = candidate.choices.partition_point(|&choice| choice < size);
    let lower = Span { most: candidate.choices[above - 1], ..span };
    let upper = Span { least: candidate.choices[above], pays_fixed: true, ..span };
    let lower = if lower.most == 0.0 { only(0.0) } else { lower };
    Err(if nearest < size { [upper, lower] } else { [lower, upper] })
}
