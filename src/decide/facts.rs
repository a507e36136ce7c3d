//! Proves provisos throughout a domain: by form, by signs, or by enclosures. Nothing here samples.

use super::domain::{Domain, requirements};
use super::meaning::{Function, Need, Node, Op, Proviso, Var};
use super::numeric::{self, Enclosure, Interval, LOOK, PRECISE};
use super::{exact, prove};
use crate::budget::Budget;
use crate::formula::Relation;

/// The most boxes that a domain is cut into.
const MAX_BOXES: usize = 100;

/// What is known wherever a formula is asserted: within its condition, and where it has a value.
pub(super) struct Facts<'a> {
    domain: &'a Domain<'a>,
    /// The parts of the formula that have values there.
    valued: Vec<Node>,
}

/// The parts that have a value wherever the node has one. A case or an integrand need not.
fn gather_valued(node: &Node, parts: &mut Vec<Node>, seen: &mut rustc_hash::FxHashSet<Node>) {
    if seen.insert(node.clone())
        && matches!(
            node.op(),
            Op::Sum
                | Op::Product
                | Op::Whole(_)
                | Op::Power
                | Op::Root
                | Op::Function(_)
                | Op::Known(_)
                | Op::Arbitrary(..)
        )
    {
        parts.push(node.clone());
        node.arguments()
            .iter()
            .for_each(|it| gather_valued(it, parts, seen));
    }
}

impl<'a> Facts<'a> {
    pub(super) fn new(domain: &'a Domain<'a>, sides: &[Node]) -> Self {
        let (mut valued, mut seen) = Default::default();
        sides
            .iter()
            .for_each(|side| gather_valued(side, &mut valued, &mut seen));
        Self { domain, valued }
    }

    /// The formulae that cannot be zero where the sides have values.
    fn denominators(&self) -> impl Iterator<Item = Node> {
        self.valued.iter().filter_map(|part| match part.op() {
            Op::Whole(..0) | Op::Function(Function::Log) => Some(part.arguments()[0].clone()),
            Op::Power if part.arguments()[1].as_constant()? < &0.into() => {
                Some(part.arguments()[0].clone())
            }
            Op::Function(Function::Tan) => Some(part.arguments()[0].function(Function::Cos)),
            _ => None,
        })
    }

    /// Whether a side is proved to have a value nowhere on the domain.
    pub(super) fn has_no_value(&self) -> bool {
        let is_pole = |x: &Node| self.tidied(x).as_integer().is_some_and(|whole| whole <= 0);
        self.denominators()
            .any(|it| matches!(self.domain.residual(&it), Ok(None)))
            || self.gamma_arguments().any(is_pole)
    }

    fn gamma_arguments(&self) -> impl Iterator<Item = &Node> {
        let has_poles = |part: &&Node| {
            matches!(
                part.op(),
                Op::Function(Function::Gamma | Function::Polygamma)
            )
        };
        self.valued
            .iter()
            .filter(has_poles)
            .filter_map(|part| part.arguments().last())
    }

    fn tidied(&self, node: &Node) -> Node {
        let node = self.domain.fully(node, &[]);
        exact::tidied(&node, self.domain.context.theory).unwrap_or(node)
    }

    /// What is left to show of a proviso. Nothing is, if it is proved.
    pub(super) fn open(&self, Proviso { need, subject }: &Proviso) -> Vec<Proviso> {
        let subject = &self.domain.fully(subject, &[]);
        let is_proved = match need {
            Need::NonZero | Need::NoKink => {
                let factors = self.factors(subject, false).into_iter();
                let zeros = factors
                    .filter(|it| !self.is_nonzero(it))
                    .map(|it| need.of(&it));
                // A series may have 1/Γ for a coefficient, which is zero at the poles.
                let parts = subject.parts().into_iter();
                let gammas = parts.filter(|it| *it.op() == Op::Function(Function::Gamma));
                let poles = gammas.flat_map(|it| self.open(&Need::NoPole.of(&it.arguments()[0])));
                return zeros.chain(poles).collect();
            }
            Need::Positive => self.is_positive(subject, true),
            Need::Real => self.is_real(subject),
            Need::Whole => self.tidied(subject).is_whole(),
            Need::NoPole => {
                let is_below = |x: &Node| self.tidied(&subject.minus(x)).as_integer() >= Some(0);
                self.gamma_arguments().any(is_below)
                    || self.is_positive(subject, true)
                    || self.is_nonzero(&sin_pi(subject))
            }
            Need::NoJump => true,
            Need::Confirmed | Need::Sampled => false,
        };
        Vec::from_iter((!is_proved).then(|| need.of(subject)))
    }

