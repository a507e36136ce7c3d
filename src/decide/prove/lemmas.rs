//! The integrals that a proof may take from the literature, and says that it did.

use super::atoms::Kind;
use super::functions::bessel;
use super::{Found, PI, Prover};
use crate::algebra::{Laurent, Powers, ratio};
use crate::decide::meaning::{Function, Op};

/// A result that is used without proof.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Lemma {
    pub(crate) name: &'static str,
    /// In the syntax of `check`, so that a test can sample it.
    pub(crate) formula: &'static str,
    pub(crate) condition: &'static str,
    pub(crate) source: &'static str,
}

pub(crate) const EULER: Lemma = Lemma {
    name: "Euler's Gamma integral",
    formula: "integral(y^(u - 1)*exp(-(p + I*q)*y), y, 0, inf) = Gamma(u)/(p + I*q)^u",
    condition: "u > 0, p > 0",
    source: "DLMF 5.9.1",
};

pub(crate) const BETA: Lemma = Lemma {
    name: "Euler's Beta integral",
    formula: "integral(y^(u - 1)*(1 - y)^(w - 1), y, 0, 1) = Gamma(u)*Gamma(w)/Gamma(u + w)",
    condition: "u > 0, w > 0",
    source: "DLMF 5.12.1",
};

pub(crate) const GAUSS: Lemma = Lemma {
    name: "the Gaussian integral",
    formula: "integral(exp(-u*y^2 + (p + I*q)*y), y, -inf, inf) = sqrt(pi/u)*exp((p + I*q)^2/(4*u))",
    condition: "u > 0",
    source: "Gradshteyn and Ryzhik 3.323.2",
};

/// It is shown for J₂, and holds with the power n for every Jₙ.
pub(crate) const BESSEL: Lemma = Lemma {
    name: "the Laplace transform of Jn",
    formula: "integral(exp(-p*y)*J2(q*y), y, 0, inf) = ((sqrt(p^2 + q^2) - p)/q)^2/sqrt(p^2 + q^2)",
    condition: "p > 0",
    source: "Gradshteyn and Ryzhik 6.611.1",
};

/// The factors of an integrand, by the kinds that the lemmas know.
#[derive(Default)]
struct Shape {
    /// Twice the powers of y and of its distance from the upper limit.
    halves: [i32; 2],
    is_negated: bool,
    /// The coefficients of y and y² in an exponent.
    exponent: [Laurent; 2],
    /// The order and the argument.
    bessel: Option<(i32, Laurent)>,
    /// An integral over another variable, and its integrand.
    inner: Option<(usize, Laurent)>,
    /// The exponential itself.
    decay: Powers,
}

