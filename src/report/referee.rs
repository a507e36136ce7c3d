//! A manuscript's verdicts for a terminal, as a referee would send them: the errors in full, then
//! a line for each other statement, then a count of what was and was not checked.

use std::io::{self, Write};

use super::findings::{Holding, Tally};
use super::text::{by_cause, counted, hanging, tame};
use crate::claim::{Finding, Status};
use crate::decide::Method;
use crate::verify::Source;

pub(super) fn write(
    findings: &[Finding],
    source: &Source,
    in_full: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let is_error = |finding: &Finding| {
        matches!(finding.status, Status::Refuted | Status::Fails) || !finding.survivors().is_empty()
    };
    for finding in findings {
        statement(finding, in_full || is_error(finding), out)?;
    }
    let tally = Tally::of(findings);
    let mut claims = tally.claims.clone();
    claims.retain(|status, count| *count > 0 || *status == Status::Refuted);
    let count = |status| tally.claims.get(&status).copied().unwrap_or(0);
    let [exact, numeric] = [Method::Exact, Method::Numeric].map(|method| tally.methods[&method]);
    writeln!(out, "\nSummary")?;
    hanging(
        out,
        "  statements   ",
        &format!("{}: {}", findings.len(), counted(&claims)),
    )?;
    hanging(
        out,
        "  methods      ",
        &format!("{exact} exact (proved), {numeric} numeric"),
    )?;
    if let Some(holding) = Holding::of(findings).sentence() {
        hanging(out, "  that hold    ", &holding)?;
    }
    let unchecked = format!(
        "{} undecided and {} unread, which is not a pass; {} taken as premises; {} more within sentences",
        count(Status::Undecided),
        count(Status::Unread),
        count(Status::Premise),
        source.passed_over,
    );
    hanging(out, "  not checked  ", &unchecked)?;
    let errors: Vec<String> = findings
        .iter()
        .filter(|it| is_error(it))
        .map(named)
        .collect();
    if !errors.is_empty() {
        hanging(out, "  errors       ", &errors.join(", "))?;
    }
    by_cause(findings, out)
}

/// Its number, or else its line, and the error that it follows from.
fn named(finding: &Finding) -> String {
    let name = match &finding.source {
        Some(source) if !source.is_numbered => format!("line {}", source.line),
        _ => finding.claim.label(),
    };
    finding
        .cause
        .as_ref()
        .map_or(name.clone(), |cause| format!("{name} from {cause}"))
}

fn statement(finding: &Finding, in_full: bool, out: &mut dyn Write) -> io::Result<()> {
    let Finding { claim, source, .. } = finding;
    let place = source
        .as_ref()
        .map_or(claim.origin.clone(), |source| source.place());
    let method = if finding.method() == Method::None {
        String::new()
    } else {
        format!(" ({})", finding.method())
    };
    let title = Some(&claim.title).filter(|title| !title.is_empty());
    let said: Vec<&str> = title
        .into_iter()
        .chain(
            finding
                .reason
                .iter()
                .chain(&finding.remarks)
                .filter(|_| !in_full),
        )
        .map(String::as_str)
        .collect();
    let said = if said.is_empty() {
        String::new()
    } else {
        format!(": {}", said.join("; "))
    };
    // One line each, so that an editor can go to the place and `grep` can pick a status.
    writeln!(
        out,
        "{}",
        tame(&format!(
            "{place}: {} {}{method}{said}{}",
            claim.label(),
            finding.outcome(),
            finding.caveats()
        ))
    )?;
    if !in_full {
        return Ok(());
    }
    let printed = source
        .as_ref()
        .map(|source| ("printed", source.latex.clone()));
    for (label, text) in printed.into_iter().chain(finding.details()) {
        hanging(
            out,
            &format!(
                "    {:11}",
                if label == "formula" { "read as" } else { label }
            ),
            &text,
        )?;
    }
    Ok(())
}
