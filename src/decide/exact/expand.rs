//! Expands a node into a polynomial. Every rewriting here is an identity, so a zero is a proof.

use std::rc::Rc;

use dashu_ratio::RBig;

use super::Obstacle;
use super::atoms::{Atom, Atoms};
use super::polynomial::Polynomial;
use crate::algebra::Sum;
use crate::budget::{self, TERM};
use crate::decide::Theory;
use crate::decide::meaning::{Memo, Node, Op, Var};

pub(crate) struct Expansion<'a> {
    pub(super) theory: &'a dyn Theory,
    pub(crate) atoms: Atoms,
    pub(super) nodes: Box<dyn FnMut(&Sum) -> Node>,

    /// The variables that are known to be positive (`true`) or negative.
    pub(crate) signs: Vec<(Var, bool)>,
    memo: Memo<Rc<Polynomial>>,
}

pub(crate) type Expanded = Result<Polynomial, Obstacle>;

/// The coefficient of the first term.
pub(crate) fn leading(polynomial: &Polynomial) -> RBig {
    let first = polynomial.terms().flat_map(|(_, sum)| sum.terms()).next();
    first.map_or(RBig::ZERO, |term| term.coefficient.clone())
}

impl<'a> Expansion<'a> {
    pub(crate) fn new(theory: &'a dyn Theory) -> Self {
        Self {
            theory,
            atoms: Atoms::default(),
            nodes: theory.nodes(),

            signs: Vec::new(),
            memo: Memo::default(),
        }
    }

    pub(crate) fn of(&mut self, node: &Node) -> Result<Rc<Polynomial>, Obstacle> {
        if let Some(known) = self.memo.get(node) {
            return Ok(known);
        }
        let polynomial = Rc::new(self.expand(node)?);
        Ok(self.memo.keep(node, polynomial))
    }

    pub(crate) fn expand(&mut self, node: &Node) -> Expanded {
        if let Some(expanded) = self.theory.expand(node, self) {
            return expanded;
        }
        let arguments = node.arguments();
        Ok(match *node.op() {
            Op::Constant(ref value) => Polynomial::rational(value.clone()),
            Op::Variable(..) | Op::Pi => self.atom(Atom {
                node: node.clone(),
                relation: None,
                is_independent: true,
                is_real: true,
            }),
            Op::ImaginaryUnit => self.imaginary_unit(),
            Op::Known(ref known) => Sum::clone(&known.form).into(),
            Op::Sum => {
                let mut sum = Polynomial::default();
                for term in arguments {
                    let term = self.of(term)?;
                    budget::spend(TERM * term.weight() / 4)?;
                    sum.add(&term);
                }
                sum
            }
            Op::Product => {
                let mut product = Polynomial::clone(&*self.of(&arguments[0])?);
                for factor in &arguments[1..] {
                    let factor = self.of(factor)?;
                    product = self.times(&product, &factor)?;
                }
                product
            }
            Op::Whole(power) => self.power(&arguments[0], power)?,
            Op::Root => self.root(node)?,
            Op::Function(function) => self.function(function, arguments)?,
            Op::Arbitrary(..) => {
                let mut is_real = true;
                for argument in arguments {
                    let argument = self.of(argument)?;
                    is_real &= self.is_real(&argument);
                }
                let node = self.with_tidy_arguments(node)?;
                self.opaque(node, None, is_real)
            }
            Op::Cases if let [value, condition, others @ ..] = arguments => {
                let truth = self.of(condition)?;
                match (self.node(&truth).as_constant().map(RBig::is_zero), others) {
                    (Some(false), _) => self.expand(value)?,
                    (Some(true), [otherwise]) => self.expand(otherwise)?,
                    (Some(true), [_, _, ..]) => {
                        self.expand(&Node::new(Op::Cases, others.to_vec()))?
                    }
                    _ => self.opaque(node.clone(), None, false),
                }
            }
            Op::Power => {
                let node = self.with_tidy_arguments(node)?;
                self.opaque(node, None, false)
            }
            _ => self.opaque(node.clone(), None, false),
        })
    }

    pub(crate) fn times(&self, left: &Polynomial, right: &Polynomial) -> Expanded {
        Ok(self.atoms.reduce(left.times(right)?)?)
    }

    fn atom(&mut self, atom: Atom) -> Polynomial {
        Polynomial::atom(self.atoms.number(atom), 1)
    }

    pub(crate) fn imaginary_unit(&mut self) -> Polynomial {
        let relation = Some((2, Polynomial::rational(RBig::NEG_ONE)));
        self.atom(Atom {
            node: Node::leaf(Op::ImaginaryUnit),
            relation,
            is_independent: true,
            is_real: false,
        })
    }

    /// An atom that may obey relations which are not known here. `square` is its square, if known.
    pub(crate) fn opaque(
        &mut self,
        node: Node,
        square: Option<Polynomial>,
        is_real: bool,
    ) -> Polynomial {
        self.atom(Atom {
            node,
            relation: square.map(|square| (2, square)),
            is_independent: false,
            is_real,
        })
    }

    pub(crate) fn node(&mut self, polynomial: &Polynomial) -> Node {
        self.atoms.node(polynomial, &mut self.nodes)
    }

    /// The node with its arguments expanded, so that equal arguments give one atom.
    pub(crate) fn with_tidy_arguments(&mut self, node: &Node) -> Result<Node, Obstacle> {
        let mut arguments = Vec::new();
        for argument in node.arguments() {
            let expanded = self.of(argument)?;
            arguments.push(self.node(&expanded));
        }
        Ok(Node::new(node.op().clone(), arguments))
    }

    pub(crate) fn is_real(&self, polynomial: &Polynomial) -> bool {
        polynomial.atoms().all(|atom| self.atoms.get(atom).is_real)
    }

    pub(crate) fn power(&mut self, base: &Node, power: i32) -> Expanded {
        // Inverting factor by factor keeps denominators small.
        match *base.op() {
            Op::Product if power < 0 => {
                return self.expand(&Node::product(
                    base.arguments().iter().map(|factor| factor.power(power)),
                ));
            }
            Op::Whole(inner) if power < 0 && inner > 0 => {
                return self.power(&base.arguments()[0], inner * power);
            }
            _ => {}
        }
        let mut base = Polynomial::clone(&*self.of(base)?);
        if power < 0 {
            base = self.inverse(&base)?;
        }
        (1..power.unsigned_abs()).try_fold(base.clone(), |product, _| self.times(&product, &base))
    }

    fn inverse(&mut self, polynomial: &Polynomial) -> Expanded {
        if let Some((monomial, coefficient)) = polynomial.as_term()
            && let Some(inverse) = coefficient.inverse()
        {
            let inverted = monomial
                .iter()
                .map(|&(atom, power)| (atom, -power))
                .collect();
            return Ok(Polynomial::term(inverted, inverse));
        }
        if self.atoms.clear(polynomial.clone())?.is_zero() {
            return Err(Obstacle::DivisionByZero);
        }
        let scale = RBig::ONE / leading(polynomial);
        let monic = polynomial.scaled(&scale);
        let (node, is_real) = (self.node(&monic), self.is_real(&monic));
        let atom = self.atoms.number(Atom {
            node,
            relation: Some((1, monic)),
            is_independent: false,
            is_real,
        });
        Ok(Polynomial::atom(atom, -1).scaled(&scale))
    }
}
