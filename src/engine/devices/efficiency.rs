//! The heat that an electric boiler makes of a MWh: as given, or by its temperatures.

use crate::engine::time::Profile;

const ZERO_CELSIUS_K: f64 = 273.15;

#[derive(Debug, Clone)]
pub(crate) enum Efficiency {
    Given(Profile),
    ShareOfIdeal(Box<HeatPump>),
}

#[derive(Debug, Clone)]
pub(crate) struct HeatPump {
    pub share: f64,
    pub max_cop: f64,
    pub source_c: Profile,
    /// None for Carnot's cycle, which has one temperature on each side.
    pub lorenz: Option<Glides>,
    /// Where the set point follows the load, this is only the middle of its range.
    pub supply_c: Profile,
    pub follows_load: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Glides {
    pub source_cooling_k: f64,
    pub return_c: Profile,
}

impl Efficiency {
    /// As far as it is known without the water.
    pub fn at(&self, step: usize) -> f64 {
        self.at_set_point(step, None)
    }

    #[inline]
    pub fn at_set_point(&self, step: usize, set_point_c: Option<f64>) -> f64 {
        match self {
            Self::Given(series) => series.at(step),
            Self::ShareOfIdeal(pump) => pump.cop(step, set_point_c.filter(|_| pump.follows_load)),
        }
    }
}

impl HeatPump {
    fn cop(&self, step: usize, supply_c: Option<f64>) -> f64 {
        let mut hot_k = supply_c.unwrap_or_else(|| self.supply_c.at(step)) + ZERO_CELSIUS_K;
        let mut cold_k = self.source_c.at(step) + ZERO_CELSIUS_K;
        if let Some(Glides { source_cooling_k, return_c }) = &self.lorenz {
            hot_k = logarithmic_mean(hot_k, return_c.at(step) + ZERO_CELSIUS_K);
            cold_k = logarithmic_mean(cold_k, cold_k - source_cooling_k);
        }
        (self.share * hot_k / (hot_k - cold_k).max(0.0)).clamp(1.0, self.max_cop)
    }
}

fn logarithmic_mean(a: f64, b: f64) -> f64 {
    if a == b { a } else { (a - b) / libm::log1p((a - b) / b) }
}
