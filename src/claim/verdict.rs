//! Compares what a claim records with what is found.

use std::fmt::{self, Display, Formatter};

use super::Mutation;
use super::file::FileFault;
use super::record::{Claim, Formula, Origin, Recorded};
use crate::budget::Budget;
use crate::decide::Effort;
use crate::decide::{Decision, Method, Refutation, Remark, Repair, Support};

/// What became of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The formula is true.
    Holds,
    /// The printed form is refuted and the corrected one holds, as recorded.
    Misprint,
    /// A definition or an assumption.
    Premise,
    /// Neither shown nor refuted.
    Undecided,
    /// The outcome is not the recorded one.
    Fails,
    /// A manuscript's statement is false, and no note records that.
    Refuted,
    /// A manuscript's statement was not understood.
    Unread,
}

impl Status {
    /// From the best outcome to the worst.
    pub(crate) const BY_GRAVITY: [Self; 7] = [
        Self::Premise,
        Self::Holds,
        Self::Unread,
        Self::Undecided,
        Self::Misprint,
        Self::Fails,
        Self::Refuted,
    ];

    /// Those that can come of claim files, or of a manuscript.
    pub(crate) fn all(of_a_source: bool) -> impl Iterator<Item = Self> {
        let all = [
            Self::Holds,
            Self::Misprint,
            Self::Premise,
            Self::Undecided,
            Self::Fails,
            Self::Refuted,
            Self::Unread,
        ];
        all.into_iter().take(if of_a_source { 7 } else { 5 })
    }
}

impl Display for Status {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Holds => "holds",
            Self::Misprint => "misprint",
            Self::Premise => "premise",
            Self::Undecided => "undecided",
            Self::Fails => "fails",
            Self::Refuted => "refuted",
            Self::Unread => "unread",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) claim: Claim,
    pub(crate) status: Status,
    /// Why the formula, or a misprint's corrected form, holds.
    pub(crate) support: Option<Support>,
    /// Why a misprint's printed form, or a formula that fails, is wrong.
    pub(crate) refutation: Option<Box<Refutation>>,
    /// Why it fails or is undecided.
    pub(crate) reason: Option<String>,
    /// If it was asked for, and the claim has a true formula.
    pub(crate) mutation: Option<Mutation>,
    /// Where it is, if its formula was taken from a manuscript.
    pub(crate) source: Option<Origin>,
    pub(crate) repair: Option<Repair>,
    /// What a reader should know beside the status, such as a range that had to be assumed.
    pub(crate) remarks: Vec<String>,
    /// The conventions, lemmas and caveats of its decisions.
    pub(crate) reliances: Vec<Remark>,
    /// The earlier statement whose error it follows from.
    pub(crate) cause: Option<String>,
}

impl Finding {
    pub(crate) fn of(claim: Claim, status: Status, reason: Option<String>) -> Self {
        Self {
            claim,
            status,
            support: None,
            refutation: None,
            reason,
            mutation: None,
            source: None,
            repair: None,
            remarks: Vec::new(),
            reliances: Vec::new(),
            cause: None,
        }
    }

    pub(super) fn unchecked(claim: Claim, origin: Origin, status: Status, reason: String) -> Self {
        Self {
            source: Some(origin),
            ..Self::of(claim, status, Some(reason))
        }
    }

    pub(crate) fn survivors(&self) -> &[String] {
        self.mutation
            .as_ref()
            .map_or(&[], |mutation| &mutation.survivors)
    }

    /// The weaker of the methods that the verdict rests on.
    pub(crate) fn method(&self) -> Method {
        let refuted = self.refutation.as_ref().map(|refutation| refutation.method);
        self.support
            .map(Support::method)
            .max(refuted)
            .unwrap_or(Method::None)
    }

    /// Whether the claim could not be decided although its file says that it can.
    pub(crate) fn is_unexpectedly_undecided(&self) -> bool {
        matches!(self.status, Status::Undecided | Status::Unread)
            && !matches!(self.claim.recorded, Recorded::Undecided(_))
    }
}

impl Claim {
    /// The root of all the work on it.
    pub(super) fn budget(&self) -> Budget {
        let formulae = self.printed.len() + self.erratum().map_or(0, |it| it.corrected.len());
        let each = Effort::Routine(self.points).weight();
        Budget::root(each.saturating_mul(self.instances.len() * formulae))
    }

