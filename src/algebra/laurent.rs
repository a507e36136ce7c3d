//! Laurent polynomials over the rationals, in numbered variables that obey no relation.

use std::collections::btree_map::{BTreeMap, Entry};
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use dashu_base::{Signed, SquareRootRem, UnsignedAbs};
use dashu_ratio::RBig;

use crate::budget;

/// Variables with their powers, none of them zero. The last variable comes first, so that the order
/// of these lists is the lexicographic order of monomials.
pub(crate) type Powers = Vec<(usize, i32)>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Laurent(BTreeMap<Powers, RBig>);

/// The square root of a rational, if it is rational.
pub(crate) fn rational_root(value: &RBig) -> Option<RBig> {
    let (above, left_above) = value.numerator().unsigned_abs().sqrt_rem();
    let (below, left_below) = value.denominator().sqrt_rem();
    (left_above.is_zero() && left_below.is_zero() && !value.is_negative())
        .then(|| RBig::from_parts(above.into(), below))
}

/// `first × secondⁿ`.
fn merged(first: &[(usize, i32)], second: &[(usize, i32)], n: i32) -> Powers {
    let mut powers = Vec::with_capacity(first.len() + second.len());
    powers.extend_from_slice(first);
    for &(variable, power) in second {
        match powers.binary_search_by(|held| variable.cmp(&held.0)) {
            Ok(at) => powers[at].1 += n * power,
            Err(at) => powers.insert(at, (variable, n * power)),
        }
    }
    powers.retain(|held| held.1 != 0);
    powers
}

impl Laurent {
    pub(crate) fn term(value: impl Into<RBig>, powers: &[(usize, i32)]) -> Self {
        let mut term = Self::default();
        term.add_term(merged(&[], powers, 1), value.into());
        term
    }

    pub(crate) fn constant(value: impl Into<RBig>) -> Self {
        Self::term(value, &[])
    }

    pub(crate) fn variable(variable: usize, power: i32) -> Self {
        Self::term(1, &[(variable, power)])
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (&Powers, &RBig)> {
        self.0.iter()
    }

    /// Each power of a variable in each term.
    pub(crate) fn powers(&self) -> impl Iterator<Item = (usize, i32)> {
        self.0.keys().flatten().copied()
    }

    /// The only term.
    pub(crate) fn as_term(&self) -> Option<(&Powers, &RBig)> {
        self.0.first_key_value().filter(|_| self.len() == 1)
    }

    pub(crate) fn as_constant(&self) -> Option<RBig> {
        let value = self.0.get(&Vec::new()).cloned();
        (self.len() == usize::from(value.is_some())).then(|| value.unwrap_or_default())
    }

    /// The coefficient of the last term.
    pub(crate) fn leading(&self) -> RBig {
        self.0.values().next_back().cloned().unwrap_or_default()
    }

    pub(crate) fn add_term(&mut self, powers: Powers, value: RBig) {
        match self.0.entry(powers) {
            Entry::Occupied(mut held) => {
                *held.get_mut() += value;
                if held.get().is_zero() {
                    held.remove();
                }
            }
            Entry::Vacant(place) if !value.is_zero() => drop(place.insert(value)),
            Entry::Vacant(_) => {}
        }
    }

    /// Adds `left × right`.
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        budget::charge(4 * left.len() as u64 * right.len() as u64);
        for (first, x) in left.terms() {
            for (second, y) in right.terms() {
                let value = if x.is_one() {
                    y.clone()
                } else if y.is_one() {
                    x.clone()
                } else {
                    x * y
                };
                self.add_term(merged(first, second, 1), value);
            }
        }
    }

    pub(crate) fn scaled(&self, factor: impl Into<RBig>) -> Self {
        let factor = factor.into();
        if factor.is_zero() {
            return Self::default();
        }
        budget::charge(2 * self.len() as u64);
        Self(
            self.terms()
                .map(|(powers, value)| (powers.clone(), value * &factor))
                .collect(),
        )
    }

    /// A whole power of the only term.
    pub(crate) fn term_power(&self, n: i32) -> Option<Self> {
        let (powers, value) = self.as_term()?;
        Some(Self::term(value.pow(n as isize), &merged(&[], powers, n)))
    }

    /// The coefficient of each power of `variable`.
    pub(crate) fn by_powers_of(&self, variable: usize) -> BTreeMap<i32, Self> {
        let mut parts: BTreeMap<i32, Self> = BTreeMap::new();
        for (powers, value) in self.terms() {
            let mut others = powers.clone();
            let at = others.iter().position(|held| held.0 == variable);
            let power = at.map_or(0, |at| others.remove(at).1);
            let part = parts.entry(power).or_default();
            part.0.insert(others, value.clone());
        }
        parts
    }

    /// The monomial that has the lowest power of each variable.
    pub(crate) fn content(&self) -> Self {
        let mut lowest = self.0.keys().next().cloned().unwrap_or_default();
        for powers in self.0.keys() {
            let mut shortfall = merged(powers, &lowest, -1);
            shortfall.retain(|held| held.1 < 0);
            lowest = merged(&lowest, &shortfall, 1);
        }
        Self::term(1, &lowest)
    }

    /// The last term over that of `divisor`, if this leaves no negative power.
    pub(crate) fn leading_quotient(&self, divisor: &Self) -> Option<Self> {
        let ((above, x), (below, y)) = (self.0.last_key_value()?, divisor.0.last_key_value()?);
        let powers = merged(above, below, -1);
        (powers.iter().all(|held| held.1 > 0)).then(|| Self::term(x / y, &powers))
    }

    /// The quotient of two polynomials, if it leaves no remainder.
    pub(crate) fn quotient(&self, divisor: &Self) -> Option<Self> {
        let mut quotient = self.leading_quotient(divisor)?;
        let mut remainder = self - &(&quotient * divisor);
        while !remainder.is_zero() {
            let step = remainder.leading_quotient(divisor)?;
            remainder.add_product(&-&step, divisor);
            quotient += &step;
            if quotient.len() > 4 * self.len() {
                return None;
            }
        }
        Some(quotient)
    }

    /// The polynomial whose square this is.
    pub(crate) fn square_root(&self) -> Option<Self> {
        let (powers, value) = self.0.last_key_value()?;
        let halves: Powers = powers.iter().map(|held| (held.0, held.1 / 2)).collect();
        let mut root = Self::term(rational_root(value)?, &halves);
        if powers.iter().any(|held| held.1 % 2 != 0) {
            return None;
        }
        while root.len() <= self.len().min(32) {
            let remainder = self - &(&root * &root);
            if remainder.is_zero() {
                return Some(root);
            }
            root = &root + &remainder.leading_quotient(&root.scaled(2))?;
        }
        None
    }
}

impl AddAssign<&Self> for Laurent {
    fn add_assign(&mut self, other: &Self) {
        budget::charge((other.len() as u64).saturating_mul(2));
        for (powers, value) in other.terms() {
            self.add_term(powers.clone(), value.clone());
        }
    }
}

impl Add for &Laurent {
    type Output = Laurent;
    fn add(self, other: &Laurent) -> Laurent {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Sub for &Laurent {
    type Output = Laurent;
    fn sub(self, other: &Laurent) -> Laurent {
        let mut difference = -other;
        difference += self;
        difference
    }
}

impl Mul for &Laurent {
    type Output = Laurent;
    fn mul(self, other: &Laurent) -> Laurent {
        let mut product = Laurent::default();
        product.add_product(self, other);
        product
    }
}

impl Neg for &Laurent {
    type Output = Laurent;
    fn neg(self) -> Laurent {
        self.scaled(-1)
    }
}
