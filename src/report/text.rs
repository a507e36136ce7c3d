//! Verdicts for a terminal: a line for each claim, then a summary that lists the misprints.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::findings::Tally;
use crate::claim::Finding;
use crate::claim::Status;
use crate::decide::{Method, Support};

const WIDTH: usize = 80;

/// Users' text with nothing in it that a terminal would act on.
pub(super) fn tame(text: &str) -> String {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    words
        .chars()
        .map(|character| {
            if character.is_control() {
                '\u{fffd}'
            } else {
                character
            }
        })
        .collect()
}

/// Writes `text` after `head`, and continues it under its own first letter.
pub(super) fn hanging(out: &mut dyn Write, head: &str, text: &str) -> io::Result<()> {
    let head_width = head.chars().count();
    if head_width > WIDTH / 2 + 4 {
        hanging(out, "  ", head)?;
        return hanging(out, "      ", text);
    }
    let indent = " ".repeat(head_width);
    let options = textwrap::Options::new(WIDTH)
        .initial_indent(head)
        .subsequent_indent(&indent);
    let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
    writeln!(out, "{}", textwrap::fill(&tame(text), options).trim_end())
}

pub(crate) fn write(findings: &[Finding], in_full: bool, out: &mut dyn Write) -> io::Result<()> {
    for section in findings.chunk_by(|one, next| one.claim.section == next.claim.section) {
        hanging(out, "", &section[0].claim.section)?;
        section
            .iter()
            .try_for_each(|finding| claim(finding, in_full, out))?;
        writeln!(out)?;
    }
    summary(findings, out)
}

fn claim(finding: &Finding, in_full: bool, out: &mut dyn Write) -> io::Result<()> {
    let method = match (
        finding.method(),
        finding.support.and_then(Support::tolerance),
    ) {
        (Method::None, _) => String::new(),
        (_, Some(tolerance)) => format!("numeric {tolerance}"),
        (method, _) => method.to_string(),
    };
    let head = format!(
        "  {:15} {:9} {method:13} ",
        tame(&finding.claim.equation),
        finding.status
    );
    hanging(out, &head, finding.claim.heading())?;
    if in_full
        || matches!(finding.status, Status::Fails | Status::Undecided)
        || !finding.survivors().is_empty()
    {
        let source = (
            "claim",
            format!("{} in {}", finding.claim.id, finding.claim.origin),
        );
        for (label, text) in std::iter::once(source).chain(finding.details()) {
            hanging(out, &format!("      {label:11}"), &text)?;
        }
    }
    Ok(())
}

pub(super) fn counted<T: std::fmt::Display>(counts: &BTreeMap<T, usize>) -> String {
    counts
        .iter()
        .map(|(key, count)| format!("{count} {key}"))
        .collect::<Vec<_>>()
        .join(", ")
}

fn summary(findings: &[Finding], out: &mut dyn Write) -> io::Result<()> {
    let tally = Tally::of(findings);
    writeln!(out, "Summary")?;
    hanging(
        out,
        "  claims     ",
        &format!("{}: {}", findings.len(), counted(&tally.claims)),
    )?;
    let equations: usize = tally.equations.values().sum();
    if equations > 0 {
        hanging(
            out,
            "  equations  ",
            &format!("{equations}: {}", counted(&tally.equations)),
        )?;
    }
    let [exact, numeric, none] =
        [Method::Exact, Method::Numeric, Method::None].map(|method| tally.methods[&method]);
    hanging(
        out,
        "  methods    ",
        &format!(
            "{exact} exact (proved), {numeric} numeric (sampled, not proved), {none} not tested"
        ),
    )?;
    if let Some(mutation) = &tally.mutation {
        let (equivalent, survivors) = (mutation.equivalent.len(), mutation.survivors.len());
        let counts = format!(
            "{}: {} refuted, {equivalent} shown equivalent, {survivors} survived",
            mutation.mutants(),
            mutation.refuted
        );
        hanging(
            out,
            "  mutants    ",
            &format!(
                "{counts}; {}% of those not equivalent are refuted",
                mutation.percentage()
            ),
        )?;
    }
    let reach = |finding: &Finding| {
        finding
            .claim
            .erratum()
            .and_then(|erratum| erratum.reaches_g)
    };
    let is = |finding: &Finding, status| finding.status == status;
    list(out, "Misprints that reach G", findings, |finding| {
        is(finding, Status::Misprint) && reach(finding) == Some(true)
    })?;
    list(
        out,
        "Misprints that leave G as it is",
        findings,
        |finding| is(finding, Status::Misprint) && reach(finding) == Some(false),
    )?;
    list(out, "Misprints", findings, |finding| {
        is(finding, Status::Misprint) && reach(finding).is_none()
    })?;
    list(out, "Undecided, which is not a pass", findings, |finding| {
        is(finding, Status::Undecided)
    })?;
    list(out, "Claims with a surviving mutant", findings, |finding| {
        !finding.survivors().is_empty()
    })?;
    list(
        out,
        "FAILS: the outcome is not the recorded one",
        findings,
        |finding| is(finding, Status::Fails),
    )
}

fn list(
    out: &mut dyn Write,
    heading: &str,
    findings: &[Finding],
    is_listed: impl Fn(&Finding) -> bool,
) -> io::Result<()> {
    let mut listed = findings
        .iter()
        .filter(|finding| is_listed(finding))
        .peekable();
    if listed.peek().is_some() {
        writeln!(out, "\n{heading}")?;
    }
    listed.map(|finding| &finding.claim).try_for_each(|claim| {
        hanging(
            out,
            &format!("  {:15} ", tame(&claim.equation)),
            claim.heading(),
        )
    })
}
