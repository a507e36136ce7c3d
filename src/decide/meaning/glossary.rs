//! The names that a claim's author declares and defines, on top of a theory's abbreviations.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::node::Node;
use super::operation::{Arbitrary, Var};
use crate::formula::{self, Equation, Expr, Fault};

/// What a name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Definition {
    /// A real variable.
    Symbol(Node),
    /// An arbitrary function, and the arguments that it has when it is written without any.
    Function(Arc<Arbitrary>, Vec<Expr>),
    Formula {
        parameters: Vec<String>,
        body: Expr,
        /// Whether a parameter also sets the symbol of its name within the names that the body uses.
        is_deep: bool,
    },
}

/// Definitions by name. A later one hides an earlier one, and a built-in name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Glossary(Arc<BTreeMap<String, Arc<Definition>>>);

/// The name and the parameters in `name` or `name(x, y)`.
fn head(expr: &Expr) -> Option<(String, Vec<String>)> {
    match expr {
        Expr::Name(name) => Some((name.text.clone(), Vec::new())),
        Expr::Call(name, parameters) => {
            let parameter = |expr| {
                head(expr)
                    .filter(|(_, own)| own.is_empty())
                    .map(|(name, _)| name)
            };
            Some((
                name.text.clone(),
                parameters.iter().map(parameter).collect::<Option<_>>()?,
            ))
        }
        _ => None,
    }
}

fn plain_name(text: &str) -> Result<String, Fault> {
    match formula::expression(text) {
        Ok(Expr::Name(name)) => Ok(name.text),
        _ => Err(Fault::new(format!(
            "{text:?} is not a name: use letters, digits and `_`"
        ))),
    }
}

fn gather<'a>(expr: &'a Expr, calls: &mut Vec<(&'a str, &'a [Expr])>) {
    if let Expr::Call(name, arguments) = expr {
        calls.push((&name.text, arguments));
    }
    for child in expr.children() {
        gather(child, calls);
    }
}

impl Glossary {
    /// Built-in definitions, one a line.
    pub(crate) fn of_lines(text: &'static str) -> Self {
        let mut glossary = Self::default();
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        for (head, body) in lines.filter_map(|line| line.split_once('=')) {
            glossary
                .define(head, body)
                .expect("the built-in definitions are well formed");
        }
        glossary
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Definition> {
        self.0.get(name).map(|definition| &**definition)
    }

    /// Whether the name is a declared symbol or function.
    pub(super) fn is_declared(&self, name: &str) -> bool {
        matches!(
            self.get(name),
            Some(Definition::Symbol(_) | Definition::Function(..))
        )
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    fn insert(&mut self, name: String, definition: Definition) {
        Arc::make_mut(&mut self.0).insert(name, Arc::new(definition));
    }

    pub(crate) fn without(&self, name: &str) -> Self {
        let mut glossary = self.clone();
        Arc::make_mut(&mut glossary.0).remove(name);
        glossary
    }

    pub(super) fn with_symbol(mut self, symbol: Node) -> Self {
        self.insert(symbol.spelled().to_string(), Definition::Symbol(symbol));
        self
    }

    /// Adds a real variable.
    pub(crate) fn declare(&mut self, name: &str) -> Result<(), Fault> {
        let name = plain_name(name)?;
        self.insert(name.clone(), Definition::Symbol(Node::fresh(&name)));
        Ok(())
    }

    /// Adds a variable that takes whole values.
    pub(crate) fn declare_whole(&mut self, name: &str) -> Result<(), Fault> {
        let name = plain_name(name)?;
        self.insert(
            name.clone(),
            Definition::Symbol(Node::variable(Var::fresh_whole(), &name)),
        );
        Ok(())
    }

    /// Adds an arbitrary smooth real function: `u(x, t)`, or just `u`. Then its arguments are those of
    /// its first call in `uses`, or else the variables of the derivatives and integrals there.
    pub(crate) fn declare_function(&mut self, text: &str, uses: &[&Expr]) -> Result<(), Fault> {
        let declared = formula::expression(text).ok();
        let Some((name, _)) = declared.as_ref().and_then(head) else {
            return Err(Fault::new(format!(
                "{text:?} is not a function: write `u` or `u(x, t)`"
            )));
        };
        let mut calls = Vec::new();
        for expr in declared.iter().chain(uses.iter().copied()) {
            gather(expr, &mut calls);
        }
        let mut arguments: Vec<Expr> = Vec::new();
        match calls.iter().find(|(called, _)| *called == name) {
            Some((_, own)) => arguments.extend_from_slice(own),
            None => {
                let binders = calls
                    .iter()
                    .filter(|(called, _)| matches!(*called, "diff" | "integral" | "at" | "limit"));
                for variable in binders.filter_map(|(_, arguments)| arguments.get(1)) {
                    if !arguments.contains(variable) {
                        arguments.push(variable.clone());
                    }
                }
            }
        }
        let coordinate = |(index, argument): (usize, &Expr)| match argument {
            Expr::Name(name) if !arguments[..index].contains(argument) => Node::fresh(&name.text),
            _ => Node::fresh(&format!("x{}", index + 1)),
        };
        let function = Arbitrary {
            marker: Var::fresh(),
            name: name.clone(),
            coordinates: arguments.iter().enumerate().map(coordinate).collect(),
            is_implicit: false,
        };
        self.insert(name, Definition::Function(Arc::new(function), arguments));
        Ok(())
    }

    /// Adds `head = body`, where the head is `name` or `name(x, y)`. A fault's place is in the body.
    pub(crate) fn define(&mut self, head_text: &str, body: &str) -> Result<(), Fault> {
        let (name, parameters) = formula::expression(head_text)
            .ok()
            .as_ref()
            .and_then(head)
            .ok_or_else(|| bad_head(head_text))?;
        let body = formula::expression(body)?;
        self.insert(
            name,
            Definition::Formula {
                parameters,
                body,
                is_deep: false,
            },
        );
        Ok(())
    }

    /// Adds a definition as an author means it: after `R(V) = alpha`, `R(0)` has V = 0 within `alpha` too.
    pub(crate) fn define_equation(
        &mut self,
        Equation { left, right }: &Equation,
    ) -> Result<(), Fault> {
        let (name, parameters) = head(left).ok_or_else(|| bad_head(&left.to_string()))?;
        self.insert(
            name,
            Definition::Formula {
                parameters,
                body: right.clone(),
                is_deep: true,
            },
        );
        Ok(())
    }
}

fn bad_head(text: &str) -> Fault {
    Fault::new(format!(
        "cannot define {text:?}: expected `name` or `name(x, y)`"
    ))
}
