//! Prints a tree in plain syntax, so that reading it back gives the same tree.

use std::fmt::{self, Display, Formatter};

use super::{Equation, Expr};

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// An expression in brackets, unless it binds at least this tightly.
struct Within<'a>(&'a Expr, Binding);

impl Display for Within<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(expr, needed) = *self;
        let binding = match expr {
            Expr::Sum(_) => Binding::Sum,
            Expr::Product(_) => Binding::Product,
            Expr::Power(..) => Binding::Power,
            _ => Binding::Atom,
        };
        if binding < needed {
            write!(out, "({expr})")
        } else {
            write!(out, "{expr}")
        }
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(literal) => out.write_str(&literal.text),
            Self::Name(name) => out.write_str(&name.text),
            Self::Call(name, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Self::to_string).collect();
                write!(out, "{}({})", name.text, arguments.join(", "))
            }
            Self::Apply(name, argument) => write!(out, "{}[{argument}]", name.text),
            Self::Sum(terms) => terms.iter().enumerate().try_for_each(|(index, term)| {
                let sign = match (index, term.negative) {
                    (0, false) => "",
                    (0, true) => "-",
                    (_, false) => " + ",
                    (_, true) => " - ",
                };
                write!(out, "{sign}{}", Within(&term.expr, Binding::Product))
            }),
            Self::Product(factors) => factors.iter().enumerate().try_for_each(|(index, factor)| {
                let operator = match (index, factor.divides) {
                    (0, _) => "",
                    (_, false) => "*",
                    (_, true) => "/",
                };
                write!(out, "{operator}{}", Within(&factor.expr, Binding::Power))
            }),
            Self::Power(base, exponent) => {
                let [base, exponent] = [base, exponent].map(|part| Within(part, Binding::Atom));
                write!(out, "{base}^{exponent}")
            }
        }
    }
}

impl Display for Equation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{} = {}", self.left, self.right)
    }
}
