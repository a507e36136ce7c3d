//! Truncated power series.

use std::ops::Index;

use dashu_ratio::RBig;

use super::{Sum, ratio};

/// A commutative algebra over the rationals. The default value is zero.
pub(crate) trait Ring: Clone + Default {
    fn one() -> Self;

    /// Adds `factor × other`.
    fn add_scaled(&mut self, other: &Self, factor: &RBig);

    fn times(&self, other: &Self) -> Self;

    fn scaled(&self, factor: &RBig) -> Self {
        let mut scaled = Self::default();
        scaled.add_scaled(self, factor);
        scaled
    }
}

impl Ring for Sum {
    fn one() -> Self {
        Self::one()
    }

    fn add_scaled(&mut self, other: &Self, factor: &RBig) {
        self.add_scaled(other, factor);
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// Σ aₙxⁿ, known for n from 0 to its order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Series<R>(Vec<R>);

impl<R: Ring> Series<R> {
    pub(crate) fn from_fn(order: usize, term: impl FnMut(usize) -> R) -> Self {
        Self((0..=order).map(term).collect())
    }

    /// `first`, and then `term(n)` from n = 1.
    pub(crate) fn starting(first: R, order: usize, term: impl FnMut(usize) -> R) -> Self {
        Self([first].into_iter().chain((1..=order).map(term)).collect())
    }

    /// The polynomial with the given terms, cut or padded to `order`.
    pub(crate) fn polynomial(order: usize, terms: impl IntoIterator<Item = R>) -> Self {
        let mut terms = terms.into_iter().fuse();
        Self::from_fn(order, |_| terms.next().unwrap_or_default())
    }

    pub(crate) fn order(&self) -> usize {
        self.0.len() - 1
    }

    /// The term of order `n` of the product with `other`.
    pub(crate) fn product_term(&self, other: &Self, n: usize) -> R {
        let mut term = R::default();
        for j in 0..=n {
            term.add_scaled(&self[j].times(&other[n - j]), &RBig::ONE);
        }
        term
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::from_fn(self.order().min(other.order()), |n| {
            self.product_term(other, n)
        })
    }

    /// The exponential of a series whose constant term is 0.
    pub(crate) fn exp(&self) -> Self {
        self.solve(ratio)
    }

    /// A power of a series whose constant term is 1.
    pub(crate) fn pow(&self, exponent: &RBig) -> Self {
        self.solve(|j, n| exponent * ratio(j, n) - ratio(n - j, n))
    }

    /// b₀ = 1 and bₙ = Σⱼ weight(j, n) aⱼ bₙ₋ⱼ: the form that b′ = a′b and ab′ = γa′b both take.
    fn solve(&self, weight: impl Fn(i64, i64) -> RBig) -> Self {
        let mut terms = vec![R::one()];
        for n in 1..=self.order() {
            let mut term = R::default();
            for j in 1..=n {
                term.add_scaled(&self[j].times(&terms[n - j]), &weight(j as i64, n as i64));
            }
            terms.push(term);
        }
        Self(terms)
    }
}

impl<R> Index<usize> for Series<R> {
    type Output = R;

    fn index(&self, n: usize) -> &R {
        &self.0[n]
    }
}

/// The binomial coefficient, for any rational `top`.
pub(crate) fn binomial(top: impl Into<RBig>, count: u32) -> RBig {
    let top = top.into();
    (0..count).fold(RBig::ONE, |product, j| {
        product * (&top - RBig::from(j)) / RBig::from(j + 1)
    })
}
