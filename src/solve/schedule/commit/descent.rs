//! Which blocks are tried, in which order, and for how long.

use std::collections::HashSet;

use super::costs::{View, scatter};
use super::search::{Resolution, Search};
use crate::solve::schedule::flows;
use crate::solve::schedule::window::Window;

/// A unit is paired at least with so many others, which run about as much as it does.
const PARTNERS: usize = 7;
/// About the work of a block in a step.
const PAIR_WORK: usize = 500;
const TRIPLE_WORK: usize = 1500;
/// See [`View::leeway`]. The first holds the other stores, so that what is seen is exact.
const LEEWAYS: [f64; 3] = [0.0, 1.0, 0.2];
const KICK_LEEWAYS: [f64; 3] = [1.0, 0.3, 0.1];
/// A kick reaches up to this far to each side of a step.
const KICK_H: f64 = 8.0;
/// Kicks end after so many in a row have gained nothing, for each unit and store.
const FRUITLESS_KICKS: usize = 5;
const KICK_GAIN_SHARE: f64 = 1e-6;

const COARSE: Resolution = Resolution { grid: (10.0, 128), ages: 6 };
const MEDIUM: Resolution = Resolution { grid: (20.0, 128), ages: 6 };
const FINE: Resolution = Resolution { grid: (40.0, 256), ages: 12 };

/// How far a search goes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Depth {
    /// The most rounds over the pairs.
    pub rounds: usize,
    /// Whether the stores that a block does not follow are also seen to give way.
    pub has_leeway: bool,
    /// The work up to which it tries to leave the pairs' optimum.
    pub work: usize,
}

pub(super) struct Descent<'a, 'b> {
    window: &'a Window<'a>,
    search: &'b mut Search<'a>,
    depth: Depth,
    /// Counts the rounds, and the numbers drawn. The same input gives the same draws.
    rounds: usize,
    draws: u64,
}

impl<'a, 'b> Descent<'a, 'b> {
    /// `rounds` have been before it.
    pub fn new(
        window: &'a Window<'a>,
        search: &'b mut Search<'a>,
        depth: Depth,
        rounds: usize,
    ) -> Self {
        Self { window, search, depth, rounds, draws: 0 }
    }

    pub fn run(&mut self) {
        let (plant, steps) = (self.window.plant, self.window.len());
        let (units, stores) = (plant.units.len(), plant.stores.len());
        let leeways = if self.depth.has_leeway { &LEEWAYS[..] } else { &LEEWAYS[..1] };
        if units > PARTNERS + 1 {
            self.descend(1, &[0.0], COARSE, 1);
        }
        self.descend(2, leeways, COARSE, self.depth.rounds);
        let fine_work = 4 * PAIR_WORK * steps * self.views(leeways).len();
        if self.can_afford(2, fine_work) {
            self.descend(2, leeways, FINE, 2);
        }
        if units <= 2 && !flows::is_coupled(self.window) {
            return;
        }
        if units > 2 && self.can_afford(3, TRIPLE_WORK * steps * stores.max(1)) {
            self.descend(3, &[0.0], MEDIUM, 2);
        }
        let (mut best, mut fruitless) = (None, 0);
        while self.search.work() < self.depth.work
            && fruitless < FRUITLESS_KICKS * units * stores.max(1)
        {
            let (least_cost, schedule) =
                best.take().unwrap_or_else(|| (self.search.cost(), self.search.schedule.clone()));
            self.kick();
            if self.search.cost() < least_cost - KICK_GAIN_SHARE * least_cost.abs() {
                self.descend(2, leeways, MEDIUM, 2);
                fruitless = 0;
            } else {
                self.search.restore(schedule.clone());
                (best, fruitless) = (Some((least_cost, schedule)), fruitless + 1);
            }
        }
    }

    /// Whether a round over the blocks of a size leaves the search within its work.
    fn can_afford(&self, size: usize, block_work: usize) -> bool {
        let left = self.depth.work.saturating_sub(self.search.work());
        left > 0 && self.blocks(size).len() * block_work < left
    }

    fn draw(&mut self, count: usize) -> usize {
        self.draws += 1;
        (scatter(self.draws) % count as u64) as usize
    }

