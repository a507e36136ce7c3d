//! Long work: without the GIL, with progress, and open to Ctrl-C.
//!
//! Rayon's global pool is never used, because its threads do not survive `multiprocessing`'s fork.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// How often Python hears of progress, and can raise `KeyboardInterrupt`.
pub(crate) const PULSE: Duration = Duration::from_millis(100);

/// What a piece of work shares with the thread that waits for it.
#[derive(Default)]
pub(crate) struct Watch {
    share: AtomicU64,
    is_abandoned: AtomicBool,
    /// Reaches into the decider, which reports nothing by itself.
    pub(crate) decider: crackfront::check::Watch,
}

impl Watch {
    /// Records the share that is done. Work that nobody waits for ends here, silently.
    pub(crate) fn report(&self, share: f64) {
        if self.is_abandoned.load(Relaxed) {
            resume_unwind(Box::new(()));
        }
        self.share.store(share.to_bits(), Relaxed);
    }
}

fn new_pool() -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().stack_size(8 << 20).build();
    pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

/// This process's threads for brief work, which could not pay for starting its own.
pub(crate) fn shared_pool() -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut held = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    match *held {
        Some((process, pool)) if process == std::process::id() => Ok(pool),
        _ => Ok(held
            .insert((std::process::id(), Box::leak(Box::new(new_pool()?))))
            .1),
    }
}

/// Does `work` on threads of its own, and calls `progress(share)` meanwhile. After an exception
/// the decider stops, and other work runs on only to its next [`Watch::report`].
pub(crate) fn watched<T: Send + 'static>(
    progress: &Bound<'_, PyAny>,
    work: impl FnOnce(&Watch) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (py, pool, watch) = (progress.py(), new_pool()?, Arc::<Watch>::default());
    let ((sender, mut receiver), shared) = (mpsc::channel(), Arc::clone(&watch));
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&shared))))));
    loop {
        let receiver = &mut receiver;
        if let Ok(outcome) = py.detach(move || receiver.recv_timeout(PULSE)) {
            let defect = "crackfront has a defect, which it has described on standard error";
            return outcome.unwrap_or_else(|_| Err(PyRuntimeError::new_err(defect)));
        }
        let share = match watch.share.load(Relaxed) {
            0 => watch.decider.share(),
            bits => f64::from_bits(bits),
        };
        let told = py.check_signals().and_then(|()| progress.call1((share,)));
        told.inspect_err(|_| {
            watch.is_abandoned.store(true, Relaxed);
            watch.decider.stop();
        })?;
    }
}
