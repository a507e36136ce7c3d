//! Integrals over μ of functions of the causal root r = √(k²(η² − V²) − ω²).

use num_complex::Complex;
use num_traits::Zero;

use super::cut::{Arm, Cut, Demand, Point, resolution};
use super::measure::squares_apart;
use super::precise::PreciseCrack;
use crate::numerics::{Real, complex, root};

/// A wavenumber and a frequency, scaled so that neither exceeds 1.
#[derive(Clone, Debug)]
pub(super) struct Mode<R> {
    /// max(|k|, |ω|), which they were divided by.
    pub(super) scale: R,
    pub(super) k_squared: R,
    pub(super) omega: R,
    /// r² at the slowest wave speed.
    pub(super) at_slowest: R,
    /// r² at η = b.
    pub(super) at_b: R,
    /// r² at η = a.
    pub(super) at_a: R,
}

/// Two arms that meet half way, each with r² at its origin.
type Stretch<R> = [(Arm<R>, R); 2];

/// One wave speed of the rule for a mode.
pub(super) struct Sample<R> {
    pub(super) eta: R,
    /// η² − V².
    pub(super) d: R,
    pub(super) root: Complex<R>,
    pub(super) mass: R,
}

impl<R: Real> Mode<R> {
    #[inline(always)]
    pub(super) fn new(crack: &PreciseCrack<R>, k: &R, omega: &R) -> Self {
        let scale = if k.abs() < omega.abs() {
            omega.abs()
        } else {
            k.abs()
        };
        let (k_squared, omega) = if scale.is_zero() {
            (R::one(), R::zero())
        } else {
            ((k.clone() / &scale).square(), omega.clone() / &scale)
        };
        let radicand = |d: &R| k_squared.clone() * d - omega.square();
        Self {
            at_slowest: radicand(&crack.d_slowest),
            at_b: radicand(&crack.d_b),
            at_a: radicand(&crack.d_b) + crack.medium.span() * &k_squared,
            scale,
            k_squared,
            omega,
        }
    }

    /// The causal root of r²: √(1 − s²) = i sign(s) √(s² − 1) for |s| > 1.
    #[inline(always)]
    pub(super) fn root(&self, radicand: &R) -> Complex<R> {
        let size = radicand.abs().sqrt();
        if *radicand < R::zero() {
            Complex::new(R::zero(), self.signed(size))
        } else {
            size.into()
        }
    }

    /// `value` times the sign of ω.
    #[inline(always)]
    pub(super) fn signed(&self, value: R) -> R {
        if self.omega < R::zero() {
            -value
        } else {
            value
        }
    }

    /// Arms that cover the cut, in one pair or in two that meet where r = 0, with r² at each origin.
    #[inline(always)]
    pub(super) fn arms(&self, cut: &Cut<R>) -> [Option<Stretch<R>>; 2] {
        let (at_b, at_a) = (self.at_b.clone(), self.at_a.clone());
        let pair = |[lower, upper]: [Arm<R>; 2], low, high| Some([(lower, low), (upper, high)]);
        let least = self.k_squared.to_f64() * resolution::<R>().powi(2);
        if at_b.to_f64() >= -least || at_a.to_f64() <= least {
            return [pair(cut.arms(), at_b, at_a), None];
        }
        let (above_b, below_a) = (
            -at_b.clone() / &self.k_squared,
            at_a.clone() / &self.k_squared,
        );
        let below_two = if above_b < below_a {
            R::one() - &above_b
        } else {
            below_a.clone() + &cut.a.below_two
        };
        let kink = Point {
            above_b,
            below_a,
            below_two,
        };
        [
            pair(Arm::between(&cut.b, &kink, &kink.above_b), at_b, R::zero()),
            pair(Arm::between(&kink, &cut.a, &kink.below_a), R::zero(), at_a),
        ]
    }

    /// What r asks of an arm where r² starts at `radicand`.
    #[inline(always)]
    pub(super) fn demand(&self, radicand: &R, order: usize) -> Demand {
        Demand {
            branch: -radicand.to_f64() / self.k_squared.to_f64(),
            ..Demand::of_order(order)
        }
    }
}

