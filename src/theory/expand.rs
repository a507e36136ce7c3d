//! The normal forms of the paper's names: sums of operator words.

use super::operator::Apply;
use super::symbols::{self, FRONT, M, N, NU, V, is_field};
use super::{kernels, words};
use crate::Model;
use crate::algebra::{Operator, Sum, Symbol};
use crate::budget::{self, TERM};
use crate::decide::exact::{Expansion, Obstacle, Polynomial};
use crate::decide::meaning::{Function, Node, Op};
use crate::kernel::Kernel;

type Found = Result<Option<Polynomial>, Obstacle>;

pub(super) fn expand(model: Model, node: &Node, expansion: &mut Expansion<'_>) -> Found {
    let speed = Sum::symbol(Symbol::V);
    let sum = match (node.op(), node.as_arbitrary()) {
        (Op::Variable(V, _), _) => speed,
        (Op::Variable(M, _), _) => Sum::symbol(Symbol::M),
        (Op::Variable(N, _), _) => Sum::symbol(Symbol::N),
        (_, Some((function, &[z, t]))) if function.marker == FRONT => Sum::front_derivative(t, z),
        (Op::Root, _) if *expansion.of(&node.arguments()[0])? == (&speed * &speed).into() => {
            return expansion
                .expand(&symbols::symbol(V).function(Function::Abs))
                .map(Some);
        }
        (op, _) => {
            return match (op.as_primitive(), op.as_primitive()) {
                (Some(value), _) => kernel(value, node, expansion).map(Some),
                (_, Some(Apply(Some(operator)))) => apply(*operator, model, node, expansion),
                _ => Ok(None),
            };
        }
    };
    Ok(Some(sum.into()))
}

fn kernel(
    value: &kernels::Value,
    node: &Node,
    expansion: &mut Expansion<'_>,
) -> Result<Polynomial, Obstacle> {
    let arguments = node.arguments();
    let is_here = [V, NU].map(Some) == [0, 1].map(|index| arguments[index].as_variable());
    match value.kernel {
        Kernel::Pi(n) if is_here => Ok(Sum::symbol(Symbol::Pi(n as u32)).into()),
        Kernel::Q(n) if is_here => Ok(Sum::symbol(Symbol::Q(n as u32)).into()),
        Kernel::Multiplier(n) if !expansion.of(&arguments[2])?.is_zero() => {
            let size = arguments[2].function(Function::Abs);
            let at = vec![
                arguments[0].clone(),
                arguments[1].clone(),
                arguments[3].over(&size),
            ];
            let kernel = Kernel::P(n);
            expansion.expand(&size.times(&Node::primitive(kernels::Value { kernel, ..*value }, at)))
        }
        _ => {
            let node = expansion.with_tidy_arguments(node)?;
            Ok(expansion.opaque(node, None, false))
        }
    }
}

fn apply(operator: Operator, model: Model, node: &Node, expansion: &mut Expansion<'_>) -> Found {
    let field = expansion.of(&node.arguments()[1])?;
    if field
        .atoms()
        .any(|atom| is_field(&expansion.atoms.get(atom).node))
    {
        return Ok(None);
    }
    let mut image = Polynomial::default();
    for (monomial, coefficient) in field.terms() {
        // An operator of index n takes up to n derivatives, each of which multiplies the terms.
        let degree = coefficient.terms().map(|term| term.word.degree()).max();
        let growth = match operator {
            Operator::Pi | Operator::P(_) => 1,
            _ => degree.unwrap_or(0).saturating_pow(operator.index()),
        };
        budget::spend((TERM * coefficient.len() as u64).saturating_mul(growth as u64))?;
        let applied = words::operate(operator, model, coefficient).ok_or(Obstacle::TooLarge)?;
        budget::spend(TERM * applied.len() as u64)?;
        image.add_term(monomial.clone(), &applied);
    }
    Ok(Some(image))
}
