//! The parts of a formula that are not polynomial, and the relations that they are known to obey.

use rustc_hash::FxHashMap;

use super::polynomial::Polynomial;
use crate::algebra::Sum;
use crate::budget::Spent;
use crate::decide::meaning::Node;

/// A value that the expansion treats as an unknown.
pub(crate) struct Atom {
    pub(crate) node: Node,
    /// atom^degree = value, where the value holds only earlier atoms.
    pub(crate) relation: Option<(i32, Polynomial)>,
    /// Whether it is known to obey no relation but that one, so that a residual in it cannot vanish.
    pub(crate) is_independent: bool,
    pub(crate) is_real: bool,
}

#[derive(Default)]
pub(crate) struct Atoms {
    list: Vec<Atom>,
    numbers: FxHashMap<Node, usize>,
}

impl Atoms {
    pub(crate) fn get(&self, number: usize) -> &Atom {
        &self.list[number]
    }

    /// The number of the atom, which is added if it is new.
    pub(crate) fn number(&mut self, atom: Atom) -> usize {
        *self.numbers.entry(atom.node.clone()).or_insert_with(|| {
            self.list.push(atom);
            self.list.len() - 1
        })
    }

    /// Lowers each power that has reached its atom's degree, as I² to −1.
    pub(crate) fn reduce(&self, polynomial: Polynomial) -> Result<Polynomial, Spent> {
        self.eliminate(polynomial, false)
    }

    /// A multiple of `polynomial` with no denominator and every power lowered. It is zero just when
    /// the relations make `polynomial` zero.
    pub(crate) fn clear(&self, polynomial: Polynomial) -> Result<Polynomial, Spent> {
        self.eliminate(polynomial, true)
    }

    fn eliminate(&self, mut polynomial: Polynomial, clearing: bool) -> Result<Polynomial, Spent> {
        let mut bound = self.list.len();
        loop {
            let powers = polynomial.terms().flat_map(|(monomial, _)| monomial);
            let is_due = |&&(atom, power): &&(usize, i32)| {
                let relation = self.list[atom].relation.as_ref();
                atom < bound
                    && relation.is_some_and(|(degree, _)| power >= *degree || clearing && power < 0)
            };
            let Some(atom) = powers.filter(is_due).map(|(atom, _)| *atom).max() else {
                return Ok(polynomial);
            };
            let Some((degree, value)) = &self.list[atom].relation else {
                return Ok(polynomial);
            };
            let parts = polynomial.by_powers_of(atom);
            let lowest = parts.keys().next().map_or(0, |power| *power.min(&0));
            polynomial = Polynomial::default();
            for (power, part) in parts {
                let power = if clearing { power - lowest } else { power };
                let whole = power.max(0) / degree;
                let factor = Polynomial::atom(atom, power - whole * degree)
                    .times(&value.power(whole as u32)?)?;
                polynomial.add(&part.times(&factor)?);
            }
            bound = atom;
        }
    }

    /// The polynomial as a node. Equal polynomials give equal nodes.
    pub(crate) fn node(
        &self,
        polynomial: &Polynomial,
        nodes: &mut dyn FnMut(&Sum) -> Node,
    ) -> Node {
        Node::sum(polynomial.terms().map(|(monomial, coefficient)| {
            let powers = monomial
                .iter()
                .map(|&(atom, power)| self.list[atom].node.power(power));
            Node::product(std::iter::once(nodes(coefficient)).chain(powers))
        }))
    }
}
