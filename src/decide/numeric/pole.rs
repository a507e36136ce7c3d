//! Principal values and Hadamard's finite parts, at poles inside the range.
//!
//! On a disc about a pole the integrand is a Laurent series, whose coefficients its values on a circle
//! give. Across the disc an odd power adds nothing, and uᵏ adds 2rᵏ⁺¹/(k + 1) even where k is negative.

use rustc_hash::FxHashMap;

use super::integral::Body;
use super::tape::Tape;
use super::{DOUBLE, Enclosure, Interval, Trouble, Value};
use crate::decide::meaning::{Function, Node, Op};
use crate::numerics::enclosure::Regularity;
use crate::numerics::integral::Limit;

/// The highest order of a pole.
const MAX_ORDER: i64 = 8;
const MAX_HALVINGS: usize = 30;

/// The factors of a product, each with its power.
fn factors(node: &Node) -> Vec<(&Node, i64)> {
    let power = match node.op() {
        Op::Product => 1,
        Op::Whole(power @ 1..) => i64::from(*power),
        _ => return vec![(node, 1)],
    };
    let inner = node.arguments().iter().flat_map(factors);
    inner.map(|(factor, own)| (factor, own * power)).collect()
}

impl Body<'_> {
    /// Whether the only singularity in the box is a pole at `centre`. A circle would mistake one of too high an order.
    fn is_meromorphic(&self, centre: &Interval, radius: f64) -> bool {
        let disc = Enclosure::continuing(centre.widened(&radius.into()), &radius.into());
        let on = |node: &Node, x: &Enclosure| {
            Tape::new(node, self.variable, self.scope)
                .at(x.clone())
                .unwrap_or(Enclosure::UNKNOWN)
        };
        let is_analytic = |node: &Node| on(node, &disc).regularity() == Regularity::Analytic;
        // A function whose slope keeps to a half-plane takes each value once.
        let zeros = |node: &Node| {
            let order = |(it, power): (&Node, i64)| {
                let is_simple = || {
                    on(it, &centre.widened(&(radius * 1e-6).into()).into()).contains_zero()
                        && !on(&it.derivative(self.variable), &disc).contains_zero()
                };
                is_analytic(it).then_some(())?;
                if on(it, &disc).contains_zero() {
                    is_simple().then_some(power)
                } else {
                    Some(0)
                }
            };
            factors(node).into_iter().map(order).sum::<Option<i64>>()
        };
        let mut parts = self.node.parts();
        parts.retain(|it| it.depends_on(self.variable));
        parts.sort_by_key(|it| it.measure().depth);
        let mut orders = FxHashMap::default();
        parts.into_iter().all(|part| {
            let inner = part
                .arguments()
                .iter()
                .filter_map(|it| orders.get(it).copied());
            let order = match *part.op() {
                Op::Variable(..) | Op::Sum | Op::Known(_) => inner.max().or(Some(0)),
                Op::Product => Some(inner.sum()),
                Op::Whole(power @ 0..) => Some(i64::from(power) * inner.sum::<i64>()),
                Op::Whole(power) => zeros(&part.arguments()[0]).map(|it| it * i64::from(-power)),
                Op::Function(Function::Tan) => zeros(&part.arguments()[0].function(Function::Cos)),
                _ => is_analytic(part).then_some(0),
            };
            orders.extend(order.map(|it| (part, it)));
            order.is_some_and(|it| it <= MAX_ORDER)
        })
    }

    /// The integral from `centre` − `radius` to `centre` + `radius`, if the series is seen to converge.
    fn across(
        &self,
        centre: &Interval,
        radius: f64,
        is_principal: bool,
    ) -> Result<Option<Enclosure>, Trouble> {
        let bits = self.scope.bits();
        let (count, goal) = if bits == DOUBLE {
            (56, 42.0)
        } else {
            (80, 62.0)
        };
        let turn = |index| {
            (Enclosure::pi(bits) * (2 * index) as f64 / count as f64)
                .turned()
                .exp()
        };
        let roots: Vec<Enclosure> = (0..count).map(turn).collect();
        let tape = Tape::new(self.node, self.variable, self.scope);
        let value = |root: &Enclosure| {
            tape.at((root * radius + Enclosure::from(centre.clone())).continued())
                .map(Enclosure::plain)
        };
        let values = roots.iter().map(value).collect::<Result<Vec<_>, _>>()?;
        self.scope.spend(2 * (count * count) as usize)?;
        let coefficient = |power: i64| {
            let terms = (0..)
                .zip(&values)
                .map(|(index, it)| it * &roots[(-power * index).rem_euclid(count) as usize]);
            terms.fold(Enclosure::ZERO, |total, term| total + term) / count as f64
        };
        let size = values
            .iter()
            .fold(f64::NEG_INFINITY, |size, it| size.max(it.log2_size()));
        let last = count - MAX_ORDER;
        let error = (last - 4..last).fold(Interval::ZERO, |error, power| {
            error + coefficient(power).modulus()
        });
        let is_rounding = (last - 4..last).all(|power| coefficient(power).contains_zero());
        if !values.iter().all(Enclosure::is_defined)
            || error.log2_size() > size - goal + 6.0 && !is_rounding
        {
            return Ok(None);
        }
        let mut total = Enclosure::ZERO;
        for power in (-MAX_ORDER..last).step_by(2) {
            let coefficient = coefficient(power);
            if is_principal && power < 0 && !coefficient.widened_in_plane(&error).contains_zero() {
                return Err(Trouble::NotConverged("a principal value"));
            }
            total = total + coefficient * (2.0 * radius) / (power + 1) as f64;
        }
        self.scope.estimated(bits, None);
        Ok(Some(total.widened_in_plane(&(error * radius))))
    }

    pub(super) fn past_poles(&self, from: &Limit, to: &Limit, is_principal: bool) -> Value {
        let ends = [from.place(), to.place()];
        if ends[0] > ends[1] {
            return self.past_poles(to, from, is_principal).map(|value| -value);
        }
        let bits = self.scope.bits();
        let mut cuts =
            Limit::inside(from, to, bits).map_or(Vec::new(), |range| self.cuts(&range, false));
        cuts.sort_by(|x, y| x.to_f64().total_cmp(&y.to_f64()));
        cuts.dedup_by(|x, y| !x.is_disjoint(y));
        let (mut total, mut start) = (Enclosure::ZERO, from.clone());
        for (index, cut) in cuts.iter().enumerate() {
            let (centre, place) = (cut.midpoint().with_bits(bits), cut.to_f64());
            let others = cuts
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .map(|(_, it)| it.to_f64());
            let room = others.chain(ends).fold(1.0 + place.abs(), |room, other| {
                room.min((other - place).abs())
            });
            let radii =
                std::iter::successors(Some(room.log2().floor().exp2() / 4.0), |it| Some(it / 2.0));
            for radius in radii
                .take(MAX_HALVINGS)
                .filter(|it| self.is_meromorphic(&centre, 2.0 * it))
            {
                if let Some(part) = self.across(&centre, radius, is_principal)? {
                    total = total
                        + part
                        + self.between(&start, &Limit::At((&centre - radius).into()))?;
                    start = Limit::At((&centre + radius).into());
                    break;
                }
            }
        }
        Ok(total + self.between(&start, to)?)
    }

    /// Over the whole line, where the two tails may cancel.
    pub(super) fn past_poles_and_tails(&self, is_principal: bool) -> Value {
        let cuts = self.cuts(&Interval::WHOLE.with_bits(self.scope.bits()), true);
        let reach = cuts
            .iter()
            .fold(1.0, |reach: f64, cut| reach.max(2.0 * cut.abs().upper()))
            .ceil();
        let [low, high] =
            [-reach, reach].map(|it| Limit::At(Enclosure::from_f64(it, self.scope.bits())));
        let folded = self.node.plus(&self.mirrored());
        let tails = Body {
            node: &folded,
            ..*self
        }
        .between(&high, &Limit::Infinite(1.0))?;
        Ok(tails + self.past_poles(&low, &high, is_principal)?)
    }
}
