//! A medium at any precision: a measure μ over wave speeds, of mass ½.
//!
//! μ = ½δ_b in the scalar theory, and μ = δ_c − ½δ_a − ½dΘ in Mode I.

use num_complex::Complex;

use super::cut::{Cut, Demand};
use super::{Error, check};
use crate::Model;
use crate::numerics::{Big, Real, complex, root};

/// One wave speed of a discrete rule for μ.
#[derive(Clone, Debug)]
pub(super) struct Atom<R> {
    pub(super) eta: R,
    pub(super) mass: R,
}

/// What a Mode I medium has beyond its slowest wave.
#[derive(Clone, Debug)]
pub(super) struct Solid<R> {
    pub(super) nu: R,
    pub(super) a: R,
    pub(super) cut: Cut<R>,
}

/// [`Medium`](super::Medium) at the precision of `R`.
#[derive(Clone, Debug)]
pub(crate) struct PreciseMedium<R> {
    /// ½δ_b or δ_c.
    pub(super) slowest: Atom<R>,
    /// What rounding took from the slowest speed. It keeps c − V accurate as V → c.
    pub(super) rounding: R,
    pub(super) solid: Option<Solid<R>>,
    /// The rule for integrands with at most a double pole, which most kernels have.
    pub(super) rule: Vec<Atom<R>>,
}

/// R(ζ)(4α_aα_b + (2 − x)²)/x at x = ζ², for the Rayleigh function (B.9). It does not cancel at 0.
fn rayleigh_cubic<R: Real>(nu: &R, x: &R) -> R {
    let eight = R::from_f64(8.0);
    // 16(1 − 1/a²) = 8/(1 − ν).
    eight.clone() * (R::one() - x) / (R::one() - nu) - (eight.clone() - (eight - x) * x) * x
}

/// c and its rounding error, from an estimate of c². Only double precision needs the refinement.
fn refine_rayleigh<R: Real>(nu: &R, c_squared: R) -> (R, R) {
    let c = c_squared.sqrt();
    if R::BITS > <f64 as Real>::BITS {
        return (c, R::zero());
    }
    let wide = |value: &R| Big::<128>::from_f64(value.to_f64());
    let residual = rayleigh_cubic(&wide(nu), &wide(&c).square()).to_f64();
    let x = c_squared.to_f64();
    let slope = (16.0 - 3.0 * x) * x - 8.0 - 8.0 / (1.0 - nu.to_f64());
    let step = R::from_f64(-residual / (2.0 * c.to_f64() * slope));
    let nearest = c.clone() + &step;
    (nearest.clone(), c - nearest + step)
}

impl<R: Real> PreciseMedium<R> {
    pub(crate) fn scalar() -> Self {
        Self::with(
            Atom {
                eta: R::one(),
                mass: R::from_f64(0.5),
            },
            R::zero(),
            None,
        )
    }

    pub(crate) fn mode_one(nu: R) -> Result<Self, Error> {
        check::finite("nu", &nu)?;
        let refusal = Error::PoissonRatio { nu: nu.to_f64() };
        if nu <= -R::one() || nu >= R::from_f64(0.5) {
            return Err(refusal);
        }
        let cubic = |x: &R| rayleigh_cubic(&nu, x);
        let c_squared = root::bracketed(cubic, R::from_f64(0.4), R::one()).ok_or(refusal)?;
        let cut = Cut::new(&nu, c_squared.to_f64());
        let a = (R::one() + cut.span()).sqrt();
        let (c, rounding) = refine_rayleigh(&nu, c_squared);
        Ok(Self::with(
            Atom {
                eta: c,
                mass: R::one(),
            },
            rounding,
            Some(Solid { nu, a, cut }),
        ))
    }

    /// The medium of either theory; the scalar one ignores `nu`.
    pub(crate) fn new(model: Model, nu: R) -> Result<Self, Error> {
        match model {
            Model::Scalar => Ok(Self::scalar()),
            Model::ModeOne => Self::mode_one(nu),
        }
    }

    fn with(slowest: Atom<R>, rounding: R, solid: Option<Solid<R>>) -> Self {
        let mut medium = Self {
            slowest,
            rounding,
            solid,
            rule: Vec::new(),
        };
        medium.rule = medium.rule_of_order(2);
        medium
    }

    pub(crate) fn model(&self) -> Model {
        if self.solid.is_some() {
            Model::ModeOne
        } else {
            Model::Scalar
        }
    }

    pub(crate) fn nu(&self) -> Option<R> {
        self.solid.as_ref().map(|solid| solid.nu.clone())
    }

    pub(crate) fn a(&self) -> Option<R> {
        self.solid.as_ref().map(|solid| solid.a.clone())
    }

    pub(crate) fn c(&self) -> Option<R> {
        self.solid.as_ref().map(|_| self.slowest_speed())
    }

    pub(crate) fn slowest_speed(&self) -> R {
        self.slowest.eta.clone()
    }

    /// a² − b², or zero in the scalar theory.
    pub(super) fn span(&self) -> R {
        self.solid
            .as_ref()
            .map_or(R::zero(), |solid| solid.cut.span().clone())
    }

