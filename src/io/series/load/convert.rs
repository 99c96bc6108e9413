//! `unit` and `scale`.

use super::loader::{Loader, Measure};
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::names::has_any;
use crate::io::series::pieces::Piece;
use crate::io::series::stated_unit::{PriceUnit, price_units, stated};
use crate::io::series::unit::{MW, Unit};

const OTHER_TEMPERATURES: [&str; 7] = ["°f", "℉", "degf", "deg f", "fahrenheit", "(f)", "[f]"];
const OTHER_FLOWS: [&str; 9] =
    ["m3/h", "m³/h", "m3/s", "m³/s", "t/h", "kg/h", "l/h", "l/min", "gpm"];

impl Loader<'_> {
    pub(super) fn convert(&mut self, pieces: &mut [Piece]) -> Result<(), ReadError> {
        let unit = self.unit(pieces)?;
        if unit.is_energy && self.column.table.has_merged_numbers(self.column.col) {
            return Err(self.column.table.error(format!(
                "column {} has an energy in cells that are merged over several rows; give each row its own",
                self.column.name()
            )));
        }
        // A curve takes the column in its own unit.
        if self.spec.transform.curve.is_none() {
            self.check_other_units()?;
        }
        let transform = &self.spec.transform;
        for piece in pieces {
            piece.value =
                piece.value.map(|value| transform.apply(unit.to_mw(value, piece.length_s())));
        }
        Ok(())
    }

    /// A header's unit is never applied unasked, since `scale` may already allow for it.
    fn unit(&mut self, pieces: &[Piece]) -> Result<Unit, ReadError> {
        let (table, col, name) = (self.column.table, self.column.col, self.column.name());
        let given = match &self.spec.unit {
            None if self.request.measure != Measure::Power
                || self.spec.transform.curve.is_some() =>
            {
                return Ok(MW);
            }
            None => None,
            Some(_)
                if self.request.measure != Measure::Power
                    && self.spec.transform.curve.is_none() =>
            {
                return Err(table.error(format!(
                    "`unit` converts to MW, but {name} is not read as power; use `scale`"
                )));
            }
            Some(unit) => Some(Unit::named(unit).ok_or_else(|| {
                table.error(format!(
                    "unknown `unit` {}; it may be {}",
                    quoted(unit),
                    Unit::all_names()
                ))
            })?),
        };
        let unit = given.unwrap_or(MW);
        let in_text = |text: &str| match Unit::all_in(text) {
            several if several.len() > 1 && !text.contains(['(', '[']) => several,
            _ => Vec::from_iter(Unit::in_header(text)),
        };
        let amounts_to = |stated: Unit, scale: f64| {
            pieces.iter().filter(|piece| piece.has_row).all(|piece| {
                let ratio =
                    unit.to_mw(scale, piece.length_s()) / stated.to_mw(1.0, piece.length_s());
                (ratio - 1.0).abs() < 1e-9
            })
        };
        let scale = self.spec.transform.scale;
        let is_met = |own: &Unit| {
            amounts_to(*own, 1.0) || scale.is_some_and(|scale| amounts_to(*own, scale))
        };
        let all = stated(table, col, in_text)?;
        // Of several, the user's choice needs to be only one.
        let is_chosen = (given.is_some() || scale.is_some()) && all.iter().any(is_met);
        let Some(stated) = all.iter().find(|own| !is_chosen && !is_met(own)) else {
            return Ok(unit);
        };
        let (stated, used) = (stated.name, unit.name);
        // Any unit of the same kind gives the same total.
        let is_scaled = self.spec.transform.total_mwh.is_some()
            && (pieces
                .iter()
                .filter(|piece| piece.has_row)
                .all(|piece| piece.length_s() == pieces[0].length_s())
                || all.iter().all(|own| own.is_energy == unit.is_energy));
        if is_scaled {
            return Ok(unit);
        } else if given.is_none() && scale.is_none() {
            return Err(table.error(format!(
                "column {name} is labelled {stated}; set `unit` to \"{stated}\" to convert it, or to \"MW\" to take it as it is"
            )));
        }
        self.warn(&format!(
            "column {name} is labelled {stated} but is read as {used}; check `unit`"
        ));
        Ok(unit)
    }

    /// Units that `unit` does not convert.
    fn check_other_units(&mut self) -> Result<(), ReadError> {
        let (table, col, name) = (self.column.table, self.column.col, self.column.name());
        let (scale, measure) = (self.spec.transform.scale, self.request.measure);
        let among = |units: &[&'static str]| {
            let found =
                |text: &str| units.iter().copied().filter(|unit| has_any(text, &[unit])).collect();
            stated(table, col, found).map(|all| all.first().copied())
        };
        // The unit as a message names it, the right `scale` if that is known, and the series' own unit.
        let (label, factor, own) = match measure {
            Measure::PricePerMwh | Measure::PricePerTonne => {
                let all = stated(table, col, price_units)?;
                let factors = all.iter().map(|unit| (unit, price_factor(unit, measure)));
                let Some((unit, factor)) =
                    factors.into_iter().find(|(_, factor)| *factor != Some(1.0))
                else {
                    return Ok(());
                };
                let money = if unit.money < 1.0 {
                    "in cents"
                } else if unit.money > 1.0 {
                    "in thousands"
                } else {
                    "as a price"
                };
                let per =
                    if unit.per.is_empty() { String::new() } else { format!(" per {}", unit.per) };
                (
                    format!("{money}{per}"),
                    factor,
                    if measure == Measure::PricePerMwh {
                        "money per MWh"
                    } else {
                        "money per tonne"
                    },
                )
            }
            Measure::Celsius if among(&OTHER_TEMPERATURES)?.is_some() => {
                return Err(table.error(format!(
                    "column {name} is labelled °F; convert it with `curve` = {{ x = [-148, 482], y = [-100, 250] }}"
                )));
            }
            Measure::KgPerSecond if let Some(unit) = among(&OTHER_FLOWS)? => {
                (unit.into(), None, "kg/s")
            }
            Measure::Power
                if self.spec.transform.total_mwh.is_none()
                    && table.labels(col).last().is_some_and(|label| label.contains('%')) =>
            {
                ("%".into(), None, "MW")
            }
            _ => return Ok(()),
        };
        match (scale, factor) {
            (None, _) => {
                let to = factor
                    .map_or("the factor that gives".into(), |factor| format!("{factor} to get"));
                Err(table.error(format!("column {name} is labelled {label}; set `scale` to {to} {own}, or to 1 to take it as it is")))
            }
            // A scale may also hold a rate of exchange, or a trial.
            (Some(scale), Some(factor)) if (scale / factor - 1.0).abs() > 1e-9 => {
                self.warn(&format!("column {name} is labelled {label}, for which `scale` would be {factor}, not {scale}"));
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

fn price_factor(unit: &PriceUnit, measure: Measure) -> Option<f64> {
    let per_own = match (measure, &*unit.per) {
        (_, "") | (Measure::PricePerTonne, "t" | "ton" | "tonne") => 1.0,
        (Measure::PricePerTonne, "kg") => 1e3,
        (Measure::PricePerTonne, _) => return None,
        (_, per) => Unit::named(per)?.per_mega,
    };
    Some(unit.money * per_own)
}
