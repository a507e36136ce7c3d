//! The verdicts as one HTML page that needs no other file. `docs/reviewing/verify.md` describes it.
//!
//! Text from a claim file reaches the page only through [`escape`], or as a tree through [`math`].

mod claims;
mod derivation;
mod figures;
mod math;
mod notation;
mod summary;
#[cfg(test)]
mod tests;

use std::fmt::Write;

use crate::claim::Finding;
use crate::claim::{Claim, Status};
use crate::plot::escape;
use crate::theory::Subject;
use crate::verify::{Source, Verify};

/// The page may load nothing, whatever a claim file holds.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

impl Verify {
    fn is_the_whole_paper(&self) -> bool {
        self.paths.is_empty() && self.only.is_empty() && self.subject.is_none()
    }

    /// The command that makes this page again.
    fn command(&self) -> String {
        let quoted = |word: &str| match word
            .chars()
            .all(|c| c.is_alphanumeric() || "._-/".contains(c))
        {
            true => word.to_owned(),
            false => format!("'{}'", word.replace('\'', r"'\''")),
        };
        let mut words = vec!["crackfront verify".to_owned()];
        words.extend(
            self.paths
                .iter()
                .map(|path| quoted(&path.to_string_lossy())),
        );
        words.extend(
            self.only
                .iter()
                .map(|glob| format!("--only {}", quoted(glob))),
        );
        words.extend(
            self.notes
                .iter()
                .map(|path| format!("--notes {}", quoted(&path.to_string_lossy()))),
        );
        words.extend(self.subject.map(|model| format!("--model {model}")));
        words.extend(self.mutate.then(|| "--mutate".to_owned()));
        words.join(" ") + " --report report.html"
    }
}

/// The page. Call it on deep stacks, as for the verdicts themselves.
pub(crate) fn page(findings: &[Finding], request: &Verify, source: Option<&Source>) -> String {
    let is_paper = request.is_the_whole_paper();
    let (figures, claims) = rayon::join(
        || is_paper.then(|| figures::section(findings)),
        || claims::section(findings),
    );
    let has_links = findings.iter().any(|finding| {
        !finding.claim.instances.is_empty() && !derivation::links(&finding.claim).is_empty()
    });
    let parts = [
        (
            "summary",
            "Summary",
            Some(summary::section(findings, request, source)),
        ),
        ("figures", "Figures", figures),
        ("claims", "Claims", Some(claims)),
        (
            "derivation",
            "Derivation",
            has_links.then(derivation::section),
        ),
        ("notation", "Notation", Some(notation::section())),
    ];
    let (mut menu, mut body) = (String::new(), String::new());
    for (id, name, content) in parts {
        if let Some(content) = content {
            let _ = write!(menu, "<a href=\"#{id}\">{name}</a>");
            let _ = writeln!(body, "<section id=\"{id}\">\n{content}</section>");
        }
    }
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>crackfront report: {}</title>\n<style>\n{}</style>\n</head>\n\
         <body>\n<nav aria-label=\"Contents\"><div><b>crackfront</b>{menu}</div></nav>\n<main>\n{body}</main>\n\
         <script>\n{}</script>\n</body>\n</html>\n",
        if is_paper {
            "Kolvin and Adda-Bedia".to_owned()
        } else {
            counted(findings.len(), "claim")
        },
        include_str!("report.css"),
        include_str!("filter.js"),
    )
}

/// The title; or else the place in a manuscript, or the id.
fn heading(finding: &Finding) -> String {
    let source = finding
        .source
        .as_ref()
        .filter(|_| finding.claim.title.is_empty());
    source.map_or_else(
        || finding.claim.heading().to_owned(),
        |source| source.place(),
    )
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The id of a claim's element. Different claims get different ones, whatever their ids hold.
fn anchor(claim: &Claim) -> String {
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("~{byte:02x}"),
    };
    format!("claim-{}", claim.id.bytes().map(spell).collect::<String>())
}

/// The claim's equation number or locator, as a link to it.
fn link(claim: &Claim) -> String {
    format!(
        "<a href=\"#{}\">{}</a>",
        anchor(claim),
        escape(&claim.label())
    )
}

/// A status, which shows by its word and its sign as well as by its colour.
/// An equation or an expression in plain syntax, typeset as HTML with MathML. Text that is neither
/// is escaped and shown as it is.
pub fn typeset(formula: &str) -> String {
    math::spelled(formula)
}

fn badge(status: Status) -> String {
    format!("<span class=\"badge {status}\">{status}</span>")
}

fn theory(model: Subject) -> &'static str {
    match model {
        Subject::Scalar => "Scalar",
        Subject::Mode1 => "Mode I",
        Subject::None => "No theory",
    }
}

/// Our own prose, with each formula between `$` signs typeset.
fn prose(text: &str) -> String {
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 0 {
            part.to_owned()
        } else {
            math::spelled(part)
        }
    };
    text.split('$').enumerate().map(part).collect()
}
