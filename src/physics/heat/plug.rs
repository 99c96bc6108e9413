//! Plug flow in one supply or return pipe.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use super::decay::{decay, mean_decay};
use super::motion::{Motion, Passage};
use super::parcel::Parcel;
use super::parcels::Parcels;
use super::signal::Signal;
use super::tolerance::MAX_PARCELS;
use super::wall;
use crate::units::{greater, lesser};

/// The water in a pipe, from the end where it last left to the end where it last entered.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Plug {
    parcels: Parcels,
    wall_c: f64,
}

impl Plug {
    pub fn uniform(water_kg: f64, temperature_c: f64) -> Self {
        let parcels = vec![Parcel::uniform(water_kg, temperature_c)].into();
        Self { parcels, wall_c: temperature_c }
    }

    /// Fills the pipe as endless steady flow would, and returns the heat lost in a step of it.
    pub fn fill_steady(&mut self, motion: &Motion, inlet_c: f64) -> f64 {
        let (water_kg, ground_c) = (motion.water_kg, motion.ground_c);
        self.parcels.truncate(0);
        if motion.moved_kg == 0.0 {
            self.parcels.push(Parcel::uniform(water_kg, ground_c));
            self.wall_c = ground_c;
            return 0.0;
        }
        let tilt = motion.cooling * water_kg / motion.moved_kg;
        let parcel = Parcel::entered(water_kg, ground_c, inlet_c - ground_c, [0.0, tilt]);
        self.parcels.push(parcel);
        self.wall_c = motion.steady_outlet_c(inlet_c);
        motion.moved_kg * (inlet_c - self.wall_c)
    }

    #[inline]
    pub fn heat_kg_k(&self, wall_kg: f64) -> f64 {
        self.parcels.iter().map(Parcel::heat_kg_k).sum::<f64>() + wall_kg * self.wall_c
    }

    #[cfg(test)]
    pub fn parcel_count(&self) -> usize {
        self.parcels.len()
    }

    /// The mean temperature at one end through a step of standstill.
    pub fn standing_c(&self, motion: &Motion, at_outlet: bool) -> f64 {
        let now_c = match (self.parcels.first(), self.parcels.last()) {
            (Some(first), _) if at_outlet && motion.wall_kg == 0.0 => first.head_c(),
            (_, Some(last)) if !at_outlet => last.turned().head_c(),
            _ => self.wall_c,
        };
        motion.ground_c + (now_c - motion.ground_c) * mean_decay(motion.cooling)
    }

    /// Writes what would leave the pipe in a step with flow, and changes nothing.
    #[inline(always)]
    pub fn outflow(
        &self,
        motion: &Motion,
        inlet: &Signal,
        outlet: &mut Signal,
        passage: &mut Passage,
    ) {
        (passage.wall_c, passage.wall_loss_kg_k) = (self.wall_c, 0.0);
        if motion.wall_kg == 0.0 {
            (passage.left_c, passage.is_flushed) = self.up_to_wall(motion, inlet, outlet);
        } else {
            let mut before_wall = Signal::default();
            (passage.left_c, passage.is_flushed) = self.up_to_wall(motion, inlet, &mut before_wall);
            wall::pass(motion, &before_wall, outlet, passage);
        }
    }

    #[inline(always)]
    fn up_to_wall(&self, motion: &Motion, inlet: &Signal, outlet: &mut Signal) -> (f64, bool) {
        if motion.turned {
            push_out(self.parcels.iter().rev().map(Parcel::turned), motion, inlet, outlet)
        } else {
            push_out(self.parcels.iter().copied(), motion, inlet, outlet)
        }
    }

    /// Lets a step pass without flow, and returns the heat lost.
    pub fn stand(&mut self, motion: &Motion) -> f64 {
        let kept = decay(motion.cooling);
        let wall_drop_k = (self.wall_c - motion.ground_c) * (1.0 - kept);
        self.wall_c = motion.ground_c + (self.wall_c - motion.ground_c) * kept;
        self.cool_from(0, motion.ground_c, kept) + motion.wall_kg * wall_drop_k
    }

