//! Decides one `left = right`: exactly where the algebra can, and by sampling where it cannot.

use super::Theory;
use super::decision::{Decision, Method, Refutation, Support};
use super::domain::Domain;
use super::exact::{self, MAX_TERMS, Obstacle, Residual};
use super::meaning::{Context, Glossary, Node, Op, Resolver};
use super::survey::Survey;
use crate::formula::{Condition, Equation, Fault};

/// A residual of more terms than this helps no reader.
const MAX_SHOWN_TERMS: usize = 40;

/// How much a decision may cost, and how much it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For one formula that a person waits on: many points, and where it held if it is refuted.
    Thorough,
    /// For a file of claims: this many points, and a stop at the first confirmed counterexample.
    Routine(usize),
    /// For a mutant: like routine, but a difference far beyond its error bound is not confirmed.
    Screening(usize),
}

/// The setting in which formulae are decided.
pub(crate) struct Judge<'a> {
    pub(super) context: Context<'a>,
    pub(crate) domain: Domain<'a>,
}

impl From<Obstacle> for Fault {
    fn from(obstacle: Obstacle) -> Self {
        Self::new(match obstacle {
            Obstacle::TooLarge => format!(
                "the formula is too large: multiplying it out passes the limit of {MAX_TERMS} terms"
            ),
            Obstacle::DivisionByZero => "the formula divides by zero".to_owned(),
        })
    }
}

impl<'a> Judge<'a> {
    /// A fault's place is in the condition.
    pub(crate) fn new(
        theory: &'a dyn Theory,
        glossary: &'a Glossary,
        condition: &Condition,
    ) -> Result<Self, Fault> {
        let context = Context::new(theory, glossary);
        let domain = Domain::new(condition, &context)?;
        Ok(Self { context, domain })
    }

    pub(crate) fn sides(&self, equation: &Equation) -> Result<[Node; 2], Fault> {
        Resolver::new(&self.context).equation(equation)
    }

    /// What is left of left − right on the domain; `None` proves the two equal.
    pub(crate) fn residual(&self, [left, right]: &[Node; 2]) -> Result<Option<Residual>, Obstacle> {
        let signs = self.domain.signs();
        let difference = self.domain.loosely(&left.minus(right));
        let Some(loose) = exact::residual(&difference, self.context.theory, &signs)? else {
            return Ok(None);
        };
        let restricted = self.domain.fully(&loose.node, &[]);
        // Forms that differ on a free function may agree on a special one.
        let has_words = self.domain.restricts(&loose.node);
        if restricted == loose.node {
            return Ok(Some(Residual {
                is_proof: loose.is_proof && !has_words,
                ..loose
            }));
        }
        let is_uncertain = has_words || restricted.contains(|op| matches!(op, Op::Primitive(_)));
        let residual = exact::residual(&restricted, self.context.theory, &signs)?;
        Ok(residual.map(|residual| Residual {
            is_proof: residual.is_proof && !is_uncertain,
            ..residual
        }))
    }

    pub(crate) fn decide(&self, equation: &Equation, effort: Effort) -> Result<Decision, Fault> {
        let sides = self.sides(equation)?;
        let residual = self.residual(&sides)?;
        let is_screening = matches!(effort, Effort::Screening(_));
        let Some(residual) = residual else {
            if !is_screening {
                Survey::new(&self.domain, &sides, None, effort).require_a_value()?;
            }
            return Ok(Decision::Holds(Support::Proof));
        };
        let is_readable = !is_screening
            && residual.terms <= MAX_SHOWN_TERMS
            && residual.node.measure().size <= 2000;
        let shown = is_readable.then(|| residual.node.spelled());
        let proof = Refutation {
            method: Method::Exact,
            residual: shown.clone(),
            witness: None,
            held: None,
        };
        if residual.is_proof && is_screening {
            return Ok(Decision::Refuted(Box::new(proof)));
        }
        // Sampling just the part that does not cancel sees smaller faults, and sooner.
        let size = sides[0]
            .measure()
            .size
            .saturating_add(sides[1].measure().size);
        let subject = (residual.is_proof || residual.node.measure().size < size / 2)
            .then_some(&residual.node);
        let survey = |domain: &Domain<'_>| Survey::new(domain, &sides, subject, effort).run();
        // A long residual is costly on three waves, and one wave is nearly always enough to refute it.
        let is_long = residual.terms > 100 && !residual.node.arbitraries().is_empty();
        let surveyed = match is_long.then(|| survey(&self.domain.on_one_wave())) {
            Some(refuted @ Ok(Decision::Refuted(_))) => refuted?,
            _ => survey(&self.domain)?,
        };
        Ok(match surveyed {
            Decision::Refuted(found) if residual.is_proof => {
                Decision::Refuted(Box::new(Refutation {
                    witness: found.witness,
                    ..proof
                }))
            }
            _ if residual.is_proof => Decision::Refuted(Box::new(proof)),
            Decision::Refuted(found) => Decision::Refuted(Box::new(Refutation {
                residual: shown,
                ..*found
            })),
            other => other,
        })
    }
}
