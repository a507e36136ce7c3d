//! The one limit on deciding: counted work, counted memory, and a flag that stops it.
//!
//! Work is counted in operations of about 100 ns, so a verdict is the same on every run. What
//! [`Budget::run`] could not finish is thrown away whole, so no code acts on a search that was cut short.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The operations for the verdict on one formula.
pub(crate) const VERDICT: u64 = 60_000_000;
/// Those for the search for its repair, which comes after it.
pub(crate) const REPAIR: u64 = 15_000_000;
/// The operations in one term of algebra.
pub(crate) const TERM: u64 = 8;
/// The bytes that one formula's nodes and values may hold at once.
const MEMORY: isize = 400 << 20;
/// The operations between two looks at the clock and the flag.
const PULSE: u64 = 20_000;

/// Why some work was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Spent {
    #[error("it passed the limit on work")]
    Work,
    #[error("it passed the limit on memory")]
    Memory,
    #[error("it ran out of time")]
    Time,
    #[error("it was stopped")]
    Stopped,
}

/// Lets another thread follow a run, and stop it. Its clones are the same watch.
#[derive(Clone, Debug, Default)]
pub struct Watch(Arc<(AtomicBool, AtomicU64)>);

impl Watch {
    /// Ends the run within a moment. What is not yet decided is undecided.
    pub fn stop(&self) {
        self.0.0.store(true, Relaxed);
    }

    /// How much of the limit on work the latest formula has used, from 0 to 1.
    pub fn share(&self) -> f64 {
        f64::from_bits(self.0.1.load(Relaxed))
    }
}

/// What a user adds to the counted limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    /// For each root.
    pub(crate) timeout: Option<Duration>,
    pub(crate) watch: Watch,
}

/// The count of the root that this thread is working for.
#[derive(Clone, Copy)]
struct Meter {
    /// Where the innermost budget ends, and where the root does.
    limit: u64,
    total: u64,
    deadline: Option<Instant>,
    /// The bytes that were held before the root began.
    floor: isize,
    /// Why the innermost budget has ended, if it has.
    spent: Option<Spent>,
}

const UNMETERED: Meter = Meter {
    limit: u64::MAX,
    total: u64::MAX,
    deadline: None,
    floor: isize::MAX / 2,
    spent: None,
};

thread_local! {
    static USED: Cell<u64> = const { Cell::new(0) };
    /// The count past which the meter has to be looked at.
    static NEXT_LOOK: Cell<u64> = const { Cell::new(0) };
    static HELD: Cell<isize> = const { Cell::new(0) };
    static METER: Cell<Meter> = const { Cell::new(UNMETERED) };
    static LIMITS: RefCell<Limits> = RefCell::default();
}

impl Limits {
    /// Runs `work` on threads that keep to these limits, and whose stacks hold the deepest formula.
    pub(crate) fn apply<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        let limits = self.clone();
        let threads = rayon::ThreadPoolBuilder::new()
            .stack_size(64 << 20)
            .start_handler(move |_| LIMITS.set(limits.clone()));
        match threads.build() {
            Ok(pool) => pool.install(work),
            Err(_) => work(),
        }
    }
}

fn set(meter: Meter) -> Meter {
    NEXT_LOOK.set(0);
    METER.replace(meter)
}

#[cold]
fn look() -> Result<(), Spent> {
    let (mut meter, used) = (METER.get(), USED.get());
    if meter.limit < u64::MAX && meter.spent.is_none() {
        let is_stopped = LIMITS.with_borrow(|Limits { watch, .. }| {
            let share = (used as f64 / meter.total as f64).min(1.0);
            watch.0.1.store(share.to_bits(), Relaxed);
            watch.0.0.load(Relaxed)
        });
        meter.spent = match () {
            _ if is_stopped => Some(Spent::Stopped),
            _ if meter.deadline.is_some_and(|end| Instant::now() > end) => Some(Spent::Time),
            _ if HELD.get() - meter.floor > MEMORY => Some(Spent::Memory),
            _ => (used > meter.limit).then_some(Spent::Work),
        };
        set(meter);
    }
    if let Some(spent) = meter.spent {
        return Err(spent);
    }
    NEXT_LOOK.set(meter.limit.min(used.saturating_add(PULSE)) + 1);
    Ok(())
}

/// Counts work. If the budget is spent, this unwinds to its [`Budget::run`]. In a build whose panics
/// abort it cannot, so the loops that would go on longest also heed the error.
#[inline]
pub(crate) fn spend(operations: u64) -> Result<(), Spent> {
    let used = USED.get().saturating_add(operations).min(u64::MAX / 2);
    USED.set(used);
    if used < NEXT_LOOK.get() {
        return Ok(());
    }
    look().inspect_err(|spent| {
        if cfg!(panic = "unwind") {
            resume_unwind(Box::new(*spent));
        }
    })
}

/// The same, for code that cannot fail.
#[inline]
pub(crate) fn charge(operations: u64) {
    let _ = spend(operations);
}

