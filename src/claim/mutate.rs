//! Shows that the checks can fail: each sign, coefficient and exponent of a true formula,
//! and of the definitions that it uses, is changed in turn.

use dashu_ratio::RBig;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::file::FileFault;
use super::record::Claim;
use crate::decide::Decision;
use crate::decide::edit::{self, Place};
use crate::decide::{Effort, Judge};
use crate::formula::{Equation, Expr, Syntax};

/// A bound is slack if the claim still holds with it this many times smaller, and as many larger.
const SLACK: u32 = 1_000_000;
/// Many changes to a definition are harmless, and each of those costs every point.
const POINTS_FOR_A_DEFINITION: usize = 2;

/// What became of one claim's mutants.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Mutation {
    pub(crate) refuted: usize,
    /// Changes that exact algebra shows to leave the meaning as it was, such as b³ for b² when b = 1.
    pub(crate) equivalent: Vec<String>,
    /// Changes that were neither refuted nor shown to be equivalent.
    pub(crate) survivors: Vec<String>,
    /// Changes to a definition, and not to a bound, under which the claim was not refuted,
    /// such as another choice of test function.
    pub(crate) free: Vec<String>,
}

impl Mutation {
    pub(crate) fn mutants(&self) -> usize {
        self.refuted + self.equivalent.len() + self.survivors.len() + self.free.len()
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        self.refuted += other.refuted;
        self.equivalent.extend(other.equivalent);
        self.survivors.extend(other.survivors);
        self.free.extend(other.free);
        self
    }

    /// The share refuted of those that are not equivalent, rounded down so that 100 means all.
    pub(crate) fn percentage(&self) -> f64 {
        (1000 * self.refuted)
            .checked_div(self.mutants() - self.equivalent.len())
            .map_or(100.0, |share| share as f64 / 10.0)
    }
}

struct Mutant<'a> {
    original: &'a Equation,
    equation: Equation,
    place: Place,
    description: String,
    is_of_number: bool,
}

enum Fate {
    Refuted,
    Equivalent,
    Survives,
    /// It has no value: it names a row or an order that does not exist, divides by zero, or diverges.
    Meaningless,
}

fn mutants(original: &Equation) -> Vec<Mutant<'_>> {
    let signs = edit::terms(original).into_iter().map(|at| Mutant {
        original,
        equation: at.with_other_sign(original),
        description: format!("the sign of {}", edit::signed(&at.term())),
        place: at.place,
        is_of_number: false,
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
            is_of_number: true,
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

/// The number at `place`, if it is a whole definition or a term of one, or a term under `sign`.
/// That is how a tolerance is written.
fn bound<'a>(definition: &'a Equation, place: &Place) -> Option<&'a RBig> {
    let Expr::Number(literal) = place.within(definition)? else {
        return None;
    };
    let around = place.outwards().skip(1);
    let mut around = around.filter_map(|place| place.within(definition));
    match around.find(|part| !matches!(part, Expr::Sum(_))) {
        None => Some(&literal.value),
        Some(Expr::Call(name, _)) if name.text == "sign" => Some(&literal.value),
        Some(_) => None,
    }
}

/// The definitions that each claim is to mutate. One that several share falls to the first of them,
/// and to each for which it may hold a tolerance.
pub(crate) fn definitions_to_mutate<'a>(
    claims: impl Iterator<Item = &'a Claim>,
) -> Vec<Vec<String>> {
    let mut taken = FxHashSet::default();
    let own = |claim: &'a Claim| {
        let (mut used, is_inequality) = (claim.definitions_used(), claim.is_inequality());
        used.retain(|text| {
            !claim.true_formulae().is_empty()
                && (taken.insert((&claim.section, text.clone())) || is_inequality)
        });
        used
    };
    claims.map(own).collect()
}

impl Claim {
    /// The claim's fate with `definition` in place of the one of its name.
    fn fate_with(&self, definition: &Equation, points: usize) -> Fate {
        self.budget()
            .run(|| self.decided_with(definition, points))
            .unwrap_or(Fate::Survives)
    }

    fn decided_with(&self, definition: &Equation, points: usize) -> Fate {
        let [head, body] = [&definition.left, &definition.right].map(Expr::to_string);
        let mut fate = Fate::Meaningless;
        for instance in &self.instances {
            let mut instance = instance.clone();
            let defined = instance.glossary.define(&head, &body);
            let (Ok(()), Ok(judge)) = (defined, self.judge(&instance)) else {
                continue;
            };
            for formula in self.true_formulae() {
                match judge.decide(&formula.equation, Effort::Screening(points)) {
                    Ok(Decision::Refuted(_)) => return Fate::Refuted,
                    Ok(_) => fate = Fate::Survives,
                    Err(_) => {}
                }
            }
        }
        fate
    }

    fn mutate_definition(&self, definition: &Equation, is_inequality: bool) -> Mutation {
        let mut mutants = mutants(definition);
        mutants.retain(|mutant| mutant.equation.left == definition.left);
        let outcome = |mutant: &Mutant<'_>| {
            let (mut outcome, head) = (Mutation::default(), &definition.left);
            let bound =
                bound(definition, &mutant.place).filter(|_| is_inequality && mutant.is_of_number);
            let is_refuted_at = |value: RBig| {
                let moved = mutant.place.replaced(definition, Expr::rational(&value));
                matches!(self.fate_with(&moved, self.points), Fate::Refuted)
            };
            let slack = RBig::from(SLACK);
            let points = self.points.min(POINTS_FOR_A_DEFINITION);
            match (self.fate_with(&mutant.equation, points), bound) {
                (Fate::Meaningless, _) => {}
                (Fate::Refuted, _) => outcome.refuted = 1,
                (_, Some(bound))
                    if is_refuted_at(bound / &slack) || is_refuted_at(bound * &slack) =>
                {
                    outcome.refuted = 1;
                }
                (_, Some(bound)) => outcome.survivors.push(format!(
                    "the bound {bound} in {head}, {SLACK} times smaller or larger"
                )),
                (_, None) => outcome.free.push(format!("{head}: {}", mutant.description)),
            }
            outcome
        };
        let outcomes: Vec<Mutation> = mutants.par_iter().map(outcome).collect();
        outcomes
            .into_iter()
            .fold(Mutation::default(), Mutation::and)
    }

    /// Whether it states an inequality, so that a number in a definition may be its tolerance.
    fn is_inequality(&self) -> bool {
        let formulae = self.true_formulae().iter();
        let texts = formulae.map(|formula| formula.equation.to_string());
        (texts.chain(self.definitions_used())).any(|text| text.contains("sign("))
    }

    /// Mutates every formula that is recorded to be true, a misprint's corrected form included,
    /// and these definitions.
    pub(crate) fn mutate(&self, definitions: &[String]) -> Result<Mutation, FileFault> {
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
            .map(|mutant| {
                self.budget()
                    .run(|| mutant.fate(&judges, self.points))
                    .unwrap_or(Fate::Survives)
            })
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
        let is_inequality = self.is_inequality();
        for text in definitions {
            if let Ok(definition) = Syntax::Plain.equation(text) {
                mutation = mutation.and(self.mutate_definition(&definition, is_inequality));
            }
        }
        Ok(mutation)
    }
}
