//! G = G_r g(V⊥) (1 + Σ H⁽ⁿ⁾): the factor that depends on the local normal speed, (A.51) and (B.83).

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::measure;
use crate::Model;
use crate::algebra::{Ring, Series, Sum, Symbol, ratio};

/// g(V⊥)/g(V) as a series in f, with V⊥ = (V + f_t)/√(1 + f_z²).
pub(crate) fn speed_factor(model: Model, order: usize) -> Series<Sum> {
    let speed = Series::polynomial(order, [Sum::symbol(Symbol::V), Sum::front().dt()]);
    let stretch = Series::polynomial(order, [Sum::one(), Sum::zero(), Sum::front().dz().pow(2)]);
    let normal = speed.times(&stretch.pow(&ratio(-1, 2)));
    let change = Series::starting(Sum::zero(), order, |n| normal[n].clone());

    let mut logarithm = vec![Sum::zero(); order + 1];
    let mut power = change.clone();
    for coefficient in taylor_coefficients_of_log_g(model).take(order) {
        for (n, term) in logarithm.iter_mut().enumerate() {
            term.add_product(&coefficient, &power[n]);
        }
        power = power.times(&change);
    }
    Series::polynomial(order, logarithm).exp()
}

/// (d/dV)ʲ log g / j!, for j = 1, 2, ….
///
/// log g = ∫ log((η − V)/(η + V)) dμ has the derivative 2π₁, and πₙ′ = 2V n²/(n + 1) πₙ₊₁.
fn taylor_coefficients_of_log_g(model: Model) -> impl Iterator<Item = Sum> {
    // The coefficient of Vᵃ πₙ, by (a, n).
    let mut terms = BTreeMap::from([((0, 1), ratio(2, 1))]);
    (1..).map(move |j| {
        let mut total = Sum::zero();
        for ((a, n), value) in std::mem::take(&mut terms) {
            total += &(Sum::symbol(Symbol::V).pow(a) * measure::pi(n, model)).scaled(&value);
            let next = value / RBig::from(j + 1);
            if a > 0 {
                *terms.entry((a - 1, n)).or_default() += &next * RBig::from(a);
            }
            *terms.entry((a + 1, n + 1)).or_default() +=
                next * ratio((2 * n * n).into(), (n + 1).into());
        }
        total
    })
}

/// H⁽ⁿ⁾ for n the order of `release_rate`, which is G/(G_r g(V)): (A.52) and (B.84).
pub(crate) fn history_term(release_rate: &Series<Sum>, model: Model) -> Sum {
    let order = release_rate.order();
    release_rate.product_term(&speed_factor(model, order).pow(&RBig::NEG_ONE), order)
}
