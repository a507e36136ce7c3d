//! Formulae as they are written: one tree, read from plain text or LaTeX and printed as plain text.

mod condition;
mod error;
mod expr;
mod latex;
mod plain;
mod print;
mod remainder;
#[cfg(test)]
mod tests;
mod token;
mod unicode;

pub(crate) use condition::{Comparison, Condition, Relation};
pub(crate) use error::{Fault, Span};
pub(crate) use expr::{Equation, Expr, Factor, Literal, Name, Term};
pub(crate) use remainder::Remainder;
use token::Reader;

/// The most characters in a formula.
const MAX_LENGTH: usize = 50_000;
/// The deepest nesting of brackets, signs and exponents.
const MAX_NESTING: usize = 100;

/// A way of spelling formulae.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Plain,
    Latex,
}

impl Syntax {
    /// Reads one `left = right`.
    pub(crate) fn equation(self, text: &str) -> Result<Equation, Fault> {
        match self {
            Self::Plain => plain::Parser::new(text)?.whole(plain::Parser::equation),
            Self::Latex => {
                let equation = latex::Parser::new(text)?.whole(latex::Parser::equation)?;
                [&equation.left, &equation.right]
                    .into_iter()
                    .try_for_each(|side| require_plain_names(side, text))?;
                Ok(equation)
            }
        }
    }

    /// Reads a condition such as `k > 0, abs(s) < alpha`.
    pub(crate) fn condition(self, text: &str) -> Result<Condition, Fault> {
        match self {
            Self::Plain => plain::Parser::new(text)?.whole(Reader::condition),
            Self::Latex => latex::Parser::new(text)?.whole(Reader::condition),
        }
    }
}

/// Reads one expression in plain syntax.
pub(crate) fn expression(text: &str) -> Result<Expr, Fault> {
    plain::Parser::new(text)?.whole(plain::Parser::sum)
}

/// Refuses what LaTeX can decorate a letter with but no name can hold, as in `x_{1+}`.
fn require_plain_names(expr: &Expr, text: &str) -> Result<(), Fault> {
    if let Expr::Name(name) | Expr::Call(name, _) | Expr::Apply(name, _) = expr
        && expression(&name.text).ok() != Some(Expr::Name(name.clone()))
    {
        return Err(Fault::at(
            name.span,
            format!("unknown name `{}`", &text[name.span.start..name.span.end]),
        ));
    }
    expr.children()
        .into_iter()
        .try_for_each(|child| require_plain_names(child, text))
}
