//! A per-step table as charts see it: a frame of numbers for each step, and their statistics.

use std::rc::Rc;

use crate::Error;
use crate::io::log::read::{Results, Table};

/// Less than this many MW is rounding, and not worth a place in a legend.
const NOTHING: f64 = 1e-5;

/// What to read of a table that has the same entities, in the same order, in every step.
pub(super) struct Shape {
    pub file: &'static str,
    /// The text columns that tell the rows of a step apart.
    pub keys: &'static [&'static str],
    pub columns: &'static [&'static str],
    /// Columns that only some runs have.
    pub optional: &'static [&'static str],
}

/// One column of one entity, over the steps in which it is not null.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stats {
    pub count: usize,
    pub sum: f64,
    /// Of the values above 0.
    pub positive_sum: f64,
    pub min: f64,
    pub max: f64,
}

impl Stats {
    const NONE: Self =
        Self { count: 0, sum: 0.0, positive_sum: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY };

    fn add(&mut self, value: f64) {
        if !value.is_nan() {
            self.count += 1;
            self.sum += value;
            self.positive_sum += value.max(0.0);
            self.min = self.min.min(value);
            self.max = self.max.max(value);
        }
    }

    /// Whether it ever goes clearly above 0, for `sign` 1, or below it, for −1.
    pub fn reaches(&self, sign: f64) -> bool {
        if sign > 0.0 { self.max > NOTHING } else { self.min < -NOTHING }
    }

    pub fn is_used(&self) -> bool {
        self.reaches(1.0) || self.reaches(-1.0)
    }

    pub fn peak(&self) -> f64 {
        self.max.max(-self.min)
    }
}

pub(super) struct Log {
    table: Table,
    keys: &'static [&'static str],
    columns: Vec<&'static str>,
    steps: usize,
    /// The keys of each entity.
    pub entities: Vec<Vec<String>>,
    stats: Vec<Stats>,
}

/// How a series comes from the frames of a log.
pub(super) struct Source {
    pub log: Rc<Log>,
    pub value: Box<FromFrame>,
}

type FromFrame = dyn Fn(&[f64]) -> f64;

impl Log {
    pub fn read(results: &Results, shape: &Shape, steps: usize) -> Result<Rc<Self>, Error> {
        let table = results.table(shape.file)?;
        let count = if shape.keys.is_empty() { 1 } else { table.rows / steps };
        if count * steps != table.rows {
            let rows = table.rows;
            return Err(table.damaged(format!("its {rows} rows do not fit a run of {steps} steps")));
        }
        let present = shape.optional.iter().filter(|column| table.has(column));
        let columns = shape.columns.iter().chain(present).copied().collect();
        let mut log = Self {
            table,
            keys: shape.keys,
            columns,
            steps,
            entities: Vec::new(),
            stats: Vec::new(),
        };
        let mut stats = Vec::new();
        log.entities = log.scan(|_, frame| {
            stats.resize(frame.len(), Stats::NONE);
            stats.iter_mut().zip(frame).for_each(|(stats, &value)| stats.add(value));
        })?;
        log.stats = stats;
        Ok(Rc::new(log))
    }

    /// Visits each step with its frame, and returns the entities.
    pub fn scan(&self, mut visit: impl FnMut(usize, &[f64])) -> Result<Vec<Vec<String>>, Error> {
        let (count, width) = (self.table.rows / self.steps, self.width());
        let numbers: Vec<&str> = self.columns.iter().copied().chain(["step"]).collect();
        let mut entities: Vec<Vec<String>> = Vec::new();
        let mut frame = Vec::new();
        let (mut step, mut entity) = (0, 0);
        self.table.scan(self.keys, &numbers, |row| {
            let keys = || (0..self.keys.len()).map(|key| row.text(key));
            if step == 0 {
                entities.push(keys().map(str::to_owned).collect());
                frame.resize(entities.len() * width, f64::NAN);
            }
            if row.number(self.columns.len()) != step as f64 || !keys().eq(&entities[entity]) {
                return Err(self
                    .table
                    .damaged(format!("the rows of step {step} are out of order")));
            }
            for column in 0..self.columns.len() {
                frame[entity * width + column] = row.number(column);
            }
            entity += 1;
            if entity == count {
                if step == self.steps {
                    return Err(self.table.damaged("it has more steps than the run"));
                }
                visit(step, &frame);
                (step, entity) = (step + 1, 0);
            }
            Ok(())
        })?;
        if count > 0 && step != self.steps {
            return Err(self.table.damaged(format!("it ends at step {step} of {}", self.steps)));
        }
        Ok(entities)
    }

    /// An entity's last cell is always null, and stands for every column that the table lacks.
    fn width(&self) -> usize {
        self.columns.len() + 1
    }

    /// A place in a frame.
    pub fn cell(&self, column: &str, entity: usize) -> usize {
        let place = self.columns.iter().position(|&name| name == column);
        entity * self.width() + place.unwrap_or(self.columns.len())
    }

    pub fn stats(&self, column: &str, entity: usize) -> Stats {
        self.stats[self.cell(column, entity)]
    }

    pub fn all(&self) -> std::ops::Range<usize> {
        0..self.entities.len()
    }

    /// An entity's first key.
    pub fn name(&self, entity: usize) -> &str {
        &self.entities[entity][0]
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.all().find(|&entity| self.name(entity) == name)
    }

    pub fn source(self: &Rc<Self>, value: impl Fn(&[f64]) -> f64 + 'static) -> Source {
        Source { log: self.clone(), value: Box::new(value) }
    }

    /// One column of one entity, with `map` applied.
    pub fn mapped(
        self: &Rc<Self>,
        column: &str,
        entity: usize,
        map: impl Fn(f64) -> f64 + 'static,
    ) -> Source {
        let cell = self.cell(column, entity);
        self.source(move |frame| map(frame[cell]))
    }

    pub fn column(self: &Rc<Self>, column: &str, entity: usize) -> Source {
        self.mapped(column, entity, |value| value)
    }

    /// A column of several entities, joined pair by pair from `start`.
    pub fn fold(
        self: &Rc<Self>,
        column: &str,
        entities: impl IntoIterator<Item = usize>,
        start: f64,
        join: impl Fn(f64, f64) -> f64 + 'static,
    ) -> Source {
        let cells: Vec<usize> = entities.into_iter().map(|e| self.cell(column, e)).collect();
        self.source(move |frame| cells.iter().fold(start, |all, &cell| join(all, frame[cell])))
    }

    pub fn sum(self: &Rc<Self>, column: &str, entities: impl IntoIterator<Item = usize>) -> Source {
        self.fold(column, entities, 0.0, |sum, value| sum + value)
    }

    /// Two columns of one entity, joined.
    pub fn pair(self: &Rc<Self>, columns: [&str; 2], join: fn(f64, f64) -> f64) -> Source {
        let [first, second] = columns.map(|column| self.cell(column, 0));
        self.source(move |frame| join(frame[first], frame[second]))
    }
}

/// The `most` entities with the highest scores, highest first.
pub(super) fn foremost(
    entities: impl IntoIterator<Item = usize>,
    most: usize,
    score: impl Fn(usize) -> f64,
) -> Vec<usize> {
    let mut entities: Vec<usize> = entities.into_iter().collect();
    entities.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
    entities.truncate(most);
    entities
}
