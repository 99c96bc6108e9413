//! The things that a section can hold.

use serde::Serialize;

use super::map::Map;
use super::table::Table;
use super::time_chart::TimeChart;
use super::xy_chart::XyChart;

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Block {
    Map(Map),
    Table(Table),
    Time(TimeChart),
    Xy(XyChart),
}

impl Block {
    pub(super) fn is_empty(&self) -> bool {
        match self {
            Self::Map(map) => map.pipes.is_empty(),
            Self::Table(table) => table.rows.is_empty(),
            Self::Time(chart) => chart.series.is_empty(),
            Self::Xy(chart) => chart.series.is_empty(),
        }
    }
}

impl From<TimeChart> for Block {
    fn from(chart: TimeChart) -> Self {
        Self::Time(chart)
    }
}

impl From<XyChart> for Block {
    fn from(chart: XyChart) -> Self {
        Self::Xy(chart)
    }
}
