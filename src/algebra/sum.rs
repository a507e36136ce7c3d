//! The normal form, and its arithmetic.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use dashu_ratio::RBig;

use super::coefficient::Coefficient;
use super::word::Variable;
use super::{Factor, Operator, Symbol, Word};

/// An exact sum of operator words, in normal form.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Sum(BTreeMap<Word, Coefficient>);

/// One term of a [`Sum`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term<'a> {
    pub(crate) coefficient: &'a RBig,
    /// Sorted powers of symbols. V has the power 1, and only α can have a negative one.
    pub(crate) symbols: &'a [(Symbol, i32)],
    pub(crate) word: &'a Word,
}

impl Term<'_> {
    pub(crate) fn to_sum(self) -> Sum {
        let coefficient = Coefficient::term(self.coefficient.clone(), self.symbols);
        Sum::single(self.word.clone(), coefficient)
    }
}

impl Sum {
    pub(crate) fn zero() -> Self {
        Self::default()
    }

    pub(crate) fn one() -> Self {
        Self::rational(RBig::ONE)
    }

    pub(crate) fn rational(value: RBig) -> Self {
        Self::single(Word::default(), Coefficient::term(value, &[]))
    }

    pub(crate) fn symbol(symbol: Symbol) -> Self {
        Self::symbol_power(symbol, 1)
    }

    pub(crate) fn alpha_power(power: i32) -> Self {
        Self::symbol_power(Symbol::Alpha, power)
    }

    fn symbol_power(symbol: Symbol, power: i32) -> Self {
        let coefficient = Coefficient::term(RBig::ONE, &[(symbol, power)]);
        Self::single(Word::default(), coefficient)
    }

    /// The front f.
    pub(crate) fn front() -> Self {
        Self::front_derivative(0, 0)
    }

    /// f, differentiated `t` times in time and `z` times along the front.
    pub(crate) fn front_derivative(t: u32, z: u32) -> Self {
        Self::word(Word::single(Factor::Front { t, z }))
    }

    pub(crate) fn word(word: Word) -> Self {
        Self::single(word, Coefficient::term(RBig::ONE, &[]))
    }

    pub(super) fn single(word: Word, coefficient: Coefficient) -> Self {
        let mut sum = Self::zero();
        sum.update(word, |held| *held = coefficient);
        sum
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of [`terms`](Self::terms).
    pub(crate) fn len(&self) -> usize {
        self.0
            .values()
            .map(|coefficient| coefficient.terms().len())
            .sum()
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.words().flat_map(|(word, coefficient)| {
            coefficient
                .terms()
                .iter()
                .map(move |(monomial, value)| Term {
                    coefficient: value,
                    symbols: monomial.powers(),
                    word,
                })
        })
    }

    pub(super) fn words(&self) -> impl Iterator<Item = (&Word, &Coefficient)> {
        self.0.iter()
    }

    /// The part of the given degree in f.
    pub(crate) fn part_of_degree(&self, degree: usize) -> Self {
        let mut part = self.clone();
        part.0.retain(|word, _| word.degree() == degree);
        part
    }

    /// Changes the coefficient of `word`, and drops the word if that leaves zero.
    pub(super) fn update(&mut self, word: Word, change: impl FnOnce(&mut Coefficient)) {
        let mut entry = match self.0.entry(word) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => entry.insert_entry(Coefficient::default()),
        };
        change(entry.get_mut());
        if entry.get().is_zero() {
            entry.remove();
        }
    }

    /// Adds `factor × other`.
    pub(crate) fn add_scaled(&mut self, other: &Self, factor: &RBig) {
        for (word, coefficient) in other.words() {
            self.update(word.clone(), |held| held.add_scaled(coefficient, factor));
        }
    }

