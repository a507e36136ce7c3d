//! Integrals over one range merge: each becomes a sum of the same few, which stay unknown.
//!
//! A part may diverge where the whole does not. That does no harm, since integration extends to a
//! linear map on all functions, and only linearity is used on a part that no lemma evaluates.

use std::collections::BTreeMap;

use super::atoms::Kind;
use super::{Found, Prover};
use crate::algebra::{Laurent, Powers};
use crate::decide::meaning::{Node, Op, Var};

/// The limits of a variable of integration; `None` is infinite.
pub(super) type Range = [Option<Laurent>; 2];

impl Prover<'_> {
    pub(super) fn integral(&mut self, variable: Var, node: &Node) -> Found {
        let [body, _, lower, upper] = node.arguments() else {
            return None;
        };
        let zero = Laurent::default();
        let infinity = Node::leaf(Op::Infinity);
        let mut limit = |end: &Node, far: &Node| match end == far {
            true => Some(None),
            false => self.of(end).filter(|end| self.is_real(end)).map(Some),
        };
        let (Some(lower), Some(upper)) =
            (limit(lower, &infinity.negated()), limit(upper, &infinity))
        else {
            return Some(self.opaque(node));
        };
        // The variable is offset + scale × yᵖ for y in a standard range, and the integral has this sign.
        let (range, offset, scale, power, sign) = match [lower, upper] {
            [None, None] => ([None, None], zero, 1, 1, 1),
            [Some(end), None] => ([Some(zero), None], end, 1, 1, 1),
            [None, Some(end)] => ([Some(zero), None], end, -1, 1, 1),
            [Some(lower), Some(upper)] => {
                let Some(order) = self.sign(&(&upper - &lower)) else {
                    return Some(self.opaque(node));
                };
                let mut ends = [lower, upper];
                ends.rotate_left(order.is_negative.into());
                let is_square = |end: &Laurent| end.is_zero() || end.square_root().is_some();
                let are_squares = ends.iter().all(|end| end.len() <= 1 && is_square(end))
                    && ends.iter().any(|end| end.as_constant().is_none());
                if are_squares {
                    ends = [self.root(&ends[0])?, self.root(&ends[1])?];
                }
                let power = 1 + i32::from(are_squares);
                (ends.map(Some), zero, 1, power, order.unit())
            }
        };
        let y = self.bound(range);
        let value = &offset + &Laurent::term(scale, &[(y, power)]);
        let integrand = self.with(&[(variable, value)], body)?;
        let slope = Laurent::term(i32::from(sign) * power, &[(y, power - 1)]);
        self.integrate(y, &(&integrand * &slope))
    }

    /// The variable that all integrals over this range share, unless one holds another.
    fn bound(&mut self, range: Range) -> usize {
        let kind = Kind::Bound(range.clone());
        let is_free = |y| !self.bindings.iter().any(|held| self.varies(&held.1, y));
        let shared = (0..self.atoms.len()).find(|&y| self.atoms[y].kind == kind && is_free(y));
        shared.unwrap_or_else(|| {
            let is_strict = match &range {
                [Some(lower), Some(upper)] => self.is_positive(&(upper - lower)),
                _ => true,
            };
            let y = self.add(kind, true, None);
            for (end, side) in range.iter().zip([1, -1]) {
                if let Some(end) = end {
                    self.assume(&(&Laurent::variable(y, 1) - end).scaled(side), is_strict);
                }
            }
            y
        })
    }

    pub(super) fn integrate(&mut self, y: usize, integrand: &Laurent) -> Found {
        let mut parts: BTreeMap<Powers, Laurent> = BTreeMap::new();
        for (powers, coefficient) in self.in_partial_fractions(y, integrand)?.terms() {
            let (mut inside, mut outside) = (Laurent::constant(1), Laurent::constant(1));
            for &(atom, power) in powers {
                let factor = Laurent::variable(atom, power);
                let [varying, fixed] = match self.atoms[atom].kind.clone() {
                    _ if !self.varies(&factor, y) => [Laurent::constant(1), factor],
                    Kind::Exp(exponent) => {
                        let mut fixed = Laurent::default();
                        for (powers, value) in exponent.terms() {
                            if !self.varies(&Laurent::term(1, powers), y) {
                                fixed.add_term(powers.clone(), value.clone());
                            }
                        }
                        [self.exp(&(&exponent - &fixed))?, self.exp(&fixed)?]
                    }
                    _ => [factor, Laurent::constant(1)],
                };
                (inside, outside) = (&inside * &varying, &outside * &fixed);
            }
            let part = parts.entry(inside.as_term()?.0.clone()).or_default();
            part.add_product(&outside, &Laurent::constant(coefficient.clone()));
        }
        let mut total = Laurent::default();
        for (powers, factor) in parts {
            let value = match self.evaluated(y, &powers) {
                Some(value) => value,
                None => self.unknown_integral(y, Laurent::term(1, &powers)),
            };
            total = &total + &self.times(&factor, &value)?;
        }
        Some(total)
    }

    pub(super) fn unknown_integral(&mut self, y: usize, monomial: Laurent) -> Laurent {
        let is_real = self.is_real(&monomial);
        self.atom(Kind::Integral(y, monomial), is_real, None)
    }

    fn in_partial_fractions(&mut self, y: usize, integrand: &Laurent) -> Found {
        let (mut done, mut waiting) = (Laurent::default(), integrand.clone());
        while !waiting.is_zero() {
            let mut next = Laurent::default();
            for (powers, value) in waiting.terms() {
                match self.separating_unit(y, powers) {
                    Some(unit) => next.add_product(&Laurent::term(value.clone(), powers), &unit),
                    None => done.add_term(powers.clone(), value.clone()),
                }
            }
            self.spend(next.len())?;
            waiting = self.reduced(next)?;
        }
        Some(done)
    }

    /// A way to write 1 that takes a monomial a step towards partial fractions in y.
    fn separating_unit(&mut self, y: usize, powers: &Powers) -> Found {
        // Each denominator that is a polynomial in y: its atom, its value, and its highest term.
        let mut below = Vec::new();
        for &(atom, _) in powers {
            if let Kind::Factor(polynomial) = &self.atoms[atom].kind
                && let mut parts = polynomial.by_powers_of(y)
                && parts.values().all(|part| !self.varies(part, y))
                && let Some((degree @ 1.., lead)) = parts.pop_last()
            {
                let constant = parts.remove(&0).unwrap_or_default();
                let atom = Laurent::variable(atom, 1);
                below.push((atom, polynomial.clone(), degree, lead, constant));
            }
        }
        let power = powers
            .iter()
            .find(|held| held.0 == y)
            .map_or(0, |held| held.1);
        let (atom, polynomial, degree, lead, constant) = below.first()?;
        // Each of these is `unit` = `divisor`, with the denominators' atoms on the left.
        let mut identities = Vec::new();
        for (other, second, _, other_lead, _) in &below[1..] {
            let divisor = self.reduced(&(other_lead * polynomial) - &(lead * second))?;
            if !self.varies(&divisor, y) {
                identities.push([&(other_lead * atom) - &(lead * other), divisor]);
            }
        }
        let kept = match power {
            ..0 => Some(constant.clone()),
            _ => (power >= *degree).then(|| lead * &Laurent::variable(y, *degree)),
        };
        identities.extend(kept.map(|kept| [&(atom - polynomial) + &kept, kept]));
        // Continuity carries an integral across a divisor's zeros only if its range does not close up there.
        let may_be_empty = match self.atoms[y].kind.clone() {
            Kind::Bound([Some(lower), Some(upper)]) => !self.is_positive(&(&upper - &lower)),
            _ => false,
        };
        let [unit, divisor] = identities
            .into_iter()
            .find(|[_, divisor]| match may_be_empty {
                true => self.sign(divisor).is_some_and(|sign| sign.is_strict),
                false => self.is_generic(divisor),
            })?;
        Some(&unit * &self.power(&divisor, -1)?)
    }
}
