//! What `O(…)` means: which symbol tends where.

use dashu_ratio::RBig;

use super::approach::Approach;
use super::probe::Probe;
use super::{MAX_ORDER, Stop};
use crate::decide::domain::Domain;
use crate::decide::meaning::{Function, Node, Op, Statement, Var};
use crate::formula::Fault;

/// `O(gauge)`, which stands in a formula as an unknown constant times the gauge.
#[derive(Clone)]
pub(crate) struct Remainder {
    pub(super) constant: Var,
    gauge: Node,
    /// The symbol, the point and the side, if the formula gives them.
    place: Vec<Node>,
}

/// The first symbol or arbitrary function that is written in the node.
fn first_unknown(node: &Node) -> Option<Node> {
    match node.op() {
        _ if node.can_be_small() => Some(node.clone()),
        Op::Primitive(_) | Op::Arbitrary(..) => None,
        _ => node.arguments().iter().find_map(first_unknown),
    }
}

impl Remainder {
    /// `was_constant` says whether the gauge was written with no symbol.
    pub(crate) fn new(
        constant: Var,
        arguments: &[Node],
        was_constant: bool,
    ) -> Result<Self, Fault> {
        let (gauge, place) = (arguments[0].clone(), arguments[1..].to_vec());
        let is_constant = gauge.variables().is_empty();
        if gauge.is_zero()
            || is_constant != was_constant
            || !is_constant && first_unknown(&gauge).is_none()
        {
            return Err(Fault::new(
                "`O` takes a power of a symbol or of f, as in O(f^3)",
            ));
        } else if place.first().is_some_and(|it| it.as_variable().is_none())
            || place
                .get(2)
                .is_some_and(|it| it.as_integer().map(i32::abs) != Some(1))
        {
            return Err(Fault::new(
                "write O(gauge, symbol, point), and then 1 or -1 for one side",
            ));
        }
        Ok(Self {
            constant,
            gauge,
            place,
        })
    }

    /// The a of O((x − a)ⁿ), or else zero.
    fn centre(&self, variable: Var) -> Node {
        let (mut base, zero) = (&self.gauge, Node::integer(0));
        while matches!(
            base.op(),
            Op::Whole(_)
                | Op::Root
                | Op::Power
                | Op::Product
                | Op::Function(Function::Abs | Function::Log)
        ) {
            base = base
                .arguments()
                .iter()
                .find(|part| part.depends_on(variable))
                .unwrap_or(&zero);
        }
        let slope = base.derivative(variable);
        if *base.op() != Op::Sum || slope.depends_on(variable) {
            return zero;
        }
        base.at(variable, &zero).over(&slope).negated()
    }
}

/// The limit that a statement is about.
pub(super) struct Reading {
    pub(super) approaches: Vec<Approach>,
    /// Towards −∞, where that is allowed as well as +∞.
    pub(super) opposite: Option<Approach>,
    /// How many powers the series will need, at the least.
    pub(super) depth: RBig,
    /// Whether it reads as well at zero as at infinity.
    pub(super) is_ambiguous: bool,
}

impl Statement {
    pub(super) fn constants(&self) -> Vec<Var> {
        self.remainders.iter().map(|it| it.constant).collect()
    }

    /// The node with each remainder's constant set to zero.
    pub(super) fn without_remainders(&self, node: &Node) -> Node {
        self.remainders
            .iter()
            .fold(node.clone(), |node, remainder| {
                node.at(remainder.constant, &Node::integer(0))
            })
    }

    /// What multiplies each remainder's constant in the node.
    pub(super) fn gauges(&self, node: &Node) -> Vec<Node> {
        let gauges = self
            .remainders
            .iter()
            .filter(|remainder| node.depends_on(remainder.constant));
        gauges
            .map(|remainder| self.without_remainders(&node.derivative(remainder.constant)))
            .collect()
    }

    /// The symbol or function that every remainder is in. O(1) is in the only one that there is.
    fn small(&self, domain: &Domain<'_>) -> Result<(Node, &Remainder), Fault> {
        let mut named = self.remainders.iter().filter_map(|it| {
            let gauge = it.place.first().unwrap_or(&it.gauge);
            Some((
                first_unknown(&domain.with_values(gauge, |x| domain.value_is_formula(x)))?,
                it,
            ))
        });
        let both = domain.fully(
            &self.without_remainders(&self.sides[0].minus(&self.sides[1])),
            &[],
        );
        match (named.next(), both.variables()) {
            (Some((small, _)), _) if named.any(|(other, _)| other != small) => {
                Err(Fault::new("every `O` must be in the same symbol"))
            }
            (Some((small, _)), _)
                if small
                    .as_variable()
                    .is_some_and(|variable| domain.is_fixed(variable)) =>
            {
                Err(Fault::new(format!(
                    "`O` is in {}, which the condition fixes",
                    small.spelled()
                )))
            }
            (Some(found), _) => Ok(found),
            (None, [only]) if let Some(small) = both.symbol(*only) => {
                Ok((small, &self.remainders[0]))
            }
            _ => Err(Fault::new(
                "this `O` does not say which symbol varies: write O(x/x) for O(1) in x",
            )),
        }
    }

