//! Tokens, and the grammar that both syntaxes share: sums, equations and conditions.

use super::{
    Comparison, Condition, Equation, Expr, Fault, MAX_LENGTH, MAX_NESTING, Relation, Span, Term,
    unicode,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(String),
    /// A name in plain syntax; in LaTeX, one letter.
    Word(String),
    /// A word that LaTeX sets upright.
    Upright(String),
    /// A LaTeX command, without its backslash.
    Command(String),
    /// An operator or a bracket.
    Mark(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    pub(super) gap: Gap,
}

/// The space that LaTeX is told to leave before a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    #[default]
    None,
    Thin,
    Wide,
    Line,
}

impl Token {
    pub(super) fn new(kind: Kind, span: impl Into<Span>) -> Self {
        Self {
            kind,
            span: span.into(),
            gap: Gap::None,
        }
    }
}

/// A place in a formula's tokens.
pub(crate) struct Cursor<'a> {
    text: &'a str,
    /// The tokens still to read, last first, with `End` at the bottom.
    rest: Vec<Token>,
    previous: Span,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(
        text: &'a str,
        split: &dyn Fn(&str) -> Result<Vec<Token>, Fault>,
    ) -> Result<Self, Fault> {
        if let Some((start, character)) = text.char_indices().nth(MAX_LENGTH) {
            let message = format!("a formula is limited to {MAX_LENGTH} characters");
            return Err(Fault::at(start..start + character.len_utf8(), message));
        }
        let mut rest = split(text)?;
        let end = text.trim_end().len();
        rest.push(Token::new(Kind::End, end..end));
        rest.reverse();
        Ok(Self {
            text,
            rest,
            previous: Span::default(),
            depth: 0,
        })
    }

    pub(crate) fn ahead(&self, count: usize) -> &Token {
        &self.rest[self.rest.len().saturating_sub(count + 1)]
    }

    pub(crate) fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub(super) fn advance(&mut self) -> Token {
        let token = self.peek().clone();
        if token.kind != Kind::End {
            self.rest.pop();
        }
        self.previous = token.span;
        token
    }

    pub(super) fn put_back(&mut self, token: Token) {
        self.rest.push(token);
    }

    /// Drops the token that is `count` after the next.
    pub(super) fn remove(&mut self, count: usize) {
        let gap = self.rest.remove(self.rest.len() - count - 1).gap;
        let after = self.rest.len() - count - 1;
        self.rest[after].gap = self.rest[after].gap.max(gap);
    }

    /// The span from `start` to the end of the last token read.
    pub(crate) fn since(&self, start: Span) -> Span {
        (start.start..self.previous.end.max(start.end)).into()
    }

    /// Whether the next token follows the last with no space between.
    pub(super) fn is_touching(&self) -> bool {
        self.peek().span.start <= self.previous.end
    }

    pub(crate) fn sees(&self, mark: &'static str) -> bool {
        self.peek().kind == Kind::Mark(mark)
    }

    pub(crate) fn take(&mut self, mark: &'static str) -> bool {
        self.take_kind(&Kind::Mark(mark))
    }

    pub(crate) fn take_kind(&mut self, kind: &Kind) -> bool {
        let found = self.peek().kind == *kind;
        if found {
            self.advance();
        }
        found
    }

    pub(crate) fn source(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    /// The fault of finding the next token where `wanted` should be.
    pub(super) fn expected(&self, wanted: &str) -> Fault {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the formula".to_owned(),
            _ => format!("`{}`", self.source(token.span)),
        };
        Fault::at(token.span, format!("expected {wanted}, found {found}"))
    }

    /// Reads the bracket that closes the one at `opening`.
    pub(super) fn close(&mut self, mark: &'static str, opening: Span) -> Result<(), Fault> {
        if self.take(mark) {
            Ok(())
        } else if self.peek().kind == Kind::End || self.sees("=") {
            Err(Fault::at(
                opening,
                format!("this `{}` is never closed", self.source(opening)),
            ))
        } else {
            Err(self.expected(&format!("`{mark}` to close `{}`", self.source(opening))))
        }
    }
}

