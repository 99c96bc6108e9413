//! A few equally likely outcomes of the wind on a forecast, for which the value curves allow.

use std::sync::Arc;

use crate::engine::devices::renewable::Renewable;
use crate::engine::model::Model;
use crate::engine::model::spread::Spread;
use crate::engine::model::uncertainty::{CORRELATION, Correlation, ERROR_STD, History};
use crate::engine::world::UnitId;

/// The mean of each fifth of the standard normal distribution.
const NORMALS: [f64; 5] = [-1.3998, -0.5319, 0.0, 0.5319, 1.3998];

/// All plants err together, but by so much less that their sum spreads about as it does in samples.
#[derive(Default)]
pub(super) struct ForecastErrors {
    /// In the model's order.
    plants: Vec<(UnitId, Arc<Spread>)>,
    narrowing: f64,
}

impl ForecastErrors {
    pub fn new(model: &Model) -> Self {
        let uncertainty = &model.uncertainty;
        let (error_std, mut logistic) = (uncertainty.error_std.unwrap_or(ERROR_STD), None);
        let spread = |(id, history): &(UnitId, Option<_>)| match history {
            Some(History { rows, .. }) => Some((*id, Arc::new(Spread::fit(rows)))),
            None => (error_std > 0.0).then(|| {
                (*id, logistic.get_or_insert_with(|| Arc::new(Spread::logistic(error_std))).clone())
            }),
        };
        let plants: Vec<_> = uncertainty.plants.iter().filter_map(spread).collect();
        let uniform = |correlation: f64| correlation + (1.0 - correlation) / plants.len() as f64;
        let variance_of_mean = match &uncertainty.correlation {
            None => uniform(CORRELATION),
            Some(Correlation::Uniform(correlation)) => uniform(*correlation),
            Some(Correlation::Factor(rows)) => {
                let column = |k: usize| rows.iter().filter_map(|(_, row)| row.get(k)).sum::<f64>();
                (0..rows.len()).map(|k| (column(k) / rows.len() as f64).powi(2)).sum()
            }
        };
        Self { plants, narrowing: variance_of_mean.sqrt() }
    }

    /// None if no plant errs.
    pub fn weights(&self) -> Vec<f64> {
        vec![1.0 / NORMALS.len() as f64; if self.plants.is_empty() { 0 } else { NORMALS.len() }]
    }

    pub fn available_mw(
        &self,
        id: UnitId,
        plant: &Renewable,
        forecast_mw: f64,
        outcome: usize,
    ) -> f64 {
        let (place, capacity_mw) =
            (self.plants.binary_search_by_key(&id, |own| own.0), plant.capacity.0);
        let Some(place) = place.ok().filter(|_| capacity_mw > 0.0) else { return forecast_mw };
        let normal = NORMALS[outcome] * self.narrowing;
        self.plants[place].1.outputs(&[forecast_mw / capacity_mw], &[normal])[0] * capacity_mw
    }
}
