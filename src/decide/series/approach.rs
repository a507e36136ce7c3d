//! The ways in which a symbol can tend to a point, or a function to zero.

use std::fmt;

use dashu_ratio::RBig;

use super::Stop;
use super::arithmetic::Terms;
use super::expander::Expander;
use super::probe::Probe;
use crate::budget::Budget;
use crate::decide::domain::{Domain, Inequality};
use crate::decide::meaning::{Function, Memo, Node, Op, Var, bits};
use crate::decide::sample::has_a_point;
use crate::decide::{exact, numeric};
use crate::formula::Relation;

/// How many powers deeper each try of an expansion goes, where leading terms have cancelled.
const DEEPENINGS: [i32; 5] = [0, 1, 3, 7, 13];

/// The symbol is `centre` ± h, or ±1/h if there is no centre. A function is h times itself.
#[derive(Clone)]
pub(super) struct Approach {
    pub(super) small: Node,
    pub(super) centre: Option<Node>,
    pub(super) sign: i64,
    h: (Var, Node),
    pub(super) log: (Var, Node),
    /// Stands for 1/h within a phase, where it is part of a coefficient.
    pub(super) far: (Var, Node),
}

fn fresh(name: &str) -> (Var, Node) {
    let variable = Var::fresh();
    (variable, Node::variable(variable, name))
}

impl Approach {
    /// How h is spelled.
    pub(super) const H: &str = "h_";

    pub(super) fn new(small: &Node, centre: Option<&Node>, sign: i64) -> Self {
        Self {
            small: small.clone(),
            centre: centre.cloned(),
            sign,
            h: fresh(Self::H),
            log: fresh("log_h"),
            far: fresh("phase_"),
        }
    }

    /// From each side that the domain allows.
    pub(super) fn allowed(small: &Node, centre: Option<&Node>, domain: &Domain<'_>) -> Vec<Self> {
        if small.as_variable().is_none() {
            return vec![Self::new(small, centre, 1)];
        } else if small.as_variable().is_some_and(Var::is_whole) && centre.is_some() {
            return Vec::new();
        }
        let mut sides = Vec::from([1, -1].map(|sign| Self::new(small, centre, sign)));
        sides.retain(|side| has_a_point(&side.domain(domain)));
        sides
    }

    pub(super) fn h(&self) -> Var {
        self.h.0
    }

    pub(super) fn is_whole(&self) -> bool {
        self.small.as_variable().is_some_and(Var::is_whole)
    }

    /// The node at two values of h, both far smaller than any of its own numbers.
    pub(super) fn nearby(&self, node: &Node) -> [Node; 2] {
        let longest = node
            .parts()
            .into_iter()
            .filter_map(Node::as_constant)
            .map(bits)
            .max();
        let step = Node::integer(3).power(-30 - longest.unwrap_or(0).min(200) as i32);
        [1, 2].map(|power| node.at(self.h(), &step.power(power)))
    }

    /// Terms that grow without bound, as a coefficient may hold them.
    pub(super) fn phase(&self, terms: &Terms) -> Node {
        let log = self.far.1.function(Function::Log).negated();
        let term = |(power, it): (&RBig, &Node)| {
            it.at(self.log.0, &log)
                .times(&self.far.1.raised_to(&Node::constant(-power)))
        };
        Node::sum(terms.iter().map(term))
    }

    /// The coefficient, in a form that is fit to be tried at any real value of the phase's symbol.
    pub(super) fn with_positive_phase(&self, coefficient: &Node) -> Node {
        coefficient.at(self.far.0, &self.far.1.function(Function::Abs))
    }

    fn value(&self, h: &Node) -> Node {
        let step = Node::integer(self.sign).times(h);
        self.centre
            .as_ref()
            .map_or_else(|| step.power(-1), |centre| centre.plus(&step))
    }

