//! A LaTeX source as numbered statements. Nothing here gives them a meaning, and nothing in the
//! source is run.
//!
//! `tex` cuts files into tokens, and `expand` follows macros and `\input`. `document` finds the
//! mathematics and its prose, `numbering` counts as LaTeX does, and `chains` splits each display.

mod chains;
mod document;
mod expand;
mod macros;
mod numbering;
#[cfg(test)]
mod tests;
mod tex;

use std::path::Path;
use std::sync::Arc;

pub(crate) use chains::{Chain, Link};

/// Why a source cannot be read at all, and where.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct SourceFault(String);

pub(crate) struct Manuscript {
    pub(crate) title: String,
    /// In the order of the source.
    pub(crate) statements: Vec<Statement>,
    /// All of its prose, in lower case.
    pub(crate) prose: String,
}

/// One chain `A = B = C` of a display, or of mathematics within a sentence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statement {
    pub(crate) chain: Chain,
    /// The number that LaTeX prints beside it.
    pub(crate) number: Option<String>,
    pub(crate) label: Option<String>,
    pub(crate) file: Arc<str>,
    pub(crate) line: u32,
    pub(crate) is_inline: bool,
    pub(crate) context: Context,
    /// Why this part of the source could not be followed.
    pub(crate) obstacle: Option<String>,
}

/// Where a statement stands in the prose. Each count runs through the whole manuscript.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    /// Its display, or its pair of `$`.
    pub(crate) passage: usize,
    pub(crate) sentence: usize,
    pub(crate) paragraph: usize,
    /// Its section, example or exercise.
    pub(crate) topic: usize,
    /// The title of its section.
    pub(crate) section: Arc<str>,
    /// The words of its sentence that come before it, in lower case.
    pub(crate) lead: String,
    /// Whether it comes after "where", and so explains the display before it.
    pub(crate) explains: bool,
}

/// Reads the file at `path`, and the files that it inputs from its own folder.
pub(crate) fn read(path: &Path) -> Result<Manuscript, SourceFault> {
    let (tokens, files) = expand::expanded(path)?;
    Ok(document::read(&tokens, &files))
}

/// The chains in the text of one display.
pub(crate) fn chains(text: &str) -> Vec<Chain> {
    chains::split(&tex::tokens(text, 0), false)
}
