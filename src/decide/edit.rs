//! Small changes to a formula, for mutation and for repair.

use crate::formula::{Equation, Expr, Term};

/// A part of an equation: its side, then the child to take at each level.
#[derive(Clone, Debug)]
pub(crate) struct Place(Vec<usize>);

impl Place {
    pub(crate) fn side(&self) -> usize {
        self.0[0]
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.len() - 1
    }

    /// This place and each that encloses it, innermost first.
    pub(crate) fn outwards(&self) -> impl Iterator<Item = Self> {
        (1..=self.0.len())
            .rev()
            .map(|length| Self(self.0[..length].to_vec()))
    }

    /// The part, unless a change has merged it into its surroundings.
    pub(crate) fn within<'a>(&self, equation: &'a Equation) -> Option<&'a Expr> {
        let side = if self.side() == 0 {
            &equation.left
        } else {
            &equation.right
        };
        self.0[1..]
            .iter()
            .try_fold(side, |expr, index| expr.children().get(*index).copied())
    }

    pub(crate) fn replaced(&self, equation: &Equation, part: Expr) -> Equation {
        fn replace(expr: &Expr, path: &[usize], part: Expr) -> Expr {
            let Some((index, rest)) = path.split_first() else {
                return part;
            };
            expr.with_child(*index, replace(expr.children()[*index], rest, part))
        }
        let mut changed = equation.clone();
        let side = if self.side() == 0 {
            &mut changed.left
        } else {
            &mut changed.right
        };
        *side = replace(side, &self.0[1..], part);
        changed
    }
}

/// A part of an equation.
pub(crate) struct Part<'a> {
    pub(crate) place: Place,
    pub(crate) expr: &'a Expr,
    pub(crate) is_exponent: bool,
}

/// Every part, each before the parts inside it.
pub(crate) fn parts(equation: &Equation) -> Vec<Part<'_>> {
    let side = |index, expr| Part {
        place: Place(vec![index]),
        expr,
        is_exponent: false,
    };
    let (mut parts, mut waiting) = (
        Vec::new(),
        vec![side(1, &equation.right), side(0, &equation.left)],
    );
    while let Some(part) = waiting.pop() {
        for (index, expr) in part.expr.children().into_iter().enumerate().rev() {
            let is_exponent =
                part.is_exponent || index == 1 && matches!(part.expr, Expr::Power(..));
            waiting.push(Part {
                place: Place([&part.place.0[..], &[index]].concat()),
                expr,
                is_exponent,
            });
        }
        parts.push(part);
    }
    parts
}

/// A term of a sum, or a whole side that is not a sum.
pub(crate) struct TermAt<'a> {
    pub(crate) place: Place,
    sum: &'a Expr,
    index: usize,
}

impl TermAt<'_> {
    pub(crate) fn term(&self) -> Term {
        match self.sum {
            Expr::Sum(terms) => terms[self.index].clone(),
            only => only.terms().remove(0),
        }
    }

    /// The equation with this term replaced, or struck out.
    pub(crate) fn replaced(&self, equation: &Equation, term: Option<Term>) -> Equation {
        let mut terms = self.sum.terms();
        terms.splice(self.index..=self.index, term);
        self.place.replaced(
            equation,
            if terms.is_empty() {
                Expr::integer(0)
            } else {
                Expr::sum(terms)
            },
        )
    }

    pub(crate) fn with_other_sign(&self, equation: &Equation) -> Equation {
        self.replaced(
            equation,
            Some(Term {
                negative: !self.term().negative,
                expr: self.term().expr,
            }),
        )
    }
}

/// Every term but a remainder `O(…)`, which has no sign.
pub(crate) fn terms(equation: &Equation) -> Vec<TermAt<'_>> {
    let sums = parts(equation)
        .into_iter()
        .filter(|part| part.place.depth() == 0 || matches!(part.expr, Expr::Sum(_)));
    let each = sums.flat_map(|Part { place, expr, .. }| {
        let terms = if let Expr::Sum(_) = expr {
            expr.children()
        } else {
            vec![expr]
        };
        let is_remainder = |term: &Expr| matches!(term, Expr::Call(name, _) if name.text == "O");
        let signed = terms
            .into_iter()
            .enumerate()
            .filter(move |(_, term)| !is_remainder(term));
        signed.map(move |(index, _)| TermAt {
            place: place.clone(),
            sum: expr,
            index,
        })
    });
    each.collect()
}

/// A term with its sign, for a message.
pub(crate) fn signed(term: &Term) -> String {
    Expr::sum(vec![term.clone()]).to_string()
}
