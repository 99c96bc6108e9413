//! Long work without the GIL, which Ctrl-C still stops.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;

use crate::Error;
use crate::watch::Watch;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// That of a process's main thread, where the command line does the same work.
const STACK_BYTES: usize = 8 << 20;

impl Watch for AtomicBool {
    fn is_cancelled(&self) -> bool {
        self.load(Relaxed)
    }
}

/// Python runs signal handlers only on its main thread, so `work` gets another, and this one waits.
/// After a signal it still waits for `work` to stop in good order.
pub(super) fn wait_for<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&dyn Watch) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let is_cancelled = &AtomicBool::new(false);
    py.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = channel();
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            thread.spawn_scoped(scope, move || sender.send(work(is_cancelled)).is_ok())?;
            loop {
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Ok(result) => return Ok(result?),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals())
                            .inspect_err(|_| is_cancelled.store(true, Relaxed))?;
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(Error::Run("internal fault: the engine panicked".into()).into());
                    }
                }
            }
        })
    })
}
