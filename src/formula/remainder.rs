//! The `O(…)` that ends a truncated series.

use super::{Expr, Name};

/// A side of the form `factor*(… + O(arguments))`, or just `… + O(arguments)`.
pub(crate) struct Remainder<'a> {
    /// The side without the `O`.
    pub(crate) rest: Expr,
    pub(crate) factor: Expr,
    pub(crate) name: &'a Name,
    pub(crate) arguments: &'a [Expr],
}

impl<'a> Remainder<'a> {
    pub(crate) fn of(side: &'a Expr) -> Option<Self> {
        match side {
            Expr::Call(name, arguments) if name.text == "O" => Some(Self {
                rest: Expr::integer(0),
                factor: Expr::integer(1),
                name,
                arguments,
            }),
            Expr::Sum(terms) => {
                let (last, others) = terms.split_last().filter(|(last, others)| {
                    !others.is_empty() && matches!(last.expr, Expr::Call(..))
                })?;
                Some(Self {
                    rest: Expr::sum(others.to_vec()),
                    ..Self::of(&last.expr)?
                })
            }
            Expr::Product(factors) => {
                let (last, others) = factors.split_last().filter(|(last, _)| !last.divides)?;
                let inner =
                    Self::of(&last.expr).filter(|inner| inner.factor == Expr::integer(1))?;
                Some(Self {
                    rest: side.with_child(others.len(), inner.rest.clone()),
                    factor: Expr::product(others.to_vec()),
                    ..inner
                })
            }
            _ => None,
        }
    }
}
