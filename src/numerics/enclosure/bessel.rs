//! Bessel functions of real order.
//!
//! A point takes the power series or Hankel's expansion. The series cancels, which would magnify
//! the width of a box; so a box is reached from its middle, through Bessel's equation.

use std::f64::consts::FRAC_2_PI;

use super::special::{asymptotic, refined, series};
use super::{DOUBLE, Enclosure, Interval, Regularity};

/// The kinds of Bessel function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Bessel {
    J,
    Y,
    I,
    K,
}

use Bessel::{I, J, K, Y};

/// Higher orders are not bounded.
const MAX_ORDER: f64 = 1000.0;
/// The highest order for which libm is trusted.
const MAX_LIBM_ORDER: i64 = 50;
/// The largest |z| at which the power series is summed.
const MAX_SERIES_ARGUMENT: f64 = 1500.0;

impl Bessel {
    fn oscillates(self) -> bool {
        matches!(self, J | Y)
    }

    fn is_first_kind(self) -> bool {
        matches!(self, J | I)
    }
}

impl Enclosure {
    /// The Bessel function of a real order, with its cut on the negative real axis.
    pub(crate) fn bessel(&self, kind: Bessel, order: &Self) -> Self {
        let bits = self.bits().max(order.bits());
        let (z, whole) = (self.with_bits(bits).plain(), order.to_integer());
        let is_entire = kind.is_first_kind() && whole.is_some();
        let regularity = match () {
            _ if !order.is_real() => Regularity::PossiblyUndefined,
            _ if is_entire => Regularity::Analytic,
            _ if kind.is_first_kind() && z.contains_zero() => z.pow(order).regularity,
            _ => {
                z.clone()
                    .at_most(z.regularity_at_cut())
                    .singular_at_zero(&z)
                    .regularity
            }
        };
        let parity = if whole.is_some_and(|n| n % 2 != 0) {
            -1.0
        } else {
            1.0
        };
        let mut value = match whole {
            _ if !order.is_real()
                || order.re.abs().upper() > MAX_ORDER
                || regularity == Regularity::Undefined =>
            {
                Self::UNKNOWN
            }
            Some(..0) => z.bessel(kind, &-order) * if kind.oscillates() { parity } else { 1.0 },
            _ if is_entire && z.re.is_negative() => (-&z).bessel(kind, order) * parity,
            _ => on_box(kind, &order.re.with_bits(bits), &z),
        };
        let is_real_on_line = order.is_real() && (is_entire || z.re.is_nonnegative());
        if is_real_on_line && z.is_real() {
            value.im = Interval::ZERO;
        }
        self.with_parts(value.re, value.im)
            .real_if(is_real_on_line)
            .at_most(regularity.min(order.regularity))
    }
}

fn on_box(kind: Bessel, order: &Interval, z: &Enclosure) -> Enclosure {
    let whole = order.to_integer();
    if z.is_real() {
        match (kind, whole) {
            (J, Some(n @ ..=MAX_LIBM_ORDER)) if z.bits() == DOUBLE => {
                if let Some(value) = j_from_libm(n as i32, &z.re) {
                    return value.into();
                }
            }
            (I, _) if z.re.is_nonnegative() && order.is_nonnegative() => {
                return z.by_ends(true, &|x| at(I, order, x));
            }
            (K, _) if z.re.is_nonnegative() && !(z.is_exact() && order.is_exact()) => {
                let least = at(K, &order.abs().lower_end(), &z.re.upper_end().into());
                let most = at(K, &order.abs().upper_end(), &z.re.lower_end().into());
                return z
                    .re
                    .spanning(least.re.low, most.re.high)
                    .clamped(0.0, f64::INFINITY)
                    .into();
            }
            _ => {}
        }
    }
    if z.is_exact() {
        return at(kind, order, z);
    }
    let mut value = crude_bound(kind, order, z);
    let mut narrow = |other: Enclosure| value = value.intersect(&other).unwrap_or(other);
    let (size, width) = (z.modulus(), z.width().upper());
    let (is_wide, is_entire) = (width > 1.0, kind.is_first_kind() && whole.is_some());
    // No more bits can be had from a wide box.
    let (z, order) = &if width > 1e-3 * size.lower() {
        (z.with_bits(DOUBLE), order.with_bits(DOUBLE))
    } else {
        (z.clone(), order.clone())
    };
    if is_wide && kind == J && is_entire {
        return value;
    }
    if is_wide && size.lower() > 2.0 {
        narrow(hankel(kind, order, z).0);
    }
    if size.upper() < 2.0 || (size.lower() < width && size.upper() < 50.0) {
        narrow(power_series(kind, order, z));
    } else if width < 100.0 && (is_entire || z.regularity_at_cut() >= Regularity::Continuous) {
        narrow(from_middle(kind, order, z));
    }
    value
}

