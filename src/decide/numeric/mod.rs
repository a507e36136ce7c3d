//! Evaluates nodes at a point, in any precision, each value with an estimate of its error.

mod ball;
mod integral;
mod scope;
mod slope;
mod special;

use std::cell::Cell;

pub(crate) use ball::Ball;
pub(crate) use integral::switches;
pub(crate) use scope::Scope;
use scope::Shared;

use super::Primitive;
use super::meaning::{Node, Var};
use crate::formula::Literal;
use crate::numerics::{Big, Real};

/// The precision in which a difference is confirmed: 38 digits.
pub(crate) type Precise = Big<128>;

/// The value of each free variable. It stands for its shortest decimal.
pub(crate) type Point = Vec<(Var, f64)>;

/// Why a point says nothing about a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Trouble {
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

/// A type that formulae are evaluated in.
pub(crate) trait Precision: Real {
    fn value(primitive: &dyn Primitive, node: &Node, scope: &Scope<'_, Self>) -> Value<Self>;
}

impl Precision for f64 {
    fn value(primitive: &dyn Primitive, node: &Node, scope: &Scope<'_, Self>) -> Value<Self> {
        primitive.quick(node, scope)
    }
}

impl Precision for Precise {
    fn value(primitive: &dyn Primitive, node: &Node, scope: &Scope<'_, Self>) -> Value<Self> {
        primitive.precise(node, scope)
    }
}

pub(crate) type Value<R> = Result<Ball<R>, Trouble>;

/// How many more operations evaluation may take. Counting them, not seconds, keeps verdicts repeatable.
pub(crate) struct Allowance(Cell<usize>);

impl Allowance {
    /// For a look that may be given up.
    pub(crate) fn glance() -> Self {
        Self(Cell::new(20_000))
    }

    /// For all the trials of one repair.
    pub(crate) fn search() -> Self {
        Self(Cell::new(10_000_000))
    }

    /// For all the points of one formula in double precision.
    pub(crate) fn quick() -> Self {
        Self(Cell::new(60_000_000))
    }

    /// For all the points of one formula in high precision.
    pub(crate) fn precise() -> Self {
        Self(Cell::new(3_000_000))
    }

    /// This allowance, which is for up to 64 points, grown for more.
    pub(crate) fn for_points(self, points: usize) -> Self {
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

pub(crate) fn values<R: Precision, const N: usize>(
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
pub(crate) fn real_values(nodes: &[Node], point: &Point) -> Vec<Option<f64>> {
    let allowance = Allowance::glance();
    let shared = Shared::new(&allowance);
    let scope = Scope::<f64>::new(bindings(point), &shared);
    nodes
        .iter()
        .map(|node| scope.value(node).and_then(|ball| ball.real()).ok())
        .collect()
}
