//! One run or many: checkpoints, samples, sweeps, fronts and sizing.

pub(crate) mod economics;
pub(crate) mod ensemble;
pub(crate) mod pipe_sizes;
pub(crate) mod run;
pub(crate) mod size;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod variants;
