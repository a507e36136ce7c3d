//! Decides one formula, as `crackfront check` does.
//!
//! ```
//! use crackfront::{Model, check::Check};
//!
//! // A guard for a formula of your own, in a test.
//! Check::new("dG1 = -2*P1[f]").model(Model::ModeOne).run()?.assert_holds();
//!
//! // With no theory, every name is a real symbol.
//! let checked = Check::new("sqrt(x^2) = x").model(None).run()?;
//! assert!(checked.witness().unwrap()[0].1.starts_with('-'));
//! # Ok::<(), crackfront::check::Error>(())
//! ```

mod outcome;

use std::time::Duration;

pub use outcome::{Checked, Verdict};

use crate::Model;
pub use crate::budget::Watch;
use crate::budget::{Budget, Limits, REPAIR};
pub use crate::decide::Method;
use crate::decide::{self, Decision, Effort, Glossary, Judge, Remark, Support};
use crate::formula::latex::{Conventional, Neutral};
use crate::formula::{Condition, Dialect, Equation, Expr, Fault, Notation, Role, Roles, Syntax};
use crate::kernel;
use crate::theory::Subject;

/// The most pairs of a Poisson ratio and a speed.
pub const MAX_SETTINGS: usize = 100;

/// Why a formula or a condition was refused, with a caret under the place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn refused(cause: impl ToString) -> Error {
    Error(cause.to_string())
}

fn shown_in(text: &str) -> impl Fn(Fault) -> Error {
    move |fault| Error(fault.show(text))
}

/// A formula to decide, and where it is asserted.
#[derive(Clone, Debug)]
#[must_use]
pub struct Check {
    formula: String,
    is_latex: bool,
    subject: Subject,
    conditions: Vec<String>,
    symbols: Vec<String>,
    integers: Vec<String>,
    functions: Vec<String>,
    definitions: Vec<String>,
    repairs: bool,
    ratios: Vec<f64>,
    speeds: Vec<f64>,
    limits: Limits,
}

impl Check {
    /// One `left = right`, in plain syntax and in the scalar theory.
    pub fn new(formula: &str) -> Self {
        Self {
            formula: formula.trim_start_matches('\u{feff}').to_owned(),
            is_latex: false,
            subject: Subject::Scalar,
            conditions: Vec::new(),
            symbols: Vec::new(),
            integers: Vec::new(),
            functions: Vec::new(),
            definitions: Vec::new(),
            repairs: true,
            ratios: Vec::new(),
            speeds: Vec::new(),
            limits: Limits::default(),
        }
    }

    /// Whether to read the formula as LaTeX.
    pub fn latex(self, is_latex: bool) -> Self {
        Self { is_latex, ..self }
    }

    /// The theory whose names it uses. With `None`, every unknown name is a real symbol.
    pub fn model(self, model: impl Into<Option<Model>>) -> Self {
        let subject = model.into().into();
        Self { subject, ..self }
    }

    /// Restricts the domain, as in `k > 0` or `m = 0`.
    pub fn given(mut self, condition: &str) -> Self {
        self.conditions.push(condition.to_owned());
        self
    }

    /// Declares a real symbol, which hides a built-in name.
    pub fn symbol(mut self, name: &str) -> Self {
        self.symbols.push(name.to_owned());
        self
    }

    /// Declares a symbol that takes whole values.
    pub fn integer(mut self, name: &str) -> Self {
        self.integers.push(name.to_owned());
        self
    }

    /// Declares an arbitrary smooth real function, as `u` or `u(x, t)`.
    pub fn function(mut self, name: &str) -> Self {
        self.functions.push(name.to_owned());
        self
    }

    /// Adds a definition such as `R(V) = 1 - V^2`, in the formula's syntax.
    pub fn define(mut self, definition: &str) -> Self {
        self.definitions.push(definition.to_owned());
        self
    }

    /// Whether to look for a small change that mends a refuted formula, as is done by default.
    pub fn repair(self, repairs: bool) -> Self {
        Self { repairs, ..self }
    }

