//! Square roots. A factor leaves a root only when its sign is known, so no rule crosses a branch cut.

use dashu_base::{Abs, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::atoms::{Atom, Kind};
use super::{Found, I, PI, Prover, Sign};
use crate::algebra::{Laurent, ratio, rational_root};
use crate::decide::meaning::Node;

/// Primes up to this are taken out of the root of a number.
const MAX_PRIME: u8 = 100;

impl Prover<'_> {
    pub(super) fn root_of(&mut self, node: &Node) -> Found {
        let radicand = self.of(&node.arguments()[0])?;
        let root = self.root_on_branch(node, radicand.clone())?;
        // √x and √−x are related only once the sign of x is chosen.
        let square = |atom: &Atom| match &atom.kind {
            Kind::Root { square, .. } if !atom.is_real => Some(square.clone()),
            _ => None,
        };
        let is_mirrored =
            |held: Laurent| self.atoms.iter().any(|atom| square(atom) == Some(-&held));
        if root
            .powers()
            .any(|held| square(&self.atoms[held.0]).is_some_and(is_mirrored))
        {
            self.needed_sign(&node.arguments()[0], &radicand);
        }
        Some(root)
    }

    fn root_on_branch(&mut self, node: &Node, radicand: Laurent) -> Found {
        let [_, frequency, slope] = node.arguments() else {
            return self.root(&radicand);
        };
        if self.sign(&radicand).is_some_and(|sign| !sign.is_negative) {
            return self.root(&radicand);
        }
        // The root turns over where the frequency is negative and the radicand rises with it.
        let (side, slope) = (self.of(frequency)?, self.of(slope)?);
        let trend = self.times(&side, &slope)?;
        match self.sign(&trend) {
            _ if !self.is_real(&radicand) || !self.is_real(&side) => self.call(node, false),
            Some(sign) if !sign.is_negative && self.is_generic(&trend) => self.root(&radicand),
            _ if trend.is_zero() => self.root(&radicand),
            Some(_) if self.is_generic(&trend) => {
                let side = self.without_positive_factors(&side)?;
                let side = match self.needed_sign(frequency, &side) {
                    Some(sign) if sign.is_strict || !sign.is_negative => {
                        Laurent::constant(sign.unit())
                    }
                    _ => side,
                };
                self.root_beside(&radicand, side)
            }
            _ => self.call(node, false),
        }
    }

    pub(super) fn without_positive_factors(&mut self, value: &Laurent) -> Found {
        let term = self.factored(value)?;
        let (powers, coefficient) = term.as_term()?;
        let mut powers = powers.clone();
        powers.retain(|&power| {
            let sign = self.sign_of_term(&[power], &RBig::ONE);
            sign.is_none_or(|sign| sign.is_negative)
        });
        Some(Laurent::term(coefficient.signum(), &powers))
    }

    /// The principal root.
    pub(super) fn root(&mut self, radicand: &Laurent) -> Found {
        self.root_beside(radicand, Laurent::constant(1))
    }

    pub(super) fn half_power(&mut self, base: &Laurent, halves: i32) -> Found {
        if halves % 2 == 0 {
            return self.power(base, halves / 2);
        }
        let root = self.root(base)?;
        self.power(&root, halves)
    }

    fn root_beside(&mut self, radicand: &Laurent, side: Laurent) -> Found {
        let term = self.factored(radicand)?;
        self.root_of_term(&term, side)
    }

    pub(super) fn root_of_term(&mut self, term: &Laurent, side: Laurent) -> Found {
        let Some((powers, coefficient)) = term.as_term() else {
            return Some(Laurent::default());
        };
        let mut outside = self.root_of_number(&coefficient.clone().abs());
        let mut inside = Laurent::constant(coefficient.signum());
        for &(atom, power) in powers {
            let itself = Laurent::variable(atom, 1);
            let (root, left) = match self.atoms[atom].sign {
                _ if !self.atoms[atom].is_real => (Laurent::constant(1), itself.term_power(power)?),
                Some(sign) => {
                    let root = match self.atoms[atom].kind.clone() {
                        Kind::Exp(exponent) => self.exp(&exponent.scaled(ratio(1, 2)))?,
                        _ => self.real_root(itself.scaled(sign.unit()), sign.is_strict),
                    };
                    let unit = Laurent::constant(sign.unit());
                    (root.term_power(power)?, unit.term_power(power)?)
                }
                None => {
                    let size = self.real_root(itself.term_power(2)?, false);
                    let odd = itself.term_power(power.rem_euclid(2))?;
                    (size.term_power(power.div_euclid(2))?, odd)
                }
            };
            (outside, inside) = (&outside * &root, &inside * &left);
        }
        let rest = match (inside.as_constant(), side.as_constant()) {
            (Some(unit), _) if unit.is_one() => inside,
            (Some(_), Some(unit)) => Laurent::term(unit, &[(I, 1)]),
            _ if self.is_real(&inside) => {
                let square = inside;
                self.atom(Kind::Root { square, side }, false, None)
            }
            _ => self.complex_root(&inside)?,
        };
        self.times(&outside, &rest)
    }

    fn real_root(&mut self, square: Laurent, is_strict: bool) -> Laurent {
        let side = Laurent::constant(1);
        let sign = Sign::at_least_zero(is_strict);
        self.atom(Kind::Root { square, side }, true, Some(sign))
    }

    /// A rational times roots of primes.
    fn root_of_number(&mut self, value: &RBig) -> Laurent {
        if let Some(root) = rational_root(value) {
            return Laurent::constant(root);
        }
        let mut whole = value.numerator().unsigned_abs() * value.denominator();
        let mut root = Laurent::constant(RBig::ONE / RBig::from(value.denominator().clone()));
        for prime in (2..=MAX_PRIME).map(UBig::from) {
            while (&whole % &prime).is_zero() {
                whole /= &prime;
                root = &root * &self.real_root(Laurent::constant(prime.clone()), true);
            }
        }
        match rational_root(&whole.clone().into()) {
            Some(rest) => root.scaled(rest),
            None => &root * &self.real_root(Laurent::constant(whole), true),
        }
    }

    /// The principal root of a term, taken from the right half-plane where that can be done.
    fn complex_root(&mut self, term: &Laurent) -> Found {
        let value = self.reduced(term.clone())?;
        if let Some([size, phase]) = self.polar(&value, 1) {
            let half_turn = self.times(&phase, &Laurent::term(ratio(1, 2), &[(I, 1)]))?;
            let (size, half_turn) = (self.root(&size)?, self.exp(&half_turn)?);
            return self.times(&size, &half_turn);
        }
        let principal = |square| Kind::Root {
            square,
            side: Laurent::constant(1),
        };
        // √z = √u √(z/u) for u = 1, i or −i, if z/u has a positive real part.
        for quarters in [0, 1, -1] {
            let turned = self.times(&value, &Laurent::variable(I, -quarters))?;
            if !self.has_positive_real_part(&turned) {
                continue;
            }
            let mirrored = self.conjugate(&turned)?;
            let [(size, square), (other_size, other)] =
                [self.factored(&turned)?, self.factored(&mirrored)?].map(|term| {
                    let size = term.leading().abs();
                    (size.clone(), term.scaled(RBig::ONE / size))
                });
            let root = match self.find(&principal(other)) {
                // The roots of two conjugates multiply to their size.
                Some(known) => {
                    let product = self.times(&turned, &mirrored)?;
                    let modulus = self.root(&product.scaled(RBig::ONE / other_size))?;
                    &modulus * &Laurent::variable(known, -1)
                }
                None => &self.root_of_number(&size) * &self.atom(principal(square), false, None),
            };
            let turn = Laurent::term(ratio(quarters.into(), 4), &[(PI, 1), (I, 1)]);
            let turn = self.exp(&turn)?;
            return self.times(&root, &turn);
        }
        Some(self.atom(principal(term.clone()), false, None))
    }

    /// The size and phase of a single term, if the phase is known to lie strictly within ±π/`share`.
    fn polar(&mut self, value: &Laurent, share: i64) -> Option<[Laurent; 2]> {
        let (powers, coefficient) = value.as_term()?;
        let (mut size, mut phase) = (Laurent::constant(coefficient.clone()), Laurent::default());
        let half_turns = |above, below| Laurent::term(ratio(above, below), &[(PI, 1)]);
        for &(atom, power) in powers {
            match self.atoms[atom].kind.clone() {
                _ if atom == I => phase = &phase + &half_turns(power.into(), 2),
                Kind::Exp(exponent) if !self.atoms[atom].is_real => {
                    let [growth, angle] = self.real_and_imaginary(&exponent.scaled(power))?;
                    (size, phase) = (&size * &self.exp(&growth)?, &phase + &angle);
                }
                _ => size = &size * &Laurent::variable(atom, power),
            }
        }
        let sign = self.sign(&size)?;
        let turns: &[i64] = if sign.is_negative { &[1, -1] } else { &[0] };
        let limit = half_turns(1, share);
        if phase.powers().any(|(atom, _)| atom != PI) {
            self.assume(
                &(&half_turns(1, 1) - &Laurent::constant(ratio(157, 50))),
                true,
            );
        }
        let phase = (turns.iter().map(|turn| &phase + &half_turns(*turn, 1))).find(|phase| {
            self.is_positive(&(&limit - phase)) && self.is_positive(&(&limit + phase))
        })?;
        Some([size.scaled(sign.unit()), phase])
    }

    pub(super) fn has_positive_real_part(&mut self, value: &Laurent) -> bool {
        match self.polar(value, 2) {
            Some([size, _]) => self.is_positive(&size),
            None => (self.real_and_imaginary(value)).is_some_and(|[re, _]| self.is_positive(&re)),
        }
    }
}
