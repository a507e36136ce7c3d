//! Typesets the tree that was checked, as MathML. No text of a user's is ever read as markup.

mod calls;
mod difference;
mod flow;
mod symbol;
#[cfg(test)]
mod tests;

use crate::formula::{self, Comparison, Condition, Equation, Expr, Relation};
use crate::plot::escape;
pub(super) use difference::Difference;
use difference::{factors, terms};
use flow::{Atom, Flow};
use symbol::{Symbol, long_token, token};

const ROUND: [char; 2] = ['(', ')'];
/// The widest exponent or limit, in ems at full size.
const SCRIPT_WIDTH: f64 = 10.0;
const SCRIPT_DEPTH: usize = 3;

pub(super) fn equation(equation: &Equation, difference: &Difference) -> String {
    let setter = Setter {
        difference,
        script_depth: 0,
    };
    let right = setter.set(&equation.right).after(Atom::infix("="));
    Flow::join([setter.set(&equation.left), right]).html()
}

pub(super) fn expression(expr: &Expr) -> String {
    unmarked(|setter| setter.set(expr))
}

/// An expression or an equation in plain syntax. What is neither is shown as it is.
pub(super) fn spelled(text: &str) -> String {
    if let Ok(whole) = formula::Syntax::Plain.equation(text) {
        return equation(&whole, &Difference::default());
    }
    formula::expression(text).map_or_else(
        |_| format!("<code>{}</code>", escape(text)),
        |expr| expression(&expr),
    )
}

/// An equals sign and then an expression in plain syntax.
pub(super) fn right_side(text: &str) -> String {
    match formula::expression(text) {
        Ok(expr) => unmarked(|setter| setter.set(&expr).after(Atom::infix("="))),
        Err(_) => format!(" = <code>{}</code>", escape(text)),
    }
}

pub(super) fn condition(condition: &Condition) -> String {
    let clause = |clause: &Vec<Vec<Comparison>>| {
        let alternative = |comparisons: &Vec<Comparison>| {
            let chains = comparisons.chunk_by(|first, second| first.right == second.left);
            let chains = chains.map(|chain| unmarked(|setter| setter.chain(chain)));
            chains.collect::<Vec<_>>().join(" and ")
        };
        clause
            .iter()
            .map(alternative)
            .collect::<Vec<_>>()
            .join(" or ")
    };
    condition
        .clauses
        .iter()
        .map(clause)
        .collect::<Vec<_>>()
        .join(", ")
}

fn unmarked(set: impl FnOnce(Setter<'_>) -> Flow) -> String {
    set(Setter {
        difference: &Difference::default(),
        script_depth: 0,
    })
    .html()
}

#[derive(Clone, Copy)]
struct Setter<'a> {
    difference: &'a Difference,
    /// How many exponents or limits enclose it.
    script_depth: usize,
}

fn name(text: &str) -> Flow {
    Symbol::named(text).map_or_else(|| long_token("mtext", text), |symbol| symbol.atom().into())
}

fn number(text: &str) -> Flow {
    let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else {
        return long_token("mn", text);
    };
    let exponent = token("mn", &exponent.replace('-', "−"));
    let scale = token("mo", "×").then(&token("mn", "10").scripted(None, Some(&exponent)));
    long_token("mn", mantissa).before(scale)
}

fn is_word(expr: &Expr) -> bool {
    match expr {
        Expr::Name(name) => Symbol::named(&name.text).is_none(),
        Expr::Power(base, _) => is_word(base),
        _ => matches!(expr, Expr::Call(..) | Expr::Apply(..)),
    }
}

fn starts_with_digit(expr: &Expr) -> bool {
    match expr {
        Expr::Power(base, _) => starts_with_digit(base),
        Expr::Call(name, arguments) if name.text == "factorial" => {
            arguments.first().is_some_and(starts_with_digit)
        }
        _ => matches!(expr, Expr::Number(_)),
    }
}

/// The factors in runs, each of which ends with its divisors. A number starts a new run.
fn fractions<'a, 'b>(factors: &'a [(bool, &'b Expr)]) -> Vec<&'a [(bool, &'b Expr)]> {
    let runs = factors
        .chunk_by(|first, second| second.0 || !first.0 && !matches!(second.1, Expr::Number(_)));
    runs.collect()
}

