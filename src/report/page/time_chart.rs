//! Charts over the steps of a run. A series names its source, and is read when the page is written.

use serde::Serialize;

use super::pack::Packed;
use super::{Block, Colour};
use crate::report::logs::Source;

#[derive(Debug, Clone, Serialize)]
pub(in crate::report) struct Clock {
    pub start_s: i64,
    pub step_s: i64,
    pub steps: usize,
    /// From UTC to the time that the page shows.
    pub offset_s: i32,
}

impl Clock {
    /// Its start and its length.
    pub fn period_s(&self) -> [i64; 2] {
        [self.start_s, self.step_s * self.steps as i64]
    }

    pub fn has_steps_of(&self, other: &Self) -> bool {
        self.period_s() == other.period_s() && self.steps == other.steps
    }
}

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::report) enum Style {
    /// Stacked upward from 0.
    Above,
    /// Stacked downward from 0.
    Below,
    Line,
    Dashed,
    Dotted,
    /// A state at the end of each step, not a mean over it.
    Level,
    /// The lower edge of a band. The next series is its upper edge.
    BandLow,
    BandHigh,
}

impl Style {
    /// For one of several lines that often agree, where a solid one would hide those before it.
    pub fn among(place: usize) -> Self {
        [Self::Line, Self::Dashed, Self::Dotted][place % 3]
    }
}

#[derive(Serialize)]
pub(crate) struct TimeChart {
    title: String,
    note: String,
    /// The quantity on the y axis.
    quantity: &'static str,
    unit: &'static str,
    /// Whether the y axis may leave out 0.
    floating: bool,
    pub(super) series: Vec<Series>,
}

#[derive(Serialize)]
pub(super) struct Series {
    name: String,
    colour: Colour,
    style: Style,
    #[serde(skip)]
    pub source: Source,
    #[serde(flatten)]
    pub packed: Option<Packed>,
}

impl TimeChart {
    pub(in crate::report) fn new(
        title: impl Into<String>,
        quantity: &'static str,
        unit: &'static str,
    ) -> Self {
        let (title, note) = (title.into(), String::new());
        Self { title, note, quantity, unit, floating: false, series: Vec::new() }
    }

    pub(in crate::report) fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    pub(in crate::report) fn floating(self) -> Self {
        Self { floating: true, ..self }
    }

    pub(in crate::report) fn add(
        &mut self,
        name: impl Into<String>,
        colour: Colour,
        style: Style,
        source: Source,
    ) {
        self.series.push(Series { name: name.into(), colour, style, source, packed: None });
    }
}

impl From<TimeChart> for Block {
    fn from(chart: TimeChart) -> Self {
        Self::Time(chart)
    }
}
