//! The identities of roots and functions that the expansion knows.

use dashu_base::{Abs, Signed, SquareRootRem, UnsignedAbs};
use dashu_ratio::RBig;

use super::atoms::Atom;
use super::expand::{Expanded, Expansion, as_unit, leading};
use super::polynomial::Polynomial;
use crate::algebra::{Sum, Symbol};
use crate::claim::meaning::{Function, Node, Op, Var};

fn rational_root(value: &RBig) -> Option<RBig> {
    let (above, left_above) = value.numerator().unsigned_abs().sqrt_rem();
    let (below, left_below) = value.denominator().sqrt_rem();
    (left_above.is_zero() && left_below.is_zero()).then(|| RBig::from_parts(above.into(), below))
}

impl Expansion {
    pub(super) fn root(&mut self, node: &Node) -> Expanded {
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
}
