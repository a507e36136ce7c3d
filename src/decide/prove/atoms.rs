//! The unknowns of a proof, and arithmetic under the relations that they obey.

use super::{Found, Prover, Sign};
use crate::algebra::Laurent;
use crate::budget::{self, TERM};
use crate::decide::meaning::{Node, Op, Var, bits};

/// No power of an atom passes this, so that none overflows.
const MAX_POWER: i32 = 1000;
const MAX_ATOMS: usize = 2000;

/// What an atom stands for, in terms of earlier ones.
#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Symbol(Var),
    /// The variable of integration between these limits. `None` is infinite.
    Bound([Option<Laurent>; 2]),
    /// A polynomial whose leading coefficient is 1. Only its negative powers last.
    Factor(Laurent),
    /// The root of a single term. Where that is negative, the root has the sign of `side` × i.
    Root {
        square: Laurent,
        side: Laurent,
    },
    /// A term holds at most one, to the first power.
    Exp(Laurent),
    Call(Op, Vec<Laurent>),
    /// A node, and the values of its variables.
    Opaque(Node, Vec<Laurent>),
    /// The integral of a monomial over a `Bound` atom.
    Integral(usize, Laurent),
}

impl Kind {
    fn parts(&self) -> Vec<&Laurent> {
        match self {
            Self::Symbol(_) => Vec::new(),
            Self::Bound(limits) => limits.iter().flatten().collect(),
            Self::Factor(part) | Self::Exp(part) | Self::Integral(_, part) => vec![part],
            Self::Root { square, side } => vec![square, side],
            Self::Call(_, parts) | Self::Opaque(_, parts) => parts.iter().collect(),
        }
    }
}

pub(super) struct Atom {
    pub(super) kind: Kind,
    pub(super) is_real: bool,
    pub(super) sign: Option<Sign>,
    /// The `Symbol` and `Bound` atoms that it varies with.
    pub(super) variables: Vec<usize>,
}

