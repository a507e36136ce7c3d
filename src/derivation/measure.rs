//! Both theories as one measure μ over wave speeds η, of mass ½.
//!
//! The factors (B.35) and (B.36) of Υ have a zero at the Rayleigh speed c, a branch point at the
//! longitudinal speed a, and the cut (B.45) between b and a: μ = δ_c − ½δ_a − ½dΘ. The scalar
//! symbol has one branch point: μ = ½δ₁. Below, d = η² − V² and R = √(dk² − ω²), so that
//! R² = ∂t² − d ∂z².
//!
//! In Mode I the moments of μ are the canonical basis. In the scalar theory they are evaluated,
//! with η = 1, d = α² and R = −α²Π by (A.29).

use crate::Model;
use crate::algebra::{Multiplier, Operator, Ring, Sum, Symbol, binomial, ratio};

/// Qₙ = −∫ d⁻ⁿ dμ, for n ≥ 0.
pub(crate) fn q(n: u32, model: Model) -> Sum {
    match model {
        Model::ModeOne if n > 0 => Sum::symbol(Symbol::Q(n)),
        _ => Sum::alpha_power(-2 * n as i32).scale(&ratio(-1, 2)),
    }
}

/// πₙ = −n ∫ η d⁻ⁿ dμ, for n ≥ 1.
pub(crate) fn pi(n: u32, model: Model) -> Sum {
    match model {
        Model::ModeOne => Sum::symbol(Symbol::Pi(n)),
        Model::Scalar => q(n, model).scale(&n.into()),
    }
}

/// |k|Pₙ = n ∫ η R d⁻ⁿ dμ, for n ≥ 1.
pub(crate) fn p(n: u32, model: Model) -> Multiplier {
    match model {
        Model::ModeOne => Multiplier::operator(Operator::P(n)),
        Model::Scalar => {
            Multiplier::operator(Operator::Pi).times_constant(&(pi(n, model) * Sum::alpha_power(2)))
        }
    }
}

/// The part of ∂tᵗ |k|Pₙ that is local, being a polynomial in ω and k, and that leaves a remainder
/// which vanishes as ω → ∞. It comes from R = ∂t √(1 − d ∂z²/∂t²), and needs t + 1 < 2n.
pub(super) fn local_part_of_p(n: u32, t: u32, model: Model) -> Multiplier {
    let mut local = Multiplier::default();
    for j in 0..=t.div_ceil(2) {
        let derivative = Multiplier::derivative(t + 1 - 2 * j, 2 * j);
        let weight =
            binomial(ratio(1, 2), j) * ratio(-alternating(j) * i64::from(n), (n - j).into());
        local.add_scaled(&derivative.times_constant(&pi(n - j, model)), &weight);
    }
    local
}

/// Which powers of R to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parity {
    Even = 0,
    Odd = 1,
}

/// The part of ∫ yⁿ dμ/n that has the given parity in R, where y = (−V∂t + ηR)/d. This y is iq at
/// the branch point q₋ of (B.41); reversing the sign of R gives iq₊.
///
/// `moment(m, t)` stands for ∂tᵗ ∫ d⁻ᵐ dμ in the even part, and ∂tᵗ m ∫ η R d⁻ᵐ dμ in the odd.
pub(super) fn root_power(
    n: u32,
    parity: Parity,
    moment: &dyn Fn(u32, u32) -> Multiplier,
) -> Multiplier {
    let speed = Sum::symbol(Symbol::V);
    let mut total = Multiplier::default();
    for j in (parity as u32..=n).step_by(2) {
        // (ηR)^(2h) = (d + V²)^h (∂t² − d ∂z²)^h, of which a and b count the powers of d.
        let h = j / 2;
        for a in 0..=h {
            let constant = speed.pow(n - j + 2 * (h - a));
            for b in 0..=h {
                let m = n - a - b;
                let term = moment(m, n - j + 2 * (h - b)).times(&Multiplier::derivative(0, 2 * b));
                let divisor = if parity == Parity::Odd { n * m } else { n };
                let weight = binomial(n, j)
                    * binomial(h, a)
                    * binomial(h, b)
                    * ratio(alternating(n - j + b), divisor.into());
                total.add_scaled(&term.times_constant(&constant), &weight);
            }
        }
    }
    total
}

/// (−1)ⁿ.
pub(super) fn alternating(n: u32) -> i64 {
    if n.is_multiple_of(2) { 1 } else { -1 }
}
