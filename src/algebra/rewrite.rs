//! Substitution in sums, and their variations with respect to the front.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Factor, Operator, Sum, Symbol, Word};

impl Sum {
    /// The operators that occur, at any depth.
    pub(crate) fn operators(&self) -> BTreeSet<Operator> {
        let mut operators = BTreeSet::new();
        for (word, _) in self.words() {
            word.visit_operators(&mut |operator| operators.extend([operator]));
        }
        operators
    }

    /// The sum with each of `symbols` set to zero.
    pub(crate) fn without(&self, symbols: &[Symbol]) -> Sum {
        let kept = self
            .terms()
            .filter(|term| term.symbols.iter().all(|(held, _)| !symbols.contains(held)));
        kept.map(|term| term.to_sum()).sum()
    }

    /// Rebuilds the sum from the inside out. `front` gives the value of a derivative of f, by its
    /// orders in t and z, and `applied` gives that of operators on their rebuilt argument.
    pub(crate) fn rewrite(
        &self,
        front: &impl Fn(u32, u32) -> Sum,
        applied: &impl Fn(&[Operator], &Sum) -> Sum,
    ) -> Sum {
        let mut known = FxHashMap::default();
        self.map_words(|word| rewrite_word(word, front, applied, &mut known))
    }

    /// The first-order change when a constant is added to f, per unit of that constant.
    pub(crate) fn shift_variation(&self) -> Sum {
        self.map_words(shift_word)
    }

    /// δ/δf of the integral of the sum over z and t, where each operator is its own adjoint.
    /// That is so on subsonic modes, where the multipliers Π and |k|Pₙ are real and even.
    pub(crate) fn variational_derivative(&self) -> Sum {
        self.map_words(|word| vary_word(word, &Sum::one()))
    }

    /// The linear map that takes each word to its `image`.
    fn map_words(&self, mut image: impl FnMut(&Word) -> Sum) -> Sum {
        let mut total = Sum::zero();
        for (word, coefficient) in self.words() {
            total.add_applied(coefficient, &[], &image(word));
        }
        total
    }
}

fn rewrite_word(
    word: &Word,
    front: &impl Fn(u32, u32) -> Sum,
    applied: &impl Fn(&[Operator], &Sum) -> Sum,
    known: &mut FxHashMap<Factor, Sum>,
) -> Sum {
    let mut product = Sum::one();
    for factor in word.factors() {
        if !known.contains_key(factor) {
            let value = match factor {
                &Factor::Front { t, z } => front(t, z),
                Factor::Applied {
                    operators,
                    argument,
                } => applied(operators, &rewrite_word(argument, front, applied, known)),
            };
            known.insert(factor.clone(), value);
        }
        product = &product * &known[factor];
    }
    product
}

fn shift_word(word: &Word) -> Sum {
    let mut total = Sum::zero();
    for (factor, power) in word.powers() {
        let change = match factor {
            Factor::Front { t: 0, z: 0 } => Sum::one(),
            Factor::Front { .. } => continue,
            Factor::Applied {
                operators,
                argument,
            } => shift_word(argument).apply_all(operators),
        };
        total.add_scaled(&(change * Sum::word(word.without(factor))), &power.into());
    }
    total
}

/// δ/δf of ∫ weight × word, with the weight held fixed: integration by parts, factor by factor.
fn vary_word(word: &Word, weight: &Sum) -> Sum {
    let mut total = Sum::zero();
    for (factor, power) in word.powers() {
        let rest = weight * &Sum::word(word.without(factor));
        let change = match factor {
            &Factor::Front { t, z } => {
                let in_time = (0..t).fold(rest, |sum, _| sum.dt());
                let in_both = (0..z).fold(in_time, |sum, _| sum.dz());
                if (t + z) % 2 == 0 { in_both } else { -in_both }
            }
            Factor::Applied {
                operators,
                argument,
            } => vary_word(argument, &rest.apply_all(operators)),
        };
        total.add_scaled(&change, &power.into());
    }
    total
}
