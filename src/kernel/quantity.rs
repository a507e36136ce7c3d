//! A kernel and its arguments as data, to be evaluated at whichever precision is needed.

use num_complex::Complex;

use super::{Error, Kernels, Side, check};
use crate::numerics::Real;

/// A kernel with arguments of type `T`: numbers, or decimal text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Quantity<T> {
    /// The wave speed a.
    A,
    /// The wave speed c.
    C,
    /// Freund's k(V).
    K,
    G,
    Pi(usize),
    Q(usize),
    S1,
    S2,
    P {
        n: usize,
        s: T,
    },
    A1 {
        k: T,
        t: T,
    },
    A2 {
        k: T,
        t: T,
    },
    /// Λₙ alone.
    Lambda {
        side: Side,
        n: usize,
        k: T,
        omega: T,
    },
}

impl<T> Quantity<T> {
    /// The same kernel with each argument converted by `convert(name, argument)`.
    pub(crate) fn try_map<U, E>(
        &self,
        mut convert: impl FnMut(&'static str, &T) -> Result<U, E>,
    ) -> Result<Quantity<U>, E> {
        Ok(match self {
            Self::A => Quantity::A,
            Self::C => Quantity::C,
            Self::K => Quantity::K,
            Self::G => Quantity::G,
            Self::Pi(n) => Quantity::Pi(*n),
            Self::Q(n) => Quantity::Q(*n),
            Self::S1 => Quantity::S1,
            Self::S2 => Quantity::S2,
            Self::P { n, s } => Quantity::P {
                n: *n,
                s: convert("s", s)?,
            },
            Self::A1 { k, t } => Quantity::A1 {
                k: convert("k", k)?,
                t: convert("t", t)?,
            },
            Self::A2 { k, t } => Quantity::A2 {
                k: convert("k", k)?,
                t: convert("t", t)?,
            },
            Self::Lambda { side, n, k, omega } => Quantity::Lambda {
                side: *side,
                n: *n,
                k: convert("k", k)?,
                omega: convert("omega", omega)?,
            },
        })
    }

    /// The same kernel with each argument converted.
    pub(crate) fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Quantity<U> {
        let Ok(quantity) =
            self.try_map(|_, argument| Ok::<_, std::convert::Infallible>(convert(argument)));
        quantity
    }
}

impl<R: Real> Quantity<R> {
    /// The value, or `None` for a root or a wave speed that does not exist.
    pub(crate) fn evaluate(&self, crack: &impl Kernels<R>) -> Result<Option<Complex<R>>, Error> {
        let real = match self {
            Self::A => crack.precise().medium().a(),
            Self::C => crack.precise().medium().c(),
            Self::K => Some(crack.k()),
            Self::G => Some(crack.g()),
            Self::Pi(n) => Some(crack.pi(*n)?),
            Self::Q(n) => Some(crack.q(*n)?),
            Self::S1 => crack.s1(),
            Self::S2 => crack.s2(),
            Self::A1 { k, t } => Some(crack.a1(k, t)?),
            Self::A2 { k, t } => Some(crack.a2(k, t)?),
            Self::P { n, s } => return crack.p(*n, s).map(Some),
            Self::Lambda { side, n, k, omega } => {
                check::order(*n)?;
                return Ok(crack.lambda(*side, k, omega, *n)?.pop());
            }
        };
        Ok(real.map(Complex::from))
    }
}