impl Prover<'_> {
    pub(super) fn spend(&mut self, terms: usize) -> Option<()> {
        (budget::spend(TERM * terms as u64 / 2).is_ok() && self.atoms.len() < MAX_ATOMS)
            .then_some(())
    }

    pub(super) fn add(&mut self, kind: Kind, is_real: bool, sign: Option<Sign>) -> usize {
        let (number, mut variables) = (self.atoms.len(), Vec::new());
        for (atom, _) in kind.parts().into_iter().flat_map(Laurent::powers) {
            variables.extend(&self.atoms[atom].variables);
        }
        match kind {
            Kind::Symbol(_) | Kind::Bound(_) => variables.push(number),
            Kind::Integral(bound, _) => {
                variables.extend(&self.atoms[bound].variables);
                variables.retain(|variable| *variable != bound);
            }
            _ => {}
        }
        variables.sort_unstable();
        variables.dedup();
        self.atoms.push(Atom {
            kind,
            is_real,
            sign,
            variables,
        });
        number
    }

    /// The atom of this kind, however its arguments are written.
    pub(super) fn find(&mut self, kind: &Kind) -> Option<usize> {
        budget::charge(self.atoms.len() as u64 / 4);
        (0..self.atoms.len()).find(|&number| {
            let held = &self.atoms[number].kind;
            match (held, kind) {
                _ if held == kind => return true,
                (Kind::Exp(_), Kind::Exp(_)) => {}
                (Kind::Call(first, x), Kind::Call(second, y))
                    if first == second && x.len() == y.len() => {}
                _ => return false,
            }
            let pairs = held.parts().into_iter().zip(kind.parts());
            let differences: Vec<Laurent> = pairs.map(|(x, y)| x - y).collect();
            (differences.iter()).all(|difference| self.is_zero(difference) == Some(true))
        })
    }

    pub(super) fn atom(&mut self, kind: Kind, is_real: bool, sign: Option<Sign>) -> Laurent {
        let found = self.find(&kind);
        Laurent::variable(found.unwrap_or_else(|| self.add(kind, is_real, sign)), 1)
    }

    pub(super) fn is_real(&self, value: &Laurent) -> bool {
        value.powers().all(|(atom, _)| self.atoms[atom].is_real)
    }

    pub(super) fn varies(&self, value: &Laurent, variable: usize) -> bool {
        (value.powers()).any(|(atom, _)| self.atoms[atom].variables.contains(&variable))
    }

    pub(crate) fn times(&mut self, left: &Laurent, right: &Laurent) -> Found {
        let weight = |side: &Laurent| side.terms().map(|term| 1 + bits(term.1) / 128).sum();
        self.spend(usize::saturating_mul(weight(left), weight(right)))?;
        self.reduced(left * right)
    }

    pub(super) fn power(&mut self, base: &Laurent, power: i32) -> Found {
        if power.unsigned_abs() > MAX_POWER as u32 {
            return None;
        }
        if power < 0 {
            let inverse = self.factored(base)?.term_power(power)?;
            return self.reduced(inverse);
        }
        (0..power).try_fold(Laurent::constant(1), |product, _| {
            self.times(&product, base)
        })
    }

    pub(super) fn over(&mut self, above: &Laurent, below: &Laurent) -> Found {
        let inverse = self.power(below, -1)?;
        self.times(above, &inverse)
    }

    /// The value with each root to the power 0 or 1, no factor above the line, and its exponentials merged.
    pub(super) fn reduced(&mut self, mut value: Laurent) -> Found {
        if value.powers().any(|(_, power)| power.abs() > MAX_POWER) {
            return None;
        }
        loop {
            let is_due = |&(atom, power): &(usize, i32)| match self.atoms[atom].kind {
                Kind::Factor(_) => power > 0,
                Kind::Root { .. } => power != 1,
                _ => false,
            };
            let Some((atom, _)) = value.powers().filter(is_due).max() else {
                return self.with_merged_exponentials(value);
            };
            let kind = self.atoms[atom].kind.clone();
            for (power, part) in std::mem::take(&mut value).by_powers_of(atom) {
                let factor = match &kind {
                    Kind::Factor(polynomial) if power > 0 => self.power(polynomial, power)?,
                    Kind::Root { square, .. } => {
                        let odd = Laurent::variable(atom, power.rem_euclid(2));
                        &square.term_power(power.div_euclid(2))? * &odd
                    }
                    _ => Laurent::variable(atom, power),
                };
                self.spend(part.len() * factor.len())?;
                value.add_product(&part, &factor);
            }
        }
    }

    fn with_merged_exponentials(&mut self, value: Laurent) -> Found {
        let is_exp = |prover: &Self, atom: usize| matches!(prover.atoms[atom].kind, Kind::Exp(_));
        if !value.powers().any(|(atom, _)| is_exp(self, atom)) {
            return Some(value);
        }
        let mut total = Laurent::default();
        for (powers, coefficient) in value.terms() {
            let (exponentials, others): (Vec<_>, Vec<_>) =
                powers.iter().partition(|(atom, _)| is_exp(self, *atom));
            if let [] | [(_, 1)] = exponentials[..] {
                total.add_term(powers.clone(), coefficient.clone());
                continue;
            }
            let mut exponent = Laurent::default();
            for (atom, power) in exponentials {
                exponent.add_product(self.atoms[atom].kind.parts()[0], &Laurent::constant(power));
            }
            let merged = self.exp(&exponent)?;
            let term = self.times(&Laurent::term(coefficient.clone(), &others), &merged)?;
            total += &term;
        }
        Some(total)
    }

    /// The value as a numerator with no factor below the line, and a monomial that multiplies it.
    fn cleared(&mut self, value: &Laurent) -> Option<[Laurent; 2]> {
        let (mut numerator, mut multiplier) = (value.clone(), Laurent::constant(1));
        loop {
            let below = (numerator.powers())
                .filter(|(atom, _)| matches!(self.atoms[*atom].kind, Kind::Factor(_)));
            let Some((atom, depth)) = below.map(|(atom, power)| (atom, -power)).max() else {
                return Some([numerator, multiplier]);
            };
            numerator = self.reduced(&numerator * &Laurent::variable(atom, depth))?;
            multiplier = &multiplier * &Laurent::variable(atom, -depth);
        }
    }

    /// `Some(false)` says only that the relations do not make it zero.
    pub(crate) fn is_zero(&mut self, value: &Laurent) -> Option<bool> {
        Some(self.cleared(value)?[0].is_zero())
    }

    /// The value as zero or a single term, in which factors may stand above the line.
    pub(super) fn factored(&mut self, value: &Laurent) -> Found {
        if value.len() <= 1 {
            return Some(value.clone());
        }
        let [numerator, multiplier] = self.cleared(value)?;
        if numerator.is_zero() {
            return Some(numerator);
        }
        let content = numerator.content().scaled(numerator.leading());
        let mut rest = &numerator * &content.term_power(-1)?;
        let mut term = &multiplier * &content;
        for (number, atom) in self.atoms.iter().enumerate().rev() {
            while let Kind::Factor(divisor) = &atom.kind
                && let Some(quotient) = rest.quotient(divisor)
            {
                (rest, term) = (quotient, &term * &Laurent::variable(number, 1));
            }
        }
        self.spend(rest.len())?;
        let last = if rest.len() == 1 {
            rest
        } else if let Some(root) = rest.square_root() {
            self.factored(&root)?.term_power(2)?
        } else {
            let is_multiple = |atom: &Atom| matches!(&atom.kind, Kind::Factor(held) if held.quotient(&rest).is_some());
            self.is_stale |= self.atoms.iter().any(is_multiple);
            let is_real = self.is_real(&rest);
            let sign = is_real.then(|| self.certified(&rest)).flatten();
            self.atom(Kind::Factor(rest), is_real, sign)
        };
        Some(&term * &last)
    }

    /// Whether the value vanishes on no open set, so that a rule may divide by it.
    pub(super) fn is_generic(&mut self, value: &Laurent) -> bool {
        let Some(term) = self.factored(value).filter(|term| !term.is_zero()) else {
            return false;
        };
        term.powers().all(|(atom, _)| {
            let is_variable =
                |(atom, _): (usize, i32)| self.atoms[atom].variables.last() == Some(&atom);
            match &self.atoms[atom].kind {
                _ if self.atoms[atom].sign.is_some_and(|sign| sign.is_strict) => true,
                Kind::Symbol(_) | Kind::Bound(_) | Kind::Exp(_) => true,
                Kind::Factor(polynomial) => polynomial.powers().all(is_variable),
                Kind::Root { square, .. } => self.is_generic(&square.clone()),
                _ => false,
            }
        })
    }
}
