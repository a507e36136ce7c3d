//! Derivatives of what has no formula to differentiate: differences, extrapolated to step zero.

use super::{DOUBLE, Enclosure, Interval, Scope, Trouble, Value};
use crate::decide::meaning::{Node, Op, Var};

/// No round number, so that no step is a period of the function.
const FIRST_STEP: f64 = 0.0613;
const MAX_HALVINGS: i32 = 30;
/// The most columns of the extrapolation table.
const MAX_COLUMNS: usize = 8;
/// A settled table is tried against one difference whose step is this many halvings smaller.
const PROBE_HALVINGS: i32 = 7;

const KINK: Trouble =
    Trouble::Unsupported("a derivative or a limit is taken at a kink of an integral");

struct Differences<'a> {
    scope: &'a Scope<'a>,
    body: &'a Node,
    variable: Var,
    /// `None` for zero, approached from above.
    point: Option<Enclosure>,
    order: u32,
    /// No difference may reach across a zero of these.
    kinks: Vec<Node>,
    /// The halvings that take a step below the scale of the formula's own numbers.
    scale: i32,
}

fn size(value: &Enclosure) -> f64 {
    value.midpoint().modulus().upper()
}

fn width(value: &Enclosure) -> f64 {
    value.width().upper()
}

/// Whether something in the body runs off to infinity, as the variable falls to zero or as it is.
fn is_far(body: &Node, variable: Var) -> bool {
    body.parts().iter().any(|part| match part.op() {
        Op::Infinity => true,
        Op::Whole(..0) | Op::Power => part.arguments()[0]
            .at(variable, &Node::integer(0))
            .is_zero(),
        _ => false,
    })
}

impl Scope<'_> {
    /// The derivative of this order at a point, or its limit as the variable falls to zero.
    pub(super) fn slope(
        &self,
        body: &Node,
        variable: Var,
        point: Option<Enclosure>,
        order: u32,
    ) -> Value {
        if point
            .as_ref()
            .is_some_and(|point| width(point) > 1e-9 * size(point).max(1e-3))
        {
            return Ok(Enclosure::UNKNOWN);
        }
        let caveat = point
            .is_none()
            .then_some("the coefficients of a series are extrapolated");
        self.estimated(self.bits(), caveat);
        let mut scale = 0.0_f64;
        if point.is_none() && is_far(body, variable) {
            if self.bounds_tails() {
                return Err(Trouble::OnlyEstimated);
            }
            self.may_have_missed();
            let constants = body.parts().into_iter().filter(|it| {
                !it.is_costly() && it.variables().iter().all(|x| self.variable(*x).is_ok())
            });
            let sizes = constants
                .filter_map(|it| self.value(it).ok().filter(|value| !value.contains_zero()));
            scale = sizes.fold(scale, |scale, it| scale.max(it.log2_size().abs()));
        }
        let mut kinks = body.switches_at_ends();
        kinks.retain(|kink| kink.depends_on(variable) && !kink.is_costly());
        Differences {
            kinks,
            scale: scale.min(200.0) as i32,
            scope: self,
            body,
            variable,
            point,
            order,
        }
        .extrapolated()
    }
}

impl Differences<'_> {
    fn extrapolated(&self) -> Value {
        let (mut row, mut best): (Vec<Enclosure>, Option<Enclosure>) = (Vec::new(), None);
        let mut last_trouble = Trouble::NotConverged("a derivative");
        // The error of a central difference is even in the step.
        let gain: f64 = if self.point.is_some() { 4.0 } else { 2.0 };
        let enough = if self.scope.bits() == DOUBLE {
            1e-16
        } else {
            1e-20
        };
        for halving in 0..MAX_HALVINGS {
            let mut next = match self.difference(halving) {
                Ok(difference) if !difference.is_bounded() => return Ok(Enclosure::UNKNOWN),
                Ok(difference) => vec![difference],
                // The step reaches outside the function's domain, or past a kink.
                Err(trouble @ (Trouble::Undefined(_) | KINK)) => {
                    (row, last_trouble) = (Vec::new(), trouble);
                    continue;
                }
                Err(trouble) => return Err(trouble),
            };
            for (column, coarser) in row.iter().enumerate().take(MAX_COLUMNS) {
                next.push(
                    &next[column]
                        + (&next[column] - coarser) / (gain.powi(column as i32 + 1) - 1.0),
                );
            }
            if let ([.., _, coarser], [raw, .., finest]) = (&row[..], &next[..]) {
                let change = size(&(finest - coarser));
                let is_settled = change <= width(finest) || change <= enough * size(finest);
                let estimate = finest.widened(&Interval::from(2.0 * change));
                let estimate = best
                    .take()
                    .filter(|best| width(best) < width(&estimate))
                    .unwrap_or(estimate);
                if !is_settled {
                    best = Some(estimate);
                } else if self.holds_on_a_finer_scale(&estimate, raw, halving)? {
                    return Ok(estimate);
                } else {
                    next.clear();
                }
            }
            row = next;
        }
        Err(last_trouble)
    }

    /// A feature narrower than every step so far would leave the table settled, and wrong.
    fn holds_on_a_finer_scale(
        &self,
        estimate: &Enclosure,
        raw: &Enclosure,
        halving: i32,
    ) -> Result<bool, Trouble> {
        let gap = self.difference(halving.max(self.scale) + PROBE_HALVINGS)? - estimate;
        Ok(size(&gap) <= 4.0 * width(&gap) + size(&(raw - estimate)))
    }

    fn difference(&self, halving: i32) -> Value {
        let step = Enclosure::from_f64(FIRST_STEP * 0.5f64.powi(halving), self.scope.bits());
        let order = f64::from(self.order);
        let last = match &self.point {
            Some(point) => point + &step * (order / 2.0),
            None => &step * (order + 1.0),
        };
        let first = match &self.point {
            Some(_) => &last - &step * order,
            None => &step * 1e-12,
        };
        for kink in &self.kinks {
            let side = |place: &Enclosure| {
                let value = self
                    .scope
                    .with(vec![(self.variable, place.clone())])
                    .value(kink);
                value.ok()?.re().certain_sign()
            };
            if side(&first).zip(side(&last)).is_some_and(|(x, y)| x != y) {
                return Err(KINK);
            }
        }
        let (mut total, mut binomial) = (Enclosure::ZERO, 1.0);
        for index in (0..=self.order).map(f64::from) {
            let place = vec![(self.variable, &last - &step * index)];
            total = total + self.scope.beside(place).value(self.body)? * binomial;
            binomial = -binomial * (order - index) / (index + 1.0);
        }
        Ok(total / step.powi(self.order.into()))
    }
}
