//! The elementary and Bessel functions.

use dashu_ratio::RBig;

use super::atoms::Kind;
use super::{Found, I, PI, Prover, Sign};
use crate::algebra::{Laurent, ratio};
use crate::decide::meaning::{Function, Node, Op, Parity, Reality, Var, instance};

/// Twice the largest argument at which Γ is written out.
const MAX_HALVES: i32 = 200;
/// The highest order of a Bessel function that is reduced.
const MAX_ORDER: i32 = 16;

pub(super) fn bessel(order: i32, x: Laurent) -> Kind {
    Kind::Call(
        Op::Function(Function::BesselJ),
        vec![Laurent::constant(order), x],
    )
}

impl Prover<'_> {
    pub(super) fn function(&mut self, function: Function, node: &Node) -> Found {
        let entry = function.entry();
        if !entry.equals.is_empty() {
            return self.of(&instance(entry.equals, node.arguments()));
        }
        let inner = node.arguments().last()?;
        let x = self.of(inner)?;
        let (is_real, i) = (self.is_real(&x), Laurent::variable(I, 1));
        match function {
            Function::Exp => self.exp(&x),
            Function::Cos | Function::Sin => {
                let turn = self.times(&i, &x)?;
                let (forth, back) = (self.exp(&turn)?, self.exp(&-&turn)?);
                match function {
                    Function::Cos => Some((&forth + &back).scaled(ratio(1, 2))),
                    _ => self.times(&(&back - &forth), &i.scaled(ratio(1, 2))),
                }
            }
            Function::Conj | Function::Re | Function::Im => match self.real_and_imaginary(&x) {
                None => self.call(node, false),
                Some([re, _]) if function == Function::Re => Some(re),
                Some([_, im]) if function == Function::Im => Some(im),
                Some(_) => self.conjugate(&x),
            },
            Function::Abs if is_real => match self.needed_sign(inner, &x) {
                Some(sign) => Some(x.scaled(sign.unit())),
                None => {
                    let square = self.factored(&x)?.term_power(2)?;
                    self.root_of_term(&square, Laurent::constant(1))
                }
            },
            Function::Abs if let Some(conjugate) = self.conjugate(&x) => {
                let square = self.times(&x, &conjugate)?;
                self.root(&square)
            }
            Function::Sign => match self.needed_sign(inner, &x) {
                Some(sign) if sign.is_strict => Some(Laurent::constant(sign.unit())),
                _ => self.call(node, true),
            },
            Function::Log if !is_real && let Some(value) = self.log_in_parts(&x) => Some(value),
            Function::Log if is_real && self.sign(&x).is_some_and(|sign| !sign.is_negative) => {
                self.call(node, true)
            }
            Function::BesselJ
                if let Some(order @ 0..=MAX_ORDER) = node.arguments()[0].as_integer() =>
            {
                self.bessel(order, &x)
            }
            Function::Gamma
                if let Some(halves) = x.scaled(2).as_constant().filter(RBig::is_int) =>
            {
                self.gamma(halves.numerator().try_into().ok()?)
            }
            _ if is_real && entry.reality == Reality::RealOnes && entry.parity == Parity::Odd => {
                self.symmetric(&|x| Kind::Call(Op::Function(function), vec![x]), &x, -1)
            }
            _ => self.call(node, entry.reality != Reality::Some),
        }
    }

    pub(super) fn exp(&mut self, exponent: &Laurent) -> Found {
        // The eighth roots of unity are numbers.
        let half_turn = [(PI, 1), (I, 1)];
        let turns = exponent.terms().find(|(powers, _)| **powers == half_turn);
        let eighths = turns.map_or(RBig::ZERO, |(_, turns)| turns * RBig::from(4));
        let whole: i32 = eighths.floor().try_into().ok()?;
        let rest = exponent - &Laurent::term(ratio(whole.into(), 4), &half_turn);
        let mut value = Laurent::variable(I, whole.rem_euclid(8) / 2);
        if whole % 2 != 0 {
            let diagonal = &Laurent::constant(1) + &Laurent::variable(I, 1);
            value = &(&value * &diagonal) * &self.root(&Laurent::constant(ratio(1, 2)))?;
        }
        if !self.is_zero(&rest)? {
            let is_real = self.is_real(&rest);
            let sign = is_real.then_some(Sign::POSITIVE);
            value = &value * &self.atom(Kind::Exp(rest), is_real, sign);
        }
        self.reduced(value)
    }

    /// log(x + iy) = ½ log(x² + y²) + i atan(y/x), to the right of the imaginary axis.
    fn log_in_parts(&mut self, value: &Laurent) -> Found {
        let [x, y] = self.real_and_imaginary(value)?;
        if self.sign(&x)?.is_negative || !self.is_generic(&x) {
            return None;
        }
        let square = self.reduced(&(&x * &x) + &(&y * &y))?;
        let log = Kind::Call(Op::Function(Function::Log), vec![square]);
        let (log, slope) = (self.atom(log, true, None), self.over(&y, &x)?);
        let atan = |x| Kind::Call(Op::Function(Function::Atan), vec![x]);
        let angle = self.symmetric(&atan, &slope, -1)?;
        Some(&log.scaled(ratio(1, 2)) + &(&angle * &Laurent::variable(I, 1)))
    }

    /// A function that is real on the real axis, and even or odd as `parity` is 1 or −1.
    fn symmetric(&mut self, at: &dyn Fn(Laurent) -> Kind, x: &Laurent, parity: i32) -> Found {
        if parity == -1 && self.is_zero(x)? {
            return Some(Laurent::default());
        }
        Some(match self.find(&at(-x)) {
            Some(mirrored) => Laurent::term(parity, &[(mirrored, 1)]),
            None => self.atom(at(x.clone()), self.is_real(x), None),
        })
    }

    /// Jₙ in J₀ and J₁, by Jₙ₊₁ = (2n/x) Jₙ − Jₙ₋₁.
    fn bessel(&mut self, order: i32, x: &Laurent) -> Found {
        if order < 2 || !self.is_generic(x) {
            return match self.is_zero(x)? {
                true => Some(Laurent::constant(u8::from(order == 0))),
                false => self.symmetric(&|x| bessel(order, x), x, 1 - 2 * (order % 2)),
            };
        }
        let (mut lower, mut upper) = (self.bessel(0, x)?, self.bessel(1, x)?);
        for n in 1..order {
            let next = &self.over(&upper.scaled(2 * n), x)? - &lower;
            (lower, upper) = (upper, next);
        }
        Some(upper)
    }

    /// Γ(`halves`/2), from Γ(1) = 1 and Γ(½) = √π.
    pub(super) fn gamma(&mut self, halves: i32) -> Found {
        match halves {
            _ if halves.unsigned_abs() > MAX_HALVES as u32 => None,
            0 => None,
            1 => self.root(&Laurent::variable(PI, 1)),
            2 => Some(Laurent::constant(1)),
            3.. => Some(
                self.gamma(halves - 2)?
                    .scaled(ratio((halves - 2).into(), 2)),
            ),
            _ => Some(self.gamma(halves + 2)?.scaled(ratio(2, halves.into()))),
        }
    }

    pub(super) fn conjugate(&mut self, value: &Laurent) -> Found {
        let mut value = value.clone();
        let complex = value.powers().filter(|held| !self.atoms[held.0].is_real);
        let Some((atom, _)) = complex.max() else {
            return Some(value);
        };
        let mirrored = match self.atoms[atom].kind.clone() {
            _ if atom == I => Laurent::term(-1, &[(I, 1)]),
            Kind::Factor(polynomial) => self.conjugate(&polynomial)?,
            Kind::Exp(exponent) => {
                let exponent = self.conjugate(&exponent)?;
                self.exp(&exponent)?
            }
            Kind::Root { square, .. } => {
                let square = self.reduced(square)?;
                let mirrored = self.conjugate(&square)?;
                self.has_positive_real_part(&square).then_some(())?;
                self.root(&mirrored)?
            }
            _ => return None,
        };
        for (power, part) in std::mem::take(&mut value).by_powers_of(atom) {
            let (part, factor) = (self.conjugate(&part)?, self.power(&mirrored, power)?);
            value = &value + &self.times(&part, &factor)?;
        }
        Some(value)
    }

    pub(super) fn real_and_imaginary(&mut self, value: &Laurent) -> Option<[Laurent; 2]> {
        let conjugate = self.conjugate(value)?;
        let half_i = Laurent::term(ratio(1, 2), &[(I, 1)]);
        let imaginary = self.times(&(&conjugate - value), &half_i)?;
        Some([(value + &conjugate).scaled(ratio(1, 2)), imaginary])
    }

    /// The terms of a sum of plane waves exp(i(px + qy)), each with its real p and q.
    pub(crate) fn waves(
        &mut self,
        value: &Laurent,
        coordinates: [Var; 2],
    ) -> Option<Vec<(Laurent, [Laurent; 2])>> {
        let [x, y] = coordinates.map(|variable| self.find(&Kind::Symbol(variable)));
        let varies = |prover: &Self, value: &Laurent| {
            [x, y]
                .into_iter()
                .flatten()
                .any(|axis| prover.varies(value, axis))
        };
        let mut waves = Vec::new();
        for (powers, coefficient) in value.terms() {
            let mut rates = [Laurent::default(), Laurent::default()];
            for &(atom, _) in powers {
                if !varies(self, &Laurent::variable(atom, 1)) {
                    continue;
                }
                let Kind::Exp(mut exponent) = self.atoms[atom].kind.clone() else {
                    return None;
                };
                for (rate, axis) in rates.iter_mut().zip([x, y]) {
                    let Some(axis) = axis else { continue };
                    let slope = exponent.by_powers_of(axis).remove(&1).unwrap_or_default();
                    exponent = &exponent - &(&slope * &Laurent::variable(axis, 1));
                    *rate = self.times(&slope, &Laurent::term(-1, &[(I, 1)]))?;
                }
                let is_plain = |rate| self.is_real(rate) && !varies(self, rate);
                (rates.iter().all(is_plain) && !varies(self, &exponent)).then_some(())?;
            }
            waves.push((Laurent::term(coefficient.clone(), powers), rates));
        }
        Some(waves)
    }
}
