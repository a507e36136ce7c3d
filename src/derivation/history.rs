//! History operators: what is left of a multiplier when its local part is removed, (A.49) and
//! (B.76)–(B.80). Each vanishes as ω → ∞, so it is a convolution over the past with a bounded kernel.

use dashu_ratio::RBig;

use super::measure::{self, Parity};
use crate::Model;
use crate::algebra::{Multiplier, Ring, Sum, ratio};

/// ∂tᵗ |k|Pₙ less its local part.
fn history_of_p(n: u32, t: u32, model: Model) -> Multiplier {
    let mut history = measure::p(n, model).times(&Multiplier::derivative(t, 0));
    history.add_scaled(&measure::local_part_of_p(n, t, model), &RBig::NEG_ONE);
    history
}

/// Lₙ less its local part.
pub(crate) fn history_of_logarithm(n: u32, model: Model) -> Multiplier {
    measure::root_power(n, Parity::Odd, &|m, t| history_of_p(m, t, model))
}

/// Iₙ: minus the history part of |k|P₁ (B.78), of iω|k|P₂ (B.80), and from n = 3 on of Lₙ.
pub(super) fn i(n: u32, model: Model) -> Multiplier {
    let history = match n {
        1 | 2 => history_of_p(n, n - 1, model),
        _ => history_of_logarithm(n, model),
    };
    history.scaled(&RBig::NEG_ONE)
}

/// Ψₙ. Ψ is the history part of R = √(α²k² − ω²) = 2α²|k|P₁, by (A.49), and Ψ₂ is minus that of
/// iωR = α⁴ iω|k|P₂, by (A.54). Ψ₂ equals Ψ²/2, and the family goes on as Ψⁿ/n.
pub(super) fn psi(n: u32) -> Multiplier {
    match n {
        1 => history_of_p(1, 0, Model::Scalar)
            .times_constant(&Sum::alpha_power(2).scale(&ratio(2, 1))),
        2 => history_of_p(2, 1, Model::Scalar).times_constant(&-Sum::alpha_power(4)),
        _ => psi(n - 1)
            .times(&psi(1))
            .scaled(&ratio((n - 1).into(), n.into())),
    }
}