    pub(super) fn is_real(&self, node: &Node) -> bool {
        exact::is_real(node, self.domain.context.theory)
            || self.is_enclosed(node, &Enclosure::is_real)
            || prove::zero(&node.function(Function::Im), self.domain)
    }

    /// Whether the real part is positive, or else at least not negative.
    pub(super) fn is_positive(&self, node: &Node, is_strict: bool) -> bool {
        let fits = |sign: prove::Sign| !sign.is_negative && (sign.is_strict || !is_strict);
        node.as_constant().is_some_and(|value| *value > 0.into())
            || prove::sign(&node.function(Function::Re), self.domain).is_some_and(fits)
            || self.is_enclosed(node, &|value| value.re().is_positive())
            || self
                .without_logarithm(node)
                .is_some_and(|it| self.is_positive(&it, is_strict))
    }

    /// Of a multiple of one logarithm, a formula with the same sign.
    fn without_logarithm(&self, node: &Node) -> Option<Node> {
        let log = node
            .parts()
            .into_iter()
            .find(|it| *it.op() == Op::Function(Function::Log))?;
        let (x, one) = (&log.arguments()[0], Node::integer(1));
        let factor = self.tidied(&node.mapped(&|part| (part == log).then(|| one.clone())));
        let gap = node.minus(&factor.times(log)).function(Function::Re);
        (factor.as_constant().is_some()
            && self.is_real(x)
            && self.is_positive(x, true)
            && matches!(self.domain.residual(&gap), Ok(None)))
        .then(|| factor.times(&x.minus(&one)))
    }

    /// Formulae of which one is zero wherever the node is. The converse leaves out the base of a power that may be 0⁰.
    fn factors(&self, node: &Node, is_converse: bool) -> Vec<Node> {
        use Function::{Abs, Conj, Exp, Gamma, Sign};
        let arguments = node.arguments();
        match node.op() {
            Op::Constant(value) if !value.is_zero() => Vec::new(),
            Op::Whole(..0) | Op::Function(Exp | Gamma) | Op::Pi | Op::ImaginaryUnit => Vec::new(),
            Op::Product => arguments
                .iter()
                .flat_map(|it| self.factors(it, is_converse))
                .collect(),
            Op::Power if is_converse && !self.has_a_sign(&arguments[1]) => Vec::new(),
            Op::Whole(_) | Op::Root | Op::Power | Op::Function(Abs | Sign | Conj) => {
                self.factors(&arguments[0], is_converse)
            }
            _ => match self.tidied(node) {
                tidy if tidy != *node
                    && !matches!(tidy.op(), Op::Sum | Op::Known(_))
                    && tidy.measure().size <= node.measure().size + 2
                    && !tidy.parts().contains(&node) =>
                {
                    self.factors(&tidy, is_converse)
                }
                tidy => vec![tidy],
            },
        }
    }

    fn has_a_sign(&self, node: &Node) -> bool {
        let sign = |part| prove::sign(&node.function(part), self.domain);
        [Function::Re, Function::Im]
            .into_iter()
            .filter_map(sign)
            .any(|sign| sign.is_strict)
    }

