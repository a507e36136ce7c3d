//! A derivation laid out for a reader, in a form that any printer can walk.

use crate::algebra::{Notation, Sum};

/// One stage of a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub(crate) title: String,
    /// Prose in ASCII, with nothing that LaTeX or HTML would have to escape.
    pub(crate) explanation: &'static str,
    pub(crate) items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// `name = value`.
    Formula { name: Label, value: Sum },
    /// The first cell of each row names the row.
    Table {
        caption: Label,
        columns: &'static [&'static str],
        rows: Vec<Vec<Cell>>,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Label(Label),
    Value(Sum),
}

/// A piece of mathematics that is not a [`Sum`], in both notations.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) text: String,
    /// For LaTeX's mathematics mode.
    pub(crate) latex: String,
}

impl Label {
    pub(crate) fn new(text: impl Into<String>, latex: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            latex: latex.into(),
        }
    }

    pub(crate) fn spelled(&self, notation: Notation) -> &str {
        match notation {
            Notation::Text => &self.text,
            Notation::Latex => &self.latex,
        }
    }
}

impl Cell {
    pub(crate) fn spelled(&self, notation: Notation) -> String {
        match self {
            Self::Label(label) => label.spelled(notation).to_owned(),
            Self::Value(sum) => notation.sum(sum),
        }
    }
}
