//! The identities of roots and functions that the expansion knows.

use dashu_base::{Abs, Signed};
use dashu_ratio::RBig;

use super::atoms::Atom;
use super::expand::{Expanded, Expansion, leading};
use super::polynomial::Polynomial;
use crate::decide::meaning::{Function, Node, Op};

impl Expansion<'_> {
    pub(super) fn root(&mut self, node: &Node) -> Expanded {
        let radicand = self.of(&node.arguments()[0])?;
        if radicand.is_zero() {
            return Ok(Polynomial::default());
        }
        // √(q² x²ᵐ) = q |x|ᵐ for real x.
        if let Some((monomial, coefficient)) = radicand.as_term()
            && let Some(root) = coefficient.square_root()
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
            return self.times(&sizes, &root.into());
        }
        let node = self.with_tidy_arguments(node)?;
        Ok(self.opaque(node, Some(Polynomial::clone(&radicand)), false))
    }

    pub(super) fn function(&mut self, function: Function, argument: &Node) -> Expanded {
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
        let sign = matches!(function, Function::Abs | Function::Sign)
            .then(|| self.sign(&node))
            .flatten();
        let value = match function {
            Function::Abs if let Some(sign) = sign.clone() => inner.scaled(&sign),
            Function::Sign if let Some(sign) = sign => Polynomial::rational(sign),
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

    /// ±1, if the node is a product whose every factor has a known sign.
    fn sign(&self, node: &Node) -> Option<RBig> {
        let mut factors = node.arguments().iter().map(|factor| self.sign(factor));
        match node.op() {
            _ if self.theory.is_positive(node) => Some(RBig::ONE),
            Op::Pi => Some(RBig::ONE),
            Op::Constant(value) => Some(value.signum()),
            Op::Variable(variable, _) => {
                let (_, is_positive) = self.signs.iter().find(|(known, _)| known == variable)?;
                Some(if *is_positive {
                    RBig::ONE
                } else {
                    RBig::NEG_ONE
                })
            }
            Op::Product => factors.try_fold(RBig::ONE, |product, sign| Some(product * sign?)),
            Op::Whole(power) => Some(factors.next()??.pow(*power as isize)),
            _ => None,
        }
    }
}