/// √(2/π)/(x² − ν²)^¼, which bounds √(J² + Y²) at a real x > |ν|.
fn envelope(order: f64, x: f64) -> f64 {
    let gap = ((x - order).sqrt() * (x + order).sqrt()).min(f64::MAX);
    if x > order {
        (FRAC_2_PI / gap).sqrt() * (1.0 + 1e-14)
    } else {
        f64::INFINITY
    }
}

/// Jₙ for n ≥ 0.
fn j_from_libm(n: i32, x: &Interval) -> Option<Interval> {
    let (order, size) = (f64::from(n), x.abs());
    let (low, high) = (size.lower(), size.upper());
    let slack = (16.0 + 4.0 * order) * f64::EPSILON;
    let value = if high == 0.0 {
        Interval::from(if n == 0 { 1.0 } else { 0.0 })
    } else if high <= order {
        // It rises from zero as far as this.
        let most = Some(libm::jn(n, high)).filter(|&most| most > 1e-250)?;
        let least = if low == high { most } else { libm::jn(n, low) };
        Interval::between(
            if least > 1e-280 {
                least * (1.0 - slack)
            } else {
                0.0
            },
            most * (1.0 + slack),
        )
    } else {
        // The slope is half the difference of the orders on either side.
        let bound = envelope(order + 1.0, low).min(1.0);
        let (middle, reach) = (
            0.5 * low + 0.5 * high,
            (high - low) * 0.5 + (high * f64::EPSILON).min(high - low),
        );
        if reach < 2.0 {
            Interval::from(libm::jn(n, middle))
                .widened(&((reach + slack) * bound * (1.0 + 1e-14)).into())
                .clamped(-bound, bound)
        } else {
            Interval::between(-bound, bound)
        }
    };
    Some(if n % 2 == 1 && !x.is_nonnegative() {
        value.symmetric()
    } else {
        value
    })
}

fn crude_bound(kind: Bessel, order: &Interval, z: &Enclosure) -> Enclosure {
    let (order, z) = (order.with_bits(DOUBLE), z.with_bits(DOUBLE));
    let mut bound = Interval::between(0.0, f64::INFINITY);
    let mut limit = |other: Interval| bound = bound.within(&other.hull(&Interval::ZERO));
    let is_positive = z.is_real() && z.re.is_nonnegative();
    if kind.is_first_kind() && order.is_nonnegative() {
        let growth = if kind == J { &z.im } else { &z.re }.abs().exp();
        let power = Enclosure::from(z.modulus() * 0.5).pow(&order.clone().into());
        limit((power * Enclosure::from(&order + 1.0).reciprocal_gamma()).re * &growth);
        if is_positive || order.to_integer().is_some() {
            limit(growth);
        }
    }
    if kind.oscillates() && is_positive {
        limit(envelope(order.abs().upper(), z.re.lower()).into());
    }
    Enclosure::ZERO.widened_in_plane(&bound)
}

/// The tangent at the middle, and Grönwall's bound on what it leaves out.
///
/// If k² ≥ 1 + |ν/z|² and L = k + 1/|z|, then k|y| + |y′| grows no faster than at the rate L, and
/// |y″| is at most L times it.
fn from_middle(kind: Bessel, order: &Interval, z: &Enclosure) -> Enclosure {
    let middle = z.midpoint();
    let (value, next) = (at(kind, order, &middle), at(kind, &(order + 1.0), &middle));
    let slope =
        &value * Enclosure::from(order.clone()) / &middle + if kind == I { next } else { -next };
    let size = |z: &Enclosure| z.with_bits(DOUBLE).modulus();
    let (step, inverse) = (z - middle, size(z).recip());
    let k = ((order.with_bits(DOUBLE) * &inverse).square() + 1.0)
        .sqrt()
        .upper_end();
    let (rate, reach) = (&k + inverse, size(&step));
    let rest =
        (k * size(&value) + size(&slope)) * (&rate * &reach).exp() * rate * reach.square() * 0.5;
    (value + slope * step).widened_in_plane(&rest)
}

/// The value at a point.
fn at(kind: Bessel, order: &Interval, z: &Enclosure) -> Enclosure {
    let (bits, size) = (z.bits(), z.modulus().lower());
    let with_bits = |method: &dyn Fn(&Interval, &Enclosure) -> Enclosure, loss: f64| {
        refined(bits, loss, &|bits| {
            method(&order.with_bits(bits), &z.with_bits(bits))
        })
    };
    let (far, is_enough) = if size > 0.1 * f64::from(bits) {
        hankel(kind, order, z)
    } else {
        (Enclosure::UNKNOWN, false)
    };
    if is_enough {
        let is_accurate = far.accuracy() > f64::from(bits) - 12.0 || !z.is_exact();
        return if is_accurate {
            far
        } else {
            with_bits(
                &|order, z| hankel(kind, order, z).0,
                z.log2_size().min(1000.0),
            )
        };
    }
    if size > MAX_SERIES_ARGUMENT {
        return far;
    }
    let [x, y] = [&z.re, &z.im].map(Interval::to_f64);
    let growth = match kind {
        J | Y => y.abs(),
        I => x.abs(),
        K => -x,
    };
    let near = with_bits(
        &|order, z| power_series(kind, order, z),
        1.45 * (size - growth),
    );
    near.intersect(&far).unwrap_or(near)
}

