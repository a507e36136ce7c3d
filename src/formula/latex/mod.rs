//! LaTeX as it is pasted from a manuscript. Where a reader could take it two ways, it is refused.

mod calculus;
mod names;
mod notation;
mod tokens;

pub(crate) use calculus::differentiated;
pub(crate) use names::{Decorated, symbol};
pub(crate) use notation::{Neutral, Notation};

use super::token::{Cursor, Token};
pub(crate) use super::token::{Kind, Reader};
use super::{Expr, Factor, Fault, Literal, Name, Span};

pub(crate) struct Parser<'a> {
    pub(crate) cursor: Cursor<'a>,
    /// Whether the innermost bracket is a bare `|`, which the next bare `|` closes.
    within_bars: bool,
    /// The variable of each open integral, once its `dx` has been read.
    integrals: Vec<Option<Name>>,
    notation: &'a dyn Notation,
}

impl<'a> Reader<'a> for Parser<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn product(&mut self) -> Result<Expr, Fault> {
        let (mut factors, mut sign) = (Vec::new(), None);
        loop {
            factors.push(Factor::times(self.juxtaposed()?));
            let next = self.cursor.peek().span;
            if self.cursor.take("∗") || self.cursor.take("⊗") {
                sign = Some(next);
            } else if let Some(sign) = sign {
                return self.notation.starred(factors, sign);
            } else {
                return Ok(Expr::product(factors));
            }
        }
    }
}

pub(crate) fn ambiguous(span: Span, question: &str) -> Fault {
    Fault::at(span, format!("ambiguous: {question}"))
}

fn closing_of(kind: &Kind) -> Option<&'static str> {
    Some(match kind {
        Kind::Mark("(") => ")",
        Kind::Mark("[") => "]",
        Kind::Mark("{") => "}",
        Kind::Mark("\\{") => "\\}",
        _ => return None,
    })
}

