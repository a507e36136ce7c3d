//! The names that a claim's author defines, on top of the paper's abbreviations.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::node::Node;
use super::operation::Var;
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
pub(crate) struct Glossary(BTreeMap<String, Arc<Definition>>);

impl Glossary {
    /// The paper's abbreviations, such as `gamma_c` and `R(x)`.
    pub(crate) fn standard() -> Self {
        static STANDARD: LazyLock<Glossary> = LazyLock::new(|| {
            let mut glossary = Glossary(BTreeMap::new());
            let lines = include_str!("abbreviations.txt")
                .lines()
                .filter(|line| !line.starts_with('#'));
            for (head, body) in lines.filter_map(|line| line.split_once('=')) {
                glossary
                    .define(head, body)
                    .expect("the built-in abbreviations are well formed");
            }
            glossary
        });
        STANDARD.clone()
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
        // A second variable called V would look like the speed without being it.
        if Var::built_in().all(|variable| variable.spelling() != name.text) {
            let symbol = Definition::Symbol(Node::variable(Var::fresh(), &name.text));
            self.0.insert(name.text, Arc::new(symbol));
        }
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
        self.0.insert(
            name.text,
            Arc::new(Definition::Formula {
                parameters,
                body: formula::expression(body)?,
            }),
        );
        Ok(())
    }
}
