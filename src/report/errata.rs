//! The misprints as a Markdown page.

use std::io::{self, Write};

use super::causes::{Errors, causes, grouped};
use crate::claim::{Claim, Finding};

/// Users' text as Markdown that shows just that text.
fn escaped(text: &str) -> String {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    words
        .chars()
        .flat_map(|character| {
            [
                "\\`*_[]<>|#&~$".contains(character).then_some('\\'),
                Some(character),
            ]
        })
        .flatten()
        .collect()
}

pub(crate) fn write(findings: &[Finding], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Errata\n")?;
    writeln!(
        out,
        "These are findings of `crackfront` about the text that its claim files transcribe, offered so that they can be"
    )?;
    writeln!(
        out,
        "checked. Each form is refuted at the witness shown, and each corrected form holds. A `test` is a formula of\nthe claim file that stands in for a sentence or a display, and is not printed in the text. This page is the"
    )?;
    writeln!(
        out,
        "output of `crackfront verify --format errata`; `crackfront verify --only ID` repeats one entry.\n"
    )?;
    let (causes, errors) = (causes(findings), Errors::of(findings));
    writeln!(
        out,
        "Errors by cause: {}. Claims in which they show: {}. Causes that reach G: {}.",
        errors.causes, errors.places, errors.reach_g
    )?;
    for group in grouped(&causes) {
        writeln!(out, "\n## {}\n", group[0].gravity().heading())?;
        writeln!(out, "| Cause | Kind | Where |\n|---|---|---|")?;
        for cause in group {
            let places = escaped(&cause.whereabouts(&|finding| finding.claim.label()));
            writeln!(
                out,
                "| {} | {} | {places} |",
                escaped(cause.title),
                cause.kind
            )?;
        }
    }
    writeln!(out, "\n## Evidence")?;
    for cause in &causes {
        for finding in &cause.places {
            // One with two causes stands under the first that it names.
            if finding.claim.causes().first() == Some(&cause.title) {
                entry(finding, &finding.claim, out)?;
            }
        }
    }
    Ok(())
}

fn entry(finding: &Finding, claim: &Claim, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "\n### {}: {}\n",
        escaped(&claim.label()),
        escaped(claim.heading())
    )?;
    let details = finding.details();
    let of = |label| {
        details
            .iter()
            .filter(move |(held, _)| *held == label)
            .map(|(_, text)| text)
    };
    // An indented block shows any text as it is.
    for label in [
        "printed",
        "read as",
        "test",
        "corrected",
        "with",
        "where",
        "witness",
    ] {
        let options = textwrap::Options::new(96)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        for text in of(label) {
            for (index, line) in textwrap::wrap(text, &options).iter().enumerate() {
                writeln!(out, "    {:11}{line}", if index == 0 { label } else { "" })?;
            }
        }
    }
    let method = finding.support.map_or(String::new(), |support| {
        format!(" The corrected form's check is {}.", support.method())
    });
    let prose: Vec<String> = of("effect")
        .chain(of("note"))
        .map(|text| escaped(text) + " ")
        .collect();
    writeln!(
        out,
        "\n{}",
        textwrap::fill(
            &format!("{}Id: {}.{method}", prose.concat(), escaped(&claim.id)),
            textwrap::Options::new(112)
                .break_words(false)
                .word_splitter(textwrap::WordSplitter::NoHyphenation)
        )
    )
}
