//! The electric grid.

mod losses;

pub(crate) use losses::LossMatrix;