    /// Makes the step that [`Self::outflow`] looked at, and returns the heat lost.
    #[inline(always)]
    pub fn advance(&mut self, motion: &Motion, inlet: &Signal, passage: &Passage) -> f64 {
        if motion.turned {
            self.parcels.reverse();
            self.parcels.iter_mut().for_each(|p| *p = p.turned());
        }
        let ground_c = motion.ground_c;
        let (gone, gone_kg_k) = self.cut_off(motion.moved_kg);
        let mut loss_kg_k = gone_kg_k - motion.moved_kg * passage.left_c;
        loss_kg_k += self.cool_from(gone, ground_c, decay(motion.cooling));

        // What enters before this moment also leaves within the step.
        let stays_from = 1.0 - motion.water_kg / motion.moved_kg;
        for (start, end, inlet_c) in inlet.spans() {
            loss_kg_k += (end - start) * motion.moved_kg * inlet_c;
            let span = end - greater(start, stays_from);
            let mass_kg = span * motion.moved_kg;
            if mass_kg > 0.0 {
                let ages = [motion.cooling * (1.0 - end), motion.cooling * span];
                let parcel = Parcel::entered(mass_kg, ground_c, inlet_c - ground_c, ages);
                loss_kg_k -= parcel.heat_kg_k();
                self.parcels.push(parcel);
            }
        }
        while self.parcels.len() > MAX_PARCELS {
            self.merge_most_alike();
        }
        self.wall_c = passage.wall_c;
        if motion.cooling == 0.0 {
            // All that the sum holds is rounding error, of either sign.
            return 0.0;
        }
        loss_kg_k + passage.wall_loss_kg_k
    }

    /// Cuts up to `mass_kg` from the outlet end. Returns how many parcels that uses up, and its heat.
    #[inline(always)]
    fn cut_off(&mut self, mut mass_kg: f64) -> (usize, f64) {
        let (mut heat_kg_k, mut gone) = (0.0, 0);
        for parcel in self.parcels.iter_mut() {
            if parcel.mass_kg > mass_kg {
                heat_kg_k += parcel.cut(mass_kg);
                break;
            }
            mass_kg -= parcel.mass_kg;
            heat_kg_k += parcel.heat_kg_k();
            gone += 1;
        }
        (gone, heat_kg_k)
    }

    /// Drops the parcels before `first`, cools the others, and returns the heat that those lose.
    #[inline(always)]
    fn cool_from(&mut self, first: usize, ground_c: f64, kept: f64) -> f64 {
        let parcels = Cell::from_mut(&mut *self.parcels).as_slice_of_cells();
        let (staying, mut above_ground_kg_k) = (parcels.len() - first, 0.0);
        for (place, parcel) in parcels.iter().zip(&parcels[first..]) {
            let mut parcel = parcel.get();
            above_ground_kg_k += parcel.heat_kg_k() - parcel.mass_kg * ground_c;
            parcel.cool(ground_c, kept);
            place.set(parcel);
        }
        self.parcels.truncate(staying);
        above_ground_kg_k * (1.0 - kept)
    }

    #[inline(never)]
    fn merge_most_alike(&mut self) {
        let (mut best, mut least) = (0, f64::INFINITY);
        for (index, pair) in self.parcels.windows(2).enumerate() {
            let error = pair[0].merge_error(&pair[1]);
            if error < least {
                (best, least) = (index, error);
            }
        }
        self.parcels[best] = self.parcels[best].merged(&self.parcels[best + 1]);
        self.parcels.copy_within(best + 2.., best + 1);
        self.parcels.truncate(self.parcels.len() - 1);
    }
}

/// Writes `parcels` to `outlet` as they leave, then any of `inlet` that gets right through.
/// Returns the mean temperature, and whether some did.
#[inline(always)]
fn push_out(
    parcels: impl Iterator<Item = Parcel>,
    &Motion { moved_kg, cooling, ground_c, .. }: &Motion,
    inlet: &Signal,
    outlet: &mut Signal,
) -> (f64, bool) {
    let per_kg = 1.0 / moved_kg;
    let (mut now, mut kept, mut mean_k) = (0.0, 1.0, 0.0);
    let is_flushed = outlet.write(
        #[inline(always)]
        |pen| {
            for parcel in parcels {
                let (span, rest) = (parcel.mass_kg * per_kg, 1.0 - now);
                if span >= rest {
                    let leaving_k =
                        kept * parcel.leaving_k(ground_c, rest / span, cooling * rest).0;
                    mean_k += rest * leaving_k;
                    pen.push(1.0, ground_c + leaving_k);
                    return false;
                }
                let (own_k, own_kept) = parcel.leaving_k(ground_c, 1.0, cooling * span);
                let leaving_k = kept * own_k;
                now += span;
                kept *= own_kept;
                mean_k += span * leaving_k;
                pen.push(now, ground_c + leaving_k);
            }
            let delay = now;
            for (_, end, inlet_c) in inlet.spans() {
                let until = lesser(end + delay, 1.0);
                let leaving_k = kept * (inlet_c - ground_c);
                mean_k += (until - now) * leaving_k;
                pen.push(until, ground_c + leaving_k);
                now = until;
            }
            true
        },
    );
    (ground_c + mean_k, is_flushed)
}
