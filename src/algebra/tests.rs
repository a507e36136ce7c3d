//! Laws of the algebra.
