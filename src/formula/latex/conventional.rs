//! Letters that often stand for one function or constant, though nothing says so: H(x), δ(x), K(k), Pₙ(x), γ, j.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::calculus::slope_at;
use super::commands::among;
use super::{Decorated, Notation, Parser};
use crate::formula::{Expr, Factor, Fault, Name, Span};

/// What a reading took for granted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meanings {
    /// Each as a clause, such as "K is the complete elliptic integral".
    pub(crate) clauses: BTreeSet<String>,
    /// The symbols in the degree of a polynomial.
    pub(crate) degrees: BTreeSet<String>,
}

/// Another notation, and the conventional letters that it leaves alone.
pub(crate) struct Conventional<'a> {
    own: &'a dyn Notation,
    /// Whether γ and j are constants. They are as often symbols.
    has_constants: bool,
    /// Whether K and E take the parameter m = k², and not the modulus k.
    takes_parameter: bool,
    meanings: Mutex<Meanings>,
}

impl<'a> Conventional<'a> {
    /// The readings, with those that assume least first.
    pub(crate) fn readings(own: &'a dyn Notation) -> [Self; 3] {
        [(false, false), (false, true), (true, false)].map(|(has_constants, takes_parameter)| {
            Self {
                own,
                has_constants,
                takes_parameter,
                meanings: Mutex::default(),
            }
        })
    }

    /// Those of all that has been read.
    pub(crate) fn meanings(&self) -> Meanings {
        self.meanings
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    fn note(&self, letter: &str, meaning: &str, degree: Option<&Expr>) {
        let mut meanings = self.meanings.lock().unwrap_or_else(PoisonError::into_inner);
        meanings.clauses.insert(format!("{letter} is {meaning}"));
        meanings
            .degrees
            .extend(degree.into_iter().flat_map(Expr::free_names));
    }

    fn function(&self, parser: &mut Parser<'_>, name: &Decorated) -> Result<Option<Expr>, Fault> {
        let (letter, has_order) = (name.base.as_str(), !name.lowered.is_empty());
        let (function, meaning) = match (letter, has_order, name.label.as_str()) {
            ("H" | "theta" | "Theta", false, "") => ("heaviside", "Heaviside's step"),
            ("delta", false, "") => ("dirac", "Dirac's delta"),
            ("K" | "E", false, "") if name.primes == 0 => (
                if letter == "K" { "ellipk" } else { "ellipe" },
                match self.takes_parameter {
                    true => "the complete elliptic integral of the parameter",
                    false => "the complete elliptic integral of the modulus",
                },
            ),
            ("H", true, "(1)") => ("hankel1", "a Hankel function"),
            ("H", true, "(2)") => ("hankel2", "a Hankel function"),
            ("P", true, "") => ("legendre", "a Legendre polynomial"),
            ("T", true, "") => ("chebyt", "a Chebyshev polynomial of the first kind"),
            ("U", true, "") => ("chebyu", "a Chebyshev polynomial of the second kind"),
            _ => return Ok(None),
        };
        if !parser.sees_arguments() || !parser.cursor.sees("(") && !parser.sees_plain_argument() {
            return Ok(None);
        }
        let mut order = Vec::new();
        if has_order {
            parser.put_back_braced(name.lowered.clone());
            order.push(parser.group()?);
        }
        let Ok([argument]) = <[Expr; 1]>::try_from(parser.listed()?) else {
            return Err(Fault::at(
                name.span,
                "this function is read only with one argument",
            ));
        };
        self.note(letter, meaning, order.first().filter(|_| letter != "H"));
        let is_squared = function.starts_with("ellip") && !self.takes_parameter;
        let call = |x: Expr| {
            let x = if is_squared {
                x.raised_to(Expr::integer(2))
            } else {
                x
            };
            Name::at(function, name.span).of([order.clone(), vec![x]].concat())
        };
        Ok(Some(slope_at(&call, name.primes, argument, name.span)))
    }
}

impl Notation for Conventional<'_> {
    fn spelled(&self, parser: &mut Parser<'_>, name: &Decorated) -> Result<Option<Expr>, Fault> {
        let (text, stem) = (
            name.identifier(),
            name.with(|name| name.primes = 0).identifier(),
        );
        if let Some(own) = self.own.spelled(parser, name)? {
            return Ok(Some(own));
        } else if parser.is_declared(&text) || parser.is_declared(&stem) || !name.accents.is_empty()
        {
            return Ok(None);
        }
        let (constant, meaning) = match text.as_str() {
            _ if !self.has_constants => ("", ""),
            _ if among(&text, "gamma gamma_E gamma_e") => ("euler_gamma", "Euler's constant"),
            "j" | "jmath" => ("I", "the imaginary unit"),
            _ => ("", ""),
        };
        if constant.is_empty() {
            return Ok(self.function(parser, name)?.map(|call| name.raise(call)));
        }
        self.note(&text, meaning, None);
        Ok(Some(name.raise(Expr::Name(Name::at(constant, name.span)))))
    }

    fn accented(
        &self,
        parser: &mut Parser<'_>,
        accent: &str,
        inside: Expr,
        span: Span,
    ) -> Result<Expr, Fault> {
        self.own.accented(parser, accent, inside, span)
    }

    fn variables(&self) -> &'static [&'static str] {
        self.own.variables()
    }

    fn product(&self, factors: Vec<Factor>, starts: &[Span]) -> Result<Expr, Fault> {
        self.own.product(factors, starts)
    }

    fn starred(
        &self,
        parser: &mut Parser<'_>,
        factors: Vec<Factor>,
        sign: Span,
    ) -> Result<Expr, Fault> {
        self.own.starred(parser, factors, sign)
    }

    fn finish(&self, sides: &mut [&mut Expr]) -> Result<(), Fault> {
        self.own.finish(sides)
    }
}
