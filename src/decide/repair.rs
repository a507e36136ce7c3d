//! Looks for one small change that makes a refuted formula hold. Each that it names has been decided.

use std::cell::Cell;

use dashu_base::{Abs, Signed};
use dashu_ratio::RBig;
use num_complex::Complex64;

use super::decision::{Decision, Refutation};
use super::domain::Specimen;
use super::edit::{self, TermAt};
use super::meaning::{Context, Node, Op, bits, instance};
use super::numeric::{self, LOOK, Point, SEARCH};
use super::sample::{Draws, Space};
use super::{Effort, Judge};
use crate::budget::{self, Budget, REPAIR};
use crate::formula::{self, Condition, Equation, Expr, Factor, Syntax, Term};

/// The most parts of a formula that are tried one by one.
const MAX_PARTS: usize = 150;
/// The most changes that are decided in full.
const MAX_TRIALS: usize = 8;
/// The most operations in a side.
const MAX_SIZE: u32 = 50_000;
/// Factors that a derivation tends to lose, apart from whole numbers.
const FACTORS: [&str; 13] = [
    "1",
    "pi",
    "1/pi",
    "I",
    "pi^2",
    "1/pi^2",
    "sqrt(2)",
    "sqrt(pi)",
    "1/sqrt(pi)",
    "sqrt(2*pi)",
    "1/sqrt(2*pi)",
    "I*pi",
    "I/pi",
];

#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub(crate) description: String,
    pub(crate) equation: Equation,
}

struct Search<'a> {
    judge: &'a Judge<'a>,
    equation: &'a Equation,
    specimens: Vec<Specimen>,
    point: Point,
    budget: Budget,
    trials: Cell<usize>,
    accepts: Option<&'a dyn Fn(&Repair) -> bool>,
}

/// A repair for `equation`, if there is a simple one.
pub(crate) fn repair(
    judge: &Judge<'_>,
    equation: &Equation,
    refutation: &Refutation,
) -> Option<Repair> {
    repair_that(judge, equation, refutation, None)
}

/// The same. If `accepts` is given, it alone decides each change that is right at one point.
pub(crate) fn repair_that(
    judge: &Judge<'_>,
    equation: &Equation,
    refutation: &Refutation,
    accepts: Option<&dyn Fn(&Repair) -> bool>,
) -> Option<Repair> {
    afterwards(|| search(judge, equation, refutation, accepts))?
}

/// Work that follows a verdict, and gives up before it could cost that verdict.
fn afterwards<T>(work: impl FnOnce() -> T) -> Option<T> {
    Budget::part((budget::left() / 3 * 2).min(REPAIR))
        .run(work)
        .ok()
}

fn search(
    judge: &Judge<'_>,
    equation: &Equation,
    refutation: &Refutation,
    accepts: Option<&dyn Fn(&Repair) -> bool>,
) -> Option<Repair> {
    let space = Space::new(&judge.domain(), &modest_sides(judge, equation)?);
    let mut draws = Draws::new(&space);
    let mut search = Search {
        judge,
        equation,
        specimens: space.specimens.clone(),
        point: Point::new(),
        budget: Budget::part(SEARCH),
        trials: Cell::new(0),
        accepts,
    };
    let [left, right] = (0..40).find_map(|_| {
        search.point = draws.draw(false).ok()?.point;
        search.sides(equation).filter(|sides| !agree(*sides))
    })?;
    let terms: Vec<TermAt<'_>> = edit::terms(equation)
        .into_iter()
        .rev()
        .take(MAX_PARTS)
        .collect();
    (search.overall_factor(left / right))
        .or_else(|| search.conjugate())
        .or_else(|| terms.iter().find_map(|term| search.sign(term)))
        .or_else(|| {
            terms
                .iter()
                .find_map(|term| search.coefficient(term, left - right))
        })
        .or_else(|| search.number())
        .or_else(|| search.missing(refutation.residual.as_ref()?))
}

