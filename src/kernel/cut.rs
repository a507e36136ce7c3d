//! The continuous part −½dΘ of the Mode I measure, on b < η < a, and the rule that integrates it.
//!
//! In x = η² its density is a rational function over √((x − 1)(a² − x)). A path of integration is
//! made of [arms](Arm) x = x₀ + direction × σ², each of which unfolds the square root at its origin.

use num_complex::{Complex, Complex64};
use num_traits::NumRef;
use smallvec::SmallVec;

use crate::numerics::{Real, complex, gauss};

/// A value of x = η², held as three differences so that each is accurate where it is small.
#[derive(Clone, Debug)]
pub(super) struct Point<T> {
    /// x − 1.
    pub(super) above_b: T,
    /// a² − x.
    pub(super) below_a: T,
    /// 2 − x.
    pub(super) below_two: T,
}

impl<T: NumRef + Clone> Point<T> {
    #[inline(always)]
    pub(super) fn shifted(&self, shift: &T) -> Self {
        Self {
            above_b: self.above_b.clone() + shift,
            below_a: self.below_a.clone() - shift,
            below_two: self.below_two.clone() - shift,
        }
    }

    /// dμ/dx, from (17), as a numerator and a denominator that lack the factor
    /// [`Cut::strength`]/√((x − 1)(a² − x)).
    #[inline(always)]
    pub(super) fn density(&self, sixteen_over_a_squared: &T) -> (T, T) {
        let double = |x: T| x.clone() + x;
        let product = self.above_b.clone() * &self.below_a;
        let square = self.below_two.clone() * &self.below_two;
        let slope = (self.below_a.clone() - &self.above_b) * &self.below_two;
        (
            (slope + double(double(product.clone()))) * &self.below_two,
            square.clone() * square + product * sixteen_over_a_squared,
        )
    }
}

/// The way that an arm runs in the x plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Direction {
    Right,
    Left,
    Up,
}

/// The path x = origin + direction × σ², with σ² from 0 to `length`.
#[derive(Clone, Debug)]
pub(super) struct Arm<R> {
    pub(super) origin: Point<R>,
    pub(super) direction: Direction,
    pub(super) length: R,
}

impl<R: Real> Arm<R> {
    /// dx/d(σ²) on the real axis.
    #[inline(always)]
    pub(super) fn sign(&self) -> R {
        R::from_f64(if self.direction == Direction::Left {
            -1.0
        } else {
            1.0
        })
    }

    /// The two arms that cover the `length` from one point to another, meeting half way.
    #[inline(always)]
    pub(super) fn between(from: &Point<R>, to: &Point<R>, length: &R) -> [Self; 2] {
        let length = length.clone() * R::from_f64(0.5);
        [
            Self {
                origin: from.clone(),
                direction: Direction::Right,
                length: length.clone(),
            },
            Self {
                origin: to.clone(),
                direction: Direction::Left,
                length,
            },
        ]
    }
}

/// What the integrand, apart from the density, asks of the panels on one arm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    /// A real branch point, as x − origin. Zero is the origin, which the arm unfolds anyway.
    pub(super) branch: f64,
    /// The integrand's growth towards its poles, as the power of 1/(η² − V²).
    pub(super) order: usize,
    /// For an integrand that goes as exp(iy√(η² − V²)): y, and η² − V² at the origin.
    pub(super) oscillation: Option<(f64, f64)>,
}

impl Demand {
    pub(super) const fn of_order(order: usize) -> Self {
        Self {
            branch: 0.0,
            order,
            oscillation: None,
        }
    }
}

/// The panels of an arm, as (start, width) in σ.
pub(super) type Panels<R> = SmallVec<[(R, R); 8]>;

/// The cut b < η < a of the Rayleigh function.
#[derive(Clone, Debug)]
pub(super) struct Cut<R> {
    pub(super) b: Point<R>,
    pub(super) a: Point<R>,
    /// The mass of the atom at a: −½, or 0 at ν = 0, where a jump of Θ cancels it.
    pub(super) mass_at_a: R,
    /// −2/(πa).
    pub(super) strength: R,
    pub(super) sixteen_over_a_squared: R,
    /// 1 − c². The density has a pole at c².
    rayleigh_gap: f64,
    /// x − a² at the density's next pole, a root of Rayleigh's cubic. It is about 2ν⁴ for small ν,
    /// which makes a layer at a, and is complex above ν = 0.263.
    pole: Complex64,
}

/// The smallest feature that can change a result, bounded so that its fourth power is still an `f64`.
#[inline(always)]
pub(super) fn resolution<R: Real>() -> f64 {
    0.5f64.powi((R::BITS as i32 + 6).min(240))
}

impl<R: Real> Cut<R> {
    pub(super) fn new(nu: &R, c_squared: f64) -> Self {
        let (one, two) = (R::one(), R::from_f64(2.0));
        // The layer is ν² wide in σ. It becomes the jump of ν = 0 only once ν itself is negligible.
        let has_layer = nu.to_f64().abs() > resolution::<R>();
        let twice_nu = if has_layer {
            two.clone() * nu
        } else {
            R::zero()
        };
        let span = one.clone() / (one.clone() - &twice_nu);
        let excess = twice_nu * &span;
        let a_squared = span.clone() + &one;
        Self {
            pole: next_pole(a_squared.to_f64(), excess.to_f64(), c_squared),
            b: Point {
                above_b: R::zero(),
                below_a: span.clone(),
                below_two: one,
            },
            a: Point {
                above_b: span,
                below_a: R::zero(),
                below_two: -excess,
            },
            mass_at_a: R::from_f64(if has_layer { -0.5 } else { 0.0 }),
            strength: -two / (R::pi() * a_squared.sqrt()),
            sixteen_over_a_squared: R::from_f64(16.0) / a_squared,
            rayleigh_gap: 1.0 - c_squared,
        }
    }

