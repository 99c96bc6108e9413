//! Water in pipes and power in lines, on plain numbers.

pub(crate) mod grid;
#[allow(dead_code, unused_imports)]
pub(crate) mod heat;