/// What else the author of a refuted formula should know.
pub(crate) fn hints(
    judge: &Judge<'_>,
    equation: &Equation,
    refutation: &Refutation,
    condition: &Condition,
) -> Vec<String> {
    let special = refutation
        .held
        .is_none()
        .then(|| afterwards(|| special_case(judge, equation, condition))?);
    let special = special
        .flatten()
        .map(|case| format!("it does hold where {case}"));
    let advice = afterwards(|| judge.context.theory.hint(&judge.sides(equation).ok()?)).flatten();
    special
        .into_iter()
        .chain(advice.map(str::to_owned))
        .collect()
}

/// A common special case in which the refuted `equation` holds, as its author may have had in mind.
fn special_case(
    judge: &Judge<'_>,
    equation: &Equation,
    condition: &Condition,
) -> Option<&'static str> {
    let sides = modest_sides(judge, equation)?;
    let Context {
        theory, glossary, ..
    } = judge.context;
    let holds = |case: &str| {
        let clauses = [
            condition.clauses.clone(),
            Syntax::Plain.condition(case).ok()?.clauses,
        ]
        .concat();
        let judge = Judge::new(theory, glossary, &Condition { clauses }).ok()?;
        // Where both sides just vanish, the case says nothing.
        let is_true = |equation: &Equation| {
            matches!(
                judge.decide(equation, Effort::Thorough),
                Ok(Decision::Holds(_))
            )
        };
        Some(
            is_true(equation)
                && !is_true(&Equation {
                    left: equation.left.clone(),
                    right: Expr::integer(0),
                }),
        )
    };
    let is_relevant = |variable| sides.iter().any(|side| side.depends_on(variable));
    theory
        .special_cases()
        .iter()
        .copied()
        .find(|(case, variable)| is_relevant(*variable) && holds(case) == Some(true))
        .map(|(case, _)| case)
}

/// The sides, unless they are too long to decide again and again.
fn modest_sides(judge: &Judge<'_>, equation: &Equation) -> Option<[Node; 2]> {
    judge
        .sides(equation)
        .ok()
        .filter(|sides| sides.iter().all(|side| side.measure().size <= MAX_SIZE))
}

fn agree([left, right]: [Complex64; 2]) -> bool {
    (left - right).norm() <= 1e-9 * left.norm().max(right.norm()).max(1e-3)
}

/// `value` as a small fraction times one of the usual factors.
fn recognise(value: Complex64) -> Option<(RBig, Expr)> {
    FACTORS.into_iter().find_map(|spelling| {
        let factor = formula::expression(spelling).ok()?;
        let size = instance(spelling, &[Node::integer(0)]);
        let ratio = value / numeric::value(&size, &Point::new(), &Budget::part(LOOK))?;
        let slack = 1e-9 * ratio.norm();
        let [lower, upper] = [ratio.re - slack, ratio.re + slack].map(RBig::try_from);
        let fraction = RBig::simplest_in(lower.ok()?, upper.ok()?);
        let is_simple = bits(&fraction) <= 22 && !fraction.is_zero();
        (is_simple && ratio.im.abs() <= slack).then_some((fraction, factor))
    })
}

/// The term times `fraction × factor`, with its whole numbers gathered into one fraction.
fn rescaled(term: &Term, fraction: &RBig, factor: &Expr) -> Term {
    let mut number = if term.negative {
        -fraction
    } else {
        fraction.clone()
    };
    let (mut above, mut below) = (Vec::new(), Vec::new());
    let mut waiting = vec![(&term.expr, false), (factor, false)];
    while let Some((expr, divides)) = waiting.pop() {
        match expr {
            Expr::Number(literal) if !literal.value.is_zero() => {
                number *= literal.value.pow(if divides { -1 } else { 1 })
            }
            Expr::Product(factors) => waiting.extend(
                factors
                    .iter()
                    .rev()
                    .map(|factor| (&factor.expr, divides != factor.divides)),
            ),
            _ => {
                let (own, other): (&mut Vec<Factor>, &mut Vec<Factor>) = if divides {
                    (&mut below, &mut above)
                } else {
                    (&mut above, &mut below)
                };
                match other.iter().position(|factor| factor.expr == *expr) {
                    Some(cancelled) => drop(other.remove(cancelled)),
                    None => own.push(Factor {
                        divides: false,
                        expr: expr.clone(),
                    }),
                }
            }
        }
    }
    Term {
        negative: number.is_negative(),
        expr: Expr::fraction(number.abs(), above, below),
    }
}

