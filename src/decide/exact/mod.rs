//! Decides an identity by exact algebra, where that is possible.

mod atoms;
mod expand;
mod functions;
mod polynomial;

pub(crate) use expand::{Expanded, Expansion};
pub(crate) use polynomial::Polynomial;

use expand::leading;

use super::Theory;
use super::meaning::{Node, Var};
use crate::algebra::Sum;
use crate::budget::{Budget, Spent, TERM};

/// The most terms that multiplying out one formula may form.
pub(crate) const MAX_TERMS: u64 = 400_000;
/// Clearing denominators gives up after this many; sampling then decides.
const MAX_CLEARING_TERMS: u64 = 50_000;
/// A tidier form is not worth more than this many.
const FEW_TERMS: u64 = 2000;

/// Why a formula could not be expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    TooLarge,
    DivisionByZero,
}

impl From<Spent> for Obstacle {
    fn from(_: Spent) -> Self {
        Self::TooLarge
    }
}

/// What is left of a formula that does not expand to zero.
pub(crate) struct Residual {
    /// The formula, with all that cancels exactly taken out.
    pub(crate) node: Node,
    pub(crate) terms: usize,
    /// Whether this proves that the formula is not zero. Otherwise it may be zero by a relation
    /// between roots or functions that the expansion does not know.
    pub(crate) is_proof: bool,
}

/// Work that may form this many terms. Half as much again is allowed for the nodes that it builds.
fn within<T>(terms: u64, work: impl FnOnce() -> Result<T, Obstacle>) -> Result<T, Obstacle> {
    Budget::part(TERM * terms * 3 / 2).run(work)?
}

/// `None` proves that the node is zero wherever it is defined.
/// `signs` are the variables that are known to be positive (`true`) or negative.
pub(crate) fn residual(
    node: &Node,
    theory: &dyn Theory,
    signs: &[(Var, bool)],
) -> Result<Option<Residual>, Obstacle> {
    let mut expansion = Expansion::new(theory);
    expansion.signs = signs.to_vec();
    let expanded = within(MAX_TERMS, || expansion.of(node))?;
    let cleared = || Ok(expansion.atoms.clear(Polynomial::clone(&expanded))?);
    let is_proof = match within(MAX_CLEARING_TERMS, cleared) {
        Ok(cleared) if cleared.is_zero() => return Ok(None),
        Ok(cleared) => {
            cleared.terms().all(|(_, sum)| theory.is_independent(sum))
                && cleared
                    .atoms()
                    .all(|atom| expansion.atoms.get(atom).is_independent)
        }
        Err(_) => false,
    };
    let node = expansion.node(&expanded);
    Ok(Some(Residual {
        node,
        terms: expanded.len(),
        is_proof,
    }))
}

/// The node multiplied out, if that takes little work.
pub(crate) fn tidied(node: &Node, theory: &dyn Theory) -> Option<Node> {
    let mut expansion = Expansion::new(theory);
    let expanded = within(FEW_TERMS, || expansion.of(node)).ok()?;
    Some(expansion.node(&expanded))
}

/// Whether the node is plainly real wherever it has a value.
pub(crate) fn is_real(node: &Node, theory: &dyn Theory) -> bool {
    let mut expansion = Expansion::new(theory);
    within(FEW_TERMS, || expansion.of(node)).is_ok_and(|expanded| expansion.is_real(&expanded))
}

/// Whether two nodes differ by a rational factor other than zero.
pub(crate) fn are_proportional(one: &Node, other: &Node, theory: &dyn Theory) -> bool {
    let mut expansion = Expansion::new(theory);
    let both = within(FEW_TERMS, || Ok([expansion.of(one)?, expansion.of(other)?]));
    both.is_ok_and(|[x, y]| {
        !x.is_zero() && !y.is_zero() && x.scaled(&leading(&y)) == y.scaled(&leading(&x))
    })
}

/// The a and b of a node that is proved to be a x + b, where a is not plainly zero.
pub(crate) fn linear(node: &Node, x: Var, theory: &dyn Theory) -> Option<(Node, Node)> {
    let slope =
        tidied(&node.derivative(x), theory).filter(|it| !it.depends_on(x) && !it.is_zero())?;
    let start = tidied(&node.at(x, &Node::integer(0)), theory)?;
    let rest = node.minus(&slope.times(&node.symbol(x)?).plus(&start));
    matches!(residual(&rest, theory, &[]), Ok(None)).then_some((slope, start))
}

/// The node as Σ constant × normal form, unless a constant would hold an arbitrary function.
pub(crate) fn in_words(node: &Node, theory: &dyn Theory) -> Option<Vec<(Node, Sum)>> {
    let mut expansion = Expansion::new(theory);
    let expanded = within(MAX_TERMS, || expansion.of(node)).ok()?;
    let term = |(monomial, sum): (&Vec<(usize, i32)>, &Sum)| {
        let powers = monomial
            .iter()
            .map(|&(atom, power)| expansion.atoms.get(atom).node.power(power));
        let constant = Node::product(powers);
        constant
            .arbitraries()
            .is_empty()
            .then(|| (constant, sum.clone()))
    };
    expanded.terms().map(term).collect()
}