/// exp(iπν).
fn phase(order: &Interval) -> Enclosure {
    let [cos, sin] = [order + 0.5, order.clone()].map(|x| Enclosure::from(x).sin_pi().re);
    Enclosure::new(cos, sin)
}

/// The expansion for large z, and whether it has all the bits.
fn hankel(kind: Bessel, order: &Interval, z: &Enclosure) -> (Enclosure, bool) {
    let (a, c, pi) = (
        order.abs() + 0.5,
        order.abs() - 0.5,
        Enclosure::pi(z.bits()),
    );
    if kind == K {
        let (sum, is_enough) = asymptotic(&a, &c, &(z * 2.0));
        return (sum * (pi * 0.5).sqrt() / z.sqrt() * (-z).exp(), is_enough);
    }
    if kind.oscillates() && z.re.is_nonnegative() {
        let (turned, shift) = (z.turned(), phase(&(order * -0.5 - 0.25)));
        let (sum, is_enough) = asymptotic(&a, &c, &(&turned * -2.0));
        let first = sum * turned.exp() * &shift;
        let (second, is_also_enough) = if z.is_real() {
            (first.conj(), true)
        } else {
            let (sum, is_enough) = asymptotic(&a, &c, &(&turned * 2.0));
            (sum * (-turned).exp() * shift.conj(), is_enough)
        };
        let value = if kind == J {
            first + second
        } else {
            (second - first).turned()
        };
        return (
            value / ((pi * 2.0).sqrt() * z.sqrt()),
            is_enough && is_also_enough,
        );
    }
    // The rest are turned into the right half plane, through the side of the axis that they are on.
    let side = match () {
        _ if z.im.is_nonnegative() => 1.0,
        _ if z.im.is_negative() => -1.0,
        _ => return (Enclosure::UNKNOWN, false),
    };
    if kind != I && !z.re.is_negative() {
        return (Enclosure::UNKNOWN, false);
    }
    let (j, is_enough) = hankel(J, order, &if kind == I { z.turned() * -side } else { -z });
    let turn = phase(&(order * if kind == I { 0.5 * side } else { side }));
    let value = match kind {
        Y => {
            hankel(Y, order, &-z).0 * turn.conj()
                + j.turned() * Enclosure::from(turn.re * (2.0 * side))
        }
        _ => j * turn,
    };
    (value, is_enough)
}

fn power_series(kind: Bessel, order: &Interval, z: &Enclosure) -> Enclosure {
    let (half, pi) = (z * 0.5, Enclosure::pi(z.bits()));
    let step = if kind.oscillates() {
        -half.square()
    } else {
        half.square()
    };
    let weighted = |order: &Interval, weight: &mut dyn FnMut(f64) -> Interval| {
        let ratio = |k: f64| &step / Enclosure::from((order + (k + 1.0)) * (k + 1.0));
        let first =
            half.pow(&order.clone().into()) * Enclosure::from(order + 1.0).reciprocal_gamma();
        series(-order.lower(), &ratio, weight) * first
    };
    let first_kind = |order: &Interval| weighted(order, &mut |_| Interval::ONE);
    if kind.is_first_kind() {
        return first_kind(order);
    }
    let Some(n) = order.to_integer() else {
        let (turn, forth, back) = (phase(order), first_kind(order), first_kind(&-order));
        let above = if kind == Y {
            forth * Enclosure::from(turn.re) - back
        } else {
            (back - forth) * pi * 0.5
        };
        return above / Enclosure::from(turn.im);
    };
    let inverse = |k: f64| Interval::from(k).with_bits(z.bits()).recip();
    let mut digammas = Enclosure::from_i64(1, z.bits()).polygamma(0).re * 2.0;
    let mut poles = Enclosure::ZERO;
    for k in (1..=n).rev().map(|k| k as f64) {
        digammas = digammas + inverse(k);
        poles = poles * -&step / (k * (n as f64 - k)).max(1.0) + 1.0;
    }
    if n > 0 {
        poles = poles * Enclosure::from(order.clone()).gamma() * half.powi(-n);
    }
    let mut weight = |k: f64| {
        let next = &digammas + inverse(k + 1.0) + inverse(k + 1.0 + n as f64);
        std::mem::replace(&mut digammas, next)
    };
    let rest = weighted(order, &mut weight) - half.ln() * first_kind(order) * 2.0;
    match kind {
        Y => -(poles + rest) / pi,
        _ => (poles + if n % 2 == 0 { rest } else { -rest }) * 0.5,
    }
}
