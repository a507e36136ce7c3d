//! LaTeX as it is pasted from a manuscript.
//!
//! Where a reader could take it two ways, the parser takes the usual one and notes a doubt. A lone
//! formula is then refused. In a manuscript it may still be shown to hold, but is never refuted.

mod calculus;
pub(crate) mod commands;
mod conventional;
mod functions;
mod names;
mod notation;
mod operators;
mod reading;
mod tokens;

use super::token::{Cursor, Gap, Token};
pub(crate) use super::token::{Kind, Reader};
use super::{Expr, Factor, Fault, Literal, Name, Span};
pub(crate) use calculus::differentiated;
use commands::among;
pub(crate) use conventional::Conventional;
pub(crate) use names::Decorated;
pub(crate) use notation::{Dialect, Neutral, Notation, Role, Roles};
pub(crate) use reading::{Side, has_double_sign, links};
pub(crate) use tokens::extra_space;

pub(crate) struct Parser<'a> {
    pub(crate) cursor: Cursor<'a>,
    dialect: Dialect<'a>,
    /// Whether the innermost bracket is a bare `|`, which the next bare `|` closes.
    within_bars: bool,
    /// The variable of each open integral, once its `dx` has been read.
    integrals: Vec<Option<Name>>,
    /// The index of each open sum or product.
    indices: Vec<String>,
    /// The variable of every sum, product and limit.
    bound: Vec<Name>,
    /// The first place that could be read another way.
    doubt: Option<Fault>,
    /// The first name that was taken for a function with nothing to say that it is one.
    guess: Option<Fault>,
    /// The names that stood without brackets.
    bare: Vec<String>,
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
                return self.dialect.notation.starred(self, factors, sign);
            } else {
                return Ok(Expr::product(factors));
            }
        }
    }

    fn left_out(&mut self, before: &[super::Term]) -> Result<Option<Expr>, Fault> {
        self.remainder(before)
    }
}

pub(crate) fn ambiguous(span: Span, question: &str) -> Fault {
    Fault::at(span, format!("ambiguous: {question}"))
}

