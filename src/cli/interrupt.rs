//! Ctrl-C, SIGTERM and a reader that stops early. None of them may cost a file, or leave a draft.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crate::table::AtomicFile;

static IS_HELD: AtomicBool = AtomicBool::new(false);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A run's promise to save itself and stop when interrupted. A second signal does not wait for it.
pub(super) struct Hold(());

impl Hold {
    pub(super) fn new() -> Self {
        IS_HELD.store(true, SeqCst);
        Self(())
    }

    pub(super) fn is_interrupted(&self) -> bool {
        IS_INTERRUPTED.load(SeqCst)
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        IS_HELD.store(false, SeqCst);
    }
}

/// Only the command calls this: a program that embeds the library keeps its own signals.
pub(super) fn watch() {
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGINT, SIGTERM};
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
            return;
        };
        let _ = std::thread::Builder::new().spawn(move || {
            let mut first = None;
            for signal in signals.forever() {
                // `timeout` signals the process and then its group, which is one request.
                let since = first.get_or_insert_with(std::time::Instant::now).elapsed();
                if IS_INTERRUPTED.load(SeqCst) && since.as_millis() < 200 {
                    continue;
                }
                if !IS_HELD.load(SeqCst) || IS_INTERRUPTED.swap(true, SeqCst) {
                    // Dying of the signal, not exiting, is what stops a shell's loop.
                    let die = || drop(signal_hook::low_level::emulate_default_handler(signal));
                    AtomicFile::discard_all(&die);
                }
            }
        });
    }
}

/// Standard output. If its reader leaves while a file is still to be written, the run goes on.
pub(super) struct Stdout;

fn outlive<T>(outcome: io::Result<T>, instead: T) -> io::Result<T> {
    let has_more_to_do = || IS_HELD.load(SeqCst) || AtomicFile::is_any_pending();
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe && has_more_to_do() => Ok(instead),
        _ => outcome,
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        outlive(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        outlive(io::stdout().flush(), ())
    }
}
