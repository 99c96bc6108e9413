//! Results for people to read.

pub(crate) mod terminal;
