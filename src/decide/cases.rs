//! The one way from a provisional decision to a verdict. Each proviso is proved; or the formula is
//! decided anew wherever the proviso fails; or the verdict is weakened, and names it.

use super::decision::{Decision, Support};
use super::domain::{Domain, Inequality};
use super::facts::{Facts, sin_pi};
use super::judge::{Effort, Judge};
use super::meaning::{Function, Need, Node, Op, Proviso, Remark};
use super::sample::has_a_point;
use crate::formula::{Equation, Fault, Relation};

/// The deepest case within cases.
const MAX_DEPTH: usize = 3;

/// The provisos that are not proved on a domain. Only [`Judge::settled`] takes them.
#[must_use]
#[derive(Default)]
pub(super) struct Open(Vec<Proviso>);

impl Open {
    /// Adds what is left of these, and gives the part of the domain where all are met.
    /// A witness from there needs nothing more.
    pub(super) fn narrow<'a>(
        &mut self,
        provisos: &[Proviso],
        facts: &Facts<'_>,
        domain: &Domain<'a>,
    ) -> Domain<'a> {
        for proviso in provisos.iter().flat_map(|it| facts.open(it)) {
            if !self.0.contains(&proviso) {
                self.0.push(proviso);
            }
        }
        let mut domain = domain.clone();
        for Proviso { need, subject } in self.0.iter().filter(|it| !it.subject.is_costly()) {
            domain = match need {
                Need::NoKink if subject.is_zero() => domain,
                Need::NonZero | Need::NoKink => {
                    domain.with_sign(&subject.function(Function::Abs), Relation::Greater)
                }
                Need::Positive => {
                    domain.with_sign(&subject.function(Function::Re), Relation::Greater)
                }
                Need::NoPole => domain.with_sign(
                    &subject.function(Function::Gamma).function(Function::Abs),
                    Relation::Greater,
                ),
                Need::Confirmed => domain.with_check(subject),
                Need::Real | Need::Whole | Need::NoJump | Need::Sampled => domain,
            };
        }
        domain
    }

    /// Whether a fault, such as an empty domain, may be of their making.
    pub(super) fn excusing(&self, decided: Result<Decision, Fault>) -> Result<Decision, Fault> {
        let first = self
            .0
            .iter()
            .find(|it| !matches!(it.need, Need::Confirmed | Need::Sampled | Need::NoKink));
        match (decided, first) {
            (Err(_), Some(proviso)) => Ok(only_where(proviso)),
            (decided, _) => decided,
        }
    }
}

fn only_where(proviso: &Proviso) -> Decision {
    Decision::Undecided(format!(
        "it was worked out only where {proviso}, which the condition does not ensure"
    ))
}

impl Domain<'_> {
    fn with_sign(&self, node: &Node, relation: Relation) -> Self {
        let left = match node.op() {
            // Bounds and signs are looked for in the plain form.
            Op::Function(Function::Re)
                if super::exact::is_real(&node.arguments()[0], self.context.theory) =>
            {
                &node.arguments()[0]
            }
            _ => node,
        };
        self.with_inequality(Inequality {
            left: left.clone(),
            relation,
            right: Node::integer(0),
        })
    }
}

impl Judge<'_> {
    /// The verdict, given the `decision` where the `open` provisos are met.
    pub(super) fn settled(
        &self,
        equation: &Equation,
        effort: Effort,
        mut decision: Decision,
        open: Open,
        facts: &Facts<'_>,
    ) -> Decision {
        for proviso in open.0.iter().filter(|it| it.need != Need::Confirmed) {
            let Proviso { need, subject } = proviso;
            let is_of_a_route = subject.contains(|op| matches!(op, Op::Primitive(_)));
            // A witness has one value of each symbol, and none of a variable that was bound.
            let is_bound = subject.variables().iter().any(|it| it.is_dummy());
            decision = match decision {
                Decision::Undecided(_) => break,

                _ if matches!(need, Need::Real | Need::Whole) || is_bound => only_where(proviso),
                _ if *need == Need::Sampled || subject.is_costly() => {
                    self.sampled(proviso, decision)
                }
                Decision::Refuted(_) => decision,
                _ if is_of_a_route || matches!(effort, Effort::Screening(_)) => {
                    self.sampled(proviso, decision)
                }
                Decision::Holds(_) => match self.where_it_fails(proviso, equation, facts) {
                    refuted @ Decision::Refuted(_) => return refuted,
                    elsewhere => decision.and(elsewhere),
                },
            };
        }
        decision
    }

    fn sampled(&self, proviso: &Proviso, decision: Decision) -> Decision {
        if proviso.need != Need::Sampled {
            self.context.remark(Remark::Caveat(format!(
                "{proviso} was taken for granted, and not proved"
            )));
        }
        decision.resting_on_samples()
    }

    fn where_it_fails(
        &self,
        proviso: &Proviso,
        equation: &Equation,
        facts: &Facts<'_>,
    ) -> Decision {
        let (Proviso { need, subject }, domain) = (proviso, self.domain());
        let (real, mut cases, mut is_whole) = (subject.function(Function::Re), Vec::new(), true);
        let boundary = match need {
            Need::Positive => facts.open(&Need::NonZero.of(&real)),
            Need::NoPole => vec![Need::NonZero.of(&sin_pi(subject))],
            _ => vec![proviso.clone()],
        };
        for Proviso { subject, .. } in boundary {
            let solved = domain.solutions(&subject, facts);
            is_whole &= solved.is_some();
            cases.extend(solved.unwrap_or_else(|| domain.edges(&[subject])));
        }
        if *need == Need::Positive && !facts.is_positive(subject, false) {
            cases.push(domain.with_sign(&real, Relation::Less));
        }
        let mut decision = Decision::Holds(Support::Proof);
        for case in cases
            .into_iter()
            .filter(|case| !Facts::new(case, &[]).is_empty())
        {
            let judge = self.within(case.restriction.clone());
            let found = match () {
                _ if judge.depth > MAX_DEPTH => only_where(proviso),
                _ if !has_a_point(&case) => self.sampled(proviso, Decision::Holds(Support::Proof)),

                _ => match judge.decide(equation, Effort::AT_AN_EDGE) {
                    Ok(refuted @ Decision::Refuted(_)) => {
                        self.context.adopt_remarks(&judge.context);
                        return refuted;
                    }
                    Ok(holds @ Decision::Holds(_)) => {
                        let remarks = judge.remarks().into_iter();
                        (remarks.filter(|it| !matches!(it, Remark::Convention(_))))
                            .for_each(|it| self.context.remark(it));
                        holds
                    }
                    _ if *need == Need::NoKink => {
                        self.sampled(proviso, Decision::Holds(Support::Proof))
                    }
                    _ => only_where(proviso),
                },
            };
            decision = decision.and(found);
        }
        match need {
            _ if is_whole => decision,
            Need::NoKink => self.sampled(proviso, decision),
            _ => decision.and(only_where(proviso)),
        }
    }
}
