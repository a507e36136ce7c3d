//! An operator on a field, as an operation in formulae.

use super::field;
use super::symbols::{MODE_K, MODE_OMEGA, T, Z};
use crate::algebra::Operator;
use crate::decide::Primitive;
use crate::decide::meaning::{Node, Var};
use crate::decide::numeric::{Enclosure, Scope, Trouble, Value};
use crate::formula::{Expr, Name};

/// \[multiplier, field\]: each mode of the field times the multiplier, a function of `MODE_K` and
/// `MODE_OMEGA`. The operator, if it has a name, lets the algebra do the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Apply(pub(super) Option<Operator>);

impl Apply {
    pub(super) fn on(self, multiplier: Node, field: Node) -> Node {
        if multiplier.is_zero() || field.is_zero() {
            return Node::integer(0);
        }
        Node::primitive(self, vec![multiplier, field])
    }
}

impl Primitive for Apply {
    fn spelled(&self, arguments: &[Node]) -> Expr {
        match self.0 {
            Some(operator) => Expr::Apply(
                Name::new(operator.to_string()),
                Box::new(arguments[1].spelled()),
            ),
            None => Expr::call("times", arguments.iter().map(Node::spelled).collect()),
        }
    }

    fn value(&self, node: &Node, scope: &Scope<'_>) -> Value {
        match field::of(node, scope) {
            Err(Trouble::Inaccurate) => Ok(Enclosure::UNKNOWN),
            field => field?.here(scope),
        }
    }

    fn is_bilinear(&self) -> bool {
        true
    }

    /// With another multiplier it is no longer the operator of that name.
    fn rebuilt(&self, node: &Node, arguments: Vec<Node>) -> Node {
        let operator = self.0.filter(|_| arguments[0] == node.arguments()[0]);
        Self(operator).on(arguments[0].clone(), arguments[1].clone())
    }

    fn derivative(&self, node: &Node, of: &mut dyn FnMut(&Node) -> Node) -> Option<Node> {
        let [multiplier, field] = node.arguments() else {
            return None;
        };
        Some(
            self.on(multiplier.clone(), of(field))
                .plus(&Self(None).on(of(multiplier), field.clone())),
        )
    }

    fn binds(&self, index: usize, variable: Var) -> bool {
        index == 0 && matches!(variable, MODE_K | MODE_OMEGA)
    }

    fn is_nonlocal(&self, variable: Var) -> bool {
        matches!(variable, Z | T)
    }
}
