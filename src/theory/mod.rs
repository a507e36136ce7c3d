//! The paper's names, each bound to a route. This is the one place where the routes meet.

mod definitions;
mod derived;
mod direct;
mod expand;
mod field;
mod kernels;
mod latex;
mod names;
mod operator;
mod routes;
mod split;
pub(crate) mod symbols;
#[cfg(test)]
mod tests;
mod words;

use std::fmt;
use std::sync::LazyLock;

use dashu_ratio::RBig;
#[cfg(test)]
pub(crate) use kernels::WRONG_SIGN;
use symbols::{FRONT, M, N, NU, OMEGA, S, T, V, Z, symbol};
use words::Words;

use crate::Model;
use crate::algebra::{Sum, Symbol};
use crate::decide::exact::{Expanded, Expansion};
use crate::decide::meaning::{Node, Resolver, Var};
use crate::decide::prove::{Found, Prover};
use crate::decide::{Glossary, Inequality, NoTheory, Theory};
use crate::derivation::Quantity;
use crate::formula::{Equation, Expr, Fault, Name, Notation, Relation};
use crate::kernel::Kernel;

/// The names that a formula may use: those of one of the paper's theories, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Subject {
    Scalar,
    Mode1,
    None,
}

impl Subject {
    pub(crate) fn model(self) -> Option<Model> {
        match self {
            Self::Scalar => Some(Model::Scalar),
            Self::Mode1 => Some(Model::ModeOne),
            Self::None => None,
        }
    }

    pub(crate) fn theory(self) -> &'static dyn Theory {
        match self {
            Self::Scalar => &Model::Scalar,
            Self::Mode1 => &Model::ModeOne,
            Self::None => &NoTheory,
        }
    }
}

impl From<Option<Model>> for Subject {
    fn from(model: Option<Model>) -> Self {
        match model {
            Some(Model::Scalar) => Self::Scalar,
            Some(Model::ModeOne) => Self::Mode1,
            None => Self::None,
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.model() {
            Some(model) => model.fmt(out),
            None => out.write_str("none"),
        }
    }
}

impl Theory for Model {
    fn notation(&self) -> &dyn Notation {
        &latex::Spellings
    }

    fn glossary(&self) -> Glossary {
        static ABBREVIATIONS: LazyLock<Glossary> =
            LazyLock::new(|| Glossary::of_lines(include_str!("abbreviations.txt")));
        ABBREVIATIONS.clone()
    }

    fn meaning(
        &self,
        name: &Name,
        arguments: &[Node],
        resolver: &Resolver<'_>,
    ) -> Result<Option<Node>, Fault> {
        Words::new(*self).meaning(name, arguments, resolver)
    }

    fn operator(
        &self,
        name: &Name,
        operand: Node,
        resolver: &Resolver<'_>,
    ) -> Result<Option<Node>, Fault> {
        let words = Words::new(*self);
        Ok(words
            .operator(&name.text)?
            .map(|operator| words.apply(operator, resolver.settled(&operand, &[Z, T]))))
    }

    /// `Lambda1p = …` is the operator on f when the other side holds the front, and else its multiplier.
    fn beside(&self, side: &Expr, other: &Node, glossary: &Glossary) -> Option<Expr> {
        let Expr::Name(name) = side else { return None };
        (name.text.starts_with("Lambda")
            && glossary.get(&name.text).is_none()
            && other.depends_on(FRONT))
        .then(|| Expr::Apply(name.clone(), Box::new(Expr::name("f"))))
    }

    fn vocabulary(&self) -> Option<&'static str> {
        Some(names::VOCABULARY)
    }

