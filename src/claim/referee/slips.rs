//! Tells a slip from an equation that was never meant as an identity: a slip is one small change
//! away from something that is true, and not trivially so.

use super::Referee;
use super::judging::EFFORT;
use super::ledger::{Expansion, Names, names_in};
use super::link::Bearing;
use super::reading::{COSTLY, Link, Reading, has};
use super::trial::Assumptions;
use crate::decide::{self, Decision, Judge, Refutation, Repair, edit};
use crate::formula::{Equation, Expr, Factor};

/// The largest equation in which changes are tried one by one.
const MAX_SIZE: usize = 150;
const TWINS: [[&str; 2]; 6] = [
    ["sin", "cos"],
    ["sinh", "cosh"],
    ["tan", "cot"],
    ["sin", "sinh"],
    ["cos", "cosh"],
    ["tan", "tanh"],
];

/// A text that is the same for formulae that differ only in the order of terms and factors.
fn key(expr: &Expr) -> String {
    let sorted = |mut keys: Vec<String>| {
        keys.sort();
        if keys.len() == 1 {
            keys.remove(0).trim_start_matches(['+', '*']).to_owned()
        } else {
            format!("({})", keys.concat())
        }
    };
    match expr {
        Expr::Sum(terms) => sorted(
            terms
                .iter()
                .map(|term| {
                    format!(
                        "{}{}",
                        if term.negative { '-' } else { '+' },
                        key(&term.expr)
                    )
                })
                .collect(),
        ),
        Expr::Product(factors) => sorted(
            factors
                .iter()
                .filter(|factor| factor.expr != Expr::integer(1))
                .map(|factor| {
                    format!(
                        "{}{}",
                        if factor.divides { '/' } else { '*' },
                        key(&factor.expr)
                    )
                })
                .collect(),
        ),
        Expr::Power(base, exponent) if **exponent == Expr::integer(1) => key(base),
        Expr::Power(base, exponent) => format!("{}^{}", key(base), key(exponent)),
        Expr::Call(name, arguments) => format!(
            "{}({})",
            name.text,
            arguments.iter().map(key).collect::<Vec<_>>().join(",")
        ),
        other => other.to_string(),
    }
}

/// Whether the terms of the two sides cancel as they are written.
pub(super) fn is_trivial(equation: &Equation) -> bool {
    fn gather(expr: &Expr, is_negative: bool, keys: &mut [Vec<String>; 2]) {
        match expr {
            Expr::Sum(terms) => terms
                .iter()
                .for_each(|term| gather(&term.expr, is_negative != term.negative, keys)),
            _ if *expr == Expr::integer(0) => {}
            _ => keys[usize::from(is_negative)].push(key(expr)),
        }
    }
    let mut keys = [Vec::new(), Vec::new()];
    gather(&equation.left, false, &mut keys);
    gather(&equation.right, true, &mut keys);
    keys.iter_mut().for_each(|keys| keys.sort());
    keys[0] == keys[1]
}

/// Changes that the decider's own search does not make: a function for its twin, the sign of an
/// argument or an exponent, a lost square, a lost symbol.
fn changes(equation: &Equation, symbols: &Names) -> Vec<Repair> {
    let mut repairs = Vec::new();
    for part in edit::parts(equation).into_iter().rev() {
        let others: Vec<Expr> = match part.expr {
            Expr::Call(name, arguments) => {
                let twins = TWINS.iter().filter_map(|pair| {
                    Some(pair[1 - pair.iter().position(|own| *own == name.text)?])
                });
                let reflected = || part.expr.map(&mut |_, each| each.clone().negated());
                twins
                    .map(|twin| Expr::call(twin, arguments.clone()))
                    .chain((arguments.len() == 1).then(reflected))
                    .collect()
            }
            Expr::Name(_) if !part.is_exponent => {
                vec![part.expr.clone().raised_to(Expr::integer(2))]
            }
            Expr::Power(base, exponent) => vec![
                (**base).clone(),
                (**base).clone().raised_to((**exponent).clone().negated()),
            ],
            _ => Vec::new(),
        };
        for other in others {
            let description = format!("{} should be {other}", part.expr);
            repairs.push(Repair {
                description,
                equation: part.place.replaced(equation, other),
            });
        }
    }
    for (name, divides) in symbols
        .iter()
        .filter(|name| equation.right != Expr::name(*name))
        .flat_map(|name| [(name, false), (name, true)])
    {
        let right = Expr::product(vec![
            Factor::times(equation.right.clone()),
            Factor {
                divides,
                expr: Expr::name(name),
            },
        ]);
        let description = format!(
            "{} the right side by {name}",
            if divides { "divide" } else { "multiply" }
        );
        repairs.push(Repair {
            description,
            equation: Equation {
                left: equation.left.clone(),
                right,
            },
        });
    }
    repairs
}

