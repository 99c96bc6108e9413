//! A value curve as a plan keeps it: at a few levels, which crowd around the planned one.

use crate::solve::schedule::curve::{Curve, Piece};
use crate::units::greater;

/// The share of a store's range that each side of an outline spans at least.
const NARROWEST: f64 = 1e-6;

/// The `k`-th of the `N` levels on a side lies `(k/N)²` of that side away from the centre.
#[derive(Debug, Clone, Copy)]
pub(in crate::solve::schedule) struct Outline<const N: usize> {
    pub centre_mwh: f64,
    /// Below the centre, and above.
    sides_mwh: [f32; 2],
    /// At each level, how much more the energy in store is worth than at the centre.
    worths: [[f32; N]; 2],
}

impl<const N: usize> Outline<N> {
    /// Of a curve that is flat.
    #[inline]
    pub fn around(centre_mwh: f64, [lower, upper]: [f64; 2]) -> Self {
        let least = NARROWEST * greater(upper - lower, 1e-3);
        let sides = [centre_mwh - lower, upper - centre_mwh];
        let sides_mwh = sides.map(|side| greater(side, least) as f32);
        Self { centre_mwh, sides_mwh, worths: [[0.0; N]; 2] }
    }

    #[inline(always)]
    fn distance(&self, side: usize, k: usize) -> f64 {
        f64::from(self.sides_mwh[side]) * ((k * k) as f64 * (1.0 / (N * N) as f64))
    }

    /// Adds a share of a cost of the level. That is convex, and so the greatest of its pieces' lines.
    #[inline(always)]
    pub fn add(&mut self, cost: &Curve, share: f64) {
        for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
            let (mut distances, mut costs) = ([0.0; N], [f64::NEG_INFINITY; N]);
            for (k, distance) in distances.iter_mut().enumerate() {
                *distance = self.distance(side, k + 1);
            }
            let (mut passed, mut sum) = (0.0, 0.0);
            for Piece { width, slope } in cost.away_from(self.centre_mwh, side == 1) {
                let rise = sign * slope;
                for (cost, distance) in costs.iter_mut().zip(&distances) {
                    *cost = greater(*cost, (sum - rise * passed) + rise * distance);
                }
                (passed, sum) = (passed + width, sum + width * rise);
            }
            for (worth, cost) in self.worths[side].iter_mut().zip(&costs) {
                *worth -= (share * cost) as f32;
            }
        }
    }

    /// The stretch that holds a level: how far from the centre it starts, the worth there, and the
    /// value of a MWh on it.
    #[inline]
    fn stretch(&self, side: usize, k: usize) -> (f64, f64, f64) {
        let (near, far) = (self.distance(side, k), self.distance(side, k + 1));
        let worth = k.checked_sub(1).map_or(0.0, |k| f64::from(self.worths[side][k]));
        let value = (f64::from(self.worths[side][k]) - worth) / (far - near);
        (near, worth, if side == 1 { value } else { -value })
    }

    #[inline]
    fn locate(&self, level_mwh: f64) -> (usize, usize) {
        let side = usize::from(level_mwh >= self.centre_mwh);
        let share = (level_mwh - self.centre_mwh).abs() as f32 / self.sides_mwh[side];
        (side, ((share.sqrt() * N as f32) as usize).min(N - 1))
    }

    /// How much more this level is worth than the centre.
    #[inline]
    pub fn worth(&self, level_mwh: f64) -> f64 {
        let (side, k) = self.locate(level_mwh);
        let (near, worth, value) = self.stretch(side, k);
        worth + value * (level_mwh - self.centre_mwh - if side == 1 { near } else { -near })
    }

    /// Of one more MWh.
    #[inline]
    pub fn value(&self, level_mwh: f64) -> f64 {
        let (side, k) = self.locate(level_mwh);
        self.stretch(side, k).2
    }

    /// Writes it as a cost of the level.
    pub fn write(&self, curve: &mut Curve) {
        curve.start = self.centre_mwh - f64::from(self.sides_mwh[0]);
        curve.pieces.clear();
        let mut least = f64::NEG_INFINITY;
        for (side, k) in (0..N).rev().map(|k| (0, k)).chain((0..N).map(|k| (1, k))) {
            let (near, _, value) = self.stretch(side, k);
            // Rounding must not make it concave.
            least = greater(-value, least);
            curve.pieces.push(Piece { width: self.distance(side, k + 1) - near, slope: least });
        }
    }
}
