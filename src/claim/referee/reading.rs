//! Writes out a link's definitions, in each way that its author may have had in mind.

use super::Referee;
use super::ledger::{Expansion, Names, Standing, Value, functions_in, names_in};
use super::link::head;
use super::usage::differentiated;
use crate::decide::Glossary;
use crate::formula::latex::commands::among;
use crate::formula::{Comparison, Condition, Equation, Expr};
use crate::manuscript::Context;

/// Operations that take long to sample.
pub(super) const COSTLY: &str = "integral pv finite_part sum product limit";
const MAX_CONDITIONS: usize = 8;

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

/// A link with its definitions written out.
#[derive(Clone)]
pub(super) struct Reading {
    pub(super) equation: Equation,
    pub(super) used: Vec<Value>,
    pub(super) symbols: Names,
    /// The functions that nothing defines.
    pub(super) functions: Names,
    /// The conditions that bear on it, and whether each was stated beside it.
    pub(super) conditions: Vec<(Comparison, bool)>,
}

impl Reading {
    /// An equation of plain numbers.
    pub(super) fn of(equation: Equation) -> Self {
        Self {
            equation,
            used: Vec::new(),
            symbols: Names::new(),
            functions: Names::new(),
            conditions: Vec::new(),
        }
    }
}

pub(super) fn has(equation: &Equation, functions: &str) -> bool {
    let is_meant =
        |part: &Expr| matches!(part, Expr::Call(name, _) if among(&name.text, functions));
    equation.left.contains(&is_meant) || equation.right.contains(&is_meant)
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
        let mut hidden: Vec<String> = variables.iter().cloned().collect();
        // So is the parameter of a function whose definition is stated again.
        if let Some((name, parameters)) = head(left)
            && value(name).is_some_and(|old| old.parameters == parameters)
            && parameters
                .iter()
                .all(|each| right.free_names().contains(each))
        {
            hidden.extend(parameters);
        }
        // And so is the variable of a series, if both sides are in it.
        for side in [left, right] {
            side.visit(&mut |part| {
                if matches!(part, Expr::Call(name, _) if name.text == "O") {
                    hidden.extend(&(&part.free_names() & &left.free_names()) & &right.free_names());
                }
            });
        }
        let mut expansion = Expansion::new(value, hidden);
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
            // A derivative, or a value at a point, is not written of something that is meant to be constant.
            for side in &sides {
                side.visit(&mut |part| {
                    if let Some(variable) =
                        part.running_variable().or(part.bound_variable()).filter(
                            |_| matches!(part, Expr::Call(name, _) if among(&name.text, "diff at")),
                        )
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
        let is_circular = |part: &Expr| matches!(part, Expr::Call(name, _) if functions.contains(&name.text) && !part.free_names().is_disjoint(&functions));
        if left.contains(&is_circular) || right.contains(&is_circular) {
            return Err("one name in it is both a variable and a function".to_owned());
        }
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
                || if is_near {
                    !names.is_disjoint(&symbols) && names.is_disjoint(&functions)
                } else {
                    names.is_subset(&symbols)
                };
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

    /// Other readings: with no definition, with the numbers that names were set to, and with each earlier value.
    pub(super) fn other_readings(&self, link: &Link<'_>, first: &Reading) -> Vec<Reading> {
        let ledger = &self.ledger;
        // After "at x = 0", an author who still writes x on both sides means any x.
        let is_passing = |value: &Value| {
            let sides = [&first.equation.left, &first.equation.right];
            value.standing == Standing::Setting { is_lasting: false }
                && sides
                    .iter()
                    .all(|side| side.free_names().contains(&value.name))
        };
        let mut readings = vec![
            self.reading(link, &|_| None, false),
            self.reading(link, &|name| ledger.latest(name), false),
            self.reading(link, &|name| ledger.definition(name), true),
            self.reading(
                link,
                &|name| {
                    ledger
                        .setting(name, link.context)
                        .filter(|value| !is_passing(value))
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

/// Whether one side is a lone name that the other lacks, so that the two cannot be equal.
pub(super) fn is_lopsided(Equation { left, right }: &Equation) -> bool {
    let lacks = |name: &Expr, other: &Expr| {
        matches!(name, Expr::Name(_)) && !name.free_names().is_subset(&other.free_names())
    };
    lacks(left, right) || lacks(right, left)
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
