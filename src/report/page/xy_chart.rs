//! Charts of one quantity against another.

use serde::Serialize;

use super::colour::Colour;

#[derive(Serialize)]
pub(crate) struct XyChart {
    title: String,
    note: String,
    /// What the names of the series are values of, if they are.
    pub legend: String,
    /// Whether it takes a row to itself.
    wide: bool,
    x: Axis,
    y: Axis,
    pub(super) series: Vec<Series>,
}

#[derive(Default, Serialize)]
pub(crate) struct Axis {
    /// The quantity and its unit.
    pub name: String,
    /// If there are any, a coordinate is a place in this list.
    pub categories: Vec<String>,
    pub from_zero: bool,
    pub logarithmic: bool,
    /// Whether only whole numbers make sense as ticks.
    pub whole: bool,
}

impl Axis {
    /// An axis that spans its points.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn from_zero(name: impl Into<String>) -> Self {
        Self { from_zero: true, ..Self::new(name) }
    }
}

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Mark {
    /// Points joined in their order.
    Line,
    /// A line without its points, in a band of their intervals.
    Trend,
    Bars,
    /// Points alone, sized by their weight.
    Dots,
    /// Points that stand out from the rest.
    Chosen,
    /// A filled polygon.
    Outline,
    /// A shade between the x of its two points.
    Interval,
    /// A layer of a stack above 0, or below it. Each point holds until the next.
    Above,
    Below,
    /// A line of such points.
    Steps,
}

#[derive(Serialize)]
pub(super) struct Series {
    name: String,
    colour: Colour,
    mark: Mark,
    points: Vec<Point>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// Written beside the point, where there is room.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub label: String,
    /// Shown on hover, a row for each line.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub detail: String,
    /// An interval around `y`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<usize>,
}

impl Point {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, ..Self::default() }
    }
}

impl XyChart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            note: String::new(),
            legend: String::new(),
            wide: false,
            x,
            y,
            series: Vec::new(),
        }
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    pub fn wide(self) -> Self {
        Self { wide: true, ..self }
    }

    /// Adds a series, unless it has no points.
    pub fn add(
        &mut self,
        name: impl Into<String>,
        colour: Colour,
        mark: Mark,
        points: impl IntoIterator<Item = Point>,
    ) {
        let points: Vec<Point> = points.into_iter().collect();
        if !points.is_empty() {
            self.series.push(Series { name: name.into(), colour, mark, points });
        }
    }
}
