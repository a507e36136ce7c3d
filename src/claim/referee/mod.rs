//! Reads a manuscript's statements in order, as a referee does, and gives each its status.
//!
//! Most displays are not identities, and a false alarm costs more than a miss. So `ledger` carries
//! definitions and conditions forward, `reading` writes them out, and `trial` gives each link every
//! chance to hold. One is refuted only with `evidence`, from its place or from `slips`, that it was
//! meant as an identity.

mod cues;
mod evidence;
mod excuses;
mod judging;
mod ledger;
mod link;
mod noted;
mod ranges;
mod reading;
mod sides;
mod slips;
mod statement;
mod trial;
mod usage;

use ledger::{Ledger, Place, Value};
use reading::Reading;
use trial::Assumptions;
use usage::Usage;

use super::notes::Notes;
use super::record::{Claim, Formula, Origin, Recorded};
use super::{Finding, Status};
use crate::budget::Budget;
use crate::decide::{Glossary, Judge, Refutation, Remark, Repair, Support};
use crate::formula::{Condition, Equation, Expr};
use crate::manuscript::{Manuscript, Statement};
use crate::theory::Subject;

struct Referee<'a> {
    subject: Subject,
    notes: &'a Notes,
    prose: &'a str,
    usage: Usage,
    ledger: Ledger,
    /// The first side and the last of the latest displayed chain, for one that goes on from it.
    previous: [String; 2],
    /// What the current statement's proofs and samples have relied on.
    reliances: std::cell::RefCell<Vec<Remark>>,
    /// The current statement's, and the part of it that the current trial has.
    budget: Budget,
    share: std::cell::RefCell<std::rc::Rc<Budget>>,
}

/// What a link, or a whole statement, comes to.
#[derive(Clone)]
struct Outcome {
    status: Status,
    reason: Option<String>,
    support: Option<Support>,
    refutation: Option<Box<Refutation>>,
    repair: Option<Repair>,
    remarks: Vec<String>,
    /// The earlier error that it follows from.
    cause: Option<String>,
    used: Vec<Value>,
    condition: Condition,
    defines: bool,
    /// The index of the link that the status is about.
    link: Option<usize>,
    equations: Vec<Equation>,
}

impl Outcome {
    fn of(status: Status, reason: Option<String>) -> Self {
        Self {
            status,
            reason,
            support: None,
            refutation: None,
            repair: None,
            remarks: Vec::new(),
            cause: None,
            used: Vec::new(),
            condition: Condition::default(),
            defines: false,
            link: None,
            equations: Vec::new(),
        }
    }

    fn on(status: Status, reading: &Reading, assumed: &Assumptions) -> Self {
        Self {
            used: reading.used.clone(),
            condition: assumed.condition(),
            ..Self::of(status, None)
        }
    }

    /// The outcome of two links together, which is that of the graver. A definition adds nothing to a check.
    fn and(self, other: Self) -> Self {
        let gravity = |outcome: &Self| match outcome.status {
            Status::Premise if outcome.defines => 0,
            Status::Holds => 1,
            Status::Premise => 2,
            Status::Undecided => 3,
            Status::Unread => 4,
            _ => 5,
        };
        let support = self
            .support
            .into_iter()
            .chain(other.support)
            .reduce(Support::and);
        let mut remarks = self.remarks.clone();
        remarks.extend(
            other
                .remarks
                .iter()
                .filter(|remark| !self.remarks.contains(remark))
                .cloned(),
        );
        let used = [self.used.clone(), other.used.clone()].concat();
        let equations = [self.equations.clone(), other.equations.clone()].concat();
        let defines = self.defines || other.defines;
        let graver = if gravity(&other) > gravity(&self) {
            other
        } else {
            self
        };
        let holds = graver.status == Status::Holds;
        Self {
            support: support.filter(|_| holds),
            used: if holds { used } else { graver.used.clone() },
            remarks,
            equations,
            defines: defines && gravity(&graver) <= 1,
            ..graver
        }
    }
}

