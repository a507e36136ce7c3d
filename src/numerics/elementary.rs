//! The elementary functions of [`Big`]: an argument reduction, then a series in fixed point.

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use num_traits::{One, Zero};

use super::big::MAX_EXPONENT;
use super::per_type::shared;
use super::{Big, Real};

/// Extra bits in a series.
const GUARD: usize = 24;

/// π/2 and ln 2 in fixed point.
struct Constants<const BITS: usize> {
    half_pi: IBig,
    ln_two: IBig,
}

impl<const BITS: usize> Constants<BITS> {
    /// Enough to reduce an argument of 2^BITS that is within 2^−BITS of a multiple of π/2.
    const POINT: usize = 3 * BITS + 2 * GUARD;

    fn get() -> &'static Self {
        shared(|| {
            let fixed = |value: FBig<HalfEven>| (value << Self::POINT as isize).to_int().value();
            let precision = Self::POINT + GUARD;
            Self {
                half_pi: fixed(FBig::pi(precision) >> 1),
                ln_two: fixed(FBig::from(2).with_precision(precision).value().ln()),
            }
        })
    }

    fn float(fixed: IBig) -> Big<BITS> {
        Big::from_parts(fixed, -(Self::POINT as isize))
    }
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

/// z(1 + w/3 + w²/5 + …) for |w| < ½: artanh z at w = z², and arctan z at w = −z².
fn odd_series<const BITS: usize>(z: &Big<BITS>, w: &Big<BITS>) -> Big<BITS> {
    let point = BITS + GUARD;
    let w = w.to_fixed(point);
    let mut power = IBig::ONE << point;
    let mut sum = power.clone();
    for j in 1u64.. {
        power = (power * &w) >> point;
        let term = &power / (2 * j + 1);
        if term.is_zero() {
            break;
        }
        sum += term;
    }
    Big::from_parts(sum, -(point as isize)) * z
}

pub(super) fn pi<const BITS: usize>() -> Big<BITS> {
    Constants::float(&Constants::<BITS>::get().half_pi << 1)
}

pub(super) fn exp<const BITS: usize>(x: &Big<BITS>) -> Big<BITS> {
    const HALVINGS: usize = 6;
    let doublings = (x.to_f64() / std::f64::consts::LN_2).round();
    if doublings.is_nan() || doublings.abs() > MAX_EXPONENT as f64 {
        return if doublings < 0.0 {
            Big::zero()
        } else {
            Big::NAN
        };
    }
    let (doublings, wide, point) = (doublings as isize, Constants::<BITS>::POINT, BITS + GUARD);
    let rest = x.to_fixed(wide) - &Constants::<BITS>::get().ln_two * doublings;
    let mut value = nested_series(&(rest >> (wide - point + HALVINGS)), point, |j| j);
    for _ in 0..HALVINGS {
        value = (value.sqr() >> point).into();
    }
    Big::from_parts(value, doublings - point as isize)
}

pub(super) fn ln<const BITS: usize>(x: &Big<BITS>) -> Big<BITS> {
    let Some(magnitude) = x.magnitude().filter(|_| *x > Big::zero()) else {
        return Big::NAN;
    };
    let doublings = magnitude - isize::from(x.scaled(-magnitude).to_f64() < 0.7);
    let whole = Constants::float(&Constants::<BITS>::get().ln_two * doublings);
    ln_1p(&(x.scaled(-doublings) - Big::one())) + whole
}

pub(super) fn ln_1p<const BITS: usize>(x: &Big<BITS>) -> Big<BITS> {
    if x.to_f64().abs() < 0.5 {
        let z = x.clone() / (Big::from_f64(2.0) + x);
        odd_series(&z, &z.square()).scaled(1)
    } else {
        ln(&(Big::one() + x))
    }
}

pub(super) fn sin_cos<const BITS: usize>(x: &Big<BITS>) -> (Big<BITS>, Big<BITS>) {
    // Beyond 2^BITS, neighbouring numbers are more than a radian apart.
    if !x.is_finite() || x.magnitude() > Some(BITS as isize) {
        return (Big::NAN, Big::NAN);
    }
    let (quadrant, angle) = if x.to_f64().abs() < 0.78 {
        (0, x.clone())
    } else {
        let half_pi = &Constants::<BITS>::get().half_pi;
        let fixed = x.abs().to_fixed(Constants::<BITS>::POINT);
        let turns = (&fixed + (half_pi >> 1)) / half_pi;
        let angle = Constants::float(fixed - &turns * half_pi);
        let quadrant = turns % 4i8;
        if *x < Big::zero() {
            (-quadrant, -angle)
        } else {
            (quadrant, angle)
        }
    };
    let point = BITS + GUARD;
    let step = -IBig::from(angle.to_fixed(point).sqr() >> point);
    let sin = Big::from_parts(
        nested_series(&step, point, |j| 2 * j * (2 * j + 1)),
        -(point as isize),
    ) * angle;
    let cos = (Big::one() - sin.square()).sqrt();
    match quadrant.rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

pub(super) fn atan2<const BITS: usize>(y: &Big<BITS>, x: &Big<BITS>) -> Big<BITS> {
    if !x.is_finite() || !y.is_finite() {
        return Big::NAN;
    }
    let Some(magnitude) = x.magnitude().max(y.magnitude()).filter(|_| !y.is_zero()) else {
        return if *x < Big::zero() { pi() } else { Big::zero() };
    };
    // Turn the point back through the double-precision angle; the little that is left has a short series.
    let (x, height) = (x.scaled(-magnitude), y.abs().scaled(-magnitude));
    let guess = Big::from_f64(f64::atan2(height.to_f64(), x.to_f64()));
    let (sin, cos) = sin_cos(&guess);
    let rest = (height.clone() * &cos - x.clone() * &sin) / (cos * x + sin * height);
    let angle = odd_series(&rest, &-rest.square()) + guess;
    if *y < Big::zero() { -angle } else { angle }
}
