//! Derivatives at kinks and jumps. The rules of calculus give no value there, though a derivative may exist.

use super::resolve::{Pass, Resolver, within_limits};
use super::{Function, Need, Node, Op, Var};
use crate::decide::{exact, series};
use crate::formula::Fault;

const NOT_SMOOTH: &str =
    "a function was taken to be smooth, and its formula may not be: write it out";

/// What has been differentiated so far.
#[derive(Default)]
pub(super) struct Kinks {
    /// The variables by which a formula with a kink has been.
    variables: Vec<Var>,
    /// Whether one had a step, or a kink that may run along the variable, as that of √(xy) does at y = 0.
    has_crease: bool,
}

impl Kinks {
    /// Along one variable, a derivative at a kink is the limit of those beside it, if it exists.
    /// A formula that holds beside the kink then holds on it, unless something else `may_jump` there.
    pub(super) fn matter(&self, may_jump: bool) -> bool {
        let mut others = self.variables.iter();
        others
            .next()
            .is_some_and(|first| may_jump || self.has_crease || others.any(|it| it != first))
    }
}

/// Whether the node has a value at its switches, and may have no derivative by rule.
fn may_bend(node: &Node) -> bool {
    use Function::{Dirac, Gamma, Heaviside, Log, Tan};
    match node.op() {
        Op::Function(function) if function.is_entire(node.arguments()) => false,
        Op::Function(function) => !matches!(function, Log | Gamma | Tan | Heaviside | Dirac),
        op => matches!(op, Op::Root | Op::Power),
    }
}

/// Whether the node's derivative lacks a δ.
fn jumps(node: &Node) -> bool {
    match node.op() {
        // The slope of |x| has this form.
        Op::Whole(..0) => *node.arguments()[0].op() == Op::Function(Function::Abs),
        op => op.may_jump() && *op != Op::Function(Function::Heaviside),
    }
}

impl Resolver<'_> {
    pub(super) fn derivative(
        &mut self,
        body: &Node,
        symbol: &Node,
        order: i32,
    ) -> Result<Node, Fault> {
        let (Some(variable), 1..) = (symbol.as_variable(), order) else {
            return Ok(body.clone());
        };
        self.varied.push((symbol.clone(), false));
        let lower = self.derivative(body, symbol, order - 1).map(|body| {
            let value = body.provisional().adding_to(&mut Vec::new());
            let given = self.given(&value);
            (body, value, given)
        });
        self.varied.pop();
        // The condition's functions are put in only after this, and so is the δ of a Heaviside in them.
        let (body, value, given) = lower?;
        let both = value.plus(&given);
        let is_own = |it: &Node| it.variables().iter().all(|x| both.depends_on(*x));
        let mut parts = both.parts();
        parts.retain(|it| it.depends_on(variable));
        let is_given_step = |it: &Node| it.op().is_step() && given.parts().contains(&it);
        let steps = parts.iter().filter(|it| jumps(it) || is_given_step(it));
        let steps: Vec<Node> = steps.flat_map(|it| it.own_switches()).collect();
        let body = body.provided(steps.iter().map(|it| Need::NoJump.of(it)).collect());
        let kinks = parts
            .iter()
            .filter(|it| may_bend(it))
            .flat_map(|it| it.own_switches());
        let mut kinks: Vec<Node> = kinks.collect();
        self.has_worked_out = true;
        if self.pass == Pass::First {
            self.kinks.variables.extend(kinks.first().map(|_| variable));
            self.kinks.has_crease |= given.contains(Op::is_step)
                || kinks.iter().any(|it| self.may_vanish_along(it, variable));
            return within_limits(body.derivative(variable));
        }
        kinks.retain(is_own);
        if kinks.iter().any(|it| self.is_zero(it)) {
            return self.expanded(&body, |body, domain| series::slope(body, symbol, domain));
        }
        let provisos = kinks.iter().map(|it| Need::NoKink.of(it)).collect();
        within_limits(body.derivative(variable).provided(provisos))
    }

    /// The sum of the arbitrary functions in the node, as the condition gives them.
    fn given(&self, node: &Node) -> Node {
        let functions = node
            .parts()
            .into_iter()
            .filter(|it| matches!(it.op(), Op::Arbitrary(..)));
        Node::sum(functions.map(|it| self.valued(it)))
    }

    /// An integral's δs are sifted as if its arbitrary functions were smooth.
    pub(super) fn mind_given_functions(&mut self, body: &Node, symbol: &Node) {
        self.varied.push((symbol.clone(), true));
        let given = self.given(body);
        self.varied.pop();
        if !given.impulses().is_empty() || !body.impulses().is_empty() && !self.is_smooth(&given) {
            self.obstacle = Some(NOT_SMOOTH.to_owned());
        }
    }

    /// The body with a formula for the front. `has_series` says that a series took the front to be smooth.
    pub(super) fn with_front(
        &mut self,
        body: &Node,
        front: &Node,
        value: &Node,
        has_series: bool,
    ) -> Node {
        let is_integrated = body.contains(|op| matches!(op, Op::Integral(_) | Op::Antiderivative));
        let may_jump =
            |op: &Op| op.may_jump() || matches!(op, Op::Function(Function::Abs | Function::Dirac));
        if (has_series || !body.impulses().is_empty()) && !self.is_smooth(value)
            || is_integrated && value.contains(may_jump)
        {
            self.obstacle = Some(NOT_SMOOTH.to_owned());
        }
        front.as_arbitrary().map_or_else(
            || body.clone(),
            |(function, _)| body.with_function(function, value),
        )
    }

    fn is_smooth(&self, node: &Node) -> bool {
        let is_never_zero = |it: &Node| self.is_met(&Need::NonZero.of(it));
        let cuts = node.parts().into_iter().flat_map(Node::cuts);
        let mut cuts = cuts.filter(|it| it.contains(|op| *op == Op::ImaginaryUnit));
        node.switches().iter().all(is_never_zero)
            && cuts.all(|it| self.is_met(&Need::Positive.of(&it)))
    }

    /// Whether, at some values of the other symbols, the switch may be zero for every value of this one.
    fn may_vanish_along(&self, switch: &Node, variable: Var) -> bool {
        let is_never_zero = |order| {
            let start = switch
                .derivatives(variable, order)
                .at(variable, &Node::integer(0));
            exact::tidied(&start, self.context.theory)
                .is_some_and(|it| it.variables().is_empty() && !it.is_zero())
        };
        switch.variables() != [variable] && !(0..3).any(is_never_zero)
    }
}
