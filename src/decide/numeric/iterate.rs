//! Sums and products whose limits are symbols, or infinite.

use super::integral::{BOUNDED_TAIL, Body};
use super::{Enclosure, Interval, Scope, Tape, Trouble, Value};
use crate::decide::meaning::{Function, Node, Var};
use crate::numerics::integral::Limit;

/// The most terms between finite limits.
const MAX_TERMS: i64 = 2100;

fn whole(limit: &Enclosure) -> Result<i64, Trouble> {
    limit
        .to_integer()
        .ok_or_else(|| Trouble::Undefined("a sum's limit is not a whole number".to_owned()))
}

impl Scope<'_> {
    pub(super) fn iterated(&self, index: Var, is_product: bool, arguments: &[Node]) -> Value {
        let join = |total: Enclosure, term: Enclosure| {
            if is_product {
                total * term
            } else {
                total + term
            }
        };
        let endless = |first: i64, sign: f64| {
            let mut body = Body {
                scope: self,
                node: &arguments[0],
                variable: index,
            };
            let node = if sign < 0.0 {
                body.mirrored()
            } else {
                body.node.clone()
            };
            body.node = &node;
            if !body.is_at_a_point(&[]) {
                return Ok(Enclosure::UNKNOWN);
            }
            // Far out, a product is the exponential of a sum.
            let terms = if is_product {
                node.function(Function::Log)
            } else {
                node.clone()
            };
            let terms = Body {
                node: &terms,
                ..body
            };
            let rise = (!self.is_nested).then(|| terms.last_rise(first)).flatten();
            if self.bounds_tails() {
                let clear = body.clear_from(rise.unwrap_or(first as f64).max(first as f64));
                self.estimated(self.bits(), Some(BOUNDED_TAIL));
                let sum = terms.bounded_sum(first, clear)?;
                return Ok(if is_product { sum.exp() } else { sum });
            }
            let range = Interval::between(first as f64, f64::INFINITY);
            let what = if is_product {
                "an infinite product"
            } else {
                "an infinite sum"
            };
            body.accumulate(what, Some(range), rise, &|terms| {
                if is_product {
                    terms.product(first)
                } else {
                    terms.sum(first)
                }
            })
        };
        let (first, last) = match (self.limit(&arguments[2])?, self.limit(&arguments[3])?) {
            (Limit::At(first), Limit::At(last)) => (whole(&first)?, whole(&last)?),
            (Limit::At(first), Limit::Infinite(1.0)) => return endless(whole(&first)?, 1.0),
            (Limit::Infinite(-1.0), Limit::At(last)) => return endless(-whole(&last)?, -1.0),
            (Limit::Infinite(-1.0), Limit::Infinite(1.0)) => {
                return Ok(join(endless(0, 1.0)?, endless(1, -1.0)?));
            }
            _ => (i64::MAX, 0),
        };
        // One below the first is the empty sum. Below that, conventions differ.
        if last < first - 1 {
            return Err(Trouble::Undefined(
                "a sum's limits are the wrong way round".to_owned(),
            ));
        } else if last - first >= MAX_TERMS {
            return Err(Trouble::TooCostly);
        }
        let mut total = Enclosure::from_f64(f64::from(is_product), self.bits());
        let tape = Tape::new(&arguments[0], index, self);
        for value in first..=last {
            total = join(total, tape.at(Enclosure::from_i64(value, self.bits()))?);
        }
        Ok(total)
    }
}