    pub(super) fn reading(&self, domain: &Domain<'_>) -> Result<Reading, Fault> {
        let (small, remainder) = self.small(domain)?;
        if self.remainders.iter().any(|it| it.place != remainder.place) {
            return Err(Fault::new("every `O` must be about the same point"));
        }
        let centre = small
            .as_variable()
            .map_or(Node::integer(0), |variable| remainder.centre(variable));
        let mut near = Approach::allowed(&small, Some(&centre), domain);
        if let [_, point, side @ ..] = &remainder.place[..] {
            near = Approach::allowed(&small, Some(point).filter(|it| !it.is_infinite()), domain);
            let sign = |it: &Node| {
                if *it.op() == Op::Infinity || it.as_integer() == Some(1) {
                    1
                } else {
                    -1
                }
            };
            let side = Some(point).filter(|it| it.is_infinite()).or(side.first());
            // A side of a finite point gives way to a condition that allows only the other.
            if near.len() > 1 || point.is_infinite() {
                near.retain(|approach| side.is_none_or(|side| approach.sign == sign(side)));
            }
            if near.is_empty() {
                return Err(Fault::new(format!(
                    "the condition does not let {} tend to {}",
                    small.spelled(),
                    point.spelled()
                )));
            }
        }
        // The first power in a node, and whether that term has a logarithm.
        let start = |node: &Node, approach: &Approach| {
            let (local, node) = (approach.domain(domain), approach.along(node, domain));
            let probe = Probe::new(&local);
            let series = approach.expand(&probe, &RBig::ONE, &[], &|expander| {
                let series = expander.normalised(&node)?;
                expander
                    .relative_to(series, &Default::default())?
                    .ok_or(Stop::stuck("it outgrows every power"))
            });
            series.map(|series| {
                (
                    series.start().clone(),
                    series
                        .terms
                        .values()
                        .take(1)
                        .any(|lead| lead.depends_on(approach.log.0)),
                )
            })
        };
        let first = near
            .first()
            .cloned()
            .unwrap_or_else(|| Approach::new(&small, Some(&centre), 1));
        let (power, has_log) = match start(&remainder.gauge, &first) {
            Err(Stop::Refused(fault)) => return Err(fault),
            found => found.unwrap_or((RBig::ONE, false)),
        };
        if power > (MAX_ORDER + 1).into() || power < (-MAX_ORDER - 1).into() {
            return Err(Fault::new(format!(
                "the order of a series is limited to {MAX_ORDER}"
            )));
        }
        let depth = power.clone().max(-&power).max(RBig::ONE) + RBig::ONE;
        let reading = |mut approaches: Vec<Approach>, is_ambiguous| {
            let opposite = (approaches.len() > 1 && approaches[0].centre.is_none())
                .then(|| approaches.remove(1));
            Ok(Reading {
                approaches,
                opposite,
                depth: depth.clone(),
                is_ambiguous,
            })
        };
        if !near.is_empty()
            && (!remainder.place.is_empty() || power > RBig::ZERO || !centre.is_zero())
        {
            return reading(near, false);
        }
        let mut far = Approach::allowed(&small, None, domain);
        far.retain(|_| centre.is_zero() && small.as_variable().is_some());
        // A remainder is meant to be smaller than the terms that stand beside it.
        let side = self
            .sides
            .iter()
            .find(|side| side.depends_on(remainder.constant));
        let kept = side.map_or(Node::integer(0), |side| self.without_remainders(side));
        let fits = |approaches: &[Approach]| {
            approaches.first().is_some_and(|approach| matches!((start(&kept, approach), start(&remainder.gauge, approach)), (Ok(kept), Ok(gauge)) if kept.0 < gauge.0))
        };
        let is_one = remainder.gauge.at(small.variables()[0], &Node::integer(2))
            == remainder.gauge.at(small.variables()[0], &Node::integer(3));
        let says_nothing_near = power.is_zero() && !has_log && !is_one;
        match (fits(&near) && !says_nothing_near, fits(&far)) {
            (true, false) => reading(near, false),
            (false, true) => reading(far, false),
            _ if power.is_zero() && !says_nothing_near && !near.is_empty() => reading(near, false),
            (is_near, _)
                if power <= RBig::ZERO
                    && far.first().is_some_and(|far| {
                        !says_nothing_near
                            || start(&remainder.gauge, far).is_err()
                            || power_is_positive(start(&remainder.gauge, far))
                    }) =>
            {
                reading(
                    far,
                    !near.is_empty() && !says_nothing_near && (is_near || kept.is_zero()),
                )
            }
            _ if power < RBig::ZERO && !near.is_empty() => reading(near, false),
            _ => Err(Fault::new(format!(
                "`O({})` is small at no point that the condition lets {} tend to",
                remainder.gauge.spelled(),
                small.spelled()
            ))),
        }
    }
}

fn power_is_positive(start: Result<(RBig, bool), Stop>) -> bool {
    start.is_ok_and(|(power, _)| power > RBig::ZERO)
}
