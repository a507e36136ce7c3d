//! Verdicts as text, JSON and JUnit.

pub(crate) mod junit;
