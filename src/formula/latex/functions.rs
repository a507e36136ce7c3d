//! The standard functions, and how far an argument without brackets reaches.

use super::calculus::slope_at;
use super::commands::{self, among};
use super::{Decorated, Kind, Parser, Reader, closing_of};
use crate::formula::token::Gap;
use crate::formula::{Expr, Factor, Fault, Name, Span, Term};

/// Letters that end an argument: `\sin\omega t` goes on past ω, but `\sin\theta\,r` stops at θ.
const VARIABLES: &str = "x y z t u v theta vartheta phi varphi psi abs";
/// Letters that count, or stand for the order of a Bessel function.
const ORDERS: &str = "n m k j l ell nu mu alpha p s";

fn mentions(expr: &Expr, words: &str) -> bool {
    let stem = |name: &str| {
        among(
            name.trim_end_matches(|digit: char| digit.is_ascii_digit()),
            words,
        )
    };
    expr.find_name(&stem).is_some()
}

fn is_made_of(expr: &Expr, words: &str) -> bool {
    expr.find_name(&|name| !among(name, words)).is_none()
}

impl Parser<'_> {
    /// Whether a function such as `\sin` comes next. `\mathrm{Re}` with nothing to act on is a name.
    pub(super) fn sees_function(&self) -> bool {
        let is_braced = self.cursor.sees("{") && *self.kind(2) == Kind::Mark("}");
        let (Kind::Command(name) | Kind::Upright(name)) = self.kind(usize::from(is_braced)) else {
            return false;
        };
        let is_alone = matches!(
            self.kind(1),
            Kind::End | Kind::Mark("=" | "+" | "-" | "/" | ")" | "_") | Kind::Mark("}")
        );
        commands::function(name).is_some() && !(name == "Re" && is_alone || self.is_declared(name))
    }

    /// The rest of `\sin^2 x`, `\log_2(x)` or `\tan^{-1} x`.
    pub(super) fn standard_function(
        &mut self,
        mut name: String,
        span: Span,
    ) -> Result<Expr, Fault> {
        let (mut base, mut exponent) = (None, None);
        loop {
            if name == "lg" {
                (name, base) = ("log".to_owned(), Some(Expr::integer(10)));
            } else if name == "log" && base.is_none() && self.cursor.take("_") {
                base = Some(self.script_argument()?);
            } else if exponent.is_none() && self.cursor.take("^") {
                exponent = Some(self.script_argument()?);
            } else if exponent.is_none()
                && self.cursor.sees("[")
                && matches!(self.kind(1), Kind::Number(_))
                && *self.kind(3) == Kind::Mark("(")
            {
                exponent = Some(self.group()?);
            } else {
                break;
            }
        }
        if exponent == Some(Expr::integer(-1)) {
            let inverse = commands::function(&format!("arc{name}"));
            name = inverse.ok_or_else(|| {
                super::ambiguous(
                    self.cursor.since(span),
                    "an inverse function or a power? Write it out",
                )
            })?;
            exponent = None;
        }
        self.cursor.take("∗");
        let argument = if name == "O" && self.sees_arguments() {
            self.order_of()?
        } else {
            self.function_argument(&name)?
        };
        let mut call = Name::at(name, span).of([argument]);
        if let Some(base) = base {
            call = call.over(Name::at("log", span).of([base]));
        }
        Ok(exponent.into_iter().fold(call, Expr::raised_to))
    }

    fn function_argument(&mut self, function: &str) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let is_wave = among(function, "sin cos tan sinh cosh");
        if closing_of(self.kind(0)).is_some() {
            let inside = self.group()?;
            let is_variable = matches!(self.kind(0), Kind::Word(next) | Kind::Command(next) if among(next, "x t z theta phi varphi pi"));
            if !is_wave
                || !is_variable
                || self.cursor.peek().gap != Gap::None
                || !matches!(inside, Expr::Sum(_))
                || mentions(&inside, VARIABLES)
            {
                return Ok(inside);
            } else if !is_made_of(&inside, ORDERS) {
                self.doubt(start, "where does the argument end? Use brackets");
            }
            // As in cos(n + 1)x.
            return Ok(Expr::product(vec![
                Factor::times(inside),
                Factor::times(self.factor()?),
            ]));
        }
        let is_negative = self.cursor.take("-");
        let mut argument = self.factor()?;
        loop {
            let is_exponential =
                matches!(self.kind(0), Kind::Word(e) | Kind::Upright(e) if e == "e");
            let is_operator = matches!(self.kind(0), Kind::Command(name) if among(name, "int pv finite_part sum prod lim dot ddot"));
            let is_spaced = self.cursor.peek().gap != Gap::None;
            let is_number = is_made_of(&argument, "pi I sqrt");
            if self.cursor.sees("/") {
                let slash = self.cursor.advance();
                let is_ratio = self.sees_function();
                self.cursor.put_back(slash);
                if !is_ratio {
                    self.doubt(start, "where does the argument end? Use brackets");
                }
                break;
            } else if !self.sees_factor()
                || self.sees_function()
                || self.sees_differential()
                || self.sees_derivative()
                || is_exponential
                || is_operator
            {
                break;
            }
            let is_complete =
                mentions(&argument, VARIABLES) || is_spaced && !(is_number && is_wave);
            let is_certain = match is_complete {
                true => {
                    mentions(&argument, VARIABLES)
                        && (is_spaced
                            || !self.sees_letter()
                                && (is_wave || function == "log" && mentions(&argument, "abs")))
                }
                false => is_number && is_wave || self.sees_letter() && (is_wave || is_number),
            };
            if !is_certain {
                self.doubt(start, "where does the argument end? Use brackets");
            }
            if is_complete || !is_certain && !self.sees_letter() {
                break;
            }
            argument = Expr::product(vec![Factor::times(argument), Factor::times(self.factor()?)]);
        }
        Ok(if is_negative {
            argument.negated()
        } else {
            argument
        })
    }

    /// The brackets of `O(x^2)` or `O(1/x; x \to \infty)`.
    fn order_of(&mut self) -> Result<Expr, Fault> {
        let closing = closing_of(self.kind(0)).unwrap_or(")");
        let opening = self.cursor.advance().span;
        let order = self.nested(Self::sum)?;
        if self.cursor.take(";") {
            let (variable, point, _) = self.approach()?;
            let is_falling = monomial(&order).is_some_and(|(_, power)| power < 0);
            let is_implied = match point {
                _ if point == Expr::integer(0) => !is_falling,
                Expr::Name(point) if point.text == "inf" => is_falling,
                _ => matches!(&order, Expr::Power(base, _) if **base != variable),
            };
            if !is_implied {
                return Err(Fault::at(
                    self.cursor.since(opening),
                    "O(…) is read only where it tends to zero",
                ));
            }
        }
        self.cursor.close(closing, opening).map(|()| order)
    }

    /// The `O(…)` that dots stand for after the terms of a power series, if they come next.
    pub(super) fn remainder(&mut self, before: &[Term]) -> Result<Option<Expr>, Fault> {
        let span = self.cursor.peek().span;
        let is_last = matches!(
            self.kind(1),
            Kind::End | Kind::Mark("=" | ")" | "]" | "}" | "\\}")
        );
        let last = before.last().and_then(|term| monomial(&term.expr));
        // The terms before must lead up to it, or the next power cannot be told.
        let last = last.filter(|&(variable, power)| {
            // A lone 1/x may start a series at zero as well as one at infinity.
            (power > 0 || before.len() > 1)
                && before.iter().rev().skip(1).all(|term| {
                    !term.expr.free_names().contains(&variable.text)
                        || monomial(&term.expr)
                            .is_some_and(|(_, earlier)| (power - earlier) * power > 0)
                })
        });
        let Some((variable, power)) = last.filter(|_| is_last && self.cursor.take("…")) else {
            return Ok(None);
        };
        let order = Expr::Name(variable.clone()).raised_to(Expr::integer(power + power.signum()));
        Ok(Some(Name::at("O", span).of([order])))
    }

    /// `\Gamma(x)`, `O(x)`, a Bessel function, or the derivative of a function that nothing declares.
    pub(super) fn special_function(&mut self, name: &Decorated) -> Result<Option<Expr>, Fault> {
        let stem = name.with(|name| name.primes = 0);
        let (text, span) = (stem.identifier(), name.span);
        if self.is_declared(&text) || self.is_declared(&name.identifier()) || !self.sees_arguments()
        {
            return Ok(None);
        }
        let is_order = |kind: &Kind| match kind {
            Kind::Word(letter) | Kind::Command(letter) => {
                among(letter, ORDERS) || super::is_fraction(kind) || self.indices.contains(letter)
            }
            Kind::Mark(mark) => among(mark, "{ } + - /"),
            other => matches!(other, Kind::Number(_)),
        };
        let is_bessel = among(&name.base, "J Y I K")
            && self.cursor.sees("(")
            && name.accents.is_empty()
            && name.label.is_empty()
            && !name.lowered.is_empty()
            && name.lowered.iter().all(|token| is_order(&token.kind));
        let mut arguments = Vec::new();
        let function = match text.as_str() {
            "O" | "O_cal" => return Ok(Some(Name::at("O", span).of([self.order_of()?]))),
            "o" => return Err(Fault::at(span, "o(…) is not read; O(…) is")),
            "Gamma" if self.cursor.sees("(") => text,
            _ if is_bessel && name.base == "J" && name.subscript.parse::<u32>().is_ok() => text,
            _ if is_bessel => {
                self.put_back_braced(name.lowered.clone());
                arguments.push(self.group()?);
                format!("bessel{}", name.base.to_lowercase())
            }
            _ if name.primes > 0 && self.role(&text).is_none() && self.sees_plain_argument() => {
                let message = format!(
                    "`{text}` has a derivative here, so declare or define it as a function"
                );
                self.guess.get_or_insert(Fault::at(span, message));
                text
            }
            _ => return Ok(None),
        };
        let Ok([argument]) = <[Expr; 1]>::try_from(self.listed()?) else {
            return Err(Fault::at(
                span,
                "this function is read only with one argument",
            ));
        };
        let call = |x| Name::at(&function, span).of([arguments.clone(), vec![x]].concat());
        Ok(Some(slope_at(&call, name.primes, argument, span)))
    }
}

/// The variable and the power of a term that is a number times a whole power of one name.
fn monomial(term: &Expr) -> Option<(&Name, i32)> {
    match term {
        Expr::Name(name) if !among(&name.text, "pi I") => Some((name, 1)),
        Expr::Power(base, exponent) => {
            let (name, inner) = monomial(base)?;
            Some((
                name,
                inner
                    .checked_mul(exponent.to_string().parse::<i8>().ok()?.into())
                    .filter(|power| (1..100).contains(&power.abs()))?,
            ))
        }
        Expr::Product(factors) => {
            let mut varying = factors
                .iter()
                .filter(|factor| !is_made_of(&factor.expr, "pi I sqrt factorial"));
            let only = varying.next().filter(|_| varying.next().is_none())?;
            monomial(&only.expr)
                .map(|(name, power)| (name, if only.divides { -power } else { power }))
        }
        _ => None,
    }
}
