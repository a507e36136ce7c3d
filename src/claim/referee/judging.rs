//! Puts a reading to the decider.

use crate::budget::{Budget, Spent};
use std::rc::Rc;

use super::Referee;
use super::ledger::Names;
use super::link::Bearing;
use super::reading::{COSTLY, Link, Reading, has};
use super::trial::Assumptions;
use crate::decide::{Decision, Effort, Judge};
use crate::formula::{Equation, Expr};

pub(super) const EFFORT: Effort = Effort::Routine(12);
const SCREENING: Effort = Effort::Screening(6);
/// The operations that an ordinary link may take in its trials, and again in each search after them.
const OPERATIONS: u64 = 3_000_000;
pub(super) const TOO_COSTLY: &str =
    "it passed the limit on the work for one statement, which a note on it lifts";

/// A part of the statement's budget. It lasts until it is dropped, when the one before it applies again.
pub(super) struct Share<'a>(&'a std::cell::RefCell<Rc<Budget>>, Rc<Budget>);

impl Drop for Share<'_> {
    fn drop(&mut self) {
        self.0.replace(self.1.clone());
    }
}

impl Referee<'_> {
    fn share_of(&self, operations: u64) -> Share<'_> {
        Share(
            &self.share,
            self.share.replace(Rc::new(Budget::part(operations))),
        )
    }

    /// The likelier the reading is to be an identity, the larger its share.
    pub(super) fn share(
        &self,
        reading: &Reading,
        bearing: &Bearing,
        is_a_further_chance: bool,
    ) -> Share<'_> {
        let has_unknowns = !reading.functions.is_empty();
        let is_costly = has(&reading.equation, COSTLY);
        self.share_of(match () {
            _ if bearing.is_asserted => u64::MAX,
            _ if bearing.is_inline || has_unknowns && is_costly => OPERATIONS / 10,
            _ if is_a_further_chance => OPERATIONS / 5,
            _ if has_unknowns || is_costly && !reading.used.is_empty() => OPERATIONS,
            _ if is_costly => 2 * OPERATIONS,
            _ => 5 * OPERATIONS,
        })
    }

    /// Runs `work` with a judge that knows the reading's names, and the `definitions`.
    pub(super) fn judged<T>(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        assumptions: &Assumptions,
        definitions: &[(String, String)],
        work: &dyn Fn(&Judge<'_>) -> Result<T, String>,
    ) -> Result<T, String> {
        let mut glossary = link.glossary.clone();
        let compared = assumptions
            .comparisons
            .iter()
            .flat_map(|each| [&each.left, &each.right])
            .flat_map(Expr::free_names);
        let symbols: Names = reading.symbols.iter().cloned().chain(compared).collect();
        for name in symbols.iter().filter(|name| {
            link.glossary.get(name).is_none() && !self.is_given(name, link.glossary)
                || assumptions.whole.contains(*name)
        }) {
            let declared = if assumptions.whole.contains(name) {
                glossary.declare_whole(name)
            } else {
                glossary.declare(name)
            };
            declared.map_err(|fault| fault.message)?;
        }
        for name in &reading.functions {
            glossary
                .declare_function(name, &[&reading.equation.left, &reading.equation.right])
                .map_err(|fault| fault.message)?;
        }
        for (head, body) in definitions {
            glossary.define(head, body).map_err(|fault| fault.message)?;
        }
        let mut condition = assumptions.condition();
        condition.clauses.extend(
            link.noted
                .clauses
                .iter()
                .filter(|clause| clause.len() > 1)
                .cloned(),
        );
        let share = self.share.borrow().clone();
        let judged = || {
            work(
                &Judge::new(self.subject.theory(), &glossary, &condition)
                    .map_err(|fault| fault.message)?,
            )
        };
        match self.budget.run(|| share.run(judged)) {
            Ok(Ok(done)) => done,
            Ok(Err(Spent::Work)) => Err(TOO_COSTLY.to_owned()),
            Ok(Err(spent)) | Err(spent) => Err(spent.to_string()),
        }
    }

    /// Whether a point that meets the assumptions is soon found. To show that none does takes long.
    pub(super) fn are_possible(&self, link: &Link<'_>, assumptions: &Assumptions) -> bool {
        let _share = self.share_of(OPERATIONS / 50);
        let nothing = Reading::of(Equation {
            left: Expr::integer(0),
            right: Expr::integer(0),
        });
        let probe = |judge: &Judge<'_>| {
            judge
                .decide(&nothing.equation, Effort::Routine(1))
                .map_err(|fault| fault.message)
        };
        self.judged(link, &nothing, assumptions, &[], &probe)
            .is_ok()
    }

    /// Most links fail, and few of those are reported. So a refutation from here is not yet confirmed.
    pub(super) fn decided(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        assumptions: &Assumptions,
    ) -> Decision {
        match self.decided_with(link, reading, assumptions, SCREENING) {
            Decision::Holds(_) => self.decided_with(link, reading, assumptions, EFFORT),
            other => other,
        }
    }

    pub(super) fn decided_with(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        assumptions: &Assumptions,
        effort: Effort,
    ) -> Decision {
        let decide = |judge: &Judge<'_>| {
            // Most links fail at the first point, which costs less than their algebra.
            if effort == SCREENING
                && !has(&reading.equation, COSTLY)
                && !has(&reading.equation, "O")
                && let Some(refuted) = judge.refuted_at_once(&reading.equation)
            {
                return Ok(refuted);
            }
            let decision = judge
                .decide(&reading.equation, effort)
                .map_err(|fault| fault.message)?;
            let mut reliances = self.reliances.borrow_mut();
            for remark in judge.remarks() {
                if matches!(decision, Decision::Holds(_)) && !reliances.contains(&remark) {
                    reliances.push(remark);
                }
            }
            Ok(decision)
        };
        self.judged(link, reading, assumptions, &[], &decide)
            .unwrap_or_else(Decision::Undecided)
    }
}
