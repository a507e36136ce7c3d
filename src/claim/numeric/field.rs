//! Fields as finite sums of plane waves, on which an operator is a multiplication.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::ball::Ball;
use super::scope::Scope;
use super::{Trouble, Value};
use crate::claim::meaning::{Function, Node, Op, Var};
use crate::numerics::Real;

const NOT_WAVES: Trouble = Trouble::Unsupported(
    "an operator can act only on a polynomial in the front and in plane waves",
);

/// amplitude × exp(i(kz + ωt))
#[derive(Clone)]
pub(super) struct Mode<R> {
    pub(super) k: Ball<R>,
    pub(super) omega: Ball<R>,
    pub(super) amplitude: Ball<R>,
}

/// Modes by their k and ω to 12 decimals, so that the same sum taken in another order is the same mode.
pub(super) struct Field<R>(BTreeMap<[i128; 2], Mode<R>>);

impl<R: Real> FromIterator<Mode<R>> for Field<R> {
    fn from_iter<I: IntoIterator<Item = Mode<R>>>(modes: I) -> Self {
        let mut field: BTreeMap<[i128; 2], Mode<R>> = BTreeMap::new();
        // A sum such as k − k must be zero exactly: a multiplier is not smooth there.
        let snapped = |rate: Ball<R>| {
            if rate.size() <= rate.error {
                Ball::of(0.0)
            } else {
                rate
            }
        };
        for Mode {
            k,
            omega,
            amplitude,
        } in modes
        {
            let key = [&k, &omega].map(|rate| (rate.value.re.to_f64() * 1e12).round() as i128);
            field
                .entry(key)
                .and_modify(|held| held.amplitude = held.amplitude.plus(&amplitude))
                .or_insert_with(|| Mode {
                    k: snapped(k),
                    omega: snapped(omega),
                    amplitude,
                });
        }
        Self(field)
    }
}

impl<R: Real> Field<R> {
    fn constant(amplitude: Ball<R>) -> Self {
        Self::from_iter([Mode {
            k: Ball::of(0.0),
            omega: Ball::of(0.0),
            amplitude,
        }])
    }

    pub(super) fn modes(&self) -> impl Iterator<Item = &Mode<R>> {
        self.0.values()
    }

    fn times(&self, other: &Self, scope: &Scope<'_, R>) -> Result<Self, Trouble> {
        scope.spend(4 * self.0.len() * other.0.len())?;
        let pairs = self
            .modes()
            .flat_map(|first| other.modes().map(move |second| (first, second)));
        let product = |(x, y): (&Mode<R>, &Mode<R>)| Mode {
            k: x.k.plus(&y.k),
            omega: x.omega.plus(&y.omega),
            amplitude: x.amplitude.times(&y.amplitude),
        };
        Ok(pairs.map(product).collect())
    }

    /// The value at the scope's z and t.
    pub(super) fn here(&self, scope: &Scope<'_, R>) -> Value<R> {
        scope.spend(self.0.len() * if R::BITS > 53 { 40 } else { 3 })?;
        self.modes().try_fold(Ball::of(0.0), |total, mode| {
            let turned = |rate: &Ball<R>, variable| {
                if rate.size() == 0.0 {
                    Ok(Ball::of(0.0))
                } else {
                    scope.variable(variable).map(|place| rate.times(&place))
                }
            };
            let phase = turned(&mode.k, Var::Z)?.plus(&turned(&mode.omega, Var::T)?);
            Ok(total.plus(
                &mode
                    .amplitude
                    .times(&Ball::imaginary_unit().times(&phase).exp()),
            ))
        })
    }
}

impl<R: Real> Scope<'_, R> {
    pub(super) fn field(&self, node: &Node) -> Result<Rc<Field<R>>, Trouble> {
        let home = self.home(node);
        if let Some(known) = home.fields.borrow().get(node) {
            return Ok(known);
        }
        let field = home.waves_of(node)?;
        Ok(home.fields.borrow_mut().keep(node, field))
    }

    fn waves_of(&self, node: &Node) -> Result<Rc<Field<R>>, Trouble> {
        let arguments = node.arguments();
        let product = |factors: &mut dyn Iterator<Item = &Node>, first: &Node| {
            let mut product = self.field(first)?;
            for factor in factors {
                product = Rc::new(product.times(&*self.field(factor)?, self)?);
            }
            Ok(product)
        };
        Ok(Rc::new(match *node.op() {
            Op::Apply(_) if !arguments[0].is_field() => {
                let filtered = |mode: &Mode<R>| -> Result<Mode<R>, Trouble> {
                    let scope = self.with(vec![
                        (Var::MODE_K, mode.k.clone()),
                        (Var::MODE_OMEGA, mode.omega.clone()),
                    ]);
                    Ok(Mode {
                        amplitude: scope.value(&arguments[0])?.times(&mode.amplitude),
                        ..mode.clone()
                    })
                };
                self.field(&arguments[1])?
                    .modes()
                    .map(filtered)
                    .collect::<Result<_, _>>()?
            }
            _ if !node.is_field() => Field::constant(self.value(node)?),
            Op::Sum | Op::Derived(_) => {
                let terms = arguments
                    .iter()
                    .map(|term| self.field(term))
                    .collect::<Result<Vec<_>, _>>()?;
                terms
                    .iter()
                    .flat_map(|term| term.modes().cloned())
                    .collect()
            }
            Op::Product => return product(&mut arguments[1..].iter(), &arguments[0]),
            Op::Whole(power @ 1..) => {
                return product(
                    &mut std::iter::repeat_n(&arguments[0], power as usize - 1),
                    &arguments[0],
                );
            }
            Op::Function(Function::Exp) => Field::from_iter([self.exponential(&arguments[0])?]),
            Op::Function(function @ (Function::Cos | Function::Sin)) => {
                let i = Node::leaf(Op::ImaginaryUnit);
                let forth = self.exponential(&i.times(&arguments[0]))?;
                let back = Mode {
                    k: forth.k.negated(),
                    omega: forth.omega.negated(),
                    amplitude: forth.amplitude.reciprocal(),
                };
                let weight = Ball::of(0.5).times(&if function == Function::Cos {
                    Ball::of(1.0)
                } else {
                    Ball::imaginary_unit()
                });
                let weighted = |mode: Mode<R>, weight: &Ball<R>| Mode {
                    amplitude: mode.amplitude.times(weight),
                    ..mode
                };
                Field::from_iter([
                    weighted(forth, &weight.conjugate()),
                    weighted(back, &weight),
                ])
            }
            _ => return Err(NOT_WAVES),
        }))
    }

    /// exp(`exponent`), if the exponent is a constant plus i(kz + ωt).
    fn exponential(&self, exponent: &Node) -> Result<Mode<R>, Trouble> {
        let rate = |variable| {
            let slope = exponent.derivative(variable);
            if slope.is_field() {
                return Err(NOT_WAVES);
            }
            let rate = self.value(&slope)?.times(&Ball::imaginary_unit().negated());
            Ok(rate.mapped(rate.real().map_err(|_| NOT_WAVES)?))
        };
        let origin = self.with(vec![(Var::Z, Ball::of(0.0)), (Var::T, Ball::of(0.0))]);
        Ok(Mode {
            k: rate(Var::Z)?,
            omega: rate(Var::T)?,
            amplitude: origin.value(exponent)?.exp(),
        })
    }
}
