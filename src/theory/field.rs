//! Fields as finite sums of plane waves, on which an operator is a multiplication.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::operator::Apply;
use super::symbols::{MODE_K, MODE_OMEGA, T, Z, is_field};
use crate::decide::meaning::{Function, Node, Op};
use crate::decide::numeric::{Ball, Precision, Scope, Trouble, Value};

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

impl<R: Precision> FromIterator<Mode<R>> for Field<R> {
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

impl<R: Precision> Field<R> {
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
            let phase = turned(&mode.k, Z)?.plus(&turned(&mode.omega, T)?);
            Ok(total.plus(
                &mode
                    .amplitude
                    .times(&Ball::imaginary_unit().times(&phase).exp()),
            ))
        })
    }
}

pub(super) fn of<R: Precision>(node: &Node, scope: &Scope<'_, R>) -> Result<Rc<Field<R>>, Trouble> {
    scope.kept(node, |home| waves_of(node, home))
}

fn waves_of<R: Precision>(node: &Node, scope: &Scope<'_, R>) -> Result<Rc<Field<R>>, Trouble> {
    let arguments = node.arguments();
    let product = |factors: &mut dyn Iterator<Item = &Node>, first: &Node| {
        let mut product = of(first, scope)?;
        for factor in factors {
            product = Rc::new(product.times(&*of(factor, scope)?, scope)?);
        }
        Ok(product)
    };
    Ok(Rc::new(match *node.op() {
        _ if node.op().as_primitive::<Apply>().is_some() && !is_field(&arguments[0]) => {
            let filtered = |mode: &Mode<R>| -> Result<Mode<R>, Trouble> {
                let scope = scope.with(vec![
                    (MODE_K, mode.k.clone()),
                    (MODE_OMEGA, mode.omega.clone()),
                ]);
                Ok(Mode {
                    amplitude: scope.value(&arguments[0])?.times(&mode.amplitude),
                    ..mode.clone()
                })
            };
            of(&arguments[1], scope)?
                .modes()
                .map(filtered)
                .collect::<Result<_, _>>()?
        }
        _ if !is_field(node) => Field::constant(scope.value(node)?),
        Op::Sum | Op::Known(_) => {
            let terms = arguments
                .iter()
                .map(|term| of(term, scope))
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
        Op::Function(Function::Exp) => Field::from_iter([exponential(&arguments[0], scope)?]),
        Op::Function(function @ (Function::Cos | Function::Sin)) => {
            let i = Node::leaf(Op::ImaginaryUnit);
            let forth = exponential(&i.times(&arguments[0]), scope)?;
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
fn exponential<R: Precision>(exponent: &Node, scope: &Scope<'_, R>) -> Result<Mode<R>, Trouble> {
    let rate = |variable| {
        let slope = exponent.derivative(variable);
        if is_field(&slope) {
            return Err(NOT_WAVES);
        }
        let rate = scope
            .value(&slope)?
            .times(&Ball::imaginary_unit().negated());
        Ok(rate.mapped(rate.real().map_err(|_| NOT_WAVES)?))
    };
    let origin = scope.with(vec![(Z, Ball::of(0.0)), (T, Ball::of(0.0))]);
    Ok(Mode {
        k: rate(Z)?,
        omega: rate(T)?,
        amplitude: origin.value(exponent)?.exp(),
    })
}
