//! Derivatives of what has no formula to differentiate: central differences, extrapolated to step zero.

use super::ball::Ball;
use super::scope::Scope;
use super::{Precision, Trouble, Value};
use crate::decide::meaning::{Node, Var};

/// Each step is half the last, so that every step is exact in binary.
const FIRST_STEP: f64 = 0.0625;
const MAX_HALVINGS: i32 = 24;
/// The most columns of the extrapolation table.
const MAX_COLUMNS: usize = 7;

impl<R: Precision> Scope<'_, R> {
    pub(super) fn slope(
        &self,
        body: &Node,
        variable: Var,
        point: &Ball<R>,
        order: u32,
    ) -> Value<R> {
        let (mut row, mut best): (Vec<Ball<R>>, Option<Ball<R>>) = (Vec::new(), None);
        let mut last_trouble = Trouble::NotConverged("a derivative");
        for halving in 0..MAX_HALVINGS {
            let mut next = match self.difference(
                body,
                variable,
                point,
                order,
                FIRST_STEP * 0.5f64.powi(halving),
            ) {
                Ok(difference) => vec![difference],
                // The step reaches outside the function's domain.
                Err(trouble @ Trouble::Undefined(_)) => {
                    (row, last_trouble) = (Vec::new(), trouble);
                    continue;
                }
                Err(trouble) => return Err(trouble),
            };
            for (column, coarser) in row.iter().enumerate().take(MAX_COLUMNS) {
                let weight = Ball::of(4f64.powi(column as i32 + 1) - 1.0).reciprocal();
                next.push(next[column].plus(&next[column].minus(coarser).times(&weight)));
            }
            if let ([.., _, coarser], [.., finest]) = (&row[..], &next[..]) {
                let change = finest.minus(coarser).size();
                let estimate = finest.clone().widened(change);
                let is_settled = change <= finest.error || change <= 1e-16 * finest.size();
                if best.as_ref().is_none_or(|best| estimate.error < best.error) {
                    best = Some(estimate);
                }
                if is_settled {
                    return best.ok_or(last_trouble);
                }
            }
            row = next;
        }
        Err(last_trouble)
    }

    fn difference(
        &self,
        body: &Node,
        variable: Var,
        point: &Ball<R>,
        order: u32,
        step: f64,
    ) -> Value<R> {
        let (mut total, mut binomial) = (Ball::of(0.0), 1.0);
        for index in 0..=order {
            let offset = Ball::of((f64::from(order) / 2.0 - f64::from(index)) * step);
            let value = self
                .with(vec![(variable, point.plus(&offset))])
                .value(body)?;
            total = total.plus(&value.times(&Ball::of(binomial)));
            binomial = -binomial * f64::from(order - index) / f64::from(index + 1);
        }
        Ok(total.times(&Ball::of(step).power(-(order as i32))))
    }
}
