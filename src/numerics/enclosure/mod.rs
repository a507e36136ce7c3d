//! Arithmetic whose results are certain to hold the true value.
//!
//! An [`Interval`] is real, and an [`Enclosure`] is a complex box that also knows how regular the
//! formula was on the way. Both serve for points, when they are a rounding error wide, and for
//! whole ranges such as [40, ∞). What cannot be bounded is wide, and never wrong. The precision is
//! a number of bits that each value carries, and exponents reach ±2⁴⁸.
//!
//! One thing is taken on trust. At [`DOUBLE`] precision, the elementary functions, Γ, erf, erfc and
//! J of whole order come from libm, with several times the error that it claims or was measured to
//! have. At any higher precision every bound is proved.

mod bessel;
mod complex;
mod elliptic;
mod end;
mod functions;
mod gamma;
mod interval;
mod orthogonal;
mod real;
mod special;

pub(crate) use bessel::Bessel;
pub(crate) use complex::{Enclosure, Regularity};
pub(crate) use interval::Interval;
pub(crate) use orthogonal::Family;

/// The least precision, which is far faster than any other.
pub(crate) const DOUBLE: u32 = 53;

/// The four operations and negation, on values, on references, and with a double on the right.
macro_rules! operators {
    ($type:ty) => {
        operators!($type, Add add plus, Sub sub minus, Mul mul times, Div div over);
        operators!(negate $type, $type, &$type);
    };
    (negate $type:ty, $($left:ty),*) => {$(
        impl std::ops::Neg for $left {
            type Output = $type;
            #[inline]
            fn neg(self) -> $type {
                self.negated()
            }
        }
    )*};
    ($type:ty, $($name:ident $method:ident $inner:ident),*) => {$(
        operators!(each $type, $name $method $inner, y,
            $type: $type = &y, $type: &$type = y, $type: f64 = &y.into(),
            &$type: $type = &y, &$type: &$type = y, &$type: f64 = &y.into());
    )*};
    (each $type:ty, $name:ident $method:ident $inner:ident, $y:ident, $($left:ty: $right:ty = $operand:expr),*) => {$(
        impl std::ops::$name<$right> for $left {
            type Output = $type;
            #[inline]
            fn $method(self, $y: $right) -> $type {
                self.$inner($operand)
            }
        }
    )*};
}
operators!(Interval);
operators!(Enclosure);

#[cfg(test)]
mod tests;
