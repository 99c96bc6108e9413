//! What a page holds, and how it is written. Its words and tables are HTML. Its charts are JSON,
//! which the scripts in `assets/` draw; they set every string as text, never as markup.

mod block;
mod colour;
mod contents;
mod html;
mod map;
mod markup;
mod pack;
mod period_totals;
mod table;
mod time_chart;
mod xy_chart;

pub(crate) use block::Block;
pub(crate) use colour::Colour;
pub(crate) use contents::{Figure, Page};
pub(crate) use html::is_ours;
pub(super) use map::{Layer, Map, MapNode, MapPipe};
pub(super) use period_totals::PeriodTotals;
pub(crate) use table::Table;
pub(super) use time_chart::{Style, TimeChart};
pub(crate) use xy_chart::{Axis, Mark, Point, XyChart};
