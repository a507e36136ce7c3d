//! Decides formulae: by proof, by series and by sampling. A [`Theory`] supplies the names.
//!
//! `meaning` looks up the names in a tree. `series` takes a formula with a remainder apart, term by
//! term. `exact` tries to prove an identity, and `sample` compares its sides as `numeric` evaluates them.
//! What a step had to assume is a proviso, which `facts` proves or `cases` splits on.

mod cases;
mod decision;
mod domain;
mod edges;
pub(crate) mod edit;
pub(crate) mod exact;
mod facts;
mod judge;
pub(crate) mod meaning;
pub(crate) mod numeric;
pub(crate) mod prove;

mod repair;
mod sample;
mod series;
mod theory;

pub use decision::Method;
pub(crate) use decision::{Decision, Refutation, Support};
pub(crate) use domain::Inequality;
pub(crate) use judge::{Effort, Judge};
pub(crate) use meaning::{Glossary, Remark};

pub(crate) use repair::{Repair, hints, repair, repair_that};
pub(crate) use sample::SEED;
#[cfg(test)]
pub(crate) use sample::Survey;
pub(crate) use theory::{Cost, NoTheory, Primitive, Theory};
