//! The theory, derived from its governing equations.
