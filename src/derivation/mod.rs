//! The theory, derived from its governing equations.

pub(crate) mod recursion;