impl Prover<'_> {
    fn shape(&mut self, y: usize, powers: &Powers, upper: Option<&Laurent>) -> Option<Shape> {
        let mut shape = Shape::default();
        let bases = [
            Some(Laurent::variable(y, 1)),
            upper.map(|end| end - &Laurent::variable(y, 1)),
        ];
        let base = |value: Laurent| bases.iter().position(|base| base.as_ref() == Some(&value));
        for &(atom, power) in powers {
            match self.atoms[atom].kind.clone() {
                _ if atom == y => shape.halves[0] += 2 * power,
                Kind::Root { square, .. } if self.atoms[atom].is_real => {
                    shape.halves[base(self.reduced(square)?)?] += power;
                }
                Kind::Factor(polynomial) => {
                    shape.halves[base(-&polynomial)?] += 2 * power;
                    shape.is_negated ^= power % 2 != 0;
                }
                Kind::Exp(exponent) => {
                    for (degree, part) in exponent.by_powers_of(y) {
                        let held = shape.exponent.get_mut(usize::try_from(degree - 1).ok()?)?;
                        *held = Some(part).filter(|part| !self.varies(part, y))?;
                    }
                    shape.decay = vec![(atom, power)];
                }
                Kind::Call(Op::Function(Function::BesselJ), arguments)
                    if power == 1 && shape.bessel.is_none() && self.atoms[atom].is_real =>
                {
                    // Only whole orders that are not negative are known to be real.
                    let order = arguments[0].as_constant()?.numerator().try_into().ok()?;
                    shape.bessel = Some((order, arguments[1].clone()));
                }
                Kind::Integral(other, integrand) if power == 1 && shape.inner.is_none() => {
                    shape.inner = Some((other, integrand));
                }
                _ => return None,
            }
        }
        Some(shape)
    }

    /// The integral of a monomial over y, if it is known and converges.
    pub(super) fn evaluated(&mut self, y: usize, powers: &Powers) -> Found {
        let Kind::Bound([lower, upper]) = self.atoms[y].kind.clone() else {
            return None;
        };
        let shape = self.shape(y, powers, upper.as_ref())?;
        let ([u, w], rate) = (shape.halves.map(|halves| halves + 2), -&shape.exponent[0]);
        let is_plain = shape.bessel.is_none() && shape.inner.is_none();
        let (lemma, value) = match (lower, upper) {
            (Some(lower), Some(upper)) if is_plain && shape.decay.is_empty() && u > 0 && w > 0 => {
                if w == 2 && !shape.is_negated {
                    let rise = &self.half_power(&upper, u)? - &self.half_power(&lower, u)?;
                    return Some(rise.scaled(ratio(2, u.into())));
                }
                // Over an empty range the integral is zero, as only a positive power of its length is.
                (lower.is_zero() && (u + w > 2 || self.is_positive(&upper))).then_some(())?;
                let above = &self.gamma(u)? * &self.gamma(w)?;
                let above = &above * &self.half_power(&upper, u + w - 2)?;
                let below = self
                    .gamma(u + w)?
                    .scaled(1 - 2 * i8::from(shape.is_negated));
                (&BETA, self.over(&above, &below)?)
            }
            (None, None) if is_plain && shape.halves == [0, 0] => {
                let width = -&shape.exponent[1];
                self.is_positive(&width).then_some(())?;
                let peak = self.over(&(&rate * &rate), &width.scaled(4))?;
                let area = self.over(&Laurent::variable(PI, 1), &width)?;
                (&GAUSS, &self.root(&area)? * &self.exp(&peak)?)
            }
            (Some(_), None) if !shape.exponent[1].is_zero() || shape.is_negated => return None,
            (Some(_), None) if is_plain && u > 0 && self.has_positive_real_part(&rate) => {
                (&EULER, &self.gamma(u)? * &self.half_power(&rate, -u)?)
            }
            (Some(_), None) if u % 2 == 0 && self.is_positive(&rate) => {
                return self.of_bessel(y, &shape, &rate);
            }
            _ => return None,
        };
        self.cite(lemma);
        self.reduced(value)
    }

    /// The Laplace transform of yᵐ Jₙ(βy), or of an integral of such terms over a finite range.
    fn of_bessel(&mut self, y: usize, shape: &Shape, rate: &Laurent) -> Found {
        let weight = Laurent::term(1, &shape.decay);
        let power = shape.halves[0] / 2;
        match (&shape.bessel, &shape.inner) {
            (Some((order, x)), None) => {
                let scale = self.over(x, &Laurent::variable(y, 1))?;
                if self.varies(&scale, y) || !self.is_real(&scale) || !self.is_generic(&scale) {
                    return None;
                }
                // J₀(βy)/yᵐ has no transform. It stays unknown, and cancels from what converges.
                let stray = &weight * &self.atom(bessel(0, x.clone()), true, None);
                self.transform(y, *order, power, [rate, &scale, &stray])
            }
            // Bessel functions are bounded, so the two integrals may be taken in either order.
            (None, Some((other, integrand))) => {
                let is_bounded = |(atom, power): (usize, i32)| match &self.atoms[atom].kind {
                    Kind::Call(Op::Function(Function::BesselJ), _) => {
                        self.atoms[atom].is_real && power > 0
                    }
                    _ => atom == y || !self.atoms[atom].variables.contains(&y),
                };
                let is_finite = matches!(self.atoms[*other].kind, Kind::Bound([Some(_), Some(_)]));
                let is_apart =
                    !self.varies(&Laurent::variable(*other, 1), y) && !self.varies(&weight, *other);
                (is_finite && is_apart && integrand.powers().all(is_bounded)).then_some(())?;
                let whole = self.times(integrand, &(&weight * &Laurent::variable(y, power)))?;
                let transformed = self.integrate(y, &whole)?;
                self.integrate(*other, &transformed)
            }
            _ => None,
        }
    }

    /// Of yᵐ Jₙ(βy), by Jₙ(x)/x = (Jₙ₋₁ + Jₙ₊₁)/2n.
    fn transform(&mut self, y: usize, n: i32, m: i32, given: [&Laurent; 3]) -> Found {
        let [rate, scale, stray] = given;
        match (n, m) {
            (_, 1.. | ..-8) => None,
            (_, 0) => {
                self.cite(&BESSEL);
                let square = self.reduced(&(rate * rate) + &(scale * scale))?;
                let root = self.root(&square)?;
                let base = self.over(&(&root - rate), scale)?;
                let above = self.power(&base, n)?;
                self.over(&above, &root)
            }
            (0, _) => Some(self.unknown_integral(y, stray * &Laurent::variable(y, m))),
            _ => {
                let lower = self.transform(y, n - 1, m + 1, given)?;
                let both = &lower + &self.transform(y, n + 1, m + 1, given)?;
                self.times(&both, &scale.scaled(ratio(1, 2 * i64::from(n))))
            }
        }
    }
}
