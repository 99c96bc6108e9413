//! The heat capacity of a pipe's wall, as one mixed volume at the outlet.

use super::decay::{decay, mean_decay};
use super::motion::{Motion, Passage};
use super::signal::Signal;

/// A change that the wall delays is given a segment of its own for this many time constants, so
/// that it is not spread over the rest of a long step.
const SETTLING: f64 = 2.0;
/// Smaller changes are not worth that segment.
const FRONT_K: f64 = 0.5;

/// Passes `inlet` through a wall that starts at `passage.wall_c`, and adds its loss to `passage`.
///
/// The wall relaxes toward the inlet less the wall's own part of Sukhov's drop. So steady flow
/// gives that formula exactly, and as the flow stops the wall cools just as the water does.
pub(super) fn pass(motion: &Motion, inlet: &Signal, outlet: &mut Signal, passage: &mut Passage) {
    let ground_c = motion.ground_c;
    let cooled_kg = motion.cooling * motion.wall_kg;
    let survives = decay(cooled_kg / motion.moved_kg);
    let bypassing_kg = motion.moved_kg - (motion.moved_kg + cooled_kg) * survives;
    let rate = motion.moved_kg / motion.wall_kg + motion.cooling;
    let mut wall_k = passage.wall_c - ground_c;
    outlet.write(|pen| {
        for (start, end, inlet_c) in inlet.spans() {
            let inlet_k = inlet_c - ground_c;
            let target_k = inlet_k * survives;
            let is_front = (wall_k - target_k).abs() > FRONT_K;
            let settled = start + SETTLING / rate;
            let is_split = is_front && rate * (end - start) > 2.0 * SETTLING;
            let mut from = start;
            for &to in &[settled, end][usize::from(!is_split)..] {
                let exponent = rate * (to - from);
                let mean_gap_k = (wall_k - target_k) * mean_decay(exponent);
                let mean_k = target_k + mean_gap_k;
                wall_k -= mean_gap_k * exponent;
                passage.wall_loss_kg_k +=
                    (to - from) * (bypassing_kg * inlet_k + cooled_kg * mean_k);
                pen.push(to, ground_c + mean_k);
                from = to;
            }
        }
    });
    passage.wall_c = ground_c + wall_k;
}
