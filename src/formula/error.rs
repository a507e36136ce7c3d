//! What is wrong with a formula, and where.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// A range of bytes in a formula's text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

/// Where a tree came from is no part of what it is.
impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
        }
    }
}

/// The reason that a formula cannot be read or given a meaning.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Fault {
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
}

impl Fault {
    pub(crate) fn at(span: impl Into<Span>, message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span: Some(span.into()),
        }
    }

    /// A fault of the formula as a whole, or one whose place the caller knows.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span: None,
        }
    }

    /// Places the fault, unless it has a more exact place already.
    pub(crate) fn or_at(self, span: Span) -> Self {
        Self {
            span: self.span.or(Some(span)),
            ..self
        }
    }

    /// The message, then the line of `text` with carets under the place.
    pub(crate) fn show(&self, text: &str) -> String {
        let Some(Span { start, end }) = self
            .span
            .filter(|span| text.get(span.start..span.end).is_some())
        else {
            return self.message.clone();
        };
        let snippet = Snippet::source(text).annotation(AnnotationKind::Primary.span(start..end));
        let report = [Level::ERROR
            .no_name()
            .primary_title(&self.message)
            .element(snippet)];
        Renderer::plain().term_width(100).render(&report)
    }
}
