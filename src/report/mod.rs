//! Verdicts as text, JSON, JUnit, Markdown and HTML. A report decides nothing.

mod causes;
mod check;
mod errata;
mod findings;
mod html;
mod json;
pub(crate) mod junit;
mod referee;
mod text;

use std::fmt;
use std::io::{self, Write};

use crate::budget::Limits;
use crate::claim::Finding;
use crate::verify::Report;
pub use html::typeset;

/// A form of a [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A line for each claim, and a summary.
    Text,
    /// Also each claim's formula and evidence.
    Verbose,
    /// For programs.
    Json,
    /// For CI servers.
    Junit,
    /// The misprints, as a Markdown page.
    Errata,
    /// One page that needs no other file.
    Html,
}

impl Report {
    /// Writes the report, as the command does.
    pub fn write(&self, format: Format, mut out: &mut dyn Write) -> io::Result<()> {
        let findings = &self.findings;
        match format {
            Format::Text | Format::Verbose if let Some(source) = &self.source => {
                referee::write(findings, source, format == Format::Verbose, out)
            }
            Format::Text | Format::Verbose => text::write(findings, format == Format::Verbose, out),
            Format::Json => json::write(findings, self.source.as_ref(), out),
            Format::Junit => junit::write("verify", findings.iter().map(Finding::case), &mut out),
            Format::Errata => errata::write(findings, out),
            Format::Html => out.write_all(
                Limits::default()
                    .apply(|| html::page(findings, &self.request, self.source.as_ref()))
                    .as_bytes(),
            ),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(Format::Text, &mut text)
            .map_err(|_| fmt::Error)?;
        out.write_str(&String::from_utf8_lossy(&text))
    }
}
