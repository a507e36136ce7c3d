//! Letters with their scripts, and the standard functions.

use super::{Parser, ambiguous, closing_of};
use crate::formula::token::Kind;
use crate::formula::{Expr, Fault, Name, Span, unicode};

/// The plain name of a function that LaTeX sets upright, which may go without brackets.
fn upright_function(command: &str) -> Option<&str> {
    Some(match command {
        "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" | "exp" | "log" | "abs" | "sign"
        | "atan" | "conj" => command,
        "ln" => "log",
        "arctan" => "atan",
        "sgn" => "sign",
        "Re" | "re" => "re",
        "Im" | "im" => "im",
        "order" => "O",
        _ => return None,
    })
}

/// A letter that stands alone.
pub(crate) fn symbol(spelling: &str, span: Span) -> Expr {
    let text = match spelling {
        "i" => "I",
        "infty" => "inf",
        "varv" => "v",
        other => other,
    };
    Expr::Name(Name::at(text, span))
}

/// A letter with what is written around it.
#[derive(Default)]
pub(crate) struct Decorated {
    pub(crate) base: String,
    pub(crate) subscript: String,
    /// A superscript that is part of the name, such as `(3/2)` or `+`.
    pub(crate) label: String,
    pub(crate) primes: usize,
    /// The rest of the superscripts, as applied to a placeholder.
    pub(crate) raised: Option<Expr>,
}

impl Decorated {
    /// The letter and its subscript, as in `x1` or `x_a`.
    pub(crate) fn plain(&self) -> String {
        let is_number = self.subscript.chars().all(|digit| digit.is_ascii_digit());
        let joint = if is_number { "" } else { "_" };
        format!("{}{joint}{}", self.base, self.subscript)
    }
}

impl Parser<'_> {
    pub(super) fn sees_function(&self) -> bool {
        matches!(&self.cursor.peek().kind, Kind::Command(name) if upright_function(name).is_some())
    }

    /// Reads the rest of whatever starts with the letter or command `base`.
    pub(super) fn named(&mut self, base: String, start: Span) -> Result<Expr, Fault> {
        if let Some(function) = upright_function(&base) {
            return self.upright_call(Name::at(function, start));
        }
        if base == "e" && self.cursor.take("^") {
            return Ok(Name::at("exp", start).of([self.script_argument()?]));
        }
        self.notation.named(self, base, start)
    }

    fn upright_call(&mut self, name: Name) -> Result<Expr, Fault> {
        let exponent = if self.cursor.take("^") {
            Some(self.script_argument()?)
        } else {
            None
        };
        if matches!(exponent, Some(Expr::Sum(_))) {
            return Err(ambiguous(
                self.cursor.since(name.span),
                "an inverse function or a power? Write it out",
            ));
        }
        let bracketed = closing_of(&self.cursor.peek().kind).is_some();
        let argument = if bracketed {
            self.group()?
        } else {
            self.lone_operand()?
        };
        let call = Expr::Call(name, vec![argument]);
        Ok(exponent.into_iter().fold(call, Expr::raised_to))
    }

    /// Reads the scripts and primes of `base`.
    pub(crate) fn decorated(&mut self, base: String, start: Span) -> Result<Decorated, Fault> {
        let mut name = Decorated {
            base,
            ..Decorated::default()
        };
        loop {
            if self.cursor.take("'") {
                name.primes += 1;
            } else if name.subscript.is_empty() && self.cursor.take("_") {
                name.subscript = self.script_text()?;
            } else if name.raised.is_none() && name.label.is_empty() && self.cursor.take("^") {
                if self.notation.sees_label(self, &name.base) {
                    name.label = self.script_text()?;
                } else {
                    name.raised = Some(self.raise(Expr::integer(1))?);
                }
            } else if name.raised.is_some() && self.cursor.sees("^") {
                return Err(ambiguous(
                    self.cursor.peek().span,
                    "a second exponent. Use braces",
                ));
            } else if name.primes > 9 {
                return Err(Fault::at(
                    start,
                    "the order of a derivative is limited to 9",
                ));
            } else {
                return Ok(name);
            }
        }
    }

    /// The letters, digits and signs of one script: a single token, or up to its own closing brace.
    pub(crate) fn script_text(&mut self) -> Result<String, Fault> {
        let opening = self.cursor.peek().span;
        self.refuse_unbraced_digits()?;
        let braced = self.cursor.take("{");
        let mut text = String::new();
        loop {
            match &self.cursor.peek().kind {
                Kind::Number(part) | Kind::Word(part) | Kind::Command(part) => text.push_str(part),
                Kind::Mark(part @ ("+" | "-")) => text.push_str(part),
                Kind::Mark(part @ ("(" | ")" | "/" | ",")) if braced => text.push_str(part),
                _ if braced => return self.cursor.close("}", opening).map(|()| text),
                _ => return Err(self.cursor.expected("a letter, a digit or `{`")),
            }
            self.cursor.advance();
            if !braced {
                let is_derivative = |letter: &str| self.notation.variables().contains(&letter);
                let runs_on =
                    matches!(&self.cursor.peek().kind, Kind::Word(next) if is_derivative(next));
                if is_derivative(&text) && runs_on && self.cursor.is_touching() {
                    let span = (opening.start..self.cursor.peek().span.end).into();
                    return Err(ambiguous(
                        span,
                        "LaTeX lowers only the first letter. Use braces, as in f_{tt}",
                    ));
                }
                return Ok(text);
            }
        }
    }

    /// Takes the next tokens if they spell `text`, one character each.
    pub(crate) fn take_spelled(&mut self, text: &str) -> bool {
        let found = text.chars().enumerate().all(|(index, character)| {
            match &self.cursor.ahead(index).kind {
                Kind::Word(letter) => letter.chars().eq([character]),
                Kind::Mark(mark) => mark.chars().eq([character]),
                Kind::Command(name) => unicode::greek(character) == Some(name),
                _ => false,
            }
        });
        if found {
            text.chars().for_each(|_| drop(self.cursor.advance()));
        }
        found
    }
}
