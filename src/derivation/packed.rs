//! K/K₀ in unexpanded Λₙ at high orders, with each word packed into one integer.
//!
//! These words are chains, such as f Λ₁Λ₂\[f² Λ₁\[f\]\]. Written from the inside out in base 4,
//! f is the digit 0, and Λₙ is a 1 followed by n − 1 twos; adjacent Λ go in falling order. All words
//! of one field have the same degree in f and the same total of indices, so they are equally long,
//! and both multiplying by f and applying Λₙ keep a sorted field sorted. The whole recursion is
//! then a sequence of merges, with no hashing and no sorting.

use std::cmp::Ordering;

use super::recursion::{Fields, Recursion};
use crate::algebra::{Operator, Side, Sum, ratio};

/// The highest order. Memory sets it, as each order takes 3.2 times more; the packing holds to 16.
pub(super) const MAX_ORDER: usize = 14;

const TWOS: u64 = 0xAAAA_AAAA_AAAA_AAAA;

/// A word, and its coefficient times the common denominator.
type Term = (u64, i64);

/// The term of one order in K/K₀, with exact coefficients.
pub(super) struct PackedIntensity {
    order: usize,
    denominator: i64,
    terms: Vec<Term>,
}

impl PackedIntensity {
    /// Calls `solved` with each order as it is finished.
    pub(super) fn new(order: usize, solved: &dyn Fn(usize)) -> Self {
        // Each denominator in the recursion divides a product of factorials whose arguments
        // add up to at most the order, and so divides its factorial.
        let chains = Chains {
            denominator: (1..=order as i64).product(),
        };
        let mut recursion = Recursion::new(&chains);
        let mut terms = chains.one();
        for done in 1..=order {
            terms = recursion.next_order();
            solved(done);
        }
        Self {
            order,
            denominator: chains.denominator,
            terms,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn to_sum(&self, side: Side) -> Sum {
        let mut total = Sum::zero();
        // Sorted words share their inner parts: `built[i]` is the word up to digit i.
        let digits = 2 * self.order;
        let (front, mut built) = (Sum::front(), vec![Sum::one()]);
        let mut previous = 0;
        for &(word, coefficient) in &self.terms {
            let digit = |i: usize| {
                if i < digits {
                    word >> (2 * (digits - 1 - i)) & 3
                } else {
                    0
                }
            };
            let shared =
                ((word ^ previous).leading_zeros() as usize / 2).saturating_sub(32 - digits);
            // Whether a Λ ends at the last shared digit depends on the digit after it.
            built.truncate(shared.max(1));
            for i in built.len() - 1..digits {
                built.push(match (digit(i), digit(i + 1)) {
                    (0, _) => &built[i] * &front,
                    (_, 2) => built[i].clone(),
                    _ => {
                        let n = 1 + (0..=i).rev().take_while(|&j| digit(j) == 2).count();
                        built[i].apply(Operator::Lambda(n as u32, side))
                    }
                });
            }
            total.add_scaled(&built[digits], &ratio(coefficient, self.denominator));
            previous = word;
        }
        total
    }
}

struct Chains {
    denominator: i64,
}

impl Fields for Chains {
    type Field = Vec<Term>;

    fn zero(&self) -> Vec<Term> {
        Vec::new()
    }

    fn one(&self) -> Vec<Term> {
        vec![(0, self.denominator)]
    }

    fn add(&self, sum: &mut Vec<Term>, term: &Vec<Term>) {
        merge(sum, term, 1);
    }

    fn subtract(&self, sum: &mut Vec<Term>, term: &Vec<Term>) {
        merge(sum, term, -1);
    }

    fn times_front(&self, field: &Vec<Term>, divisor: usize) -> Vec<Term> {
        let divisor = divisor as i64;
        let divide = |&(word, coefficient): &Term| {
            assert_eq!(
                coefficient % divisor,
                0,
                "the factorial is a common denominator"
            );
            (word << 2, coefficient / divisor)
        };
        field.iter().map(divide).collect()
    }

    fn lambda(&self, n: usize, field: &Vec<Term>) -> Vec<Term> {
        field
            .iter()
            .map(|&(word, coefficient)| (with_lambda(word, n as u32), coefficient))
            .collect()
    }
}

/// Λₙ on a word that is not 1: it goes inside the outermost Λ that have smaller indices.
fn with_lambda(word: u64, n: u32) -> u64 {
    let mut outside = 0;
    while word >> outside & 3 != 0 {
        let index = (word >> outside ^ TWOS).trailing_zeros() / 2 + 1;
        if index >= n {
            break;
        }
        outside += 2 * index;
    }
    let first = 1 << (2 * n - 2);
    let lambda = first | TWOS & (first - 1);
    (word >> outside << (2 * n) | lambda) << outside | word & ((1 << outside) - 1)
}

/// Adds `sign × other` to `sum`, in place: from the back, into the room added at the end.
fn merge(sum: &mut Vec<Term>, other: &[Term], sign: i64) {
    let mut unread = sum.len();
    sum.reserve_exact(other.len());
    sum.resize(unread + other.len(), (0, 0));
    let mut written = sum.len();
    for &(word, coefficient) in other.iter().rev() {
        let mut coefficient = coefficient.strict_mul(sign);
        while unread > 0 {
            match sum[unread - 1].0.cmp(&word) {
                Ordering::Less => break,
                Ordering::Equal => coefficient = coefficient.strict_add(sum[unread - 1].1),
                Ordering::Greater => {
                    written -= 1;
                    sum[written] = sum[unread - 1];
                }
            }
            unread -= 1;
        }
        if coefficient != 0 {
            written -= 1;
            sum[written] = (word, coefficient);
        }
    }
    sum.drain(unread..written);
}
