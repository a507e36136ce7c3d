//! The exact values at which a formula is zero. Sampled points are decimals, so they miss one such as 1/3.

use super::domain::Domain;
use super::exact;
use super::meaning::{Function, Node, Op, Var};
use super::numeric::{self, LOOK, Point};
use super::sample::{Draws, Space};
use crate::budget::Budget;
use crate::formula::Literal;

/// The most edges that one verdict tries.
const MAX_EDGES: usize = 6;

/// Values of the formula's only variable: its zeros up to second degree, the first of a sine, or else 0.
fn candidates(node: &Node, variable: Var) -> Vec<Node> {
    let at_zero = |node: &Node| node.at(variable, &Node::integer(0));
    let slope = node.derivative(variable);
    let bend = slope.derivative(variable);
    match node.op() {
        _ if !node.depends_on(variable) => Vec::new(),
        Op::Product | Op::Whole(_) | Op::Root | Op::Function(Function::Abs) => {
            let factors = node.arguments().iter();
            factors.flat_map(|it| candidates(it, variable)).collect()
        }
        Op::Function(function @ (Function::Sin | Function::Cos)) => {
            let quarters = if *function == Function::Sin {
                [0, 2]
            } else {
                [1, -1]
            };
            let angle = |quarters| Node::leaf(Op::Pi).times(&Node::integer(quarters));
            let gap =
                |quarters| node.arguments()[0].minus(&angle(quarters).over(&Node::integer(2)));
            quarters.map(|it| candidates(&gap(it), variable)).concat()
        }
        _ if !slope.depends_on(variable) => vec![at_zero(node).over(&slope).negated()],
        _ if !bend.depends_on(variable) => {
            let middle = at_zero(&slope).over(&bend).negated();
            let depth = node.at(variable, &middle).over(&bend);
            let reach = depth.times(&Node::integer(-2)).root();
            vec![middle.plus(&reach), middle.minus(&reach), middle]
        }
        _ => vec![Node::integer(0)],
    }
}

impl Domain<'_> {
    /// Parts of the domain on which one of these formulae may be zero. Some may be empty.
    pub(super) fn edges(&self, formulae: &[Node]) -> Vec<Self> {
        let mut found: Vec<Vec<(Node, Node)>> = Vec::new();
        for formula in formulae.iter().filter(|it| it.arbitraries().is_empty()) {
            let formula = self.with_values(formula, |_| true);
            for &variable in formula.variables() {
                for values in self.zeros(&formula, variable).unwrap_or_default() {
                    if found.len() < MAX_EDGES && !found.contains(&values) {
                        found.push(values);
                    }
                }
            }
        }
        found.iter().filter_map(|it| self.narrowed(it)).collect()
    }

    /// Each candidate for `variable`. The other symbols stay free, unless it depends on them.
    fn zeros(&self, formula: &Node, variable: Var) -> Option<Vec<Vec<(Node, Node)>>> {
        let (symbol, theory) = (formula.symbol(variable)?, self.context.theory);
        let zero = |value: Node| {
            let mut values = Vec::new();
            if !value.variables().is_empty() {
                let space = Space::new(self, std::slice::from_ref(&value));
                let point = Draws::new(&space).draw(false).ok()?.point;
                values.extend(point.into_iter().filter_map(|(other, at)| {
                    Some((value.symbol(other)?, Node::constant(Literal::decimal(at))))
                }));
            }
            let set =
                |value: Node, (other, at): &(Node, Node)| Some(value.at(other.as_variable()?, at));
            let value = exact::tidied(&values.iter().try_fold(value, set)?, theory)?;
            let at = numeric::value(&value, &Point::new(), &Budget::part(LOOK));
            let is_real = at.is_some_and(|at| at.im == 0.0);
            values.push((symbol.clone(), value));
            is_real.then_some(values)
        };
        let candidates = candidates(formula, variable).into_iter();
        Some(candidates.filter_map(zero).collect())
    }
}
