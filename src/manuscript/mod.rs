//! A LaTeX source as numbered statements. Nothing here gives them a meaning, and nothing in the
//! source is run.
//!
//! `tex` cuts files into tokens, and `expand` follows macros and `\input`. `document` finds the
//! mathematics and its prose, `numbering` counts as LaTeX does, and `chains` splits each display.

mod chains;
mod document;
mod expand;
mod items;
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
    pub(crate) files: Vec<Arc<str>>,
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
    /// Whether that is an example or an exercise, whose names are its own.
    pub(crate) is_aside: bool,
    /// The paragraph that starts its item, within a list.
    pub(crate) item: Option<usize>,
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
    let tokens = tex::tokens(text, 0);
    let (mut rest, mut kept) = (tex::Stream(&tokens), Vec::new());
    while let Some(token) = rest.next() {
        match token.command() {
            "label" | "tag" => drop(rest.argument()),
            "nonumber" | "notag" | "[" | "]" => {}
            _ if token.is('$') && (kept.is_empty() || rest.0.len() < 2) => {}
            _ => kept.push(token.clone()),
        }
    }
    chains::split(&kept, false)
}

/// `text` with the first of each pair replaced by the second, in turn. Spaces do not count.
pub(crate) fn replaced(text: &str, replacements: &[[String; 2]]) -> String {
    let bare = |text: &str| {
        let mut tokens = tex::tokens(text, 0);
        tokens
            .retain(|token| !token.is_space() && !["!", ",", ";", " "].contains(&token.command()));
        tokens
    };
    replacements
        .iter()
        .fold(text.to_owned(), |text, [old, new]| {
            let (tokens, old) = (bare(&text), bare(old));
            let (mut rest, mut kept, mut is_found) = (&tokens[..], Vec::new(), false);
            while let Some(first) = rest.first() {
                let is_here = !old.is_empty()
                    && rest.len() >= old.len()
                    && old.iter().zip(rest).all(|(old, own)| old.tex == own.tex);
                // What was a command's argument stays one whole when the command is taken away.
                let frees_a_group = is_here
                    && ["", "\\cdot", "\\times"].contains(&new.trim())
                    && old.last().is_some_and(|last| !last.command().is_empty())
                    && rest.get(old.len()).is_some_and(|next| next.is('{'));
                kept.extend(if frees_a_group {
                    tex::tokens(&format!(" {new} \\qty"), 0)
                } else if is_here {
                    tex::tokens(&format!(" {new} "), 0)
                } else {
                    vec![first.clone()]
                });
                (rest, is_found) = (
                    &rest[if is_here { old.len() } else { 1 }..],
                    is_found || is_here,
                );
            }
            if is_found && kept.len() < 100_000 {
                tex::text(&kept)
            } else {
                text
            }
        })
}
