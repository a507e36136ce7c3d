//! The paper's spelling of each name: `B^{(3/2)}_t`, `\Lambda_1^-\star f`, `P_1(s;V,\nu)`.

#[cfg(test)]
mod tests;
mod transforms;

use crate::formula::latex::{Decorated, Kind, Parser, ambiguous, differentiated, symbol};
use crate::formula::{Expr, Factor, Fault, Name, Notation, Span};

/// The notation of Kolvin and Adda-Bedia.
pub(crate) struct Spellings;

impl Notation for Spellings {
    fn named(&self, parser: &mut Parser<'_>, base: String, start: Span) -> Result<Expr, Fault> {
        let is_hat = matches!(base.as_str(), "hat" | "widehat");
        if matches!(base.as_str(), "bar" | "overline")
            || is_hat && !transforms::sees_operator(parser)
        {
            return transforms::read(parser, start);
        }
        let base = match base.as_str() {
            "delta" if parser.take_spelled("G") => "dG".to_owned(),
            _ if is_hat => parser.script_text()?,
            _ => base,
        };
        let decorated = parser.decorated(base, start)?;
        let span = parser.cursor.since(start);
        require_known_label(parser, &decorated, span)?;
        let (text, derivatives) = plain(&decorated, is_hat);
        let expr = used(parser, Name { text, span }, decorated.primes)?;
        let expr = parser.by_letters(expr, derivatives, span)?;
        match decorated.raised {
            Some(_) if matches!(expr, Expr::Apply(..)) => Err(ambiguous(
                span,
                "the operator applied twice, or its result squared? Write it out",
            )),
            Some(raised) => Ok(raised.with_child(0, expr)),
            None => Ok(expr),
        }
    }

    fn sees_label(&self, parser: &Parser<'_>, base: &str) -> bool {
        let kind = |count| &parser.cursor.ahead(count).kind;
        match base {
            "K" | "Lambda" | "dG" | "H" => true,
            "A" | "B" | "C" => *kind(1) == Kind::Mark("(") || *kind(2) == Kind::Mark("/"),
            _ => false,
        }
    }

    fn variables(&self) -> &'static [&'static str] {
        &["t", "z"]
    }

    fn product(&self, factors: Vec<Factor>, starts: &[Span]) -> Result<Expr, Fault> {
        transforms::multiplied(factors, starts)
    }

    fn starred(&self, factors: Vec<Factor>, sign: Span) -> Result<Expr, Fault> {
        transforms::convolved(factors, sign)
    }

    fn finish(&self, sides: &mut [&mut Expr]) -> Result<(), Fault> {
        transforms::unmark(sides)
    }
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

/// The plain name, and the derivatives that the subscript asks for.
fn plain(name: &Decorated, hat: bool) -> (String, &str) {
    let Decorated {
        base,
        subscript,
        label,
        ..
    } = name;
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
        (_, "") if hat => format!("{base}{subscript}_hat"),
        (_, "") => name.plain(),
        _ if is_derivative => return (format!("{base}{digits}"), subscript),
        _ => format!("{base}{digits}_{subscript}"),
    };
    (name, "")
}

/// Refuses a superscript that the name would otherwise lose.
fn require_known_label(parser: &Parser<'_>, name: &Decorated, span: Span) -> Result<(), Fault> {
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
        return Ok(());
    }
    Err(Fault::at(
        span,
        format!("unknown name `{}`", parser.cursor.source(span)),
    ))
}

/// The name alone, or with the arguments that follow it.
fn used(parser: &mut Parser<'_>, name: Name, primes: usize) -> Result<Expr, Fault> {
    let (span, opening) = (name.span, parser.cursor.peek().span);
    let v = symbol("V", span);
    let is_history = is_numbered(&name.text, "H");
    let is_function_of_speed =
        is_numbered(&name.text, "pi") || is_numbered(&name.text, "Q") || name.text == "A_I";
    let expr =
        if is_operator(&name.text) && parser.cursor.take_kind(&Kind::Command("star".to_owned())) {
            Expr::Apply(name, Box::new(parser.lone_operand()?))
        } else if is_operator(&name.text) && parser.cursor.sees("[") {
            Expr::Apply(name, Box::new(parser.group()?))
        } else if is_function(&name.text)
            && !transforms::sees_bracketed(parser)
            && parser.cursor.take("(")
        {
            let mut arguments = parser.listed(opening)?;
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
                let _ = parser.take_spelled("[f]") || parser.take_spelled("[f,f]");
            } else if is_function_of_speed {
                parser.take_spelled("(V)");
            } else if name.text == "f" || name.text == "G" {
                parser.take_spelled("(z,t)");
            } else if name.text == "k" && parser.take_spelled("(V)") {
                return Ok(symbol("k_V", span));
            }
            if name.text == "beta_eta" {
                return Ok(Name::at("beta", span).of([symbol("eta", span)]));
            } else if is_numbered(&name.text, "P") && primes == 0 {
                // Without its argument, Pₙ is taken at ω/|k|.
                let size = Name::at("abs", span).of([symbol("k", span)]);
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
