//! The exact values at which a formula is zero. Sampled points are decimals, so they miss one such as 1/3.

use super::domain::Domain;
use super::exact;
use super::facts::Facts;
use super::meaning::{Function, Node, Op, Var};
use super::numeric::{self, LOOK, Point};
use super::sample::{Draws, Space};
use crate::budget::Budget;
use crate::formula::Literal;

/// The most edges that one verdict tries.
const MAX_EDGES: usize = 6;

/// Values of the formula's only variable: its zeros up to second degree, the first few of a sine, or else 0.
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
            let first = i64::from(*function == Function::Cos);
            let quarters = (0..9).flat_map(|turns| [first + 2 * turns, first - 2 - 2 * turns]);
            let angle = |quarters| Node::leaf(Op::Pi).times(&Node::integer(quarters));
            let gap =
                |quarters| node.arguments()[0].minus(&angle(quarters).over(&Node::integer(2)));
            quarters
                .flat_map(|it| candidates(&gap(it), variable))
                .collect()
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
        let (mut found, mut edges) = (Vec::new(), Vec::new());
        for formula in formulae.iter().filter(|it| it.arbitraries().is_empty()) {
            let formula = self.with_values(formula, |_| true);
            for &variable in formula.variables() {
                for values in self.zeros(&formula, variable).unwrap_or_default() {
                    if edges.len() < MAX_EDGES && !found.contains(&values) {
                        edges.extend(
                            self.narrowed(&values)
                                .filter(|it| !Facts::new(it, &[]).is_empty()),
                        );
                        found.push(values);
                    }
                }
            }
        }
        edges
    }

    /// Parts of the domain that are proved to hold every zero of the formula, if such are found.
    pub(super) fn solutions(&self, formula: &Node, facts: &Facts<'_>) -> Option<Vec<Self>> {
        let theory = self.context.theory;
        let parts =
            [Function::Re, Function::Im].map(|part| exact::tidied(&formula.function(part), theory));
        let formula = parts.into_iter().flatten().find(|part| !part.is_zero())?;
        if !formula.arbitraries().is_empty() || formula.variables().is_empty() {
            return None;
        }
        let solved_for = |variable: &Var| {
            let symbol = formula.symbol(*variable)?;
            let roots = match exact::linear(&formula, *variable, theory) {
                Some((slope, start)) => facts
                    .is_never_zero(&slope)
                    .then(|| vec![start.over(&slope).negated()])?,
                None => self.roots_of_a_quadratic(&formula, &symbol, facts)?,
            };
            let mut cases = Vec::new();
            for root in roots {
                let root = exact::tidied(&root, theory)?;
                // A root that has no value somewhere would leave that place out.
                (root.variables().is_empty()
                    || root.switches().iter().all(|it| facts.is_never_zero(it)))
                .then_some(())?;
                if !(variable.is_whole() && root.as_constant().is_some_and(|it| !it.is_int())) {
                    cases.push(self.narrowed(&[(symbol.clone(), root)])?);
                }
            }
            Some(cases)
        };
        formula.variables().iter().rev().find_map(solved_for)
    }

    /// The real roots of a x² + b x + c, if a is never zero and it is proved whether there are any.
    fn roots_of_a_quadratic(
        &self,
        formula: &Node,
        x: &Node,
        facts: &Facts<'_>,
    ) -> Option<Vec<Node>> {
        let (variable, theory, two) = (x.as_variable()?, self.context.theory, Node::integer(2));
        let (bend, slope) = exact::linear(&formula.derivative(variable), variable, theory)?;
        let middle = slope.over(&bend).negated();
        let square = exact::tidied(
            &formula
                .at(variable, &middle)
                .over(&bend)
                .times(&two)
                .negated(),
            theory,
        )?;
        let again = x
            .minus(&middle)
            .power(2)
            .minus(&square)
            .times(&bend)
            .over(&two);
        (facts.is_never_zero(&bend) && matches!(self.residual(&again.minus(formula)), Ok(None)))
            .then_some(())?;
        match () {
            _ if square.is_zero() => Some(vec![middle]),
            _ if facts.is_positive(&square.negated(), true) => Some(Vec::new()),
            _ => facts
                .is_positive(&square, false)
                .then(|| vec![middle.plus(&square.root()), middle.minus(&square.root())]),
        }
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
