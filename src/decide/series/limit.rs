//! `limit` and `taylor`. Each gives a value that carries its provisos.

use dashu_ratio::RBig;

use super::approach::Approach;
use super::arithmetic::Series;
use super::expander::{Expander, Tendency};
use super::probe::Probe;
use super::{MAX_ORDER, Stop};
use crate::decide::domain::Domain;
use crate::decide::meaning::{Need, Node, Op, Proviso, Var, instance};

type Found = Result<Node, Stop>;

/// The sides that the condition allows, or both if it keeps the symbol away from the point.
fn sides(small: &Node, centre: &Node, domain: &Domain<'_>) -> Vec<Approach> {
    let mut allowed = Approach::allowed(small, Some(centre), domain);
    if allowed.is_empty() {
        allowed.extend([1, -1].map(|sign| Approach::new(small, Some(centre), sign)));
    }
    allowed
}

/// The one value that `value` gives on all the approaches, from the series of the body along each.
/// Without a name for it, the lack of one is no fault.
fn common(
    body: &Node,
    approaches: &[Approach],
    domain: &Domain<'_>,
    (what, depth): (Option<&str>, RBig),
    value: &dyn Fn(&mut Expander<'_>, &Node) -> Found,
) -> Found {
    let (probe, mut values) = (Probe::new(domain), Vec::new());
    let mut inner = Vec::new();
    let body = body.provisional().adding_to(&mut inner);
    for approach in approaches {
        let body = approach.along(&body, domain);
        let moved = |it: &Proviso| it.need.of(&approach.along(&it.subject, domain));
        let inner: Vec<Proviso> = inner.iter().map(moved).collect();
        let is_own = |it: &Proviso| it.subject.as_variable() != Some(approach.h());
        body.presumptions()
            .into_iter()
            .filter(is_own)
            .for_each(|it| probe.require(it));
        for part in body.parts() {
            let is_free = |it: &Var| body.depends_on(*it) && *it != approach.h();
            if part.variables().iter().all(is_free) && domain.context.theory.is_positive(part) {
                probe.require(Need::Positive.of(part));
            }
        }
        let found = approach.expand(&probe, &depth, &[], &|expander| {
            expander.maintain(&inner)?;
            value(expander, &body)
        });
        values.push(match found {
            Err(Stop::NoValue) => Node::no_value(),
            found => found?,
        });
    }
    let lacking = values.iter().filter(|it| **it == Node::no_value()).count();
    if lacking == values.len() || lacking > 0 && what.is_none() {
        return Ok(probe.conclude(Node::no_value()).into());
    }
    for other in &values[1..] {
        if let Some(gap) = probe.unless_zero(&values[0].minus(other))? {
            let Some(what) = what else {
                probe.require(Need::NonZero.of(&gap));
                return Ok(probe.conclude(Node::no_value()).into());
            };
            return Err(Stop::refused(format!(
                "the {what} is not the same from both sides"
            )));
        }
    }
    Ok(probe.conclude(values.remove(0)).into())
}

pub(in crate::decide) fn limit(
    body: &Node,
    symbol: &Node,
    point: &Node,
    side: Option<i32>,
    domain: &Domain<'_>,
) -> Found {
    let approaches = match side {
        _ if *point.op() == Op::Infinity => vec![Approach::new(symbol, None, 1)],
        _ if point.is_infinite() => vec![Approach::new(symbol, None, -1)],
        Some(sign @ (1 | -1)) => vec![Approach::new(symbol, Some(point), sign.into())],
        Some(_) => return Err(Stop::refused("the side of a limit is 1, from above, or -1")),
        None => sides(symbol, point, domain),
    };
    if let ([only], None, false) = (&approaches[..], side, point.is_infinite()) {
        (domain.context).convention(format!(
            "the limit is {only}, the side that the condition allows"
        ));
    }
    if body.contains(|op| matches!(op, Op::Iterated { .. })) {
        return Err(Stop::stuck(
            "the limit of a sum is not worked out: write the infinite sum",
        ));
    }
    common(
        body,
        &approaches,
        domain,
        (Some("limit"), RBig::ONE),
        &|expander, body| {
            let (approach, probe) = (expander.approach, expander.probe);
            let limit = expander.limit(body)?;
            if body.is_costly() {
                return Ok(limit);
            }
            // The series of 0*tan(pi/2) would be zero.
            let has_a_value = |far: &i64| {
                probe.has_a_value(&body.at(approach.h(), &Node::integer(*far).power(-1)))
            };
            if ![1_000_003, 103].iter().any(has_a_value) {
                return Err(Stop::stuck("the formula in the limit has no value"));
            } else if body.measure().size < 500 {
                let gaps = approach.nearby(body).map(|near| near.minus(&limit));
                let gaps =
                    gaps.map(|gap| gap.over(&instance("1 + abs(x)", std::slice::from_ref(&limit))));
                probe.require(Need::Confirmed.of(&instance("less(abs(x), abs(n) + 1e-9)", &gaps)));
            }
            Ok(limit)
        },
    )
}

/// The derivative by its definition. It may have no value.
pub(in crate::decide) fn slope(body: &Node, symbol: &Node, domain: &Domain<'_>) -> Found {
    let (step, zero) = (Node::fresh("h"), Node::integer(0));
    let moved = |body: Node, variable| body.at(variable, &symbol.plus(&step));
    let quotient = symbol
        .as_variable()
        .into_iter()
        .fold(body.clone(), moved)
        .minus(body)
        .over(&step);
    let approaches = [1, -1].map(|sign| Approach::new(&step, Some(&zero), sign));
    common(
        &quotient,
        &approaches,
        domain,
        (None, RBig::ONE),
        &|expander, quotient| match expander.tendency(quotient)? {
            Tendency::To(limit, _) if expander.is_steady(&limit) => Ok(limit),
            Tendency::Away(lead) => expander
                .require(Need::NonZero.of(&lead))
                .and(Err(Stop::NoValue)),
            Tendency::To(..) => Err(Stop::stuck("a derivative at a kink was not worked out")),
        },
    )
}

impl Expander<'_> {
    fn limit(&mut self, body: &Node) -> Found {
        let (series, log) = (self.with_exponential(body)?, self.approach.log.0);
        // h to a power that is no fraction has no series, but it has a limit.
        if let Some((power, logs)) = self.pruned(&series.exponent)?.first_key_value()
            && power.is_zero()
            && logs.derivative(log).as_constant().is_none()
            && self.sign(
                &logs
                    .derivative(log)
                    .plus(&Node::constant(series.start().clone())),
            )?
        {
            return Ok(Node::integer(0));
        }
        match self.tendency(body)? {
            Tendency::To(limit, _) if self.is_steady(&limit) => Ok(limit),
            Tendency::To(limit, _) if !limit.depends_on(log) => {
                // Its waves may cancel, as in sin² + cos².
                let (waves, still) = (
                    self.approach.with_positive_phase(&limit),
                    limit.at(self.approach.far.0, &Node::integer(1)),
                );
                match self.probe.unless_zero(&waves.minus(&still))? {
                    None => Ok(still),
                    Some(_) => Err(Stop::stuck("the formula in the limit goes on oscillating")),
                }
            }
            _ => Err(Stop::refused(format!(
                "there is no finite limit {}",
                self.approach
            ))),
        }
    }
}

