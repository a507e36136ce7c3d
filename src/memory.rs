//! Whether a job fits in the memory that the process may have, asked before it allocates.
//!
//! The figures are Linux's. Where there are none, every job is let through.

use std::fs::read_to_string;
use std::path::Path;

/// A job that will not fit. It reads on from a subject, such as "the run".
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("needs about {} of memory, but only {} is free {bound}", size(*needed), size(*free))]
pub(crate) struct Shortfall {
    needed: f64,
    free: f64,
    bound: &'static str,
}

fn size(bytes: f64) -> String {
    match bytes {
        ..1e9 => format!("{:.0} MB", bytes.max(0.0) / 1e6),
        _ => format!("{:.1} GB", bytes / 1e9),
    }
}

/// Refuses to set aside `needed` more bytes, if they are not to be had.
pub(crate) fn require(needed: f64) -> Result<(), Shortfall> {
    const SMALL: f64 = 16e6;
    if needed < SMALL {
        return Ok(());
    }
    // A thread takes address space at its first allocation, which must be counted as used.
    rayon::broadcast(|_| drop(std::hint::black_box(Box::new(0))));
    let [limits, status, machine] = ["self/limits", "self/status", "meminfo"]
        .map(|name| read_to_string(Path::new("/proc").join(name)).unwrap_or_default());
    let used = |key| 1024.0 * figure(&status, key).unwrap_or(0.0);
    let left = |limit, key| Some(figure(&limits, limit)? - used(key));
    let swap = figure(&machine, "SwapFree:").unwrap_or(0.0);
    let available = figure(&machine, "MemAvailable:").map(|free| 1024.0 * (free + swap));
    let in_group = group_limit().map(|limit| limit - used("VmRSS:"));
    let bounds = [
        (left("Max address space", "VmSize:"), "under ulimit -v"),
        (left("Max data size", "VmData:"), "under ulimit -d"),
        (in_group, "in this container or job"),
        (available, "on this machine"),
    ];
    for (free, bound) in bounds {
        if let Some(free) = free.filter(|free| *free < needed + SMALL) {
            return Err(Shortfall {
                needed: needed + SMALL,
                free,
                bound,
            });
        }
    }
    Ok(())
}

/// The number after `key`. `unlimited` and `max` are none.
fn figure(text: &str, key: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The least limit on the process's control group and those above it, in version 1 or 2.
fn group_limit() -> Option<f64> {
    let mut limits = Vec::new();
    for line in read_to_string("/proc/self/cgroup").ok()?.lines() {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("", "memory.max", group),
            [_, "memory", group] => ("/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for group in Path::new(group).ancestors() {
            let path = format!("/sys/fs/cgroup{mount}{}/{file}", group.display());
            limits.extend(figure(&read_to_string(path).unwrap_or_default(), ""));
        }
    }
    limits.into_iter().reduce(f64::min)
}

#[cfg(all(test, target_os = "linux"))]
#[test]
fn a_job_past_any_machine_is_refused_with_its_size() {
    assert_eq!(require(2e7), Ok(()));
    let message = require(1e15).unwrap_err().to_string();
    assert!(message.starts_with("needs about 1000000.0 GB"), "{message}");
}
