//! The names that a claim's author defines, on top of a theory's abbreviations.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::node::Node;
use crate::formula::{self, Expr, Fault};

/// What a defined name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Definition {
    /// A real variable.
    Symbol(Node),
    Formula {
        parameters: Vec<String>,
        body: Expr,
    },
}

/// Definitions by name. A later one hides an earlier one, and a built-in name.
#[derive(Clone, Debug)]
pub(crate) struct Glossary(Arc<BTreeMap<String, Arc<Definition>>>);

impl Glossary {
    /// The functions that are abbreviations of others.
    pub(crate) fn standard() -> Self {
        static STANDARD: LazyLock<Glossary> = LazyLock::new(|| {
            Glossary(Arc::default()).with_lines(
                "tan(x) = sin(x)/cos(x)
                sinh(x) = (exp(x) - exp(-x))/2
                cosh(x) = (exp(x) + exp(-x))/2
                tanh(x) = sinh(x)/cosh(x)
                factorial(x) = Gamma(x + 1)",
            )
        });
        STANDARD.clone()
    }

    /// Adds built-in definitions, one a line.
    pub(crate) fn with_lines(mut self, text: &'static str) -> Self {
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        for (head, body) in lines.filter_map(|line| line.split_once('=')) {
            self.define(head, body)
                .expect("the built-in definitions are well formed");
        }
        self
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Definition> {
        self.0.get(name).map(|definition| &**definition)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Adds a real variable.
    pub(crate) fn declare(&mut self, name: &str) -> Result<(), Fault> {
        let Ok(Expr::Name(name)) = formula::expression(name) else {
            return Err(Fault::new(format!(
                "{name:?} is not a name: use letters, digits and `_`"
            )));
        };
        let symbol = Definition::Symbol(Node::fresh(&name.text));
        Arc::make_mut(&mut self.0).insert(name.text, Arc::new(symbol));
        Ok(())
    }

    /// Adds `head = body`, where the head is `name` or `name(x, y)`. A fault's place is in the body.
    pub(crate) fn define(&mut self, head: &str, body: &str) -> Result<(), Fault> {
        let bad_head = || {
            Fault::new(format!(
                "cannot define {head:?}: expected `name` or `name(x, y)`"
            ))
        };
        let (name, parameters) = match formula::expression(head) {
            Ok(Expr::Name(name)) => (name, Vec::new()),
            Ok(Expr::Call(name, parameters)) => (name, parameters),
            _ => return Err(bad_head()),
        };
        let parameter = |parameter| {
            if let Expr::Name(name) = parameter {
                Ok(name.text)
            } else {
                Err(bad_head())
            }
        };
        let parameters = parameters
            .into_iter()
            .map(parameter)
            .collect::<Result<_, _>>()?;
        Arc::make_mut(&mut self.0).insert(
            name.text,
            Arc::new(Definition::Formula {
                parameters,
                body: formula::expression(body)?,
            }),
        );
        Ok(())
    }
}
