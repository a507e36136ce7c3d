//! What deciding one formula can come to.

use std::fmt::{self, Display, Formatter};

use num_complex::Complex64;

use super::numeric::{DOUBLE, Enclosure, Estimate, Interval, Point};
use crate::budget::Spent;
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
        /// A bound on |left − right| at every point, relative to the largest term that does not cancel exactly.
        tolerance: f64,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Refutation {
    /// `Exact` if the residual is provably not zero.
    pub(crate) method: Method,
    pub(crate) grounds: Grounds,
    /// left − right, with all that cancels taken out, where that is short enough to read.
    pub(crate) residual: Option<Expr>,
    pub(crate) witness: Witness,
    /// The part of the domain where the formula did hold, if it held anywhere.
    pub(crate) held: Option<String>,
}

/// What a refutation rests on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grounds {
    Algebra,
    Enclosures,
    Estimate(Estimate),
}

/// A point where the two sides differ.
#[derive(Clone, Debug, Default)]
pub(crate) struct Witness {
    /// Each symbol and arbitrary function, with its value.
    pub(crate) at: Vec<(String, String)>,
    /// The same point as numbers.
    pub(super) point: Point,
    /// Left and right, unless they are too costly or too vague apart.
    pub(crate) sides: Option<[Complex64; 2]>,
    /// Kept apart, since it may be below the rounding error of the sides.
    pub(crate) difference: Complex64,
    /// The same three as text, which goes beyond the range of doubles.
    shown: [String; 3],
    /// What the values are of, if not of the sides themselves.
    pub(crate) subject: Option<String>,
}

impl From<Spent> for Decision {
    fn from(spent: Spent) -> Self {
        Self::Undecided(spent.to_string())
    }
}

impl Decision {
    /// The decision on two formulae together.
    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Holds(one), Self::Holds(other)) => Self::Holds(one.and(other)),
            (refuted @ Self::Refuted(_), _) | (_, refuted @ Self::Refuted(_)) => refuted,
            (doubt @ Self::Undecided(_), _) | (_, doubt) => doubt,
        }
    }

    /// The decision, given that an earlier step was only sampled.
    pub(super) fn resting_on_samples(self) -> Self {
        match self {
            Self::Holds(Support::Proof) => Self::Holds(Support::Samples {
                points: 1,
                skipped: 0,
                tolerance: 1e-7,
            }),
            Self::Refuted(mut refutation) if refutation.is_certified() => {
                let caveat = Some("a step of the series was sampled");
                refutation.grounds = Grounds::Estimate(Estimate {
                    bits: DOUBLE,
                    caveat,
                    may_miss: false,
                });
                refutation.method = Method::Numeric;
                Self::Refuted(refutation)
            }
            other => other,
        }
    }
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

/// Whether too little of a value is known for it to be quoted, as when it lies across a branch cut.
pub(super) fn is_vague(value: &Enclosure, beside: &Enclosure) -> bool {
    let size = value.log2_size().max(beside.log2_size());
    !value.is_bounded() || value.width().log2_size() > size - 7.0
}

/// A complex number to seven digits, as a formula would spell it. A vague one is given as ranges.
fn rounded(value: &Enclosure) -> String {
    let digits = |part: &Interval| match part.to_decimal(7).parse::<f64>() {
        Ok(short) if (1e-4..1e7).contains(&short.abs()) => format!("{short}"),
        Ok(short) if short.is_normal() => format!("{short:e}"),
        _ => part.to_decimal(7),
    };
    let shows =
        |part: &Interval| !part.contains_zero() && part.log2_size() > value.log2_size() - 40.0;
    let (re, im) = (value.re(), value.im());
    if value.is_bounded() && !value.contains_zero() && is_vague(value, value) {
        let [re, im] = [re, im].map(|part| {
            format!(
                "({} to {})",
                digits(&part.lower_end()),
                digits(&part.upper_end())
            )
        });
        return if value.is_real() {
            re
        } else {
            format!("{re} + {im}*I")
        };
    }
    match (shows(re), shows(im)) {
        (false, false) => "0".to_owned(),
        (true, false) => digits(re),
        (false, true) => format!("{}*I", digits(im)),
        (true, true) => format!(
            "{} {} {}*I",
            digits(re),
            if im.is_negative() { '-' } else { '+' },
            digits(&im.abs())
        ),
    }
}

impl Refutation {
    /// Whether it is a proof.
    pub(crate) fn is_certified(&self) -> bool {
        !matches!(self.grounds, Grounds::Estimate(_))
    }

    /// What the refutation rests on.
    pub(crate) fn grounds(&self) -> String {
        match self.grounds {
            Grounds::Algebra => "exact: the residual is not zero".to_owned(),
            Grounds::Enclosures => {
                "certified: at the counterexample, rigorous bounds on the difference exclude zero"
                    .to_owned()
            }
            Grounds::Estimate(Estimate { bits, caveat, .. }) => format!(
                "numerical, not a proof: the difference is far beyond its estimated error, in {}{}",
                if bits > DOUBLE {
                    "38-digit arithmetic"
                } else {
                    "double precision"
                },
                caveat.map_or(String::new(), |caveat| format!("; {caveat}"))
            ),
        }
    }
}

impl Witness {
    pub(super) fn new(
        at: Vec<(String, String)>,
        sides: Option<[Enclosure; 2]>,
        difference: &Enclosure,
    ) -> Self {
        let sides = sides.filter(|sides| !sides.iter().any(|side| is_vague(side, difference)));
        let [left, right] = sides
            .as_ref()
            .map_or_else(Default::default, |sides| sides.each_ref().map(rounded));
        Self {
            at,
            point: Point::new(),
            sides: sides.map(|sides| sides.map(|side| side.to_complex())),
            difference: difference.to_complex(),
            shown: [left, right, rounded(difference)],
            subject: None,
        }
    }

    pub(crate) fn difference(&self) -> &str {
        &self.shown[2]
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
        if let Some(subject) = &self.subject {
            write!(out, "{subject}: ")?;
        }
        if let (Some(_), [left, right, _]) = (self.sides, &self.shown) {
            write!(out, "left = {left}, right = {right}, ")?;
        }
        write!(out, "difference = {}{}", self.difference(), place(&self.at))
    }
}
