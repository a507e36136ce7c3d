//! Integrals and infinite sums of formulae: what the integrator needs to be told about them.

use std::cell::RefCell;

use super::{DOUBLE, Enclosure, Interval, Scope, Tape, Trouble, Value};
use crate::decide::meaning::{Function, Node, Op, Var};
use crate::numerics::integral::{Doubt, Failure, Found, Integrand, Limit, zeros};

/// A variable that is less certain than this, relative to 1 or to its size, stands for a range.
const POINT_WIDTH: f64 = 1e-9;
/// An integrand of more operations is not bounded: its bounds are loose, and cost ten times an estimate.
const MAX_BOUNDED_SIZE: usize = 24;

pub(super) const BOUNDED_TAIL: &str =
    "the tail of an infinite range is bounded as far as 1e12 at least, and taken to stay small";

/// The formulae at whose zeros the node may have a peak or a step, as exp(−(x − 200)²) has.
fn landmarks(node: &Node) -> Vec<Node> {
    use Function::{Atan, Cosh, Erf, Erfc, Exp, Tanh};
    let mut landmarks = Vec::new();
    for part in node.parts() {
        if let Op::Power | Op::Whole(..0) | Op::Function(Exp | Cosh | Tanh | Atan | Erf | Erfc) =
            part.op()
        {
            landmarks.extend(
                part.parts()
                    .into_iter()
                    .filter(|inner| matches!(inner.op(), Op::Sum | Op::Variable(..)))
                    .cloned(),
            );
        }
    }
    landmarks
}

/// Formulae of which one is zero wherever the node is.
fn gather_factors(node: &Node, factors: &mut Vec<Node>) {
    match node.op() {
        Op::Product => node
            .arguments()
            .iter()
            .for_each(|it| gather_factors(it, factors)),
        Op::Whole(1..) | Op::Root | Op::Function(Function::Abs) => {
            gather_factors(&node.arguments()[0], factors)
        }
        Op::Whole(_) | Op::Function(Function::Exp) => {}
        _ => factors.push(node.clone()),
    }
}

/// A formula as a function of one variable.
pub(super) struct Body<'a> {
    pub(super) scope: &'a Scope<'a>,
    pub(super) node: &'a Node,
    pub(super) variable: Var,
}

