//! Whoever waits for a long piece of work.

use crate::Error;

/// Work is counted in steps or in samples.
pub(crate) trait Watch: Sync {
    /// Under `--resume`, how much was found done.
    fn resumed(&self, _done: u64) {}

    /// How much work there seems to be in all, where that is not known beforehand.
    fn expect(&self, _all: u64) {}

    fn advance(&self, _done: u64) {}

    fn is_cancelled(&self) -> bool {
        false
    }

    fn go_on(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(interrupted()) } else { Ok(()) }
    }
}

/// Nobody.
impl Watch for () {}

pub(crate) fn interrupted() -> Error {
    Error::Run("interrupted".into())
}