    /// a² − 1.
    pub(super) fn span(&self) -> &R {
        &self.b.below_a
    }

    /// The two arms that cover the whole cut.
    #[inline(always)]
    pub(super) fn arms(&self) -> [Arm<R>; 2] {
        Arm::between(&self.b, &self.a, self.span())
    }

    /// Divides an arm into panels on which Gauss's rule reaches the working precision.
    #[inline(always)]
    pub(super) fn panels(&self, arm: &Arm<R>, demand: Demand) -> Panels<R> {
        let (to_b, to_a) = (-arm.origin.above_b.to_f64(), arm.origin.below_a.to_f64());
        let branch = if demand.branch.abs() > resolution::<R>().powi(2) {
            demand.branch
        } else {
            0.0
        };
        let real = [to_b, to_a, to_b - self.rayleigh_gap, branch].map(Complex64::from);
        let turn = match arm.direction {
            Direction::Right => Complex64::ONE,
            Direction::Left => -Complex64::ONE,
            Direction::Up => -Complex64::I,
        };
        let mut singularities = [Complex64::ZERO; 5];
        let mut count = 0;
        for offset in real.into_iter().chain([self.pole + to_a]) {
            let size = offset.l1_norm();
            if size > 1e-295 && size < 1e100 {
                singularities[count] = complex::sqrt(&(offset * turn));
                count += 1;
            }
        }
        let clearance = gauss::CLEARANCE
            * (1.0 + demand.order.saturating_sub(2) as f64 / gauss::order::<R>() as f64);
        let end = arm.length.sqrt();
        let (last, mut start) = (end.to_f64(), 0.0);
        let mut panels = Panels::new();
        loop {
            let mut width = gauss::reach(start, &singularities[..count], clearance).min(last);
            if let Some((y, at_origin)) = demand.oscillation {
                // The phase turns at the rate yσ/|u|, which grows along every arm.
                let far = (start + width).min(last);
                let rate = y * far / (at_origin + turn.conj() * far * far).norm().sqrt();
                width = width.min(gauss::phase_budget::<R>() / rate);
            }
            let (from, next) = (R::from_f64(start), start + width);
            if next >= last || next.is_nan() {
                panels.push((from.clone(), end - from));
                return panels;
            }
            panels.push((from.clone(), R::from_f64(next) - from));
            start = next;
        }
    }

    /// Calls `visit(x − origin, dμ)` at each node of an arm along the real axis.
    pub(super) fn along(&self, arm: &Arm<R>, demand: Demand, mut visit: impl FnMut(R, R)) {
        let sign = arm.sign();
        self.each_node(arm, demand, |distance, step| {
            let shift = distance * &sign;
            let point = arm.origin.shifted(&shift);
            let (above, below) = point.density(&self.sixteen_over_a_squared);
            visit(
                shift,
                step * above / (below * (point.above_b * point.below_a).sqrt()),
            );
        });
    }

    /// Calls `visit(x − origin, dμ)` at each node of an arm into the upper half plane.
    pub(super) fn upwards(
        &self,
        arm: &Arm<R>,
        demand: Demand,
        mut visit: impl FnMut(Complex<R>, Complex<R>),
    ) {
        let origin = Point::<Complex<R>> {
            above_b: (&arm.origin.above_b).into(),
            below_a: (&arm.origin.below_a).into(),
            below_two: (&arm.origin.below_two).into(),
        };
        let factor = Complex::from(&self.sixteen_over_a_squared);
        self.each_node(arm, demand, |distance, step| {
            let shift = Complex::new(R::zero(), distance);
            let point = origin.shifted(&shift);
            let (above, below) = point.density(&factor);
            let root = complex::sqrt(&(point.above_b * point.below_a));
            visit(
                shift,
                Complex::new(R::zero(), step) * above * complex::recip(&(below * root)),
            );
        });
    }

    /// Calls `visit(σ², strength × d(σ²))` at each node.
    fn each_node(&self, arm: &Arm<R>, demand: Demand, mut visit: impl FnMut(R, R)) {
        let rule = gauss::rule::<R>();
        for (start, width) in self.panels(arm, demand) {
            let factor = R::from_f64(2.0) * &width * &self.strength;
            for (node, weight) in rule {
                let sigma = width.clone() * node + &start;
                visit(sigma.square(), sigma * weight * &factor);
            }
        }
    }
}

/// x − a² at the root of Rayleigh's cubic that follows c², given `excess` = a² − 2.
fn next_pole(a_squared: f64, excess: f64, c_squared: f64) -> Complex64 {
    let mean = 4.0 - c_squared / 2.0;
    let discriminant = mean * mean - 16.0 * (1.0 - 1.0 / a_squared) / c_squared;
    if discriminant < 0.0 {
        return Complex64::new(mean - a_squared, (-discriminant).sqrt());
    }
    // The cubic is −excess⁴/a² at a², which gives the small difference without cancellation.
    let last = mean + discriminant.sqrt() - a_squared;
    (excess.powi(4) / (a_squared * (a_squared - c_squared) * last)).into()
}
