//! Every kernel, with its name, its arguments and its value at any precision.

use std::fmt;

use num_complex::Complex;

use super::{Error, Kernels, Side, check};
use crate::numerics::Real;

/// A kernel without its arguments. [`Crack`](super::Crack) documents the formulae.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(dead_code, reason = "tables have no column for Theta or a multiplier")]
pub(crate) enum Kernel {
    /// The wave speed a.
    A,
    /// The wave speed c.
    C,
    Theta,
    /// Freund's k(V).
    K,
    G,
    Pi(usize),
    Q(usize),
    S1,
    S2,
    P(usize),
    /// |k| Pₙ(ω/|k|).
    Multiplier(usize),
    A1,
    A2,
    Lambda(usize, Side),
}

impl Kernel {
    /// Its arguments other than ν and V.
    pub(crate) fn arguments(self) -> &'static [&'static str] {
        match self {
            Self::Theta => &["eta"],
            Self::P(_) => &["s"],
            Self::A1 | Self::A2 => &["k", "t"],
            Self::Multiplier(_) | Self::Lambda(..) => &["k", "omega"],
            _ => &[],
        }
    }

    /// Whether it belongs to the medium alone, and so has one value at every V.
    pub(crate) fn is_of_medium(self) -> bool {
        matches!(self, Self::A | Self::C | Self::Theta)
    }

    pub(crate) fn is_complex(self) -> bool {
        matches!(self, Self::P(_) | Self::Multiplier(_) | Self::Lambda(..))
    }

    /// The value at its [`arguments`](Self::arguments), or `None` for a root or a wave speed that
    /// does not exist.
    #[inline]
    pub(crate) fn evaluate<R: Real>(
        self,
        crack: &impl Kernels<R>,
        arguments: &[R],
    ) -> Result<Option<Complex<R>>, Error> {
        let (medium, x) = (crack.precise().medium(), arguments);
        let real = match self {
            Self::A => medium.a(),
            Self::C => medium.c(),
            Self::Theta => Some(medium.theta(&x[0])?),
            Self::K => Some(crack.k()),
            Self::G => Some(crack.g()),
            Self::Pi(n) => Some(crack.pi(n)?),
            Self::Q(n) => Some(crack.q(n)?),
            Self::S1 => crack.s1(),
            Self::S2 => crack.s2(),
            Self::A1 => Some(crack.a1(&x[0], &x[1])?),
            Self::A2 => Some(crack.a2(&x[0], &x[1])?),
            Self::P(n) => return crack.p(n, &x[0]).map(Some),
            Self::Multiplier(n) => return crack.multiplier(n, &x[0], &x[1]).map(Some),
            Self::Lambda(n, side) => {
                check::order(n)?;
                return Ok(crack.lambda(side, &x[0], &x[1], n)?.pop());
            }
        };
        Ok(real.map(Complex::from))
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::A => write!(formatter, "a"),
            Self::C => write!(formatter, "c"),
            Self::Theta => write!(formatter, "Theta"),
            Self::K => write!(formatter, "k"),
            Self::G => write!(formatter, "g"),
            Self::Pi(n) => write!(formatter, "pi{n}"),
            Self::Q(n) => write!(formatter, "Q{n}"),
            Self::S1 => write!(formatter, "s1"),
            Self::S2 => write!(formatter, "s2"),
            Self::P(n) => write!(formatter, "P{n}"),
            Self::Multiplier(n) => write!(formatter, "kP{n}"),
            Self::A1 => write!(formatter, "A1"),
            Self::A2 => write!(formatter, "A2"),
            Self::Lambda(n, Side::Plus) => write!(formatter, "Lambda{n}p"),
            Self::Lambda(n, Side::Minus) => write!(formatter, "Lambda{n}m"),
        }
    }
}
