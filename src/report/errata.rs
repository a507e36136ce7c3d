//! The misprints as a Markdown page.

use std::io::{self, Write};

use crate::claim::Finding;
use crate::claim::{Claim, Status};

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
    let misprints = || {
        findings
            .iter()
            .filter(|finding| finding.status == Status::Misprint)
    };
    writeln!(out, "# Errata\n")?;
    writeln!(
        out,
        "These are findings of `crackfront` about the text that its claim files transcribe, offered so that they can be"
    )?;
    writeln!(
        out,
        "checked. Each printed form is refuted at the witness shown, and each corrected form holds. This page is the"
    )?;
    writeln!(
        out,
        "output of `crackfront verify --format errata`; `crackfront verify --only ID` repeats one entry.\n"
    )?;
    writeln!(
        out,
        "| Equation | Finding | Kind | Reaches G |\n|---|---|---|---|"
    )?;
    for (claim, erratum) in
        misprints().filter_map(|finding| Some((&finding.claim, finding.claim.erratum()?)))
    {
        let reach = erratum
            .reaches_g
            .map_or("", |reaches| if reaches { "**yes**" } else { "no" });
        writeln!(
            out,
            "| {} | {} | {} | {reach} |",
            escaped(&claim.label()),
            escaped(claim.heading()),
            erratum.kind
        )?;
    }
    misprints().try_for_each(|finding| entry(finding, &finding.claim, out))
}

fn entry(finding: &Finding, claim: &Claim, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "\n## {}: {}\n",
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
    for label in ["printed", "corrected", "with", "where", "witness"] {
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