impl Setter<'_> {
    fn set(self, expr: &Expr) -> Flow {
        let flow = match expr {
            Expr::Number(literal) => number(&literal.text),
            Expr::Name(symbol) => name(&symbol.text),
            Expr::Call(function, arguments) => self.call(&function.text, arguments),
            Expr::Apply(operator, field) => {
                applied(name(&operator.text), self.set(field).fenced(['[', ']']))
            }
            Expr::Sum(_) => self.sum(expr),
            Expr::Product(_) => self.product(expr),
            Expr::Power(base, exponent) => self.power(base, exponent),
        };
        self.marked(expr, flow)
    }

    /// In an exponent or a limit, fractions are written with a stroke.
    fn is_script(self) -> bool {
        self.script_depth > 0
    }

    fn marked(self, expr: &Expr, flow: Flow) -> Flow {
        if self.difference.has(expr) {
            flow.marked()
        } else {
            flow
        }
    }

    /// As an exponent or a limit, if it is short enough for one.
    fn script(self, expr: &Expr) -> Option<Atom> {
        // What is refused is set a second time, so large or deep trees are refused before they are set.
        (self.script_depth < SCRIPT_DEPTH && calls::is_small(expr, &mut 24)).then_some(())?;
        Self {
            script_depth: self.script_depth + 1,
            ..self
        }
        .set(expr)
        .no_wider_than(SCRIPT_WIDTH)
    }

    fn bracketed_if(self, is_needed: bool, expr: &Expr) -> Flow {
        if is_needed {
            self.set(expr).fenced(ROUND)
        } else {
            self.set(expr)
        }
    }

    /// As a term of a sum, or the body of an integral.
    fn term(self, expr: &Expr) -> Flow {
        self.bracketed_if(matches!(expr, Expr::Sum(_)), expr)
    }

    fn sum(self, sum: &Expr) -> Flow {
        let term = |(index, (negative, expr)): (usize, (bool, &Expr))| {
            let is_changed = self.difference.has_sign_of(expr) || self.difference.has(expr);
            let sign = match (index, negative) {
                (0, false) => return self.term(expr),
                (0, true) => Atom::new("<mo form=prefix>−</mo>", 0.85),
                (_, false) => Atom::infix("+"),
                (_, true) => Atom::infix("−"),
            };
            let marked = is_changed.then(|| Flow::from(sign.clone()).marked().unbroken());
            self.term(expr).after(marked.flatten().unwrap_or(sign))
        };
        let terms: Vec<Flow> = terms(sum).into_iter().enumerate().map(term).collect();
        match terms.len() {
            1 => Flow::join(terms),
            _ => Flow::join(terms.into_iter().map(Flow::grouped)),
        }
    }

    /// Each run of factors that divisors follow is one fraction, so `1/2*a/b*c` is ½ (a/b) c.
    fn product(self, product: &Expr) -> Flow {
        let all = factors(product);
        let groups = fractions(&all);
        let mut parts = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            let side = |divides: bool| -> Vec<&Expr> {
                group
                    .iter()
                    .filter(|factor| factor.0 == divides)
                    .map(|factor| factor.1)
                    .collect()
            };
            let (above, below) = (side(false), side(true));
            let is_last = index + 1 == groups.len();
            let part = match below[..] {
                [] => self.side_by_side(&above, is_last),
                _ => self.fraction(&above, &below, is_last),
            };
            // Without a dot, 2 ⋅ ½ would be two and a half.
            let follows_number = || matches!(groups[index - 1].last(), Some((_, Expr::Number(_))));
            let is_stacked = !below.is_empty() && !self.is_script();
            parts.push(match above.first() {
                _ if index == 0 => part,
                Some(first) if starts_with_digit(first) && (!is_stacked || follows_number()) => {
                    part.after(Atom::infix("⋅"))
                }
                _ => part.after(Atom::thin_space()),
            });
        }
        Flow::product(parts)
    }

    fn fraction(self, above: &[&Expr], below: &[&Expr], ends_the_term: bool) -> Flow {
        let whole = |factors: &[&Expr]| match factors {
            [] => token("mn", "1").into(),
            [only] => self.set(only),
            _ => self.side_by_side(factors, true),
        };
        if self.is_script() {
            let divisor = match below {
                [Expr::Number(_) | Expr::Name(_) | Expr::Power(..)] => whole(below),
                _ => whole(below).fenced(ROUND),
            };
            let flow = Flow::join([
                self.side_by_side(above, false),
                divisor.after(token("mi", "/")),
            ]);
            return if ends_the_term {
                flow
            } else {
                flow.fenced(ROUND)
            };
        }
        // Operators stand beside a plain number, as in ⅓ L₃[f³], and not above it.
        if let [Expr::Number(_)] = below
            && above.iter().any(|factor| matches!(factor, Expr::Apply(..)))
        {
            let (number, rest) = above.split_at(usize::from(matches!(above[0], Expr::Number(_))));
            let rest = self
                .side_by_side(rest, ends_the_term)
                .after(Atom::thin_space());
            return Flow::product([whole(number).over(whole(below)), rest]);
        }
        whole(above).over(whole(below))
    }

    fn side_by_side(self, factors: &[&Expr], ends_the_term: bool) -> Flow {
        let factor = |(index, expr): (usize, &&Expr)| {
            let is_last = ends_the_term && index + 1 == factors.len();
            let needs_brackets = matches!(expr, Expr::Sum(_) | Expr::Product(_))
                || !is_last && calls::is_open_ended(expr);
            let flow = self.bracketed_if(needs_brackets, expr);
            match index.checked_sub(1).map(|before| factors[before]) {
                Some(_) if starts_with_digit(expr) => flow.after(Atom::infix("⋅")),
                // A word before a bracket would read as a function.
                Some(word @ Expr::Name(_)) if is_word(word) && needs_brackets => {
                    flow.after(Atom::infix("⋅"))
                }
                Some(before) if is_word(before) || is_word(expr) => flow.after(Atom::thin_space()),
                _ => flow,
            }
        };
        Flow::product(factors.iter().enumerate().map(factor))
    }

    fn power(self, base: &Expr, exponent: &Expr) -> Flow {
        let Some(script) = self.script(exponent) else {
            let exponent = self.set(exponent).fenced(ROUND).after(token("mi", "^"));
            return Flow::join([self.set(base).fenced(ROUND), exponent]);
        };
        let flow = self.set(base);
        let raised = || {
            Some(
                flow.no_wider_than(14.0 - script.width)?
                    .scripted(None, Some(&script)),
            )
        };
        let bare = match base {
            Expr::Name(name) if !self.difference.has(base) => match Symbol::named(&name.text) {
                Some(symbol) => symbol.raised(&script),
                None => raised(),
            },
            Expr::Number(literal) if !literal.text.contains(['e', 'E']) => raised(),
            Expr::Call(function, _) if calls::ends_in_a_bracket(&function.text) => raised(),
            Expr::Apply(..) => raised(),
            _ => None,
        };
        bare.map_or_else(
            || flow.fenced_with_scripts(ROUND, None, Some(&script)),
            Flow::from,
        )
    }

    /// As in 0 < v < α.
    fn chain(self, chain: &[Comparison]) -> Flow {
        let link = |comparison: &Comparison| {
            self.set(&comparison.right)
                .after(Atom::infix(match comparison.relation {
                    Relation::Less => "&lt;",
                    Relation::AtMost => "≤",
                    Relation::Equal => "=",
                    Relation::Unequal => "≠",
                    Relation::AtLeast => "≥",
                    Relation::Greater => "&gt;",
                }))
        };
        Flow::join(
            [self.set(&chain[0].left)]
                .into_iter()
                .chain(chain.iter().map(link)),
        )
    }
}

/// A function or an operator, kept on one line with the start of its argument.
fn applied(head: Flow, argument: Flow) -> Flow {
    match head.unbroken() {
        Some(head) => Flow::join([argument.after(head)]),
        None => Flow::join([head, argument]),
    }
}