    /// Decides the formulae together, in every case: one refutation refutes them.
    fn decide(
        &self,
        formulae: &[Formula],
        reliances: &mut Vec<Remark>,
    ) -> Result<Decision, FileFault> {
        let (mut support, mut doubt) = (Support::Proof, None);
        for instance in &self.instances {
            let judge = self.judge(instance)?;
            for Formula {
                equation,
                text,
                origin,
            } in formulae
            {
                let decision = judge.decide(equation, Effort::Routine(self.points));
                for remark in judge.remarks() {
                    if !reliances.contains(&remark) {
                        reliances.push(remark);
                    }
                }
                match decision.map_err(|fault| self.fault(origin, &fault, text))? {
                    Decision::Holds(more) => support = support.and(more),
                    Decision::Undecided(reason) => doubt = doubt.or(Some(reason)),
                    Decision::Refuted(mut refutation) => {
                        let case = instance
                            .case
                            .iter()
                            .map(|(name, value)| (name.clone(), value.to_string()));
                        refutation.witness.at.splice(0..0, case);
                        return Ok(Decision::Refuted(refutation));
                    }
                }
            }
        }
        Ok(doubt.map_or(Decision::Holds(support), Decision::Undecided))
    }

    /// A small change that mends the first printed formula that is refuted.
    pub(super) fn repair(&self) -> Option<Repair> {
        let judge = self.judge(self.instances.first()?).ok()?;
        let refuted = |formula: &Formula| match judge
            .decide(&formula.equation, Effort::Routine(self.points))
        {
            Ok(Decision::Refuted(refutation)) => Some(crate::decide::repair(
                &judge,
                &formula.equation,
                &refutation,
            )),
            _ => None,
        };
        self.budget()
            .run(|| self.printed.iter().find_map(refuted))
            .ok()??
    }

    /// With `mutate`, its formulae and these definitions are mutated too.
    pub(crate) fn examine(self, mutate: Option<&[String]>) -> Result<Finding, FileFault> {
        use {Decision::*, Status::Fails};
        let (mut support, mut refutation, mut reliances) = (None, None, Vec::new());
        let mut noted = |decision: Decision| {
            match &decision {
                Holds(found) => support = Some(*found),
                Refuted(found) => refutation = Some(found.clone()),
                Undecided(_) => {}
            }
            decision
        };
        let budget = self.budget();
        let mut decide = |formulae| {
            (budget.run(|| self.decide(formulae, &mut reliances)))
                .unwrap_or_else(|spent| Ok(spent.into()))
        };
        let printed = (!self.printed.is_empty()).then(|| decide(&self.printed));
        let because = |status, reason: &str| (status, Some(reason.to_owned()));
        let (status, reason) = match (&self.recorded, printed.transpose()?.map(&mut noted)) {
            (Recorded::Undecided(reason), None | Some(Undecided(_))) => {
                because(Status::Undecided, reason)
            }
            (_, Some(Undecided(reason))) => because(Status::Undecided, &reason),
            (_, None) | (Recorded::Premise, Some(Holds(_))) => (Status::Premise, None),
            (Recorded::Holds, Some(Holds(_))) => (Status::Holds, None),
            (Recorded::Undecided(_), Some(Holds(_))) => {
                because(Fails, "recorded as undecided, but it holds")
            }
            (Recorded::Misprint(_), Some(Holds(_))) => {
                because(Fails, "recorded as a misprint, but the printed form holds")
            }
            (Recorded::Misprint(erratum), Some(Refuted(_))) => {
                match noted(decide(&erratum.corrected)?) {
                    Holds(_) => (Status::Misprint, None),
                    Refuted(_) => because(Fails, "the corrected form is refuted"),
                    Undecided(reason) => {
                        because(Status::Undecided, &format!("the corrected form: {reason}"))
                    }
                }
            }
            (_, Some(Refuted(_))) => because(Fails, "the formula is refuted"),
        };
        let is_true = support.is_some() && status != Fails;
        Ok(Finding {
            mutation: (mutate.filter(|_| is_true).map(|it| self.mutate(it))).transpose()?,
            support,
            refutation: refutation.filter(|_| status != Status::Undecided),
            reliances,
            ..Finding::of(self, status, reason)
        })
    }
}
