//! The functions that have a notation of their own.

use super::flow::{Atom, Flow};
use super::symbol::{Symbol, token};
use super::{ROUND, Setter, applied, factors, fractions, name};
use crate::formula::Expr;

/// Whether what follows would be read as part of it, as after a Σ.
pub(super) fn is_open_ended(expr: &Expr) -> bool {
    matches!(expr, Expr::Call(function, _) if function.text == "sum")
}

/// Whether an exponent after it plainly belongs to the whole.
pub(super) fn ends_in_a_bracket(function: &str) -> bool {
    !matches!(
        function,
        "sqrt"
            | "exp"
            | "conj"
            | "factorial"
            | "diff"
            | "integral"
            | "sum"
            | "at"
            | "weight"
            | "Pi_p"
            | "Pi_m"
            | "sin"
            | "cos"
            | "log"
    )
}

fn is_one_fraction(expr: &Expr) -> bool {
    let is_plain = |factor: &(bool, &Expr)| !matches!(factor.1, Expr::Apply(..));
    matches!(fractions(&factors(expr))[..], [only] if only.iter().all(is_plain) && only.iter().any(|factor| factor.0))
}

fn large(sign: &str, width: f64) -> Atom {
    Atom::new(format!("<mo>{sign}</mo>"), width).tall()
}

fn upright(letter: char) -> Atom {
    Atom::new(format!("<mi mathvariant=normal>{letter}</mi>"), 0.62)
}

impl Setter<'_> {
    pub(super) fn call(self, function: &str, arguments: &[Expr]) -> Flow {
        self.notation(function, arguments).unwrap_or_else(|| {
            let head = match function {
                "re" => token("mi", "Re").into(),
                "im" => token("mi", "Im").into(),
                "atan" => token("mi", "arctan").into(),
                "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" | "log" | "sign" => {
                    token("mi", function).into()
                }
                _ => name(function),
            };
            let argument = |(index, argument): (usize, &Expr)| match index + 1 == arguments.len() {
                true => self.set(argument),
                false => self
                    .set(argument)
                    .before(Atom::new("<mo form=infix>,</mo>", 0.5)),
            };
            applied(
                head,
                Flow::join(arguments.iter().enumerate().map(argument)).fenced(ROUND),
            )
        })
    }

    /// Only the small arguments can make this give up, so that no large one is set twice.
    fn notation(self, function: &str, arguments: &[Expr]) -> Option<Flow> {
        let small = |expr: &Expr| self.script(expr);
        Some(match (function, arguments) {
            ("sqrt", [radicand]) => {
                let inside = self.set(radicand);
                match inside.unbroken() {
                    Some(atom) => atom.within("msqrt", 1.0).into(),
                    None => inside.fenced_with_scripts(ROUND, None, Some(&token("mn", "1/2"))),
                }
            }
            ("exp", [exponent]) => match small(exponent).filter(|_| !self.is_script()) {
                Some(script) => upright('e').scripted(None, Some(&script)).into(),
                None => applied(token("mi", "exp").into(), self.set(exponent).fenced(ROUND)),
            },
            ("sin" | "cos", [angle]) if !self.is_script() && is_one_fraction(angle) => applied(
                token("mi", function).then(&Atom::thin_space()).into(),
                self.set(angle),
            ),
            ("abs", [value]) => self.set(value).fenced(['|', '|']),
            ("conj", [value @ Expr::Name(_)]) => self.set(value).unbroken()?.overlined().into(),
            ("conj", [value]) => {
                self.set(value)
                    .fenced_with_scripts(ROUND, None, Some(&token("mo", "∗")))
            }
            ("factorial", [value]) => {
                let is_simple = matches!(value, Expr::Name(_) | Expr::Number(_));
                self.bracketed_if(!is_simple, value)
                    .before(token("mi", "!"))
            }
            ("times", [multiplier, field]) => Flow::join([
                self.set(multiplier).fenced(['{', '}']),
                self.set(field).fenced(['[', ']']),
            ]),
            ("weight", [r, j]) => Symbol::plain("w")?
                .below(small(r)?)
                .below(small(j)?)
                .atom()
                .into(),
            ("Pi_p" | "Pi_m", [n]) => Symbol::named(function)?.below(small(n)?).atom().into(),
            ("Lambda_p" | "Lambda_m", [n, field]) => {
                let operator = Symbol::named(function)?.below(small(n)?).atom();
                applied(operator.into(), self.set(field).fenced(['[', ']']))
            }
            ("diff", [body, variable]) => self.derivative(body, variable, small(variable)?),
            ("at", [body, variable, value]) => {
                let place = small(variable)?
                    .then(&Atom::new("<mo>=</mo>", 0.9))
                    .then(&small(value)?);
                self.set(body)
                    .fenced_with_scripts(['[', ']'], Some(&place), None)
            }
            ("integral", [body, variable, lower, upper]) => {
                let sign = large("∫", 1.1).scripted(Some(&small(lower)?), Some(&small(upper)?));
                let measure = Atom::thin_space()
                    .then(&upright('d'))
                    .then(&small(variable)?);
                Flow::join([self.term(body).after(sign).before(measure)])
            }
            ("sum", [body, variable, first, last]) => {
                let start = small(variable)?
                    .then(&Atom::new("<mo>=</mo>", 0.9))
                    .then(&small(first)?);
                let sign =
                    large("∑", 0.8).with_scripts("munderover", [Some(&start), Some(&small(last)?)]);
                Flow::join([self.term(body).after(sign)])
            }
            _ => return None,
        })
    }

    /// Repeated derivatives by one variable are counted, as in ∂²/∂t².
    fn derivative(self, mut body: &Expr, variable: &Expr, by: Atom) -> Flow {
        let mut order = 1;
        while let Expr::Call(function, arguments) = body
            && let ("diff", [inner, same]) = (function.text.as_str(), &arguments[..])
            && same == variable
            && !self.difference.has(body)
            && !self.difference.has(same)
        {
            (body, order) = (inner, order + 1);
        }
        let order = (order > 1).then(|| token("mn", &order.to_string()));
        let above = upright('∂').scripted(None, order.as_ref());
        let below = upright('∂').then(&by.scripted(None, order.as_ref()));
        match body {
            Expr::Name(_) => self.set(body).after(above).over(below.into()),
            _ => applied(
                Flow::from(above).over(below.into()),
                self.set(body).fenced(ROUND),
            ),
        }
    }
}

/// Whether the tree has no more parts than the `allowance`.
pub(super) fn is_small(expr: &Expr, allowance: &mut usize) -> bool {
    *allowance > 0 && {
        *allowance -= 1;
        expr.children()
            .into_iter()
            .all(|child| is_small(child, allowance))
    }
}
