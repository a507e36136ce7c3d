//! Expands a node into a polynomial. Every rewriting here is an identity, so a zero is a proof.

use std::rc::Rc;

use dashu_ratio::RBig;

use super::Obstacle;
use super::atoms::{Atom, Atoms};
use super::polynomial::{Budget, Polynomial};
use crate::Model;
use crate::algebra::{Operator, Sum, Symbol};
use crate::claim::meaning::{Function, Kernel, Memo, Node, Op, Var, Words, operate};

pub(super) struct Expansion {
    model: Model,
    pub(super) atoms: Atoms,
    pub(super) words: Words,
    pub(super) budget: Budget,
    /// The variables that are known to be positive (`true`) or negative.
    pub(super) signs: Vec<(Var, bool)>,
    memo: Memo<Rc<Polynomial>>,
}

pub(super) type Expanded = Result<Polynomial, Obstacle>;

/// The rational and the power of α in a sum that is just such a product.
pub(super) fn as_unit(sum: &Sum) -> Option<(RBig, i32)> {
    let term = sum
        .terms()
        .next()
        .filter(|term| sum.len() == 1 && term.word.factors().is_empty())?;
    match term.symbols {
        [] => Some((term.coefficient.clone(), 0)),
        [(Symbol::Alpha, power)] => Some((term.coefficient.clone(), *power)),
        _ => None,
    }
}

/// The coefficient of the first term.
pub(super) fn leading(polynomial: &Polynomial) -> RBig {
    let first = polynomial.terms().flat_map(|(_, sum)| sum.terms()).next();
    first.map_or(RBig::ZERO, |term| term.coefficient.clone())
}

impl Expansion {
    pub(super) fn new(model: Model, terms: usize) -> Self {
        Self {
            model,
            atoms: Atoms::default(),
            words: Words::new(model),
            budget: Budget::new(terms),
            signs: Vec::new(),
            memo: Memo::default(),
        }
    }

    pub(super) fn of(&mut self, node: &Node) -> Result<Rc<Polynomial>, Obstacle> {
        if let Some(known) = self.memo.get(node) {
            return Ok(known);
        }
        let polynomial = Rc::new(self.expand(node)?);
        Ok(self.memo.keep(node, polynomial))
    }

    pub(super) fn expand(&mut self, node: &Node) -> Expanded {
        let arguments = node.arguments();
        let is_here = || {
            arguments[0].as_variable() == Some(Var::V)
                && arguments[1].as_variable() == Some(Var::NU)
        };
        Ok(match *node.op() {
            Op::Constant(ref value) => Polynomial::rational(value.clone()),
            Op::Variable(Var::V, _) => Sum::symbol(Symbol::V).into(),
            Op::Variable(Var::M, _) => Sum::symbol(Symbol::M).into(),
            Op::Variable(Var::N, _) => Sum::symbol(Symbol::N).into(),
            Op::Variable(..) | Op::Pi => self.atom(Atom {
                node: node.clone(),
                relation: None,
                is_independent: true,
                is_real: true,
            }),
            Op::ImaginaryUnit => self.imaginary_unit(),
            Op::Front { t, z } => Sum::front_derivative(t, z).into(),
            Op::Derived(ref form) => Sum::clone(&form.0).into(),
            Op::Sum => {
                let mut sum = Polynomial::default();
                for term in arguments {
                    let term = self.of(term)?;
                    self.budget.spend(term.weight() / 4)?;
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
            Op::Function(function) => self.function(function, &arguments[0])?,
            Op::Kernel(Kernel::Pi(n), Model::ModeOne) if is_here() => {
                Sum::symbol(Symbol::Pi(n)).into()
            }
            Op::Kernel(Kernel::Q(n), Model::ModeOne) if is_here() => {
                Sum::symbol(Symbol::Q(n)).into()
            }
            Op::Kernel(Kernel::Multiplier(n), model) if !self.of(&arguments[2])?.is_zero() => {
                let size = arguments[2].function(Function::Abs);
                let at = vec![
                    arguments[0].clone(),
                    arguments[1].clone(),
                    arguments[3].over(&size),
                ];
                self.expand(&size.times(&Node::new(Op::Kernel(Kernel::P(n), model), at)))?
            }
            Op::Kernel(..) | Op::Power => {
                let node = self.with_tidy_arguments(node)?;
                self.opaque(node, None, false)
            }
            Op::Apply(Some(operator)) => self.apply(operator, node)?,
            _ => self.opaque(node.clone(), None, false),
        })
    }

    pub(super) fn times(&self, left: &Polynomial, right: &Polynomial) -> Expanded {
        Ok(self
            .atoms
            .reduce(left.times(right, &self.budget)?, &self.budget)?)
    }

    fn atom(&mut self, atom: Atom) -> Polynomial {
        Polynomial::atom(self.atoms.number(atom), 1)
    }

    pub(super) fn imaginary_unit(&mut self) -> Polynomial {
        let relation = Some((2, Polynomial::rational(RBig::NEG_ONE)));
        self.atom(Atom {
            node: Node::leaf(Op::ImaginaryUnit),
            relation,
            is_independent: true,
            is_real: false,
        })
    }

    /// An atom that may obey relations which are not known here. `square` is its square, if known.
    pub(super) fn opaque(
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

    pub(super) fn node(&mut self, polynomial: &Polynomial) -> Node {
        self.atoms.node(polynomial, &mut self.words)
    }

    /// The node with its arguments expanded, so that equal arguments give one atom.
    pub(super) fn with_tidy_arguments(&mut self, node: &Node) -> Result<Node, Obstacle> {
        let mut arguments = Vec::new();
        for argument in node.arguments() {
            let expanded = self.of(argument)?;
            arguments.push(self.node(&expanded));
        }
        Ok(Node::new(node.op().clone(), arguments))
    }

    pub(super) fn is_real(&self, polynomial: &Polynomial) -> bool {
        polynomial.atoms().all(|atom| self.atoms.get(atom).is_real)
    }

    pub(super) fn power(&mut self, base: &Node, power: i32) -> Expanded {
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
            && let Some((value, alpha)) = as_unit(coefficient)
        {
            let inverted = monomial
                .iter()
                .map(|&(atom, power)| (atom, -power))
                .collect();
            return Ok(Polynomial::term(
                inverted,
                Sum::alpha_power(-alpha).scale(&(RBig::ONE / value)),
            ));
        }
        if self
            .atoms
            .clear(polynomial.clone(), &self.budget)?
            .is_zero()
        {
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

    fn apply(&mut self, operator: Operator, node: &Node) -> Expanded {
        let field = self.of(&node.arguments()[1])?;
        if field
            .atoms()
            .any(|atom| self.atoms.get(atom).node.is_field())
        {
            return Ok(self.opaque(node.clone(), None, false));
        }
        let mut image = Polynomial::default();
        for (monomial, coefficient) in field.terms() {
            // An operator of index n takes up to n derivatives, each of which multiplies the terms.
            let degree = coefficient
                .terms()
                .map(|term| term.word.degree())
                .max()
                .unwrap_or(0);
            let growth = if matches!(operator, Operator::Pi | Operator::P(_)) {
                1
            } else {
                degree.saturating_pow(operator.index())
            };
            self.budget
                .spend(coefficient.len().saturating_mul(growth))?;
            let applied = operate(operator, self.model, coefficient).ok_or(Obstacle::TooLarge)?;
            self.budget.spend(applied.len())?;
            image.add_term(monomial.clone(), &applied);
        }
        Ok(image)
    }
}
