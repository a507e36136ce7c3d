//! Proves what multiplying out cannot: identities of roots, exponentials, Bessel functions and
//! integrals, which rest on the signs that the domain gives. It never refutes.
//!
//! A formula becomes a polynomial in atoms. Each rule is an identity wherever the formula has a
//! value. A few divide by something that the formula does not, and then only by what vanishes on no
//! open set, so that continuity carries the identity across its zeros.

mod atoms;
mod functions;
mod integrals;
mod lemmas;
mod roots;
mod signs;
#[cfg(test)]
pub(crate) mod tests;

use rustc_hash::FxHashMap;

use atoms::{Atom, Kind};
pub(crate) use lemmas::{BESSEL, Lemma};
pub(crate) use signs::Sign;

use super::Theory;
use super::domain::{Domain, requirements};
use super::meaning::{Node, Op, Remark, Var};
use crate::algebra::Laurent;
use crate::budget::Budget;
use crate::formula::Relation;

/// The operations for all the attempts at one proof.
const MAX_WORK: u64 = 2_500_000;
/// Those for one integral. What takes more has blown up, and merges with nothing.
const MAX_WORK_OF_AN_INTEGRAL: u64 = 150_000;
/// The most quantities on whose signs a proof is split into cases.
const MAX_SPLITS: usize = 4;

#[cfg(test)]
thread_local! {
    /// Set by a test of sampling, whose formula would otherwise be proved.
    pub(crate) static IS_OFF: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// A value, or `None` where no rule applies or the work passes its limit.
pub(crate) type Found = Option<Laurent>;

/// A quantity that is not negative, and whether it is positive.
type Premise = (Node, bool);

/// Whether a proof is found that `node` is zero throughout the domain. The context is told its lemmas.
pub(super) fn zero(node: &Node, domain: &Domain<'_>) -> bool {
    #[cfg(test)]
    if IS_OFF.get() {
        return false;
    }
    if node.contains(|op| matches!(op, Op::Primitive(primitive) if primitive.0.is_evidence())) {
        return false;
    }
    let mut search = Search {
        theory: domain.context.theory,

        lemmas: Vec::new(),
    };
    let is_proved =
        Budget::part(MAX_WORK).run(|| search.proves(node, premises(node, domain), 0)) == Ok(true);
    for lemma in search.lemmas.iter().filter(|_| is_proved) {
        let remark = format!("{} ({})", lemma.name, lemma.source);
        domain.context.remark(Remark::Lemma(remark));
    }
    is_proved
}

/// The sign that a real node is proved to have throughout the domain.
pub(super) fn sign(node: &Node, domain: &Domain<'_>) -> Option<Sign> {
    let attempt = || {
        let mut prover = Prover::new(domain.context.theory, false);
        prover.take(&mut premises(node, domain));
        let value = prover.of(node)?;
        // A lemma would have to be named in the verdict.
        prover.sign(&value).filter(|_| prover.lemmas.is_empty())
    };
    Budget::part(MAX_WORK / 20).run(attempt).ok()?
}

fn premises(node: &Node, domain: &Domain<'_>) -> Vec<Premise> {
    let clauses = domain.clauses(std::slice::from_ref(node));
    let bounds = requirements(&clauses)
        .filter(|(_, relation, _)| matches!(relation, Relation::Less | Relation::AtMost));
    bounds
        .map(|(small, relation, large)| {
            (
                domain.fully(&large.minus(small), &[]),
                relation == Relation::Less,
            )
        })
        .collect()
}

struct Search<'a> {
    theory: &'a dyn Theory,

    lemmas: Vec<&'static Lemma>,
}

impl Search<'_> {
    fn proves(&mut self, node: &Node, mut premises: Vec<Premise>, splits: usize) -> bool {
        let mut unsigned = None;
        for second_choice in [false, true] {
            let mut prover = Prover::new(self.theory, second_choice);
            prover.take(&mut premises);
            let mut is_zero = prover.of(node).and_then(|value| prover.is_zero(&value));
            if is_zero == Some(false) && prover.is_stale {
                prover.known[0].clear();
                is_zero = prover.of(node).and_then(|value| prover.is_zero(&value));
            }

            if is_zero == Some(true) {
                self.lemmas.append(&mut prover.lemmas);
                return true;
            } else if prover.has_blown_up {
                return false;
            }
            unsigned = unsigned.or(prover.unsigned);
            if !prover.had_choice {
                break;
            }
        }
        let Some(quantity) = unsigned.filter(|_| splits < MAX_SPLITS) else {
            return false;
        };
        [quantity.negated(), quantity].into_iter().all(|case| {
            let premises = [&[(case, false)], &premises[..]].concat();
            self.proves(node, premises, splits + 1)
        })
    }
}

/// One attempt at a proof.
pub(crate) struct Prover<'a> {
    theory: &'a dyn Theory,
    atoms: Vec<Atom>,
    /// Polynomials that are not negative, and whether each is positive.
    facts: Vec<(Laurent, bool)>,
    /// The values of bound variables, innermost last.
    bindings: Vec<(Var, Laurent)>,
    /// The values of nodes: first of those that hold no bound variable, then by scope.
    known: Vec<FxHashMap<Node, Laurent>>,

    lemmas: Vec<&'static Lemma>,
    /// The first real quantity whose sign a rule needed and did not have.
    unsigned: Option<Node>,
    /// Whether a factor has turned out to divide an earlier one, so that equal values may differ in form.
    is_stale: bool,
    second_choice: bool,
    had_choice: bool,
    /// Whether an integral passed its limit, as it would in every other attempt.
    has_blown_up: bool,
}

