//! Where a corrected formula differs from the printed one.

use std::collections::HashSet;

use crate::formula::{Equation, Expr};

/// Past this many pairs of terms, all that lies between a common start and end is marked.
const MOST_COMPARISONS: usize = 10_000;

/// Parts of two trees, known by their addresses, since equal parts may occur in several places.
#[derive(Default)]
pub(in crate::report::html) struct Difference {
    parts: HashSet<*const Expr>,
    /// The terms whose signs differ.
    signs: HashSet<*const Expr>,
}

/// A term and whether it is negative, or a factor and whether it divides.
type Member<'a> = (bool, &'a Expr);

pub(super) fn terms(expr: &Expr) -> Vec<Member<'_>> {
    match expr {
        Expr::Sum(terms) => terms
            .iter()
            .map(|term| (term.negative, &term.expr))
            .collect(),
        _ => vec![(false, expr)],
    }
}

pub(super) fn factors(expr: &Expr) -> Vec<Member<'_>> {
    match expr {
        Expr::Product(factors) => factors
            .iter()
            .map(|factor| (factor.divides, &factor.expr))
            .collect(),
        _ => vec![(false, expr)],
    }
}

impl Difference {
    /// Pairs the equations in order. One that has no partner differs as a whole.
    pub(in crate::report::html) fn between(printed: &[&Equation], corrected: &[&Equation]) -> Self {
        let mut difference = Self::default();
        for (old, new) in printed.iter().zip(corrected) {
            difference.compare(&old.left, &new.left);
            difference.compare(&old.right, &new.right);
        }
        let paired = printed.len().min(corrected.len());
        for extra in printed[paired..].iter().chain(&corrected[paired..]) {
            difference.mark([&extra.left, &extra.right]);
        }
        difference
    }

    pub(super) fn has(&self, expr: &Expr) -> bool {
        self.parts.contains(&std::ptr::from_ref(expr))
    }

    pub(super) fn has_sign_of(&self, term: &Expr) -> bool {
        self.signs.contains(&std::ptr::from_ref(term))
    }

    fn mark<'a>(&mut self, parts: impl IntoIterator<Item = &'a Expr>) {
        self.parts.extend(parts.into_iter().map(std::ptr::from_ref));
    }

    fn compare(&mut self, old: &Expr, new: &Expr) {
        let is_same_form = match (old, new) {
            _ if old == new => return,
            (Expr::Sum(_), _) | (_, Expr::Sum(_)) => {
                return self.align(&terms(old), &terms(new), true);
            }
            (Expr::Product(_), _) | (_, Expr::Product(_)) => {
                return self.align(&factors(old), &factors(new), false);
            }
            (Expr::Power(..), Expr::Power(..)) => true,
            (Expr::Apply(a, _), Expr::Apply(b, _)) => a.text == b.text,
            (Expr::Call(a, first), Expr::Call(b, second)) => {
                a.text == b.text && first.len() == second.len()
            }
            _ => false,
        };
        if is_same_form {
            for (old, new) in old.children().into_iter().zip(new.children()) {
                self.compare(old, new);
            }
        } else {
            self.mark([old, new]);
        }
    }

    fn align(&mut self, mut old: &[Member<'_>], mut new: &[Member<'_>], are_terms: bool) {
        while let ([a, old_rest @ ..], [b, new_rest @ ..]) = (old, new)
            && a == b
        {
            (old, new) = (old_rest, new_rest);
        }
        while let ([old_rest @ .., a], [new_rest @ .., b]) = (old, new)
            && a == b
        {
            (old, new) = (old_rest, new_rest);
        }
        if let ([joined], [first, second]) | ([first, second], [joined]) = (old, new)
            && are_terms
            && joined.0 == first.0
            && factors(joined.1) == [factors(first.1), factors(second.1)].concat()
        {
            // A sign was lost or gained between two factors.
            self.signs.insert(std::ptr::from_ref(second.1));
            return;
        }
        if old.len() != new.len() {
            let is_short = old.len() * new.len() <= MOST_COMPARISONS;
            for (own, other) in [(old, new), (new, old)] {
                let count = |list: &[Member<'_>], member: &Member<'_>| {
                    list.iter().filter(|it| *it == member).count()
                };
                let unmatched = own
                    .iter()
                    .filter(|it| !is_short || count(own, it) > count(other, it));
                self.mark(unmatched.map(|member| member.1));
            }
            return;
        }
        for (&(old_flag, old), &(new_flag, new)) in old.iter().zip(new) {
            match old_flag == new_flag {
                true => {}
                false if are_terms => self.signs.extend([old, new].map(std::ptr::from_ref)),
                false => self.mark([old, new]),
            }
            self.compare(old, new);
        }
    }
}
