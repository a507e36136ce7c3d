//! The paper's spelling of each name: `B^{(3/2)}_t`, `\Lambda_1^-\star f`, `P_1(s;V,\nu)`.

#[cfg(test)]
mod tests;
mod transforms;

use crate::formula::latex::commands::among;
use crate::formula::latex::{Decorated, Kind, Parser, ambiguous, differentiated};
use crate::formula::{Expr, Factor, Fault, Name, Notation, Role, Span, expression};

/// The notation of Kolvin and Adda-Bedia.
pub(crate) struct Spellings;

impl Notation for Spellings {
    fn spelled(&self, parser: &mut Parser<'_>, name: &Decorated) -> Result<Option<Expr>, Fault> {
        let (identifier, span) = (name.identifier(), name.span);
        if parser.is_declared(&identifier) {
            if !matches!(parser.role(&identifier), Some(Role::Function(_))) {
                take_variables(parser, &identifier);
            }
            return Ok(None);
        }
        let is_bessel =
            among(&name.base, "J Y I K") && !name.subscript.is_empty() && name.label.is_empty();
        let is_standard = is_bessel
            && name
                .exponent
                .as_ref()
                .is_none_or(|(power, _)| power.span().is_none())
            || among(&name.base, "Gamma O");
        let is_dummy = name.primes > 0 && among(&name.base, "t k omega");
        if is_dummy || is_standard && parser.sees_arguments() && parser.cursor.sees("(") {
            return Ok(None);
        }
        let mut name = with_label(name);
        name.accents.retain(|accent| *accent != "cal");
        let is_multiplier = name.accents == ["hat"] && among(&name.base, "Pi Psi Lambda");
        let is_conjugate = name.label.ends_with('∗');
        name.label = name.label.replace('∗', "");
        require_known_label(parser, &name)?;
        let (text, derivatives) = plain(&name, is_multiplier);
        let accent = name.accents.first().filter(|_| !is_multiplier);
        if accent.is_some() {
            parser.sees_arguments();
            transforms::take_variables(parser);
        }
        let expr = used(parser, Name { text, span }, &name)?;
        let mut expr = parser.by_letters(expr, derivatives, span)?;
        if let Some(accent) = accent {
            expr = transforms::marked(accent, expr, span)?;
        }
        if is_conjugate {
            expr = Name::at("conj", span).of([expr]);
        }
        if name.exponent.is_some() && matches!(expr, Expr::Apply(..)) {
            return Err(ambiguous(
                span,
                "the operator applied twice, or its result squared? Write it out",
            ));
        }
        Ok(Some(name.raise(expr)))
    }

    fn accented(
        &self,
        parser: &mut Parser<'_>,
        accent: &str,
        inside: Expr,
        span: Span,
    ) -> Result<Expr, Fault> {
        transforms::take_variables(parser);
        transforms::marked(accent, inside, span)
    }

    fn variables(&self) -> &'static [&'static str] {
        &["t", "z"]
    }

    fn product(&self, factors: Vec<Factor>, starts: &[Span]) -> Result<Expr, Fault> {
        transforms::multiplied(factors, starts)
    }

    fn starred(&self, _: &mut Parser<'_>, factors: Vec<Factor>, sign: Span) -> Result<Expr, Fault> {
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
    among(name, "g R A1 A2 Theta") || is_numbered(name, "P")
}

/// Whether square brackets after this name hold its argument rather than a factor.
fn is_operator(name: &str) -> bool {
    matches!(name, "Pi" | "Psi")
        || name.starts_with("Lambda")
        || ["P", "Psi", "I", "L"]
            .iter()
            .any(|stem| is_numbered(name, stem))
}

/// Whether the paper writes this name with or without its argument V.
fn is_function_of_speed(name: &str) -> bool {
    is_numbered(name, "pi") || is_numbered(name, "Q") || name == "A_I"
}

/// Takes the `(V)` or `(z,t)` that says only what the name depends on anyway.
fn take_variables(parser: &mut Parser<'_>, name: &str) -> bool {
    parser.sees_arguments()
        && match name {
            "f" | "G" => parser.take_spelled("(z,t)"),
            _ if is_numbered(name, "H") => {
                parser.take_spelled("[f]") || parser.take_spelled("[f,f]")
            }
            _ => (is_function_of_speed(name) || name == "alpha") && parser.take_spelled("(V)"),
        }
}