fn is_fraction(kind: &Kind) -> bool {
    matches!(kind, Kind::Command(name) if matches!(name.as_str(), "frac" | "dfrac" | "tfrac" | "cfrac"))
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, notation: &'a dyn Notation) -> Result<Self, Fault> {
        Ok(Self {
            cursor: Cursor::new(text, tokens::tokens)?,
            within_bars: false,
            integrals: Vec::new(),
            notation,
        })
    }

    /// Factors side by side, or joined by `\cdot` or `/`.
    fn juxtaposed(&mut self) -> Result<Expr, Fault> {
        let (mut factors, mut starts, mut divides) = (Vec::new(), Vec::new(), false);
        loop {
            let start = self.cursor.peek().span;
            if !self.differential()? {
                starts.push(start);
                factors.push(Factor {
                    divides,
                    expr: self.factor()?,
                });
            } else if divides {
                return Err(Fault::at(start, "cannot divide by a differential"));
            } else if !factors.is_empty() && !self.cursor.sees("/") {
                break;
            }
            if divides && self.sees_factor() && !self.sees_differential() {
                let span = (start.start..self.cursor.peek().span.end).into();
                return Err(ambiguous(
                    span,
                    "is the last factor above the line or below it? Use \\frac or brackets",
                ));
            }
            divides = self.cursor.take("/");
            if divides || self.cursor.take("*") {
                continue;
            }
            let next = self.cursor.peek();
            let is_after_number = matches!(factors.last(), Some(Factor { expr: Expr::Number(last), .. }) if self.cursor.source(start) == last.text);
            if !self.sees_factor() {
                break;
            } else if next.starts_line {
                return Err(ambiguous(
                    next.span,
                    "no sign joins this line to the last. Add +, - or \\times",
                ));
            } else if is_after_number && self.sees_digits() {
                let span = (start.start..next.span.end).into();
                return Err(ambiguous(
                    span,
                    "one number or a product of two? Use \\cdot or +",
                ));
            }
        }
        self.notation.product(factors, &starts)
    }

    fn sees_factor(&self) -> bool {
        match &self.cursor.peek().kind {
            Kind::Number(_) | Kind::Word(_) | Kind::Command(_) | Kind::Mark("\\left|") => true,
            Kind::Mark("|") => !self.within_bars,
            other => closing_of(other).is_some(),
        }
    }

    /// Whether a number comes next, or a fraction of two numbers as in the mixed number 2½.
    fn sees_digits(&self) -> bool {
        let kind = |count| &self.cursor.ahead(count).kind;
        let is_number = |count| matches!(kind(count), Kind::Number(_));
        let is_braced_number =
            |count: usize| is_number(count + 1) && *kind(count + 2) == Kind::Mark("}");
        is_number(0)
            || is_fraction(kind(0)) && (is_number(1) || is_braced_number(1) && is_braced_number(4))
    }

    /// An atom with its exponent.
    fn factor(&mut self) -> Result<Expr, Fault> {
        let base = self.nested(Self::atom)?;
        if !self.cursor.take("^") {
            return Ok(base);
        }
        let raised = self.raise(base)?;
        if self.cursor.sees("^") {
            return Err(ambiguous(
                self.cursor.peek().span,
                "a second exponent. Use braces",
            ));
        }
        Ok(raised)
    }

    /// Reads what follows a `^`: a conjugate's star, or an exponent.
    fn raise(&mut self, base: Expr) -> Result<Expr, Fault> {
        let span = self.cursor.peek().span;
        if self.take_script("∗") {
            return Ok(Name::at("conj", span).of([base]));
        }
        Ok(base.raised_to(self.script_argument()?))
    }

    /// Takes a script that is just `mark`, with or without braces.
    fn take_script(&mut self, mark: &'static str) -> bool {
        let marks = ["{", mark, "}"];
        let braced = (0..3).all(|count| self.cursor.ahead(count).kind == Kind::Mark(marks[count]));
        if braced {
            marks.into_iter().all(|mark| self.cursor.take(mark))
        } else {
            self.cursor.take(mark)
        }
    }

    fn script_argument(&mut self) -> Result<Expr, Fault> {
        self.refuse_unbraced_digits()?;
        self.argument()
    }

    fn refuse_unbraced_digits(&self) -> Result<(), Fault> {
        match self.cursor.peek() {
            Token {
                kind: Kind::Number(digits),
                span,
                ..
            } if digits.len() > 1 => Err(ambiguous(
                *span,
                "LaTeX raises or lowers only the first digit. Use braces",
            )),
            _ => Ok(()),
        }
    }

    /// A command's argument: a braced group, or one token as in `\frac12`.
    pub(crate) fn argument(&mut self) -> Result<Expr, Fault> {
        let Token { kind, span, .. } = self.cursor.peek().clone();
        match kind {
            Kind::Mark("{") => self.group(),
            Kind::Number(digits) if !digits.contains('.') => {
                self.cursor.advance();
                if digits.len() > 1 {
                    self.cursor.put_back(Token::new(
                        Kind::Number(digits[1..].to_owned()),
                        span.start + 1..span.end,
                    ));
                }
                Literal::parse(&digits[..1]).map(Expr::Number)
            }
            Kind::Command(_) if is_fraction(&kind) => self.nested(Self::atom),
            Kind::Word(text) | Kind::Command(text) => {
                self.cursor.advance();
                Ok(symbol(&text, span))
            }
            _ => Err(self.cursor.expected("an argument in braces")),
        }
    }

    /// A sum in any kind of bracket.
    pub(crate) fn group(&mut self) -> Result<Expr, Fault> {
        let Some(closing) = closing_of(&self.cursor.peek().kind) else {
            return Err(self.cursor.expected("a bracket"));
        };
        let opening = self.cursor.advance().span;
        self.bracketed(closing, opening)
    }

    /// A function's arguments, after the `(` at `opening`.
    pub(crate) fn listed(&mut self, opening: Span) -> Result<Vec<Expr>, Fault> {
        let outer = std::mem::replace(&mut self.within_bars, false);
        let arguments = self.arguments(")", opening);
        self.within_bars = outer;
        arguments
    }

    fn bracketed(&mut self, closing: &'static str, opening: Span) -> Result<Expr, Fault> {
        let outer = std::mem::replace(&mut self.within_bars, closing == "|");
        let inside = self.enclosed(closing, opening);
        self.within_bars = outer;
        inside
    }

    fn atom(&mut self) -> Result<Expr, Fault> {
        let Token { kind, span, .. } = self.cursor.peek().clone();
        if closing_of(&kind).is_some() {
            let inside = self.group()?;
            let start = self.cursor.peek().span;
            if !self.cursor.take("_") {
                return Ok(inside);
            }
            let letters = self.script_text()?;
            return self.by_letters(inside, &letters, self.cursor.since(start));
        }
        if !self.sees_factor() {
            return Err(self.cursor.expected("a number, a name or a bracket"));
        }
        if let Some(derivative) = self.derivative()? {
            return Ok(derivative);
        }
        self.cursor.advance();
        let call = |text: &str, argument| Name::at(text, span).of([argument]);
        match kind {
            Kind::Number(text) => Literal::parse(&text)
                .map(Expr::Number)
                .map_err(|fault| fault.or_at(span)),
            Kind::Mark("|") => Ok(call("abs", self.bracketed("|", span)?)),
            Kind::Command(_) if is_fraction(&kind) => self.fraction(),
            Kind::Command(name) if name == "half" => Ok(Expr::integer(1).over(Expr::integer(2))),
            Kind::Command(name) if name == "int" => self.integral(span),
            Kind::Command(name) if name == "sqrt" && self.cursor.sees("[") => {
                let degree = self.group()?;
                Ok(self.argument()?.raised_to(Expr::integer(1).over(degree)))
            }
            Kind::Command(name) if name == "sqrt" && self.cursor.sees("(") => {
                Ok(call("sqrt", self.group()?))
            }
            Kind::Command(name) if name == "sqrt" => Ok(call("sqrt", self.script_argument()?)),
            Kind::Word(base) | Kind::Command(base) => self.named(base, span),
            _ => Ok(call("abs", self.bracketed("\\right|", span)?)),
        }
    }

    fn fraction(&mut self) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let factors = vec![
            Factor::times(self.argument()?),
            Factor::over(self.argument()?),
        ];
        if self.cursor.is_touching()
            && self.sees_digits()
            && matches!(self.cursor.peek().kind, Kind::Number(_))
        {
            return Err(ambiguous(
                self.cursor.peek().span,
                "a digit right after a fraction. Use braces or \\cdot",
            ));
        }
        self.notation.product(factors, &[start; 2])
    }

    /// What a prefix such as `\sin` or `\star` acts on when no bracket says: one factor, if nothing else could be meant.
    pub(crate) fn lone_operand(&mut self) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let operand = self.factor()?;
        let continues = self.sees_factor() && !self.sees_function() && !self.sees_differential();
        if continues || self.cursor.sees("/") {
            let span = (start.start..self.cursor.peek().span.end).into();
            return Err(ambiguous(span, "where does the argument end? Use brackets"));
        }
        Ok(operand)
    }
}
