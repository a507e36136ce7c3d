//! The plain syntax: `y = a*sin(x) + D[x]`.

use super::token::{self, Cursor, Kind, Reader, Token};
use super::{Expr, Factor, Fault, Literal, Name, Span, unicode};

pub(super) struct Parser<'a>(Cursor<'a>);

impl<'a> Reader<'a> for Parser<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.0
    }

    fn product(&mut self) -> Result<Expr, Fault> {
        let mut factors = vec![Factor::times(self.signed()?)];
        while self.0.sees("*") || self.0.sees("/") {
            let divides = self.0.advance().kind == Kind::Mark("/");
            factors.push(Factor {
                divides,
                expr: self.signed()?,
            });
        }
        if matches!(
            self.0.peek().kind,
            Kind::Number(_) | Kind::Word(_) | Kind::Mark("(")
        ) {
            return Err(self.0.expected("an operator (a product needs its `*`)"));
        }
        Ok(Expr::product(factors))
    }
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        Cursor::new(text, &tokens).map(Self)
    }

    fn signed(&mut self) -> Result<Expr, Fault> {
        if self.0.take("-") {
            return Ok(self.nested(Self::signed)?.negated());
        }
        if self.0.take("+") {
            return self.nested(Self::signed);
        }
        let base = self.atom()?;
        Ok(if self.0.take("^") {
            base.raised_to(self.nested(Self::signed)?)
        } else {
            base
        })
    }

    /// Reads a function's arguments and the bracket that closes them.
    fn arguments(&mut self, opening: Span) -> Result<Vec<Expr>, Fault> {
        let mut arguments = vec![self.nested(Self::sum)?];
        while self.0.take(",") {
            arguments.push(self.nested(Self::sum)?);
        }
        self.0.close(")", opening)?;
        Ok(arguments)
    }

    fn atom(&mut self) -> Result<Expr, Fault> {
        let Token { kind, span, .. } = self.0.peek().clone();
        if !matches!(kind, Kind::Number(_) | Kind::Word(_) | Kind::Mark("(")) {
            return Err(self.0.expected("a number, a name or `(`"));
        }
        self.0.advance();
        let opening = self.0.peek().span;
        match kind {
            Kind::Number(text) => Literal::parse(&text)
                .map(Expr::Number)
                .map_err(|fault| fault.or_at(span)),
            Kind::Word(text) if self.0.take("(") => {
                Ok(Expr::Call(Name { text, span }, self.arguments(opening)?))
            }
            Kind::Word(text) if self.0.take("[") => Ok(Expr::Apply(
                Name { text, span },
                Box::new(self.enclosed("]", opening)?),
            )),
            Kind::Word(text) => Ok(Expr::Name(Name { text, span })),
            _ => self.enclosed(")", span),
        }
    }
}

fn tokens(text: &str) -> Result<Vec<Token>, Fault> {
    const PAIRS: [(&str, &str); 7] = [
        ("**", "^"),
        ("==", "="),
        ("<=", "<="),
        (">=", ">="),
        ("!=", "!="),
        ("&&", "and"),
        ("||", "or"),
    ];
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(character) = text[start..].chars().next() {
        let rest = &text[start..];
        let (kind, length) = if character.is_whitespace() {
            start += character.len_utf8();
            continue;
        } else if unicode::superscript(character).is_some() {
            let (raised, length) =
                token::script(rest, start, unicode::superscript, ["^", "(", ")"]);
            tokens.extend(raised);
            start += length;
            continue;
        } else if token::decimal(rest) > 0 {
            number(rest)
        } else if character.is_ascii_alphabetic() || unicode::greek(character).is_some() {
            word(rest)
        } else if let Some((_, mark)) = PAIRS.into_iter().find(|(pair, _)| rest.starts_with(pair)) {
            (Kind::Mark(mark), 2)
        } else if let Some(mark) = unicode::mark(character) {
            (Kind::Mark(mark), character.len_utf8())
        } else {
            let advice = match character {
                '\\' | '{' | '}' => "; for LaTeX, pass --latex",
                '|' => "; write abs(x)",
                '√' => "; write sqrt(x)",
                _ => "",
            };
            return Err(token::stray(start, character, advice));
        };
        tokens.push(Token::new(kind, start..start + length));
        start += length;
    }
    Ok(tokens)
}

fn number(text: &str) -> (Kind, usize) {
    let mut length = token::decimal(text);
    if let Some(power) = text[length..].strip_prefix(['e', 'E']) {
        let unsigned = power.strip_prefix(['+', '-']).unwrap_or(power);
        let digits = token::run(unsigned, |character| character.is_ascii_digit());
        if digits > 0 {
            length = text.len() - unsigned.len() + digits;
        }
    }
    (Kind::Number(text[..length].to_owned()), length)
}

fn word(text: &str) -> (Kind, usize) {
    let spelling = |character: char| match character {
        '_' | '0'..='9' | 'a'..='z' | 'A'..='Z' => Some(character.to_string()),
        _ => unicode::greek(character)
            .map(str::to_owned)
            .or(unicode::subscript(character).map(String::from)),
    };
    let length = token::run(text, |character| spelling(character).is_some());
    let name: String = text[..length].chars().filter_map(spelling).collect();
    let kind = match name.as_str() {
        "and" => Kind::Mark("and"),
        "or" => Kind::Mark("or"),
        _ => Kind::Word(name),
    };
    (kind, length)
}
