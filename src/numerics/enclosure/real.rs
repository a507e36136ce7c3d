//! The elementary functions of intervals.
//!
//! Each formula is monotonic in every place where x stands, so that a wide interval loses nothing.

use std::f64::consts::PI;

use dashu_base::Sign;

use super::end::{End, is_moderate, long_cost};
use super::interval::outwards;
use super::{DOUBLE, Interval};
use crate::budget;
use crate::numerics::dyadic::Dyadic;
use crate::numerics::elementary;

/// The relative error allowed to one of libm's elementary functions, which claim a quarter of it.
const LIBM_ERROR: f64 = 4.0 * f64::EPSILON;
/// The largest argument of exp that is not merely bounded.
const MAX_EXP: f64 = 1e14;
/// An angle beyond 2 to this power is not reduced.
const MAX_ANGLE: isize = 1 << 13;

/// Around a value from libm.
#[inline(always)]
fn trusted(value: f64) -> Interval {
    let error = value.abs() * LIBM_ERROR;
    Interval::of_doubles(value - error, value + error)
}

/// Around a value from [`elementary`] that was asked for with 4 more bits.
fn computed(value: Dyadic, bits: u32) -> Interval {
    // Its series had about one term for every six bits.
    budget::charge(long_cost(bits) * u64::from(bits / 6));
    let (down, up) = outwards(bits);
    let error = value
        .scaled(-(bits as isize) - 3)
        .signed(value.significand.sign());
    let high = up.long(value.plus(&error, bits as usize));
    let low = down.long(value.plus(&error.signed(Sign::Negative), bits as usize));
    Interval { low, high, bits }
}

/// An increasing function.
struct Rising {
    double: fn(f64) -> f64,
    long: fn(&Dyadic, usize) -> Dyadic,
    /// The value where it is exact, or is a limit, or is only bounded.
    special: fn(&End, u32) -> Option<Interval>,
}

impl Rising {
    #[inline(always)]
    fn at(&self, x: &End, bits: u32) -> Interval {
        if let Some(value) = (self.special)(x, bits) {
            return value;
        }
        if let (&End::Double(x), DOUBLE) = (x, bits) {
            let value = (self.double)(x);
            if is_moderate(value) {
                return trusted(value);
            }
        }
        x.exact().map_or(Interval::WHOLE, |x| {
            computed((self.long)(&x, bits as usize + 4), bits)
        })
    }

    #[inline(always)]
    fn on(&self, x: &Interval) -> Interval {
        let first = self.at(&x.low, x.bits);
        let high = if x.is_exact() {
            first.high
        } else {
            self.at(&x.high, x.bits).high
        };
        x.spanning(first.low, high)
    }
}

const EXP: Rising = Rising {
    double: libm::exp,
    long: elementary::exp,
    special: |x, _| match x.to_f64() {
        _ if x.is_zero() => Some(Interval::ONE),
        size if size.abs() <= MAX_EXP => None,
        size => {
            let last = Interval::around(
                Dyadic::ONE.scaled((MAX_EXP * size.signum()) as isize),
                DOUBLE,
            );
            Some(
                last * if size > 0.0 {
                    Interval::between(1.0, f64::INFINITY)
                } else {
                    Interval::between(0.0, 1.0)
                },
            )
        }
    },
};

const EXP_M1: Rising = Rising {
    double: libm::expm1,
    long: elementary::exp_m1,
    special: |x, bits| {
        let is_special = x.is_zero() || x.to_f64().abs() > MAX_EXP;
        is_special.then(|| EXP.at(x, bits).with_bits(bits) - 1.0)
    },
};

/// The special values of ln(x − pole).
fn ln_special(x: &End, pole: f64) -> Option<Interval> {
    match *x {
        End::Double(x) if x == pole + 1.0 => Some(Interval::ZERO),
        End::Double(f64::INFINITY) => Some(Interval::WHOLE),
        _ => (*x <= End::Double(pole)).then_some(Interval::WHOLE),
    }
}

const LN: Rising = Rising {
    double: libm::log,
    long: elementary::ln,
    special: |x, _| ln_special(x, 0.0),
};

const LN_1P: Rising = Rising {
    double: libm::log1p,
    long: elementary::ln_1p,
    special: |x, _| ln_special(x, -1.0),
};

const ATAN: Rising = Rising {
    double: libm::atan,
    long: |x, bits| elementary::atan2(x, &Dyadic::ONE, bits),
    special: |x, bits| match *x {
        End::Double(0.0) => Some(Interval::ZERO),
        End::Double(x) if x.is_infinite() => Some(Interval::pi(bits) * (0.5 * x.signum())),
        _ => None,
    },
};

fn sin_cos_at(x: &End, bits: u32) -> [Interval; 2] {
    match (x, bits) {
        (End::Double(0.0), _) => [Interval::ZERO, Interval::ONE],
        (&End::Double(x), DOUBLE) if is_moderate(x) => {
            <[f64; 2]>::from(libm::sincos(x)).map(trusted)
        }
        _ => match x.exact().filter(|x| x.magnitude() < MAX_ANGLE) {
            Some(x) => {
                budget::charge(long_cost(x.magnitude().max(0) as u32));
                elementary::sin_cos(&x, bits as usize + 4).map(|value| computed(value, bits))
            }
            None => [-1.0, 1.0].map(|one| Interval::between(one, -one)),
        },
    }
}