/// The operations that the innermost budget has left.
pub(crate) fn left() -> u64 {
    METER.get().limit.saturating_sub(USED.get())
}

/// Runs `work` under another meter, and gives its count. Only a spent budget is caught.
fn metered<T>(meter: Meter, start: u64, work: impl FnOnce() -> T) -> (Result<T, Spent>, u64) {
    let (outer, before) = (set(meter), USED.replace(start));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    let (inner, used) = (set(outer), USED.replace(before) - start);
    match (outcome, inner.spent) {
        (Err(panic), _) if !panic.is::<Spent>() => resume_unwind(panic),
        (Ok(value), None) => (Ok(value), used),
        (_, spent) => (Err(spent.unwrap_or(Spent::Work)), used),
    }
}

/// Work that is done once in a process. To count it would make a verdict depend on which came first.
pub(crate) fn unmetered<T>(work: impl FnOnce() -> T) -> T {
    metered(UNMETERED, 0, work).0.expect("it has no limit")
}

/// Operations that may be spent in one run or in several.
pub(crate) struct Budget {
    size: u64,
    used: Cell<u64>,
    /// A root's deadline. A part has none of its own, and charges the budget that it is run within.
    root: Option<Option<Instant>>,
}

impl Budget {
    /// For one statement, which counts as this many formulae. Its time starts now.
    pub(crate) fn root(formulae: usize) -> Self {
        let timeout = LIMITS.with_borrow(|limits| limits.timeout);
        Self {
            root: Some(timeout.and_then(|timeout| Instant::now().checked_add(timeout))),
            ..Self::part((VERDICT + REPAIR).saturating_mul(formulae.max(1) as u64))
        }
    }

    pub(crate) const fn part(operations: u64) -> Self {
        Self {
            size: operations,
            used: Cell::new(0),
            root: None,
        }
    }

    /// Why nothing more can be run in it, if that is so.
    pub(crate) fn ended(&self) -> Option<Spent> {
        self.run(|| spend(0)).flatten().err()
    }

    /// The outcome of `work`, unless this budget ends first. If an outer one does, that one answers.
    pub(crate) fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Spent> {
        let own = self.size.checked_sub(self.used.get()).ok_or(Spent::Work)?;
        let (mut meter, mut start) = (METER.get(), USED.get());
        if let Some(deadline) = self.root {
            (meter, start) = (UNMETERED, self.used.get());
            (meter.total, meter.deadline) = (self.size, deadline);
        }
        meter.floor = meter.floor.min(HELD.get());
        meter.limit = meter.limit.min(start.saturating_add(own).min(u64::MAX / 2));
        let (outcome, used) = metered(meter, start, work);
        self.used.set(self.used.get().saturating_add(used));
        if self.root.is_none() {
            // One charge may be far more than was ever done, as when a product is refused.
            spend(used.min(own.saturating_add(1)))?;
        }
        outcome
    }
}

/// Memory that counts against the budget until this is dropped.
#[derive(Debug, Default)]
pub(crate) struct Held(isize);

impl Held {
    pub(crate) fn new(bytes: usize) -> Self {
        let mut held = Self(0);
        held.grow(bytes);
        held
    }

    pub(crate) fn grow(&mut self, bytes: usize) {
        self.0 += bytes as isize;
        HELD.set(HELD.get() + bytes as isize);
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forever() {
        loop {
            charge(100);
        }
    }

    #[test]
    fn a_part_charges_its_parent_and_the_one_that_ends_answers() {
        let (outer, inner) = (Budget::part(10_000), Budget::part(1000));
        assert_eq!(outer.run(|| inner.run(forever)), Ok(Err(Spent::Work)));
        assert!(inner.ended().is_some() && outer.run(left).unwrap() < 9000);
        let larger = Budget::part(u64::MAX);
        assert_eq!(outer.run(|| larger.run(forever)), Err(Spent::Work));
    }

    #[test]
    fn a_root_and_a_cache_charge_nothing_outside_them() {
        let work = || {
            unmetered(|| charge(5000));
            Budget::root(1).run(|| charge(5000))
        };
        assert_eq!(Budget::part(1000).run(work), Ok(Ok(())));
    }

    #[test]
    fn memory_counts_while_it_is_held() {
        let hold = |kept: &mut Vec<Held>, keeps| {
            for _ in 0..1000 {
                kept.truncate(keeps);
                kept.push(Held::new(1 << 20));
                charge(PULSE);
            }
        };
        let run = |keeps| Budget::root(1).run(|| hold(&mut Vec::new(), keeps));
        assert_eq!((run(10), run(1000)), (Ok(()), Err(Spent::Memory)));
    }

    #[test]
    fn the_clock_and_the_flag_end_every_budget() {
        let mut limits = Limits::default();
        let run = || Budget::root(1 << 30).run(|| Budget::part(1 << 50).run(forever));
        limits.timeout = Some(Duration::ZERO);
        assert_eq!(limits.apply(run), Err(Spent::Time));
        limits.timeout = None;
        limits.watch.stop();
        assert_eq!(limits.apply(run), Err(Spent::Stopped));
    }
}
