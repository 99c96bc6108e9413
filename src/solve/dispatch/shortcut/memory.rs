//! The active sets met so far, in which kind of step, and which one helped when another failed in a certain way.
//!
//! It only ever makes guesses, so a wrong or overwritten entry costs time and nothing else.

use super::cell::Cell;
use super::status::Status;
use super::violation::Violation;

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

#[derive(Debug)]
pub(super) struct Memory {
    units: usize,
    /// Set after set.
    statuses: Vec<Status>,
    /// By set: a hash of it, whose lowest bit says whether its power price was positive.
    marks: Vec<u64>,
    /// By a hash of a set and a violation.
    links: Vec<Number>,
    /// By a hash of a cell: eight more bits of that hash, and the set.
    cells: Vec<(u8, Number)>,
    hits: u32,
    misses: u32,
    rest: u32,
    /// For how many solves the coefficients have stayed the same.
    pub steady: u32,
}

impl Memory {
    pub fn new(units: usize) -> Self {
        Self {
            units,
            statuses: Vec::with_capacity(units * MOST_SETS),
            marks: Vec::with_capacity(MOST_SETS),
            links: vec![NONE; 1 << LINK_BITS],
            cells: vec![NO_CELL; 1 << CELL_BITS],
            hits: 0,
            misses: 0,
            rest: 0,
            steady: 0,
        }
    }

    pub fn clear(&mut self) {
        self.drop_sets();
        (self.hits, self.misses, self.rest, self.steady) = (0, 0, 0, 0);
    }

    pub fn drop_sets(&mut self) {
        self.statuses.clear();
        self.marks.clear();
        self.links.fill(NONE);
        self.cells.fill(NO_CELL);
    }

    pub fn is_full(&self) -> bool {
        self.marks.len() == MOST_SETS
    }

    #[inline]
    pub fn count_hit(&mut self) {
        self.hits = self.hits.saturating_add(1);
    }

    /// Returns whether guessing still pays. It does not in a system with too many sets.
    pub fn count_miss(&mut self) -> bool {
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
    pub fn statuses(&self, set: Number) -> &[Status] {
        &self.statuses[usize::from(set) * self.units..][..self.units]
    }

    /// Always false without losses, where the sign makes no difference.
    #[inline(always)]
    pub fn had_positive_price(&self, set: Number) -> bool {
        self.marks[usize::from(set)] & 1 == 1
    }

    /// The set's number. There must be room for it.
    pub fn keep(&mut self, statuses: &[Status], is_positive: bool) -> Number {
        let hash =
            statuses.iter().fold(0, |hash, status| mix(hash ^ status.code()).rotate_left(29));
        let mark = hash << 1 | u64::from(is_positive);
        let known = self.marks.iter().position(|&other| other == mark);
        known.unwrap_or_else(|| {
            self.statuses.extend_from_slice(statuses);
            self.marks.push(mark);
            self.marks.len() - 1
        }) as Number
    }

    /// The set of the last step in this cell.
    #[inline(always)]
    pub fn set_in(&self, cell: Cell) -> Option<Number> {
        let (place, tag) = place_and_tag(cell);
        let (own_tag, set) = self.cells[place];
        (own_tag == tag && set != NONE).then_some(set)
    }

    #[inline(always)]
    pub fn note(&mut self, cell: Cell, set: Number) {
        let (place, tag) = place_and_tag(cell);
        self.cells[place] = (tag, set);
    }

    /// What helped after a violation of this size, and after one of any size.
    #[inline]
    pub fn next(&self, failed: Number, violation: Violation) -> impl Iterator<Item = Number> {
        let links = [violation, violation.of_any_size()]
            .map(|violation| self.links[place(failed, violation)]);
        links.into_iter().filter(|&next| next != NONE)
    }

    #[inline]
    pub fn link(&mut self, failed: Number, violation: Violation, next: Number) {
        self.links[place(failed, violation)] = next;
    }
}

#[inline(always)]
fn place_and_tag(cell: Cell) -> (usize, u8) {
    let hash = mix(cell.code()) >> (64 - CELL_BITS - u8::BITS);
    ((hash >> u8::BITS) as usize, hash as u8)
}

#[inline]
fn place(failed: Number, Violation(code): Violation) -> usize {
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
        let set = memory.keep(&[Status::FREE], false);
        // From 512 MW on, a cell is 16 MW wide.
        memory.note(cell(700.0, 180.0), set);
        assert_eq!(memory.set_in(cell(527.0, 0.0)), Some(set));
        assert_eq!(memory.set_in(cell(529.0, 0.0)), None);
        assert_eq!(memory.set_in(cell(180.0, 700.0)), None);
        assert_eq!(cell(529.0, 0.0).neighbours().map(|own| memory.set_in(own)), [None, Some(set)]);
        memory.drop_sets();
        assert_eq!(memory.set_in(cell(527.0, 0.0)), None);
    }
}
