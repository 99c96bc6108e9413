//! `unit` and `scale`.

use super::loader::Loader;
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::pieces::Piece;
use crate::io::series::unit::{MW, Unit};

impl Loader<'_> {
    pub(super) fn convert(&mut self, pieces: &mut [Piece]) -> Result<(), ReadError> {
        let unit = self.unit(pieces)?;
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
            // A curve takes the column in its own unit.
            None if !self.request.is_power || self.spec.transform.curve.is_some() => return Ok(MW),
            None => None,
            Some(_) if !self.request.is_power && self.spec.transform.curve.is_none() => {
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
        let stated = Unit::named(table.unit_cell(col)).or(Unit::in_header(table.unit_cell(col)));
        let Some(stated) = stated.or_else(|| Unit::in_header(&table.headers()[col])) else {
            return Ok(unit);
        };
        let amounts_to_stated = |scale: f64| {
            pieces.iter().filter(|piece| piece.has_row).all(|piece| {
                let ratio =
                    unit.to_mw(scale, piece.length_s()) / stated.to_mw(1.0, piece.length_s());
                (ratio - 1.0).abs() < 1e-9
            })
        };
        if amounts_to_stated(1.0) || self.spec.transform.scale.is_some_and(amounts_to_stated) {
            return Ok(unit);
        }
        let (stated, used) = (stated.name, unit.name);
        if given.is_none() && self.spec.transform.scale.is_none() {
            return Err(table.error(format!(
                "column {name} is labelled {stated}; set `unit` to \"{stated}\" to convert it, or to \"MW\" to take it as it is"
            )));
        }
        self.warn(&format!(
            "column {name} is labelled {stated} but is read as {used}; check `unit`"
        ));
        Ok(unit)
    }
}
