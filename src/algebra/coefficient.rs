//! Polynomials in the symbols over the rationals: Laurent in α, and of degree at most 1 in V.

use dashu_ratio::RBig;
use smallvec::SmallVec;

use super::Symbol;

/// The rational `numerator/denominator`; the denominator must not be zero.
#[inline(never)]
pub(crate) fn ratio(numerator: i64, denominator: i64) -> RBig {
    RBig::from_parts_signed(numerator.into(), denominator.into())
}

/// A product of powers of symbols, sorted, with no zero power.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Monomial(SmallVec<[(Symbol, i32); 4]>);

impl Monomial {
    pub(super) fn powers(&self) -> &[(Symbol, i32)] {
        &self.0
    }

    fn raise(&mut self, symbol: Symbol, power: i32) {
        match self.0.binary_search_by_key(&symbol, |&(held, _)| held) {
            Ok(at) if self.0[at].1 == -power => drop(self.0.remove(at)),
            Ok(at) => self.0[at].1 += power,
            Err(at) if power != 0 => self.0.insert(at, (symbol, power)),
            Err(_) => {}
        }
    }
}

/// A sum of rational multiples of monomials, sorted, with no zero term.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Coefficient(Vec<(Monomial, RBig)>);

impl Coefficient {
    /// `value` times `powers`, in which V has at most the power 1.
    pub(super) fn term(value: RBig, powers: &[(Symbol, i32)]) -> Self {
        let mut monomial = Monomial::default();
        for &(symbol, power) in powers {
            monomial.raise(symbol, power);
        }
        let mut coefficient = Self::default();
        coefficient.add_term(&monomial, value);
        coefficient
    }

    pub(super) fn terms(&self) -> &[(Monomial, RBig)] {
        &self.0
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn add_term(&mut self, monomial: &Monomial, value: RBig) {
        match self.0.binary_search_by(|(held, _)| held.cmp(monomial)) {
            Ok(at) => {
                self.0[at].1 += value;
                if self.0[at].1.is_zero() {
                    self.0.remove(at);
                }
            }
            Err(at) if !value.is_zero() => self.0.insert(at, (monomial.clone(), value)),
            Err(_) => {}
        }
    }

    /// Adds `factor × other`.
    pub(super) fn add_scaled(&mut self, other: &Self, factor: &RBig) {
        for (monomial, value) in &other.0 {
            let value = if factor.is_one() {
                value.clone()
            } else {
                value * factor
            };
            self.add_term(monomial, value);
        }
    }

    /// Adds `left × right`, with V² = 1 − α².
    pub(super) fn add_product(&mut self, left: &Self, right: &Self) {
        for (first, x) in &left.0 {
            for (second, y) in &right.0 {
                let mut monomial = first.clone();
                for &(symbol, power) in second.powers() {
                    monomial.raise(symbol, power);
                }
                let mut value = x * y;
                if monomial.0.first() == Some(&(Symbol::V, 2)) {
                    monomial.0.remove(0);
                    self.add_term(&monomial, value.clone());
                    monomial.raise(Symbol::Alpha, 2);
                    value = -value;
                }
                self.add_term(&monomial, value);
            }
        }
    }
}
