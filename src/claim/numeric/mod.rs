//! Evaluates nodes at a point, in any precision, each value with an estimate of its error.

mod ball;
mod direct;
mod field;
mod integral;
mod kernels;
mod routes;
mod scope;
mod slope;
mod special;
mod split;

use std::cell::Cell;

pub(super) use ball::Ball;
pub(super) use integral::switches;
#[cfg(test)]
pub(crate) use kernels::WRONG_SIGN;
use scope::{Scope, Shared};

use super::meaning::{Node, Var};
use crate::formula::Literal;
use crate::numerics::{Big, Real};

/// The precision in which a difference is confirmed: 38 digits.
pub(super) type Precise = Big<128>;

/// The value of each free variable. It stands for its shortest decimal.
pub(super) type Point = Vec<(Var, f64)>;

/// Why a point says nothing about a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Trouble {
    #[error("a side has no value ({0})")]
    Undefined(String),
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
}

type Value<R> = Result<Ball<R>, Trouble>;

/// How many more operations evaluation may take. Counting them, not seconds, keeps verdicts repeatable.
pub(super) struct Allowance(Cell<usize>);

impl Allowance {
    /// For a look that may be given up.
    pub(super) fn glance() -> Self {
        Self(Cell::new(20_000))
    }

    /// For all the trials of one repair.
    pub(super) fn search() -> Self {
        Self(Cell::new(10_000_000))
    }

    /// For all the points of one formula in double precision.
    pub(super) fn quick() -> Self {
        Self(Cell::new(60_000_000))
    }

    /// For all the points of one formula in high precision.
    pub(super) fn precise() -> Self {
        Self(Cell::new(3_000_000))
    }

    /// This allowance, which is for up to 64 points, grown for more.
    pub(super) fn for_points(self, points: usize) -> Self {
        Self(Cell::new(self.0.get() * points.div_ceil(64)))
    }

    fn spend(&self, operations: usize) -> Result<(), Trouble> {
        let left = self.0.get().checked_sub(operations);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or(Trouble::TooCostly)
    }
}

fn bindings<R: Real>(point: &Point) -> Vec<(Var, Ball<R>)> {
    let read = |value: f64| {
        if R::BITS > 53 {
            R::from_ratio(&Literal::decimal(value))
        } else {
            R::from_f64(value)
        }
    };
    point
        .iter()
        .map(|&(variable, value)| (variable, Ball::rounded(read(value).into())))
        .collect()
}

pub(super) fn values<R: Real, const N: usize>(
    nodes: &[Node; N],
    point: &Point,
    allowance: &Allowance,
) -> Result<[Ball<R>; N], Trouble> {
    let shared = Shared::new(allowance);
    let scope = Scope::new(bindings(point), &shared);
    let values = nodes
        .iter()
        .map(|node| scope.value(node))
        .collect::<Result<Vec<_>, _>>()?;
    Ok(std::array::from_fn(|index| values[index].clone()))
}

/// The value of each node, where it has a real one.
pub(super) fn real_values(nodes: &[Node], point: &Point) -> Vec<Option<f64>> {
    let allowance = Allowance::glance();
    let shared = Shared::new(&allowance);
    let scope = Scope::<f64>::new(bindings(point), &shared);
    nodes
        .iter()
        .map(|node| scope.value(node).and_then(|ball| ball.real()).ok())
        .collect()
}
