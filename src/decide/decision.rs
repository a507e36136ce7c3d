//! What deciding one formula can come to.

use std::fmt::{self, Display, Formatter};

use num_complex::Complex64;

use crate::formula::Expr;

/// How a verdict was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Nothing was decided.
    None,
    /// By a proof.
    Exact,
    /// By evaluating the two sides.
    Numeric,
}

#[derive(Clone, Debug)]
pub(crate) enum Decision {
    Holds(Support),
    Refuted(Box<Refutation>),
    /// Neither shown nor refuted, for this reason.
    Undecided(String),
}

/// Why a formula is taken to hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Support {
    /// The two sides have one normal form.
    Proof,
    /// The two sides agree at sampled points, which is evidence and not proof.
    Samples {
        points: usize,
        /// Points where a side had no value, or none accurate enough.
        skipped: usize,
        /// A bound on |left − right|/max(1, |left|, |right|) at every point.
        tolerance: f64,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Refutation {
    /// `Exact` if the residual is provably not zero.
    pub(crate) method: Method,
    /// left − right, with all that cancels taken out, where that is short enough to read.
    pub(crate) residual: Option<Expr>,
    pub(crate) witness: Option<Witness>,
    /// The part of the domain where the formula did hold, if it held anywhere.
    pub(crate) held: Option<String>,
}

/// A point where the two sides differ.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// Each symbol and arbitrary function, with its value.
    pub(crate) at: Vec<(String, String)>,
    /// Left and right, unless they are too costly to evaluate apart.
    pub(crate) sides: Option<[Complex64; 2]>,
    /// Kept apart, since it may be below the rounding error of the sides.
    pub(crate) difference: Complex64,
}

impl Support {
    /// The tolerance as text; none for a proof, or for whole numbers such as signs that are simply equal.
    pub(crate) fn tolerance(self) -> Option<String> {
        match self {
            Self::Samples { tolerance, .. } if tolerance > 0.0 => Some(format!("{tolerance:.0e}")),
            _ => None,
        }
    }

    pub(crate) fn method(self) -> Method {
        if self == Self::Proof {
            Method::Exact
        } else {
            Method::Numeric
        }
    }

    /// The support for two formulae together, which is that of the weaker.
    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Proof, weaker) | (weaker, Self::Proof) => weaker,
            (
                Self::Samples {
                    points,
                    skipped,
                    tolerance,
                },
                Self::Samples {
                    points: more,
                    skipped: others,
                    tolerance: bound,
                },
            ) => Self::Samples {
                points: points + more,
                skipped: skipped + others,
                tolerance: tolerance.max(bound),
            },
        }
    }
}

impl Display for Method {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::None => "none",
            Self::Exact => "exact",
            Self::Numeric => "numeric",
        })
    }
}

impl Display for Support {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self::Samples {
            points, skipped, ..
        } = *self
        else {
            return out.write_str("exact: both sides have the same normal form");
        };
        let tolerance = self.tolerance().unwrap_or_else(|| "0".to_owned());
        let plural = if points == 1 { "" } else { "s" };
        write!(
            out,
            "numerical, not a proof: agrees to a tolerance of {tolerance} at {points} point{plural}"
        )?;
        if skipped > 0 {
            write!(out, "; {skipped} more could not be evaluated")
        } else {
            Ok(())
        }
    }
}

/// A complex number to seven digits, as a formula would spell it.
fn rounded(value: Complex64) -> String {
    let digits = |part: f64| {
        let short: f64 = format!("{part:.6e}").parse().unwrap_or(part);
        if short == 0.0 || (1e-4..1e7).contains(&short.abs()) {
            format!("{}", short + 0.0)
        } else {
            format!("{short:e}")
        }
    };
    let noise = 1e-12 * value.norm();
    match (value.re.abs() > noise, value.im.abs() > noise) {
        (_, false) => digits(value.re),
        (false, true) => format!("{}*I", digits(value.im)),
        (true, true) => format!(
            "{} {} {}*I",
            digits(value.re),
            if value.im < 0.0 { '-' } else { '+' },
            digits(value.im.abs())
        ),
    }
}

impl Refutation {
    /// What the refutation rests on.
    pub(crate) fn grounds(&self) -> &'static str {
        match self.method {
            Method::Exact => "exact: the residual is not zero",
            _ => "numerical: the difference is confirmed in 38-digit arithmetic",
        }
    }
}

impl Witness {
    pub(crate) fn difference(&self) -> String {
        rounded(self.difference)
    }
}

/// ` at ` and the point, in the syntax of `--where`; nothing if there are no symbols.
pub(super) fn place(point: &[(String, String)]) -> String {
    let each = point.iter().enumerate();
    each.map(|(index, (name, value))| {
        format!("{}{name} = {value}", if index == 0 { " at " } else { ", " })
    })
    .collect()
}

impl Display for Witness {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some([left, right]) = self.sides.map(|sides| sides.map(rounded)) {
            write!(out, "left = {left}, right = {right}, ")?;
        }
        write!(out, "difference = {}{}", self.difference(), place(&self.at))
    }
}
