//! Formulae as data, and how they are decided. The derivation and the kernel meet only here.
//!
//! `formula` reads a formula into a tree, and `meaning` looks up its names. `exact` then tries to
//! prove it. Where that fails, `survey` compares the two sides at points from `sampler`, as
//! `numeric` evaluates them. A [`Claim`] is a formula with its recorded outcome.

mod basis;
mod decide;
mod decision;
mod domain;
mod edit;
mod exact;
mod file;
mod meaning;
mod mutate;
mod numeric;
mod paper;
mod record;
mod region;
mod repair;
mod sampler;
mod survey;
#[cfg(test)]
mod tests;
mod verdict;

pub(crate) use decide::{Effort, Judge};
pub(crate) use decision::{Decision, Method, Refutation, Support};
pub(crate) use file::{FileFault, read, require_distinct_ids};
pub(crate) use meaning::Glossary;
pub(crate) use mutate::Mutation;
#[cfg(test)]
pub(crate) use numeric::WRONG_SIGN;
pub(crate) use paper::{is_numbered, paper};
pub(crate) use record::{Claim, Formula};
pub(crate) use repair::{Repair, repair, special_case};
pub(crate) use sampler::SEED;
pub(crate) use verdict::{Status, Verdict};

/// Runs `work` on threads whose stacks hold the deepest formula within the limits.
pub(crate) fn with_deep_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match rayon::ThreadPoolBuilder::new().stack_size(64 << 20).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