    /// Fixes Poisson's ratio at each of these values in turn.
    pub fn nu(self, ratios: &[f64]) -> Self {
        let ratios = ratios.to_vec();
        Self { ratios, ..self }
    }

    /// Fixes the crack speed V at each of these values in turn.
    pub fn speed(self, speeds: &[f64]) -> Self {
        let speeds = speeds.to_vec();
        Self { speeds, ..self }
    }

    /// Leaves the formula undecided once it has taken this long. The limits on work hold as before.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.limits.timeout = Some(timeout);
        self
    }

    /// Lets `watch` follow the run from another thread, and stop it.
    pub fn watch(mut self, watch: &Watch) -> Self {
        self.limits.watch = watch.clone();
        self
    }

    /// Decides the formula. A false one is no error.
    pub fn run(&self) -> Result<Checked, Error> {
        self.limits
            .apply(|| self.in_the_best_reading(&Budget::root(self.settings()?.len())))
    }

    /// As it is written; or else with letters such as H(x) in their usual meanings, which cannot refute it.
    fn in_the_best_reading(&self, budget: &Budget) -> Result<Checked, Error> {
        let own = self.subject.theory().notation();
        let mut best = self.decide(own, budget);
        if !self.is_latex || best.as_ref().is_ok_and(|it| it.verdict() == Verdict::Holds) {
            return best;
        }
        let ((_, roles), mut tried) = (self.with_plain_names()?, Vec::new());
        for notation in &Conventional::readings(own) {
            let read = Syntax::Latex(Dialect {
                notation,
                roles: &|name| roles.get(name),
            })
            .equations(&self.formula);
            let mut meanings = notation.meanings();
            if read.is_err() || meanings.clauses.is_empty() || tried.contains(&meanings.clauses) {
                continue;
            }
            tried.push(meanings.clauses.clone());
            let mut request = self.clone().repair(false);
            for degree in meanings.degrees.iter().filter(|it| {
                roles.get(it).is_none()
                    && !self.conditions.iter().any(|text| {
                        text.contains(&format!("{it} =")) || text.contains(&format!("{it}="))
                    })
            }) {
                request = request.integer(degree).given(&format!("{degree} >= 0"));
                meanings
                    .clauses
                    .insert(format!("{degree} is whole and not negative"));
            }
            let Ok(mut checked) = request.decide(notation, budget) else {
                continue;
            };
            let is_false = checked.verdict() == Verdict::Refuted;
            if let Decision::Refuted(refutation) = &checked.decision {
                let clauses =
                    Vec::from_iter(meanings.clauses.iter().map(String::as_str)).join(" and ");
                checked.decision = Decision::Undecided(format!(
                    "it is false if {clauses}, which nothing declares: {}",
                    refutation.witness
                ));
            }
            checked
                .remarks
                .splice(0..0, meanings.clauses.into_iter().map(Remark::Convention));
            match (checked.verdict(), &best) {
                (Verdict::Holds, _) => return Ok(checked),
                (_, Ok(plain)) if is_false || plain.verdict() == Verdict::Undecided => {}
                _ => best = Ok(checked),
            }
        }
        best
    }

    fn decide(&self, notation: &dyn Notation, budget: &Budget) -> Result<Checked, Error> {
        let (request, roles) = self.with_plain_names()?;
        let dialect = Dialect {
            notation,
            roles: &|name| roles.get(name),
        };
        let syntax = if self.is_latex {
            Syntax::Latex(dialect)
        } else {
            Syntax::Plain
        };
        let equations = syntax
            .equations(&self.formula)
            .map_err(shown_in(&self.formula))?;
        let glossary = request.glossary(&equations)?;
        let given = self.condition(&glossary, dialect, budget)?;
        // A chain holds if every link does. Otherwise the finding is about its gravest link.
        let mut found: Option<Checked> = None;
        for equation in equations {
            let mut checked = self.decide_one(equation, &glossary, &given, budget)?;
            let is_barred = |(name, _): &(String, String)| {
                name.contains("_bar") && glossary.get(name).is_none()
            };
            if self.formula.contains(r"\overline")
                && checked.witness().is_some_and(|at| at.iter().any(is_barred))
            {
                let reason = "it is false if a barred letter is a symbol of its own, but the bar may mean a conjugate: write x^*, or declare the symbol";
                (checked.decision, checked.repair) = (Decision::Undecided(reason.to_owned()), None);
            }
            match (found.take(), checked.verdict()) {
                (
                    Some(Checked {
                        decision: decision @ Decision::Holds(_),
                        equation,
                        earlier,
                        ..
                    }),
                    Verdict::Holds,
                ) => {
                    checked.decision = decision.and(checked.decision);
                    checked.earlier = [earlier, vec![equation]].concat();
                }
                (Some(earlier), Verdict::Holds) => checked = earlier,
                (_, Verdict::Refuted) => return Ok(checked),
                _ => {}
            }
            found = Some(checked);
        }
        found.ok_or_else(|| refused("there is no equation"))
    }

    /// The request with its declarations and definitions in plain syntax, and what they make of each name.
    fn with_plain_names(&self) -> Result<(Self, Roles), Error> {
        let (mut request, mut roles) = (self.clone(), Roles::default());
        if !self.is_latex {
            return Ok((request, roles));
        }
        let neutral = Dialect {
            notation: &Neutral,
            roles: &|_| None,
        };
        for (names, are_functions) in [
            (&mut request.symbols, false),
            (&mut request.integers, false),
            (&mut request.functions, true),
        ] {
            for name in names {
                if let Ok(side) = neutral.side(name, false)
                    && !matches!(side.expr, Expr::Product(_))
                    && name.len() > 1
                {
                    *name = side.expr.to_string();
                }
                roles.declare(name);
                if are_functions && !name.contains('(') {
                    roles.set(name, Role::Function(Vec::new()));
                }
            }
        }
        // A symbol that a condition gives a formula may be differentiated.
        for clause in self.conditions.iter().flat_map(|text| text.split(',')) {
            if let Some((name, _)) = clause.split_once('=')
                && let Ok(side) = neutral.side(name, false)
                && let Expr::Name(name) = side.expr
                && self.subject == Subject::None
            {
                roles.declare(&name.text);
            }
        }
        for text in &mut request.definitions {
            let dialect = Dialect {
                notation: self.subject.theory().notation(),
                roles: &|name| roles.get(name),
            };
            // As with a condition, a definition with a plain function or product in it is plain.
            let is_plain = !text.contains(['\\', '{', '|', '\''])
                && (text.contains('*')
                    || text
                        .split(|mark: char| !mark.is_alphabetic())
                        .any(|word| word.len() > 2));
            let plain = Syntax::Plain.equation(text).ok().filter(|_| is_plain);
            let plain =
                plain.map(|Equation { left, right }| [left, right].map(|side| side.to_string()));
            let [head, body] = plain
                .map_or_else(|| dialect.definition(text), Ok)
                .map_err(shown_in(text))?;
            roles.declare(&head);
            *text = format!("{head} = {body}");
        }
        Ok((request, roles))
    }

    fn decide_one(
        &self,
        equation: Equation,
        glossary: &Glossary,
        given: &Condition,
        budget: &Budget,
    ) -> Result<Checked, Error> {
        let theory = self.subject.theory();
        let mut checked = Checked {
            equation,
            earlier: Vec::new(),
            decision: Decision::Holds(Support::Proof),
            subject: self.subject,
            condition: Condition::default(),
            settings: 0,
            repair: None,
            hints: Vec::new(),
            remarks: Vec::new(),
        };
        for mut condition in self.settings()? {
            let Decision::Holds(earlier) = checked.decision else {
                break;
            };
            condition.clauses.extend(given.clauses.clone());
            let judge = match budget.run(|| Judge::new(theory, glossary, &condition)) {
                Ok(judge) => judge.map_err(refused)?,
                Err(spent) => {
                    return Ok(Checked {
                        decision: spent.into(),
                        condition,
                        ..checked
                    });
                }
            };
            let decision = budget.run(|| judge.decide(&checked.equation, Effort::Thorough));
            let decision = decision.unwrap_or_else(|spent| Ok(spent.into()));
            checked.decision = match decision.map_err(shown_in(&self.formula))? {
                Decision::Holds(support) => Decision::Holds(earlier.and(support)),
                other => other,
            };
            checked.remarks = judge.remarks();
            if let (Decision::Refuted(refutation), true) = (&checked.decision, self.repairs) {
                // Running out here leaves the verdict, and whatever has been found.
                let _ = budget.run(|| {
                    Budget::part(REPAIR).run(|| {
                        checked.repair = decide::repair(&judge, &checked.equation, refutation);
                        checked.hints =
                            decide::hints(&judge, &checked.equation, refutation, &condition);
                    })
                });
            }
            (checked.condition, checked.settings) = (condition, checked.settings + 1);
        }
        Ok(checked)
    }

    fn glossary(&self, equations: &[Equation]) -> Result<Glossary, Error> {
        let mut glossary = self.subject.theory().glossary();
        self.symbols
            .iter()
            .try_for_each(|name| glossary.declare(name))
            .map_err(refused)?;
        self.integers
            .iter()
            .try_for_each(|name| glossary.declare_whole(name))
            .map_err(refused)?;
        let mut uses = equations
            .iter()
            .flat_map(|equation| [equation.left.clone(), equation.right.clone()])
            .collect::<Vec<_>>();
        for text in &self.definitions {
            let definition = Syntax::Plain.equation(text).map_err(shown_in(text))?;
            glossary
                .define_equation(&definition)
                .map_err(shown_in(text))?;
            uses.push(definition.right);
        }
        let uses: Vec<_> = uses.iter().collect();
        self.functions
            .iter()
            .try_for_each(|name| glossary.declare_function(name, &uses))
            .map_err(refused)?;
        Ok(glossary)
    }

    fn condition(
        &self,
        glossary: &Glossary,
        dialect: Dialect<'_>,
        budget: &Budget,
    ) -> Result<Condition, Error> {
        let mut condition = Condition::default();
        for text in &self.conditions {
            // `x_1` and `E'` are LaTeX, but `gamma_a` and `f_tt` are plain.
            let has_index = text
                .split('_')
                .skip(1)
                .any(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
            let syntax = if self.is_latex && (has_index || text.contains(['\\', '{', '|', '\''])) {
                Syntax::Latex(dialect)
            } else {
                Syntax::Plain
            };
            condition
                .clauses
                .extend(syntax.condition(text).map_err(shown_in(text))?.clauses);
            // Each part is tried as it is added, so that a fault is shown in its own text.
            let read =
                budget.run(|| Judge::new(self.subject.theory(), glossary, &condition).map(drop));
            read.unwrap_or(Ok(())).map_err(shown_in(text))?;
        }
        Ok(condition)
    }

    /// A condition for each pair of a Poisson ratio and a speed.
    fn settings(&self) -> Result<Vec<Condition>, Error> {
        if self
            .ratios
            .len()
            .max(1)
            .saturating_mul(self.speeds.len().max(1))
            > MAX_SETTINGS
        {
            return Err(refused(format_args!(
                "--nu and --speed are limited to {MAX_SETTINGS} pairs; --where takes a whole range"
            )));
        }
        let mut settings = vec![Condition::default()];
        for (name, values) in [("nu", &self.ratios), ("V", &self.speeds)] {
            let fixed = values
                .iter()
                .map(|value| Syntax::Plain.condition(&format!("{name} = {value:?}")));
            let fixed: Vec<Condition> = fixed.collect::<Result<_, _>>().map_err(refused)?;
            let with_each = |setting: &Condition| -> Vec<Condition> {
                let join = |more: &Condition| Condition {
                    clauses: [&setting.clauses[..], &more.clauses].concat(),
                };
                fixed.iter().map(join).collect()
            };
            if !fixed.is_empty() {
                settings = settings.iter().flat_map(with_each).collect();
            }
        }
        if let Some(model) = self.subject.model() {
            kernel::check_ranges(model, &self.ratios, &self.speeds).map_err(refused)?;
        }
        Ok(settings)
    }
}
