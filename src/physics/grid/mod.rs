//! The electric grid: losses by formula, buses and lines, and their DC and AC flows.

mod ac;
mod dc;
mod layout;
mod losses;
mod sparse;

pub(crate) use ac::AcFlow;
pub(crate) use dc::{DcFlow, DcScratch, ShiftFactors};
pub(crate) use layout::{Bus, Layout, Line, groups};
pub(crate) use losses::LossMatrix;
