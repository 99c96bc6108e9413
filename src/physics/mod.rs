//! Water in pipes and power in lines, on plain numbers.

pub(crate) mod grid;
pub(crate) mod heat;
