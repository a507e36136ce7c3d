//! Terms gathered as a person would write them: one factored coefficient in V and α for each word.

use std::collections::BTreeMap;

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Sum, Symbol, Word};

/// `rational × V^speed_power × α^alpha_power × polynomial(V) × constants × word`.
#[derive(Clone, Debug)]
pub(crate) struct Group<'a> {
    pub(crate) rational: RBig,
    speed_power: i32,
    alpha_power: i32,
    /// Coprime integers, from V⁰ up, the first positive. Neither V nor 1 − V² divides it.
    pub(crate) polynomial: Vec<IBig>,
    /// Powers of the other symbols.
    constants: Vec<(Symbol, i32)>,
    pub(crate) word: &'a Word,
}

impl Group<'_> {
    /// The powers of symbols that stand outside the polynomial, none of them zero.
    pub(crate) fn powers(&self) -> impl Iterator<Item = (Symbol, i32)> {
        let speeds = [
            (Symbol::V, self.speed_power),
            (Symbol::Alpha, self.alpha_power),
        ];
        let all = speeds.into_iter().chain(self.constants.iter().copied());
        all.filter(|&(_, power)| power != 0)
    }
}

impl Sum {
    /// The terms as they are printed: by degree in f, then by the number of operators.
    pub(crate) fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = Vec::new();
        for (word, coefficient) in self.words() {
            // Odd and even powers of α have no common polynomial in V.
            let mut parts = BTreeMap::<_, Vec<_>>::new();
            for (monomial, value) in coefficient.terms() {
                let (mut speed, mut alpha, mut constants) = (0, 0, Vec::new());
                for &(symbol, power) in monomial.powers() {
                    match symbol {
                        Symbol::V => speed = 1,
                        Symbol::Alpha => alpha = power,
                        _ => constants.push((symbol, power)),
                    }
                }
                parts
                    .entry((constants, alpha & 1))
                    .or_default()
                    .push((speed, alpha, value));
            }
            groups.extend(
                parts
                    .into_iter()
                    .map(|((constants, _), terms)| factor(&terms, constants, word)),
            );
        }
        groups.sort_by_cached_key(|group| {
            let mut operators = 0;
            group.word.visit_operators(&mut |_| operators += 1);
            (group.word.degree(), operators)
        });
        groups
    }
}

/// Factors Σ value × V^speed × α^alpha, in which all powers of α have one parity.
fn factor<'a>(
    terms: &[(usize, i32, &RBig)],
    constants: Vec<(Symbol, i32)>,
    word: &'a Word,
) -> Group<'a> {
    let alpha_power = terms.iter().map(|&(_, alpha, _)| alpha).min().unwrap_or(0);
    let mut polynomial = Vec::new();
    for &(speed, alpha, value) in terms {
        // α^(2h) = (1 − V²)^h, by the binomial theorem.
        let half = (alpha - alpha_power) as usize / 2;
        polynomial.resize(polynomial.len().max(speed + 2 * half + 1), RBig::ZERO);
        let mut term = value.clone();
        for j in 0..=half {
            polynomial[speed + 2 * j] += &term;
            term = -term * RBig::from(half - j) / RBig::from(j + 1);
        }
    }
    let speed_power = polynomial
        .iter()
        .take_while(|value| value.is_zero())
        .count();
    polynomial.drain(..speed_power);

    let (mut numerator, mut denominator) = (UBig::ZERO, UBig::ONE);
    for value in polynomial.iter().filter(|value| !value.is_zero()) {
        numerator = numerator.gcd(value.numerator().unsigned_abs());
        denominator = &denominator / (&denominator).gcd(value.denominator()) * value.denominator();
    }
    let rational = RBig::from_parts(polynomial[0].sign() * numerator, denominator);
    let polynomial = polynomial
        .iter()
        .map(|value| (value / &rational).into_parts().0)
        .collect();
    Group {
        rational,
        speed_power: speed_power as i32,
        alpha_power,
        polynomial,
        constants,
        word,
    }
}
