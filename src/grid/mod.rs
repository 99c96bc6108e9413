//! The electric grid: losses by formula, buses and lines, their DC and AC flows, and case files.

mod ac;
mod dc;
mod layout;
mod losses;
pub(crate) mod matpower;
mod sparse;

pub(crate) use ac::AcFlow;
pub(crate) use dc::{DcFlow, DcRoom};
pub(crate) use layout::{Bus, Layout, Line, groups};
pub(crate) use losses::LossMatrix;
