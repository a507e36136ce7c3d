//! The inner solution (section A.1): U = Σ ε^(j+1/2) U^(j+1/2), in S = X − f + iαY.

use dashu_ratio::RBig;

use super::field::{Powers, accumulate};
use super::measure::alternating;
use crate::algebra::{Side, Sum, Symbol, binomial, ratio};

/// ∂/∂X = ∂/∂S + ∂/∂S̄.
fn along_x(field: &Powers) -> Powers {
    let mut derivative = Powers::new();
    for (&(a, b), coefficient) in field {
        let power = ratio(a.into(), 2);
        accumulate(&mut derivative, (a - 2, b), coefficient, &power);
        if b > 0 {
            accumulate(&mut derivative, (a, b - 1), coefficient, &b.into());
        }
    }
    derivative
}

/// ∂/∂t or ∂/∂z at fixed X, which acts on the coefficients and on the f in S and S̄.
fn at_fixed_x(field: &Powers, partial: fn(&Sum) -> Sum) -> Powers {
    let mut derivative = Powers::new();
    for (&key, coefficient) in field {
        accumulate(&mut derivative, key, &partial(coefficient), &RBig::ONE);
    }
    add_multiple(&mut derivative, &along_x(field), &-partial(&Sum::front()));
    derivative
}

fn add_multiple(field: &mut Powers, other: &Powers, factor: &Sum) {
    for (&key, coefficient) in other {
        accumulate(field, key, &(coefficient * factor), &RBig::ONE);
    }
}

/// The part of the next U^(j+1/2) that the `lower` orders force. By (A.7) and (A.9),
///
/// 4α² ∂S ∂S̄ U^(j+1/2) = −2V U^(j−1/2)_Xt + U^(j−3/2)_tt − U^(j−3/2)_zz.
///
/// The rest is harmonic: the powers S^(1/2) to S^(j+1/2), whose coefficients the matching finds.
pub(super) fn forced_part(lower: &[Powers]) -> Powers {
    let mut source = Powers::new();
    if let [.., previous] = lower {
        let factor = Sum::symbol(Symbol::V).scale(&ratio(-2, 1));
        add_multiple(
            &mut source,
            &at_fixed_x(&along_x(previous), Sum::dt),
            &factor,
        );
    }
    if let [.., earlier, _] = lower {
        let twice = |partial| at_fixed_x(&at_fixed_x(earlier, partial), partial);
        add_multiple(&mut source, &twice(Sum::dt), &Sum::one());
        add_multiple(&mut source, &twice(Sum::dz), &-Sum::one());
    }
    let integrate = |((a, b), coefficient): ((i32, u32), Sum)| {
        let factor = ratio(1, 2 * i64::from(a + 2) * i64::from(b + 1));
        (
            (a + 2, b + 1),
            coefficient * Sum::alpha_power(-2).scale(&factor),
        )
    };
    source.into_iter().map(integrate).collect()
}

/// What `term` = U^(j+1/2) gives at the given order in ε about the straight front, (A.12)–(A.14):
/// put S = (s − εf)/ε, and expand by the binomial theorem. All of it has the power r^(j + 1/2 − order).
pub(super) fn about_straight_front(term: &Powers, j: usize, order: usize) -> Powers {
    let mut field = Powers::new();
    for (&(a, b), coefficient) in term {
        let unshifted_order = j as i32 - (a - 1) / 2 - b as i32;
        let Ok(shifts) = u32::try_from(order as i32 - unshifted_order) else {
            continue;
        };
        let shifted = coefficient * &Sum::front().pow(shifts);
        for of_conjugate in 0..=shifts.min(b) {
            let of_s = shifts - of_conjugate;
            let weight = binomial(ratio(a.into(), 2), of_s)
                * binomial(b, of_conjugate)
                * ratio(alternating(shifts), 1);
            accumulate(
                &mut field,
                (a - 2 * of_s as i32, b - of_conjugate),
                &shifted,
                &weight,
            );
        }
    }
    field
}

/// What `term` gives to K/K₀, (A.41) and (A.42): its part in |S|^(1/2) sin((1/2 − 2b)θ), taken as
/// the value at θ = π for K^u, and as the slope at θ = 0 for K^σ.
pub(super) fn intensity(term: &Powers, side: Side) -> Sum {
    let singular = term.iter().filter(|&(&(a, b), _)| a + 2 * b as i32 == 1);
    singular
        .map(|(&(_, b), coefficient)| match side {
            Side::Minus => coefficient.clone(),
            Side::Plus => coefficient.scale(&ratio(1 - 4 * i64::from(b), 1)),
        })
        .sum()
}
