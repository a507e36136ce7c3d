//! Signs, from the inequalities of the domain and the limits of integrals.

use dashu_base::Signed;
use dashu_ratio::RBig;

use super::Prover;
use super::atoms::Kind;
use crate::algebra::Laurent;
use crate::decide::meaning::Node;

/// The most facts that one certificate uses, and the most steps in the search for it.
const MAX_DEPTH: usize = 5;
const MAX_STEPS: usize = 200;

/// That a real value is at most or at least zero, and whether it is never zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sign {
    pub(crate) is_negative: bool,
    pub(crate) is_strict: bool,
}

impl Sign {
    pub(crate) const POSITIVE: Self = Self::at_least_zero(true);

    pub(super) const fn at_least_zero(is_strict: bool) -> Self {
        Self {
            is_negative: false,
            is_strict,
        }
    }

    pub(super) fn unit(self) -> i8 {
        if self.is_negative { -1 } else { 1 }
    }
}

impl Prover<'_> {
    pub(crate) fn sign(&mut self, value: &Laurent) -> Option<Sign> {
        match self.factored(value)?.as_term() {
            Some((powers, coefficient)) => self.sign_of_term(powers, coefficient),
            None => Some(Sign::at_least_zero(false)),
        }
    }

    pub(super) fn is_positive(&mut self, value: &Laurent) -> bool {
        self.sign(value) == Some(Sign::POSITIVE)
    }

    /// The sign of `value`, which is that of `node`. If there is none, the proof may be split on it.
    pub(super) fn needed_sign(&mut self, node: &Node, value: &Laurent) -> Option<Sign> {
        let sign = self.sign(value);
        if sign.is_none() && self.is_real(value) && !self.is_bound(node) {
            // Of x/|y|, it is x that decides.
            let term = self.without_positive_factors(value)?;
            let symbol = match term.as_term()?.0[..] {
                [(atom, _)] if let Kind::Symbol(variable) = self.atoms[atom].kind => {
                    node.symbol(variable)
                }
                _ => None,
            };
            self.unsigned
                .get_or_insert(symbol.unwrap_or_else(|| node.clone()));
        }
        sign
    }

    pub(super) fn sign_of_term(&self, powers: &[(usize, i32)], value: &RBig) -> Option<Sign> {
        let mut sign = Sign {
            is_negative: value.is_negative(),
            is_strict: true,
        };
        for &(atom, power) in powers {
            let atom = &self.atoms[atom];
            sign.is_strict &= atom.sign.is_some_and(|sign| sign.is_strict);
            if power % 2 != 0 || !atom.is_real {
                sign.is_negative ^= atom.sign?.is_negative;
            }
        }
        Some(sign)
    }

    /// Takes it as a fact that `value` is not negative, or that it is positive.
    pub(crate) fn assume(&mut self, value: &Laurent, is_strict: bool) -> Option<()> {
        let term = self.factored(value).filter(|term| self.is_real(term))?;
        let (powers, coefficient) = term.as_term()?;
        let mut rest = Laurent::constant(coefficient.signum());
        for &(atom, power) in powers {
            rest = match self.sign_of_term(&[(atom, power)], &RBig::ONE) {
                Some(sign) if is_strict || sign.is_strict => rest.scaled(sign.unit()),
                _ => &rest * &Laurent::variable(atom, 2 - power.rem_euclid(2)),
            };
        }
        let fact = self.reduced(rest)?;
        if fact.as_constant().is_none() {
            self.facts.push((fact.clone(), is_strict));
        }
        for (atom, _) in fact.powers().chain(term.powers()) {
            if self.atoms[atom].sign.is_none() {
                self.atoms[atom].sign = match self.atoms[atom].kind.clone() {
                    Kind::Factor(polynomial) => self.certified(&polynomial),
                    _ => self.certified(&Laurent::variable(atom, 1)),
                };
            }
        }
        let mut nonzero = term.clone();
        // In x > y ≥ 0, x is not zero, and x² > y².
        let mut terms = fact.terms();
        if let (Some(first), Some(second), None) = (terms.next(), terms.next(), terms.next()) {
            for (large, small) in [(first, second), (second, first)] {
                if (self.sign_of_term(small.0, small.1)).is_some_and(|sign| sign.is_negative) {
                    let [large, small] = [large, small].map(|(x, c)| Laurent::term(c.clone(), x));
                    let squares = self.times(&fact, &(&large - &small))?;
                    self.facts.push((squares, is_strict));
                    nonzero = &nonzero + &large;
                }
            }
        }
        for (atom, _) in nonzero.powers() {
            if let Some(sign) = &mut self.atoms[atom].sign {
                sign.is_strict |= is_strict;
            }
        }
        Some(())
    }

    /// The sign of a polynomial that is a sum of terms of that sign, and of facts times such terms.
    pub(super) fn certified(&mut self, polynomial: &Laurent) -> Option<Sign> {
        let mut steps = [MAX_STEPS; 2];
        for depth in 0..=MAX_DEPTH {
            for (is_negative, steps) in [false, true].into_iter().zip(&mut steps) {
                let signed = polynomial.scaled(if is_negative { -1 } else { 1 });
                if let Some(is_strict) = self.certificate(&signed, depth, steps) {
                    return Some(Sign {
                        is_negative,
                        is_strict,
                    });
                }
            }
        }
        None
    }

    /// If the value is shown not to be negative, whether it is positive. Each step cancels a term
    /// that may be negative, the one for which there are the fewest ways.
    fn certificate(&mut self, value: &Laurent, depth: usize, steps: &mut usize) -> Option<bool> {
        *steps = steps.checked_sub(1)?;
        let (mut is_strict, mut fewest) = (false, None::<Vec<_>>);
        for (powers, coefficient) in value.terms() {
            match self.sign_of_term(powers, coefficient) {
                Some(sign) if !sign.is_negative => is_strict |= sign.is_strict,
                _ if depth == 0 => return None,
                _ => {
                    let ways = self.ways_to_cancel(powers, coefficient);
                    fewest = fewest
                        .filter(|held| held.len() <= ways.len())
                        .or(Some(ways));
                }
            }
        }
        let Some(ways) = fewest else {
            return Some(is_strict);
        };
        ways.into_iter().find_map(|(fact, multiple, is_strict)| {
            let taken = self.times(&self.facts[fact].0.clone(), &multiple)?;
            Some(self.certificate(&(value - &taken), depth - 1, steps)? || is_strict)
        })
    }

    /// Each fact that holds the term when multiplied by a monomial that is not negative; that
    /// monomial; and whether the product is positive.
    fn ways_to_cancel(
        &self,
        powers: &[(usize, i32)],
        coefficient: &RBig,
    ) -> Vec<(usize, Laurent, bool)> {
        let (mut ways, term) = (Vec::new(), Laurent::term(coefficient.clone(), powers));
        for (number, (fact, is_strict)) in self.facts.iter().enumerate() {
            for (part, size) in fact.terms() {
                if part.iter().all(|x| powers.iter().any(|y| x.0 == y.0))
                    && let Some(multiple) =
                        term.leading_quotient(&Laurent::term(size.clone(), part))
                    && let Some((powers, value)) = multiple.as_term()
                    && let Some(sign) = self.sign_of_term(powers, value)
                    && !sign.is_negative
                {
                    ways.push((number, multiple, *is_strict && sign.is_strict));
                }
            }
        }
        ways
    }
}
