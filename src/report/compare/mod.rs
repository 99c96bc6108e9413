//! Results side by side, each held against the first.

mod breakdown;
mod case;
mod charts;
mod comparison;
mod difference;
mod economics;
mod inputs;
mod page;

pub(crate) use comparison::Comparison;
