//! What one link comes to: a definition, a premise, a check that holds, or an error.

use super::cues::{CONCLUDING, SUPPOSING, says};
use super::ledger::{Expansion, Names, Place, Standing, Value, functions_in, names_in};
use super::reading::{Link, has};
use super::trial::{Assumptions, Trial};
use super::{Outcome, Referee};
use crate::claim::Status;

use crate::formula::latex::commands::among;
use crate::formula::{Equation, Expr};

/// How a link stands in its statement.
#[derive(Clone, Default)]
pub(super) struct Bearing {
    /// Whether it is one of several links, as in `A = B = C`.
    pub(super) is_in_chain: bool,
    /// Whether its chain has a side that is just 0.
    pub(super) has_a_zero_side: bool,
    /// Whether a note says that it holds.
    pub(super) is_asserted: bool,
    /// Whether it is written with `:=`, follows "where" or stands within a sentence.
    pub(super) may_redefine: bool,
    /// Whether it is stated only for a case, as in "u = 0 at x = 0".
    pub(super) is_qualified: bool,
    /// Whether any condition is written beside it.
    pub(super) has_conditions: bool,
    pub(super) is_inline: bool,
    /// Why it may have been misread.
    pub(super) doubt: Option<String>,
}

/// The name and the parameters of a side that could be the head of a definition.
pub(super) fn head(side: &Expr) -> Option<(&str, Vec<String>)> {
    match side {
        Expr::Name(name) if !side.free_names().is_empty() => Some((&name.text, Vec::new())),
        Expr::Call(name, arguments)
            if functions_in(side).contains(&name.text)
                || name.text == "Gamma"
                || name.text.starts_with('J') =>
        {
            let parameters: Vec<String> = arguments
                .iter()
                .filter(|each| matches!(each, Expr::Name(_)))
                .flat_map(Expr::free_names)
                .collect();
            let are_distinct = parameters
                .iter()
                .collect::<std::collections::BTreeSet<_>>()
                .len()
                == arguments.len();
            are_distinct.then_some((&name.text, parameters))
        }
        _ => None,
    }
}

pub(super) fn is_plain_number(expr: &Expr) -> bool {
    expr.find_name(&|name| !among(name, "pi sqrt I inf"))
        .is_none()
}