/// The numbers of the atoms i and π.
const I: usize = 0;
const PI: usize = 1;

impl<'a> Prover<'a> {
    fn new(theory: &'a dyn Theory, second_choice: bool) -> Self {
        let mut prover = Self {
            theory,
            atoms: Vec::new(),
            facts: Vec::new(),
            bindings: Vec::new(),
            known: vec![FxHashMap::default()],
            lemmas: Vec::new(),
            unsigned: None,
            is_stale: false,
            second_choice,
            had_choice: false,
            has_blown_up: false,
        };
        let [square, side] = [-1, 1].map(Laurent::constant);
        prover.add(Kind::Root { square, side }, false, None);
        prover.add(Kind::Call(Op::Pi, Vec::new()), true, Some(Sign::POSITIVE));
        prover
    }

    fn take(&mut self, premises: &mut [Premise]) {
        // The roots in a long inequality need the signs that the short ones give.
        premises.sort_by_key(|(gap, _)| gap.measure().size);
        for (gap, is_strict) in premises {
            if let Some(gap) = self.of(gap) {
                self.assume(&gap, *is_strict);
            }
        }
        self.unsigned = None;
    }

    pub(crate) fn cite(&mut self, lemma: &'static Lemma) {
        self.lemmas.push(lemma);
    }

    /// For a name with two definitions: whether to take the second. Both are tried.
    pub(crate) fn takes_second_definition(&mut self) -> bool {
        self.had_choice = true;
        self.second_choice
    }

    fn is_bound(&self, node: &Node) -> bool {
        (self.bindings.iter()).any(|(variable, _)| node.depends_on(*variable))
    }

    pub(crate) fn of(&mut self, node: &Node) -> Found {
        let scope = usize::from(self.is_bound(node)) * (self.known.len() - 1);
        if let Some(known) = self.known[scope].get(node) {
            return Some(known.clone());
        }
        let value = match self.theory.define(node, self) {
            Some(defined) => defined?,
            None => self.expand(node)?,
        };
        self.spend(value.len())?;
        self.known[scope].insert(node.clone(), value.clone());
        Some(value)
    }

    /// The node, with these variables standing for these values.
    pub(crate) fn with(&mut self, bindings: &[(Var, Laurent)], node: &Node) -> Found {
        let outer = self.bindings.len();
        self.bindings.extend_from_slice(bindings);
        self.known.push(FxHashMap::default());
        let value = self.of(node);
        self.known.pop();
        self.bindings.truncate(outer);
        value
    }

    fn variable(&mut self, variable: Var) -> Laurent {
        match self.bindings.iter().rfind(|(bound, _)| *bound == variable) {
            Some((_, value)) => value.clone(),
            None => self.atom(Kind::Symbol(variable), true, None),
        }
    }

    fn expand(&mut self, node: &Node) -> Found {
        let arguments = node.arguments();
        match *node.op() {
            Op::Constant(ref value) => Some(Laurent::constant(value.clone())),
            Op::Variable(variable, _) => Some(self.variable(variable)),
            Op::ImaginaryUnit => Some(Laurent::variable(I, 1)),
            Op::Pi => Some(Laurent::variable(PI, 1)),
            Op::Sum | Op::Known(_) => {
                let mut sum = Laurent::default();
                for term in arguments {
                    sum += &self.of(term)?;
                }
                Some(sum)
            }
            Op::Product => self.product(arguments, 1),
            Op::Whole(power) => self.product(arguments, power),
            Op::Root => self.root_of(node),
            Op::Power => match self.of(&arguments[1])?.scaled(2).as_constant() {
                Some(halves) if halves.is_int() => {
                    let base = self.of(&arguments[0])?;
                    self.half_power(&base, halves.numerator().try_into().ok()?)
                }
                _ => self.call(node, false),
            },
            Op::Function(function) => self.function(function, node),
            Op::Integral(variable) => {
                let depths = (self.bindings.len(), self.known.len());
                let value =
                    Budget::part(MAX_WORK_OF_AN_INTEGRAL).run(|| self.integral(variable, node));
                self.bindings.truncate(depths.0);
                self.known.truncate(depths.1);
                self.has_blown_up |= value.is_err();
                value.ok()?
            }
            Op::Arbitrary(..) => self.call(node, true),
            _ => Some(self.opaque(node)),
        }
    }

    /// The product to a whole power, taken factor by factor to keep denominators small.
    fn product(&mut self, factors: &[Node], power: i32) -> Found {
        let mut product = Laurent::constant(1);
        for factor in factors {
            let factor = match *factor.op() {
                Op::Product if power < 0 => self.product(factor.arguments(), power)?,
                Op::Whole(inner) if power < 0 && inner > 0 => {
                    self.product(factor.arguments(), power.checked_mul(inner)?)?
                }
                _ => {
                    let base = self.of(factor)?;
                    self.power(&base, power)?
                }
            };
            product = self.times(&product, &factor)?;
        }
        Some(product)
    }

    /// An unknown function of the node's arguments. `is_real` says that it is real where they are.
    pub(crate) fn call(&mut self, node: &Node, is_real: bool) -> Found {
        let mut values = Vec::new();
        for argument in node.arguments() {
            values.push(self.of(argument)?);
        }
        let is_real = is_real && values.iter().all(|value| self.is_real(value));
        Some(self.atom(Kind::Call(node.op().clone(), values), is_real, None))
    }

    /// An unknown that equals only the same node, at the same values of its variables.
    fn opaque(&mut self, node: &Node) -> Laurent {
        let values = node.variables().iter().map(|&held| self.variable(held));
        let kind = Kind::Opaque(node.clone(), values.collect());
        self.atom(kind, false, None)
    }
}
