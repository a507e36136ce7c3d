//! The places where a function may vanish, by bisection.

use crate::numerics::enclosure::{Enclosure, Interval};

/// The most boxes that are followed at once: for a real function, and for a complex one, which
/// seldom vanishes on a line, and whose boxes are loose.
const MAX_BOXES: [usize; 2] = [200, 16];
/// How far an infinite range is searched.
const FAR: f64 = 1e30;

/// Narrow intervals strictly inside `range` on which `function` may vanish.
///
/// Where it may on too many boxes to follow, as for the zeros of sin x on a half line, none is given.
pub(crate) fn zeros(range: &Interval, function: &dyn Fn(&Interval) -> Enclosure) -> Vec<Interval> {
    let may_vanish = |x: &Interval| function(x).contains_zero();
    let searched = range.clamped(-FAR, FAR);
    let finest = searched.log2_size().min(0.0) - f64::from(range.bits());
    let (mut open, mut is_split) = (vec![searched.clone()], true);
    open.retain(may_vanish);
    while is_split && open.len() <= MAX_BOXES[0] {
        let is_complex = |part: &Interval| {
            let value = function(&part.midpoint());
            !value.re().contains_zero() && !value.im().contains_zero()
        };
        if open.len() > MAX_BOXES[1] && open.iter().step_by(4).all(is_complex) {
            break;
        }
        is_split = false;
        for part in std::mem::take(&mut open) {
            let (low, high, middle) = (part.lower_end(), part.upper_end(), middle(&part));
            if low.is_below(&middle) && middle.is_below(&high) && part.log2_size() > finest {
                is_split = true;
                open.extend(
                    [low, high]
                        .map(|end| end.hull(&middle))
                        .into_iter()
                        .filter(may_vanish),
                );
            } else {
                open.push(part);
            }
        }
    }
    open.dedup_by(|next, last| {
        let is_adjacent = !next.is_disjoint(last);
        if is_adjacent {
            *last = last.hull(next);
        }
        is_adjacent
    });
    open.retain(|zero| searched.lower_end().is_below(zero) && zero.is_below(&searched.upper_end()));
    let place = |zero: Interval| match zero.width().log2_size() - zero.log2_size() {
        _ if zero.contains_zero() => Some(Interval::ZERO),
        blur if blur < 12.0 - f64::from(range.bits()) => Some(zero),
        blur => (blur < -6.0).then(|| zero.midpoint()),
    };
    open.into_iter().filter_map(place).collect()
}

/// Zero, or the middle on a logarithmic scale while the ends differ much in size.
fn middle(part: &Interval) -> Interval {
    let size = part.abs();
    let (least, most) = (size.lower(), size.upper());
    if part.lower() < 0.0 && part.upper() > 0.0 {
        Interval::ZERO
    } else if most > 16.0 * least {
        let middle = if least > 0.0 {
            least.sqrt() * most.sqrt()
        } else {
            most / 65536.0
        };
        Interval::from(if part.is_nonnegative() {
            middle
        } else {
            -middle
        })
    } else {
        part.midpoint()
    }
}
