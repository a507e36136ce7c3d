//! The paper's spelling of each name: `B^{(3/2)}_t`, `\Lambda_1^-\star f`, `P_1(s;V,\nu)`.

use super::calculus::differentiated;
use super::{Parser, ambiguous, closing_of};
use crate::formula::token::{Kind, Reader};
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

/// Whether `name` is `stem` and a number.
fn is_numbered(name: &str, stem: &str) -> bool {
    name.strip_prefix(stem)
        .is_some_and(|index| index.parse::<u32>().is_ok())
}

/// Whether round brackets after this name hold its arguments rather than a factor.
fn is_function(name: &str) -> bool {
    matches!(name, "g" | "R" | "O" | "A1" | "A2" | "Theta" | "Gamma")
        || is_numbered(name, "P")
        || is_numbered(name, "J")
}

/// Whether square brackets after this name hold its argument rather than a factor.
fn is_operator(name: &str) -> bool {
    matches!(name, "Pi" | "Psi")
        || name.starts_with("Lambda")
        || ["P", "Psi", "I", "L"]
            .iter()
            .any(|stem| is_numbered(name, stem))
}

/// A letter that stands alone.
pub(super) fn symbol(spelling: &str, span: Span) -> Expr {
    let text = match spelling {
        "i" => "I",
        "infty" => "inf",
        "varv" => "v",
        other => other,
    };
    Expr::Name(Name {
        text: text.to_owned(),
        span,
    })
}

/// `expr` differentiated by each of the letters t and z in turn.
fn by_letters(expr: Expr, letters: &str, span: Span) -> Result<Expr, Fault> {
    if letters.len() > 9 || letters.contains(|letter| letter != 't' && letter != 'z') {
        return Err(Fault::at(
            span,
            "a subscript here is read only as up to 9 derivatives in t and z",
        ));
    }
    Ok(letters.chars().fold(expr, |expr, letter| {
        differentiated(expr, &symbol(&letter.to_string(), span), 1, span)
    }))
}

/// A letter with what is written around it.
#[derive(Default)]
struct Decorated {
    base: String,
    hat: bool,
    subscript: String,
    /// A superscript that is part of the name, such as `(3/2)` or `+`.
    label: String,
    primes: usize,
    /// The rest of the superscripts, as applied to a placeholder.
    raised: Option<Expr>,
}

impl Decorated {
    /// The plain name, and the derivatives that the subscript asks for.
    fn plain(&self) -> (String, &str) {
        let Self {
            base,
            subscript,
            label,
            ..
        } = self;
        let digits: String = label.chars().filter(char::is_ascii_digit).collect();
        let is_derivative = subscript.chars().all(|letter| matches!(letter, 't' | 'z'));
        let name = match (base.as_str(), label.as_str()) {
            ("Lambda", "+") => format!("Lambda{subscript}p"),
            ("Lambda", "-") => format!("Lambda{subscript}m"),
            ("K", _) => {
                let kind = if format!("{label}{subscript}").contains('u') {
                    "u"
                } else {
                    "s"
                };
                let index: String = subscript.chars().filter(char::is_ascii_digit).collect();
                format!("K{kind}{index}{digits}")
            }
            (_, "") if self.hat => format!("{base}{subscript}_hat"),
            (_, "") if subscript.chars().all(|digit| digit.is_ascii_digit()) => {
                format!("{base}{subscript}")
            }
            (_, "") => format!("{base}_{subscript}"),
            _ if is_derivative => return (format!("{base}{digits}"), subscript),
            _ => format!("{base}{digits}_{subscript}"),
        };
        (name, "")
    }
}