impl Search<'_> {
    fn sides(&self, equation: &Equation) -> Option<[Complex64; 2]> {
        let value = |side: Node| {
            numeric::value(
                &self.judge.domain().fully(&side, &self.specimens),
                &self.point,
                &self.budget,
            )
        };
        let [left, right] = self.judge.sides(equation).ok()?.map(value);
        Some([left?, right?])
    }

    /// Whether the equation is true for a reason that has nothing to do with the original: its sides
    /// are the same terms, or a factor has become zero.
    fn is_vacuous(&self, equation: &Equation) -> bool {
        let Ok(statement) = self.judge.statement(equation) else {
            return true;
        };
        let has_zero_factor = |sides: &[Node; 2]| {
            let mut parts = sides.iter().flat_map(Node::parts);
            parts.any(|part| *part.op() == Op::Product && part.arguments()[0].is_zero())
        };
        let terms = |side: &Expr| {
            side.terms()
                .into_iter()
                .filter(|term| term.expr != Expr::integer(0))
                .collect::<Vec<_>>()
        };
        let (left, right) = (terms(&equation.left), terms(&equation.right));
        let [one, other] = &statement.sides;
        left.iter().all(|term| right.contains(term)) && (!left.is_empty() || right.is_empty())
            || one == other && !one.variables().is_empty()
            || has_zero_factor(&statement.sides)
                && !self
                    .judge
                    .statement(self.equation)
                    .is_ok_and(|old| has_zero_factor(&old.sides))
    }

    /// The repair, if the changed equation holds and still says something.
    fn tried(&self, equation: Equation, description: String) -> Option<Repair> {
        if let Some(accepts) = self.accepts {
            let repair = Repair {
                description,
                equation,
            };
            return (self.sides(&repair.equation).is_some_and(agree) && accepts(&repair))
                .then_some(repair);
        }
        let is_promising = self.sides(&equation).is_some_and(agree) && !self.is_vacuous(&equation);
        let holds = is_promising
            && self.trials.replace(self.trials.get() + 1) < MAX_TRIALS
            && matches!(
                self.judge.decide(&equation, Effort::Thorough),
                Ok(Decision::Holds(_))
            );
        holds.then_some(Repair {
            description,
            equation,
        })
    }

    fn with_right(&self, right: Expr, description: String) -> Option<Repair> {
        self.tried(
            Equation {
                left: self.equation.left.clone(),
                right,
            },
            description,
        )
    }

    fn overall_factor(&self, ratio: Complex64) -> Option<Repair> {
        let (fraction, factor) = recognise(ratio)?;
        let Equation { right, .. } = self.equation;
        if fraction == RBig::NEG_ONE && factor == Expr::integer(1) {
            return self.with_right(
                right.clone().negated(),
                "change the overall sign of the right side".to_owned(),
            );
        }
        let whole = match &right.terms()[..] {
            [only] => only.clone(),
            _ => Term {
                negative: false,
                expr: right.clone(),
            },
        };
        let multiplier = edit::signed(&rescaled(
            &Term {
                negative: false,
                expr: Expr::integer(1),
            },
            &fraction,
            &factor,
        ));
        let scaled = Expr::sum(vec![rescaled(&whole, &fraction, &factor)]);
        self.with_right(
            scaled,
            format!("multiply the right side by the constant factor {multiplier}"),
        )
    }

    fn conjugate(&self) -> Option<Repair> {
        let conjugate = Expr::call("conj", vec![self.equation.right.clone()]);
        self.with_right(
            conjugate,
            "take the complex conjugate of the right side".to_owned(),
        )
    }

    fn sign(&self, at: &TermAt<'_>) -> Option<Repair> {
        self.tried(
            at.with_other_sign(self.equation),
            format!("change the sign of the term {}", edit::signed(&at.term())),
        )
    }

    /// Solves for the factor that one term lacks, supposing that the equation is linear in it.
    fn coefficient(&self, at: &TermAt<'_>, difference: Complex64) -> Option<Repair> {
        let old = edit::signed(&at.term());
        let without = at.replaced(self.equation, None);
        let [left, right] = self.sides(&without)?;
        if agree([left, right]) {
            return self.tried(without, format!("drop the extra term {old}"));
        }
        let (fraction, factor) = recognise((left - right) / (left - right - difference))?;
        let term = rescaled(&at.term(), &fraction, &factor);
        let description = format!(
            "one coefficient is wrong: {old} should be {}",
            edit::signed(&term)
        );
        self.tried(at.replaced(self.equation, Some(term)), description)
    }

    /// A wrong exponent, or a wrong number inside a function.
    fn number(&self) -> Option<Repair> {
        edit::parts(self.equation)
            .into_iter()
            .rev()
            .take(4 * MAX_PARTS)
            .find_map(|part| {
                let Expr::Number(literal) = part.expr else {
                    return None;
                };
                let (value, two) = (&literal.value, RBig::from(2));
                let near = [
                    value + RBig::ONE,
                    value - RBig::ONE,
                    value * &two,
                    value / &two,
                    value + &two,
                    value - &two,
                ];
                near.into_iter()
                    .filter(|other| other.is_positive())
                    .find_map(|other| {
                        let kind = if part.is_exponent {
                            "exponent"
                        } else {
                            "coefficient"
                        };
                        let context = part
                            .place
                            .outwards()
                            .nth(1)
                            .and_then(|place| place.within(self.equation))
                            .unwrap_or(part.expr);
                        let description = format!(
                            "one {kind} is wrong: in {context}, {} should be {other}",
                            literal.text
                        );
                        self.tried(
                            part.place.replaced(self.equation, Expr::rational(&other)),
                            description,
                        )
                    })
            })
    }

    fn missing(&self, residual: &Expr) -> Option<Repair> {
        // A residual as long as the sides is the whole answer, not a missing term.
        let size = |expr: &Expr| {
            edit::parts(&Equation {
                left: expr.clone(),
                right: Expr::integer(0),
            })
            .len()
        };
        let missing = residual.terms();
        let cancels_the_right = missing.len() > 1 && size(residual) > size(&self.equation.right);
        // Beside zero, what is missing is the left side in other words.
        let is_against_zero =
            [&self.equation.left, &self.equation.right].contains(&&Expr::integer(0));
        let restates_the_left = self
            .judge
            .sides(self.equation)
            .ok()
            .is_none_or(|[left, _]| {
                let terms = self
                    .judge
                    .domain()
                    .residual(&left)
                    .ok()
                    .flatten()
                    .map_or(0, |left| left.terms);
                is_against_zero
                    && terms <= missing.len()
                    && self.equation.left.terms().len() <= missing.len()
            });
        if missing.len() > 3 || cancels_the_right || restates_the_left {
            return None;
        }
        let mut terms = self.equation.right.terms();
        let remainder =
            terms.pop_if(|last| matches!(&last.expr, Expr::Call(name, _) if name.text == "O"));
        let description = format!(
            "add the missing term{} {residual} to the right side",
            if missing.len() > 1 { "s" } else { "" }
        );
        self.with_right(
            Expr::sum(terms.into_iter().chain(missing).chain(remainder).collect()),
            description,
        )
    }
}
