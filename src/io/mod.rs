//! People's files to a checked model, results to Parquet, and the wire between operators.

pub(crate) mod geo;
pub(crate) mod log;
pub(crate) mod matpower;
pub(crate) mod pandapipes;
pub(crate) mod remote;
pub(crate) mod scenario;
pub(crate) mod series;
pub(crate) mod survey;
