//! A per-step table as charts see it: a frame of numbers for each step, and their statistics.

use std::rc::Rc;

use super::frames::Frames;
pub(super) use super::frames::Shape;
use crate::Error;
use crate::io::log::read::Results;

/// Less than this many MW is rounding, and not worth a place in a legend.
const NOTHING: f64 = 1e-5;

/// One column of one entity, over the steps in which it is not null.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stats {
    pub count: usize,
    pub sum: f64,
    /// Of the values above 0.
    pub positive_sum: f64,
    pub min: f64,
    pub max: f64,
    /// The first steps that have those.
    pub min_step: usize,
    pub max_step: usize,
}

impl Stats {
    pub const NONE: Self = Self {
        count: 0,
        sum: 0.0,
        positive_sum: 0.0,
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
        min_step: 0,
        max_step: 0,
    };

    pub fn add(&mut self, step: usize, value: f64) {
        if value.is_nan() {
            return;
        }
        self.count += 1;
        self.sum += value;
        self.positive_sum += value.max(0.0);
        // A later step that differs by the solver's rounding alone is no new extreme.
        let rounding = 1e-9 * value.abs();
        if value < self.min - rounding {
            self.min_step = step;
        }
        if value > self.max + rounding {
            self.max_step = step;
        }
        (self.min, self.max) = (self.min.min(value), self.max.max(value));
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

    pub fn peak_step(&self) -> usize {
        if self.max >= -self.min { self.max_step } else { self.min_step }
    }
}

pub(super) struct Log {
    origin: Origin,
    /// The keys of each entity.
    pub entities: Vec<Vec<String>>,
    pub steps: usize,
    stats: Vec<Stats>,
}

enum Origin {
    Table(Frames),
    /// The one number of each step's frame.
    Computed(Box<dyn Fn(usize) -> f64>),
}

/// How a series comes from the frames of a log.
pub(super) struct Source {
    pub log: Rc<Log>,
    pub value: Box<FromFrame>,
    /// Makes the series a ratio. Over several steps, that is the ratio of the two sums.
    pub whole: Option<Box<FromFrame>>,
}

type FromFrame = dyn Fn(&[f64]) -> f64;

impl Source {
    /// A series that no one table holds.
    pub fn computed(steps: usize, at_step: impl Fn(usize) -> f64 + 'static) -> Self {
        let origin = Origin::Computed(Box::new(at_step));
        Rc::new(Log { origin, entities: Vec::new(), steps, stats: Vec::new() }).source(|own| own[0])
    }

    /// As a percentage of another series of the same log.
    pub fn percent_of(self, whole: Self) -> Self {
        debug_assert!(Rc::ptr_eq(&self.log, &whole.log));
        let part = self.value;
        Self { whole: Some(whole.value), ..self.log.source(move |frame| 100.0 * part(frame)) }
    }

    /// Its value in every step.
    pub fn values(&self) -> Result<Vec<f64>, Error> {
        let mut values = Vec::new();
        self.log.scan(|_, frame| values.push((self.value)(frame)))?;
        Ok(values)
    }
}

impl Log {
    pub fn read(results: &Results, shape: &Shape, steps: usize) -> Result<Rc<Self>, Error> {
        let frames = Frames::open(results, shape, steps)?;
        let (entities, mut stats) = (frames.entities.clone(), Vec::new());
        let log = Self { origin: Origin::Table(frames), entities, steps, stats: Vec::new() };
        log.scan(|step, frame| {
            stats.resize(frame.len(), Stats::NONE);
            stats.iter_mut().zip(frame).for_each(|(stats, &value)| stats.add(step, value));
        })?;
        Ok(Rc::new(Self { stats, ..log }))
    }

    /// Visits each step with its frame.
    pub fn scan(&self, mut visit: impl FnMut(usize, &[f64])) -> Result<(), Error> {
        match &self.origin {
            Origin::Table(frames) => {
                let mut cursor = frames.cursor()?;
                for step in 0..self.steps {
                    visit(step, cursor.advance()?);
                }
            }
            Origin::Computed(at) => (0..self.steps).for_each(|step| visit(step, &[at(step)])),
        }
        Ok(())
    }

    /// A place in a frame.
    pub fn cell(&self, column: &str, entity: usize) -> usize {
        match &self.origin {
            Origin::Table(frames) => frames.cell(column, entity),
            Origin::Computed(_) => 0,
        }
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
        Source { log: self.clone(), value: Box::new(value), whole: None }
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
