//! A comparison as text, JSON and JUnit.

use std::fmt;
use std::io::{self, Write};

use num_complex::Complex64;
use serde_json::{Map, Value, json};

use super::entry::{Entry, Errors, Verdict};
use super::{Compare, Comparison, Input};
use crate::report::junit::{self, Case, Outcome};
use crate::table::Shortest;

const JSON_VERSION: u32 = 1;
const WIDTH: usize = 80;

/// The form of a comparison's report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
#[allow(
    missing_docs,
    reason = "these would only repeat their names, in --help too"
)]
pub enum Format {
    Text,
    Json,
    Junit,
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (
            Compare {
                model, tolerance, ..
            },
            verdicts,
        ) = (self.settings, &self.verdicts);
        writeln!(
            out,
            "{}: model {model}, tolerance {tolerance:e}",
            self.origin
        )?;
        writeln!(
            out,
            "error = |yours - ours| / the kernel's scale at that point"
        )?;
        if verdicts.iter().any(|verdict| verdict.kernel.is_complex()) {
            writeln!(out, "w = sqrt(V^2 + s^2), with s = omega/|k|")?;
        }
        let headings = "    rows  failing  max error mean error";
        writeln!(out, "\n{:<30} {headings}", "kernel and regime")?;
        for Verdict {
            errors, regimes, ..
        } in verdicts
        {
            writeln!(out, "{}  {}", table_row("", errors), errors.status)?;
            for errors in regimes.iter().filter(|errors| errors.name != "all") {
                writeln!(out, "{}", table_row("  ", errors))?;
            }
        }
        let mut failing = Vec::new();
        for verdict in verdicts.iter().filter(|verdict| !verdict.holds()) {
            writeln!(out, "\n{}\n{}", summary(verdict), self.details(verdict))?;
            failing.push(verdict.kernel.to_string());
        }
        writeln!(out)?;
        for note in &self.notes {
            writeln!(out, "{}", wrapped("note: ", note))?;
        }
        if !failing.is_empty() {
            return write!(out, "{}", wrapped("fails: ", &failing.join(", ")));
        }
        let values: usize = verdicts.iter().map(|verdict| verdict.errors.rows).sum();
        write!(
            out,
            "holds: every value is within the tolerance ({values} compared)"
        )
    }
}

impl Comparison {
    /// Writes the report. JSON has no NaN or infinity, so there those are `null`.
    pub fn write(&self, format: Format, mut out: &mut dyn Write) -> io::Result<()> {
        let verdicts = self.verdicts.iter();
        match format {
            Format::Text => writeln!(out, "{self}"),
            Format::Junit => junit::write(&self.origin, verdicts.map(|v| self.case(v)), &mut out),
            Format::Json => {
                let document = json!({
                    "version": JSON_VERSION,
                    "file": self.origin,
                    "model": self.settings.model,
                    "tolerance": self.settings.tolerance,
                    "status": if self.holds() { "holds" } else { "fails" },
                    "columns": Vec::from_iter(verdicts.map(column_as_json)),
                    "notes": self.notes,
                });
                writeln!(out, "{document:#}")
            }
        }
    }

    fn case(&self, verdict: &Verdict) -> Case {
        let mut lines = vec![summary(verdict)];
        for errors in &verdict.regimes {
            let (name, failures, rows) = (&errors.name, errors.failures, errors.rows);
            let max = errors.max_error;
            lines.push(format!(
                "{name}: {failures} of {rows} rows fail, max error {max:.1e}"
            ));
        }
        lines.extend((!verdict.holds()).then(|| self.details(verdict)));
        lines.extend(self.notes.iter().map(|note| format!("note: {note}")));
        Case {
            name: verdict.kernel.to_string(),
            class: format!("compare.{}", self.settings.model),
            outcome: match verdict.holds() {
                true => Outcome::Pass(lines.join("\n")),
                false => Outcome::Fail(lines.join("\n")),
            },
        }
    }

    /// The likely causes, and the worst of the failing rows.
    fn details(&self, verdict: &Verdict) -> String {
        let causes =
            (verdict.causes.iter()).map(|cause| wrapped("  likely cause: ", &cause.message));
        let fails = |row: &&Entry| row.error() > self.settings.tolerance;
        let rows = verdict.worst.iter().filter(fails).map(|row| {
            let line = row.line.map_or("at".into(), |line| format!("line {line}:"));
            let (point, error) = (row.point.describe(&verdict.inputs), row.error());
            let [yours, ours] = [row.found, row.compared(row.expected)].map(spelled);
            format!("  {line} {point}: error {error:.1e}\n    yours {yours}\n    ours  {ours}")
        });
        Vec::from_iter(causes.chain(rows)).join("\n")
    }
}

fn summary(Verdict { kernel, errors, .. }: &Verdict) -> String {
    let (failures, rows, max) = (errors.failures, errors.rows, errors.max_error);
    format!("{kernel} fails in {failures} of {rows} rows; its largest error is {max:.1e}")
}

fn table_row(indent: &str, errors: &Errors) -> String {
    let label = format!("{indent}{}", errors.name);
    format!(
        "{label:<30} {:>8} {:>8} {:>10.1e} {:>10.1e}",
        errors.rows, errors.failures, errors.max_error, errors.mean_error
    )
}

fn wrapped(label: &str, text: &str) -> String {
    let options =
        textwrap::Options::new(WIDTH).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(
        text,
        options.initial_indent(label).subsequent_indent("    "),
    )
}

fn spelled(Complex64 { re, im }: Complex64) -> String {
    let sign = if im < 0.0 { '-' } else { '+' };
    match im {
        0.0 => Shortest(re).to_string(),
        _ => format!("{} {sign} {}i", Shortest(re), Shortest(im.abs())),
    }
}

fn column_as_json(verdict: &Verdict) -> Value {
    let row = |row: &Entry| {
        let input = |input: &Input| (input.to_string(), row.point[*input].into());
        let inputs = Map::from_iter(verdict.inputs.iter().map(input));
        let [found, expected] =
            [row.found, row.compared(row.expected)].map(|z| json!({"re": z.re, "im": z.im}));
        json!({"line": row.line, "inputs": inputs, "found": found, "expected": expected, "error": row.error(), "scale": row.scale})
    };
    let mut column = json!(verdict.errors);
    column["regimes"] = json!(verdict.regimes);
    column["worst"] = verdict.worst.iter().map(row).collect();
    column["causes"] = json!(verdict.causes);
    column
}
