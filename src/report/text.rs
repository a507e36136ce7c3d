//! Verdicts for a terminal: a line for each claim, then a summary that lists the misprints.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::causes::{Errors, causes, grouped};
use super::findings::{Holding, Tally};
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
    let verdict = format!("{:9} {method}", finding.outcome());
    let head = format!("  {:15} {verdict:23} ", tame(&finding.claim.equation));
    let said = format!("{}{}", finding.claim.heading(), finding.caveats());
    hanging(out, &head, &said)?;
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
    let (errors, mut claims) = (Errors::of(findings), tally.about_the_text());
    let total: usize = claims.values().sum();
    claims.insert(Status::Misprint, errors.places);
    let conventions = match total - claims.values().sum::<usize>() {
        0 => String::new(),
        count => format!(", {count} convention"),
    };
    if total > 0 {
        let counts = format!("{total}: {}{conventions}", counted(&claims));
        hanging(out, "  claims     ", &counts)?;
    }
    if let Some(holding) = Holding::of(findings).sentence() {
        hanging(out, "  that hold  ", &holding)?;
    }
    if errors.causes > 0 {
        let Errors {
            causes,
            places,
            reach_g,
            ..
        } = errors;
        let counts = format!("{causes} by cause, in {places} claims; {reach_g} reach G");
        hanging(out, "  errors     ", &counts)?;
    }
    let equations: usize = tally.equations.values().sum();
    if equations > 0 {
        hanging(
            out,
            "  equations  ",
            &format!("{equations}: {}", counted(&tally.equations)),
        )?;
    }
    if !tally.own.is_empty() {
        let own: usize = tally.own.values().sum();
        let counts = format!(
            "{own}, of this project and not of the paper: {}",
            counted(&tally.own)
        );
        hanging(out, "  own checks ", &counts)?;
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
            "{}: {} refuted, {equivalent} shown equivalent, {survivors} survived, {} in definitions made no difference",
            mutation.mutants(),
            mutation.refuted,
            mutation.free.len()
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
    by_cause(findings, out)?;
    let is = |finding: &Finding, status| finding.status == status;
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

pub(super) fn by_cause(findings: &[Finding], out: &mut dyn Write) -> io::Result<()> {
    for group in grouped(&causes(findings)) {
        writeln!(out, "\n{}: {}", group[0].gravity().heading(), group.len())?;
        for cause in group {
            hanging(out, "  ", cause.title)?;
            hanging(out, "      ", &cause.whereabouts(&|it| it.claim.label()))?;
        }
    }
    Ok(())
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
