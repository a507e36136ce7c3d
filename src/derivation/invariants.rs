//! What must hold at every order, as exact residuals: each is zero just when its property holds.
//! All are taken at m = n = 0.

use super::history::history_of_logarithm;
use super::matching::{Loading, Matching, Role, Row};
use super::release_rate::speed_factor;
use super::wiener_hopf::{Symbolic, odd_logarithm};
use super::{Error, Quantity, measure};
use crate::Model;
use crate::algebra::{Multiplier, Operator, Side, Sum};

/// A property of one derived term. The term is passed in, so that a wrong one can be shown to fail.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Invariant {
    /// A straight front f = f(t) has G = G_r g(V + f_t).
    TwoDimensionalLimit,
    /// Adding a constant to f changes nothing.
    Translation,
    /// Subsonic waves leave the mean of G unchanged: the mean of δG⁽ⁿ⁾ does not vary with f.
    Mean,
    /// On subsonic modes the kernel of order n is symmetric in its n modes and minus their sum.
    /// That is so just when (n + 1) δG⁽ⁿ⁾ is the variational derivative of ∫ f δG⁽ⁿ⁾.
    Symmetry,
    /// G/G₀ is the square of the intensity factor that the recursion gives for exp(Σ Lₙ/pⁿ).
    /// So the even logarithms Eₙ, and with them every Qₙ, cancel between K^u and K^σ.
    PerfectSquare,
    /// G separates into g(V⊥) and a history functional: 1 + Σ H⁽ⁿ⁾ is the square of the intensity
    /// factor for the history parts of the Lₙ, which holds no derivative of f and no local operator.
    Separation,
    /// Matched asymptotics gives the recursion's intensity factor. This is about the scalar theory only.
    RoutesAgree(Side),
}

impl Invariant {
    /// Each, with the name of its residual in claims.
    pub(crate) const NAMED: [(&str, Self); 8] = [
        ("excess_over_2d", Self::TwoDimensionalLimit),
        ("change_under_shift", Self::Translation),
        ("change_of_mean", Self::Mean),
        ("asymmetry", Self::Symmetry),
        ("excess_over_square", Self::PerfectSquare),
        ("excess_over_separated", Self::Separation),
        ("route_difference_Ku", Self::RoutesAgree(Side::Minus)),
        ("route_difference_Ks", Self::RoutesAgree(Side::Plus)),
    ];

    /// The derived term that the property is about.
    pub(crate) fn subject(self, order: usize, model: Model) -> Result<Sum, Error> {
        match self {
            Self::Separation => Quantity::History(order).canonical(model),
            Self::RoutesAgree(side) => {
                Quantity::Intensity(side, order).check(Model::Scalar)?;
                Ok(Matching::solve(order, Loading::Dropped).intensity(side)[order].clone())
            }
            _ => Quantity::ReleaseRate(order).unloaded(model),
        }
    }

    pub(crate) fn residual(self, term: &Sum, order: usize, model: Model) -> Sum {
        let square = |logarithm: fn(u32, Model) -> Multiplier| {
            let root = Symbolic::from_logarithm(order, |n| logarithm(n, model)).intensity();
            root.product_term(&root, order)
        };
        match self {
            Self::TwoDimensionalLimit => {
                on_a_straight_front(&(term - &speed_factor(model, order)[order]), model)
            }
            Self::Translation => term.shift_variation(),
            Self::Mean => term.variational_derivative(),
            Self::Symmetry => {
                (&Sum::front() * term).variational_derivative() - term.scale(&(order + 1).into())
            }
            Self::PerfectSquare => term - &square(odd_logarithm),
            Self::Separation => term - &square(history_of_logarithm),
            Self::RoutesAgree(side) => {
                term - &Symbolic::of_upsilon(side, Model::Scalar, order).intensity()[order]
            }
        }
    }
}

fn on_a_straight_front(sum: &Sum, model: Model) -> Sum {
    // At k = 0, R = ∂t.
    let at_zero_wavenumber = |image: Sum, operator: &Operator| match *operator {
        Operator::P(n) => image.dt() * -measure::pi(n, model),
        Operator::Pi => image.dt() * -Sum::alpha_power(-2),
        other => image.apply(other),
    };
    sum.rewrite(
        &|t, z| {
            if z == 0 {
                Sum::front_derivative(t, 0)
            } else {
                Sum::zero()
            }
        },
        &|operators, argument| operators.iter().fold(argument.clone(), at_zero_wavenumber),
    )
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