impl Referee<'_> {
    /// Whether the theory or the notes give a name its meaning, so that the manuscript cannot.
    fn is_given(&self, name: &str, glossary: &Glossary) -> bool {
        let theory = self.subject.theory();
        let is_known = |expr: Expr| {
            let judge =
                Judge::new(theory, &theory.glossary(), &Condition::default()).map(|judge| {
                    judge
                        .sides(&Equation {
                            left: expr,
                            right: Expr::integer(0),
                        })
                        .is_ok()
                });
            judge.unwrap_or(false)
        };
        let operand = || Box::new(Expr::integer(1));
        let forms = || {
            [
                Expr::name(name),
                Expr::Apply(crate::formula::Name::new(name), operand()),
                Expr::call(name, vec![*operand()]),
                Expr::call(name, vec![*operand(), *operand()]),
            ]
        };
        let is_defined = matches!(
            glossary.get(name),
            Some(crate::decide::meaning::Definition::Formula { .. })
        ) && !usage::is_standard(name);
        is_defined || self.subject != Subject::None && forms().into_iter().any(is_known)
    }

    /// Whether a given name stands for a quantity, and not for a variable such as k.
    fn is_result(&self, name: &str, glossary: &Glossary) -> bool {
        self.is_given(name, glossary)
            && (self.subject == Subject::None
                || name.len() > 1 && !name.starts_with("f_") && name != "omega" && name != "nu")
    }
}

/// The order in which to take the statements: what follows "where" comes before its display.
fn order(statements: &[Statement]) -> Vec<usize> {
    let (mut keyed, mut display) = (Vec::new(), 0);
    for (index, statement) in statements.iter().enumerate() {
        let explains = statement.context.explains || statement.chain.explains;
        let starts_display =
            index == 0 || statements[index - 1].context.passage != statement.context.passage;
        if !statement.is_inline && !statement.context.explains && starts_display {
            display = index;
        }
        // One that says more about the display's own subject needs the display first.
        let is_own = statement.chain.sides.first() == statements[display].chain.sides.first();
        let is_short = statement.chain.sides.first().is_some_and(|first| {
            first.len() < 40 && !first.contains(['+', '/']) && !first.contains("frac")
        });
        let is_hoisted = explains
            && !is_own
            && (statement.chain.is_inequality() || is_short && !statement.chain.is_continued);
        keyed.push((
            if is_hoisted {
                2 * display
            } else {
                2 * index + 1
            },
            index,
        ));
    }
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, index)| index).collect()
}