impl Referee<'_> {
    /// The value that `side = body` would give, if it is of the form of a definition.
    pub(super) fn value(
        &self,
        side: &Expr,
        body: &Expr,
        link: &Link<'_>,
        place: &Place,
        bearing: &Bearing,
    ) -> Option<Value> {
        let (name, parameters) =
            head(side).filter(|(name, _)| !self.is_given(name, link.glossary))?;
        let others = |other: &str| self.ledger.definition(other).filter(|_| other != name);
        let mut expansion = Expansion::new(&others, parameters.clone());
        let mut names = names_in(&expansion.of(body));
        names.extend(
            names
                .clone()
                .iter()
                .filter(|_| !parameters.is_empty())
                .flat_map(|name| self.usage.variables(name)),
        );
        // D(c) = 0 and u(L, t) = g(t) give a value at one place only.
        let usual = self.usage.variables(name);
        let is_general = |(index, parameter): (usize, &String)| {
            names.contains(parameter) || usual.get(index) == Some(parameter)
        };
        let is_function = parameters.iter().enumerate().all(is_general)
            && parameters.iter().any(|parameter| names.contains(parameter));
        if names_in(body).contains(name)
            || names.contains(name)
            || !parameters.is_empty() && !is_function
        {
            return None;
        }
        let is_lasting = !bearing.is_inline
            || says(
                &link.context.lead,
                "set units throughout henceforth take let",
            );
        // "If a = b" and "at y = -h" are cases, where both names are already in use.
        let is_a_case = (bearing.is_inline || says(&link.context.lead, "if when at case"))
            && parameters.is_empty()
            && matches!(&body.terms()[..], [only] if self.ledger.seen.contains(&only.expr.to_string()))
            && self.ledger.seen.contains(name);
        Some(Value {
            name: name.to_owned(),
            has_a_namesake: !parameters.is_empty() && self.usage.is_variable(name),
            parameters,
            body: body.clone(),
            place: place.clone(),
            standing: if is_a_case || is_plain_number(body) {
                Standing::Setting {
                    is_lasting: is_lasting && !is_a_case,
                }
            } else {
                Standing::Definition
            },
            is_doubtful: bearing.doubt.is_some(),
        })
    }

    /// Takes a value as a definition from here on.
    pub(super) fn define(&mut self, value: Value, bearing: &Bearing) -> Outcome {
        let (name, place) = (value.name.clone(), &value.place.name);
        let verb = if value.standing == Standing::Definition {
            "defines"
        } else {
            "sets"
        };
        // One sentence that gives a name two values gives it by cases.
        let is_by_cases = bearing.is_qualified
            || bearing.is_inline
                && self
                    .ledger
                    .definition(&name)
                    .is_some_and(|old| old.place.context.sentence == value.place.context.sentence);
        let remark = match self.ledger.definition(&name) {
            _ if is_by_cases => format!("gives `{name}` in one case"),
            Some(old) if verb == "defines" => format!(
                "gives `{name}` a value other than that of {}",
                old.place.name
            ),
            _ => format!("{verb} `{name}`"),
        };
        if super::statement::antiderivative(&value.body).is_some() {
            self.ledger
                .obscure(&name, format!("which {place} gives only up to a constant"));
        } else if value
            .body
            .terms()
            .iter()
            .all(|term| term.expr.find_name(&|name| name == "O").is_some())
        {
            self.ledger
                .obscure(&name, format!("of which {place} gives only the order"));
        } else if is_by_cases
            || value.body.find_name(&|name| name == "inf").is_some() && verb == "sets"
        {
            self.ledger
                .obscure(&name, format!("which {place} gives only in one case"));
        } else {
            self.ledger.record(value);
        }
        Outcome {
            remarks: vec![remark],
            defines: true,
            ..Outcome::of(Status::Premise, None)
        }
    }

    pub(super) fn link(&mut self, link: &Link<'_>, place: &Place, bearing: &Bearing) -> Outcome {
        let Equation { left, right } = &link.equation;
        let value = self
            .value(left, right, link, place, bearing)
            .filter(|value| !super::usage::is_standard(&value.name) || value.parameters.is_empty());
        let old = value
            .as_ref()
            .and_then(|value| self.ledger.definition(&value.name))
            .cloned();
        if let Some(value) = value.clone().filter(|_| old.is_none()) {
            return self.define(value, bearing);
        }
        // With a condition beside it, a second value is another case of the definition.
        let bearing = &Bearing {
            is_qualified: bearing.is_qualified || old.is_some() && bearing.has_conditions,
            ..bearing.clone()
        };
        let is_new = |value: &Value| {
            !self.ledger.seen.contains(&value.name)
                && value.standing == Standing::Definition
                && !(bearing.is_inline && matches!(left, Expr::Name(_)))
        };
        if let Some(value) = self
            .value(right, left, link, place, bearing)
            .filter(is_new)
            .filter(|value| !super::usage::is_standard(&value.name))
        {
            return self.define(value, bearing);
        }
        let outcome = self.checked(link, place, bearing, old.as_ref());
        match (value, outcome.status) {
            (Some(value), Status::Refuted) if value.standing == Standing::Definition => {
                self.ledger.record(Value {
                    standing: Standing::Refuted,
                    ..value
                })
            }
            (Some(value), Status::Premise) => return self.define(value, bearing),
            (Some(value), Status::Undecided) if !bearing.is_qualified => {
                drop(self.define(value, bearing))
            }
            _ => {}
        }
        outcome
    }

    /// Decides a link that defines nothing new. It may restate the definition `old`.
    pub(super) fn checked(
        &mut self,
        link: &Link<'_>,
        place: &Place,
        bearing: &Bearing,
        old: Option<&Value>,
    ) -> Outcome {
        let reading = match self.reading(link, &|name| self.ledger.definition(name), false) {
            Ok(reading) => reading,
            Err(reason) => return Outcome::of(Status::Undecided, Some(reason)),
        };
        let tried = |reading, is_further| {
            let _share = self.share(reading, bearing, is_further);
            self.tried(link, reading)
        };
        let trial = tried(&reading, false);
        if let Trial::Holds(support, assumed, remarks) = trial {
            return self
                .hidden_slip(link, bearing, &reading)
                .unwrap_or_else(|| Outcome {
                    support: Some(support),
                    remarks,
                    ..Outcome::on(Status::Holds, &reading, &assumed)
                });
        }
        let (mut with_settings, mut plainer) = (None, Vec::new());
        let is_setting = |value: &Value| matches!(value.standing, Standing::Setting { .. });
        let others = self.other_readings(link, &reading);
        for other in &others {
            let has = |standing: fn(Standing) -> bool| {
                other
                    .used
                    .iter()
                    .filter(move |value| standing(value.standing))
            };
            let spoiler = has(|standing| standing == Standing::Refuted).next();
            let _share = self.share(&reading, bearing, false);
            match (tried(other, true), spoiler, &trial) {
                (Trial::Holds(..), Some(spoiler), Trial::Fails(assumed))
                    if let Some(refutation) = self.confirmed(link, &reading, assumed) =>
                {
                    let reason = format!(
                        "it follows from the error in {}, and holds with the value of `{}` given there",
                        spoiler.place.name, spoiler.name
                    );
                    return Outcome {
                        refutation: Some(refutation),
                        reason: Some(reason),
                        cause: Some(spoiler.place.name.clone()),
                        ..Outcome::on(Status::Refuted, &reading, assumed)
                    };
                }
                (Trial::Holds(support, assumed, mut remarks), None, _) => {
                    if let Some(outcome) = self.hidden_slip(link, bearing, other) {
                        return outcome;
                    }
                    let settings = has(|standing| standing != Standing::Definition);
                    remarks.extend(settings.map(|value| {
                        format!(
                            "shown only for {} = {}, as in {}",
                            value.name, value.body, value.place.name
                        )
                    }));
                    return Outcome {
                        support: Some(support),
                        remarks,
                        ..Outcome::on(Status::Holds, other, &assumed)
                    };
                }
                (Trial::Fails(assumed), None, _)
                    if other.symbols.is_empty() && other.functions.is_empty() =>
                {
                    let is_firm = |value: &Value| {
                        value.standing != Standing::Setting { is_lasting: false }
                            && value.place.context.topic == link.context.topic
                    };
                    with_settings = other
                        .used
                        .iter()
                        .all(is_firm)
                        .then(|| (other.clone(), assumed));
                }
                // A slip that shows with no definitions is the plainest to report.
                (Trial::Fails(assumed), None, Trial::Fails(_)) if other.used.is_empty() => {
                    plainer.insert(0, (other, assumed))
                }
                // A general solution is restated with numbers in place of its constants.
                (Trial::Fails(assumed), None, Trial::Fails(_))
                    if old.is_some()
                        && other.used.iter().any(is_setting)
                        && !other.used.iter().any(|value| {
                            is_setting(value)
                                && names_in(&link.equation.right).contains(&value.name)
                        })
                        && other
                            .used
                            .iter()
                            .all(|value| value.place.context.topic == link.context.topic) =>
                {
                    plainer.push((other, assumed))
                }
                _ => {}
            }
        }
        let mut slips = plainer
            .iter()
            .filter_map(|(other, assumed)| self.refuted(link, bearing, old, other, assumed).ok());
        if let Some(outcome) = slips.find(|outcome| outcome.repair.is_some()) {
            return outcome;
        }
        let names: Names = reading.symbols.union(&reading.functions).cloned().collect();

        let refuted = match (&trial, with_settings.filter(|_| bearing.is_in_chain)) {
            (Trial::Fails(..), Some((other, assumed))) => {
                self.refuted(link, bearing, old, &other, &assumed)
            }
            (Trial::Fails(assumed), None) => self.refuted(link, bearing, old, &reading, assumed),
            (Trial::Open(reason), _) => Err(Some(reason.clone())),
            (Trial::Holds(..), _) => Err(None),
        };
        let reason = match refuted {
            Ok(outcome) => return outcome,
            Err(reason) => reason,
        };
        let sides = [&reading.equation.left, &reading.equation.right].map(names_in);
        let lead = &link.context.lead;
        let is_open = matches!(trial, Trial::Open(_));
        let is_new = |name: &&String| {
            !self.ledger.seen.contains(*name)
                && !(sides[0].contains(*name)
                    && sides[1].contains(*name)
                    && (is_open || reason.is_some()))
        };
        let new = names.iter().find(is_new).filter(|_| {
            !(is_open
                && sides.iter().any(Names::is_empty)
                && has(&reading.equation, "integral sum limit")
                && reading.functions.is_empty())
        });
        let ground = self.ledger.hidden_ground(&names, link.context);
        let is_supposed = says(lead, SUPPOSING) || bearing.may_redefine || bearing.is_qualified;
        let (status, reason) = match (new, reading.functions.first(), old) {
            (.., Some(old))
                if is_supposed
                    || new.is_some()
                    || old.place.context.topic != link.context.topic && ground.is_none() =>
            {
                (Status::Premise, None)
            }
            (Some(new), ..) => (Status::Premise, Some(format!("brings in `{new}`"))),
            (_, Some(function), _) if !says(lead, CONCLUDING) && !bearing.is_in_chain => (
                Status::Premise,
                Some(format!("is about the unknown function `{function}`")),
            ),
            (_, Some(function), _) => (
                Status::Undecided,
                Some(format!(
                    "it rests on the function `{function}`, which is not defined"
                )),
            ),
            _ if reason.is_some() && is_open => (Status::Undecided, reason),
            _ if ground.is_some() => (
                Status::Undecided,
                ground.map(|ground| {
                    format!("it is not an identity by itself, and may rest on {ground}")
                }),
            ),
            _ if reason.is_some() => (Status::Undecided, reason),
            (.., Some(old)) => (
                Status::Undecided,
                Some(format!(
                    "it differs from {}, and may be a special case or a new definition",
                    old.place.name
                )),
            ),
            _ => (
                Status::Undecided,
                Some("it is not an identity, and may be an equation to solve".to_owned()),
            ),
        };
        if !is_open || status == Status::Premise {
            self.ledger.assume(names, place);
        }
        let mut outcome = Outcome::on(status, &reading, &Assumptions::default());
        match status {
            Status::Premise => outcome.remarks.extend(reason),
            _ => outcome.reason = reason,
        }
        outcome
    }
}