/// What a slip leaves nearly as it was.
struct Shape {
    names: Names,
    /// How many signs join two terms.
    terms: usize,
    zeros: usize,
}

impl Shape {
    fn of(equation: &Equation) -> Self {
        let parts = edit::parts(equation);
        Self {
            names: &names_in(&equation.left) | &names_in(&equation.right),
            terms: parts
                .iter()
                .map(|part| part.expr.terms().len().saturating_sub(1))
                .sum(),
            zeros: parts
                .iter()
                .filter(|part| *part.expr == Expr::integer(0))
                .count(),
        }
    }
}

impl Referee<'_> {
    /// A repair that shows that an identity was meant, in the author's own names where the decider can be told what they stand for.
    pub(super) fn slip(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        failed: &Assumptions,
        refutation: &Refutation,
        bearing: &Bearing,
        restates: bool,
    ) -> Option<Repair> {
        let binders = "integral pv finite_part sum product limit at";
        let value = |name: &str| reading.used.iter().find(|value| value.name == name);
        let mut definitions = Vec::new();
        let mut keeps_names = reading.functions.is_empty() && !has(&link.equation, binders);
        for own in &reading.used {
            let body = Expansion::new(&value, Vec::new()).body(own);
            let is_used_otherwise = |part: &Expr| match part {
                Expr::Name(name) => name.text == own.name && !own.parameters.is_empty(),
                Expr::Call(name, arguments) => {
                    name.text == own.name && arguments.len() != own.parameters.len()
                }
                _ => false,
            };
            keeps_names &= !reading.symbols.contains(&own.name)
                && !link.equation.left.contains(&is_used_otherwise)
                && !link.equation.right.contains(&is_used_otherwise);
            keeps_names &= own.parameters.is_empty()
                || !body.contains(&|part| part.running_variable().is_some());
            // A name that is left within a value would make the definitions circular.
            keeps_names &= names_in(&body)
                .iter()
                .all(|name| value(name).is_none() || own.parameters.contains(name));
            definitions.push((own.head(), body.to_string()));
        }
        keeps_names &= [&link.equation.left, &link.equation.right]
            .into_iter()
            .flat_map(names_in)
            .all(|name| {
                value(&name).is_some()
                    || reading.symbols.contains(&name)
                    || self.is_given(&name, link.glossary)
            });
        let (equation, definitions) = if keeps_names {
            (&link.equation, &definitions[..])
        } else {
            (&reading.equation, &[][..])
        };
        let sides = [&reading.equation.left, &reading.equation.right].map(names_in);
        let is_step = bearing.is_in_chain && !restates && !bearing.is_inline;
        // Any two short formulae are a term apart, so that shows little unless they are about the same things.
        let may_lack_a_term =
            sides[0] == sides[1] && reading.functions.is_empty() && !bearing.is_inline;
        let is_telling = |repair: &Repair| {
            let [old, new] = [equation, &repair.equation].map(Shape::of);
            let adds = repair.description.starts_with("add");
            (!is_trivial(&repair.equation) || restates && !keeps_names && old.terms == new.terms)
                && old.zeros == new.zeros
                && old.names.is_subset(&new.names)
                && (old.names == new.names || is_step && !adds)
                && (old.terms == new.terms && !adds
                    || old.terms.abs_diff(new.terms) <= 1 && may_lack_a_term)
        };
        let search = |judge: &Judge<'_>| {
            let is_slip = |repair: &Repair| {
                is_telling(repair)
                    && judge.refuted_at_once(&repair.equation).is_none()
                    && matches!(
                        judge.decide(&repair.equation, EFFORT),
                        Ok(Decision::Holds(_))
                    )
            };
            let size = equation.left.size() + equation.right.size();
            let is_small = size
                <= if has(&reading.equation, COSTLY) {
                    MAX_SIZE / 3
                } else {
                    MAX_SIZE
                };
            let own = || {
                let lost = reading
                    .symbols
                    .iter()
                    .filter(|_| is_step)
                    .cloned()
                    .collect();
                changes(equation, &lost).into_iter().find(is_slip)
            };
            let slip = decide::repair_that(judge, equation, refutation, Some(&is_slip))
                .or_else(|| is_small.then(own)?);
            // What is asserted needs no evidence, so any repair is of use.
            Ok(slip.or_else(|| {
                bearing
                    .is_asserted
                    .then(|| decide::repair(judge, equation, refutation))?
            }))
        };
        self.judged(link, reading, failed, definitions, &search)
            .ok()?
    }
}
