//! Compares what a claim records with what is found.

use std::fmt::{self, Display, Formatter};

use super::decide::Effort;
use super::decision::{Decision, Method, Refutation, Support};
use super::file::FileFault;
use super::record::{Claim, Formula, Recorded};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Holds,
    Misprint,
    Premise,
    Undecided,
    Fails,
}

impl Status {
    pub(crate) const ALL: [Self; 5] = [
        Self::Holds,
        Self::Misprint,
        Self::Premise,
        Self::Undecided,
        Self::Fails,
    ];
}

impl Display for Status {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Holds => "holds",
            Self::Misprint => "misprint",
            Self::Premise => "premise",
            Self::Undecided => "undecided",
            Self::Fails => "fails",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Verdict<'a> {
    pub(crate) claim: &'a Claim,
    pub(crate) status: Status,
    /// Why the formula, or a misprint's corrected form, holds.
    pub(crate) support: Option<Support>,
    /// Why a misprint's printed form, or a formula that fails, is wrong.
    pub(crate) refutation: Option<Box<Refutation>>,
    /// Why it fails or is undecided.
    pub(crate) reason: Option<String>,
}

impl Verdict<'_> {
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
        self.status == Status::Undecided && !matches!(self.claim.recorded, Recorded::Undecided(_))
    }
}

impl Claim {
    /// Decides the formulae together, in every case: one refutation refutes them.
    fn decide(&self, formulae: &[Formula]) -> Result<Decision, FileFault> {
        let (mut support, mut doubt) = (Support::Proof, None);
        for instance in &self.instances {
            let judge = self.judge(instance)?;
            for Formula {
                equation,
                text,
                origin,
            } in formulae
            {
                match judge
                    .decide(equation, Effort::Routine(self.points))
                    .map_err(|fault| self.fault(origin, &fault, text))?
                {
                    Decision::Holds(more) => support = support.and(more),
                    Decision::Undecided(reason) => doubt = doubt.or(Some(reason)),
                    Decision::Refuted(mut refutation) => {
                        if let Some(witness) = &mut refutation.witness {
                            witness.at.splice(
                                0..0,
                                instance
                                    .case
                                    .iter()
                                    .map(|(name, value)| (name.clone(), value.to_string())),
                            );
                        }
                        return Ok(Decision::Refuted(refutation));
                    }
                }
            }
        }
        Ok(doubt.map_or(Decision::Holds(support), Decision::Undecided))
    }

    pub(crate) fn verdict(&self) -> Result<Verdict<'_>, FileFault> {
        let verdict = |status, reason: Option<&str>| Verdict {
            claim: self,
            status,
            support: None,
            refutation: None,
            reason: reason.map(str::to_owned),
        };
        let fails = |reason| verdict(Status::Fails, Some(reason));
        let printed = if self.printed.is_empty() {
            None
        } else {
            Some(self.decide(&self.printed)?)
        };
        Ok(match (&self.recorded, printed) {
            (Recorded::Undecided(reason), None | Some(Decision::Undecided(_))) => {
                verdict(Status::Undecided, Some(reason))
            }
            (_, None) => verdict(Status::Premise, None),
            (_, Some(Decision::Undecided(reason))) => verdict(Status::Undecided, Some(&reason)),
            (Recorded::Holds, Some(Decision::Holds(support))) => Verdict {
                support: Some(support),
                ..verdict(Status::Holds, None)
            },
            (Recorded::Premise, Some(Decision::Holds(support))) => Verdict {
                support: Some(support),
                ..verdict(Status::Premise, None)
            },
            (Recorded::Undecided(_), Some(Decision::Holds(support))) => Verdict {
                support: Some(support),
                ..fails("recorded as undecided, but it holds")
            },
            (Recorded::Misprint(_), Some(Decision::Holds(support))) => Verdict {
                support: Some(support),
                ..fails("recorded as a misprint, but the printed form holds")
            },
            (Recorded::Misprint(erratum), Some(Decision::Refuted(refutation))) => {
                match self.decide(&erratum.corrected)? {
                    Decision::Holds(support) => Verdict {
                        support: Some(support),
                        refutation: Some(refutation),
                        ..verdict(Status::Misprint, None)
                    },
                    Decision::Refuted(refutation) => Verdict {
                        refutation: Some(refutation),
                        ..fails("the corrected form is refuted")
                    },
                    Decision::Undecided(reason) => verdict(
                        Status::Undecided,
                        Some(&format!("the corrected form: {reason}")),
                    ),
                }
            }
            (_, Some(Decision::Refuted(refutation))) => Verdict {
                refutation: Some(refutation),
                ..fails("the formula is refuted")
            },
        })
    }
}
