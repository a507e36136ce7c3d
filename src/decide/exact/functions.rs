//! The identities of roots and functions that the expansion knows.

use dashu_base::{Abs, Signed};
use dashu_ratio::RBig;

use super::Obstacle;
use super::atoms::Atom;
use super::expand::{Expanded, Expansion, leading};
use super::polynomial::Polynomial;
use crate::decide::meaning::{Function, Node, Op, Parity, Reality, instance};
use crate::decide::numeric::{DOUBLE, Enclosure};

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

    pub(super) fn function(&mut self, function: Function, arguments: &[Node]) -> Expanded {
        let entry = function.entry();
        if !entry.equals.is_empty() {
            return self.expand(&instance(entry.equals, arguments));
        }
        let mut firsts = Vec::new();
        for first in &arguments[..arguments.len() - 1] {
            let first = self.of(first)?;
            firsts.push(self.node(&first));
        }
        let expanded = self.of(&arguments[firsts.len()])?;
        let order = firsts.first().and_then(Node::as_integer);
        let (parity, reality, at_zero) = match (function, order) {
            (Function::BesselJ | Function::BesselI, Some(order @ ..0)) => {
                let mirror = self.function(
                    function,
                    &[Node::integer(-i64::from(order)), arguments[1].clone()],
                )?;
                return Ok(
                    mirror.scaled(&RBig::NEG_ONE.pow(if function == Function::BesselJ {
                        order as isize
                    } else {
                        0
                    })),
                );
            }
            (Function::BesselJ | Function::BesselI, Some(order)) => (
                [Parity::Even, Parity::Odd][order as usize % 2],
                Reality::RealOnes,
                if order == 0 { "1" } else { "0" },
            ),
            _ if entry.parity == Parity::Odd => (Parity::Odd, entry.reality, "0"),
            _ => (entry.parity, entry.reality, entry.at_zero),
        };
        match function {
            _ if expanded.is_zero() && !at_zero.is_empty() => {
                return self.expand(&instance(at_zero, arguments));
            }
            Function::Log if *expanded == Polynomial::rational(RBig::ONE) => {
                return Ok(Polynomial::default());
            }
            Function::Conj | Function::Re | Function::Im => return self.part(function, &expanded),
            Function::Sin | Function::Cos
                if let Some(turned) = self.without_quarter_turns(function, &expanded)? =>
            {
                return Ok(turned);
            }
            _ if function.is_condition()
                && let Some(truth) = self.condition(function, arguments)? =>
            {
                return Ok(truth);
            }
            _ => {}
        }
        let are_real =
            self.is_real(&expanded) && firsts.iter().all(|first| first.as_constant().is_some());
        let is_real = reality == Reality::All || reality == Reality::RealOnes && are_real;
        let lead = leading(&expanded);
        let flip = if parity != Parity::Neither && lead.is_negative() {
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
                let square = if are_real {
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
            _ => self.opaque(function.of([firsts, vec![node]].concat()), None, is_real),
        };
        Ok(if parity == Parity::Odd {
            value.scaled(&flip)
        } else {
            value
        })
    }

    /// The sine or cosine of an angle that holds a whole number of quarter turns.
    fn without_quarter_turns(
        &mut self,
        function: Function,
        angle: &Polynomial,
    ) -> Result<Option<Polynomial>, Obstacle> {
        let pi = self.expand(&Node::leaf(Op::Pi))?;
        let multiple = angle
            .terms()
            .find(|(monomial, _)| pi.as_term().is_some_and(|(pi, _)| pi == *monomial));
        let multiple =
            multiple.map(|(_, coefficient)| (self.nodes)(coefficient).times(&Node::integer(2)));
        let Some(turns) = multiple.and_then(|multiple| multiple.as_integer()) else {
            return Ok(None);
        };
        let mut rest = angle.clone();
        rest.add(&pi.scaled(&(RBig::from(turns) / RBig::from(-2))));
        let quarter = (turns.rem_euclid(4) + i32::from(function == Function::Cos)) % 4;
        let function = if quarter % 2 == 0 {
            Function::Sin
        } else {
            Function::Cos
        };
        let rest = self.node(&rest);
        Ok(Some(
            self.function(function, &[rest])?
                .scaled(&RBig::NEG_ONE.pow((quarter / 2) as isize)),
        ))
    }

    /// 1 or 0, if the sign of the difference that is compared is known.
    fn condition(
        &mut self,
        function: Function,
        arguments: &[Node],
    ) -> Result<Option<Polynomial>, Obstacle> {
        let gap = self.expand(&arguments[0].minus(&arguments[1]))?;
        let gap = self.node(&gap);
        let truth = self
            .sign(&gap)
            .zip(function.entry().value)
            .and_then(|(sign, value)| {
                value(&[Enclosure::from_ratio(&sign, DOUBLE), Enclosure::ZERO]).to_integer()
            });
        Ok(truth.map(|truth| Polynomial::rational(truth.into())))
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
