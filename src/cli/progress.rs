//! The progress bar of long runs.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::check::Watch;

/// A bar on standard error that shows only on a terminal, and clears itself when dropped.
pub(super) fn bar(label: &'static str, length: u64) -> ProgressBar {
    styled(label, length, "{msg} {wide_bar} {pos}/{len} ({eta} left)")
}

fn styled(label: &'static str, length: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length)
        .with_style(style)
        .with_message(label)
        .with_finish(ProgressFinish::AndClear)
}

/// Does `work`, and if that takes more than a moment, shows how much of its limit it has used.
pub(super) fn watching<T>(label: &'static str, watch: &Watch, work: impl FnOnce() -> T) -> T {
    let (working, done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut shown = None;
            while done.recv_timeout(Duration::from_millis(400)) == Err(RecvTimeoutError::Timeout) {
                let bar = shown.get_or_insert_with(|| {
                    styled(label, 100, "{msg} {wide_bar} {pos}% of the limit on work")
                });
                bar.set_position((100.0 * watch.share()) as u64);
            }
        });
        let _working = working;
        work()
    })
}