/// The Taylor polynomial through `order`, in a symbol or in an arbitrary function.
pub(in crate::decide) fn taylor(
    body: &Node,
    small: &Node,
    order: i32,
    domain: &Domain<'_>,
) -> Found {
    if !small.can_be_small() {
        return Err(Stop::refused(format!(
            "cannot expand in `{}`, which is not a free symbol or f",
            small.spelled()
        )));
    } else if !(0..=MAX_ORDER).contains(&order) {
        return Err(Stop::refused(format!(
            "the order of a Taylor polynomial is limited to 0…{MAX_ORDER}"
        )));
    }
    // Only the values that hold the symbol come first. The others may yet be differentiated by.
    let (general, order) = (domain.without_values(), RBig::from(order));
    let body = domain.settled(body, small.variables());
    let mut approaches = sides(small, &Node::integer(0), domain);
    let is_smooth = |part: &&Node| {
        !small.variables().iter().any(|it| part.depends_on(*it))
            || part.own_switches().is_empty()
                && matches!(
                    part.op(),
                    Op::Variable(..)
                        | Op::Sum
                        | Op::Product
                        | Op::Whole(_)
                        | Op::Known(_)
                        | Op::Arbitrary(..)
                )
    };
    if body.parts().iter().all(is_smooth) {
        approaches.truncate(1);
    }
    // A function that the condition gives has to be as smooth as an arbitrary one.
    let mut provisos = Vec::new();
    if let Some(variable) = small.as_variable() {
        let free = domain.with(small, None);
        let functions = body
            .parts()
            .into_iter()
            .filter(|it| matches!(it.op(), Op::Arbitrary(..)));
        let switches = functions
            .flat_map(|it| free.fully(it, &[]).switches())
            .filter(|it| it.depends_on(variable));
        provisos.extend(switches.map(|it| Need::NonZero.of(&it.at(variable, &Node::integer(0)))));
    }
    common(
        &body.provided(provisos),
        &approaches,
        &general,
        (Some("Taylor polynomial"), &order + RBig::ONE),
        &|expander, body| {
            let series = Some(expander.of(body)?).filter(|series: &Series| series.order > order);
            let mut terms = Vec::new();
            for (power, coefficient) in series.ok_or(Stop::Shallow)?.terms.range(..=order.clone()) {
                if power.is_int() && *power >= RBig::ZERO && expander.is_steady(coefficient) {
                    terms.push(expander.approach.term(coefficient, power));
                } else if expander.probe.unless_zero(coefficient)?.is_some() {
                    return Err(Stop::refused(format!(
                        "there is no Taylor polynomial {}",
                        expander.approach
                    )));
                }
            }
            Ok(Node::sum(terms))
        },
    )
}
