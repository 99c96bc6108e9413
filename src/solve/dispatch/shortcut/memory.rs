//! The active sets met so far, in which kind of step, and which one helped when another failed in a certain way.
//!
//! It only ever makes guesses, so a wrong or overwritten entry costs time and nothing else.

use serde::{Deserialize, Serialize};

use super::Fault;
use super::cell::Cell;
use super::stance::Stance;

/// A set's number, from 0. The greatest stands for none.
pub(super) type Number = u8;

const NONE: Number = Number::MAX;
const NO_CELL: (u8, Number) = (NONE, NONE);
pub(super) const MOST_SETS: usize = NONE as usize;
const LINK_BITS: u32 = 13;
const CELL_BITS: u32 = 12;
/// If so many misses come with less than half as many hits, no guess is made for so many solves.
const MISSES_JUDGED: u32 = 128;
const REST: u32 = 4096;

/// Checkpoints store it, since the last bits of an answer depend on the way that led to it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Memory {
    units: usize,
    /// Set after set.
    stances: Vec<Stance>,
    /// By set: a hash of it, whose lowest bit says whether its power price was positive.
    marks: Vec<u64>,
    /// By a hash of a set and a fault.
    links: Vec<Number>,
    /// By a hash of a cell: eight more bits of that hash, and the set. Checkpoints may lack them.
    #[serde(default = "no_cells")]
    cells: Vec<(u8, Number)>,
    hits: u32,
    misses: u32,
    rest: u32,
    /// For how many solves the terms have stayed the same.
    pub(super) steady: u32,
}

impl Memory {
    pub(super) fn new(units: usize) -> Self {
        Self {
            units,
            stances: Vec::with_capacity(units * MOST_SETS),
            marks: Vec::with_capacity(MOST_SETS),
            links: vec![NONE; 1 << LINK_BITS],
            cells: no_cells(),
            hits: 0,
            misses: 0,
            rest: 0,
            steady: 0,
        }
    }

    /// Takes on what was stored. False if that is no memory of such a problem.
    pub(super) fn restore(&mut self, stored: &Self) -> bool {
        let sets = stored.marks.len();
        let shape = |own: &Self| (own.units, own.links.len(), own.cells.len());
        let mut named = stored.links.iter().chain(stored.cells.iter().map(|(_, set)| set));
        let fits = shape(stored) == shape(self)
            && sets <= MOST_SETS
            && stored.stances.len() == sets * self.units
            && stored.misses < MISSES_JUDGED
            && named.all(|&set| set == NONE || usize::from(set) < sets);
        if fits {
            self.stances.clone_from(&stored.stances);
            self.marks.clone_from(&stored.marks);
            self.links.clone_from(&stored.links);
            self.cells.clone_from(&stored.cells);
            (self.hits, self.misses, self.rest) = (stored.hits, stored.misses, stored.rest);
            self.steady = stored.steady;
        }
        fits
    }

    pub(super) fn clear(&mut self) {
        self.drop_sets();
        (self.hits, self.misses, self.rest, self.steady) = (0, 0, 0, 0);
    }

    pub(super) fn drop_sets(&mut self) {
        self.stances.clear();
        self.marks.clear();
        self.links.fill(NONE);
        self.cells.fill(NO_CELL);
    }

    pub(super) fn is_full(&self) -> bool {
        self.marks.len() == MOST_SETS
    }

    #[inline]
    pub(super) fn count_hit(&mut self) {
        self.hits = self.hits.saturating_add(1);
    }

    /// Returns whether guessing still pays. It does not in a system with too many sets.
    pub(super) fn count_miss(&mut self) -> bool {
        if self.rest > 0 {
            self.rest -= 1;
            return false;
        }
        self.misses += 1;
        if self.misses == MISSES_JUDGED {
            self.rest = if self.hits < MISSES_JUDGED / 2 { REST } else { 0 };
            (self.hits, self.misses) = (0, 0);
        }
        self.rest == 0
    }

    #[inline(always)]
    pub(super) fn stances(&self, set: Number) -> &[Stance] {
        &self.stances[usize::from(set) * self.units..][..self.units]
    }

