//! The theory, derived from its governing equations. Nothing here reads a printed result.
//!
//! | Paper | Module | Gives |
//! |---|---|---|
//! | A.1 | [`inner`] | U^(j+1/2), and its re-expansion about the straight front |
//! | A.2 | [`outer`] | the eigenfields of the straight crack |
//! | A.3, A.4 | [`matching`] | A, B, C, the matching tables, K^u and K^σ |
//! | B | [`navier`] | Υ, and the measure μ |
//! | B.1 | [`recursion`] | w_{r,j} and K/K₀, from any Λₙ |
//! | B.2 | [`measure`], [`wiener_hopf`] | Λₙ± |
//! | A.4, B.3, B.4 | [`release_rate`], [`history`] | δG, g(V⊥), H, and the operators Ψ and I |
//!
//! Results are in one canonical basis for each theory, so that equal things have equal forms:
//! Π in the scalar theory, and Pₙ, Qₙ and πₙ in Mode I.

mod catalogue;
pub(crate) mod document;
pub(crate) mod field;
pub(crate) mod history;
pub(crate) mod inner;
pub(crate) mod invariants;
pub(crate) mod matching;
pub(crate) mod measure;
pub(crate) mod navier;
mod navier_steps;
mod operators;
pub(crate) mod outer;
mod packed;
pub(crate) mod presentation;
pub(crate) mod recursion;
pub(crate) mod release_rate;
pub(crate) mod steps;
#[cfg(test)]
mod tests;
pub(crate) mod wiener_hopf;

pub(crate) use catalogue::{Error, Quantity};
pub(crate) use operators::{expansion, named_constant};
