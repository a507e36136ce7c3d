//! Shows that the checks can fail: each sign, coefficient and exponent of a true formula is changed in turn.

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::file::FileFault;
use super::record::Claim;
use crate::decide::Decision;
use crate::decide::edit::{self, Place};
use crate::decide::{Effort, Judge};
use crate::formula::{Equation, Expr};

/// What became of one claim's mutants.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Mutation {
    pub(crate) refuted: usize,
    /// Changes that exact algebra shows to leave the meaning as it was, such as b³ for b² when b = 1.
    pub(crate) equivalent: Vec<String>,
    /// Changes that were neither refuted nor shown to be equivalent.
    pub(crate) survivors: Vec<String>,
}

impl Mutation {
    pub(crate) fn mutants(&self) -> usize {
        self.refuted + self.equivalent.len() + self.survivors.len()
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        self.refuted += other.refuted;
        self.equivalent.extend(other.equivalent);
        self.survivors.extend(other.survivors);
        self
    }

    /// The share refuted of those that are not equivalent, rounded down so that 100 means all.
    pub(crate) fn percentage(&self) -> f64 {
        (1000 * self.refuted)
            .checked_div(self.refuted + self.survivors.len())
            .map_or(100.0, |share| share as f64 / 10.0)
    }
}

struct Mutant<'a> {
    original: &'a Equation,
    equation: Equation,
    place: Place,
    description: String,
}

enum Fate {
    Refuted,
    Equivalent,
    Survives,
    /// It names a row or an order that does not exist, so it is not a formula at all.
    Meaningless,
}

fn mutants(original: &Equation) -> Vec<Mutant<'_>> {
    let signs = edit::terms(original).into_iter().map(|at| Mutant {
        original,
        equation: at.with_other_sign(original),
        description: format!("the sign of {}", edit::signed(at.term())),
        place: at.place,
    });
    let numbers = edit::parts(original).into_iter().filter_map(|part| {
        let Expr::Number(literal) = part.expr else {
            return None;
        };
        let changed = &literal.value + RBig::ONE;
        let context = part
            .place
            .outwards()
            .nth(1)
            .and_then(|place| place.within(original))
            .unwrap_or(part.expr);
        Some(Mutant {
            original,
            equation: part.place.replaced(original, Expr::rational(&changed)),
            description: format!("{changed} for {} in {context}", literal.text),
            place: part.place,
        })
    });
    signs.chain(numbers).collect()
}

impl Mutant<'_> {
    fn fate(&self, judges: &[Judge<'_>], points: usize) -> Fate {
        let mut is_meaningful = false;
        for judge in judges {
            match judge.decide(&self.equation, Effort::Screening(points)) {
                Ok(Decision::Refuted(_)) => return Fate::Refuted,
                Ok(_) => is_meaningful = true,
                Err(_) => {}
            }
        }
        match is_meaningful {
            false => Fate::Meaningless,
            true if judges.iter().all(|judge| self.is_equivalent(judge)) => Fate::Equivalent,
            true => Fate::Survives,
        }
    }

    /// Whether a part around the change provably keeps its value, or a side changes sign against zero.
    fn is_equivalent(&self, judge: &Judge<'_>) -> bool {
        let are_equal = |left: &Expr, right: &Expr| {
            let sides = judge.sides(&Equation {
                left: left.clone(),
                right: right.clone(),
            });
            sides.is_ok_and(|sides| matches!(judge.residual(&sides), Ok(None)))
        };
        let keeps_its_value = |place: Place| {
            place
                .within(self.original)
                .zip(place.within(&self.equation))
                .is_some_and(|(old, new)| are_equal(old, new))
        };
        let difference = |equation: &Equation| {
            Expr::sum(
                [
                    equation.left.terms(),
                    equation.right.clone().negated().terms(),
                ]
                .concat(),
            )
        };
        self.place.outwards().any(keeps_its_value)
            || are_equal(
                &difference(self.original),
                &difference(&self.equation).negated(),
            )
    }
}

impl Claim {
    /// Mutates every formula that is recorded to be true, a misprint's corrected form included.
    pub(crate) fn mutate(&self) -> Result<Mutation, FileFault> {
        let judges = self
            .instances
            .iter()
            .map(|instance| self.judge(instance))
            .collect::<Result<Vec<_>, _>>()?;
        let mutants: Vec<Mutant<'_>> = self
            .true_formulae()
            .iter()
            .flat_map(|formula| mutants(&formula.equation))
            .collect();
        let fates: Vec<Fate> = mutants
            .par_iter()
            .map(|mutant| mutant.fate(&judges, self.points))
            .collect();
        let mut mutation = Mutation::default();
        for (mutant, fate) in mutants.into_iter().zip(fates) {
            match fate {
                Fate::Refuted => mutation.refuted += 1,
                Fate::Equivalent => mutation.equivalent.push(mutant.description),
                Fate::Survives => mutation.survivors.push(mutant.description),
                Fate::Meaningless => {}
            }
        }
        Ok(mutation)
    }
}
