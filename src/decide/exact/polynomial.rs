//! Laurent polynomials in atoms, with the algebra's sums of words as coefficients.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use crate::algebra::Sum;
use crate::budget::{self, Spent, TERM};
use crate::decide::meaning::bits;

/// Powers of atoms, by the atom's number, sorted and without zero powers.
pub(crate) type Monomial = Vec<(usize, i32)>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polynomial(BTreeMap<Monomial, Sum>);

impl From<Sum> for Polynomial {
    fn from(sum: Sum) -> Self {
        Self::term(Vec::new(), sum)
    }
}

impl Polynomial {
    pub(crate) fn term(monomial: Monomial, coefficient: Sum) -> Self {
        let mut polynomial = Self::default();
        polynomial.add_term(monomial, &coefficient);
        polynomial
    }

    pub(crate) fn atom(atom: usize, power: i32) -> Self {
        Self::term(
            if power == 0 {
                Vec::new()
            } else {
                vec![(atom, power)]
            },
            Sum::one(),
        )
    }

    pub(crate) fn rational(value: RBig) -> Self {
        Sum::rational(value).into()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (&Monomial, &Sum)> {
        self.0.iter()
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = usize> {
        self.0.keys().flatten().map(|(atom, _)| *atom)
    }

    /// The monomial and its coefficient, if there is just one.
    pub(crate) fn as_term(&self) -> Option<(&Monomial, &Sum)> {
        self.0.first_key_value().filter(|_| self.0.len() == 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.values().map(Sum::len).sum()
    }

    /// The number of terms, with long numbers and long words counted as several.
    pub(crate) fn weight(&self) -> u64 {
        let terms = self.0.values().flat_map(Sum::terms);
        terms
            .map(|term| 1 + bits(term.coefficient) / 256 + term.word.factors().len() / 8)
            .chain(self.0.keys().map(|monomial| monomial.len() / 8))
            .sum::<usize>() as u64
    }

    pub(crate) fn add_term(&mut self, monomial: Monomial, coefficient: &Sum) {
        let held = self.0.entry(monomial.clone()).or_default();
        *held += coefficient;
        if held.is_zero() {
            self.0.remove(&monomial);
        }
    }

    pub(crate) fn add(&mut self, other: &Self) {
        other
            .terms()
            .for_each(|(monomial, coefficient)| self.add_term(monomial.clone(), coefficient));
    }

    pub(crate) fn scaled(&self, factor: &RBig) -> Self {
        Self(
            self.terms()
                .map(|(monomial, coefficient)| (monomial.clone(), coefficient.scale(factor)))
                .collect(),
        )
    }

    pub(crate) fn times(&self, other: &Self) -> Result<Self, Spent> {
        budget::spend((TERM * self.weight()).saturating_mul(other.weight()))?;
        let mut product = Self::default();
        for (first, x) in self.terms() {
            for (second, y) in other.terms() {
                product
                    .0
                    .entry(merged(first, second))
                    .or_default()
                    .add_product(x, y);
            }
        }
        product.0.retain(|_, coefficient| !coefficient.is_zero());
        Ok(product)
    }

    pub(crate) fn power(&self, power: u32) -> Result<Self, Spent> {
        (0..power).try_fold(Self::from(Sum::one()), |product, _| product.times(self))
    }

    /// The coefficient of each power of `atom`.
    pub(crate) fn by_powers_of(&self, atom: usize) -> BTreeMap<i32, Self> {
        let mut parts: BTreeMap<i32, Self> = BTreeMap::new();
        for (monomial, coefficient) in self.terms() {
            let power = monomial
                .iter()
                .find(|(held, _)| *held == atom)
                .map_or(0, |(_, power)| *power);
            let others = monomial
                .iter()
                .copied()
                .filter(|(held, _)| *held != atom)
                .collect();
            parts
                .entry(power)
                .or_default()
                .add_term(others, coefficient);
        }
        parts
    }
}

fn merged(first: &Monomial, second: &Monomial) -> Monomial {
    let mut powers = [&first[..], second].concat();
    powers.sort_unstable();
    let runs = powers.chunk_by(|left, right| left.0 == right.0);
    let total = |run: &[(usize, i32)]| (run[0].0, run.iter().map(|(_, power)| power).sum());
    runs.map(total).filter(|(_, power)| *power != 0).collect()
}