    pub(super) fn is_nonzero(&self, factor: &Node) -> bool {
        if let Some(value) = factor.as_constant() {
            return !value.is_zero();
        }
        let clauses = self.domain.clauses(std::slice::from_ref(factor));
        let apart = requirements(&clauses).filter(|(_, relation, _)| !relation.admits(0.0));
        let known = apart
            .map(|(left, _, right)| left.minus(right))
            .chain(self.denominators());
        let mut known = known
            .take(100)
            .flat_map(|it| self.factors(&self.domain.fully(&it, &[]), true));
        known.any(|it| exact::are_proportional(factor, &it, self.domain.context.theory))
            || self.has_a_sign(factor)
            || self.is_enclosed(factor, &|value| !value.contains_zero())
    }

    pub(super) fn is_never_zero(&self, node: &Node) -> bool {
        self.open(&Need::NonZero.of(node)).is_empty()
    }

    /// Whether some clause is false, whatever the free symbols are.
    pub(super) fn is_empty(&self) -> bool {
        let is_false = |it: &super::Inequality| {
            let gap = self.tidied(&it.difference());
            let never = |side: f64| {
                !it.relation.admits(side)
                    && self.is_enclosed(&gap, &|value| (value.re() * side).is_positive())
            };
            gap.is_zero() && !it.relation.admits(0.0)
                || gap.variables().is_empty() && (never(1.0) || never(-1.0))
        };
        let clauses = self.domain.clauses(&[]);
        (clauses.iter()).any(|clause| clause.iter().all(|all| all.iter().any(is_false)))
    }

    /// The range of a symbol, as far as bounds by numbers give it.
    fn range(&self, variable: Var, node: &Node) -> [f64; 2] {
        let mut range = [f64::NEG_INFINITY, f64::INFINITY];
        for (subject, relation, bound) in
            requirements(&self.domain.clauses(std::slice::from_ref(node)))
        {
            let on_size = *subject.op() == Op::Function(Function::Abs);
            let symbol = if on_size {
                &subject.arguments()[0]
            } else {
                subject
            };
            if symbol.as_variable() == Some(variable)
                && relation != Relation::Unequal
                && let Some(bound) = numeric::enclosure(bound, &[], &Budget::part(LOOK))
            {
                match (relation.admits(-1.0), on_size) {
                    (true, true) => {
                        range = [
                            range[0].max(-bound.re().upper()),
                            range[1].min(bound.re().upper()),
                        ]
                    }
                    (true, false) => range[1] = range[1].min(bound.re().upper()),
                    (false, false) => range[0] = range[0].max(bound.re().lower()),
                    (false, true) => {}
                }
            }
        }
        range
    }

    /// Whether the node's enclosure passes the test on each of some boxes that cover the domain.
    fn is_enclosed(&self, node: &Node, test: &dyn Fn(&Enclosure) -> bool) -> bool {
        if node.is_costly() || !node.arbitraries().is_empty() {
            return false;
        }
        let (variables, budget) = (node.variables(), Budget::part(10 * LOOK));
        let whole: Vec<[f64; 2]> = variables.iter().map(|it| self.range(*it, node)).collect();
        let mut open = vec![(whole, 0)];
        for _ in 0..MAX_BOXES {
            let Some((ranges, depth)) = open.pop() else {
                return true;
            };
            let side = |[low, high]: &[f64; 2]| Interval::between(*low, *high).with_bits(PRECISE);
            let sides: Vec<_> = variables
                .iter()
                .copied()
                .zip(ranges.iter().map(side))
                .collect();
            if numeric::enclosure(node, &sides, &budget).is_some_and(|value| test(&value)) {
                continue;
            } else if variables.is_empty() || depth > 10 * variables.len() {
                return false;
            }
            let axis = depth % variables.len();
            let [low, high] = ranges[axis];
            // Halved in angle, so that an infinite range is cut too.
            let middle = low.atan().midpoint(high.atan()).tan().max(low).min(high);
            for half in [[low, middle], [middle, high]] {
                let mut ranges = ranges.clone();
                ranges[axis] = half;
                open.push((ranges, depth + 1));
            }
        }
        open.is_empty()
    }
}

/// Zero at each pole of Γ.
pub(super) fn sin_pi(node: &Node) -> Node {
    Node::leaf(Op::Pi).times(node).function(Function::Sin)
}