    /// Θ(η) of (17) on b < η < a, and zero elsewhere.
    pub(crate) fn theta(&self, eta: &R) -> Result<R, Error> {
        check::finite("eta", eta)?;
        let Some(Solid { a, .. }) = self
            .solid
            .as_ref()
            .filter(|solid| *eta > R::one() && *eta < solid.a)
        else {
            return Ok(R::zero());
        };
        let two = R::from_f64(2.0);
        let product = squares_apart(a, eta) * squares_apart(eta, &R::one());
        let height = R::from_f64(4.0) * product.sqrt() / a;
        Ok(height.atan2(&(two.clone() - eta.square()).square()) * two / R::pi())
    }

    /// Checks that |V| is below the slowest wave speed.
    pub(super) fn check_speed(&self, speed: &R) -> Result<(), Error> {
        check::finite("V", speed)?;
        if speed.abs() < self.slowest.eta {
            return Ok(());
        }
        let wave = if self.solid.is_some() {
            "Rayleigh wave speed c"
        } else {
            "wave speed b"
        };
        Err(Error::TooFast {
            speed: speed.to_f64(),
            wave,
            limit: self.slowest.eta.to_f64(),
        })
    }

    /// Atoms that stand for μ, less its slowest atom, against integrands with poles of up to this order below c.
    pub(super) fn rule_of_order(&self, order: usize) -> Vec<Atom<R>> {
        let mut rule = Vec::new();
        if let Some(Solid { a, cut, .. }) = &self.solid {
            for arm in cut.arms() {
                let origin = R::one() + &arm.origin.above_b;
                cut.along(&arm, Demand::of_order(order), |shift, mass| {
                    rule.push(Atom {
                        eta: (shift + &origin).sqrt(),
                        mass,
                    });
                });
            }
            rule.push(Atom {
                eta: a.clone(),
                mass: cut.mass_at_a.clone(),
            });
        }
        rule
    }

    /// ∫ f(η, η − V) dμ, for f with poles of up to this order below c.
    pub(super) fn integrate(&self, order: usize, speed: &R, f: impl Fn(&R, R) -> R) -> R {
        let term = |atom: &Atom<R>| f(&atom.eta, atom.eta.clone() - speed) * &atom.mass;
        let sum = |rule: &[Atom<R>]| rule.iter().fold(R::zero(), |sum, atom| sum + term(atom));
        let faster = if order <= 2 {
            sum(&self.rule)
        } else {
            sum(&self.rule_of_order(order))
        };
        let Atom { eta, mass } = &self.slowest;
        faster + f(eta, eta.clone() - speed + &self.rounding) * mass
    }

    /// log g(V) = ∫ log((η − V)/(η + V)) dμ, for V of either sign.
    pub(crate) fn log_g(&self, speed: &R) -> Result<R, Error> {
        self.check_speed(speed)?;
        Ok(self.log_g_below_limit(speed))
    }

    pub(super) fn log_g_below_limit(&self, speed: &R) -> R {
        let size = speed.abs();
        let twice = size.clone() + &size;
        let value = self.integrate(1, &size, |_, lead| (twice.clone() / lead).ln_1p());
        if *speed > R::zero() { -value } else { value }
    }

    /// g′(V)/g(V) = −∫ 2η/(η² − V²) dμ, for V of either sign.
    pub(crate) fn log_g_slope(&self, speed: &R) -> Result<R, Error> {
        self.check_speed(speed)?;
        let size = speed.abs();
        Ok(self.integrate(1, &size, |eta, lead| {
            eta.clone() / (lead * (eta.clone() + &size))
        }) * R::from_f64(-2.0))
    }

    /// Υ of (B.8) over the shear modulus, at Ω = ω − qV. It makes no use of μ.
    pub(crate) fn symbol(&self, q: &R, k: &R, frequency: &R) -> Result<R, Error> {
        let p = complex::modulus(&Complex::new(q.clone(), k.clone()));
        if p.is_zero() && frequency.is_zero() {
            return Ok(p);
        }
        let zeta = frequency.abs() / &p;
        if !zeta.is_finite() || zeta > R::one() {
            return Err(Error::Supersonic {
                phase_speed: zeta.to_f64(),
            });
        }
        let alpha_b = squares_apart(&R::one(), &zeta).sqrt();
        let Some(Solid { nu, a, .. }) = &self.solid else {
            return check::real("Upsilon", -p * alpha_b);
        };
        let (x, alpha_a) = (zeta.square(), squares_apart(a, &zeta).sqrt() / a);
        let conjugate = R::from_f64(4.0) * &alpha_a * alpha_b + (R::from_f64(2.0) - &x).square();
        check::real(
            "Upsilon",
            -p * rayleigh_cubic(nu, &x) / (conjugate * alpha_a),
        )
    }
}

/// x² − y², accurate when they are close.
#[inline(always)]
pub(super) fn squares_apart<R: Real>(x: &R, y: &R) -> R {
    (x.clone() - y) * (x.clone() + y)
}