impl<R: Real> PreciseCrack<R> {
    #[inline(always)]
    pub(super) fn slowest_sample(&self, mode: &Mode<R>) -> Sample<R> {
        let atom = &self.medium.slowest;
        Sample {
            eta: atom.eta.clone(),
            d: self.d_slowest.clone(),
            root: mode.root(&mode.at_slowest),
            mass: atom.mass.clone(),
        }
    }

    /// The atom at a, which the scalar theory lacks.
    #[inline(always)]
    pub(super) fn fastest_sample(&self, mode: &Mode<R>) -> Option<Sample<R>> {
        self.medium.solid.as_ref().map(|solid| Sample {
            eta: solid.a.clone(),
            d: self.d_b.clone() + solid.cut.span(),
            root: mode.root(&mode.at_a),
            mass: solid.cut.mass_at_a.clone(),
        })
    }

    /// Visits the rule for all of μ but its slowest atom.
    pub(super) fn each_faster_sample(
        &self,
        mode: &Mode<R>,
        order: usize,
        mut visit: impl FnMut(Sample<R>),
    ) {
        let Some(solid) = &self.medium.solid else {
            return;
        };
        for (arm, radicand) in mode.arms(&solid.cut).iter().flatten().flatten() {
            solid
                .cut
                .along(arm, mode.demand(radicand, order), |shift, mass| {
                    let root = mode.root(&(shift.clone() * &mode.k_squared + radicand));
                    let above_b = shift + &arm.origin.above_b;
                    visit(Sample {
                        eta: (R::one() + &above_b).sqrt(),
                        d: above_b + &self.d_b,
                        root,
                        mass,
                    });
                });
        }
        self.fastest_sample(mode).into_iter().for_each(visit);
    }

    /// ∫ f dμ.
    fn over_mode(
        &self,
        mode: &Mode<R>,
        order: usize,
        f: impl Fn(&Sample<R>) -> Complex<R>,
    ) -> Complex<R> {
        let mut sum = Complex::zero();
        self.each_faster_sample(mode, order, |sample| sum = f(&sample) * sample.mass + &sum);
        let slowest = self.slowest_sample(mode);
        f(&slowest) * slowest.mass + sum
    }

    /// n ∫ η r d⁻ⁿ dμ, before the mode's scale is put back.
    pub(super) fn scaled_multiplier(&self, n: usize, mode: &Mode<R>) -> Complex<R> {
        self.over_mode(mode, n, |at| {
            at.root.clone() * (at.eta.clone() / at.d.powi(n as i32))
        }) * R::from_f64(n as f64)
    }

    /// ∫ η (−k²/(iω + r))ⁿ dμ, the multiplier of I₁ or I₂ with its local terms cancelled exactly.
    pub(super) fn history_multiplier(&self, n: usize, mode: &Mode<R>) -> Complex<R> {
        let i_omega = Complex::new(R::zero(), mode.omega.clone());
        let factor = -mode.k_squared.clone() * &mode.scale;
        let f = |at: &Sample<R>| {
            complex::powi(&(at.root.clone() + &i_omega), -(n as i32)) * at.eta.clone()
        };
        self.over_mode(mode, n, f) * factor.powi(n as i32)
    }

    /// The root of Pₙ in 0 < s ≤ √(c² − V²).
    pub(super) fn real_root(&self, n: usize) -> Option<R> {
        // The slowest wave's r is the unknown, which unfolds the branch point at the top.
        let top = self.d_slowest.sqrt();
        let s = |r: &R| squares_apart(&top, r).abs().sqrt();
        let gap = squares_apart(&R::one(), &self.medium.slowest.eta);
        let kernel = |r: &R| {
            let mode = Mode {
                scale: R::one(),
                k_squared: R::one(),
                omega: s(r),
                at_slowest: r.square(),
                at_b: r.square() + &gap,
                at_a: r.square() + &gap + self.medium.span(),
            };
            self.scaled_multiplier(n, &mode).re
        };
        root::bracketed(kernel, R::zero(), top.clone()).map(|r| s(&r))
    }
}
