//! `[uncertainty]` and outages.

use std::collections::BTreeMap;

use super::Checker;
use crate::engine::model::uncertainty::{Correlation, History, Outage, Resampling, Uncertainty};
use crate::engine::model::{Device, Unit, UnitId};
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys::{self, Document};

const TABLE: &str = "uncertainty";
const SEASON_DAYS: usize = 15;
/// What rounding may leave of a zero in the Cholesky factor's squares.
const ROUNDING: f64 = 1e-12;

impl Checker<'_> {
    pub(super) fn uncertainty(&mut self, document: &Document, units: &[Unit]) -> Uncertainty {
        let (mut plants, mut outages) = (Vec::new(), Vec::new());
        let all = document.units().into_iter();
        let breakdowns: BTreeMap<_, _> =
            all.filter_map(|(_, name, keys)| Some((name, keys.outage()?))).collect();
        for (index, Unit { name, device }) in units.iter().enumerate() {
            let plant = document.wind.get(name).or(document.solar.get(name));
            let history = plant.and_then(|keys| self.history([device.kind(), name], keys));
            if history.is_some() || matches!(device, Device::Wind(_)) {
                plants.push((UnitId(index), history));
            }
            if let Some(&keys::Outage { rate, mean_hours }) = breakdowns.get(name.as_str()) {
                outages.push((UnitId(index), Outage { rate, mean_hours }));
            }
        }
        let keys = &document.uncertainty;
        let correlation = match &keys.correlation {
            Some(keys::Correlation::Matrix(rows)) => self.matrix(rows, keys, &plants, units),
            _ if keys.farms.is_some() => {
                self.error(&[TABLE, "farms"], "needs `correlation` to be a matrix");
                None
            }
            Some(keys::Correlation::Uniform(value)) => Some(Correlation::Uniform(*value)),
            None => None,
        };
        let (error_std, memory_h, resampling) =
            (keys.error_std, keys.memory_h, self.resampling(keys));
        let is_stated =
            self.tree.get(TABLE).is_some() || plants.iter().any(|(_, history)| history.is_some());
        Uncertainty { is_stated, error_std, memory_h, correlation, plants, resampling, outages }
    }

    fn resampling(&mut self, keys: &keys::Uncertainty) -> Option<Resampling> {
        if keys.season_days.is_some() && keys.resample_days.is_none() {
            self.error(&[TABLE, "season_days"], "needs `resample_days`");
        }
        let block_days = keys.resample_days?;
        if 86_400 % self.axis.as_ref()?.step_s != 0 {
            self.error(&[TABLE, "resample_days"], "needs a `time.step` that divides a day");
        }
        Some(Resampling { block_days, season_days: keys.season_days.unwrap_or(SEASON_DAYS) })
    }

    fn matrix(
        &mut self,
        rows: &[Vec<f64>],
        keys: &keys::Uncertainty,
        plants: &[(UnitId, Option<History>)],
        units: &[Unit],
    ) -> Option<Correlation> {
        let name = |id: UnitId| units[id.0].name.as_str();
        let drawn: Vec<UnitId> = plants.iter().map(|(id, _)| *id).collect();
        let is_wind = |id: &UnitId| matches!(units[id.0].device, Device::Wind(_));
        let farms: Vec<&str> = drawn.iter().copied().filter(is_wind).map(name).collect();
        let listed: Vec<&str> = match &keys.farms {
            Some(listed) => listed.iter().map(String::as_str).collect(),
            None => farms.clone(),
        };
        let known: Vec<&str> = drawn.iter().copied().map(name).collect();
        check_list(&listed, &farms, &known)
            .map_err(|cause| self.error(&[TABLE, "farms"], cause))
            .ok()?;
        let path = [TABLE, "correlation"];
        check_entries(rows, &listed).map_err(|cause| self.error(&path, cause)).ok()?;
        if keys.farms.is_none() && listed.len() > 2 {
            let cause = format!(
                "its rows are taken to be {}; set `farms` to say so, or another order",
                listed.join(", ")
            );
            self.findings.warn(self.tree.origin_of(&path), &path, cause);
        }
        // Factored in the model's order, so that the order of the list cannot change a sample.
        let place = |id| Some((id, listed.iter().position(|farm| *farm == name(id))?));
        let (ids, order): (Vec<UnitId>, Vec<usize>) = drawn.into_iter().filter_map(place).unzip();
        let Some(factor) = cholesky(order.len(), |i, j| rows[order[i]][order[j]]) else {
            let cause =
                "is not positive semidefinite: no farms can have all these correlations at once";
            self.error(&path, cause);
            return None;
        };
        Some(Correlation::Factor(ids.into_iter().zip(factor).collect()))
    }
}

fn check_list(listed: &[&str], farms: &[&str], known: &[&str]) -> Result<(), String> {
    for (place, name) in listed.iter().enumerate() {
        if !known.contains(name) {
            let hint = suggestion(name, known.iter().copied());
            return Err(format!(
                "{name:?} is no wind farm, nor a solar plant with an `error_history`{hint}"
            ));
        } else if listed[..place].contains(name) {
            return Err(format!("{name:?} is listed twice"));
        }
    }
    let missing = farms.iter().find(|farm| !listed.contains(farm));
    missing.map_or(Ok(()), |farm| Err(format!("the wind farm {farm:?} is missing")))
}

fn check_entries(rows: &[Vec<f64>], names: &[&str]) -> Result<(), String> {
    let size = names.len();
    if rows.len() != size || rows.iter().any(|row| row.len() != size) {
        return Err(format!("must have {size} rows of {size} numbers, for {}", names.join(", ")));
    }
    for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let (value, mirrored, one, other) = (rows[i][j], rows[j][i], names[i], names[j]);
        if i == j && (value - 1.0).abs() > ROUNDING {
            return Err(format!("the correlation of {one} with itself must be 1, not {value}"));
        } else if value.abs() > 1.0 + ROUNDING {
            return Err(format!("{value}, for {one} and {other}, is not from -1 to 1"));
        } else if (value - mirrored).abs() > ROUNDING {
            return Err(format!("is not symmetric: {one} and {other} have {value} and {mirrored}"));
        }
    }
    Ok(())
}

/// The lower factor of a positive semidefinite matrix. Samples depend on its every bit, so it is
/// not left to a library, whose order of sums may change with its version or the processor.
fn cholesky(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Vec<Vec<f64>>> {
    let mut factor: Vec<Vec<f64>> = Vec::new();
    for i in 0..size {
        let mut row: Vec<f64> = Vec::new();
        for (j, above) in factor.iter().enumerate() {
            let rest = entry(i, j) - row.iter().zip(above).map(|(a, b)| a * b).sum::<f64>();
            if above[j] == 0.0 && rest.abs() > ROUNDING.sqrt() {
                return None;
            }
            row.push(if above[j] == 0.0 { 0.0 } else { rest / above[j] });
        }
        let rest = 1.0 - row.iter().map(|a| a * a).sum::<f64>();
        if rest < -ROUNDING.sqrt() {
            return None;
        }
        row.push(if rest > ROUNDING { rest.sqrt() } else { 0.0 });
        factor.push(row);
    }
    Some(factor)
}
