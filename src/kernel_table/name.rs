//! The kernels that a table can hold.

use std::fmt;
use std::str::FromStr;

use num_complex::Complex64;

use super::{Input, Point};
use crate::Model;
use crate::kernel::{Crack, Error, MAX_ORDER, Quantity, Side};
use crate::table::Quoted;

/// A kernel without its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    A,
    C,
    /// Freund's k(V).
    K,
    G,
    Pi(usize),
    Q(usize),
    S1,
    S2,
    P(usize),
    A1,
    A2,
    Lambda(usize, Side),
}

impl Name {
    /// The highest n of Pₙ, πₙ and Qₙ that has a name.
    const MOMENTS: usize = 4;

    fn all() -> impl Iterator<Item = Self> {
        let moments = (1..=Self::MOMENTS).flat_map(|n| [Self::P(n), Self::Pi(n), Self::Q(n)]);
        let lambdas = (1..=MAX_ORDER)
            .flat_map(|n| [Side::Plus, Side::Minus].map(|side| Self::Lambda(n, side)));
        moments
            .chain([
                Self::A1,
                Self::A2,
                Self::A,
                Self::C,
                Self::K,
                Self::G,
                Self::S1,
                Self::S2,
            ])
            .chain(lambdas)
    }

    /// The kernel whose name this is, in any case.
    pub(crate) fn spelled(text: &str) -> Option<Self> {
        // Most headings are ruled out without a search.
        let is_plausible = text.len() <= 3
            || text
                .get(..6)
                .is_some_and(|start| start.eq_ignore_ascii_case("lambda"));
        is_plausible
            .then(|| Self::all().find(|name| name.to_string().eq_ignore_ascii_case(text)))?
    }

    /// The kernel, with each argument as the input that gives it.
    pub(crate) fn quantity(self) -> Quantity<Input> {
        let (s, k, t, omega) = (Input::S, Input::K, Input::T, Input::Omega);
        match self {
            Self::A => Quantity::A,
            Self::C => Quantity::C,
            Self::K => Quantity::K,
            Self::G => Quantity::G,
            Self::Pi(n) => Quantity::Pi(n),
            Self::Q(n) => Quantity::Q(n),
            Self::S1 => Quantity::S1,
            Self::S2 => Quantity::S2,
            Self::P(n) => Quantity::P { n, s },
            Self::A1 => Quantity::A1 { k, t },
            Self::A2 => Quantity::A2 { k, t },
            Self::Lambda(n, side) => Quantity::Lambda { side, n, k, omega },
        }
    }

    /// The value, or `None` for a root that does not exist.
    pub(crate) fn at(self, crack: &Crack, point: &Point) -> Result<Option<Complex64>, Error> {
        self.quantity().map(|input| point[*input]).evaluate(crack)
    }

    /// Whether the kernel depends on an input other than ν.
    pub(crate) fn needs(self, input: Input) -> bool {
        match input {
            Input::Nu => false,
            Input::Speed => !self.is_wave_speed(),
            _ => self
                .quantity()
                .try_map(|_, argument| if *argument == input { Err(()) } else { Ok(()) })
                .is_err(),
        }
    }

    pub(crate) fn is_complex(self) -> bool {
        matches!(self, Self::P(_) | Self::Lambda(..))
    }

    /// Refuses a kernel that the theory lacks.
    pub(crate) fn exists_in(self, model: Model) -> Result<(), String> {
        if model == Model::Scalar && self.is_wave_speed() {
            return Err(format!(
                "the scalar theory has no wave speed `{self}`: its only one is b = 1; use --model mode1"
            ));
        }
        Ok(())
    }

    fn is_wave_speed(self) -> bool {
        matches!(self, Self::A | Self::C)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::A => write!(formatter, "a"),
            Self::C => write!(formatter, "c"),
            Self::K => write!(formatter, "k"),
            Self::G => write!(formatter, "g"),
            Self::Pi(n) => write!(formatter, "pi{n}"),
            Self::Q(n) => write!(formatter, "Q{n}"),
            Self::S1 => write!(formatter, "s1"),
            Self::S2 => write!(formatter, "s2"),
            Self::P(n) => write!(formatter, "P{n}"),
            Self::A1 => write!(formatter, "A1"),
            Self::A2 => write!(formatter, "A2"),
            Self::Lambda(n, Side::Plus) => write!(formatter, "Lambda{n}p"),
            Self::Lambda(n, Side::Minus) => write!(formatter, "Lambda{n}m"),
        }
    }
}

impl FromStr for Name {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some(name) = Self::all().find(|name| name.to_string() == text) {
            return Ok(name);
        }
        let is_near =
            |name: &Self| text.len() > 3 && strsim::osa_distance(&name.to_string(), text) == 1;
        let hint = Self::spelled(text)
            .or_else(|| Self::all().find(is_near))
            .map(|name| format!(" (did you mean `{name}`?)"));
        Err(format!(
            "unknown kernel {}{}; the names are a c k g s1 s2 A1 A2, P1 pi1 Q1 up to P{n} pi{n} Q{n}, and Lambda1p Lambda1m up to Lambda{MAX_ORDER}p Lambda{MAX_ORDER}m",
            Quoted(text),
            hint.unwrap_or_default(),
            n = Self::MOMENTS
        ))
    }
}
