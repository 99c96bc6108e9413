//! The crate's one error type.

/// Why something could not be done. The text is written for the user and may have many lines.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A scenario, a data file or an argument is at fault. Nothing was run.
    #[error("{0}")]
    Input(String),
    /// The input was accepted, but the work failed.
    #[error("{0}")]
    Run(String),
}

impl From<hecs::QueryOneError> for Error {
    fn from(error: hecs::QueryOneError) -> Self {
        Self::Run(format!("internal fault: an entity lacks a component ({error})"))
    }
}
