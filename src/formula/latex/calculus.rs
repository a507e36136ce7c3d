//! Derivatives and integrals in LaTeX.

use super::{Parser, is_fraction, symbol};
use crate::formula::token::{Kind, Reader};
use crate::formula::{Expr, Fault, Name, Span};

fn is_d(kind: &Kind) -> bool {
    matches!(kind, Kind::Word(word) if word == "d")
        || matches!(kind, Kind::Command(name) if name == "partial" || name == "dd")
}

/// `expr` differentiated `order` times.
pub(crate) fn differentiated(expr: Expr, variable: &Expr, order: usize, span: Span) -> Expr {
    (0..order).fold(expr, |expr, _| {
        Name::at("diff", span).of([expr, variable.clone()])
    })
}

impl Parser<'_> {
    /// `expr` differentiated by each letter of a subscript in turn.
    pub(crate) fn by_letters(&self, expr: Expr, letters: &str, span: Span) -> Result<Expr, Fault> {
        let known = self.notation.variables();
        letters.chars().try_fold(expr, |expr, letter| {
            let letter = letter.to_string();
            if letters.len() > 9 || !known.contains(&letter.as_str()) {
                let known = known.join(" and ");
                return Err(Fault::at(
                    span,
                    format!("a subscript here is read only as up to 9 derivatives in {known}"),
                ));
            }
            Ok(differentiated(expr, &symbol(&letter, span), 1, span))
        })
    }

    /// Whether the `dx` of an open integral comes next.
    pub(super) fn sees_differential(&self) -> bool {
        self.integrals.last() == Some(&None) && is_d(&self.cursor.peek().kind)
    }

    /// Takes the `dx` of an open integral, if it comes next.
    pub(super) fn differential(&mut self) -> Result<bool, Fault> {
        if !self.sees_differential() {
            return Ok(false);
        }
        self.cursor.advance();
        let Expr::Name(variable) = self.variable()? else {
            return Err(self.cursor.expected("a variable"));
        };
        self.integrals.pop();
        self.integrals.push(Some(variable));
        Ok(true)
    }

    /// `\int_lo^hi`, with `dx` before the integrand or after it.
    pub(super) fn integral(&mut self, span: Span) -> Result<Expr, Fault> {
        let (mut lower, mut upper) = (None, None);
        loop {
            if lower.is_none() && self.cursor.take("_") {
                lower = Some(self.script_argument()?);
            } else if upper.is_none() && self.cursor.take("^") {
                upper = Some(self.script_argument()?);
            } else {
                break;
            }
        }
        let (Some(lower), Some(upper)) = (lower, upper) else {
            return Err(Fault::at(span, "an integral needs both of its limits"));
        };
        self.integrals.push(None);
        let integrand = self.product()?;
        let Some(variable) = self.integrals.pop().flatten() else {
            return Err(Fault::at(
                span,
                "this integral has no `dx`; an integrand of several terms needs brackets",
            ));
        };
        Ok(Name::at("integral", span).of([integrand, Expr::Name(variable), lower, upper]))
    }

    /// `\partial_t^2 x`, `\frac{d}{dt} x` or `\frac{\partial x}{\partial t}`, if one comes next.
    pub(super) fn derivative(&mut self) -> Result<Option<Expr>, Fault> {
        let kind = |count| &self.cursor.ahead(count).kind;
        let span = self.cursor.peek().span;
        let (operand, variable, order) = if *kind(0) == Kind::Command("partial".to_owned()) {
            self.cursor.advance();
            let raised_first = self.order()?;
            if !self.cursor.take("_") {
                return Err(self.cursor.expected("a subscript that names the variable"));
            }
            (None, self.argument()?, raised_first * self.order()?)
        } else if is_fraction(kind(0))
            && *kind(1) == Kind::Mark("{")
            && is_d(kind(2))
            && !self.is_integrating()
        {
            self.leibniz_fraction()?
        } else {
            return Ok(None);
        };
        let operand = operand.map_or_else(|| self.lone_operand(), Ok)?;
        Ok(Some(differentiated(operand, &variable, order, span)))
    }

    /// In an integral that still lacks its `dx`, `\frac{dx}{…}` holds it.
    fn is_integrating(&self) -> bool {
        self.integrals.last() == Some(&None)
            && self.cursor.ahead(2).kind != Kind::Command("partial".to_owned())
    }

    fn leibniz_fraction(&mut self) -> Result<(Option<Expr>, Expr, usize), Fault> {
        self.cursor.advance();
        let opening = self.cursor.advance().span;
        self.cursor.advance();
        let order = self.order()?;
        let operand = if self.cursor.take("}") {
            None
        } else {
            Some(self.bracketed("}", opening)?)
        };
        let opening = self.cursor.peek().span;
        if !self.cursor.take("{") || !is_d(&self.cursor.advance().kind) {
            return Err(Fault::at(
                opening,
                "expected the denominator of a derivative, such as `{dt}`",
            ));
        }
        let variable = self.variable()?;
        if self.order()? != order {
            return Err(Fault::at(
                self.cursor.since(opening),
                "the derivative's two orders differ",
            ));
        }
        self.cursor.close("}", opening)?;
        Ok((operand, variable, order))
    }

    fn variable(&mut self) -> Result<Expr, Fault> {
        match self.cursor.peek().kind.clone() {
            Kind::Word(text) | Kind::Command(text) => Ok(symbol(&text, self.cursor.advance().span)),
            _ => Err(self.cursor.expected("a variable")),
        }
    }

    /// The order in `^2`, or 1.
    fn order(&mut self) -> Result<usize, Fault> {
        if !self.cursor.take("^") {
            return Ok(1);
        }
        let span = self.cursor.peek().span;
        let order = self
            .script_argument()?
            .to_string()
            .parse()
            .ok()
            .filter(|order| (1..=9).contains(order));
        order.ok_or_else(|| Fault::at(span, "the order of a derivative is a digit from 1 to 9"))
    }
}
