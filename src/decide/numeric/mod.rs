//! Evaluates nodes at a point or over a box, at any precision, as enclosures.

mod integral;
mod iterate;
mod pole;
mod scope;
mod slope;
mod tail;
mod tape;

pub(crate) use scope::Scope;
use scope::Shared;
pub(crate) use tape::Tape;

use super::meaning::{Node, Var};
use crate::budget::{Budget, Spent};
use crate::formula::Literal;
pub(crate) use crate::numerics::enclosure::{DOUBLE, Enclosure, Interval};

/// The bits in which a difference is confirmed, at the least: 38 digits.
pub(crate) const PRECISE: u32 = 128;

/// The value of each free variable. It stands for its shortest decimal.
pub(crate) type Point = Vec<(Var, f64)>;

/// Why a point says nothing about a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Trouble {
    #[error("a side has no value ({0})")]
    Undefined(String),
    #[error("a side may have no value, since a denominator cannot be told from zero")]
    Singular,
    #[error("{0} did not converge")]
    NotConverged(&'static str),
    #[error("{0}")]
    Unsupported(&'static str),
    #[error("the evaluation passed its limit on work")]
    TooCostly,
    #[error("the error bounds are too wide to tell")]
    Inaccurate,
    #[error("an apparent difference could not be confirmed in higher precision")]
    Unconfirmed,
    #[error(
        "the sides seem to differ, but that rests on an extrapolation which may have missed late terms"
    )]
    OnlyEstimated,
}

pub(crate) type Value = Result<Enclosure, Trouble>;

/// Says that an enclosure's width is an estimate of the error, and no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    /// The least precision that went into it.
    pub(crate) bits: u32,
    /// A further weakness that the verdict must own up to.
    pub(crate) caveat: Option<&'static str>,
    /// Whether something far out may have been missed, so that no refutation can rest on it.
    pub(crate) may_miss: bool,
}

impl From<Spent> for Trouble {
    fn from(_: Spent) -> Self {
        Self::TooCostly
    }
}

/// The operations for one look that may be given up.
pub(crate) const LOOK: u64 = 50_000;
/// Those for all the trials of one search, or one check of a proof.
pub(crate) const SEARCH: u64 = 15_000_000;

/// Holds the shortest decimal that rounds to `value`.
pub(crate) fn decimal(value: f64, bits: u32) -> Enclosure {
    if value.abs() < 1e6 && (value * 256.0).fract() == 0.0 {
        Enclosure::from_f64(value, bits)
    } else if bits == DOUBLE {
        Interval::between(value.next_down(), value.next_up()).into()
    } else {
        Enclosure::from_ratio(&Literal::decimal(value), bits)
    }
}

/// Does `work` in a scope whose variables have the values of `point`.
pub(crate) fn at<T>(
    point: &Point,
    bits: u32,
    budget: &Budget,
    work: impl FnOnce(&Scope<'_>) -> T,
) -> Result<T, Trouble> {
    let shared = Shared::new(bits);
    let bindings = point
        .iter()
        .map(|&(variable, value)| (variable, decimal(value, bits)));
    Ok(budget.run(|| work(&Scope::new(bindings.collect(), &shared)))?)
}

/// The node's value in double precision, where it surely has one.
pub(crate) fn value(node: &Node, point: &Point, budget: &Budget) -> Option<num_complex::Complex64> {
    let value = at(point, DOUBLE, budget, |scope| scope.value(node))
        .flatten()
        .ok()?;
    (value.is_defined() && value.is_bounded()).then(|| value.to_complex())
}

/// Rigorous bounds on the node over a box, if it has a value throughout.
pub(crate) fn enclosure(
    node: &Node,
    sides: &[(Var, Interval)],
    budget: &Budget,
) -> Option<Enclosure> {
    let shared = Shared::new(PRECISE);
    let scope = Scope::new(
        sides
            .iter()
            .map(|(it, side)| (*it, side.clone().into()))
            .collect(),
        &shared,
    );
    let value = budget.run(|| scope.value(node)).ok()?.ok()?;
    (value.is_defined() && scope.estimate().is_none()).then_some(value)
}
