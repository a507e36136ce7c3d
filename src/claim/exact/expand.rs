//! Expands a node into a polynomial. Every rewriting here is an identity, so a zero is a proof.

use std::rc::Rc;

use dashu_base::{Abs, Signed, SquareRootRem, UnsignedAbs};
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

type Expanded = Result<Polynomial, Obstacle>;

/// The rational and the power of α in a sum that is just such a product.
fn as_unit(sum: &Sum) -> Option<(RBig, i32)> {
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

fn rational_root(value: &RBig) -> Option<RBig> {
    let (above, left_above) = value.numerator().unsigned_abs().sqrt_rem();
    let (below, left_below) = value.denominator().sqrt_rem();
    (left_above.is_zero() && left_below.is_zero()).then(|| RBig::from_parts(above.into(), below))
}

/// The coefficient of the first term.
fn leading(polynomial: &Polynomial) -> RBig {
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

    fn expand(&mut self, node: &Node) -> Expanded {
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

    fn times(&self, left: &Polynomial, right: &Polynomial) -> Expanded {
        Ok(self
            .atoms
            .reduce(left.times(right, &self.budget)?, &self.budget)?)
    }

    fn atom(&mut self, atom: Atom) -> Polynomial {
        Polynomial::atom(self.atoms.number(atom), 1)
    }

    fn imaginary_unit(&mut self) -> Polynomial {
        let relation = Some((2, Polynomial::rational(RBig::NEG_ONE)));
        self.atom(Atom {
            node: Node::leaf(Op::ImaginaryUnit),
            relation,
            is_independent: true,
            is_real: false,
        })
    }

    /// An atom that may obey relations which are not known here. `square` is its square, if known.
    fn opaque(&mut self, node: Node, square: Option<Polynomial>, is_real: bool) -> Polynomial {
        self.atom(Atom {
            node,
            relation: square.map(|square| (2, square)),
            is_independent: false,
            is_real,
        })
    }

    fn node(&mut self, polynomial: &Polynomial) -> Node {
        self.atoms.node(polynomial, &mut self.words)
    }

    /// The node with its arguments expanded, so that equal arguments give one atom.
    fn with_tidy_arguments(&mut self, node: &Node) -> Result<Node, Obstacle> {
        let mut arguments = Vec::new();
        for argument in node.arguments() {
            let expanded = self.of(argument)?;
            arguments.push(self.node(&expanded));
        }
        Ok(Node::new(node.op().clone(), arguments))
    }

    fn is_real(&self, polynomial: &Polynomial) -> bool {
        polynomial.atoms().all(|atom| self.atoms.get(atom).is_real)
    }

    /// ±1, if the polynomial is one term whose every factor has a known sign.
    fn sign(&self, polynomial: &Polynomial) -> Option<RBig> {
        let (monomial, sum) = polynomial.as_term().filter(|_| polynomial.len() == 1)?;
        let term = sum
            .terms()
            .next()
            .filter(|term| term.word.factors().is_empty())?;
        let is_positive = |variable| {
            self.signs
                .iter()
                .find(|(known, _)| *known == variable)
                .map(|(_, sign)| *sign)
        };
        let of_symbols = term.symbols.iter().map(|(symbol, power)| match symbol {
            Symbol::Alpha => (Some(true), *power),
            Symbol::V => (is_positive(Var::V), *power),
            _ => (None, *power),
        });
        let of_atoms =
            monomial
                .iter()
                .map(|(atom, power)| match *self.atoms.get(*atom).node.op() {
                    Op::Pi => (Some(true), *power),
                    Op::Variable(variable, _) => (is_positive(variable), *power),
                    _ => (None, *power),
                });
        let flipped = |sign: RBig, (is_positive, power): (Option<bool>, i32)| {
            Some(if is_positive? || power % 2 == 0 {
                sign
            } else {
                -sign
            })
        };
        of_symbols
            .chain(of_atoms)
            .try_fold(term.coefficient.signum(), flipped)
    }

    fn power(&mut self, base: &Node, power: i32) -> Expanded {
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

    fn root(&mut self, node: &Node) -> Expanded {
        let radicand = self.of(&node.arguments()[0])?;
        if radicand.is_zero() {
            return Ok(Polynomial::default());
        }
        let speed = Polynomial::from(Sum::symbol(Symbol::V));
        if *radicand == self.times(&speed, &speed)? {
            return self.function(Function::Abs, &Node::symbol(Var::V));
        }
        // √(q² α²ⁿ x²ᵐ) = q αⁿ |x|ᵐ for real x.
        if let Some((monomial, coefficient)) = radicand.as_term()
            && let Some((value, alpha)) = as_unit(coefficient)
            && let Some(root) = rational_root(&value).filter(|_| value.is_positive())
            && alpha % 2 == 0
            && self.is_real(&radicand)
            && monomial.iter().all(|(_, power)| power % 2 == 0)
        {
            let size = |&(atom, power): &(usize, i32)| {
                self.atoms
                    .get(atom)
                    .node
                    .function(Function::Abs)
                    .power(power / 2)
            };
            let sizes = self.expand(&Node::product(monomial.iter().map(size)))?;
            return self.times(&sizes, &Sum::alpha_power(alpha / 2).scale(&root).into());
        }
        let node = self.with_tidy_arguments(node)?;
        Ok(self.opaque(node, Some(Polynomial::clone(&radicand)), false))
    }

    fn function(&mut self, function: Function, argument: &Node) -> Expanded {
        let expanded = self.of(argument)?;
        let is_real = self.is_real(&expanded);
        let unit = |value: i8| Ok(Polynomial::rational(value.into()));
        let is_odd = match function {
            Function::Exp | Function::Cos | Function::Bessel(0) if expanded.is_zero() => {
                return unit(1);
            }
            Function::Log if *expanded == Polynomial::rational(RBig::ONE) => return unit(0),
            Function::Log | Function::Gamma | Function::Exp => None,
            _ if expanded.is_zero() => return unit(0),
            Function::Conj | Function::Re | Function::Im => return self.part(function, &expanded),
            Function::Cos | Function::Abs => Some(false),
            Function::Sin | Function::Sign => Some(true),
            Function::Atan => is_real.then_some(true),
            Function::Bessel(order) => Some(order % 2 == 1),
        };
        let lead = leading(&expanded);
        let flip = if is_odd.is_some() && lead.is_negative() {
            RBig::NEG_ONE
        } else {
            RBig::ONE
        };
        let inner = expanded.scaled(&flip);
        let node = self.node(&inner);
        let value = match function {
            Function::Abs if let Some(sign) = self.sign(&inner) => inner.scaled(&sign),
            Function::Sign if let Some(sign) = self.sign(&inner) => Polynomial::rational(sign),
            Function::Abs => {
                let size = if inner.len() == 1 {
                    lead.abs()
                } else {
                    RBig::ONE
                };
                let monic = inner.scaled(&(RBig::ONE / &size));
                let square = if is_real {
                    Some(self.times(&monic, &monic)?)
                } else {
                    None
                };
                let node = self.node(&monic).function(function);
                self.opaque(node, square, true).scaled(&size)
            }
            Function::Cos => {
                let square =
                    self.expand(&Node::integer(1).minus(&node.function(Function::Sin).power(2)))?;
                self.opaque(node.function(function), Some(square), is_real)
            }
            _ => self.opaque(
                node.function(function),
                None,
                is_real && function != Function::Log,
            ),
        };
        Ok(if is_odd == Some(true) {
            value.scaled(&flip)
        } else {
            value
        })
    }

    /// The conjugate, the real part or the imaginary part.
    fn part(&mut self, function: Function, polynomial: &Polynomial) -> Expanded {
        let mut conjugate = Polynomial::default();
        for (monomial, coefficient) in polynomial.terms() {
            let mut term = Polynomial::from(coefficient.clone());
            for &(number, power) in monomial {
                let Atom { node, is_real, .. } = self.atoms.get(number);
                let factor = match node.op() {
                    _ if *is_real => Polynomial::atom(number, power),
                    Op::ImaginaryUnit => {
                        Polynomial::atom(number, power).scaled(&RBig::NEG_ONE.pow(power as isize))
                    }
                    Op::Function(Function::Conj) => {
                        self.power(&node.arguments()[0].clone(), power)?
                    }
                    _ => {
                        let node = node.function(Function::Conj);
                        let atom = Atom {
                            node,
                            relation: None,
                            is_independent: false,
                            is_real: false,
                        };
                        Polynomial::atom(self.atoms.number(atom), power)
                    }
                };
                term = self.times(&term, &factor)?;
            }
            conjugate.add(&term);
        }
        let half = RBig::ONE / RBig::from(2);
        match function {
            Function::Re => {
                conjugate.add(polynomial);
                Ok(conjugate.scaled(&half))
            }
            Function::Im => {
                conjugate.add(&polynomial.scaled(&RBig::NEG_ONE));
                let unit = self.imaginary_unit();
                self.times(&conjugate.scaled(&half), &unit)
            }
            _ => Ok(conjugate),
        }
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