impl Interval {
    pub(crate) fn pi(bits: u32) -> Self {
        if bits <= DOUBLE {
            Self::of_doubles(PI, PI.next_up())
        } else {
            computed(elementary::pi(bits as usize + 4), bits)
        }
    }

    pub(crate) fn exp(&self) -> Self {
        EXP.on(self)
    }

    /// exp x − 1.
    pub(crate) fn exp_m1(&self) -> Self {
        EXP_M1.on(self).clamped(-1.0, f64::INFINITY)
    }

    pub(crate) fn ln(&self) -> Self {
        LN.on(self)
    }

    /// ln(1 + x).
    pub(crate) fn ln_1p(&self) -> Self {
        LN_1P.on(self)
    }

    pub(crate) fn atan(&self) -> Self {
        ATAN.on(self)
    }

    pub(crate) fn sin_cos(&self) -> [Self; 2] {
        let (_, up) = outwards(self.bits);
        let width = up.sum(&self.high, &self.low.negated()).to_f64();
        let whole = || self.spanning(End::Double(-1.0), End::Double(1.0));
        if width > 3.1 {
            let middle = up.sum(&self.low, &End::Double(2.0));
            let halves = [
                (self.low.clone(), middle.clone()),
                (middle, self.high.clone()),
            ];
            if width > 6.3 || self.log2_size() > 40.0 {
                return [whole(), whole()];
            }
            let [first, second] = halves.map(|(low, high)| self.spanning(low, high).sin_cos());
            return [first[0].hull(&second[0]), first[1].hull(&second[1])];
        }
        let [sin, cos] = sin_cos_at(&self.low, self.bits);
        if self.is_exact() {
            return [whole().within(&sin), whole().within(&cos)];
        }
        let [last_sin, last_cos] = sin_cos_at(&self.high, self.bits);
        // Within half a turn, there is a peak only if the slope goes from positive to negative.
        let turns = |from: &Self, to: &Self| from.high.is_positive() && to.low.is_negative();
        let range = |ends: Self, has_peak, has_trough| {
            let Self { low, high, .. } = whole().within(&ends);
            self.spanning(
                if has_trough { End::Double(-1.0) } else { low },
                if has_peak { End::Double(1.0) } else { high },
            )
        };
        [
            range(
                sin.hull(&last_sin),
                turns(&cos, &last_cos),
                turns(&last_cos, &cos),
            ),
            range(
                cos.hull(&last_cos),
                turns(&last_sin, &sin),
                turns(&sin, &last_sin),
            ),
        ]
    }

    pub(crate) fn tan(&self) -> Self {
        if self.sin_cos()[1].contains_zero() {
            return Self::WHOLE.with_bits(self.bits);
        }
        let at = |end| {
            let [sin, cos] = sin_cos_at(end, self.bits);
            sin / cos
        };
        self.spanning(at(&self.low).low, at(&self.high).high)
    }

    pub(crate) fn sinh(&self) -> Self {
        (self.exp_m1() - (-self).exp_m1()) * 0.5
    }

    pub(crate) fn cosh(&self) -> Self {
        (self * 0.5).sinh().square() * 2.0 + 1.0
    }

    pub(crate) fn tanh(&self) -> Self {
        self.odd(&|x| ((x * 2.0).exp_m1().recip() * 2.0 + 1.0).recip())
    }

    pub(crate) fn asinh(&self) -> Self {
        self.odd(&|x| {
            let inverse = x.recip();
            (x / ((inverse.square() + 1.0).sqrt() + inverse) + x).ln_1p()
        })
    }

    pub(crate) fn acosh(&self) -> Self {
        let excess = (self - 1.0).clamped(0.0, f64::INFINITY);
        (((&excess + 2.0) * &excess).sqrt() + excess).ln_1p()
    }

    pub(crate) fn atanh(&self) -> Self {
        (self.ln_1p() - (-self).ln_1p()) * 0.5
    }

    pub(crate) fn asin(&self) -> Self {
        // The product is the more accurate near ±1, and the square on a wide interval.
        let gap = ((-self + 1.0) * (self + 1.0)).within(&(-self.square() + 1.0));
        (self / (gap.sqrt() + 1.0)).atan() * 2.0
    }

    pub(crate) fn acos(&self) -> Self {
        if self.to_integer() == Some(-1) {
            return Self::pi(self.bits);
        }
        ((-self + 1.0) / (self + 1.0)).sqrt().atan() * 2.0
    }

    /// The angle of the point (x, self), in (−π, π]. That of the origin is 0.
    pub(crate) fn atan2(&self, x: &Self) -> Self {
        let pi = || Self::pi(self.bits.max(x.bits));
        if self.is_exact_zero() && x.is_nonnegative() {
            self.clone()
        } else if x.is_positive() {
            (self / x).atan()
        } else if x.is_negative() && self.is_nonnegative() {
            pi() + (self / x).atan()
        } else if !self.contains_zero() {
            pi() * if self.is_positive() { 0.5 } else { -0.5 } - (x / self).atan()
        } else {
            let sides = Self::between(if self.is_nonnegative() { 0.0 } else { -1.0 }, 1.0);
            pi() * sides * if x.is_nonnegative() { 0.5 } else { 1.0 }
        }
    }
}
