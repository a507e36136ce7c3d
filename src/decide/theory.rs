//! How a theory plugs in. Every default is that of plain mathematics.

use std::any::Any;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};

use super::Inequality;
use super::exact::{Expanded, Expansion};
use super::meaning::{Glossary, Node, Resolver, Var};
use super::numeric::{Scope, Value};
use super::prove::{Found, Prover};
use crate::algebra::Sum;
use crate::formula::latex::Neutral;
use crate::formula::{Equation, Expr, Fault, Name, Notation};

/// The names of a subject, and what is known about them.
pub(crate) trait Theory: Sync {
    /// How its names are spelled in LaTeX.
    fn notation(&self) -> &dyn Notation {
        &Neutral
    }

    /// Its abbreviations.
    fn glossary(&self) -> Glossary {
        Glossary::default()
    }

    /// What `name(arguments)`, or the name alone, stands for.
    fn meaning(
        &self,
        _: &Name,
        _arguments: &[Node],
        _: &Resolver<'_>,
    ) -> Result<Option<Node>, Fault> {
        Ok(None)
    }

    /// What `name[operand]` stands for.
    fn operator(&self, _: &Name, _operand: Node, _: &Resolver<'_>) -> Result<Option<Node>, Fault> {
        Ok(None)
    }

    /// What a whole side stands for, if the other side gives it another meaning.
    fn beside(&self, _side: &Expr, _other: &Node, _: &Glossary) -> Option<Expr> {
        None
    }

    /// Names to suggest for a misspelt one, parted by spaces, with `theirs>ours` for what others
    /// write. With no vocabulary, every unknown name is a real symbol.
    fn vocabulary(&self) -> Option<&'static str> {
        None
    }

    /// The symbols x for which a root that is even in x is continued as an odd function:
    /// √(1 − x²) = i sign(x) √(x² − 1).
    fn frequencies(&self) -> &[(&'static str, Var)] {
        &[]
    }

    /// The ranges that it gives to symbols.
    fn ranges(
        &self,
        _is_used: &dyn Fn(Var) -> bool,
        _is_fixed: &dyn Fn(Var) -> bool,
    ) -> Vec<Inequality> {
        Vec::new()
    }

    /// Those ranges, to end a sentence with.
    fn ranges_in_words(&self) -> &'static str {
        ""
    }

    /// Whether a [`Sum`] holds this variable, so that the algebra must see it before its value.
    fn is_structural(&self, _: Var) -> bool {
        false
    }

    /// The node's normal form, if the theory has one for it.
    fn expand(&self, _: &Node, _: &mut Expansion<'_>) -> Option<Expanded> {
        None
    }

    /// The node's value in a proof, if the theory defines it.
    fn define(&self, _: &Node, _: &mut Prover<'_>) -> Option<Found> {
        None
    }

    /// Turns normal forms back into nodes. With no theory, a normal form is a number.
    fn nodes(&self) -> Box<dyn FnMut(&Sum) -> Node> {
        Box::new(|sum| {
            Node::sum(
                sum.terms()
                    .map(|term| Node::constant(term.coefficient.clone())),
            )
        })
    }

    /// Whether a normal form other than zero is sure to have values other than zero.
    fn is_independent(&self, _: &Sum) -> bool {
        true
    }

    fn is_positive(&self, _: &Node) -> bool {
        false
    }

    /// Conditions that the author of a refuted formula may have had in mind, each with the
    /// variable that makes it worth a try.
    fn special_cases(&self) -> &[(&'static str, Var)] {
        &[]
    }

    /// The values that it has taken for some of the formula's symbols, and how to say so.
    fn reach(&self, _: &Equation, _: &Glossary) -> Option<(Vec<(Node, Node)>, &'static str)> {
        None
    }

    /// The units and ranges that a verdict on this formula takes for granted.
    fn conventions(&self, _: &Node) -> Vec<&'static str> {
        Vec::new()
    }

    /// Advice on a refuted formula.
    fn hint(&self, _sides: &[Node; 2]) -> Option<&'static str> {
        None
    }
}

/// Plain mathematics.
pub(crate) struct NoTheory;

impl Theory for NoTheory {}

/// An operation that a theory adds to formulae.
pub(crate) trait Primitive: Identity + Debug + Send + Sync {
    fn spelled(&self, arguments: &[Node]) -> Expr;

    /// Over a box on which it cannot be bounded, that is [`Enclosure::UNKNOWN`](super::numeric::Enclosure::UNKNOWN).
    /// If its error is not certain, it tells the scope.
    fn value(&self, node: &Node, scope: &Scope<'_>) -> Value;

    /// The node with new arguments.
    fn rebuilt(&self, node: &Node, arguments: Vec<Node>) -> Node {
        Node::new(node.op().clone(), arguments)
    }

    /// The derivative, given those of the arguments. By default it is taken numerically.
    fn derivative(&self, _: &Node, _of: &mut dyn FnMut(&Node) -> Node) -> Option<Node> {
        None
    }

    /// Whether `variable` is bound within the argument at `index`.
    fn binds(&self, _index: usize, _variable: Var) -> bool {
        false
    }

    /// Whether it is there to check other routes by its numbers, so that no proof is about it.
    fn is_evidence(&self) -> bool {
        false
    }

    /// Whether it has two arguments, and is linear in each.
    fn is_bilinear(&self) -> bool {
        false
    }

    /// Whether one value depends on the arguments at every value of `variable`.
    fn is_nonlocal(&self, _variable: Var) -> bool {
        false
    }

    /// The formulae at whose zeros it is not smooth.
    fn switches(&self, _arguments: &[Node]) -> Vec<Node> {
        Vec::new()
    }

    fn cost(&self) -> Cost {
        Cost::Quadrature
    }
}

/// What one value takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cost {
    Arithmetic,
    /// A rule that is fixed beforehand.
    Quadrature,
    /// Adaptive refinement, or a solver.
    Solver,
}

/// Equality and hashing behind a pointer.
pub(crate) trait Identity: Any {
    fn equals(&self, other: &dyn Any) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);
}

impl<T: Any + Eq + Hash> Identity for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}