/// The name with its superscript as a label where the paper uses one, and as a power elsewhere.
fn with_label(name: &Decorated) -> Decorated {
    name.with(|name| {
        name.base = name.base.replace("delta_G", "dG");
        let is_coefficient = among(&name.base, "A B C");
        let is_labelled = among(&name.base, "K Lambda dG H");
        let is_label = |(_, script): &mut (Expr, String)| {
            name.label.is_empty() && (is_labelled || is_coefficient && script.contains('/'))
        };
        if let Some((_, script)) = name.exponent.take_if(is_label) {
            name.label = script;
        } else if !is_labelled
            && !is_coefficient
            && name.exponent.is_none()
            && let Ok(power) = expression(&name.label)
        {
            name.exponent = Some((power, std::mem::take(&mut name.label)));
        }
    })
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
        (_, "") => name
            .with(|name| (name.accents, name.primes) = (Vec::new(), 0))
            .identifier(),
        _ if is_derivative => return (format!("{base}{digits}"), subscript),
        _ => format!("{base}{digits}_{subscript}"),
    };
    (name, "")
}

/// Refuses a superscript that the name would otherwise lose.
fn require_known_label(parser: &Parser<'_>, name: &Decorated) -> Result<(), Fault> {
    let span = name.span;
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
        "dG" | "H" => &["", "()"],
        _ => &[""],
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
fn used(parser: &mut Parser<'_>, name: Name, written: &Decorated) -> Result<Expr, Fault> {
    let (span, primes) = (name.span, written.primes);
    let symbol = |text: &str| Expr::Name(Name::at(text, span));
    let v = symbol("V");
    let is_round =
        parser.sees_arguments() && parser.cursor.sees("(") && !transforms::sees_bracketed(parser);
    let expr = if is_operator(&name.text)
        && parser.cursor.take_kind(&Kind::Command("star".to_owned()))
    {
        Expr::Apply(name, Box::new(parser.lone_operand()?))
    } else if is_operator(&name.text) && parser.cursor.sees("[") {
        Expr::Apply(name, Box::new(parser.group()?))
    } else if is_round
        && (is_function(&name.text) || matches!(parser.role(&name.text), Some(Role::Function(_))))
    {
        let mut arguments = parser.listed()?;
        // P₁(s; V, ν) only names the parameters that P₁(s) has anyway.
        if is_numbered(&name.text, "P") && [v.clone(), symbol("nu")].starts_with(&arguments[1..]) {
            arguments.truncate(1);
        }
        if primes > 0 && arguments != [v.clone()] {
            return Err(Fault::at(
                span,
                "a prime is read only on a function of V alone; use \\frac{d}{dx}",
            ));
        }
        Expr::Call(name, arguments)
    } else if name.text == "k" && parser.take_spelled("(V)") {
        symbol("k_V")
    } else if name.text == "beta_eta" {
        Name::at("beta", span).of([symbol("eta")])
    } else if is_numbered(&name.text, "P") && primes == 0 {
        // Without its argument, Pₙ is taken at ω/|k|.
        name.of([symbol("omega").over(Name::at("abs", span).of([symbol("k")]))])
    } else if primes > 0 && !is_function_of_speed(&name.text) {
        return Err(ambiguous(
            span,
            "a prime marks a derivative only on a function of V",
        ));
    } else if !take_variables(parser, &name.text) && is_round {
        return bracketed(parser, name, written);
    } else {
        Expr::Name(name)
    };
    Ok(differentiated(expr, &v, primes, span))
}

/// A name that round brackets follow: its value at another speed, or a factor of a product.
fn bracketed(parser: &mut Parser<'_>, name: Name, written: &Decorated) -> Result<Expr, Fault> {
    let span = name.span;
    let expr = differentiated(
        Expr::Name(name.clone()),
        &Expr::name("V"),
        written.primes,
        span,
    );
    let is_of_speed = is_function_of_speed(&name.text);
    let depends_on_speed =
        is_of_speed || among(&written.base, "alpha beta gamma") || name.text == "k_V";
    let is_lone = parser.sees_plain_argument();
    let is_sum = parser.sees_within("+") || parser.sees_within("-") || parser.sees_within("f");
    if is_lone && (is_of_speed || name.text == "alpha") && matches!(parser.kind(1), Kind::Number(_))
    {
        Ok(Name::at("at", span).of([expr, Expr::name("V"), parser.group()?]))
    } else if is_lone || written.exponent.is_none() && (is_of_speed || depends_on_speed && !is_sum)
    {
        let source = parser.cursor.source(span);
        Err(ambiguous(
            span,
            &format!("a call of `{source}`, or a product? Use \\cdot for a product"),
        ))
    } else {
        Ok(expr)
    }
}
