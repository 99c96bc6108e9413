//! A small step whose costs are linear. Where those change in every step, as the offers of stores
//! do, its active set is seldom one that has been met, but it is a pivot or two from the last.

use super::check::margin;
use super::outline::Outline;
use super::tableau::Tableau;
use crate::solve::dispatch::problem::{ChpOffer, Problem, Solution};
use crate::solve::dispatch::tolerances::MAX_TABLEAU_ENTRIES;
use crate::solve::region::Point;
use crate::wide::wide;

/// After so many more misses than hits, no pivot is tried for so many solves.
const MOST_MISSES: u32 = 16;
const REST: u32 = 64;
/// An amount that is beyond its limit by this share of a balance's tolerance is at it.
const ROUNDING_SHARE: f64 = 1e-3;

/// The rows are the power balance, the heat balances, and one for each CHP unit whose region has
/// an area. The columns are in the order of the problem; a CHP unit has one for the way to each
/// corner from its first, and with an area also one for staying there.
#[derive(Debug)]
pub(super) struct LinearStep {
    tableau: Tableau,
    rows: usize,
    balance_mw: f64,
    misses: u32,
    rest: u32,
}

/// The corners that have a column.
#[inline(always)]
fn corners(chp: &ChpOffer) -> std::ops::Range<usize> {
    let count = chp.region.hull().len();
    usize::from(count < 3)..count
}

impl LinearStep {
    /// None with losses or further balances, and where the search is faster than a dense tableau.
    pub fn new(problem: &Problem, balance_mw: f64) -> Option<Self> {
        let chps = || problem.networks.iter().flat_map(|side| &side.chps).map(corners);
        let rows = 1 + problem.networks.len() + chps().filter(|own| own.start == 0).count();
        let heat_offers: usize = problem.networks.iter().map(|side| side.offers.len()).sum();
        let offers = problem.power.offers.len();
        let columns = rows + offers + heat_offers + chps().map(|own| own.len()).sum::<usize>();
        let is_plain = problem.power.losses.is_none() && problem.coupling.entries.is_empty();
        (is_plain && rows * columns <= MAX_TABLEAU_ENTRIES).then(|| {
            let mut tableau = Tableau::new(rows, columns);
            (rows..rows + offers).for_each(|column| tableau.set_entry(0, column, 1.0));
            Self { tableau, rows, balance_mw, misses: 0, rest: 0 }
        })
    }

    pub fn forget(&mut self) {
        self.tableau.forget();
        (self.misses, self.rest) = (0, 0);
    }

    /// Whether `solution` is now the optimum.
    pub fn solve(
        &mut self,
        problem: &Problem,
        outlines: &[Vec<Outline>],
        solution: &mut Solution,
    ) -> bool {
        if self.rest > 0 {
            self.rest -= 1;
            return false;
        }
        let is_solved = self.pose(problem, outlines)
            && wide!(
                self.tableau.solve(ROUNDING_SHARE * self.balance_mw) && {
                    let heat =
                        (1..=problem.networks.len()).map(|row| self.tableau.price(row).abs());
                    self.tableau
                        .is_clear(margin(self.tableau.price(0), heat.sum()), self.balance_mw)
                }
            );
        self.misses = if is_solved { self.misses.saturating_sub(1) } else { self.misses + 1 };
        if is_solved {
            self.read(problem, outlines, solution);
        } else if self.misses >= MOST_MISSES {
            self.rest = REST;
        }
        is_solved
    }

    /// False if a cost is curved, or a limit has cut more corners than there are columns for.
    #[inline(always)]
    fn pose(&mut self, problem: &Problem, outlines: &[Vec<Outline>]) -> bool {
        let (tableau, mut column, mut fits) = (&mut self.tableau, self.rows, true);
        for offer in &problem.power.offers {
            tableau.set_column(column, offer.range_mw(), offer.linear);
            (column, fits) = (column + 1, fits & (offer.quadratic == 0.0));
        }
        let (mut load_mw, mut mix) = (problem.power.load_mw, problem.networks.len());
        for ((side, outlines), row) in problem.networks.iter().zip(outlines).zip(1..) {
            let mut demand_mw = side.demand_mw;
            for (chp, Outline { sides, .. }) in side.chps.iter().zip(outlines) {
                let (corners, first) = (corners(chp), sides[0].corner);
                fits &= sides.len() <= corners.end && chp.cost.p2 == 0.0 && chp.cost.h2 == 0.0;
                (load_mw, demand_mw) =
                    (load_mw - first.power, demand_mw - chp.delivery * first.heat);
                let has_area = corners.start == 0;
                if has_area {
                    mix += 1;
                    tableau.set_demand(mix, 1.0);
                }
                for corner in corners {
                    // The shares of an area sum to 1, so a limit of their own must not seem to bind.
                    let most = if has_area { 2.0 } else { 1.0 };
                    let (way, most) = sides
                        .get(corner)
                        .map_or((Point::default(), 0.0), |own| (own.corner - first, most));
                    tableau.set_column(
                        column,
                        [0.0, most],
                        way.dot(Point::new(chp.cost.h, chp.cost.p)),
                    );
                    tableau.set_entry(0, column, way.power);
                    tableau.set_entry(row, column, chp.delivery * way.heat);
                    if has_area {
                        tableau.set_entry(mix, column, 1.0);
                    }
                    column += 1;
                }
            }
            for heat in &side.offers {
                tableau.set_column(column, heat.offer.range_mw(), heat.offer.linear);
                tableau.set_entry(0, column, -heat.power_per_heat);
                tableau.set_entry(row, column, heat.delivery);
                (column, fits) = (column + 1, fits & (heat.offer.quadratic == 0.0));
            }
            tableau.set_demand(row, demand_mw);
        }
        tableau.set_demand(0, load_mw);
        fits
    }

    #[inline(always)]
    fn read(&self, problem: &Problem, outlines: &[Vec<Outline>], solution: &mut Solution) {
        let mut column = self.rows;
        let mut amount = || {
            column += 1;
            self.tableau.amount(column - 1)
        };
        solution.power_price = self.tableau.price(0);
        solution.offers_mw.fill_with(&mut amount);
        for (network, (side, answer)) in
            problem.networks.iter().zip(&mut solution.networks).enumerate()
        {
            answer.heat_price = self.tableau.price(1 + network);
            for ((chp, point), Outline { sides, .. }) in
                side.chps.iter().zip(&mut answer.chps).zip(&outlines[network])
            {
                let first = sides[0].corner;
                *point = corners(chp).fold(first, |sum, corner| {
                    sum + sides.get(corner).map_or(Point::default(), |own| own.corner - first)
                        * amount()
                });
            }
            answer.offers_mw.fill_with(&mut amount);
        }
    }
}