    /// Adds `left × right`.
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        for (first, x) in left.words() {
            for (second, y) in right.words() {
                self.update(first.times(second), |held| held.add_product(x, y));
            }
        }
    }

    pub(crate) fn scale(&self, factor: &RBig) -> Self {
        let mut scaled = Self::zero();
        scaled.add_scaled(self, factor);
        scaled
    }

    pub(crate) fn pow(&self, power: u32) -> Self {
        (0..power).fold(Self::one(), |product, _| &product * self)
    }

    /// ∂/∂t.
    pub(crate) fn dt(&self) -> Self {
        self.derivative(Variable::T)
    }

    /// ∂/∂z.
    pub(crate) fn dz(&self) -> Self {
        self.derivative(Variable::Z)
    }

    fn derivative(&self, variable: Variable) -> Self {
        let mut derivative = Self::zero();
        for (word, coefficient) in self.words() {
            for (word, count) in word.derivative(variable) {
                derivative.update(word, |held| held.add_scaled(coefficient, &count.into()));
            }
        }
        derivative
    }

    pub(crate) fn apply(&self, operator: Operator) -> Self {
        self.apply_all(&[operator])
    }

    /// Applies `operators`, among which Π is at most once.
    pub(super) fn apply_all(&self, operators: &[Operator]) -> Self {
        let mut image = Self::zero();
        image.add_applied(&Coefficient::term(RBig::ONE, &[]), operators, self);
        image
    }

    /// Adds `factor × operators[argument]`. Π is at most once among `operators`.
    pub(super) fn add_applied(
        &mut self,
        factor: &Coefficient,
        operators: &[Operator],
        argument: &Self,
    ) {
        for (word, coefficient) in argument.words() {
            if operators.is_empty() {
                self.update(word.clone(), |held| held.add_product(factor, coefficient));
                continue;
            }
            if word.factors().is_empty() {
                continue;
            }
            let (inner, core) = word.peel();
            let mut merged = [operators, inner].concat();
            merged.sort();
            if let [Operator::Pi, Operator::Pi, others @ ..] = merged.as_slice() {
                let core = Self::single(core.clone(), coefficient.clone());
                self.add_applied(factor, others, &core.pi_squared());
            } else {
                let applied = Factor::Applied {
                    operators: merged.into(),
                    argument: core.clone(),
                };
                self.update(Word::single(applied), |held| {
                    held.add_product(factor, coefficient)
                });
            }
        }
    }

    /// Π\[Π\[x\]\] = x_tt/α⁴ − x_zz/α².
    fn pi_squared(&self) -> Self {
        &Self::alpha_power(-4) * &self.dt().dt() - &Self::alpha_power(-2) * &self.dz().dz()
    }
}

/// Adding and subtracting, in place, by value and by reference.
macro_rules! additive {
    ($Assign:ident, $assign:ident, $Operation:ident, $operation:ident, $sign:expr) => {
        impl $Assign<&Sum> for Sum {
            fn $assign(&mut self, other: &Sum) {
                self.add_scaled(other, &$sign);
            }
        }

        impl $Operation for Sum {
            type Output = Sum;
            fn $operation(mut self, other: Sum) -> Sum {
                self.$assign(&other);
                self
            }
        }

        impl $Operation for &Sum {
            type Output = Sum;
            fn $operation(self, other: &Sum) -> Sum {
                let mut result = self.clone();
                result.$assign(other);
                result
            }
        }
    };
}

additive!(AddAssign, add_assign, Add, add, RBig::ONE);
additive!(SubAssign, sub_assign, Sub, sub, RBig::NEG_ONE);

impl Mul for Sum {
    type Output = Sum;
    fn mul(self, other: Sum) -> Sum {
        &self * &other
    }
}

impl Neg for Sum {
    type Output = Sum;
    fn neg(self) -> Sum {
        -&self
    }
}

impl Mul for &Sum {
    type Output = Sum;
    fn mul(self, other: &Sum) -> Sum {
        let mut product = Sum::zero();
        product.add_product(self, other);
        product
    }
}

impl Neg for &Sum {
    type Output = Sum;
    fn neg(self) -> Sum {
        self.scale(&RBig::NEG_ONE)
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Sum>>(sums: I) -> Sum {
        sums.reduce(Add::add).unwrap_or_default()
    }
}
