//! Derived forms written out: for a reader, for a script, or as source code.

pub(crate) mod code;
pub(crate) mod document;
mod language;

pub(crate) use language::Language;

use crate::algebra::Sum;
use crate::derivation::Quantity;
use crate::derivation::document::Section;

/// A closed form, with the steps that lead to it if they were asked for.
pub(crate) struct Derived {
    pub(crate) quantity: Quantity,
    pub(crate) value: Sum,
    pub(crate) steps: Vec<Section>,
}
