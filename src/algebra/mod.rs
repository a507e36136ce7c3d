//! Exact sums of operator words.
//!
//! A term is a coefficient times a [`Word`]: a product of derivatives of the front f and of
//! operators applied to words. These rules give every expression one form, so that `==` on
//! [`Sum`] is a proof:
//!
//! - operators are linear and commute with each other and with ∂t and ∂z, so derivatives move
//!   inside and directly nested operators merge;
//! - an operator applied to a constant gives zero;
//! - Π\[Π\[x\]\] = x_tt/α⁴ − x_zz/α², by (A.29);
//! - V² = 1 − α².

mod coefficient;
mod grouping;
mod laurent;
mod multiplier;
mod names;
#[cfg(test)]
mod plane_waves;
mod print;
mod rewrite;
mod series;
mod sum;
#[cfg(test)]
mod tests;
mod unit;
mod word;

pub(crate) use crate::model::Side;
pub(crate) use coefficient::ratio;
pub(crate) use grouping::Group;
pub(crate) use laurent::{Laurent, Powers, rational_root};
pub(crate) use multiplier::Multiplier;
pub(crate) use names::{Operator, Symbol, indexed};
#[cfg(test)]
pub(crate) use plane_waves::{Mode, PlaneWaves};
pub(crate) use print::{Notation, signed_list};
pub(crate) use series::{Ring, Series, binomial};
pub(crate) use sum::Sum;
pub(crate) use word::{Factor, Word};
