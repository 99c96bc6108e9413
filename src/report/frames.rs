//! A per-step table read one step at a time, so that several can be read side by side.

use crate::Error;
use crate::io::log::read::{Results, Rows, Table};

/// What to read of a table that has the same entities, in the same order, in every step.
pub(super) struct Shape {
    pub file: &'static str,
    /// The text columns that tell the rows of a step apart.
    pub keys: &'static [&'static str],
    pub columns: &'static [&'static str],
    /// Columns that only some runs have. They are NaN in the others.
    pub optional: &'static [&'static str],
}

/// A table as frames: the numbers of one step, entity by entity.
#[derive(Clone)]
pub(super) struct Frames {
    table: Table,
    keys: &'static [&'static str],
    columns: Vec<&'static str>,
    steps: usize,
    /// The keys of each entity.
    pub entities: Vec<Vec<String>>,
}

/// A place among the steps of a table.
pub(super) struct Cursor<'a> {
    frames: &'a Frames,
    rows: Rows<'a>,
    step: usize,
    frame: Vec<f64>,
}

impl Frames {
    pub fn open(results: &Results, shape: &Shape, steps: usize) -> Result<Self, Error> {
        let table = results.table(shape.file)?;
        let count = if shape.keys.is_empty() { 1 } else { table.rows / steps };
        if count * steps != table.rows {
            let rows = table.rows;
            return Err(table.damaged(format!("its {rows} rows do not fit a run of {steps} steps")));
        }
        let present = shape.optional.iter().filter(|column| table.has(column));
        let columns = shape.columns.iter().chain(present).copied().collect();
        let (mut entities, mut rows) = (Vec::new(), table.read(shape.keys, &["step"])?);
        for _ in 0..count {
            let row = rows.next()?.ok_or_else(|| table.damaged("it ends at step 0"))?;
            entities.push((0..shape.keys.len()).map(|key| row.text(key).to_owned()).collect());
        }
        drop(rows);
        Ok(Self { table, keys: shape.keys, columns, steps, entities })
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.contains(&column)
    }

    /// An entity's last cell is always NaN, and stands for every column that the table lacks.
    fn width(&self) -> usize {
        self.columns.len() + 1
    }

    /// A place in a frame.
    pub fn cell(&self, column: &str, entity: usize) -> usize {
        let place = self.columns.iter().position(|&name| name == column);
        entity * self.width() + place.unwrap_or(self.columns.len())
    }

    pub fn cursor(&self) -> Result<Cursor<'_>, Error> {
        let numbers: Vec<&str> = self.columns.iter().copied().chain(["step"]).collect();
        let frame = vec![f64::NAN; self.entities.len() * self.width()];
        Ok(Cursor { frames: self, rows: self.table.read(self.keys, &numbers)?, step: 0, frame })
    }
}

impl Cursor<'_> {
    /// The frame of the next step.
    pub fn advance(&mut self) -> Result<&[f64], Error> {
        let (Frames { table, columns, entities, steps, .. }, step) = (self.frames, self.step);
        for (keys, cells) in entities.iter().zip(self.frame.chunks_mut(self.frames.width())) {
            let Some(row) = self.rows.next()? else {
                return Err(table.damaged(format!("it ends at step {step} of {steps}")));
            };
            let is_own = keys.iter().enumerate().all(|(place, key)| row.text(place) == key);
            if row.number(columns.len()) != step as f64 || !is_own {
                return Err(table.damaged(format!("the rows of step {step} are out of order")));
            }
            for (column, cell) in cells[..columns.len()].iter_mut().enumerate() {
                *cell = row.number(column);
            }
        }
        self.step += 1;
        Ok(&self.frame)
    }
}
