//! All that the samples of a scenario have in common: what is drawn, and from which distributions.

use std::sync::Arc;

use super::blocks::Blocks;
use super::memory::{self, Process};
use crate::engine::model::spread::{Spread, exp};
use crate::engine::model::uncertainty::{
    CORRELATION, Correlation, ERROR_STD, History, MEMORY_H, Uncertainty,
};
use crate::engine::model::{Device, Model, UnitId};
use crate::text::{amount, count};

/// Even, since normal numbers come in pairs.
pub(super) const STRETCH_STEPS: usize = 32;

pub(super) type Stretch = [f64; STRETCH_STEPS];

/// The mean error of a history, as a share of capacity, from which it is worth a warning.
const NOTABLE_BIAS: f64 = 0.02;

#[derive(Default)]
pub(crate) struct Distributions {
    /// The purpose and name of each stream of normal numbers.
    pub(super) sources: Vec<(String, String)>,
    pub(super) plants: Vec<Plant>,
    /// By unit, its place in `plants`.
    pub(super) places: Vec<Option<usize>>,
    /// A step of over an hour is the mean of this many draws.
    pub(super) draws: usize,
    pub(super) blocks: Option<Blocks>,
    /// What is drawn, for people.
    pub description: Vec<String>,
    pub warnings: Vec<String>,
}

pub(super) struct Plant {
    pub capacity_mw: f64,
    pub spread: Arc<Spread>,
    pub parts: Vec<Part>,
}

impl Plant {
    /// For each step of a stretch, the mean over its draws.
    #[inline(always)]
    pub fn available_mw(&self, forecasts_mw: &Stretch, normals: &[f64]) -> Stretch {
        let (mut forecasts, mut sums) = (*forecasts_mw, [0.0; STRETCH_STEPS]);
        if self.capacity_mw == 0.0 {
            return sums;
        }
        forecasts.iter_mut().for_each(|forecast| *forecast /= self.capacity_mw);
        let (draws, mut drawn) = (normals.len() / STRETCH_STEPS, [0.0; STRETCH_STEPS]);
        for draw in 0..draws {
            for (step, normal) in drawn.iter_mut().enumerate() {
                *normal = normals[step * draws + draw];
            }
            let outputs = self.spread.outputs(&forecasts, &drawn);
            sums.iter_mut().zip(outputs).for_each(|(sum, output)| *sum += output);
        }
        sums.iter_mut().for_each(|sum| *sum = *sum / draws as f64 * self.capacity_mw);
        sums
    }
}

/// One of the processes whose sum is a plant's normal number.
pub(super) struct Part {
    /// What is left of it from one draw to the next, and the factor on what is new.
    pub kept: f64,
    pub renewed: f64,
    /// Places in `sources`, and the factor on each.
    pub loadings: Vec<(usize, f64)>,
}

impl Distributions {
    pub fn new(model: &Model) -> Self {
        let uncertainty = &model.uncertainty;
        let draws = (model.axis.step_s as usize).div_ceil(3600);
        let mut distributions =
            Self { places: vec![None; model.units.len()], draws, ..Self::default() };
        let error_std = uncertainty.error_std.unwrap_or(ERROR_STD);
        let usual = [Process { weight: 1.0, memory_h: uncertainty.memory_h.unwrap_or(MEMORY_H) }];
        let (mut logistic, mut unfitted) = (None, 0);
        for (id, history) in &uncertainty.plants {
            if let Some(history) = history {
                let spread = Spread::fit(&history.rows);
                let fitted = memory::fit(history, &spread);
                distributions.describe_fit(&model.units[id.0].name, history);
                distributions.add(
                    model,
                    *id,
                    Arc::new(spread),
                    fitted.as_ref().map_or(&usual, |both| both),
                );
            } else if error_std > 0.0 {
                let spread = logistic.get_or_insert_with(|| Arc::new(Spread::logistic(error_std)));
                distributions.add(model, *id, spread.clone(), &usual);
                unfitted += 1;
            }
        }
        distributions.describe_errors(uncertainty, unfitted);
        distributions.resample(model);
        if !uncertainty.outages.is_empty() {
            distributions
                .description
                .push(format!("outages of {}", count(uncertainty.outages.len(), "unit")));
        }
        if distributions.description.is_empty() {
            distributions
                .warnings
                .push("nothing is left to chance, so all samples are the same".into());
        }
        distributions
    }

