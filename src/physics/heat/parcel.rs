//! A stretch of water that entered a pipe at one temperature.

use serde::{Deserialize, Serialize};

use super::decay::{SMALL, decay, mean_decay, mean_decays};

/// Keeps `exp(tilt)` far from overflow. Water this much older is at the ground's temperature.
const MAX_TILT: f64 = 100.0;

/// The head of a parcel entered before its tail and has cooled for longer. At the share `x` of its
/// mass behind the head, the temperature is `base_c + head_k * exp(tilt * x)`. Cooling keeps that
/// form, so a parcel is exact however long the step that made it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Parcel {
    pub mass_kg: f64,
    base_c: f64,
    head_k: f64,
    tilt: f64,
    /// The mean of `exp(tilt * x)`.
    shape: f64,
}

impl Parcel {
    pub fn uniform(mass_kg: f64, temperature_c: f64) -> Self {
        Self::tilted(mass_kg, temperature_c, 0.0, 0.0)
    }

    /// Water that entered `entry_k` above the ground. Its tail has decayed by `age`, and its head
    /// by `tilt` more. Neither is negative.
    #[inline(always)]
    pub fn entered(mass_kg: f64, ground_c: f64, entry_k: f64, [age, tilt]: [f64; 2]) -> Self {
        let head_age = age + tilt;
        if head_age >= SMALL {
            return Self::entered_long_ago(mass_kg, ground_c, entry_k, [age, tilt]);
        }
        let [shape, lost] = mean_decays([-tilt, head_age]);
        Self { mass_kg, base_c: ground_c, head_k: entry_k * (1.0 - head_age * lost), tilt, shape }
    }

    /// This keeps the mean, also where the head is too cold for a number.
    #[cold]
    #[inline(never)]
    fn entered_long_ago(mass_kg: f64, ground_c: f64, entry_k: f64, [age, tilt]: [f64; 2]) -> Self {
        Self::tilted(mass_kg, ground_c, entry_k * decay(age) * mean_decay(tilt), tilt)
    }

    #[inline]
    fn tilted(mass_kg: f64, base_c: f64, mean_k: f64, tilt: f64) -> Self {
        let tilt = tilt.clamp(-MAX_TILT, MAX_TILT);
        let shape = mean_decay(-tilt);
        Self { mass_kg, base_c, head_k: mean_k / shape, tilt, shape }
    }

    fn mean_k(&self) -> f64 {
        self.head_k * self.shape
    }

    pub fn heat_kg_k(&self) -> f64 {
        self.mass_kg * (self.base_c + self.mean_k())
    }

    pub fn head_c(&self) -> f64 {
        self.base_c + self.head_k
    }

    /// The same water, seen from the pipe's other end.
    pub fn turned(&self) -> Self {
        Self::tilted(self.mass_kg, self.base_c, self.mean_k(), -self.tilt)
    }

    /// Leaves the share `kept` of the difference to the ground.
    pub fn cool(&mut self, ground_c: f64, kept: f64) {
        self.base_c = ground_c + (self.base_c - ground_c) * kept;
        self.head_k *= kept;
    }

    /// The mean difference to the ground of the leading `share` as it leaves the pipe, if the head
    /// leaves now and the last of that share decays by `wait` more. Also `exp(-wait)`.
    #[inline(always)]
    pub fn leaving_k(&self, ground_c: f64, share: f64, wait: f64) -> (f64, f64) {
        let [tilted, level] = mean_decays([wait - self.tilt * share, wait]);
        (self.head_k * tilted + (self.base_c - ground_c) * level, 1.0 - wait * level)
    }

    /// Removes the leading `mass_kg`, which is less than all, and returns its heat.
    #[inline(always)]
    pub fn cut(&mut self, mass_kg: f64) -> f64 {
        let tilt = self.tilt * (mass_kg / self.mass_kg);
        self.mass_kg -= mass_kg;
        self.tilt -= tilt;
        let [cut_shape, shape] = mean_decays([-tilt, -self.tilt]);
        let heat_kg_k = mass_kg * (self.base_c + self.head_k * cut_shape);
        self.head_k *= 1.0 + tilt * cut_shape;
        self.shape = shape;
        heat_kg_k
    }

    /// The gentler of the two slopes, over both masses: exact in steady flow, and never a new peak.
    fn joint_tilt(&self, behind: &Self) -> f64 {
        if self.tilt * behind.tilt <= 0.0 {
            return 0.0;
        }
        let self_is_gentler = self.tilt.abs() * behind.mass_kg < behind.tilt.abs() * self.mass_kg;
        let gentler = if self_is_gentler { self } else { behind };
        gentler.tilt * (self.mass_kg + behind.mass_kg) / gentler.mass_kg
    }

    /// About the squared error, in kg·K², that merging with the parcel behind would add.
    pub fn merge_error(&self, behind: &Self) -> f64 {
        let rise_k = behind.base_c + behind.mean_k() - self.base_c - self.mean_k();
        let explained_k = 0.25 * (self.mean_k() + behind.mean_k()) * self.joint_tilt(behind);
        let weight_kg = self.mass_kg * behind.mass_kg / (self.mass_kg + behind.mass_kg);
        weight_kg * (rise_k - explained_k).powi(2)
    }

    /// One parcel with the mass and the heat of both.
    pub fn merged(&self, behind: &Self) -> Self {
        let mass_kg = self.mass_kg + behind.mass_kg;
        let blend = |a: f64, b: f64| a + (b - a) * (behind.mass_kg / mass_kg);
        Self::tilted(
            mass_kg,
            blend(self.base_c, behind.base_c),
            blend(self.mean_k(), behind.mean_k()),
            self.joint_tilt(behind),
        )
    }
}
