//! Elementary functions at any precision: an argument reduction, then a series in fixed point.
//!
//! Each result is within a relative 2^−bits of the truth. A series is near 1 and has fewer than 2¹⁶
//! terms, each wrong by at most 4 units in the last place, and no later step magnifies that more
//! than 2⁸ times; so [`GUARD`] further bits are enough.

use std::sync::OnceLock;

use dashu_base::{Abs, BitTest, Sign, SquareRoot};
use dashu_int::IBig;

use super::dyadic::Dyadic;

const GUARD: usize = 30;

/// π/2 and ln 2 in fixed point, within 2 units.
fn constants(point: usize) -> [IBig; 2] {
    static KNOWN: [OnceLock<[IBig; 2]>; 64] = [const { OnceLock::new() }; 64];
    let wide = (point + GUARD).next_power_of_two();
    let known = KNOWN[wide.ilog2() as usize].get_or_init(|| {
        let arc = |n: i64, sign: i64| odd_sum(wide, |power| power / (sign * n * n)) / n;
        [arc(5, -1) * 8 - arc(239, -1) * 2, arc(3, 1) * 2]
    });
    known.each_ref().map(|value| value >> (wide - point))
}

/// 1 + x/d₁ + x²/(d₁d₂) + …, with x and the sum in fixed point at `point` bits.
pub(super) fn nested_series(x: &IBig, point: usize, divisor: impl Fn(u64) -> u64) -> IBig {
    let mut term = IBig::ONE << point;
    let mut sum = term.clone();
    for j in 1.. {
        term = ((term * x) >> point) / divisor(j);
        if term.is_zero() {
            break;
        }
        sum += &term;
    }
    sum
}

/// 1 + w/3 + w²/5 + … for |w| < ½, given the product by w.
fn odd_sum(point: usize, times_w: impl Fn(IBig) -> IBig) -> IBig {
    let mut power = IBig::ONE << point;
    let mut sum = power.clone();
    for j in 1u64.. {
        power = times_w(power);
        let term = &power / (2 * j + 1);
        if term.is_zero() {
            break;
        }
        sum += term;
    }
    sum
}

/// artanh z, or arctan z if the sign is negative.
fn odd_series(z: &Dyadic, sign: Sign, point: usize) -> Dyadic {
    let w = z.times(z).to_fixed(point) * sign;
    Dyadic::fixed(odd_sum(point, |power| (power * &w) >> point), point).times(z)
}

pub(super) fn pi(bits: usize) -> Dyadic {
    let [half_pi, _] = constants(bits + GUARD);
    Dyadic::fixed(half_pi << 1, bits + GUARD)
}

/// For |x| < 2⁵⁰.
pub(super) fn exp(x: &Dyadic, bits: usize) -> Dyadic {
    const HALVINGS: usize = 6;
    let doublings = (x.to_f64() / std::f64::consts::LN_2).round() as isize;
    let point = bits + GUARD;
    let [_, ln_two] = constants(point + 64);
    let rest = x.to_fixed(point + 64) - ln_two * doublings;
    let mut value = nested_series(&(rest >> (64 + HALVINGS)), point, |j| j);
    for _ in 0..HALVINGS {
        value = (value.sqr() >> point).into();
    }
    Dyadic::new(value, doublings - point as isize)
}

/// exp x − 1, for |x| < 2⁵⁰.
pub(super) fn exp_m1(x: &Dyadic, bits: usize) -> Dyadic {
    let point = bits + GUARD;
    if x.to_f64().abs() < 0.5 {
        Dyadic::fixed(nested_series(&x.to_fixed(point), point, |j| j + 1), point).times(x)
    } else {
        exp(x, bits + 2).plus(&Dyadic::ONE.signed(Sign::Negative), point)
    }
}

/// For x > 0.
pub(super) fn ln(x: &Dyadic, bits: usize) -> Dyadic {
    let point = bits + GUARD;
    let doublings = x.magnitude() - isize::from(x.scaled(-x.magnitude()).to_f64() < 0.7);
    let [_, ln_two] = constants(point);
    let excess = x
        .scaled(-doublings)
        .plus(&Dyadic::ONE.signed(Sign::Negative), point);
    ln_1p(&excess, bits).plus(&Dyadic::fixed(ln_two * doublings, point), point)
}

/// For x > −1.
pub(super) fn ln_1p(x: &Dyadic, bits: usize) -> Dyadic {
    let point = bits + GUARD;
    if x.to_f64().abs() < 0.5 {
        let z = x.over(&x.plus(&Dyadic::ONE.scaled(1), point), point);
        odd_series(&z, Sign::Positive, point).scaled(1)
    } else {
        ln(&x.plus(&Dyadic::ONE, point), bits)
    }
}

/// The work grows with the number of bits before the point.
pub(super) fn sin_cos(x: &Dyadic, bits: usize) -> [Dyadic; 2] {
    let point = bits + GUARD;
    let (quadrant, angle) = reduce(x, point);
    let step = -angle.times(&angle).to_fixed(point);
    let series = nested_series(&step, point, |j| 2 * j * (2 * j + 1));
    let sin = Dyadic::fixed(series, point).times(&angle);
    let cos = ((IBig::ONE << (2 * point)) - sin.to_fixed(point).sqr()).sqrt();
    let cos = Dyadic::fixed(cos.into(), point);
    match quadrant.rem_euclid(4) {
        0 => [sin, cos],
        1 => [cos, sin.signed(Sign::Negative)],
        2 => [sin.signed(Sign::Negative), cos.signed(Sign::Negative)],
        _ => [cos.signed(Sign::Negative), sin],
    }
}

/// The nearest number of right angles, modulo 4, and the rest to `bits` bits however small it is.
fn reduce(x: &Dyadic, bits: usize) -> (i8, Dyadic) {
    if x.to_f64().abs() < 0.78 {
        return (0, x.clone());
    }
    let needed = bits + x.magnitude().unsigned_abs() + 2;
    let mut point = needed + GUARD;
    loop {
        let ([half_pi, _], fixed) = (constants(point), x.to_fixed(point));
        let turns = (&fixed + (&half_pi >> 1) * fixed.sign()) / &half_pi;
        let rest = fixed - &turns * half_pi;
        if rest.bit_len() > needed {
            return (turns % 4i8, Dyadic::fixed(rest, point));
        }
        point *= 2;
    }
}

/// The angle of the point (x, y), in (−π, π].
pub(super) fn atan2(y: &Dyadic, x: &Dyadic, bits: usize) -> Dyadic {
    const HALVINGS: isize = 3;
    if y.is_zero() {
        return if x.is_negative() {
            pi(bits)
        } else {
            Dyadic::ZERO
        };
    }
    let point = bits + GUARD;
    let size = if x.is_zero() {
        y.magnitude()
    } else {
        x.magnitude().max(y.magnitude())
    };
    let height = y.scaled(-size).signed(y.significand.sign());
    let (mut base, square) = (
        x.scaled(-size).to_fixed(point).abs(),
        height.to_fixed(point).sqr(),
    );
    for _ in 0..HALVINGS {
        base += (base.sqr() + &square).sqrt();
    }
    let tangent = height.over(&Dyadic::fixed(base, point), point);
    let mut angle = odd_series(&tangent, Sign::Negative, point).scaled(HALVINGS);
    if x.is_negative() {
        angle = pi(bits).plus(&angle.signed(Sign::Negative), point);
    }
    angle.signed(y.significand.sign())
}
