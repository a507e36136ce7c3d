//! Every named operator and constant, expanded in the canonical basis of a theory.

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

/// The constant called `name`, in the canonical basis. Only the scalar theory has m and n.
pub(crate) fn named_constant(name: &str, model: Model) -> Option<Sum> {
    match Symbol::from_name(name)? {
        Symbol::Q(n) => (n <= MAX_INDEX).then(|| measure::q(n, model)),
        Symbol::Pi(n) => (n <= MAX_INDEX).then(|| measure::pi(n, model)),
        Symbol::M | Symbol::N if model == Model::ModeOne => None,
        symbol => Some(Sum::symbol(symbol)),
    }
}