impl Body<'_> {
    /// The formula at −x.
    pub(super) fn mirrored(&self) -> Node {
        let x = self.node.symbol(self.variable);
        x.map_or(self.node.clone(), |x| {
            self.node.at(self.variable, &x.negated())
        })
    }

    /// Whether the node can be bounded on a range of the variable.
    fn takes_boxes(&self, node: &Node) -> bool {
        let is_opaque = |part: &Node| match part.op() {
            Op::Integral(_) | Op::Slope(..) | Op::Onset(..) | Op::Primitive(_) => true,
            Op::Iterated { .. } => part.arguments()[2..].iter().any(|limit| {
                limit.depends_on(self.variable) || limit.contains(|op| *op == Op::Infinity)
            }),
            _ => false,
        };
        !node
            .parts()
            .into_iter()
            .any(|part| part.depends_on(self.variable) && is_opaque(part))
    }

    /// Whether a point, and not a range, is given for every other variable.
    pub(super) fn is_at_a_point(&self, limits: &[Node]) -> bool {
        let variables = limits.iter().chain([self.node]).flat_map(Node::variables);
        let mut values = variables
            .filter(|&&other| other != self.variable)
            .filter_map(|&other| self.scope.variable(other).ok());
        values.all(|value| value.width().upper() <= POINT_WIDTH * value.modulus().lower().max(1.0))
    }

    pub(super) fn cuts(&self, range: &Interval, needs_landmarks: bool) -> Vec<Interval> {
        let mut watched = Vec::new();
        for switch in self.node.switches() {
            gather_factors(&switch, &mut watched);
        }
        watched.extend(if needs_landmarks {
            landmarks(self.node)
        } else {
            Vec::new()
        });
        let mut cuts = Vec::new();
        for (index, switch) in watched.iter().enumerate() {
            let is_visible = switch
                .variables()
                .iter()
                .all(|&variable| self.node.depends_on(variable));
            // Γ has no zeros, and is slow to show it.
            let has_gamma = switch
                .contains(|op| matches!(op, Op::Function(Function::Gamma | Function::Binomial)));
            if is_visible
                && !has_gamma
                && switch.depends_on(self.variable)
                && !watched[..index].contains(switch)
                && self.takes_boxes(switch)
            {
                let tape = Tape::new(switch, self.variable, self.scope);
                let find = |range: &Interval, tape: &Tape<'_>| {
                    zeros(range, &|x| {
                        tape.at(x.clone().into()).unwrap_or(Enclosure::ONE)
                    })
                };
                // Most have no zero, which double precision shows as well as any.
                if range.bits() == DOUBLE
                    || !find(&range.with_bits(DOUBLE), &tape.roughly()).is_empty()
                {
                    cuts.extend(find(range, &tape));
                }
            }
        }
        cuts
    }

    /// Does an integral or a sum, whose limits lie around `range`.
    pub(super) fn accumulate(
        &self,
        what: &'static str,
        range: Option<Interval>,
        rise: Option<f64>,
        work: &dyn Fn(&Integrand<'_>) -> Result<Found, Failure>,
    ) -> Value {
        let size = self
            .node
            .parts()
            .iter()
            .filter(|part| part.depends_on(self.variable))
            .count();
        // What is itself inside an integral has to be quick, and could not be certified in any case.
        let takes_boxes =
            size <= MAX_BOUNDED_SIZE && !self.scope.is_nested && self.takes_boxes(self.node);
        let is_endless = range.as_ref().is_some_and(|range| !range.is_bounded());
        let mut cuts = range.map_or(Vec::new(), |range| {
            self.cuts(&range, !takes_boxes || !range.is_bounded())
        });
        cuts.extend(rise.map(Interval::from));
        let (tape, trouble) = (
            Tape::new(self.node, self.variable, self.scope),
            RefCell::new(None),
        );
        let value = |x: &Enclosure| {
            let met = match tape.at(x.clone()) {
                Ok(value) => return Some(value),
                Err(met) => trouble.borrow_mut().insert(met).clone(),
            };
            match met {
                Trouble::TooCostly => None,
                Trouble::Undefined(_) => Some(Enclosure::UNDEFINED),
                _ => Some(Enclosure::UNKNOWN),
            }
        };
        let found = work(&Integrand {
            value: &value,
            takes_boxes,
            cuts: &cuts,
            bits: self.scope.bits(),
        });
        let found = found.map_err(|failure| match (failure, trouble.take()) {
            (Failure::Stopped | Failure::Undefined, Some(met))
            | (_, Some(met @ Trouble::Unsupported(_))) => met,
            (Failure::Inaccurate, _) => Trouble::Inaccurate,
            _ => Trouble::NotConverged(what),
        })?;
        if let Some(doubt) = found.doubt {
            self.scope.estimated(
                found.bits,
                Some(match doubt {
                    Doubt::Tail => "the tail of an infinite range is estimated, not bounded",
                    Doubt::Singularity => "an integrand could not be bounded at a singular point",
                    Doubt::Unbounded => "an integrand was not bounded between its nodes",
                }),
            );
        }
        if is_endless {
            self.scope.may_have_missed();
        }
        Ok(found.value)
    }

    /// A whole number, from which on the formula has no cut.
    pub(super) fn clear_from(&self, start: f64) -> f64 {
        let cuts = self.cuts(&Interval::between(start.max(0.0), f64::INFINITY), true);
        (cuts
            .iter()
            .fold(start.max(1.0), |clear, cut| clear.max(cut.upper()))
            * 2.0)
            .ceil()
    }

    pub(super) fn between(&self, from: &Limit, to: &Limit) -> Value {
        let bits = self.scope.bits();
        if !self.scope.bounds_tails() || from.place().is_finite() && to.place().is_finite() {
            return self.accumulate(
                "an integral",
                Limit::inside(from, to, bits),
                None,
                &|integrand| integrand.integral(from, to),
            );
        }
        match (from, to) {
            _ if from.place() > to.place() => self.between(to, from).map(|value| -value),
            (Limit::At(start), _) if start.is_real() => {
                let clear = self.clear_from(from.place());
                self.scope.estimated(bits, Some(BOUNDED_TAIL));
                Ok(self.bounded_integral(clear)?
                    + self.between(from, &Limit::At(Enclosure::from_f64(clear, bits)))?)
            }
            (Limit::At(_), _) => Err(Trouble::OnlyEstimated),
            (_, Limit::At(end)) => Body {
                node: &self.mirrored(),
                ..*self
            }
            .between(&Limit::At(-end), &Limit::Infinite(1.0)),
            _ => {
                let zero = Limit::At(Enclosure::from_f64(0.0, bits));
                Ok(self.between(from, &zero)? + self.between(&zero, to)?)
            }
        }
    }
}

impl Scope<'_> {
    pub(super) fn limit(&self, node: &Node) -> Result<Limit, Trouble> {
        let infinity = Node::leaf(Op::Infinity);
        match node {
            _ if *node == infinity => Ok(Limit::Infinite(1.0)),
            _ if *node == infinity.negated() => Ok(Limit::Infinite(-1.0)),
            _ => self.value(node).map(Limit::At),
        }
    }

    pub(super) fn integral(&self, variable: Var, arguments: &[Node]) -> Value {
        let [from, to] = [self.limit(&arguments[2])?, self.limit(&arguments[3])?];
        if [&from, &to]
            .iter()
            .any(|limit| matches!(limit, Limit::At(end) if !end.is_defined() || !end.is_bounded()))
        {
            return Ok(Enclosure::UNKNOWN);
        }
        let (node, is_principal) = match *arguments[0].op() {
            Op::Singular { is_principal } => (&arguments[0].arguments()[0], Some(is_principal)),
            _ => (&arguments[0], None),
        };
        let body = Body {
            scope: self,
            node,
            variable,
        };
        match is_principal {
            _ if !body.is_at_a_point(&arguments[2..]) => Ok(Enclosure::UNKNOWN),
            None => body.between(&from, &to),
            Some(is_principal) => match body.past_poles(&from, &to, is_principal) {
                Err(Trouble::NotConverged(_))
                    if from.place() == f64::NEG_INFINITY && to.place() == f64::INFINITY =>
                {
                    body.past_poles_and_tails(is_principal)
                }
                value => value,
            },
        }
    }
}
