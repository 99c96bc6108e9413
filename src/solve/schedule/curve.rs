//! A convex, piecewise linear cost of the level of a store.

use std::cmp::Ordering;

use crate::units::{greater, lesser};

/// A curve with more pieces than this is thinned out.
const MOST_PIECES: usize = 128;
/// Slopes that differ by this share are one.
const SAME_SLOPE: f64 = 1e-12;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Piece {
    pub width: f64,
    pub slope: f64,
}

impl Piece {
    /// The chord over both.
    #[inline]
    pub fn joined(self, other: Self) -> Self {
        let width = self.width + other.width;
        Self { width, slope: (self.width * self.slope + other.width * other.slope) / width }
    }
}

/// Its slopes rise. It is nil at `start`, and goes on straight beyond its ends.
#[derive(Debug, Clone, Default)]
pub(super) struct Curve {
    pub start: f64,
    pub pieces: Vec<Piece>,
}

impl Curve {
    pub fn at(&self, level: f64) -> f64 {
        let (mut left, mut cost) = (level - self.start, 0.0);
        for (i, piece) in self.pieces.iter().enumerate() {
            if left <= piece.width || i + 1 == self.pieces.len() {
                return cost + left * piece.slope;
            }
            (left, cost) = (left - piece.width, cost + piece.width * piece.slope);
        }
        cost
    }

    /// The same from `lower` to `upper`.
    pub fn within(&self, lower: f64, upper: f64) -> Self {
        let mut cut = Self::default();
        cut.precede(self, (0.0, &[]), 1.0, [lower, upper], |_| {});
        cut
    }

    /// Becomes the least cost from one step earlier, for levels in `range`: the level is multiplied
    /// by `retention`, then some of it is drawn at the convex cost `stage`, whose pieces start at
    /// `least_drawn`, and `later` follows. `place` is shown from which level, after standing, each
    /// piece of the stage is drawn.
    #[inline]
    pub fn precede(
        &mut self,
        later: &Self,
        (least_drawn, stage): (f64, &[Piece]),
        retention: f64,
        range: [f64; 2],
        mut place: impl FnMut(f64),
    ) {
        self.start = range[0];
        self.pieces.clear();
        let (lower, upper, stretch) = (range[0] * retention, range[1] * retention, 1.0 / retention);
        let (mut level, mut covered, mut last_slope) = (later.start + least_drawn, lower, 0.0);
        let mut add = |level: &mut f64, piece: &Piece| {
            *level += piece.width;
            last_slope = piece.slope;
            let end = lesser(*level, upper);
            if end > covered {
                let (width, slope) = ((end - covered) * stretch, piece.slope * retention);
                covered = end;
                match self.pieces.last_mut() {
                    Some(last) if slope - last.slope <= SAME_SLOPE * slope.abs() => {
                        last.width += width;
                    }
                    _ => self.pieces.push(Piece { width, slope }),
                }
            }
        };
        let mut rest = later.pieces.iter().peekable();
        for piece in stage {
            while let Some(cheaper) = rest.next_if(|own| own.slope <= piece.slope) {
                add(&mut level, cheaper);
            }
            place(level);
            add(&mut level, piece);
        }
        rest.for_each(|piece| add(&mut level, piece));
        let width = greater(upper - covered, 0.0) * stretch;
        match self.pieces.last_mut() {
            Some(last) => last.width += width,
            None => self.pieces.push(Piece { width, slope: last_slope * retention }),
        }
        if self.pieces.len() > MOST_PIECES {
            thin(&mut self.pieces);
        }
    }

    /// Adds this slope below a level, which keeps it convex if the slope is negative.
    pub fn bend(&mut self, level: f64, slope: f64) {
        let mut left = level - self.start;
        for i in 0..self.pieces.len() {
            let own = &mut self.pieces[i];
            if left <= 0.0 {
                return;
            } else if left < own.width {
                own.width -= left;
                let lower = Piece { width: left, slope: own.slope + slope };
                return self.pieces.insert(i, lower);
            }
            own.slope += slope;
            left -= own.width;
        }
    }

    /// The pieces from `level` upward or downward. The last has no end.
    #[inline]
    pub fn away_from(&self, level: f64, upward: bool) -> impl Iterator<Item = Piece> {
        let (mut i, mut below) = (0, level - self.start);
        while i + 1 < self.pieces.len() && below > self.pieces[i].width {
            (i, below) = (i + 1, below - self.pieces[i].width);
        }
        let count = if upward { self.pieces.len() - i } else { i + 1 };
        (0..count).map(move |k| {
            let Piece { width, slope } = self.pieces[if upward { i + k } else { i - k }];
            let width = match (k, upward) {
                _ if k + 1 == count => f64::INFINITY,
                (0, true) => width - below,
                (0, false) => below,
                _ => width,
            };
            Piece { width, slope }
        })
    }
}

/// Replaces by their chord the third of the neighbours that lie nearest to it.
pub(super) fn thin(pieces: &mut Vec<Piece>) {
    let sag = |a: Piece, b: Piece| (b.slope - a.slope) * a.width * b.width / (a.width + b.width);
    let mut sags: Vec<f64> = pieces.windows(2).map(|two| sag(two[0], two[1])).collect();
    let third = sags.len() / 3;
    let most = *sags.select_nth_unstable_by(third, f64::total_cmp).1;
    pieces.dedup_by(|next, last| {
        // A sag that is no number counts as none, so that every call leaves fewer.
        let is_near = sag(*last, *next).partial_cmp(&most).is_none_or(Ordering::is_le);
        if is_near {
            *last = last.joined(*next);
        }
        is_near
    });
}
