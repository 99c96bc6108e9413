//! One run or many: checkpoints, samples, sweeps and fronts.

pub(crate) mod ensemble;
pub(crate) mod pipe_sizes;
pub(crate) mod run;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