    /// Where the other symbols lie, next to the point.
    pub(super) fn domain<'a>(&self, domain: &Domain<'a>) -> Domain<'a> {
        // Beside a point other than zero, double precision must still tell the side.
        let digits = if self.centre.as_ref().is_some_and(|centre| !centre.is_zero()) {
            12
        } else {
            100
        };
        let tiny = Node::constant(RBig::from(10).pow(-digits));
        self.bounds(domain).0.with(
            &self.small,
            self.small.as_variable().map(|_| self.value(&tiny)),
        )
    }

    /// The condition as it ends up along the way, and whether a bound still ties other symbols to this one.
    pub(super) fn bounds<'a>(&self, domain: &Domain<'a>) -> (Domain<'a>, bool) {
        let (Some(variable), mut is_tied) = (self.small.as_variable(), false) else {
            return (domain.clone(), false);
        };
        let free = domain.with(&self.small, None);
        let has_alternatives = domain.clauses(&[]).iter().any(|clause| clause.len() > 1);
        let bounds = domain.with_bounds(|bound| {
            let gap = free.with_values(&domain.settled(&bound.difference(), &[variable]), |_| true);
            let size = self.small.function(Function::Abs);
            let gap = match self.centre.as_ref().is_none_or(Node::is_zero) {
                true => gap.replacing(
                    variable,
                    &size,
                    &Node::integer(self.sign).times(&self.small),
                ),
                false => gap,
            };
            let settled = gap
                .depends_on(variable)
                .then(|| self.settled(&gap, bound.relation, domain))?;
            // One point near by may decide a side, but not which alternative binds the other symbols.
            let is_curved = || exact::linear(&gap, variable, domain.context.theory).is_none();
            is_tied |=
                settled.is_none() && (gap.variables().len() > 1 || has_alternatives && is_curved());
            settled.map(|(left, relation)| Inequality {
                left,
                relation,
                right: Node::integer(0),
            })
        });
        (bounds, is_tied)
    }

    /// What `gap relation 0` comes to, if the point is plainly off it or it is linear.
    fn settled(
        &self,
        gap: &Node,
        relation: Relation,
        domain: &Domain<'_>,
    ) -> Option<(Node, Relation)> {
        let (variable, theory) = (self.small.as_variable()?, domain.context.theory);
        // A root or a logarithm also bounds its argument, and may jump.
        if gap
            .parts()
            .iter()
            .any(|part| !part.variables().is_empty() && !part.cuts().is_empty())
        {
            return None;
        }
        let line = exact::linear(gap, variable, theory);
        let drift = line.and_then(|(slope, _)| {
            slope
                .times(&Node::integer(self.sign))
                .as_constant()
                .cloned()
        });
        let Some(centre) = &self.centre else {
            return Some((Node::constant(drift?), relation));
        };
        let there = gap.at(variable, centre);
        if there.variables().is_empty() {
            let value = numeric::enclosure(&there, &[], &Budget::part(numeric::LOOK))?;
            return (!gap.contains(Op::may_jump) && !value.contains_zero())
                .then_some((there, relation));
        }
        // Where it is zero at the point itself, the drift decides.
        let is_closed = relation.admits(if drift? > RBig::ZERO { 1.0 } else { -1.0 });
        let relation = match (relation.admits(-1.0), relation.admits(1.0), is_closed) {
            (true, true, _) => return Some((Node::integer(1), relation)),
            (true, _, true) => Relation::AtMost,
            (true, _, false) => Relation::Less,
            (_, _, true) => Relation::AtLeast,
            (_, _, false) => Relation::Greater,
        };
        Some((exact::tidied(&there, theory)?, relation))
    }

    /// The node as a function of h, with the values that the condition gives.
    pub(super) fn along(&self, node: &Node, domain: &Domain<'_>) -> Node {
        let (node, domain) = (
            &domain.settled(node, self.small.variables()),
            domain.with(&self.small, None),
        );
        match (self.small.op(), self.small.as_variable()) {
            (Op::Arbitrary(function, orders), _) => {
                let scaled = self.h.1.times(&Node::arbitrary(function, orders.clone()));
                let is_needed = |variable| !domain.context.theory.is_structural(variable);
                domain
                    .with_values(node, is_needed)
                    .with_function(function, &scaled)
            }
            (_, variable) => {
                let moved = |node, x| Node::at(&node, x, &self.value(&self.h.1));
                variable.into_iter().fold(domain.fully(node, &[]), moved)
            }
        }
    }

    /// `coefficient` h^`power`, in terms of the symbol again.
    pub(super) fn term(&self, coefficient: &Node, power: &RBig) -> Node {
        let signed = Node::integer(self.sign);
        let (h, power) = match &self.centre {
            _ if self.small.as_variable().is_none() => (Node::integer(1), RBig::ZERO),
            Some(centre) => (signed.times(&self.small.minus(centre)), power.clone()),
            None => (signed.times(&self.small), -power),
        };
        let direction = Node::integer(if self.centre.is_some() { 1 } else { -1 });
        let coefficient = coefficient.at(self.log.0, &direction.times(&h.function(Function::Log)));
        let far = if self.centre.is_some() {
            h.power(-1)
        } else {
            h.clone()
        };
        coefficient
            .at(self.far.0, &far)
            .times(&h.raised_to(&Node::constant(power)))
    }

    /// Runs `work` with ever deeper series, until they are deep enough for it.
    pub(super) fn expand<T>(
        &self,
        probe: &Probe<'_>,
        depth: &RBig,
        remainders: &[Var],
        work: &dyn Fn(&mut Expander<'_>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        for more in DEEPENINGS {
            let depth = depth + RBig::from(more);
            let mut expander = Expander {
                probe,
                approach: self,
                remainders,
                depth,
                memo: Memo::default(),
            };
            match work(&mut expander) {
                Err(Stop::Shallow) => {}
                outcome => return outcome,
            }
        }
        Err(Stop::stuck("no series was found that goes far enough"))
    }
}

impl fmt::Display for Approach {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (small, side) = (self.small.spelled(), if self.sign > 0 { "+" } else { "-" });
        match &self.centre {
            _ if self.small.as_variable().is_none() => write!(out, "as {small} -> 0"),
            Some(centre) => write!(out, "as {small} -> {}{side}", centre.spelled()),
            None => write!(out, "as {small} -> {side}inf"),
        }
    }
}
