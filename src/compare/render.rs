//! A comparison as text, JSON and JUnit.

use std::io::{self, Write};

use num_complex::Complex64;
use serde_json::{Map, Value, json};

use super::Comparison;
use super::verdict::{Errors, Verdict, WorstRow};
use crate::report::junit::{self, Case, Outcome};
use crate::table::Shortest;

/// The version of the JSON.
const VERSION: u32 = 1;
const WIDTH: usize = 80;

impl Comparison {
    pub(crate) fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(
            out,
            "{}: model {}, tolerance {:e}",
            self.file, self.model, self.tolerance
        )?;
        writeln!(out, "error = |yours - ours| / max(1, |ours|)")?;
        if self
            .verdicts
            .iter()
            .any(|verdict| verdict.name.is_complex())
        {
            writeln!(out, "w = sqrt(V^2 + s^2), with s = omega/|k|")?;
        }
        writeln!(
            out,
            "\n{:<30} {:>8} {:>8} {:>10} {:>10}",
            "kernel and regime", "rows", "failing", "max error", "mean error"
        )?;
        for verdict in &self.verdicts {
            writeln!(
                out,
                "{}  {}",
                table_row(&verdict.name.to_string(), &verdict.errors),
                status(verdict.holds())
            )?;
            for (regime, errors) in verdict.regimes.iter().filter(|(regime, _)| regime != "all") {
                writeln!(out, "{}", table_row(&format!("  {regime}"), errors))?;
            }
        }
        for verdict in self.verdicts.iter().filter(|verdict| !verdict.holds()) {
            writeln!(
                out,
                "\n{}\n{}",
                self.summary(verdict),
                self.details(verdict)
            )?;
        }
        writeln!(out)?;
        for note in &self.notes {
            writeln!(out, "{}", wrapped("note: ", note))?;
        }
        let failing: Vec<String> = self
            .verdicts
            .iter()
            .filter(|verdict| !verdict.holds())
            .map(|verdict| verdict.name.to_string())
            .collect();
        let values: usize = self
            .verdicts
            .iter()
            .map(|verdict| verdict.errors.rows)
            .sum();
        if failing.is_empty() {
            writeln!(
                out,
                "holds: every value is within the tolerance ({values} compared)"
            )
        } else {
            writeln!(out, "{}", wrapped("fails: ", &failing.join(", ")))
        }
    }

    /// JSON has no NaN or infinity, so those are `null`.
    pub(crate) fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let document = json!({
            "version": VERSION,
            "file": self.file,
            "model": self.model,
            "tolerance": self.tolerance,
            "status": status(self.holds()),
            "columns": Vec::from_iter(self.verdicts.iter().map(column_as_json)),
            "notes": self.notes,
        });
        writeln!(out, "{document:#}")
    }

    pub(crate) fn write_junit(&self, out: &mut impl Write) -> io::Result<()> {
        let case = |verdict: &Verdict| {
            let mut lines = vec![self.summary(verdict)];
            lines.extend(verdict.regimes.iter().map(|(regime, errors)| {
                format!(
                    "{regime}: {} of {} rows fail, max error {:.1e}",
                    errors.failures, errors.rows, errors.max_error
                )
            }));
            lines.extend((!verdict.holds()).then(|| self.details(verdict)));
            lines.extend(self.notes.iter().map(|note| format!("note: {note}")));
            let outcome = if verdict.holds() {
                Outcome::Pass
            } else {
                Outcome::Fail
            };
            Case {
                name: verdict.name.to_string(),
                class: format!("compare.{}", self.model),
                outcome: outcome(lines.join("\n")),
            }
        };
        junit::write(&self.file, self.verdicts.iter().map(case), out)
    }

    fn summary(&self, verdict: &Verdict) -> String {
        let Errors {
            rows,
            failures,
            max_error,
            ..
        } = verdict.errors;
        format!(
            "{} fails in {failures} of {rows} rows; its largest error is {max_error:.1e}",
            verdict.name
        )
    }

    /// The likely causes, and the worst of the failing rows.
    fn details(&self, verdict: &Verdict) -> String {
        let mut lines: Vec<String> = verdict
            .causes
            .iter()
            .map(|cause| wrapped("  likely cause: ", &cause.message))
            .collect();
        for row in verdict
            .worst
            .iter()
            .filter(|row| row.error > self.tolerance)
        {
            lines.push(format!(
                "  line {}: {}: error {:.1e}",
                row.line,
                row.point.describe(&verdict.inputs),
                row.error
            ));
            lines.push(format!(
                "    yours {}\n    ours  {}",
                spelled(row.found),
                spelled(row.expected)
            ));
        }
        lines.join("\n")
    }
}

fn status(holds: bool) -> &'static str {
    if holds { "holds" } else { "fails" }
}

fn table_row(label: &str, errors: &Errors) -> String {
    format!(
        "{label:<30} {:>8} {:>8} {:>10.1e} {:>10.1e}",
        errors.rows, errors.failures, errors.max_error, errors.mean_error
    )
}

fn wrapped(label: &str, text: &str) -> String {
    let options = textwrap::Options::new(WIDTH)
        .initial_indent(label)
        .subsequent_indent("    ");
    textwrap::fill(
        text,
        options.word_splitter(textwrap::WordSplitter::NoHyphenation),
    )
}

fn spelled(value: Complex64) -> String {
    match value.im {
        0.0 => Shortest(value.re).to_string(),
        im => format!(
            "{} {} {}i",
            Shortest(value.re),
            if im < 0.0 { '-' } else { '+' },
            Shortest(im.abs())
        ),
    }
}

fn column_as_json(verdict: &Verdict) -> Value {
    let with_errors = |name: &str, errors: &Errors| {
        json!({
            "name": name,
            "status": status(errors.failures == 0),
            "rows": errors.rows,
            "failures": errors.failures,
            "max_error": errors.max_error,
            "mean_error": errors.mean_error,
        })
    };
    let row = |row: &WorstRow| {
        let inputs: Map<_, _> = verdict
            .inputs
            .iter()
            .map(|input| (input.to_string(), row.point[*input].into()))
            .collect();
        let [found, expected] =
            [row.found, row.expected].map(|value| json!({"re": value.re, "im": value.im}));
        json!({"line": row.line, "inputs": inputs, "found": found, "expected": expected, "error": row.error})
    };
    let mut column = with_errors(&verdict.name.to_string(), &verdict.errors);
    column["regimes"] = verdict
        .regimes
        .iter()
        .map(|(regime, errors)| with_errors(regime, errors))
        .collect();
    column["worst"] = verdict.worst.iter().map(row).collect();
    column["causes"] = json!(verdict.causes);
    column
}