    fn add(&mut self, model: &Model, id: UnitId, spread: Arc<Spread>, processes: &[Process]) {
        let unit = &model.units[id.0];
        let (Device::Wind(plant) | Device::Solar(plant)) = &unit.device else { return };
        if !plant.actual_mw.is_twin_of(&plant.forecast_mw) {
            self.warnings.push(format!(
                "{}.{}.actual_mw is not used: each sample draws its own around the forecast",
                unit.device.kind(),
                unit.name
            ));
        }
        let draw_h = model.axis.step_h() / self.draws as f64;
        let mut parts = Vec::new();
        for (number, Process { weight, memory_h }) in processes.iter().enumerate() {
            let mut loadings = Vec::new();
            for (purpose, name, factor) in shocks(model, id) {
                let source = (format!("{purpose} {number}"), name.to_owned());
                let place = self.sources.iter().position(|known| *known == source);
                loadings.push((place.unwrap_or(self.sources.len()), factor * weight.sqrt()));
                self.sources.extend(place.is_none().then_some(source));
            }
            let kept = exp(-draw_h / memory_h.abs());
            parts.push(Part { kept, renewed: (1.0 - kept * kept).sqrt(), loadings });
        }
        self.places[id.0] = Some(self.plants.len());
        self.plants.push(Plant { capacity_mw: plant.capacity.0, spread, parts });
    }

    fn resample(&mut self, model: &Model) {
        let has_wind = model.units.iter().any(|unit| matches!(unit.device, Device::Wind(_)));
        let Some(resampling) = model.uncertainty.resampling.filter(|_| has_wind) else { return };
        self.blocks = Blocks::new(resampling, &model.axis);
        let [block, season] =
            [resampling.block_days, resampling.season_days].map(|days| count(days, "day"));
        if self.blocks.is_some() {
            self.description
                .push(format!("wind from blocks of {block}, each moved by up to {season}"));
        } else {
            self.warnings.push(format!(
                "uncertainty.resample_days has no effect: the run is too short to move a block of {block}"
            ));
        }
    }

    fn describe_fit(&mut self, name: &str, History { rows, capacity, .. }: &History) {
        let errors = || rows.iter().map(|row| row.actual - row.forecast);
        let bias = errors().sum::<f64>() / rows.len() as f64;
        let rms = (errors().map(|error| error * error).sum::<f64>() / rows.len() as f64).sqrt();
        self.description.push(format!(
            "errors of {name} fitted to {} with a capacity of {capacity}: root mean square {rms:.3}, mean {bias:+.3}",
            count(rows.len(), "row"),
        ));
        if bias.abs() > NOTABLE_BIAS {
            self.warnings.push(format!(
                "in the error_history of {name}, output is {}% of capacity {} the forecast on average; the samples keep that bias",
                amount(100.0 * bias.abs()),
                if bias > 0.0 { "above" } else { "below" },
            ));
        }
    }

    fn describe_errors(&mut self, uncertainty: &Uncertainty, unfitted: usize) {
        let stated = |value: Option<f64>, default: f64| {
            value.map_or_else(|| format!("{default} (default)"), |value| value.to_string())
        };
        if unfitted > 0 {
            self.description.push(format!(
                "errors of {}: error_std {}, memory_h {}",
                count(unfitted, "wind farm"),
                stated(uncertainty.error_std, ERROR_STD),
                stated(uncertainty.memory_h, MEMORY_H),
            ));
        }
        if self.plants.len() > 1 {
            let correlation = match uncertainty.correlation {
                Some(Correlation::Factor(_)) => "from the matrix".to_owned(),
                Some(Correlation::Uniform(value)) => value.to_string(),
                None => stated(None, CORRELATION),
            };
            self.description.push(format!("correlation {correlation}"));
        }
    }
}

/// The streams that drive a plant, by purpose and name, with factors whose squares sum to 1.
fn shocks(model: &Model, id: UnitId) -> Vec<(&'static str, &str, f64)> {
    let own = |id: UnitId, factor: f64| ("error", model.units[id.0].name.as_str(), factor);
    let uniform = |value: f64| {
        vec![
            ("shared error", model.units[id.0].device.kind(), value.sqrt()),
            own(id, (1.0 - value).sqrt()),
        ]
    };
    let mut shocks = match &model.uncertainty.correlation {
        None => uniform(CORRELATION),
        Some(Correlation::Uniform(value)) => uniform(*value),
        Some(Correlation::Factor(rows)) => match rows.iter().find(|(plant, _)| *plant == id) {
            Some((_, row)) => {
                rows.iter().zip(row).map(|((other, _), factor)| own(*other, *factor)).collect()
            }
            None => vec![own(id, 1.0)],
        },
    };
    shocks.retain(|(.., factor)| *factor != 0.0);
    shocks
}
