//! The outcome of `check`, as text and as JSON.

use std::io::{self, Write};

use serde_json::json;

use super::json::{refutation_json, support_json};
use crate::Model;
use crate::claim::{self, Decision, Judge, Method, Repair, Support};
use crate::formula::{Condition, Equation};

/// One formula, and what was found about it.
pub(crate) struct Checked {
    pub(crate) equation: Equation,
    pub(crate) decision: Decision,
    model: Model,
    /// The domain of the decision; of the last, if there were several.
    condition: Condition,
    settings: usize,
    repair: Option<Repair>,
    hints: Vec<String>,
}

impl Checked {
    pub(crate) fn new(equation: Equation, model: Model, condition: Condition) -> Self {
        Self {
            equation,
            decision: Decision::Holds(Support::Proof),
            model,
            condition,
            settings: 0,
            repair: None,
            hints: Vec::new(),
        }
    }

    /// Adds the decision on one domain, and says whether the formula still holds.
    pub(crate) fn note(
        &mut self,
        judge: &Judge<'_>,
        decision: Decision,
        condition: Condition,
    ) -> bool {
        if let Decision::Refuted(refutation) = &decision {
            self.repair = claim::repair(judge, &self.equation, refutation);
            if refutation.held.is_none() {
                let special = claim::special_case(judge, &self.equation, &condition);
                self.hints
                    .extend(special.map(|case| format!("it does hold where {case}")));
            }
            if judge.strays_into_mode_one(&self.equation) {
                self.hints.push(
                    "nu, a, c and Theta belong to Mode I; did you mean --model mode1?".to_owned(),
                );
            }
        }
        self.decision = match (&self.decision, decision) {
            (Decision::Holds(earlier), Decision::Holds(support)) => {
                Decision::Holds(earlier.and(support))
            }
            (_, decision) => decision,
        };
        (self.condition, self.settings) = (condition, self.settings + 1);
        matches!(self.decision, Decision::Holds(_))
    }

    pub(crate) fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let mut line = |label: &str, text: &dyn std::fmt::Display| {
            writeln!(out, "{:16}{text}", format!("{label}:"))
        };
        line("read as", &self.equation)?;
        line("model", &self.model)?;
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
                match (&refutation.residual, &refutation.witness) {
                    (Some(residual), _) => {
                        line("residual", &format_args!("left - right = {residual}"))?
                    }
                    (None, Some(witness)) => line(
                        "residual",
                        &format_args!("{} at the counterexample", witness.difference()),
                    )?,
                    (None, None) => {}
                }
                refutation
                    .witness
                    .iter()
                    .try_for_each(|witness| line("counterexample", witness))?;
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
        self.hints.iter().try_for_each(|hint| line("note", hint))
    }

    pub(crate) fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let (verdict, method, evidence) = match &self.decision {
            Decision::Holds(support) => (
                "holds",
                support.method(),
                json!({ "support": support_json(*support) }),
            ),
            Decision::Refuted(refutation) => (
                "refuted",
                refutation.method,
                json!({ "refutation": refutation_json(refutation) }),
            ),
            Decision::Undecided(reason) => ("undecided", Method::None, json!({ "reason": reason })),
        };
        let repair = self.repair.as_ref().map(|repair| json!({ "description": repair.description, "formula": repair.equation.to_string() }));
        let mut document = json!({
            "formula": self.equation.to_string(),
            "model": self.model,
            "where": self.condition.to_string(),
            "verdict": verdict,
            "method": method,
            "repair": repair,
            "notes": self.hints,
        });
        super::json::merge(&mut document, evidence);
        writeln!(out, "{document:#}")
    }
}
