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
pub(crate) struct TermAt {
    pub(crate) place: Place,
    terms: Vec<Term>,
    index: usize,
}

impl TermAt {
    pub(crate) fn term(&self) -> &Term {
        &self.terms[self.index]
    }

    /// The equation with this term replaced, or struck out.
    pub(crate) fn replaced(&self, equation: &Equation, term: Option<Term>) -> Equation {
        let mut terms = self.terms.clone();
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
                expr: self.term().expr.clone(),
            }),
        )
    }
}

/// Every term but a remainder `O(…)`, which has no sign.
pub(crate) fn terms(equation: &Equation) -> Vec<TermAt> {
    let sums = parts(equation)
        .into_iter()
        .filter(|part| part.place.depth() == 0 || matches!(part.expr, Expr::Sum(_)));
    let each = sums.flat_map(|Part { place, expr, .. }| {
        let terms = expr.terms();
        (0..terms.len()).map(move |index| TermAt {
            place: place.clone(),
            terms: terms.clone(),
            index,
        })
    });
    each.filter(|at| !matches!(&at.term().expr, Expr::Call(name, _) if name.text == "O"))
        .collect()
}

/// A term with its sign, for a message.
pub(crate) fn signed(term: &Term) -> String {
    Expr::sum(vec![term.clone()]).to_string()
}
