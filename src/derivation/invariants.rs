//! What must hold at every order, as exact residuals: each is zero just when its property holds.
//! All are taken at m = n = 0.

use super::history::history_of_logarithm;
use super::matching::{Loading, Matching, Role, Row};
use super::release_rate::speed_factor;
use super::wiener_hopf::{Symbolic, odd_logarithm};
use super::{Error, Quantity, measure};
use crate::Model;
use crate::algebra::{Operator, Side, Sum};

fn release_rate(order: usize, model: Model) -> Result<Sum, Error> {
    Quantity::ReleaseRate(order).unloaded(model)
}

/// A straight front f = f(t) has G = G_r g(V + f_t).
pub(crate) fn two_dimensional_limit(order: usize, model: Model) -> Result<Sum, Error> {
    let excess = &release_rate(order, model)? - &speed_factor(model, order)[order];
    // At k = 0, R = ∂t.
    let at_zero_wavenumber = |image: Sum, operator: &Operator| match *operator {
        Operator::P(n) => image.dt() * -measure::pi(n, model),
        Operator::Pi => image.dt() * -Sum::alpha_power(-2),
        other => image.apply(other),
    };
    Ok(excess.rewrite(
        &|t, z| {
            if z == 0 {
                Sum::front_derivative(t, 0)
            } else {
                Sum::zero()
            }
        },
        &|operators, argument| operators.iter().fold(argument.clone(), at_zero_wavenumber),
    ))
}

/// Adding a constant to f changes nothing.
pub(crate) fn translation(order: usize, model: Model) -> Result<Sum, Error> {
    Ok(release_rate(order, model)?.shift_variation())
}

/// Subsonic waves leave the mean of G unchanged: the mean of δG⁽ⁿ⁾ does not vary with f.
pub(crate) fn mean(order: usize, model: Model) -> Result<Sum, Error> {
    Ok(release_rate(order, model)?.variational_derivative())
}

/// On subsonic modes the kernel of order n is symmetric in its n modes and minus their sum.
/// That is so just when (n + 1) δG⁽ⁿ⁾ is the variational derivative of ∫ f δG⁽ⁿ⁾.
pub(crate) fn symmetry(order: usize, model: Model) -> Result<Sum, Error> {
    let term = release_rate(order, model)?;
    Ok((&Sum::front() * &term).variational_derivative() - term.scale(&(order + 1).into()))
}

/// Matched asymptotics less the Wiener–Hopf recursion, for one scalar intensity factor.
pub(crate) fn route_difference(order: usize, side: Side) -> Result<Sum, Error> {
    Quantity::Intensity(side, order).check(Model::Scalar)?;
    let matched = Matching::solve(order, Loading::Dropped).intensity(side);
    Ok(&matched[order] - &Symbolic::of_upsilon(side, Model::Scalar, order).intensity()[order])
}

/// The spare rows of all the matching tables through `order`. Each has a [`Row::residual`].
pub(crate) fn spare_rows(order: usize, loading: Loading) -> Result<Vec<Row>, Error> {
    Quantity::ReleaseRate(order).check(Model::Scalar)?;
    let matching = Matching::solve(order, loading);
    Ok((0..=order)
        .flat_map(|n| matching.rows(n))
        .filter(|row| row.role == Role::Spare)
        .collect())
}

/// G/G₀ is the square of the intensity factor that the recursion gives for exp(Σ Lₙ/pⁿ).
/// So the even logarithms Eₙ, and with them every Qₙ, cancel between K^u and K^σ.
pub(crate) fn perfect_square(order: usize, model: Model) -> Result<Sum, Error> {
    let term = release_rate(order, model)?;
    let root = Symbolic::from_logarithm(order, |n| odd_logarithm(n, model)).intensity();
    Ok(term - root.product_term(&root, order))
}

/// G separates into g(V⊥) and a history functional: 1 + Σ H⁽ⁿ⁾ is the square of the intensity
/// factor for the history parts of the Lₙ, which holds no derivative of f and no local operator.
pub(crate) fn separation(order: usize, model: Model) -> Result<Sum, Error> {
    let term = Quantity::History(order).canonical(model)?;
    let root = Symbolic::from_logarithm(order, |n| history_of_logarithm(n, model)).intensity();
    Ok(term - root.product_term(&root, order))
}
