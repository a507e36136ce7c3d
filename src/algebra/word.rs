//! Products of derivatives of f and of operators applied to such products.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Operator;

/// A variable that the front depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    T,
    Z,
}

/// One factor of a [`Word`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Factor {
    /// f, differentiated `t` times in time and `z` times along the front.
    Front { t: u32, z: u32 },
    /// Sorted operators, with Π at most once, on a word that is neither 1 nor a lone `Applied`.
    Applied {
        operators: Arc<[Operator]>,
        argument: Word,
    },
}

/// A product of factors, sorted; a power is a repeated factor. The empty word is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Word(Arc<[Factor]>);

/// Words share their inner words, and comparing those is most of the work of a sum.
impl Ord for Word {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Word {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Word {
    pub(super) fn new(mut factors: Vec<Factor>) -> Self {
        factors.sort();
        Self(factors.into())
    }

    pub(super) fn single(factor: Factor) -> Self {
        Self(Arc::new([factor]))
    }

    pub(crate) fn factors(&self) -> &[Factor] {
        &self.0
    }

    /// Each distinct factor, with its power.
    pub(crate) fn powers(&self) -> impl Iterator<Item = (&Factor, usize)> {
        self.0
            .chunk_by(|a, b| a == b)
            .map(|run| (&run[0], run.len()))
    }

    /// The degree in f.
    pub(crate) fn degree(&self) -> usize {
        let degree = |factor: &Factor| match factor {
            Factor::Front { .. } => 1,
            Factor::Applied { argument, .. } => argument.degree(),
        };
        self.0.iter().map(degree).sum()
    }

    /// Calls `visit` on each operator, at every depth.
    pub(crate) fn visit_operators(&self, visit: &mut impl FnMut(Operator)) {
        for factor in self.factors() {
            if let Factor::Applied {
                operators,
                argument,
            } = factor
            {
                operators.iter().copied().for_each(&mut *visit);
                argument.visit_operators(visit);
            }
        }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        match (self.factors(), other.factors()) {
            ([], _) => other.clone(),
            (_, []) => self.clone(),
            (left, right) => Self::new([left, right].concat()),
        }
    }

    /// The word with one copy of `factor` taken out.
    pub(super) fn without(&self, factor: &Factor) -> Self {
        let mut factors = self.0.to_vec();
        if let Ok(at) = factors.binary_search(factor) {
            factors.remove(at);
        }
        Self(factors.into())
    }

    /// The operators that act on the whole word, and what they act on.
    pub(super) fn peel(&self) -> (&[Operator], &Self) {
        match self.factors() {
            [
                Factor::Applied {
                    operators,
                    argument,
                },
            ] => (operators, argument),
            _ => (&[], self),
        }
    }

    /// Leibniz's rule: the words of the derivative, each with its multiplicity.
    pub(super) fn derivative(&self, variable: Variable) -> Vec<(Self, usize)> {
        let mut words = Vec::new();
        let mut at = 0;
        for (factor, power) in self.powers() {
            let mut replace = |derived: Factor, count: usize| {
                let mut factors = self.0.to_vec();
                factors[at] = derived;
                words.push((Self::new(factors), count * power));
            };
            match (factor, variable) {
                (&Factor::Front { t, z }, Variable::T) => replace(Factor::Front { t: t + 1, z }, 1),
                (&Factor::Front { t, z }, Variable::Z) => replace(Factor::Front { t, z: z + 1 }, 1),
                (
                    Factor::Applied {
                        operators,
                        argument,
                    },
                    _,
                ) => {
                    for (argument, count) in argument.derivative(variable) {
                        let operators = operators.clone();
                        replace(
                            Factor::Applied {
                                operators,
                                argument,
                            },
                            count,
                        );
                    }
                }
            }
            at += power;
        }
        words
    }
}
