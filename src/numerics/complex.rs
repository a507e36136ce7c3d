//! Complex functions at any precision.
//!
//! Branches are principal, with the negative real axis on the upper side whatever the sign of zero.

use num_complex::Complex;

use super::Real;

pub(crate) fn is_finite<R: Real>(z: &Complex<R>) -> bool {
    z.re.is_finite() && z.im.is_finite()
}

/// |z|, without overflow in the squares.
pub(crate) fn modulus<R: Real>(z: &Complex<R>) -> R {
    let (x, y) = (z.re.abs(), z.im.abs());
    if x.is_zero() || y.is_zero() {
        return x + y;
    }
    let (large, small) = if x < y { (y, x) } else { (x, y) };
    (R::one() + (small / &large).square()).sqrt() * large
}

/// 1/z, without overflow in the squares.
pub(crate) fn recip<R: Real>(z: &Complex<R>) -> Complex<R> {
    let scale = z.re.abs() + z.im.abs();
    let unit = z.clone() / scale.clone();
    unit.conj() / (unit.norm_sqr() * scale)
}

pub(crate) fn sqrt<R: Real>(z: &Complex<R>) -> Complex<R> {
    if z.im.is_zero() {
        let root = z.re.abs().sqrt();
        return if z.re < R::zero() {
            Complex::new(R::zero(), root)
        } else {
            root.into()
        };
    }
    let half = R::from_f64(0.5);
    let large = (modulus(z) * &half + z.re.abs() * &half).sqrt();
    let small = z.im.abs() * half / &large;
    let (re, im) = if z.re < R::zero() {
        (small, large)
    } else {
        (large, small)
    };
    Complex::new(re, if z.im < R::zero() { -im } else { im })
}

pub(crate) fn exp<R: Real>(z: &Complex<R>) -> Complex<R> {
    let (sin, cos) = z.im.sin_cos();
    Complex::new(cos, sin) * z.re.exp()
}

pub(crate) fn powi<R: Real>(z: &Complex<R>, n: i32) -> Complex<R> {
    let base = if n < 0 { recip(z) } else { z.clone() };
    num_traits::pow(base, n.unsigned_abs() as usize)
}