    fn frequencies(&self) -> &[(&'static str, Var)] {
        &[("s", S), ("omega", OMEGA)]
    }

    fn ranges(
        &self,
        is_used: &dyn Fn(Var) -> bool,
        is_fixed: &dyn Fn(Var) -> bool,
    ) -> Vec<Inequality> {
        let mut ranges = Vec::new();
        let mut between = |lower, relation, variable, upper| {
            let left = Node::integer(lower);
            ranges.push(Inequality {
                left,
                relation,
                right: symbol(variable),
            });
            ranges.push(Inequality {
                left: symbol(variable),
                relation: Relation::Less,
                right: upper,
            });
        };
        if is_used(NU) || is_used(V) && *self == Self::ModeOne {
            between(
                -1,
                Relation::Less,
                NU,
                Node::constant(RBig::ONE / RBig::from(2)),
            );
        }
        if is_used(V) {
            // A crack at rest is outside the usual range, but may be asked for.
            let relation = if is_fixed(V) {
                Relation::AtMost
            } else {
                Relation::Less
            };
            let slowest = match self {
                Self::Scalar => Node::integer(1),
                Self::ModeOne => kernels::node(Kernel::C, *self, &[]),
            };
            between(0, relation, V, slowest);
        }
        ranges
    }

    fn ranges_in_words(&self) -> &'static str {
        ", with -1 < nu < 1/2 and V from 0 up to the slowest wave speed (c, or 1 if scalar)"
    }

    fn is_structural(&self, variable: Var) -> bool {
        matches!(variable, V | NU | Z | T)
    }

    fn expand(&self, node: &Node, expansion: &mut Expansion<'_>) -> Option<Expanded> {
        expand::expand(*self, node, expansion).transpose()
    }

    fn define(&self, node: &Node, prover: &mut Prover<'_>) -> Option<Found> {
        definitions::define(node, prover)
    }

    fn nodes(&self) -> Box<dyn FnMut(&Sum) -> Node> {
        let mut words = Words::new(*self);
        Box::new(move |sum| words.node(sum))
    }

    /// Mode I's moments are functions of V and ν, so they are not free to vary.
    fn is_independent(&self, sum: &Sum) -> bool {
        let mut symbols = sum.terms().flat_map(|term| term.symbols);
        !symbols.any(|(symbol, _)| matches!(symbol, Symbol::Q(_) | Symbol::Pi(_)))
    }

    fn is_positive(&self, node: &Node) -> bool {
        *node == symbols::alpha()
    }

    fn special_cases(&self) -> &[(&'static str, Var)] {
        &[
            ("m = 0, n = 0", M),
            ("V = 0", V),
            ("f_t = 0", FRONT),
            ("f_z = 0", FRONT),
        ]
    }

    /// Mode I is derived for a load that does not vary with the crack's length.
    fn reach(
        &self,
        equation: &Equation,
        glossary: &Glossary,
    ) -> Option<(Vec<(Node, Node)>, &'static str)> {
        let has = |test: &dyn Fn(&str) -> bool| {
            let is_built_in = |name: &str| glossary.get(name).is_none() && test(name);
            [&equation.left, &equation.right]
                .iter()
                .any(|side| side.find_name(&is_built_in).is_some())
        };
        let is_loaded = |name: &str| {
            ["dG", "Ku", "Ks"].iter().any(|stem| name.starts_with(stem))
                && Quantity::from_name(name).is_ok()
        };
        let gradients = [("m", M), ("n", N)]
            .into_iter()
            .filter(|(own, _)| has(&|name| name == *own));
        let values: Vec<_> = gradients
            .map(|(_, it)| (symbol(it), Node::integer(0)))
            .collect();
        (*self == Self::ModeOne && has(&is_loaded)).then_some((
            values,
            "it is beyond the theory, which in Mode I has m = n = 0",
        ))
    }

    fn conventions(&self, formula: &Node) -> Vec<&'static str> {
        let speeds = match self {
            Self::Scalar => "0 < V < 1, in units of the wave speed",
            Self::ModeOne => "0 < V < c, in units of the shear wave speed",
        };
        let all = [
            (V, speeds),
            (NU, "-1 < nu < 1/2"),
            (
                FRONT,
                "the front f is real and smooth, and a mode is exp(I*(k*z + omega*t))",
            ),
        ];
        all.into_iter()
            .filter(|(variable, _)| formula.depends_on(*variable))
            .map(|(_, text)| text)
            .collect()
    }

    fn hint(&self, sides: &[Node; 2]) -> Option<&'static str> {
        (*self == Self::Scalar && sides.iter().any(|side| side.depends_on(NU)))
            .then_some("nu, a, c and Theta belong to Mode I; did you mean --model mode1?")
    }
}

/// The name of the numerical routine that gives the node its value.
pub(crate) fn routine(node: &Node) -> Option<String> {
    let kernel = node.op().as_primitive().map(kernels::Value::name);
    kernel.or(node.op().as_primitive().map(routes::Value::name))
}
