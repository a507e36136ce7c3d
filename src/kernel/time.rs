//! The profiles Bₙ(y) = ∫ η Jₙ(uy)/(uy)ⁿ dμ of the time-domain kernels, with u = √(η² − V²).
//!
//! A₁ = k²B₁(|k|t) and A₂ = −2k⁴t B₂(|k|t). At large y, Jₙ = Re Hₙ⁽¹⁾ lets the path leave the real
//! axis at one end of the cut and return at the other. The integrand then decays instead of
//! oscillating, so the cost is bounded.

use num_complex::Complex;
use num_traits::Zero;

use super::cut::{Arm, Cut, Demand, Direction, Point};
use super::precise::PreciseCrack;
use crate::numerics::{Real, bessel, complex};

/// Wherever the density's complex pole lies over the cut, its Im u is above this, for all ν and V.
const POLE_HEIGHT: f64 = 0.18;
/// The pole's Re u is below this.
const PAST_POLE: f64 = 3.0;
/// A stretch with fewer radians than this is cheaper to follow along the real axis.
const DETOUR_COST: f64 = 200.0;

/// The Im(uy) at which exp(iuy) is negligible.
fn decay_length<R: Real>() -> f64 {
    R::BITS as f64 * std::f64::consts::LN_2
}

/// The y from which the whole cut can be left for the upper half plane.
pub(super) fn far_field<R: Real>() -> f64 {
    decay_length::<R>() / POLE_HEIGHT
}

/// A contribution Re(amplitude × exp(iuy)), whose amplitude varies slowly with y.
pub(super) struct Arrival<R> {
    pub(super) u: R,
    pub(super) amplitude: Complex<R>,
}

impl<R: Real> Arrival<R> {
    pub(super) fn at(&self, y: &R) -> R {
        let (sin, cos) = (self.u.clone() * y).sin_cos();
        cos * &self.amplitude.re - sin * &self.amplitude.im
    }
}

/// exp(−iz) Hₙ⁽¹⁾(z)/zⁿ.
fn outgoing<R: Real>(n: u32, z: &Complex<R>) -> Complex<R> {
    bessel::hankel_amplitude(n, z) * complex::powi(z, -(n as i32))
}

/// An atom's share of Bₙ(y).
fn standing<R: Real>(n: u32, y: &R, eta: &R, d: &R, mass: &R) -> R {
    bessel::over_power(n, &(d.sqrt() * y)) * eta * mass
}

impl<R: Real> PreciseCrack<R> {
    /// Bₙ(y) for y ≥ 0.
    pub(super) fn profile(&self, n: u32, y: &R) -> R {
        let slowest = self.slowest_profile(n, y);
        let Some(solid) = &self.medium.solid else {
            return slowest;
        };
        let (cut, size) = (&solid.cut, y.to_f64());
        if size >= far_field::<R>() {
            return self
                .cut_arrivals(cut, n, y)
                .iter()
                .fold(slowest, |sum, arrival| sum + arrival.at(y));
        }
        let d_a = self.d_b.clone() + cut.span();
        let junction = PAST_POLE.max(bessel::hankel_threshold::<R>(n) / size);
        if size == 0.0 || size * (d_a.to_f64().sqrt() - junction) < DETOUR_COST {
            let atom = standing(n, y, &solid.a, &d_a, &cut.mass_at_a);
            return cut.arms().iter().fold(slowest + atom, |sum, arm| {
                sum + self.along_axis(cut, arm, n, y)
            });
        }
        // Near ν = ½ the cut is long: follow the axis only until the pole is behind.
        let length = R::from_f64(junction).square() - &self.d_b;
        let departure = self.ray(cut, &cut.b.shifted(&length), n, y);
        let arm = Arm {
            origin: cut.b.clone(),
            direction: Direction::Right,
            length,
        };
        slowest
            + self.along_axis(cut, &arm, n, y)
            + departure.at(y)
            + self.arrival_at_a(cut, n, y).at(y)
    }

    pub(super) fn slowest_profile(&self, n: u32, y: &R) -> R {
        let atom = &self.medium.slowest;
        standing(n, y, &atom.eta, &self.d_slowest, &atom.mass)
    }

    /// The slowest atom's share, once uy is past Hankel's threshold.
    pub(super) fn slowest_arrival(&self, n: u32, y: &R) -> Arrival<R> {
        let (atom, u) = (&self.medium.slowest, self.d_slowest.sqrt());
        let amplitude = outgoing(n, &(u.clone() * y).into()) * (atom.eta.clone() * &atom.mass);
        Arrival { u, amplitude }
    }

    /// The shares of the cut's two ends, for y in the [`far_field`].
    pub(super) fn cut_arrivals(&self, cut: &Cut<R>, n: u32, y: &R) -> [Arrival<R>; 2] {
        [self.ray(cut, &cut.b, n, y), self.arrival_at_a(cut, n, y)]
    }

    /// The path's return to a, and the atom there.
    fn arrival_at_a(&self, cut: &Cut<R>, n: u32, y: &R) -> Arrival<R> {
        let Arrival { u, amplitude } = self.ray(cut, &cut.a, n, y);
        let weight = (R::one() + cut.span()).sqrt() * &cut.mass_at_a;
        Arrival {
            amplitude: outgoing(n, &(u.clone() * y).into()) * weight - amplitude,
            u,
        }
    }

    fn demand(&self, origin: &Point<R>, y: &R) -> Demand {
        let d = self.d_b.to_f64() + origin.above_b.to_f64();
        Demand {
            oscillation: Some((y.to_f64(), d)),
            ..Demand::of_order(2)
        }
    }

    fn along_axis(&self, cut: &Cut<R>, arm: &Arm<R>, n: u32, y: &R) -> R {
        let mut sum = R::zero();
        cut.along(arm, self.demand(&arm.origin, y), |shift, mass| {
            let above_b = shift + &arm.origin.above_b;
            let eta = (R::one() + &above_b).sqrt();
            sum = standing(n, y, &eta, &(above_b + &self.d_b), &mass) + &sum;
        });
        sum
    }

    /// The integral from a point of the cut straight up in x, until it has died away.
    fn ray(&self, cut: &Cut<R>, origin: &Point<R>, n: u32, y: &R) -> Arrival<R> {
        let (x, d) = (
            R::one() + &origin.above_b,
            self.d_b.clone() + &origin.above_b,
        );
        let u = d.sqrt();
        let height = R::from_f64(decay_length::<R>()) / y;
        let length = R::from_f64(2.0) * &height * (height.square() + &d).sqrt();
        let arm = Arm {
            origin: origin.clone(),
            direction: Direction::Up,
            length,
        };
        let i_y = Complex::new(R::zero(), y.clone());
        let mut amplitude = Complex::zero();
        cut.upwards(&arm, self.demand(origin, y), |shift, mass| {
            let here = complex::sqrt(&(shift.clone() + &d));
            let eta = complex::sqrt(&(shift.clone() + &x));
            let decay = complex::exp(&(shift / (here.clone() + &u) * &i_y));
            amplitude = outgoing(n, &(here * y)) * decay * eta * mass + &amplitude;
        });
        Arrival { u, amplitude }
    }
}
