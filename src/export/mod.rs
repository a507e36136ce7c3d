//! Derived forms written out: for a reader, for a script, or as source code.

pub(crate) mod code;
pub(crate) mod document;
mod language;

pub(crate) use language::Language;
