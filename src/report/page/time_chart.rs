//! Charts over the steps of a run. A series names its source, and is read when the page is written.

use serde::Serialize;

use super::colour::Colour;
use super::pack::Values;
use crate::report::clock::Clock;
use crate::report::logs::Source;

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
    /// A line through the few steps that have a value.
    Sampled,
    /// A strip of its own, filled by a percentage.
    Lane,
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
    #[serde(skip)]
    pub(super) states_peaks: bool,
    pub(super) series: Vec<Series>,
}

#[derive(Serialize)]
pub(super) struct Series {
    name: String,
    colour: Colour,
    style: Style,
    #[serde(flatten)]
    pub values: Values,
    peaks: Vec<Peak>,
}

/// The highest or lowest step of the whole run.
#[derive(Serialize)]
struct Peak {
    which: &'static str,
    value: f64,
    step: usize,
    time: String,
}

impl Series {
    /// Once its values are read. Layers that only make up a sum have none, nor has a constant.
    pub fn find_peaks(&mut self, clock: &Clock) {
        let is_loss = matches!(self.colour, Colour::Of("curtailed" | "unserved" | "dumped"));
        let stats = self.values.stats;
        let (high, low) = match self.style {
            Style::Line | Style::Dashed | Style::Dotted | Style::Level => (true, true),
            Style::Above => (is_loss, false),
            Style::Below => (false, is_loss),
            Style::BandHigh => (true, false),
            Style::BandLow | Style::Sampled | Style::Lane => (false, false),
        };
        let varies = stats.max - stats.min > 1e-6;
        let ends = [
            (high, "highest", stats.max, stats.max_step),
            (low, "lowest", stats.min, stats.min_step),
        ];
        let ends = ends
            .into_iter()
            .filter(|&(is_due, _, value, _)| is_due && varies && value.abs() > 1e-6);
        let after = usize::from(matches!(self.style, Style::Level));
        let peak = |(_, which, value, step)| Peak {
            which,
            value,
            step,
            time: clock.time_of(step + after),
        };
        self.peaks = ends.map(peak).collect();
    }
}

impl TimeChart {
    pub(in crate::report) fn new(
        title: impl Into<String>,
        quantity: &'static str,
        unit: &'static str,
    ) -> Self {
        let (title, note) = (title.into(), String::new());
        Self {
            title,
            note,
            quantity,
            unit,
            floating: false,
            states_peaks: true,
            series: Vec::new(),
        }
    }

    pub(in crate::report) fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// For a chart whose extremes say nothing.
    pub(in crate::report) fn without_peaks(self) -> Self {
        Self { states_peaks: false, ..self }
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
        let (name, values) = (name.into(), Values::rounded(source));
        self.series.push(Series { name, colour, style, values, peaks: Vec::new() });
    }
}