/// Refuses to repeat a part of a formula if that would give too many parts, as nesting soon does.
fn require_modest(size: usize, span: Span) -> Result<(), Fault> {
    const MAX_REPEATED: usize = 5000;
    match size {
        ..=MAX_REPEATED => Ok(()),
        _ => Err(Fault::at(
            span,
            format!("written out, this passes the limit of {MAX_REPEATED} parts"),
        )),
    }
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
    matches!(kind, Kind::Command(name) if among(name, "frac dfrac tfrac cfrac ifrac nicefrac sfrac flatfrac"))
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, dialect: Dialect<'a>, is_lower: bool) -> Result<Self, Fault> {
        Ok(Self {
            cursor: Cursor::new(text, &|text| tokens::tokens(text, is_lower))?,
            dialect,
            within_bars: false,
            integrals: Vec::new(),
            indices: Vec::new(),
            bound: Vec::new(),
            doubt: None,
            guess: None,
            bare: Vec::new(),
        })
    }

    /// The kind of the token that is `count` after the next.
    pub(crate) fn kind(&self, count: usize) -> &Kind {
        &self.cursor.ahead(count).kind
    }

    /// Notes that the text from `start` through the next token could be read another way.
    fn doubt(&mut self, start: Span, question: &str) {
        let span = (start.start..self.cursor.peek().span.end.max(start.end)).into();
        self.doubt.get_or_insert_with(|| ambiguous(span, question));
    }

    /// Factors side by side, or joined by `\cdot` or `/`.
    fn juxtaposed(&mut self) -> Result<Expr, Fault> {
        let (mut factors, mut starts, mut divides) = (Vec::new(), Vec::new(), false);
        let mut word = None;
        loop {
            let is_opened = !divides && self.dissolve_braces();
            let start = self.cursor.peek().span;
            word = word.or(self.sees_unknown_word().then_some(start));
            if !self.differential()? {
                starts.push(start);
                if is_opened {
                    self.cursor.take("+");
                }
                let expr = if (is_opened || !factors.is_empty()) && self.cursor.take("-") {
                    self.factor()?.negated()
                } else {
                    self.factor()?
                };
                factors.push(Factor { divides, expr });
            } else if divides {
                return Err(Fault::at(start, "cannot divide by a differential"));
            } else if !factors.is_empty() && !self.cursor.sees("/") {
                break;
            } else if self.sees_differential_again() {
                return Err(Fault::at(
                    start,
                    "each integral sign takes one differential",
                ));
            }
            self.dissolve_braces();
            if self.sees_evaluation() {
                let product = self
                    .dialect
                    .notation
                    .product(std::mem::take(&mut factors), &starts)?;
                self.cursor.advance();
                factors.push(Factor::times(self.evaluated(product)?));
                starts.truncate(1);
            }
            let continues = self.sees_factor() && !self.sees_differential();
            if divides && continues {
                self.doubt(
                    start,
                    "is the last factor above the line or below it? Use \\frac or brackets",
                );
                // x/2y is x/(2y), but 1/2 x is half of x.
                divides = self.cursor.peek().gap == Gap::None
                    && self.sees_letter()
                    && (self.cursor.is_touching()
                        || self.cursor.source(start).starts_with('\\')
                        || factors.len() > 2
                        || factors[0].expr.span().is_some());
                continue;
            }
            divides = self.cursor.take("/");
            if divides || self.cursor.take("*") {
                continue;
            } else if !self.sees_factor() {
                break;
            }
            let Token { span, gap, .. } = *self.cursor.peek();
            let is_after_number = matches!(factors.last(), Some(Factor { expr: Expr::Number(last), .. }) if self.cursor.source(start) == last.text);
            let is_last_number = self.cursor.sees("(")
                && matches!(self.kind(1), Kind::Number(_))
                && *self.kind(3) == Kind::End;
            if gap == Gap::Line {
                self.doubt(
                    span,
                    "no sign joins this line to the last. Add +, - or \\times",
                );
            } else if gap == Gap::Wide && continues && !factors.is_empty() {
                self.doubt(span, "a factor, or something else set apart? Use \\cdot");
            } else if is_last_number && !self.cursor.is_touching() {
                self.doubt(
                    span,
                    "a factor, or the equation's number? Use \\cdot, or delete it",
                );
            } else if is_after_number && self.sees_digits() {
                self.doubt(start, "one number or a product of two? Use \\cdot or +");
            }
        }
        if let Some(word) = word.filter(|_| factors.len() > 1) {
            self.doubt.get_or_insert(ambiguous(
                word,
                "is this word a factor, or a function that is not known? Declare it",
            ));
        }
        self.dialect.notation.product(factors, &starts)
    }

    /// Whether an upright word comes next, of which nothing says what it is.
    fn sees_unknown_word(&self) -> bool {
        let is_braced = self.cursor.sees("{") && *self.kind(2) == Kind::Mark("}");
        let next = usize::from(is_braced);
        matches!(self.kind(next), Kind::Upright(word) if word.len() > 1 && word != "lim" && !self.is_declared(word) )
            && !self.sees_function()
            && !matches!(self.kind(1 + 2 * next), Kind::Mark("_" | "("))
    }

    /// The length of a braced group that comes next, if it has a sign outside all its brackets.
    fn sees_braced_sum(&self) -> Option<usize> {
        let length = self.cursor.sees("{").then(|| self.enclosed_length(0))??;
        let (mut depth, mut within_bars, mut has_sign) = (0, false, false);
        for count in 1..=length {
            match self.kind(count) {
                Kind::Mark(
                    ")" | "]" | "}" | "\\}" | "\\right|" | "\\end" | "\\rfloor" | "\\rceil",
                ) => depth -= 1,
                Kind::Mark("|") => within_bars = !within_bars,
                Kind::Mark("\\choose") if depth == 0 => return None,
                Kind::Mark("+" | "-") => {
                    has_sign |= depth == 0
                        && !within_bars
                        && !matches!(self.kind(count - 1), Kind::Mark("^" | "_"))
                }
                Kind::Command(name) => depth += i32::from(among(name, "cases lfloor lceil")),
                kind => {
                    depth += i32::from(closing_of(kind).is_some() || *kind == Kind::Mark("\\left|"))
                }
            }
        }
        has_sign.then_some(length)
    }

    /// Braces print nothing, so `2{x + y}` is 2x + y. Says whether any were taken away.
    fn dissolve_braces(&mut self) -> bool {
        let mut is_opened = false;
        loop {
            // Those around it, as in `{{x + y}}`, hold no sign of their own.
            while self.cursor.sees("{")
                && *self.kind(1) == Kind::Mark("{")
                && let Some(length) = self.enclosed_length(0)
                && self.enclosed_length(1) == length.checked_sub(2)
            {
                self.cursor.remove(length);
                self.cursor.remove(1);
            }
            let is_bare = |length: &usize| {
                !matches!(
                    self.kind(length + 2),
                    Kind::Mark("^" | "_" | "'" | "!" | "at")
                )
            };
            let Some(length) = self.sees_braced_sum().filter(is_bare) else {
                return is_opened;
            };
            self.cursor.remove(length + 1);
            self.cursor.remove(0);
            is_opened = true;
        }
    }

    fn sees_factor(&self) -> bool {
        match self.kind(0) {
            Kind::Number(_)
            | Kind::Word(_)
            | Kind::Upright(_)
            | Kind::Command(_)
            | Kind::Mark("\\left|") => true,
            Kind::Mark("|") => !self.within_bars && !self.sees_evaluation(),
            other => closing_of(other).is_some(),
        }
    }

    /// Whether a number comes next, or a fraction of two numbers as in the mixed number 2½.
    fn sees_digits(&self) -> bool {
        let is_number = |count| matches!(self.kind(count), Kind::Number(_));
        let is_braced_number =
            |count: usize| is_number(count + 1) && *self.kind(count + 2) == Kind::Mark("}");
        is_number(0)
            || is_fraction(self.kind(0))
                && (is_number(1) || is_braced_number(1) && is_braced_number(4))
    }

    /// An atom with its factorial and its exponent.
    fn factor(&mut self) -> Result<Expr, Fault> {
        let mut base = self.nested(Self::atom)?;
        let span = self.cursor.peek().span;
        if self.cursor.take("!") {
            if self.cursor.sees("!") {
                return Err(Fault::at(span, "a double factorial is not read"));
            }
            base = Name::at("factorial", span).of([base]);
        }
        if !self.cursor.take("^") {
            return Ok(base);
        }
        let script = self.script_ahead().unwrap_or_default();
        let raised = match script.as_str() {
            "∗" => Name::at("conj", span).of([base]),
            "circ" => Expr::product(vec![
                Factor::times(base),
                Factor::times(Expr::name("pi")),
                Factor::over(Expr::integer(180)),
            ]),
            "+" | "-" if matches!(base, Expr::Number(_)) => {
                self.doubt(span, "a value on one side of a point? Write it as a limit");
                base
            }
            "top" | "dagger" | "intercal" => {
                return Err(Fault::at(span, "vectors and tensors are not read"));
            }
            _ => return self.exponent().map(|exponent| base.raised_to(exponent)),
        };
        self.script()?;
        Ok(raised)
    }

    /// What follows a `^`.
    fn exponent(&mut self) -> Result<Expr, Fault> {
        let exponent = self.script_argument()?;
        if self.cursor.sees("^") {
            return Err(ambiguous(
                self.cursor.peek().span,
                "a second exponent. Use braces",
            ));
        }
        Ok(exponent)
    }

    fn script_argument(&mut self) -> Result<Expr, Fault> {
        self.doubt_unbraced_digits();
        self.argument()
    }

    fn doubt_unbraced_digits(&mut self) {
        if matches!(self.kind(0), Kind::Number(digits) if digits.len() > 1) {
            self.doubt(
                self.cursor.peek().span,
                "LaTeX raises or lowers only the first digit. Use braces",
            );
        }
    }

    /// Takes the next token, or just its first digit if it is a whole number.
    fn single(&mut self) -> Token {
        let mut token = self.cursor.advance();
        if let Kind::Number(digits) = &mut token.kind
            && digits.len() > 1
            && !digits.contains('.')
        {
            let rest = Kind::Number(digits.split_off(1));
            let span = (token.span.start + 1).min(token.span.end)..token.span.end;
            let is_spelled = self.cursor.source(token.span).is_ascii();
            self.cursor.put_back(Token::new(
                rest,
                if is_spelled { span.into() } else { token.span },
            ));
        }
        token
    }

    /// A command's argument: a braced group, or one token as in `\frac12`.
    pub(crate) fn argument(&mut self) -> Result<Expr, Fault> {
        match self.kind(0) {
            Kind::Mark("{") => self.group(),
            kind if is_fraction(kind) => self.nested(Self::atom),
            Kind::Number(digits) if digits.contains('.') => {
                Err(self.cursor.expected("an argument in braces"))
            }
            Kind::Number(_) | Kind::Word(_) | Kind::Upright(_) | Kind::Command(_) => {
                // The token is read as if it were in braces, so that nothing after it joins it.
                let token = self.single();
                self.put_back_braced(vec![token]);
                self.group()
            }
            _ => Err(self.cursor.expected("an argument in braces")),
        }
    }

    fn put_back_braced(&mut self, tokens: Vec<Token>) {
        let span = tokens.last().unwrap_or(self.cursor.peek()).span;
        let brace = |mark| Token::new(Kind::Mark(mark), span);
        for token in [brace("{")]
            .into_iter()
            .chain(tokens)
            .chain([brace("}")])
            .rev()
        {
            self.cursor.put_back(token);
        }
    }

    /// A sum in any kind of bracket.
    pub(crate) fn group(&mut self) -> Result<Expr, Fault> {
        let Some(closing) = closing_of(self.kind(0)) else {
            return Err(self.cursor.expected("a bracket"));
        };
        let opening = self.cursor.advance().span;
        self.bracketed(closing, opening)
    }

    /// A function's arguments, from the bracket that comes next.
    pub(crate) fn listed(&mut self) -> Result<Vec<Expr>, Fault> {
        let closing = closing_of(self.kind(0)).unwrap_or(")");
        let opening = self.cursor.advance().span;
        let outer = std::mem::replace(&mut self.within_bars, false);
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.cursor.take(",") || self.cursor.take(";") {
            // u(x, y = 0) names the argument that it fixes.
            if self.sees_letter() && *self.kind(1) == Kind::Mark("=") {
                (0..2).for_each(|_| drop(self.cursor.advance()));
            }
            arguments.push(self.nested(Self::sum)?);
        }
        self.within_bars = outer;
        self.cursor.close(closing, opening).map(|()| arguments)
    }

    fn bracketed(&mut self, closing: &'static str, opening: Span) -> Result<Expr, Fault> {
        let outer = std::mem::replace(&mut self.within_bars, closing == "|");
        let mut inside = self.nested(Self::sum)?;
        if self.cursor.take("\\choose") {
            inside = Name::at("binomial", opening).of([inside, self.nested(Self::sum)?]);
        } else if self.cursor.sees(",") {
            return Err(Fault::at(
                self.cursor.peek().span,
                "a list of values, such as a vector, is not read",
            ));
        }
        self.within_bars = outer;
        self.cursor.close(closing, opening).map(|()| inside)
    }

    /// How many tokens lie between the next, which opens a bracket, and the one that closes it.
    fn enclosed_length(&self, from: usize) -> Option<usize> {
        let mut depth = 0;
        for count in from.. {
            match self.kind(count) {
                Kind::End => break,
                Kind::Mark(")" | "]" | "}" | "\\}") => depth -= 1,
                kind => depth += i32::from(closing_of(kind).is_some()),
            }
            if depth <= 0 {
                return (count - from).checked_sub(1);
            }
        }
        None
    }

    fn atom(&mut self) -> Result<Expr, Fault> {
        self.unbrace_name();
        let Token { kind, span, .. } = self.cursor.peek().clone();
        if closing_of(&kind).is_some() {
            if self
                .sees_braced_sum()
                .is_some_and(|length| *self.kind(length + 2) != Kind::Mark("at"))
            {
                self.doubt(
                    span,
                    "braces print nothing, so is this sum meant as a whole? Use brackets",
                );
            }
            let inside = self.group()?;
            return self.after_group(inside, span);
        } else if self.cursor.sees("…") {
            return Err(Fault::at(
                span,
                "dots are read only at the end of a power series",
            ));
        } else if !self.sees_factor() {
            return Err(self.cursor.expected("a number, a name or a bracket"));
        } else if let Some(derivative) = self.derivative()? {
            return Ok(derivative);
        } else if self.sees_letter() && !self.sees_function() {
            return self.named();
        }
        self.cursor.advance();
        let call = |text: &str, argument| Name::at(text, span).of([argument]);
        let command = match &kind {
            Kind::Number(text) => {
                return Literal::parse(text)
                    .map(Expr::Number)
                    .map_err(|fault| fault.or_at(span));
            }
            Kind::Mark("|") => return Ok(call("abs", self.bracketed("|", span)?)),
            Kind::Word(name) | Kind::Upright(name) | Kind::Command(name) => name.as_str(),
            _ => return Ok(call("abs", self.bracketed("\\right|", span)?)),
        };
        match command {
            _ if is_fraction(&kind) => self.fraction(),
            "half" => Ok(Expr::integer(1).over(Expr::integer(2))),
            "sqrt" if self.cursor.sees("[") => {
                let degree = self.group()?;
                let may_be_odd = !degree.free_names().is_empty()
                    || degree
                        .to_string()
                        .parse()
                        .is_ok_and(|degree: u32| degree % 2 == 1);
                Ok(match self.argument()? {
                    radicand if may_be_odd => Name::at("real_root", span).of([radicand, degree]),
                    radicand => radicand.raised_to(Expr::integer(1).over(degree)),
                })
            }
            "sqrt" if self.cursor.sees("(") => Ok(call("sqrt", self.group()?)),
            "sqrt" => Ok(call("sqrt", self.script_argument()?)),
            "lfloor" => Ok(call("floor", self.bracketed("\\rfloor", span)?)),
            "lceil" => Ok(call("floor", self.bracketed("\\rceil", span)?.negated()).negated()),
            "binom" | "dbinom" | "tbinom" => {
                Ok(Name::at("binomial", span).of([self.argument()?, self.argument()?]))
            }
            "underbrace" | "overbrace" => {
                let inside = self.argument()?;
                if self.cursor.take("_") || self.cursor.take("^") {
                    self.script()?;
                }
                Ok(inside)
            }
            _ => self.operator(command, span),
        }
    }

    fn fraction(&mut self) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let starts_with_d = |brace: usize| {
            let first = (brace..brace + 3).find(|count| *self.kind(*count) != Kind::Mark("{"));
            first.is_some_and(
                |count| matches!(self.kind(count), Kind::Word(d) | Kind::Upright(d) if d == "D"),
            )
        };
        if starts_with_d(0)
            && self
                .enclosed_length(0)
                .is_some_and(|length| starts_with_d(length + 2))
            && !self.is_declared("D")
        {
            self.doubt(
                start,
                "a material derivative, or a ratio of products with D?",
            );
        }
        let factors = vec![
            Factor::times(self.argument()?),
            Factor::over(self.argument()?),
        ];
        if self.cursor.is_touching()
            && matches!(self.kind(0), Kind::Number(_))
            && *self.kind(1) != Kind::Mark("^")
        {
            self.doubt(
                self.cursor.peek().span,
                "a digit right after a fraction. Use braces or \\cdot",
            );
        }
        self.dialect.notation.product(factors, &[start; 2])
    }

    /// What a prefix such as `\star` acts on when no bracket says: one factor.
    pub(crate) fn lone_operand(&mut self) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let operand = self.factor()?;
        let continues = self.sees_factor()
            && !self.sees_function()
            && !self.sees_differential()
            && !self.sees_derivative();
        if continues || self.cursor.sees("/") {
            self.doubt(start, "where does the argument end? Use brackets");
        }
        Ok(operand)
    }
}