/// A parser for one syntax.
pub(crate) trait Reader<'a>: Sized {
    fn cursor(&mut self) -> &mut Cursor<'a>;

    fn product(&mut self) -> Result<Expr, Fault>;

    /// The term that dots stand for after the terms `_before`, if they come next.
    fn left_out(&mut self, _before: &[Term]) -> Result<Option<Expr>, Fault> {
        Ok(None)
    }

    /// Reads all of the text by `rule`.
    fn whole<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        let value = rule(self)?;
        let cursor = self.cursor();
        let Token { kind, span, .. } = cursor.peek();
        match kind {
            Kind::End => Ok(value),
            Kind::Mark("=") => Err(Fault::at(
                *span,
                "a second `=`: a claim is one `left = right`",
            )),
            Kind::Mark(")" | "]" | "}" | "\\}") => Err(Fault::at(
                *span,
                format!("this `{}` closes nothing", cursor.source(*span)),
            )),
            _ => Err(cursor.expected("the end of the formula (give one at a time)")),
        }
    }

    /// Runs `rule` one level deeper, which keeps every walk of the tree within the stack.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        let cursor = self.cursor();
        if cursor.depth >= MAX_NESTING {
            return Err(Fault::at(
                cursor.peek().span,
                format!("nesting is limited to {MAX_NESTING} levels"),
            ));
        }
        cursor.depth += 1;
        let value = rule(self);
        self.cursor().depth -= 1;
        value
    }

    fn sum(&mut self) -> Result<Expr, Fault> {
        let mut terms = Vec::new();
        loop {
            let negative = self.cursor().take("-");
            if !negative && !self.cursor().take("+") && !terms.is_empty() {
                return Ok(Expr::sum(terms));
            }
            let expr = self.left_out(&terms)?.map_or_else(|| self.product(), Ok)?;
            terms.push(Term { negative, expr });
        }
    }

    /// Reads a sum and the bracket that closes it.
    fn enclosed(&mut self, closing: &'static str, opening: Span) -> Result<Expr, Fault> {
        let inside = self.nested(Self::sum)?;
        self.cursor().close(closing, opening)?;
        Ok(inside)
    }

    fn equation(&mut self) -> Result<Equation, Fault> {
        let left = self.sum()?;
        if !self.cursor().take("=") {
            return Err(self.cursor().expected("`=`: a claim is one `left = right`"));
        }
        Ok(Equation {
            left,
            right: self.sum()?,
        })
    }

    fn condition(&mut self) -> Result<Condition, Fault> {
        let mut clauses = Vec::new();
        while clauses.is_empty() || self.cursor().take(",") {
            let mut alternatives = Vec::new();
            while alternatives.is_empty() || self.cursor().take("or") {
                let mut comparisons = self.chain()?;
                while self.cursor().take("and") {
                    comparisons.extend(self.chain()?);
                }
                alternatives.push(comparisons);
            }
            clauses.push(alternatives);
        }
        Ok(Condition { clauses })
    }

    /// Reads `a < b` or `a < b < c`.
    fn chain(&mut self) -> Result<Vec<Comparison>, Fault> {
        let mut left = self.sum()?;
        let mut comparisons = Vec::new();
        while let Some(relation) = Relation::ALL
            .into_iter()
            .find(|relation| self.cursor().take(relation.spelling()))
        {
            let right = self.sum()?;
            comparisons.push(Comparison {
                left,
                relation,
                right: right.clone(),
            });
            left = right;
        }
        if comparisons.is_empty() {
            return Err(self
                .cursor()
                .expected("a comparison such as `<`, `>=` or `=`"));
        }
        Ok(comparisons)
    }
}

/// The length of the run of characters at the start of `text` that pass `test`.
pub(super) fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|character| !test(character))
        .unwrap_or(text.len())
}

/// The length of the decimal, without a power of ten, at the start of `text`.
pub(super) fn decimal(text: &str) -> usize {
    let digits = |text: &str| run(text, |character| character.is_ascii_digit());
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(decimals) if decimals > 0 => whole + 1 + decimals,
        _ => whole,
    }
}

/// The tokens `mark`, `open`, the script's sign and digits, `close`, for `²` or `₁` at the start of `text`.
pub(super) fn script(
    text: &str,
    start: usize,
    shown: fn(char) -> Option<char>,
    [mark, open, close]: [&'static str; 3],
) -> (Vec<Token>, usize) {
    let length = run(text, |character| shown(character).is_some());
    let mut kinds = vec![Kind::Mark(mark), Kind::Mark(open)];
    for character in text[..length].chars().filter_map(shown) {
        match (unicode::mark(character), kinds.last_mut()) {
            (Some(mark), _) => kinds.push(Kind::Mark(mark)),
            (None, Some(Kind::Number(digits))) => digits.push(character),
            (None, _) => kinds.push(Kind::Number(character.to_string())),
        }
    }
    kinds.push(Kind::Mark(close));
    (
        kinds
            .into_iter()
            .map(|kind| Token::new(kind, start..start + length))
            .collect(),
        length,
    )
}

pub(super) fn stray(start: usize, character: char, advice: &str) -> Fault {
    let message = format!("unexpected character {character:?}{advice}");
    Fault::at(start..start + character.len_utf8(), message)
}
