//! `[grid.losses]` to a loss matrix over units.

use faer::{Mat, Side};

use super::Checker;
use crate::engine::devices::battery::Battery;
use crate::engine::model::TimeAxis;
use crate::engine::model::{Device, Feeder, GridLosses, Unit, UnitId};
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys;
use crate::io::series::closest;
use crate::physics::grid::LossMatrix;

const UNITS: &[&str] = &["grid", "losses", "units"];
const MATRIX: &[&str] = &["grid", "losses", "b_per_mw"];
const LISTABLE: &[&str] = &["generator", "chp", "wind", "solar", "battery", "exchange"];

impl Checker<'_> {
    pub(super) fn losses(&mut self, keys: &keys::GridLosses, units: &[Unit]) -> Option<GridLosses> {
        let listed: Vec<_> =
            (0..keys.units.len()).map(|i| self.listed_unit(&keys.units, i, units)).collect();
        let size = listed.len();
        if size == 0 {
            self.error(UNITS, "lists no unit");
            return None;
        }
        if keys.b_per_mw.len() != size || keys.b_per_mw.iter().any(|row| row.len() != size) {
            self.error(
                MATRIX,
                format!("must have {size} rows of {size} numbers, one for each listed unit"),
            );
            return None;
        }
        let scaled = |row: &Vec<f64>| row.iter().map(|b| b * keys.scale).collect();
        let matrix = LossMatrix::new(&keys.b_per_mw.iter().map(scaled).collect::<Vec<_>>());
        if !is_positive_semidefinite(&matrix) {
            self.error(
                MATRIX,
                "is not positive semidefinite, so the losses are not convex and can be negative",
            );
        }
        let listed: Vec<UnitId> = listed.into_iter().collect::<Option<_>>()?;
        let axis = self.axis.as_ref()?;
        let most_mw: Vec<f64> =
            listed.iter().map(|id| most_power_mw(&units[id.0].device, axis)).collect();
        let marginal =
            |row: &[f64]| 2.0 * row.iter().zip(&most_mw).map(|(b, mw)| b.abs() * mw).sum::<f64>();
        if let Some((row, name)) =
            matrix.rows().zip(&keys.units).find(|(row, _)| marginal(row) >= 1.0)
        {
            let cause = format!(
                "at full output, {name} could lose {:.0}% of its last MW; B is in 1/MW, so a matrix in \
                 per unit needs a `scale`",
                100.0 * marginal(row)
            );
            self.error(MATRIX, cause);
        }
        Some(GridLosses { units: listed, matrix })
    }

    fn listed_unit(&mut self, listed: &[String], i: usize, units: &[Unit]) -> Option<UnitId> {
        let name = &listed[i];
        let place = units.iter().position(|unit| unit.name == *name);
        let is_remote =
            |&place: &usize| matches!(units[place].device, Device::Feeder(Feeder::Connection));
        let cause = match self.names.get(name) {
            _ if listed[..i].contains(name) => format!("lists {name:?} twice"),
            None if place.as_ref().is_some_and(is_remote) => return place.map(UnitId),
            Some(kind) if LISTABLE.contains(kind) => return place.map(UnitId),
            Some(kind) => format!(
                "{name:?} is a {kind}; only these kinds can be listed: {}",
                LISTABLE.join(", ")
            ),
            None if self.networks.is_empty()
                && closest(name, self.names.keys().map(String::as_str)).is_none() =>
            {
                format!(
                    "there is no unit named {name:?}; if a heat centre has it, give --heat-centre"
                )
            }
            None => {
                let choices = self.names.iter().filter(|(_, kind)| LISTABLE.contains(kind));
                format!(
                    "there is no unit named {name:?}{}",
                    suggestion(name, choices.map(|(name, _)| name.as_str()))
                )
            }
        };
        self.error(UNITS, cause);
        None
    }
}

fn is_positive_semidefinite(matrix: &LossMatrix) -> bool {
    let rows: Vec<&[f64]> = matrix.rows().collect();
    let largest = rows.iter().copied().flatten().fold(0.0_f64, |most, b| most.max(b.abs()));
    // The shift lets a singular matrix through, as when two units share a bus.
    let shift = |i, j| if i == j { 1e-9 } else { 0.0 };
    largest == 0.0
        || Mat::from_fn(rows.len(), rows.len(), |i, j| rows[i][j] / largest + shift(i, j))
            .llt(Side::Lower)
            .is_ok()
}

/// The greatest power in either direction.
fn most_power_mw(device: &Device, axis: &TimeAxis) -> f64 {
    match device {
        Device::Wind(farm) | Device::Solar(farm) => farm.capacity.0,
        Device::Generator(own) => own.range.max.0,
        Device::Chp(own) => own.most_power_mw(),
        Device::Exchange(link) => {
            link.max_import_mw.range(axis.steps).1.max(link.max_export_mw.range(axis.steps).1)
        }
        Device::Battery(Battery { store, .. }) => {
            let in_one_step =
                store.ceiling.0.max(store.initial.0) / (store.charge_efficiency * axis.step_h());
            store.max_charge.0.max(store.max_discharge.0).min(in_one_step)
        }
        _ => 0.0,
    }
}
