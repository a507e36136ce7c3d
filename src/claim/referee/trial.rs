//! Decides one link `left = right`, under each set of assumptions that its author may have had in mind.

use super::Referee;
use super::ledger::{Expansion, Names, Standing, Value, bound, functions_in, names_in};
use super::usage::differentiated;
use crate::decide::{Decision, Effort, Glossary, Judge, Refutation, Support};
use crate::formula::latex::commands::among;
use crate::formula::{Comparison, Condition, Equation, Expr, Relation};
use crate::manuscript::Context;

pub(super) const EFFORT: Effort = Effort::Routine(12);
const SCREENING: Effort = Effort::Screening(6);
/// Letters that often count without being declared whole.
const COUNTERS: &str = "n m k j l N M ell p q";
/// Operations that take long to sample.
pub(super) const COSTLY: &str = "integral sum product limit";
const MAX_CONDITIONS: usize = 8;

/// A link with its definitions written out.
#[derive(Clone)]
pub(super) struct Reading {
    pub(super) equation: Equation,
    pub(super) used: Vec<Value>,
    pub(super) symbols: Names,
    /// The functions that nothing defines.
    pub(super) functions: Names,
    /// The conditions that bear on it, and whether each was stated beside it.
    conditions: Vec<(Comparison, bool)>,
}

/// What is assumed of a reading's symbols.
#[derive(Clone, Default)]
pub(super) struct Assumptions {
    pub(super) comparisons: Vec<Comparison>,
    pub(super) whole: Names,
}

pub(super) enum Trial {
    /// With what had to be assumed beyond what the manuscript says.
    Holds(Support, Assumptions, Vec<String>),
    Fails(Assumptions),
    Open(String),
}

/// The link being decided, and where it stands.
pub(super) struct Link<'a> {
    pub(super) equation: Equation,
    pub(super) context: &'a Context,
    /// What is written beside it, and what its note says.
    pub(super) qualifiers: &'a [Comparison],
    /// Its note's condition, whose clauses with `or` are not among those.
    pub(super) noted: &'a Condition,
    pub(super) glossary: &'a Glossary,
}

fn compared(name: &str, relation: Relation, value: Expr) -> Comparison {
    Comparison {
        left: Expr::name(name),
        relation,
        right: value,
    }
}

pub(super) fn has(equation: &Equation, functions: &str) -> bool {
    let is_meant =
        |part: &Expr| matches!(part, Expr::Call(name, _) if among(&name.text, functions));
    equation.left.contains(&is_meant) || equation.right.contains(&is_meant)
}

fn listed(names: &Names) -> String {
    names.iter().cloned().collect::<Vec<_>>().join(", ")
}

impl Assumptions {
    pub(super) fn condition(&self) -> Condition {
        Condition {
            clauses: self
                .comparisons
                .iter()
                .map(|each| vec![vec![each.clone()]])
                .collect(),
        }
    }

    fn with_positive(&self, symbols: &Names) -> Self {
        let positive = symbols
            .iter()
            .map(|name| compared(name, Relation::Greater, Expr::integer(0)));
        Self {
            comparisons: self.comparisons.iter().cloned().chain(positive).collect(),
            whole: self.whole.clone(),
        }
    }
}