impl Parser<'_> {
    pub(super) fn sees_function(&self) -> bool {
        matches!(&self.cursor.peek().kind, Kind::Command(name) if upright_function(name).is_some())
    }

    /// Reads the rest of whatever starts with the letter or command `base`.
    pub(super) fn named(&mut self, base: String, start: Span) -> Result<Expr, Fault> {
        if let Some(function) = upright_function(&base) {
            return self.upright_call(Name {
                text: function.to_owned(),
                span: start,
            });
        }
        if base == "e" && self.cursor.take("^") {
            return Ok(Expr::Call(
                Name {
                    text: "exp".to_owned(),
                    span: start,
                },
                vec![self.script_argument()?],
            ));
        }
        let is_hat = matches!(base.as_str(), "hat" | "widehat");
        if matches!(base.as_str(), "bar" | "overline") || is_hat && !self.sees_accented_operator() {
            return self.transform(start);
        }
        let decorated = self.decorated(base, start)?;
        let span = self.cursor.since(start);
        let (text, derivatives) = decorated.plain();
        let name = Name { text, span };
        self.transforms.note(&name);
        let expr = by_letters(self.used(name, decorated.primes)?, derivatives, span)?;
        match decorated.raised {
            Some(_) if matches!(expr, Expr::Apply(..)) => Err(ambiguous(
                span,
                "the operator applied twice, or its result squared? Write it out",
            )),
            Some(raised) => Ok(raised.with_child(0, expr)),
            None => Ok(expr),
        }
    }

    /// A bracket's value, with the derivatives of a subscript as in `(f^2)_t`.
    pub(super) fn with_subscript_derivatives(&mut self, inside: Expr) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let letters = if self.cursor.take("_") {
            self.script_text()?
        } else {
            String::new()
        };
        by_letters(inside, &letters, self.cursor.since(start))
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

    fn decorated(&mut self, base: String, start: Span) -> Result<Decorated, Fault> {
        let mut name = Decorated {
            base,
            ..Decorated::default()
        };
        match name.base.as_str() {
            "delta" if self.cursor.take_kind(&Kind::Word("G".to_owned())) => {
                name.base = "dG".to_owned()
            }
            "hat" | "widehat" => (name.base, name.hat) = (self.script_text()?, true),
            _ => {}
        }
        loop {
            if self.cursor.take("'") {
                name.primes += 1;
            } else if name.subscript.is_empty() && self.cursor.take("_") {
                name.subscript = self.script_text()?;
            } else if name.raised.is_none() && name.label.is_empty() && self.cursor.take("^") {
                if self.sees_label(&name.base) {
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
                return self.with_known_label(name, start);
            }
        }
    }

    /// Refuses a superscript that the name would otherwise lose.
    fn with_known_label(&self, name: Decorated, start: Span) -> Result<Decorated, Fault> {
        let shape: String = name
            .label
            .chars()
            .filter(|character| !character.is_ascii_digit())
            .collect();
        let kind = format!(
            "{shape}{}",
            name.subscript
                .trim_matches(|digit: char| digit.is_ascii_digit())
        );
        let known: &[&str] = match name.base.as_str() {
            "K" => &[
                "u", "sigma", "u()", "sigma()", "u,()", "sigma,()", "()u", "()sigma",
            ],
            "Lambda" => &["+", "-"],
            "A" | "B" | "C" => &["", "(/)", "/"],
            _ => &["", "()"],
        };
        if known.contains(&if name.base == "K" {
            kind.as_str()
        } else {
            shape.as_str()
        }) {
            return Ok(name);
        }
        let span = self.cursor.since(start);
        Err(Fault::at(
            span,
            format!("unknown name `{}`", self.cursor.source(span)),
        ))
    }

    /// Whether the superscript that comes next is part of the name.
    fn sees_label(&self, base: &str) -> bool {
        let kind = |count| &self.cursor.ahead(count).kind;
        match base {
            "K" | "Lambda" | "dG" | "H" => true,
            "A" | "B" | "C" => *kind(1) == Kind::Mark("(") || *kind(2) == Kind::Mark("/"),
            _ => false,
        }
    }

    /// The letters, digits and signs of one script: a single token, or up to its own closing brace.
    fn script_text(&mut self) -> Result<String, Fault> {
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
                let is_derivative = |letter: &str| letter == "t" || letter == "z";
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

    /// The name alone, or with the arguments that follow it.
    fn used(&mut self, name: Name, primes: usize) -> Result<Expr, Fault> {
        let (span, opening) = (name.span, self.cursor.peek().span);
        let v = symbol("V", span);
        let is_history = is_numbered(&name.text, "H");
        let is_function_of_speed =
            is_numbered(&name.text, "pi") || is_numbered(&name.text, "Q") || name.text == "A_I";
        let expr = if is_operator(&name.text)
            && self.cursor.take_kind(&Kind::Command("star".to_owned()))
        {
            Expr::Apply(name, Box::new(self.lone_operand()?))
        } else if is_operator(&name.text) && self.cursor.sees("[") {
            Expr::Apply(name, Box::new(self.group()?))
        } else if is_function(&name.text)
            && !self.sees_bracketed_transform()
            && self.cursor.take("(")
        {
            let outer = std::mem::replace(&mut self.within_bars, false);
            let mut arguments = self.arguments(")", opening)?;
            self.within_bars = outer;
            // P₁(s; V, ν) only names the parameters that P₁(s) has anyway.
            if is_numbered(&name.text, "P")
                && [v.clone(), symbol("nu", span)].starts_with(&arguments[1..])
            {
                arguments.truncate(1);
            }
            if primes > 0 && arguments != [v.clone()] {
                return Err(Fault::at(
                    span,
                    "a prime is read only on a function of V alone; use \\frac{d}{dx}",
                ));
            }
            Expr::Call(name, arguments)
        } else {
            if is_history {
                let _ = self.take_spelled("[f]") || self.take_spelled("[f,f]");
            } else if is_function_of_speed {
                self.take_spelled("(V)");
            } else if name.text == "f" || name.text == "G" {
                self.take_spelled("(z,t)");
            } else if name.text == "k" && self.take_spelled("(V)") {
                return Ok(symbol("k_V", span));
            }
            if name.text == "beta_eta" {
                return Ok(Expr::Call(
                    Name {
                        text: "beta".to_owned(),
                        span,
                    },
                    vec![symbol("eta", span)],
                ));
            } else if is_numbered(&name.text, "P") && primes == 0 {
                // Without its argument, Pₙ is taken at ω/|k|.
                let size = Expr::Call(
                    Name {
                        text: "abs".to_owned(),
                        span,
                    },
                    vec![symbol("k", span)],
                );
                return Ok(Expr::Call(name, vec![symbol("omega", span).over(size)]));
            }
            if primes > 0 && !is_function_of_speed {
                return Err(ambiguous(
                    span,
                    "a prime marks a derivative only on a function of V",
                ));
            }
            symbol(&name.text, span)
        };
        Ok(differentiated(expr, &v, primes, span))
    }

    /// Whether `(\hat f …` comes next, which is a factor and no function's argument.
    fn sees_bracketed_transform(&self) -> bool {
        matches!(&self.cursor.ahead(1).kind, Kind::Command(name) if matches!(name.as_str(), "hat" | "bar"))
    }

    /// Takes the next tokens if they spell `text`, one character each.
    pub(super) fn take_spelled(&mut self, text: &str) -> bool {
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
