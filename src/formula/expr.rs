//! The tree of a formula.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Fault, Span};

/// The most digits in a number, and its largest power of ten.
const MAX_DIGITS: usize = 300;

/// One `left = right`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Equation {
    pub(crate) left: Expr,
    pub(crate) right: Expr,
}

/// An expression, term for term as it was written. Brackets are implied by the nesting.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Number(Literal),
    Name(Name),
    /// `name(arguments)`
    Call(Name, Vec<Expr>),
    /// `Operator[argument]`
    Apply(Name, Box<Expr>),
    /// Several terms, or one negated term.
    Sum(Vec<Term>),
    /// Several factors, of which the first multiplies.
    Product(Vec<Factor>),
    Power(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) negative: bool,
    pub(crate) expr: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Factor {
    pub(crate) divides: bool,
    pub(crate) expr: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Span,
}

/// A number without a sign. A decimal stands for exactly the fraction that it spells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Literal {
    pub(crate) text: String,
    pub(crate) value: RBig,
}

impl Literal {
    /// Reads `12`, `0.5` or `1e-3`.
    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        let malformed = || Fault::new(format!("`{text}` is not a number"));
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent = exponent
            .parse::<i32>()
            .ok()
            .filter(|power| power.unsigned_abs() as usize <= MAX_DIGITS);
        let Some(exponent) = exponent.filter(|_| mantissa.len() <= MAX_DIGITS) else {
            return Err(Fault::new(format!(
                "a number is limited to {MAX_DIGITS} digits, and its power of ten to ±{MAX_DIGITS}"
            )));
        };
        let digits: UBig = format!("{whole}{decimals}")
            .parse()
            .map_err(|_| malformed())?;
        let shift = exponent - decimals.len() as i32;
        let scale = RBig::from(UBig::from(10u8).pow(shift.unsigned_abs() as usize));
        let value = if shift < 0 {
            RBig::from(digits) / scale
        } else {
            RBig::from(digits) * scale
        };
        Ok(Self {
            text: text.to_owned(),
            value,
        })
    }

    /// The shortest decimal that rounds to `value`, which must be finite, as an exact fraction.
    pub(crate) fn decimal(value: f64) -> RBig {
        let size =
            Self::parse(&format!("{:e}", value.abs())).map_or(RBig::ZERO, |literal| literal.value);
        if value < 0.0 { -size } else { size }
    }
}

impl Name {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self::at(text, Span::default())
    }

    pub(crate) fn at(text: impl Into<String>, span: Span) -> Self {
        let text = text.into();
        Self { text, span }
    }

    /// The call of this name.
    pub(crate) fn of(self, arguments: impl Into<Vec<Expr>>) -> Expr {
        Expr::Call(self, arguments.into())
    }
}

impl Factor {
    pub(crate) fn times(expr: Expr) -> Self {
        let divides = false;
        Self { divides, expr }
    }

    pub(crate) fn over(expr: Expr) -> Self {
        let divides = true;
        Self { divides, expr }
    }
}

impl Expr {
    pub(crate) fn name(text: impl Into<String>) -> Self {
        Self::Name(Name::new(text))
    }

    pub(crate) fn call(name: impl Into<String>, arguments: Vec<Self>) -> Self {
        Self::Call(Name::new(name), arguments)
    }

    pub(crate) fn integer(value: impl Into<IBig>) -> Self {
        Self::rational(&RBig::from(value.into()))
    }

    pub(crate) fn rational(value: &RBig) -> Self {
        let whole = |value: UBig| {
            Self::Number(Literal {
                text: value.to_string(),
                value: value.into(),
            })
        };
        let (sign, numerator) = value.numerator().clone().into_parts();
        let mut expr = whole(numerator);
        if !value.denominator().is_one() {
            expr = expr.over(whole(value.denominator().clone()));
        }
        Self::sum(vec![Term {
            negative: sign == dashu_base::Sign::Negative,
            expr,
        }])
    }

    /// The sum of at least one term.
    pub(crate) fn sum(mut terms: Vec<Term>) -> Self {
        match terms.pop_if(|last| !last.negative) {
            Some(only) if terms.is_empty() => only.expr,
            last => Self::Sum(terms.into_iter().chain(last).collect()),
        }
    }