impl Referee<'_> {
    /// The link with each name's `value` written out. An error says why that cannot be done.
    pub(super) fn reading<'v>(
        &self,
        link: &Link<'_>,
        value: &'v dyn Fn(&str) -> Option<&'v Value>,
        all_vary: bool,
    ) -> Result<Reading, String> {
        let (mut variables, mut varying) = (Names::new(), Vec::new());
        let mut survey = |expr: &Expr, variables: &mut Names| {
            expr.visit(&mut |part| {
                variables.extend(part.running_variable().map(str::to_owned));
                varying.extend(
                    differentiated(part).map(|(name, by)| (name.to_owned(), by.to_owned())),
                );
            });
        };
        let Equation { left, right } = &link.equation;
        [left, right]
            .into_iter()
            .for_each(|side| survey(side, &mut variables));
        // A name that something is differentiated by is a variable here, whatever defined it.
        let mut expansion = Expansion::new(value, variables.iter().cloned().collect());
        let sides = [left, right].map(|side| expansion.of(side));
        if expansion.is_too_large() {
            return Err("it is too large with its definitions written out".to_owned());
        }
        sides.iter().for_each(|side| survey(side, &mut variables));
        if let Some((name, _)) = varying.iter().find(|(name, _)| variables.contains(name)) {
            return Err(format!(
                "`{name}` is both a variable and a function of another"
            ));
        }
        let called: Names = sides.iter().flat_map(functions_in).collect();
        let mut calls = Vec::new();
        for name in sides.iter().flat_map(Expr::free_names).collect::<Names>() {
            let usual = self.usage.variables(&name);
            let mut by: Vec<String> = varying
                .iter()
                .filter(|(own, _)| *own == name)
                .map(|(_, by)| by.clone())
                .collect();
            // A derivative is not written of something that is meant to be constant.
            for side in &sides {
                side.visit(&mut |part| {
                    if let Some(variable) = part
                        .running_variable()
                        .filter(|_| matches!(part, Expr::Call(name, _) if name.text == "diff"))
                    {
                        let inside = part.children()[0].free_names();
                        by.extend(
                            (inside.contains(&name) && !inside.contains(variable))
                                .then(|| variable.to_owned()),
                        );
                    }
                });
            }
            let may_vary = all_vary && usual.iter().any(|variable| variables.contains(variable));
            if (!by.is_empty() || may_vary || called.contains(&name))
                && !variables.contains(&name)
                && !self.is_given(&name, link.glossary)
            {
                let mut arguments = usual;
                by.extend(
                    variables
                        .iter()
                        .filter(|_| !called.contains(&name))
                        .cloned(),
                );
                for variable in by {
                    if !arguments.contains(&variable) {
                        arguments.push(variable);
                    }
                }
                arguments.retain(|argument| *argument != name);
                calls.extend((!arguments.is_empty()).then(|| {
                    (
                        name.clone(),
                        Expr::call(&name, arguments.iter().map(Expr::name).collect()),
                    )
                }));
            }
        }
        let [left, right] = sides.map(|side| with_calls(&side, &calls));
        let own = |names: fn(&Expr) -> Names| -> Names {
            [&left, &right]
                .into_iter()
                .flat_map(names)
                .filter(|name| !self.is_given(name, link.glossary))
                .collect()
        };
        let (symbols, functions) = (own(Expr::free_names), own(functions_in));
        let used = expansion
            .used
            .iter()
            .map(|value| (*value).clone())
            .collect();
        let mut conditions = Vec::new();
        let stated = link
            .qualifiers
            .iter()
            .map(|each| (each, true))
            .chain(self.ledger.conditions(link.context));
        for (index, (comparison, is_near)) in stated.enumerate() {
            let mut expansion = Expansion::new(value, symbols.iter().cloned().collect());
            let [left, right] =
                [&comparison.left, &comparison.right].map(|side| expansion.of(side));
            let names: Names = [&left, &right].into_iter().flat_map(names_in).collect();
            let is_usable = !expansion.is_too_large()
                && [&left, &right]
                    .into_iter()
                    .flat_map(functions_in)
                    .all(|name| self.is_given(&name, link.glossary));
            let bears = index < link.qualifiers.len()
                || !names.is_disjoint(&symbols) && names.is_disjoint(&functions);
            if is_usable
                && bears
                && !names.is_empty()
                && conditions.len() < MAX_CONDITIONS + link.qualifiers.len()
            {
                conditions.push((
                    Comparison {
                        left,
                        relation: comparison.relation,
                        right,
                    },
                    is_near,
                ));
            }
        }
        Ok(Reading {
            equation: Equation { left, right },
            used,
            symbols,
            functions,
            conditions,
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
        work(
            &Judge::new(self.subject.theory(), &glossary, &condition)
                .map_err(|fault| fault.message)?,
        )
    }

    /// Most links fail, and few of those are reported. So a refutation from here is not yet confirmed.
    fn decided(&self, link: &Link<'_>, reading: &Reading, assumptions: &Assumptions) -> Decision {
        match self.decided_with(link, reading, assumptions, SCREENING) {
            Decision::Holds(_) => self.decided_with(link, reading, assumptions, EFFORT),
            other => other,
        }
    }

    fn decided_with(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        assumptions: &Assumptions,
        effort: Effort,
    ) -> Decision {
        let decide = |judge: &Judge<'_>| {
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

    /// Decides the reading as stated, then with its symbols positive, then with its counters whole.
    pub(super) fn tried(&self, link: &Link<'_>, reading: &Reading) -> Trial {
        let [left, right] = [&reading.equation.left, &reading.equation.right].map(functions_in);
        if let Some(name) = left
            .symmetric_difference(&right)
            .find(|name| reading.functions.contains(*name))
            && has(&reading.equation, COSTLY)
        {
            return Trial::Open(format!(
                "it rests on the function `{name}`, which is not defined"
            ));
        }
        let mut whole: Names = reading
            .symbols
            .intersection(&self.ledger.whole)
            .cloned()
            .collect();
        for side in [&reading.equation.left, &reading.equation.right] {
            side.visit(&mut |part| {
                if let Expr::Call(name, arguments) = part
                    && among(&name.text, "sum product")
                {
                    whole.extend(
                        arguments
                            .iter()
                            .skip(2)
                            .flat_map(Expr::free_names)
                            .filter(|name| reading.symbols.contains(name)),
                    );
                }
            });
        }
        let mut stated = Assumptions {
            comparisons: reading
                .conditions
                .iter()
                .map(|(each, _)| each.clone())
                .collect(),
            whole,
        };
        let mut decision = self.decided(link, reading, &stated);
        if matches!(decision, Decision::Undecided(_))
            && reading.conditions.iter().any(|(_, is_near)| !is_near)
        {
            // Conditions from far apart may contradict one another.
            stated.comparisons = near(reading);
            decision = self.decided(link, reading, &stated);
        }
        let mut trial = match decision {
            Decision::Holds(support) => return Trial::Holds(support, stated, Vec::new()),
            Decision::Refuted(_) => Trial::Fails(stated.clone()),
            Decision::Undecided(reason) => Trial::Open(reason),
        };
        let is_signed = |name: &String| {
            stated.comparisons.iter().any(|each| {
                let is_about = [&each.left, &each.right].contains(&&Expr::name(name));
                is_about
                    && (each.relation == Relation::Equal
                        || bound(each).is_some_and(|(is_lower, number)| {
                            if is_lower {
                                number >= 0.0
                            } else {
                                number <= 0.0
                            }
                        }))
            })
        };
        let unsigned: Names = reading
            .symbols
            .iter()
            .filter(|name| !is_signed(name))
            .cloned()
            .collect();
        let counters: Names = reading
            .symbols
            .iter()
            .filter(|name| among(name, COUNTERS))
            .cloned()
            .collect();
        let counted = Assumptions {
            whole: stated.whole.union(&counters).cloned().collect(),
            ..stated.clone()
        };
        let is_smooth = !is_branched(&reading.equation);
        let steps = [
            (&stated, !unsigned.is_empty() && !is_smooth),
            (
                &counted,
                counted.whole != stated.whole
                    && (!is_smooth || has(&reading.equation, "sin cos tan exp")),
            ),
        ];
        for (base, _) in steps.into_iter().filter(|(_, is_new)| *is_new) {
            match self.decided(link, reading, &base.with_positive(&unsigned)) {
                Decision::Holds(support) => {
                    return self.with_fewest_signs(
                        link,
                        reading,
                        base,
                        unsigned,
                        support,
                        &stated.whole,
                    );
                }
                Decision::Refuted(_) => trial = Trial::Fails(base.with_positive(&unsigned)),
                Decision::Undecided(reason) => trial = Trial::Open(reason),
            }
        }
        trial
    }

    fn with_fewest_signs(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        base: &Assumptions,
        mut positive: Names,
        mut support: Support,
        whole: &Names,
    ) -> Trial {
        for name in positive.clone().iter().take(8) {
            positive.remove(name);
            match self.decided(link, reading, &base.with_positive(&positive)) {
                Decision::Holds(wider) => support = wider,
                _ => drop(positive.insert(name.clone())),
            }
        }
        let counters: Names = base.whole.difference(whole).cloned().collect();
        let remarks = [
            (!positive.is_empty()).then(|| {
                format!(
                    "shown for positive {} only: it may fail where that is negative",
                    listed(&positive)
                )
            }),
            (!counters.is_empty()).then(|| format!("shown for whole {} only", listed(&counters))),
        ];
        Trial::Holds(
            support,
            base.with_positive(&positive),
            remarks.into_iter().flatten().collect(),
        )
    }

    /// A confirmed refutation, at positive values if there is one: a reader trusts that more.
    pub(super) fn confirmed(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        failed: &Assumptions,
    ) -> Option<Box<Refutation>> {
        [&failed.with_positive(&reading.symbols), failed]
            .into_iter()
            .find_map(
                |assumed| match self.decided_with(link, reading, assumed, EFFORT) {
                    Decision::Refuted(refutation) => Some(refutation),
                    _ => None,
                },
            )
    }

    /// A small box in which a reading that fails is true, as one may be between two branch points.
    pub(super) fn partly_true(
        &self,
        link: &Link<'_>,
        reading: &Reading,
        failed: &Assumptions,
    ) -> Option<String> {
        if !is_branched(&reading.equation) || has(&reading.equation, "O") {
            return None;
        }
        let real: Vec<&String> = reading.symbols.difference(&failed.whole).collect();
        // The first symbol's size in hundredths, and the step to the next.
        let patterns = [(13, 7), (83, -7), (170, 110), (930, -80), (30, 140)];
        patterns
            .into_iter()
            .filter(|_| !real.is_empty())
            .find_map(|(first, step)| {
                let mut inside = Assumptions {
                    comparisons: near(reading),
                    whole: failed.whole.clone(),
                }
                .with_positive(&failed.whole);
                let hundredths = |count: i32| Expr::integer(count).over(Expr::integer(100));
                let mut corner = Vec::new();
                for (name, index) in real.iter().zip(0..) {
                    let low = (first + step * index).max(2);
                    inside.comparisons.extend([
                        compared(name, Relation::Greater, hundredths(low)),
                        compared(name, Relation::Less, hundredths(low + 2)),
                    ]);
                    corner.push(format!("{name} = {}", f64::from(low + 1) / 100.0));
                }
                matches!(self.decided(link, reading, &inside), Decision::Holds(_))
                    .then(|| corner.join(", "))
            })
    }

    /// Other readings: with no definition, with the numbers that names were set to, and with each earlier value.
    pub(super) fn other_readings(&self, link: &Link<'_>, first: &Reading) -> Vec<Reading> {
        let ledger = &self.ledger;
        let mut readings = vec![
            self.reading(link, &|_| None, false),
            self.reading(link, &|name| ledger.definition(name), true),
            self.reading(
                link,
                &|name| {
                    ledger
                        .setting(name, link.context)
                        .or(ledger.definition(name))
                },
                false,
            ),
        ];
        let names = first
            .used
            .iter()
            .map(|value| &value.name)
            .chain(&first.symbols)
            .chain(&first.functions);
        let earlier = names
            .flat_map(|name| ledger.values(name).iter().rev())
            .filter(|value| !matches!(value.standing, Standing::Setting { .. }));
        for value in earlier
            .filter(|value| {
                !ledger
                    .definition(&value.name)
                    .is_some_and(|current| std::ptr::eq(current, *value))
            })
            .take(5)
        {
            readings.push(self.reading(
                link,
                &|name| {
                    if name == value.name {
                        Some(value)
                    } else {
                        ledger.definition(name)
                    }
                },
                false,
            ));
        }
        // A reading is worth trying only if its sides could be equal: they differ in no more names than before.
        let gap = |reading: &Reading| {
            names_in(&reading.equation.left)
                .symmetric_difference(&names_in(&reading.equation.right))
                .count()
        };
        let allowed = if has(&first.equation, COSTLY) {
            0
        } else {
            gap(first).min(2)
        };
        let mut distinct: Vec<Reading> = Vec::new();
        for reading in readings.into_iter().flatten() {
            if reading.equation != first.equation
                && distinct
                    .iter()
                    .all(|other| other.equation != reading.equation)
                && !is_lopsided(&reading.equation)
                && gap(&reading) <= allowed
            {
                distinct.push(reading);
            }
        }
        distinct
    }
}

fn near(reading: &Reading) -> Vec<Comparison> {
    reading
        .conditions
        .iter()
        .filter(|(_, is_near)| *is_near)
        .map(|(each, _)| each.clone())
        .collect()
}

/// Whether one side is a lone name that the other lacks, so that the two cannot be equal.
fn is_lopsided(Equation { left, right }: &Equation) -> bool {
    let lacks = |name: &Expr, other: &Expr| {
        matches!(name, Expr::Name(_)) && !name.free_names().is_subset(&other.free_names())
    };
    lacks(left, right) || lacks(right, left)
}

/// Whether the equation could be true on one range and false on another.
fn is_branched(equation: &Equation) -> bool {
    let is_root = |part: &Expr| matches!(part, Expr::Power(_, exponent) if exponent.to_string().parse::<i32>().is_err());
    let is_smooth = |name: &str| {
        among(
            name,
            "sin cos tan cot sec csc sinh cosh tanh coth sech csch exp diff at",
        ) || !super::usage::is_standard(name)
    };
    let is_rough = |part: &Expr| {
        is_root(part) || matches!(part, Expr::Call(name, _) if !is_smooth(&name.text))
    };
    equation.left.contains(&is_rough) || equation.right.contains(&is_rough)
}

/// `expr` with each name that stands alone replaced by its call. The arguments are meant to be captured.
fn with_calls(expr: &Expr, calls: &[(String, Expr)]) -> Expr {
    match expr {
        Expr::Name(name) => calls
            .iter()
            .find(|(own, _)| *own == name.text)
            .map_or(expr, |(_, call)| call)
            .clone(),
        _ => expr.map(&mut |index, child| {
            let bound = expr.bound_variable().filter(|_| index < 2);
            let free: Vec<_> = calls
                .iter()
                .filter(|(name, _)| Some(name.as_str()) != bound)
                .cloned()
                .collect();
            with_calls(child, &free)
        }),
    }
}
