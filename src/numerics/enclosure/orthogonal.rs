//! The polynomials of Legendre and Chebyshev, and their continuations to other degrees.

use dashu_ratio::RBig;

use super::special::{refined, series};
use super::{Enclosure, Interval};

/// The highest degree that the recurrence is run to.
const MAX_DEGREE: i64 = 3000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Legendre,
    ChebyshevT,
    ChebyshevU,
}

impl Family {
    /// A degree that is not negative and gives the same polynomial, but for this factor.
    fn reflected(self, degree: i64) -> (i64, i8) {
        match (self, degree) {
            (_, 0..) => (degree, 1),
            (Self::Legendre, _) => (-degree - 1, 1),
            (Self::ChebyshevT, _) => (-degree, 1),
            (Self::ChebyshevU, -1) => (0, 0),
            (Self::ChebyshevU, _) => (-degree - 2, -1),
        }
    }

    /// The a, b and c of c pₙ₊₁ = a x pₙ − b pₙ₋₁.
    fn recurrence(self, n: i64) -> [i64; 3] {
        match (self, n) {
            (Self::Legendre, _) => [2 * n + 1, n, n + 1],
            (Self::ChebyshevT, 0) => [1, 0, 1],
            _ => [2, 1, 1],
        }
    }

    /// Of each power of x, from the zeroth.
    pub(crate) fn coefficients(self, degree: i64) -> Vec<RBig> {
        let (degree, factor) = self.reflected(degree);
        let (mut below, mut own) = (Vec::new(), vec![RBig::from(factor)]);
        for n in 0..degree {
            let [a, b, c] = self.recurrence(n).map(RBig::from);
            let mut next = vec![RBig::ZERO];
            next.extend(own.iter().map(|it| it * &a / &c));
            (next.iter_mut().zip(&below)).for_each(|(next, it): (_, &RBig)| *next -= it * &b / &c);
            (below, own) = (own, next);
        }
        own
    }

    fn at(self, degree: i64, x: &Enclosure) -> Enclosure {
        crate::budget::charge(3 * degree as u64);
        let (mut below, mut own) = (Enclosure::ZERO, x.powi(0));
        for n in 0..degree {
            let [a, b, c] = self.recurrence(n).map(|it| it as f64);
            (below, own) = (own.clone(), (x * own * a - below * b) / c);
        }
        own
    }
}

impl Enclosure {
    /// Of any degree, with mpmath's cut from −1 to −∞ where that is not whole.
    pub(crate) fn polynomial(&self, family: Family, degree: &Self) -> Self {
        let (x, is_inside) = (
            self.with_bits(self.bits().max(degree.bits())),
            self.is_real() && self.re.abs().upper() <= 1.0,
        );
        let Some(whole) = degree
            .to_integer()
            .filter(|whole| whole.abs() <= MAX_DEGREE)
        else {
            let angle = x.acos();
            return match family {
                Family::ChebyshevT => (angle * degree).cos(),
                Family::ChebyshevU => (&angle * (degree + 1.0)).sin() / angle.sin(),
                Family::Legendre => x.legendre_function(degree),
            }
            .plain();
        };
        let (whole, factor) = family.reflected(whole);
        // On a box the recurrence loses over a bit at each step, so other bounds narrow it.
        let mut value = family.at(whole, &x);
        let mut most = Interval::from(if family == Family::ChebyshevU {
            whole as f64 + 1.0
        } else {
            1.0
        });
        if !is_inside {
            // Bernstein's bound, at this distance from the range −1 to 1.
            let distance = (x.re.abs().upper_end() - 1.0).clamped(0.0, f64::INFINITY) + x.im.abs();
            most = most * (((&distance + 2.0) * &distance).sqrt() + distance + 1.0).powi(whole);
        } else if family == Family::ChebyshevT {
            value.re = value.re.within(&(x.acos() * whole as f64).cos().re);
        } else if whole > 8 {
            let middle = x.midpoint();
            // By Markov's inequality the slope is at most n² times the greatest size.
            let reach = (&x - &middle).modulus() * &most * (whole * whole) as f64;
            let near = refined(x.bits(), 1.3 * whole as f64, &|bits| {
                family.at(whole, &middle.with_bits(bits))
            });
            value.re = value.re.within(&near.re.widened(&reach));
        }
        (value.re, value.im) = (
            value.re.within(&most.symmetric()),
            value.im.within(&most.symmetric()),
        );
        value * f64::from(factor)
    }

    /// F(−ν, ν + 1; 1; (1 − x)/2), where that series converges well.
    fn legendre_function(&self, degree: &Self) -> Self {
        let z = (-self + 1.0) * 0.5;
        if z.modulus().upper() > 0.15 || degree.modulus().upper() > 30.0 {
            return Self::UNKNOWN;
        }
        let ratio = |k: f64| (-degree + k) * (degree + (k + 1.0)) * &z / ((k + 1.0) * (k + 1.0));
        series(degree.modulus().upper() + 1.0, &ratio, &mut |_| {
            Interval::ONE
        })
    }
}
