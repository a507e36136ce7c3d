//! Fields as finite sums of plane waves, on which an operator is a multiplication.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::operator::Apply;
use super::symbols::{MODE_K, MODE_OMEGA, T, Z, is_field};
use crate::decide::meaning::{Function, Node, Op};
use crate::decide::numeric::{Enclosure, Scope, Trouble, Value};

const NOT_WAVES: Trouble = Trouble::Unsupported(
    "an operator can act only on a polynomial in the front and in plane waves",
);

/// amplitude × exp(i(kz + ωt))
#[derive(Clone)]
pub(super) struct Mode {
    pub(super) k: Enclosure,
    pub(super) omega: Enclosure,
    pub(super) amplitude: Enclosure,
}

/// Modes that differ in k or ω to 12 decimals, so that the same sum taken in another order is the same mode.
pub(super) struct Field(Vec<Mode>);

impl FromIterator<Mode> for Field {
    fn from_iter<I: IntoIterator<Item = Mode>>(modes: I) -> Self {
        let (mut field, mut places) = (Vec::<Mode>::new(), FxHashMap::<_, usize>::default());
        // A sum such as k − k must be zero exactly: a multiplier is not smooth there.
        let snapped = |rate: Enclosure| {
            if rate.contains_zero() {
                Enclosure::ZERO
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
            let key =
                [&k, &omega].map(|rate| ((rate.re().to_f64() * 1e12).round() + 0.0).to_bits());
            match places.entry(key) {
                Entry::Occupied(place) => {
                    let held = &mut field[*place.get()].amplitude;
                    *held = &*held + amplitude;
                }
                Entry::Vacant(place) => {
                    place.insert(field.len());
                    field.push(Mode {
                        k: snapped(k),
                        omega: snapped(omega),
                        amplitude,
                    });
                }
            }
        }
        Self(field)
    }
}

impl Field {
    fn constant(amplitude: Enclosure) -> Self {
        Self::from_iter([Mode {
            k: Enclosure::ZERO,
            omega: Enclosure::ZERO,
            amplitude,
        }])
    }

    pub(super) fn modes(&self) -> impl Iterator<Item = &Mode> {
        self.0.iter()
    }

    fn times(&self, other: &Self, scope: &Scope<'_>) -> Result<Self, Trouble> {
        scope.spend(4 * self.0.len() * other.0.len())?;
        let pairs = self
            .modes()
            .flat_map(|first| other.modes().map(move |second| (first, second)));
        let product = |(x, y): (&Mode, &Mode)| Mode {
            k: &x.k + &y.k,
            omega: &x.omega + &y.omega,
            amplitude: &x.amplitude * &y.amplitude,
        };
        Ok(pairs.map(product).collect())
    }

    /// The value at the scope's z and t.
    pub(super) fn here(&self, scope: &Scope<'_>) -> Value {
        scope.spend(4 * self.0.len())?;
        let turned = |rate: &Enclosure, variable| match rate.is_exact_zero() {
            true => Ok(Enclosure::ZERO),
            false => scope.variable(variable).map(|place| rate * place),
        };
        self.modes().try_fold(Enclosure::ZERO, |total, mode| {
            let phase = turned(&mode.k, Z)? + turned(&mode.omega, T)?;
            Ok(total + &mode.amplitude * phase.turned().exp())
        })
    }
}

pub(super) fn of(node: &Node, scope: &Scope<'_>) -> Result<Rc<Field>, Trouble> {
    scope.kept(node, |home| waves_of(node, home))
}

fn waves_of(node: &Node, scope: &Scope<'_>) -> Result<Rc<Field>, Trouble> {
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
            let filtered = |mode: &Mode| -> Result<Mode, Trouble> {
                let scope = scope.with(vec![
                    (MODE_K, mode.k.clone()),
                    (MODE_OMEGA, mode.omega.clone()),
                ]);
                Ok(Mode {
                    amplitude: scope.value(&arguments[0])? * &mode.amplitude,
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
            let weight = if function == Function::Cos {
                Enclosure::ONE
            } else {
                Enclosure::I
            } * 0.5;
            let back = Mode {
                k: -&forth.k,
                omega: -&forth.omega,
                amplitude: forth.amplitude.recip() * &weight,
            };
            Field::from_iter([
                Mode {
                    amplitude: &forth.amplitude * weight.conj(),
                    ..forth
                },
                back,
            ])
        }
        _ => return Err(NOT_WAVES),
    }))
}

/// exp(`exponent`), if the exponent is a constant plus i(kz + ωt).
fn exponential(exponent: &Node, scope: &Scope<'_>) -> Result<Mode, Trouble> {
    let rate = |variable| {
        let slope = exponent.derivative(variable);
        if is_field(&slope) {
            return Err(NOT_WAVES);
        }
        let rate = -scope.value(&slope)?.turned();
        match () {
            _ if rate.width().upper() > 1e-9 * rate.modulus().upper().max(1.0) => {
                Err(Trouble::Inaccurate)
            }
            _ if rate.im().contains_zero() => Ok(rate.re().clone().into()),
            _ => Err(NOT_WAVES),
        }
    };
    let origin = scope.with(vec![(Z, Enclosure::ZERO), (T, Enclosure::ZERO)]);
    Ok(Mode {
        k: rate(Z)?,
        omega: rate(T)?,
        amplitude: origin.value(exponent)?.exp(),
    })
}
