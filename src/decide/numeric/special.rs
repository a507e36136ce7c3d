//! The functions of one argument, on balls.

use ::special::Gamma;

use super::ball::{Ball, rounding};
use super::{Trouble, Value};
use crate::decide::meaning::Function;
use crate::numerics::{Real, complex};

/// Γ overflows double precision soon after this.
const MAX_GAMMA_ARGUMENT: f64 = 170.0;

pub(super) fn apply<R: Real>(function: Function, z: &Ball<R>) -> Value<R> {
    let (x, is_real) = (&z.value.re, z.value.im.is_zero());
    let (i, half) = (Ball::imaginary_unit(), Ball::of(0.5));
    Ok(match function {
        Function::Exp => z.exp(),
        Function::Log => z.log(),
        Function::Sin if is_real => z.mapped(x.sin()),
        Function::Cos if is_real => z.mapped(x.cos()),
        Function::Sin | Function::Cos => {
            let forth = i.times(z).exp();
            let back = forth.reciprocal();
            half.times(&if function == Function::Cos {
                forth.plus(&back)
            } else {
                i.times(&back.minus(&forth))
            })
        }
        Function::Atan if is_real => {
            let nearest = (z.size() - z.error).max(0.0);
            Ball::new(
                x.atan2(&R::one()).into(),
                (z.error / (1.0 + nearest * nearest)).min(4.0),
            )
        }
        Function::Atan => {
            let (one, turned) = (Ball::of(1.0), i.times(z));
            half.times(&i)
                .times(&one.minus(&turned).log().minus(&one.plus(&turned).log()))
        }
        Function::Abs => z.mapped(complex::modulus(&z.value)),
        Function::Sign if z.size() <= z.error => {
            Ball::of(0.0).widened(if z.error > 0.0 { 2.0 } else { 0.0 })
        }
        Function::Sign if is_real => Ball::of(if *x < R::zero() { -1.0 } else { 1.0 }),
        Function::Sign => z.times(&apply(Function::Abs, z)?.reciprocal()),
        Function::Conj => z.conjugate(),
        Function::Re => z.mapped(x.clone()),
        Function::Im if is_real => Ball::of(0.0).widened(z.error),
        Function::Im => z.mapped(z.value.im.clone()),
        Function::Gamma => gamma(z)?,
        Function::Bessel(order) => {
            // Near 0 the error is relative; among the oscillations it is absolute.
            let scale = z.size().min(1.0).powi(order as i32 - 1);
            let value = z.real()?.bessel_j(order as i32);
            Ball::new(
                value.into(),
                scale.min(1.0)
                    * (z.error
                        + 8.0 * rounding::<R>() * if order == 0 { 1.0 } else { z.size().min(1.0) }),
            )
        }
    })
}

fn gamma<R: Real>(z: &Ball<R>) -> Value<R> {
    let x = z.real()?;
    let size = x.to_f64();
    if size.abs() > MAX_GAMMA_ARGUMENT {
        return Err(Trouble::Undefined("Gamma overflows".to_owned()));
    }
    let value = Ball::rounded(
        if R::BITS > 53 {
            gamma_by_series(&x)
        } else {
            R::from_f64(Gamma::gamma(size))
        }
        .into(),
    );
    let relative = z.error * (1.0 + Gamma::digamma(size).abs()) + 300.0 * rounding::<R>();
    let error = value.size() * relative;
    Ok(value.widened(error))
}

/// Γ(x) = Nˣ e⁻ᴺ Σ Nʲ/(x (x + 1) ⋯ (x + j)), apart from the integral beyond N, which is below the rounding.
fn gamma_by_series<R: Real>(x: &R) -> R {
    if *x < R::one() {
        return gamma_by_series(&(x.clone() + &R::one())) / x;
    }
    let cutoff = R::from_f64((R::BITS as f64 + 3.0 * x.to_f64()).ceil());
    let (mut term, mut sum, mut next) = (R::one() / x, R::zero(), x.clone());
    let epsilon = R::epsilon();
    while term > sum.clone() * &epsilon {
        sum = sum + &term;
        next = next + &R::one();
        term = term * &cutoff / &next;
    }
    (cutoff.ln() * x - &cutoff).exp() * &sum
}
