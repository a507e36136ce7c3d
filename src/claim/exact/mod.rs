//! Decides an identity by exact algebra, where that is possible.

mod atoms;
mod expand;
mod functions;
mod polynomial;

use expand::Expansion;
use polynomial::{Budget, Polynomial, TooLarge};

use super::meaning::{Node, Op, Var};
use crate::Model;
use crate::algebra::{Sum, Symbol};

/// The most terms that multiplying out one formula may form.
pub(super) const MAX_TERMS: usize = 400_000;
/// Clearing denominators gives up after this many; sampling then decides.
const MAX_CLEARING_TERMS: usize = 50_000;

/// Why a formula could not be expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    TooLarge,
    DivisionByZero,
}

impl From<TooLarge> for Obstacle {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

/// What is left of a formula that does not expand to zero.
pub(super) struct Residual {
    /// The formula, with all that cancels exactly taken out.
    pub(super) node: Node,
    pub(super) terms: usize,
    /// Whether this proves that the formula is not zero. Otherwise it may be zero by a relation
    /// between roots or functions that the expansion does not know.
    pub(super) is_proof: bool,
}

/// `None` proves that the node is zero wherever it is defined.
/// `signs` are the variables that are known to be positive (`true`) or negative.
pub(super) fn residual(
    node: &Node,
    model: Model,
    signs: &[(Var, bool)],
) -> Result<Option<Residual>, Obstacle> {
    let mut expansion = Expansion::new(model, MAX_TERMS);
    expansion.signs = signs.to_vec();
    let expanded = expansion.of(node)?;
    let is_proof = match expansion.atoms.clear(
        Polynomial::clone(&expanded),
        &Budget::new(MAX_CLEARING_TERMS),
    ) {
        Ok(cleared) if cleared.is_zero() => return Ok(None),
        Ok(cleared) => {
            // Mode I's moments are functions of V and ν, so they are not free to vary.
            let is_moment =
                |(symbol, _): &(Symbol, i32)| matches!(symbol, Symbol::Q(_) | Symbol::Pi(_));
            let has_moments = cleared
                .terms()
                .flat_map(|(_, sum)| sum.terms())
                .any(|term| term.symbols.iter().any(is_moment));
            !has_moments
                && cleared
                    .atoms()
                    .all(|atom| expansion.atoms.get(atom).is_independent)
        }
        Err(TooLarge) => false,
    };
    let node = expansion.atoms.node(&expanded, &mut expansion.words);
    Ok(Some(Residual {
        node,
        terms: expanded.len(),
        is_proof,
    }))
}

/// The node multiplied out, if that takes little work.
pub(super) fn tidied(node: &Node, model: Model) -> Option<Node> {
    let mut expansion = Expansion::new(model, 2000);
    let expanded = expansion.of(node).ok()?;
    Some(expansion.atoms.node(&expanded, &mut expansion.words))
}

/// The node as Σ constant × sum of words, unless it is not a polynomial in the front.
pub(super) fn in_words(node: &Node, model: Model) -> Option<Vec<(Node, Sum)>> {
    let mut expansion = Expansion::new(model, MAX_TERMS);
    let expanded = expansion.of(node).ok()?;
    let term = |(monomial, sum): (&Vec<(usize, i32)>, &Sum)| {
        let powers = monomial
            .iter()
            .map(|&(atom, power)| expansion.atoms.get(atom).node.power(power));
        let constant = Node::product(powers);
        (!constant.contains(|op| matches!(op, Op::Front { .. }))).then(|| (constant, sum.clone()))
    };
    expanded.terms().map(term).collect()
}