    /// Turns a unit the other way for a while, lets the others make the best of that, and frees it.
    fn kick(&mut self) {
        let (units, steps) = (self.window.plant.units.len(), self.window.len());
        let (mut unit, mut t) = (0, 0);
        // A unit that switches is likelier to gain than one that never does.
        for _ in 0..3 {
            (unit, t) = (self.draw(units), self.draw(steps));
            let on = &self.search.schedule.on;
            if on.column(unit).any(|is_on| is_on != on[t][unit]) {
                break;
            }
        }
        if self.draw(2) == 0 {
            let running: Vec<usize> =
                (0..steps).filter(|&t| self.search.schedule.on[t][unit]).collect();
            t = running.get(self.draw(steps) * running.len() / steps).copied().unwrap_or(t);
        }
        let reach = 1 + self.draw((KICK_H / self.window.plant.step_h).ceil() as usize);
        let is_on = !self.search.schedule.on[t][unit];
        self.search.pin(unit, t.saturating_sub(reach - 1)..steps.min(t + reach), is_on);
        let leeway = KICK_LEEWAYS[self.draw(KICK_LEEWAYS.len())];
        let views = self.views(&[leeway, 0.0]);
        let view = views[self.draw(views.len())];
        self.search.look(view);
        let other = self.draw(units);
        self.search.improve(&[unit, other][..1 + usize::from(other != unit)], MEDIUM, self.rounds);
        let is_kicked = self.search.is_allowed();
        if is_kicked {
            self.descend(2, &[0.0], COARSE, 1);
        }
        self.search.pin(unit, 0..0, false);
        if is_kicked {
            self.descend(2, &[leeway, 0.0], COARSE, 1);
        }
    }

    fn views(&self, leeways: &[f64]) -> Vec<View> {
        let stores = self.window.plant.stores.len();
        let each =
            leeways.iter().filter(|&&leeway| leeway == 0.0 || stores > 1).flat_map(|&leeway| {
                (0..stores.max(1)).map(move |s| View { store: (s < stores).then_some(s), leeway })
            });
        each.collect()
    }

    /// Blocks of `size` units. Among many, each has partners that lie near it in order of their
    /// hours, and units that could swap places are not all taken.
    fn blocks(&self, size: usize) -> Vec<Vec<usize>> {
        let on = &self.search.schedule.on;
        let mut order: Vec<usize> = (0..self.window.plant.units.len()).collect();
        if order.len() > PARTNERS + 1 {
            order.sort_by_cached_key(|&unit| on.column(unit).filter(|&is_on| is_on).count());
            let mut seen = Vec::new();
            order.retain(|&unit| {
                let own = self.search.signature(unit);
                seen.push(own);
                size == 1 || seen.iter().filter(|&&other| other == own).count() <= size
            });
        }
        let partners =
            PARTNERS.max(self.depth.work / (4 * PAIR_WORK * self.window.len() * order.len()));
        let mut blocks: Vec<Vec<usize>> = (0..order.len()).map(|first| vec![first]).collect();
        for _ in 1..size.min(order.len()) {
            let grown = blocks.iter().flat_map(|block| {
                let later = block[block.len() - 1] + 1..order.len().min(block[0] + partners + 1);
                later.map(move |next| [&block[..], &[next]].concat())
            });
            blocks = grown.collect();
        }
        blocks.iter_mut().flatten().for_each(|place| *place = order[*place]);
        blocks
    }

    /// Tries every block in every view, until none has gained since it was last tried.
    fn descend(&mut self, size: usize, leeways: &[f64], resolution: Resolution, rounds: usize) {
        let views = self.views(leeways);
        let units = 0..self.window.plant.units.len();
        let mut signatures: Vec<u64> = units.map(|unit| self.search.signature(unit)).collect();
        let (mut fruitless, mut tried) = (0, HashSet::new());
        for _ in 0..rounds {
            self.rounds += 1;
            let blocks = self.blocks(size);
            for &view in &views {
                self.search.look(view);
                tried.clear();
                for block in &blocks {
                    let key =
                        block.iter().fold(0_u64, |key, &unit| key.wrapping_add(signatures[unit]));
                    if tried.insert(key) && self.search.improve(block, resolution, self.rounds) {
                        block
                            .iter()
                            .for_each(|&unit| signatures[unit] = self.search.signature(unit));
                        fruitless = 0;
                        tried.clear();
                    }
                    fruitless += 1;
                    if fruitless >= views.len() * blocks.len() && blocks == self.blocks(size) {
                        return;
                    }
                }
            }
        }
    }
}