    /// The product of at least one factor. `a*(b/c)` is `a*b/c`, so both syntaxes give one tree.
    pub(crate) fn product(factors: Vec<Factor>) -> Self {
        let mut flat = Vec::new();
        for factor in factors {
            match factor {
                Factor {
                    divides: false,
                    expr: Self::Product(inner),
                } => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.first().is_none_or(|first| first.divides) {
            flat.insert(0, Factor::times(Self::integer(1)));
        }
        if flat.len() == 1 {
            flat.remove(0).expr
        } else {
            Self::Product(flat)
        }
    }

    /// `number × above/below` for a positive number, as one fraction.
    pub(crate) fn fraction(number: RBig, mut above: Vec<Factor>, mut below: Vec<Factor>) -> Self {
        let (numerator, denominator) = number.into_parts();
        for (factors, whole) in [(&mut above, numerator), (&mut below, denominator.into())] {
            if !whole.is_one() {
                factors.insert(0, Factor::times(Self::integer(whole)));
            }
        }
        if !below.is_empty() {
            above.push(Factor::over(Self::product(below)));
        }
        Self::product(above)
    }

    /// The expression with the fraction in each product written as a decimal, as a sampled value is.
    pub(crate) fn in_decimals(&self) -> Self {
        let inner = self.children().into_iter().enumerate();
        let expr = inner.fold(self.clone(), |expr, (index, child)| match child {
            Self::Number(_) => expr,
            _ => expr.with_child(index, child.in_decimals()),
        });
        let Self::Product(factors) = &expr else {
            return expr;
        };
        let (mut number, mut others) = (RBig::ONE, Vec::new());
        for factor in factors {
            match &factor.expr {
                Self::Number(Literal { value, .. }) if !value.is_zero() => {
                    number *= value.pow(if factor.divides { -1 } else { 1 })
                }
                _ => others.push(factor.clone()),
            }
        }
        match Literal::parse(&number.to_f64().value().to_string()) {
            Ok(literal) if literal.value == number && !number.is_one() => {
                others.insert(0, Factor::times(Self::Number(literal)));
                Self::product(others)
            }
            _ => expr,
        }
    }

    pub(crate) fn over(self, other: Self) -> Self {
        Self::product(vec![Factor::times(self), Factor::over(other)])
    }

    pub(crate) fn raised_to(self, exponent: Self) -> Self {
        Self::Power(Box::new(self), Box::new(exponent))
    }

    /// The terms of a sum, or the expression as its own one term.
    pub(crate) fn terms(&self) -> Vec<Term> {
        match self {
            Self::Sum(terms) => terms.clone(),
            other => vec![Term {
                negative: false,
                expr: other.clone(),
            }],
        }
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Sum(mut terms) if terms.len() == 1 => terms.remove(0).expr,
            expr => Self::Sum(vec![Term {
                negative: true,
                expr,
            }]),
        }
    }

    pub(crate) fn children(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Name(_) => Vec::new(),
            Self::Call(_, arguments) => arguments.iter().collect(),
            Self::Apply(_, argument) => vec![argument],
            Self::Sum(terms) => terms.iter().map(|term| &term.expr).collect(),
            Self::Product(factors) => factors.iter().map(|factor| &factor.expr).collect(),
            Self::Power(base, exponent) => vec![base, exponent],
        }
    }

    /// A copy with the child at `index` replaced.
    pub(crate) fn with_child(&self, index: usize, child: Self) -> Self {
        let mut copy = self.clone();
        match &mut copy {
            Self::Number(_) | Self::Name(_) => {}
            Self::Call(_, arguments) => arguments[index] = child,
            Self::Apply(_, argument) => **argument = child,
            Self::Sum(terms) => terms[index].expr = child,
            Self::Product(factors) => {
                factors[index].expr = child;
                return Self::product(std::mem::take(factors));
            }
            Self::Power(base, exponent) => **(if index == 0 { base } else { exponent }) = child,
        }
        copy
    }

    /// The first name that passes `test`, whether it stands alone, is called or is applied.
    pub(crate) fn find_name(&self, test: &dyn Fn(&str) -> bool) -> Option<&Name> {
        match self {
            Self::Name(name) | Self::Call(name, _) | Self::Apply(name, _) if test(&name.text) => {
                Some(name)
            }
            _ => self
                .children()
                .into_iter()
                .find_map(|child| child.find_name(test)),
        }
    }

    /// The place of the first name in the expression.
    pub(crate) fn span(&self) -> Option<Span> {
        self.find_name(&|_| true).map(|name| name.span)
    }
}
