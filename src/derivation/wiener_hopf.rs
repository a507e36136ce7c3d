//! The factors of Υ as series in 1/p, p = iq (section B.2), and the recursion on exact words.
//!
//! The factors give ± log(1 + Σ Λₙ±/pⁿ) = ∫ log(1 − y±/p) dμ, with y± = (−V∂t ∓ ηR)/d. Expanding
//! the logarithm, log(1 + Σ Λₙ±/pⁿ) = Σ (Lₙ ∓ Eₙ)/pⁿ, where n Lₙ and n Eₙ are the parts of
//! ∫ y₋ⁿ dμ that are odd and even in R. Eₙ is a polynomial in ω and k.

use super::measure::{self, Parity};
use super::recursion::{Fields, Recursion, intensity_terms};
use crate::Model;
use crate::algebra::{Multiplier, Operator, Ring, Series, Side, Sum, ratio};

/// Lₙ, the coefficient of p⁻ⁿ in ½ log(Υ⁺/Υ⁻). L₁ = |k|P₁, and L₂ = −½ iωV |k|P₂.
pub(crate) fn odd_logarithm(n: u32, model: Model) -> Multiplier {
    let moment = |m, t| measure::p(m, model).times(&Multiplier::derivative(t, 0));
    measure::root_power(n, Parity::Odd, &moment)
}

/// Eₙ, the coefficient of p⁻ⁿ in −½ log Υ.
fn even_logarithm(n: u32, model: Model) -> Multiplier {
    let moment = |m, t| Multiplier::derivative(t, 0).times_constant(&-measure::q(m, model));
    measure::root_power(n, Parity::Even, &moment)
}

/// The recursion's arithmetic on exact sums, for a factor 1 + Σ Λₙ/pⁿ known to some order.
pub(crate) struct Symbolic(Series<Multiplier>);

impl Symbolic {
    /// One factor of Υ in the canonical basis: (B.49) with (B.52) or (B.55).
    pub(crate) fn of_upsilon(side: Side, model: Model, order: usize) -> Self {
        let sign = ratio(if side == Side::Plus { -1 } else { 1 }, 1);
        Self::from_logarithm(order, |n| {
            let mut term = odd_logarithm(n, model);
            term.add_scaled(&even_logarithm(n, model), &sign);
            term
        })
    }

    /// The factor exp(Σ `term(n)`/pⁿ).
    pub(crate) fn from_logarithm(order: usize, term: impl Fn(u32) -> Multiplier) -> Self {
        Self(Series::starting(Multiplier::default(), order, |n| term(n as u32)).exp())
    }

    /// The factor with its Λₙ left as names, as in (B.24)–(B.28).
    pub(crate) fn unexpanded(side: Side, order: usize) -> Self {
        let name = |n| Multiplier::operator(Operator::Lambda(n as u32, side));
        Self(Series::starting(Multiplier::one(), order, name))
    }

    /// Λₙ, for n up to the order.
    pub(crate) fn coefficient(&self, n: usize) -> &Multiplier {
        &self.0[n]
    }

    /// K/K₀ as a series in f.
    pub(crate) fn intensity(&self) -> Series<Sum> {
        Series::polynomial(self.0.order(), intensity_terms(self, self.0.order()))
    }

    /// w_{r,j} of (B.22)–(B.24), for j up to the order. It is zero unless 1 ≤ r ≤ j.
    pub(crate) fn weight(&self, r: usize, j: usize) -> Sum {
        let mut recursion = Recursion::new(self);
        for _ in 0..j {
            recursion.next_order();
        }
        recursion.weight(r, j).cloned().unwrap_or_default()
    }
}

impl Fields for Symbolic {
    type Field = Sum;

    fn zero(&self) -> Sum {
        Sum::zero()
    }

    fn one(&self) -> Sum {
        Sum::one()
    }

    fn add(&self, sum: &mut Sum, term: &Sum) {
        *sum += term;
    }

    fn subtract(&self, sum: &mut Sum, term: &Sum) {
        *sum -= term;
    }

    fn times_front(&self, field: &Sum, divisor: usize) -> Sum {
        field * &Sum::front().scale(&ratio(1, divisor as i64))
    }

    fn lambda(&self, n: usize, field: &Sum) -> Sum {
        self.0[n].apply(field)
    }
}
