//! What a theory may add to the way that LaTeX is read.

use super::{Parser, symbol};
use crate::formula::{Expr, Factor, Fault, Span};

/// A theory's own spellings. The defaults read mathematics as anyone writes it.
pub(crate) trait Notation: Sync {
    /// Reads the rest of whatever starts with the letter or command `base`.
    fn named(&self, parser: &mut Parser<'_>, base: String, start: Span) -> Result<Expr, Fault> {
        let name = parser.decorated(base, start)?;
        let text = name.plain() + &"_p".repeat(name.primes);
        let expr = symbol(&text, parser.cursor.since(start));
        Ok(name
            .raised
            .map_or(expr.clone(), |raised| raised.with_child(0, expr)))
    }

    /// Whether the superscript that comes next is part of the name of `_base`.
    fn sees_label(&self, _parser: &Parser<'_>, _base: &str) -> bool {
        false
    }

    /// The letters that mark derivatives in a subscript.
    fn variables(&self) -> &'static [&'static str] {
        &[]
    }

    /// Factors that stand side by side, each with the place where it starts.
    fn product(&self, factors: Vec<Factor>, _starts: &[Span]) -> Result<Expr, Fault> {
        Ok(Expr::product(factors))
    }

    /// Products joined by `*` or `\otimes`, the last of which is at `_sign`.
    fn starred(&self, factors: Vec<Factor>, _sign: Span) -> Result<Expr, Fault> {
        Ok(Expr::product(factors))
    }

    /// The last word on the sides of a formula, once all of it is read.
    fn finish(&self, _sides: &mut [&mut Expr]) -> Result<(), Fault> {
        Ok(())
    }
}

/// The notation of no theory.
pub(crate) struct Neutral;

impl Notation for Neutral {}
