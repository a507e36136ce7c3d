//! Bessel functions of integer order at any precision.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::dyadic::Dyadic;
use super::{Big, Real, complex, elementary};

/// The largest order that is evaluated.
pub(crate) const MAX_ORDER: u32 = 100;

/// The |z| from which [`hankel_amplitude`] reaches the working precision.
pub(crate) fn hankel_threshold<R: Real>(n: u32) -> f64 {
    // The smallest term of the series is about exp(−2|z|), and none grows once 2|z| > n².
    0.4 * R::BITS as f64 + f64::from(n * n) / 2.0
}

/// exp(−iz) Hₙ⁽¹⁾(z) by Hankel's expansion, for Im z ≥ 0 and |z| past [`hankel_threshold`].
pub(crate) fn hankel_amplitude<R: Real>(n: u32, z: &Complex<R>) -> Complex<R> {
    let inverse = complex::recip(z);
    let step = Complex::new(-inverse.im.clone(), inverse.re.clone());
    let (step_size, epsilon) = (complex::modulus(&step).to_f64(), R::epsilon().to_f64());
    let (mut term, mut sum, mut size) = (Complex::<R>::one(), Complex::<R>::one(), 1.0);
    for j in 1..=R::BITS as u32 + n * n {
        let above = f64::from(4 * n * n) - f64::from(2 * j - 1).powi(2);
        let below = f64::from(8 * j);
        size *= step_size * above.abs() / below;
        if size < epsilon / 4.0 {
            break;
        }
        term = term * &step * (R::from_f64(above) / R::from_f64(below));
        sum = sum + &term;
    }
    let phase =
        complex::powi(&-Complex::<R>::i(), n as i32 % 4) * Complex::new(R::one(), -R::one());
    sum * phase * complex::sqrt(&(inverse / R::pi()))
}

/// Jₙ(x)/xⁿ for x ≥ 0, which is regular at 0.
pub(crate) fn over_power<R: Real>(n: u32, x: &R) -> R {
    if x.to_f64() >= 2.0 {
        return x.bessel_j(n as i32) / x.powi(n as i32);
    }
    let step = x.square() * R::from_f64(-0.25);
    let (mut term, mut sum, epsilon) = (R::one(), R::one(), R::epsilon());
    for j in 1.. {
        term = term * &step / R::from_f64(f64::from(j * (j + n)));
        sum = sum + &term;
        if term.abs() < epsilon || !term.is_finite() {
            break;
        }
    }
    (1..=n).fold(sum, |sum, j| sum / R::from_f64(f64::from(2 * j)))
}

/// Jₙ(x), by the power series in fixed point or by Hankel's expansion.
pub(super) fn multi_precision<const BITS: usize>(order: i32, argument: &Big<BITS>) -> Big<BITS> {
    let (n, x) = (order.unsigned_abs(), argument.abs());
    let Some(exact) = x.0.as_ref().filter(|_| n <= MAX_ORDER) else {
        return Big(None);
    };
    let size = x.to_f64();
    let value = if size >= hankel_threshold::<Big<BITS>>(n) {
        let (sin, cos) = x.sin_cos();
        let amplitude = hankel_amplitude(n, &Complex::from(x));
        amplitude.re * cos - amplitude.im * sin
    } else {
        // The terms grow to exp(x) before they cancel.
        let bits = BITS + 32 + (1.45 * size) as usize;
        let step = -exact.times(exact).to_fixed(bits - 2);
        let sum = elementary::nested_series(&step, bits, |j| j * (j + u64::from(n)));
        (1..=n).fold(Big::nearest(Some(Dyadic::fixed(sum, bits))), |value, j| {
            value * &x / Big::from_f64(f64::from(2 * j))
        })
    };
    let flipped = n % 2 == 1 && (order < 0) != (*argument < Big::zero());
    if flipped { -value } else { value }
}