/// Each statement's finding. One that says nothing that can be checked or carried forward has none,
/// unless it is displayed. `notes` gives the note on each statement, if it has one.
pub(super) fn review(
    manuscript: &Manuscript,
    notes: &Notes,
    noted: &[Option<&Claim>],
    origins: &[Origin],
    is_skipped: &dyn Fn(usize) -> bool,
    progress: &dyn Fn(),
) -> Vec<Option<Finding>> {
    let statements = &manuscript.statements;
    let usage = Usage::of(statements, notes.subject.theory().notation());
    let mut referee = Referee {
        subject: notes.subject,
        notes,
        prose: &manuscript.prose,
        ledger: Ledger::new(usage.local_names()),
        usage,
        previous: Default::default(),
        reliances: Default::default(),
        budget: Budget::root(1),
        share: std::rc::Rc::new(Budget::part(u64::MAX)).into(),
    };
    let mut findings = vec![None; statements.len()];
    // Each definition that a refuted statement used, with the first such statement.
    let mut suspects: Vec<(String, String)> = Vec::new();
    let mut latest: [&str; 2] = ["", ""];
    let previous: Vec<[&str; 2]> = statements
        .iter()
        .map(
            |Statement {
                 chain, is_inline, ..
             }| {
                let before = latest;
                if let ([first, .., last], false) = (&chain.sides[..], is_inline) {
                    latest = [
                        if chain.is_continued || first.is_empty() {
                            latest[0]
                        } else {
                            first
                        },
                        last,
                    ];
                }
                before
            },
        )
        .collect();
    for index in order(statements) {
        if is_skipped(index) {
            continue;
        }
        referee.previous = previous[index].map(str::to_owned);
        let (statement, origin) = (&statements[index], &origins[index]);
        referee.ledger.here = statement.context.clone();
        let place = Place {
            name: origin.name(),
            context: statement.context.clone(),
        };
        referee.budget = Budget::root(1);
        if let Some(mut outcome) = referee.statement(statement, &place, noted[index]) {
            // A trial that was given up must not pass for a premise.
            if let (Status::Premise | Status::Undecided, Some(spent)) =
                (outcome.status, referee.budget.ended())
            {
                (outcome.status, outcome.reason) = (Status::Undecided, Some(spent.to_string()));
            }
            let sources: Vec<String> = outcome
                .used
                .iter()
                .map(|value| format!("`{}` in {}", value.name, value.place.name))
                .collect();
            if outcome.status == Status::Holds {
                suspects.retain(|(source, _)| !sources.contains(source));
            } else if outcome.status == Status::Refuted && outcome.cause.is_none() {
                let shared = suspects.iter().find(|(source, _)| sources.contains(source));
                outcome.remarks.extend(match shared {
                    Some((source, first)) => Some(format!("it may share its cause with {first}: both rest on the definition of {source}")),
                    None => (!sources.is_empty()).then(|| format!("the error is here, or in the definition of {}", sources.join(" or "))),
                });
                suspects.extend(
                    sources
                        .into_iter()
                        .map(|source| (source, place.name.clone())),
                );
                suspects.drain(..suspects.len().saturating_sub(100));
            }
            findings[index] = Some(finding(
                outcome,
                statement,
                origin,
                notes.subject,
                noted[index],
            ));
        }
        let reliances = referee.reliances.take();
        if let Some(finding) = findings[index]
            .as_mut()
            .filter(|finding: &&mut Finding| finding.support.is_some())
        {
            finding.reliances = reliances;
        }
        progress();
    }
    findings
}

fn finding(
    outcome: Outcome,
    statement: &Statement,
    origin: &Origin,
    subject: Subject,
    note: Option<&Claim>,
) -> Finding {
    let mut origin = origin.clone();
    let is_about_a_link = outcome.status != Status::Holds && outcome.status != Status::Premise;
    if let Some(index) = outcome
        .link
        .filter(|_| is_about_a_link && statement.chain.links.len() > 1)
    {
        origin.link = Some((
            index + 1,
            statement.chain.sides[index..=index + 1]
                .join(&format!(" {} ", statement.chain.links[index].1)),
        ));
        origin.line = statement.chain.line_of(index).unwrap_or(origin.line);
    }
    let formula = |equation: Equation| Formula {
        text: equation.to_string(),
        equation,
        origin: String::new(),
    };
    let mut claim = Claim::from_source(&origin, statement, subject);
    if let Some(note) = note {
        (claim.recorded, claim.note) = (note.recorded.clone(), note.note.clone());
        claim.title = Some(note.title.clone())
            .filter(|title| !title.is_empty())
            .unwrap_or(claim.title);
    }
    if outcome.status != Status::Misprint && claim.erratum().is_some() {
        claim.recorded = Recorded::Holds;
    }
    claim.printed = outcome.equations.into_iter().map(formula).collect();
    claim.condition = outcome.condition;
    let definitions = outcome
        .used
        .iter()
        .map(|value| (value.name.clone(), [value.head(), value.body.to_string()]));
    claim.definitions[0] = std::sync::Arc::new(definitions.collect());
    Finding {
        claim,
        status: outcome.status,
        support: outcome.support,
        refutation: outcome.refutation,
        reason: outcome.reason,
        mutation: None,
        source: Some(origin),
        repair: outcome.repair,
        remarks: outcome.remarks,
        reliances: Vec::new(),
        cause: outcome.cause,
    }
}
