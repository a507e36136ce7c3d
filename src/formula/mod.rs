//! Formulae as they are written: one tree, read from plain text or LaTeX and printed as plain text.

mod condition;
mod error;
mod expr;
pub(crate) mod latex;
mod plain;
mod print;
mod scope;
#[cfg(test)]
pub(crate) mod tests;
mod token;
mod unicode;

pub(crate) use condition::{Comparison, Condition, Relation};
pub(crate) use error::{Fault, Span};
pub(crate) use expr::{Equation, Expr, Factor, Literal, Name, Term};
pub(crate) use latex::{Dialect, Notation, Role, Roles};
use token::Reader;

/// The most characters in a formula.
const MAX_LENGTH: usize = 50_000;
/// The deepest nesting of brackets, signs and exponents.
const MAX_NESTING: usize = 100;

/// A way of spelling formulae.
#[derive(Clone, Copy)]
pub(crate) enum Syntax<'a> {
    Plain,
    Latex(Dialect<'a>),
}

impl Syntax<'_> {
    /// Reads `left = right`. In LaTeX, a chain or a double sign states several equations.
    pub(crate) fn equations(self, text: &str) -> Result<Vec<Equation>, Fault> {
        match self {
            Self::Plain => Ok(vec![plain::Parser::new(text)?.whole(Reader::equation)?]),
            Self::Latex(dialect) => dialect.equations(text),
        }
    }

    /// Reads one `left = right`.
    pub(crate) fn equation(self, text: &str) -> Result<Equation, Fault> {
        let one = <[Equation; 1]>::try_from(self.equations(text)?);
        one.map(|[equation]| equation).map_err(|_| {
            Fault::at(
                0..text.len(),
                "expected one `left = right`, with no double sign",
            )
        })
    }

    /// Reads a condition such as `k > 0, abs(s) < alpha`.
    pub(crate) fn condition(self, text: &str) -> Result<Condition, Fault> {
        match self {
            Self::Plain => plain::Parser::new(text)?.whole(Reader::condition),
            Self::Latex(dialect) => dialect.condition(text),
        }
    }
}

/// Reads one expression in plain syntax.
pub(crate) fn expression(text: &str) -> Result<Expr, Fault> {
    plain::Parser::new(text)?.whole(plain::Parser::sum)
}
