//! Sums as text, in the syntax of claims, and as LaTeX, in the paper's notation.

use std::fmt;

use dashu_base::{Signed, UnsignedAbs};
use dashu_int::IBig;

use super::grouping::Group;
use super::{Factor, Operator, Sum, Symbol, Word};

/// A way to spell a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Text,
    Latex,
}

impl Notation {
    pub(crate) fn sum(self, sum: &Sum) -> String {
        let groups = sum.groups();
        signed_list(
            groups
                .iter()
                .map(|group| (group.rational.is_negative(), self.magnitude(group))),
        )
    }

    pub(crate) fn word(self, word: &Word) -> String {
        let powers = word
            .powers()
            .map(|(factor, power)| self.power(self.factor(factor), power as i64));
        self.product(&powers.collect::<Vec<_>>())
    }

    /// A group without its sign.
    fn magnitude(self, group: &Group) -> String {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        let integer = group.rational.numerator().unsigned_abs();
        above.extend((!integer.is_one()).then(|| integer.to_string()));
        let divisor = group.rational.denominator();
        below.extend((!divisor.is_one()).then(|| divisor.to_string()));
        let numbers = above.len();

        for (symbol, power) in group.powers() {
            let side = if power > 0 { &mut above } else { &mut below };
            side.push(self.power(self.symbol(symbol), power.unsigned_abs().into()));
        }
        if group.polynomial.len() > 1 {
            let polynomial = self.polynomial(&group.polynomial);
            let fills_numerator = self == Self::Latex && above.is_empty() && !below.is_empty();
            above.push(if fills_numerator {
                polynomial
            } else {
                format!("({polynomial})")
            });
        }

        let mut word =
            Vec::from_iter((!group.word.factors().is_empty()).then(|| self.word(group.word)));
        // `Pi[f]/2` reads better than `1/2*Pi[f]`.
        if below.is_empty() || (self == Self::Text && above.len() == numbers) {
            above.append(&mut word);
        }
        let (top, bottom) = (self.product(&above), self.product(&below));
        let fraction = match (self, below.len()) {
            (_, 0) => top,
            (Self::Text, 1) => format!("{top}/{bottom}"),
            (Self::Text, _) => format!("{top}/({bottom})"),
            (Self::Latex, _) => format!(r"\frac{{{top}}}{{{bottom}}}"),
        };
        word.insert(0, fraction);
        self.product(&word)
    }

    fn polynomial(self, coefficients: &[IBig]) -> String {
        let terms = (0..)
            .zip(coefficients)
            .filter(|(_, value)| !value.is_zero());
        signed_list(terms.map(|(power, value)| {
            let size = value.unsigned_abs();
            let mut factors = Vec::from_iter((!size.is_one()).then(|| size.to_string()));
            factors.extend((power > 0).then(|| self.power(self.symbol(Symbol::V), power)));
            (value.is_negative(), self.product(&factors))
        }))
    }

    fn factor(self, factor: &Factor) -> String {
        match factor {
            &Factor::Front { t, z } => {
                let subscript = "t".repeat(t as usize) + &"z".repeat(z as usize);
                match (self, subscript.len()) {
                    (_, 0) => "f".to_owned(),
                    (Self::Text, _) | (_, 1) => format!("f_{subscript}"),
                    (Self::Latex, _) => format!("f_{{{subscript}}}"),
                }
            }
            Factor::Applied {
                operators,
                argument,
            } => {
                let opening: String = operators
                    .iter()
                    .map(|&operator| self.operator(operator) + "[")
                    .collect();
                opening + &self.word(argument) + &"]".repeat(operators.len())
            }
        }
    }

    pub(crate) fn operator(self, operator: Operator) -> String {
        match self {
            Self::Text => operator.to_string(),
            Self::Latex => operator.latex(),
        }
    }

    fn symbol(self, symbol: Symbol) -> String {
        match self {
            Self::Text => symbol.to_string(),
            Self::Latex => symbol.latex(),
        }
    }

    pub(crate) fn power(self, base: String, power: i64) -> String {
        match (self, power) {
            (_, 1) => base,
            (Self::Text, _) | (_, 0..=9) => format!("{base}^{power}"),
            (Self::Latex, _) => format!("{base}^{{{power}}}"),
        }
    }

    pub(crate) fn product(self, factors: &[String]) -> String {
        match (self, factors) {
            (_, []) => "1".to_owned(),
            (Self::Text, _) => factors.join("*"),
            (Self::Latex, _) => factors.join(" "),
        }
    }
}

/// Joins (is negative, magnitude) pairs with their signs; no terms give `0`.
pub(crate) fn signed_list(terms: impl Iterator<Item = (bool, String)>) -> String {
    let mut text = String::new();
    for (negative, magnitude) in terms {
        text += match (text.is_empty(), negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &magnitude;
    }
    if text.is_empty() {
        "0".to_owned()
    } else {
        text
    }
}

impl fmt::Display for Sum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&Notation::Text.sum(self))
    }
}

impl fmt::Debug for Sum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
