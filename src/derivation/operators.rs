//! Every named operator and constant, expanded in the canonical basis of a theory.

use std::collections::BTreeMap;

use super::wiener_hopf::{Symbolic, odd_logarithm};
use super::{Error, history, measure};
use crate::Model;
use crate::algebra::{Multiplier, Operator, Sum, Symbol};

/// The largest n in the name of an operator or a constant.
pub(super) const MAX_INDEX: u32 = 10;

/// An operator in the canonical basis. Π and Ψₙ belong to the shear wave speed in either theory.
pub(crate) fn expansion(operator: Operator, model: Model) -> Result<Multiplier, Error> {
    if operator.index() > MAX_INDEX {
        return Err(Error::IndexPastLimit {
            name: operator.to_string(),
            limit: MAX_INDEX,
        });
    }
    Ok(match operator {
        Operator::Pi => Multiplier::operator(operator),
        Operator::P(n) => measure::p(n, model),
        Operator::Psi(n) => history::psi(n),
        Operator::I(n) => history::i(n, model),
        Operator::L(n) => odd_logarithm(n, model),
        Operator::Lambda(n, side) => Symbolic::of_upsilon(side, model, n as usize)
            .coefficient(n as usize)
            .clone(),
    })
}

/// The operator called `name` on `argument`, in the canonical basis; `None` if there is no such
/// operator, or if its index is past the limit. [`expansion`] tells the two apart.
pub(crate) fn apply_named(name: &str, model: Model, argument: &Sum) -> Option<Sum> {
    Some(
        expansion(Operator::from_name(name)?, model)
            .ok()?
            .apply(argument),
    )
}

/// The constant called `name`, in the canonical basis. Only the scalar theory has m and n.
pub(crate) fn named_constant(name: &str, model: Model) -> Option<Sum> {
    match Symbol::from_name(name)? {
        Symbol::Q(n) => (n <= MAX_INDEX).then(|| measure::q(n, model)),
        Symbol::Pi(n) => (n <= MAX_INDEX).then(|| measure::pi(n, model)),
        Symbol::M | Symbol::N if model == Model::ModeOne => None,
        symbol => Some(Sum::symbol(symbol)),
    }
}

/// `sum` with all its operators expanded in the canonical basis.
pub(crate) fn expand(sum: &Sum, model: Model) -> Result<Sum, Error> {
    let mut expansions = BTreeMap::new();
    for operator in sum.operators() {
        expansions.insert(operator, expansion(operator, model)?);
    }
    Ok(sum.rewrite(&Sum::front_derivative, &|operators, argument| {
        operators.iter().fold(argument.clone(), |image, operator| {
            expansions[operator].apply(&image)
        })
    }))
}
