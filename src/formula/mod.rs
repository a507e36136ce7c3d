//! Formulae as they are written: one tree, read from plain text or LaTeX and printed as plain text.

mod condition;
mod error;
mod expr;
pub(crate) mod latex;
mod plain;
mod print;
mod remainder;
#[cfg(test)]
pub(crate) mod tests;
mod token;
mod unicode;

pub(crate) use condition::{Comparison, Condition, Relation};
pub(crate) use error::{Fault, Span};
pub(crate) use expr::{Equation, Expr, Factor, Literal, Name, Term};
pub(crate) use latex::Notation;
pub(crate) use remainder::Remainder;
use token::Reader;

/// The most characters in a formula.
const MAX_LENGTH: usize = 50_000;
/// The deepest nesting of brackets, signs and exponents.
const MAX_NESTING: usize = 100;

/// A way of spelling formulae.
#[derive(Clone, Copy)]
pub(crate) enum Syntax<'a> {
    Plain,
    Latex(&'a dyn Notation),
}

impl Syntax<'_> {
    /// Reads one `left = right`.
    pub(crate) fn equation(self, text: &str) -> Result<Equation, Fault> {
        match self {
            Self::Plain => plain::Parser::new(text)?.whole(plain::Parser::equation),
            Self::Latex(notation) => {
                let mut equation = latex::Parser::new(text, notation)?.whole(Reader::equation)?;
                notation.finish(&mut [&mut equation.left, &mut equation.right])?;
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
            Self::Latex(notation) => {
                let mut condition = latex::Parser::new(text, notation)?.whole(Reader::condition)?;
                let comparisons = condition.clauses.iter_mut().flatten().flatten();
                let sides = comparisons.flat_map(|each| [&mut each.left, &mut each.right]);
                notation.finish(&mut sides.collect::<Vec<_>>())?;
                Ok(condition)
            }
        }
    }
}

/// Reads one expression in plain syntax.
pub(crate) fn expression(text: &str) -> Result<Expr, Fault> {
    plain::Parser::new(text)?.whole(plain::Parser::sum)
}

/// Refuses what LaTeX can decorate a letter with but no name can hold, as in `x_{1+}`.
fn require_plain_names(expr: &Expr, text: &str) -> Result<(), Fault> {
    match expr.find_name(&|name| expression(name).ok() != Some(Expr::name(name))) {
        Some(Name { span, .. }) => Err(Fault::at(
            *span,
            format!("unknown name `{}`", &text[span.start..span.end]),
        )),
        None => Ok(()),
    }
}
