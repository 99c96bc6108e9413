//! The colours of series.

use serde::Serialize;

/// A colour by its meaning; `assets/colours.js` has the values.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Colour {
    /// A technology by the name of its kind, or `ink`, `curtailed`, `unserved` and the like.
    Of(&'static str),
    /// A technology's colour, lighter or darker: the place among so many units of that kind.
    Shade(&'static str, usize, usize),
    /// One of several things that are no technology, such as runs or lines.
    Nth(usize),
    /// The place among so many things in rising order, such as sizes.
    Rank(usize, usize),
}
