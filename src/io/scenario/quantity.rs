//! What a series holds, and so which values make sense.

use super::limits::MAX_MAGNITUDE;
use crate::units::MAX_MW;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Quantity {
    pub min: f64,
    pub max: f64,
    /// What sets `max`, where that is another key.
    pub max_key: Option<&'static str>,
    pub is_power: bool,
    pub is_price: bool,
    /// How many steps past the run's end are read.
    pub look_ahead_steps: usize,
}

impl Quantity {
    pub const POWER: Self = Self { is_power: true, ..Self::between(0.0, MAX_MW) };
    pub const PRICE: Self = Self { is_price: true, ..Self::between(-MAX_MAGNITUDE, MAX_MAGNITUDE) };
    pub const WATER: Self = Self::between(0.0, 250.0);

    pub const fn between(min: f64, max: f64) -> Self {
        Self { min, max, max_key: None, is_power: false, is_price: false, look_ahead_steps: 0 }
    }

    /// The value, less any rounding that a scale has carried past a bound.
    pub fn admit(&self, value: f64) -> Result<f64, String> {
        if value.is_nan() {
            Err("is not a number".into())
        } else if value < self.min {
            Err(format!("is below {}", self.min))
        } else if value > self.max + 1e-12 * self.max.abs() {
            let key = self.max_key.map(|key| format!("{key}, which is ")).unwrap_or_default();
            Err(format!("is above {key}{}", self.max))
        } else {
            Ok(value.min(self.max))
        }
    }
}
