//! The outcome of `check`, as text and as JSON.

use std::fmt;

use serde_json::json;

use super::json::{refutation_json, support_json};
use crate::check::Checked;
use crate::decide::{Decision, Remark, Repair};

impl fmt::Display for Checked {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = |label: &str, text: &dyn std::fmt::Display| {
            writeln!(out, "{:16}{text}", format!("{label}:"))
        };
        self.earlier
            .iter()
            .try_for_each(|link| line("read as", link))?;
        line("read as", &self.equation)?;
        line("model", &self.subject)?;
        if !self.condition.clauses.is_empty() {
            let earlier = if self.settings > 1 {
                " (it holds at each setting before this one)".to_owned()
            } else {
                String::new()
            };
            line("where", &format_args!("{}{earlier}", self.condition))?;
        }
        match &self.decision {
            Decision::Holds(support) => line("verdict", &format_args!("holds ({support})"))?,
            Decision::Undecided(reason) => line(
                "verdict",
                &format_args!("undecided, which is not a pass: {reason}"),
            )?,
            Decision::Refuted(refutation) => {
                line(
                    "verdict",
                    &format_args!("refuted ({})", refutation.grounds()),
                )?;
                match &refutation.residual {
                    Some(residual) => line("residual", &format_args!("left - right = {residual}"))?,
                    None => line(
                        "residual",
                        &format_args!("{} at the counterexample", refutation.witness.difference()),
                    )?,
                }
                line("counterexample", &refutation.witness)?;
                refutation
                    .held
                    .iter()
                    .try_for_each(|held| line("held where", held))?;
            }
        }
        if let Some(Repair {
            description,
            equation,
        }) = &self.repair
        {
            line("repair", description)?;
            line("repaired", equation)?;
        }
        for remark in &self.remarks {
            let (label, text) = remark.labelled();
            line(label, &text)?;
        }
        self.hints.iter().try_for_each(|hint| line("note", hint))
    }
}

impl Checked {
    /// The finding as `--format json` gives it.
    pub fn to_json(&self) -> String {
        let evidence = match &self.decision {
            Decision::Holds(support) => json!({ "support": support_json(*support) }),
            Decision::Refuted(refutation) => json!({ "refutation": refutation_json(refutation) }),
            Decision::Undecided(reason) => json!({ "reason": reason }),
        };
        let repair = self.repair.as_ref().map(|repair| json!({ "description": repair.description, "formula": repair.equation.to_string() }));
        let remarks = |kind: &str| -> Vec<&str> {
            let labelled = self.remarks.iter().map(Remark::labelled);
            labelled
                .filter(|(label, _)| *label == kind)
                .map(|(_, text)| text)
                .collect()
        };
        let mut document = json!({
            "formula": self.earlier.iter().chain([&self.equation]).map(ToString::to_string).collect::<Vec<_>>().join(", "),
            "model": self.subject,
            "where": self.condition.to_string(),
            "verdict": self.verdict(),
            "method": self.method(),
            "repair": repair,
            "notes": self.hints,
            "conventions": remarks("assuming"),
            "lemmas": remarks("lemma"),
            "caveats": remarks("caveat"),
        });
        super::json::merge(&mut document, evidence);
        format!("{document:#}")
    }
}
