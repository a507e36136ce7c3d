//! The outer solution (section A.2): fields of the straight crack that are singular at its front.
//!
//! With p = iωξ for ∂/∂x, the wave equation (A.19) has the solutions exp(px + iαy √((p − y₊)(p − y₋))),
//! where y± = −V∂t/α² ± Π are the branch points (A.21). The conditions (A.22) make the transform
//! a polynomial in p over γ⁻ ∝ √(p − y₋).

use dashu_ratio::RBig;

use super::field::{Polar, Powers, accumulate, polar};
use super::measure::alternating;
use crate::algebra::{Multiplier, Operator, Ring, Series, Sum, Symbol, binomial, ratio};

/// The field of ξʲ/γ⁻, scaled to start with r^(−j−1/2) sin((j + 1/2)θ): the brackets of (A.28)
/// for j = 0, and of (A.32) for j = 1.
pub(crate) struct Eigenfield(Polar<Multiplier>);

impl Eigenfield {
    /// The leading power of r, and `depth` more.
    pub(crate) fn new(j: usize, depth: usize) -> Self {
        // 1 − y±/p, as series in 1/p.
        let [plus, minus] = [RBig::ONE, RBig::NEG_ONE].map(|sign| {
            let drift = Sum::symbol(Symbol::V) * Sum::alpha_power(-2);
            let mut term = Multiplier::derivative(1, 0).times_constant(&drift);
            term.add_scaled(&Multiplier::operator(Operator::Pi), &-sign);
            Series::polynomial(depth + 1, [Multiplier::one(), term])
        });
        // The exponent is ps + h (s − s̄)/2, with h = √((p − y₊)(p − y₋)) − p.
        let root = plus.times(&minus).pow(&ratio(1, 2));
        let h = Series::from_fn(depth, |n| root[n + 1].clone());

        // (A.24) and (A.31): the integrand is p^(j−1/2) e^{ps} Σₗ ((s − s̄)/2)ˡ/l! × hˡ/√(1 − y₋/p).
        let mut integrand = minus.pow(&ratio(-1, 2));
        let mut field = Powers::new();
        // The sign makes the first term positive, as Im s^(−j−1/2) is not.
        let mut from_exponential = RBig::NEG_ONE;
        for l in 0..=depth as u32 {
            for m in 0..=depth - l as usize {
                let weight = &from_exponential * inverse_transform(j, m);
                for b in 0..=l {
                    let a = 2 * (m as i32 - j as i32 + (l - b) as i32) - 1;
                    let weight = &weight * binomial(l, b) * ratio(alternating(b), 1);
                    accumulate(&mut field, (a, b), &integrand[m], &weight);
                }
            }
            integrand = integrand.times(&h);
            from_exponential /= RBig::from(2 * (l + 1));
        }
        Self(polar(&field))
    }

    /// The multiplier of each r^(a/2) sin(bθ/2).
    pub(crate) fn multipliers(&self) -> &Polar<Multiplier> {
        &self.0
    }

    /// The field that has the given amplitude, a function of z and t.
    pub(crate) fn apply(&self, amplitude: &Sum) -> Polar {
        self.0
            .iter()
            .map(|(&key, multiplier)| (key, multiplier.apply(amplitude)))
            .collect()
    }
}

/// (A.25) and (A.26) say that p^(−ν) transforms to s^(ν−1)/Γ(ν). This is Γ(ν₀)/Γ(ν₀ + m), the
/// size of term m relative to the first, which has ν₀ = 1/2 − j.
fn inverse_transform(j: usize, m: usize) -> RBig {
    (0..m as i64).fold(RBig::ONE, |product, i| {
        product / ratio(1 + 2 * (i - j as i64), 2)
    })
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use special::Gamma;

    use super::*;

    #[test]
    fn the_exact_ratios_are_those_of_the_gamma_function() {
        for (j, m) in (0..6).flat_map(|j| (0..8).map(move |m| (j, m))) {
            let first = 0.5 - j as f64;
            let expected = Gamma::gamma(first) / Gamma::gamma(first + m as f64);
            assert_relative_eq!(
                inverse_transform(j, m).to_f64().value(),
                expected,
                max_relative = 1e-13
            );
        }
    }
}