    /// Always false without losses, where the sign makes no difference.
    #[inline(always)]
    pub(super) fn had_positive_price(&self, set: Number) -> bool {
        self.marks[usize::from(set)] & 1 == 1
    }

    /// The set's number. There must be room for it.
    pub(super) fn keep(&mut self, stances: &[Stance], is_positive: bool) -> Number {
        let hash = stances.iter().fold(0, |hash, stance| mix(hash ^ stance.code()).rotate_left(29));
        let mark = hash << 1 | u64::from(is_positive);
        let known = self.marks.iter().position(|&other| other == mark);
        known.unwrap_or_else(|| {
            self.stances.extend_from_slice(stances);
            self.marks.push(mark);
            self.marks.len() - 1
        }) as Number
    }

    /// The set of the last step in this cell.
    #[inline(always)]
    pub(super) fn set_in(&self, cell: Cell) -> Option<Number> {
        let (place, tag) = place_and_tag(cell);
        let (own_tag, set) = self.cells[place];
        (own_tag == tag && set != NONE).then_some(set)
    }

    #[inline(always)]
    pub(super) fn note(&mut self, cell: Cell, set: Number) {
        let (place, tag) = place_and_tag(cell);
        self.cells[place] = (tag, set);
    }

    /// What helped after a fault of this size, and after one of any size.
    #[inline]
    pub(super) fn next(&self, failed: Number, fault: Fault) -> impl Iterator<Item = Number> {
        let links = [fault, fault.of_any_size()].map(|fault| self.links[place(failed, fault)]);
        links.into_iter().filter(|&next| next != NONE)
    }

    #[inline]
    pub(super) fn link(&mut self, failed: Number, fault: Fault, next: Number) {
        self.links[place(failed, fault)] = next;
    }
}

fn no_cells() -> Vec<(u8, Number)> {
    vec![NO_CELL; 1 << CELL_BITS]
}

#[inline(always)]
fn place_and_tag(cell: Cell) -> (usize, u8) {
    let hash = mix(cell.code()) >> (64 - CELL_BITS - u8::BITS);
    ((hash >> u8::BITS) as usize, hash as u8)
}

#[inline]
fn place(failed: Number, Fault(code): Fault) -> usize {
    (mix(u64::from(code) << 8 | u64::from(failed)) >> (64 - LINK_BITS)) as usize
}

/// Fibonacci hashing, whose high bits are the good ones.
#[inline]
fn mix(bits: u64) -> u64 {
    bits.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::dispatch::{Offer, Problem};

    fn cell(load_mw: f64, wind_mw: f64) -> Cell {
        let mut problem = Problem::default();
        problem.power.load_mw = load_mw;
        problem.power.offers = vec![Offer::flat(0.0, wind_mw, -5.0), Offer::flat(0.0, 900.0, 40.0)];
        Cell::of(&problem)
    }

    #[test]
    fn a_set_is_found_again_at_about_its_net_load() {
        let mut memory = Memory::new(1);
        let set = memory.keep(&[Stance::FREE], false);
        // From 512 MW on, a cell is 16 MW wide.
        memory.note(cell(700.0, 180.0), set);
        assert_eq!(memory.set_in(cell(527.0, 0.0)), Some(set));
        assert_eq!(memory.set_in(cell(529.0, 0.0)), None);
        assert_eq!(memory.set_in(cell(180.0, 700.0)), None);
        assert_eq!(cell(529.0, 0.0).neighbours().map(|own| memory.set_in(own)), [None, Some(set)]);
        memory.drop_sets();
        assert_eq!(memory.set_in(cell(527.0, 0.0)), None);
    }

    #[test]
    fn a_stored_memory_needs_no_cells_but_none_may_name_an_unknown_set() {
        let mut memory = Memory::new(1);
        memory.keep(&[Stance::MOST], false);
        let mut stored = serde_json::json!(memory);
        stored.as_object_mut().unwrap().remove("cells").unwrap();
        let mut restored = Memory::new(1);
        assert!(restored.restore(&serde_json::from_value(stored).unwrap()));
        assert_eq!(restored.stances(0), [Stance::MOST]);
        memory.note(cell(500.0, 0.0), 1);
        assert!(!restored.restore(&memory));
    }
}
