//! Decides formulae: by proof, by series and by sampling. A [`Theory`] supplies the names.
//!
//! `meaning` looks up the names in a tree. `exact` then tries to prove it. Where that fails,
//! `survey` compares the two sides at points from `sampler`, as `numeric` evaluates them.

mod decision;
mod domain;
pub(crate) mod edit;
pub(crate) mod exact;
mod judge;
pub(crate) mod meaning;
pub(crate) mod numeric;
mod region;
mod repair;
mod sampler;
mod survey;
mod theory;

pub use decision::Method;
pub(crate) use decision::{Decision, Refutation, Support};
pub(crate) use domain::Inequality;
pub(crate) use judge::{Effort, Judge};
pub(crate) use meaning::Glossary;
pub(crate) use repair::{Repair, hints, repair};
pub(crate) use sampler::SEED;
#[cfg(test)]
pub(crate) use survey::Survey;
pub(crate) use theory::{Cost, NoTheory, Primitive, Theory};

/// Runs `work` on threads whose stacks hold the deepest formula within the limits.
pub(crate) fn with_deep_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match rayon::ThreadPoolBuilder::new().stack_size(64 << 20).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
