//! The profiles Bₙ(y) = ∫ η Jₙ(uy)/(uy)ⁿ dμ of the time-domain kernels, with u = √(η² − V²).
//!
//! A₁ = k²B₁(|k|t) and A₂ = −2k⁴t B₂(|k|t). At large y, Jₙ = Re Hₙ⁽¹⁾ lets the path leave the real
//! axis at one end of the cut and return at the other. The integrand then decays instead of
//! oscillating, so the cost is bounded.

use num_complex::Complex;
use num_traits::Zero;

use super::cut::{Arm, Cut, Demand, Direction, Point};
use super::measure::Solid;
use super::precise::PreciseCrack;
use crate::numerics::{Real, bessel, complex};

/// Wherever the density's complex pole lies over the cut, its Im u is above this, for all ν and V.
const POLE_HEIGHT: f64 = 0.18;
/// The pole's |u| is below this.
const PAST_POLE: f64 = 3.0;
/// A stretch with fewer radians than this is cheaper to follow along the real axis.
const DETOUR_COST: f64 = 100.0;

/// The Im(uy) at which exp(iuy) is negligible.
fn decay_length<R: Real>() -> f64 {
    R::BITS as f64 * std::f64::consts::LN_2
}

/// The u at which a [`Route::Detour`] leaves the axis.
fn junction<R: Real>(n: u32, y: f64) -> f64 {
    PAST_POLE.max(bessel::hankel_threshold::<R>(n) / y)
}

/// How Bₙ is computed, in order of growing y.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Route {
    /// Along the whole cut.
    Axis,
    /// Along the cut until the pole is behind, then off the axis to a. Near ν = ½ the cut is long.
    Detour,
    /// Off the axis from b to a.
    Rays,
    /// The same, with Hankel's expansion for the slowest wave too.
    Asymptotic,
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
        let route = self.route(n, y.to_f64());
        let arrivals = self.arrivals(route, n, y);
        arrivals
            .iter()
            .fold(self.remainder(route, n, y), |sum, arrival| {
                sum + arrival.at(y)
            })
    }

    /// The cheapest route at y. It is also valid at every larger y.
    pub(super) fn route(&self, n: u32, y: f64) -> Route {
        let has_cut = self.medium.solid.is_some();
        if has_cut && y * POLE_HEIGHT < decay_length::<R>() {
            let skipped = y * (self.bandwidth(Route::Axis) - junction::<R>(n, y));
            if skipped > DETOUR_COST {
                Route::Detour
            } else {
                Route::Axis
            }
        } else if y * self.bandwidth(Route::Rays) < bessel::hankel_threshold::<R>(n) {
            Route::Rays
        } else {
            Route::Asymptotic
        }
    }

    /// The greatest |u| at which a route's remainder oscillates.
    pub(super) fn bandwidth(&self, route: Route) -> f64 {
        match (route, &self.medium.solid) {
            (Route::Asymptotic, _) => 0.0,
            (Route::Rays, _) | (_, None) => self.d_slowest.to_f64().sqrt(),
            (Route::Detour, _) => PAST_POLE,
            (Route::Axis, Some(solid)) => (self.d_b.to_f64() + solid.cut.span().to_f64()).sqrt(),
        }
    }

    /// The shares of Bₙ(y) that a route gives as an amplitude and a phase.
    pub(super) fn arrivals(&self, route: Route, n: u32, y: &R) -> Vec<Arrival<R>> {
        let mut arrivals = Vec::new();
        if let Some(solid) = &self.medium.solid {
            if route >= Route::Detour {
                arrivals.push(self.arrival_at_a(&solid.cut, n, y));
            }
            if route >= Route::Rays {
                arrivals.push(self.ray(&solid.cut, &solid.cut.b, n, y));
            }
        }
        if route == Route::Asymptotic {
            let (atom, u) = (&self.medium.slowest, self.d_slowest.sqrt());
            let weight = atom.eta.clone() * &atom.mass;
            arrivals.push(Arrival {
                amplitude: outgoing(n, &(u.clone() * y).into()) * weight,
                u,
            });
        }
        arrivals
    }

    /// Bₙ(y) less a route's arrivals.
    pub(super) fn remainder(&self, route: Route, n: u32, y: &R) -> R {
        let atom = &self.medium.slowest;
        let slowest = || standing(n, y, &atom.eta, &self.d_slowest, &atom.mass);
        match (route, &self.medium.solid) {
            (Route::Asymptotic, _) => R::zero(),
            (Route::Rays, _) | (_, None) => slowest(),
            (Route::Detour, Some(Solid { cut, .. })) => {
                let length = R::from_f64(junction::<R>(n, y.to_f64())).square() - &self.d_b;
                let departure = self.ray(cut, &cut.b.shifted(&length), n, y);
                let arm = Arm {
                    origin: cut.b.clone(),
                    direction: Direction::Right,
                    length,
                };
                self.along_axis(cut, &arm, n, y) + departure.at(y) + slowest()
            }
            (Route::Axis, Some(Solid { cut, a, .. })) => {
                let fastest = standing(n, y, a, &(self.d_b.clone() + cut.span()), &cut.mass_at_a);
                let [lower, upper] = cut.arms().map(|arm| self.along_axis(cut, &arm, n, y));
                lower + upper + fastest + slowest()
            }
        }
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
