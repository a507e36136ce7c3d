//! Decides a formula with a remainder: each term that is larger than it is an identity of its own.
//!
//! `O(g)` is θ g for a bounded θ. The formula says that whatever the θs on the left are, some θs on
//! the right make it true. So at the first term that has a θ, one of those must stand as a plain factor.

use std::collections::BTreeSet;

use dashu_ratio::RBig;

use super::Stop;
use super::approach::Approach;
use super::arithmetic::Terms;
use super::expander::Expander;
use super::exponential::by_logs;
use super::growth::Growth;
use super::probe::{NO_TAYLOR_SERIES, Probe};
use crate::decide::cases::Open;
use crate::decide::decision::{Decision, Support};
use crate::decide::domain::Domain;
use crate::decide::facts::Facts;
use crate::decide::judge::{Effort, identity};
use crate::decide::meaning::{Function, Need, Node, Op, Provisional, Proviso, Statement, Var};
use crate::formula::Fault;

/// The coefficients of h^`power` (log h)^`logs` on the two sides.
struct Row {
    power: RBig,
    logs: usize,
    sides: [Node; 2],
}

/// The terms that have to agree, largest first.
struct Rows {
    rows: Vec<Row>,
    /// That of the exponential factor which they share.
    exponent: Terms,
    /// Why their agreeing is not enough, if it is not.
    shortfall: Option<&'static str>,
}

impl Statement {
    /// The side whose remainders may be chosen.
    fn loose_side(&self) -> usize {
        usize::from(
            self.constants()
                .iter()
                .any(|it| self.sides[1].depends_on(*it)),
        )
    }

    fn rows(
        &self,
        approach: &Approach,
        domain: &Domain<'_>,
        local: &Domain<'_>,
        depth: &RBig,
    ) -> Result<Provisional<Rows>, Stop> {
        let (probe, loose) = (Probe::new(local), self.loose_side());
        let sides = self.sides.clone().map(|side| approach.along(&side, domain));
        let moved = |it: &Proviso| it.need.of(&approach.along(&it.subject, domain));
        let provisos: Vec<Proviso> = self.provisos.iter().map(moved).collect();
        let rows = approach.expand(&probe, depth, &self.constants(), &|expander| {
            expander.maintain(&provisos)?;
            let exponent = expander.with_exponential(&sides[loose])?.exponent;
            let mut series = Vec::new();
            for side in &sides {
                let own = expander.with_exponential(side)?;
                series.push(expander.relative_to(own, &exponent)?.ok_or(Stop::stuck(
                    "one side outgrows the other by more than a power",
                ))?);
            }
            let order = series[0].order.clone().min(series[1].order.clone());
            let powers: BTreeSet<&RBig> =
                series.iter().flat_map(|side| side.terms.keys()).collect();
            let mut rows: Vec<Row> = Vec::new();
            for power in powers.into_iter().take_while(|power| **power < order) {
                let [left, right] =
                    [0, 1].map(|side| by_logs(&series[side].coefficient(power), approach.log.0));
                let parts = [left?, right?];
                for logs in (0..parts[0].len().max(parts[1].len())).rev() {
                    let whole = [0, 1]
                        .map(|side| parts[side].get(logs).cloned().unwrap_or(Node::integer(0)));
                    let sides = whole.clone().map(|side| self.without_remainders(&side));
                    let has_remainder = |side: usize| match whole[side] == sides[side] {
                        true => Ok(false),
                        false => probe
                            .unless_zero(&whole[side].minus(&sides[side]))
                            .map(|it| it.is_some()),
                    };
                    if has_remainder(loose)? {
                        // A series that was extrapolated is good only up to a coefficient that converges.
                        let last = sides[0].minus(&sides[1]);
                        if is_extrapolated(&last) {
                            probe.require_convergence(&last)?;
                        } else if rows.iter().any(|row| row.sides.iter().any(is_extrapolated)) {
                            return Err(Stop::stuck(NO_TAYLOR_SERIES));
                        }
                        let is_free = self.takes_any_value(&whole[loose], expander)?;
                        let shortfall = (!is_free).then_some(
                            "the remainder cannot be shown to take every value where it stands",
                        );
                        return Ok(Rows {
                            rows,
                            exponent,
                            shortfall,
                        });
                    } else if has_remainder(1 - loose)? {
                        return Err(Stop::refused(
                            "the remainder on the left is larger than the one on the right",
                        ));
                    }
                    rows.push(Row {
                        power: power.clone(),
                        logs,
                        sides,
                    });
                }
            }
            // Where a remainder's factor is zero, no depth would reach it.
            for row in rows
                .iter()
                .filter(|row| !row.sides.iter().any(is_extrapolated))
            {
                if let Ok(Some(_)) = probe.unless_zero(&row.sides[0].minus(&row.sides[1])) {
                    return Ok(Rows {
                        rows,
                        exponent,
                        shortfall: Some("no series was found that goes far enough"),
                    });
                }
            }
            Err(Stop::Shallow)
        })?;
        Ok(probe.conclude(rows))
    }

    /// Whether the coefficient is linear in one θ, for some values of the others.
    fn takes_any_value(
        &self,
        coefficient: &Node,
        expander: &mut Expander<'_>,
    ) -> Result<bool, Stop> {
        let constants = self.constants();
        let own = || constants.iter().filter(|it| coefficient.depends_on(**it));
        for (others, constant) in [0, 1]
            .into_iter()
            .flat_map(|others| own().map(move |it| (others, it)))
        {
            let set = |node: Node, other: &Var| node.at(*other, &Node::integer(others));
            let slope = own()
                .filter(|it| *it != constant)
                .fold(coefficient.derivative(*constant), set);
            // A factor that only turns has a constant size.
            let turns = |part: &Node| {
                *part.op() == Op::Function(Function::Exp)
                    && part.depends_on(expander.approach.far.0)
            };
            let size = |slope: Node| {
                slope.mapped(&|part| match part.op() {
                    Op::Product | Op::Whole(_) => None,
                    _ => Some(if turns(part) {
                        Node::integer(1)
                    } else {
                        part.clone()
                    }),
                })
            };
            if let Some(mut slope) = expander
                .probe
                .unless_zero(&slope)?
                .map(size)
                .filter(|it| expander.is_steady(it))
            {
                // An order in a function is its degree, wherever the function may vanish.
                if let Op::Arbitrary(function, _) = expander.approach.small.op() {
                    slope = slope.mapped(&|part| match part.op() {
                        Op::Arbitrary(own, _) if own == function => Some(Node::integer(1)),
                        Op::Primitive(_) if part.depends_on(function.marker) => {
                            Some(Node::integer(1))
                        }
                        _ => None,
                    });
                }
                expander.require(Need::NonZero.of(&slope))?;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn is_extrapolated(coefficient: &Node) -> bool {
    coefficient.contains(|op| matches!(op, Op::Onset(..)))
}

impl Rows {
    fn term(&self, row: &Row, coefficient: &Node, approach: &Approach) -> Node {
        let growth = self
            .exponent
            .iter()
            .map(|(power, it)| approach.term(it, power));
        let growth = (!self.exponent.is_empty()).then(|| Node::sum(growth).function(Function::Exp));
        let term = approach.term(
            &coefficient.times(&approach.log.1.power(row.logs as i32)),
            &row.power,
        );
        Node::product([term].into_iter().chain(growth))
    }
}

/// The two sides, up to the remainder, on the first approach.
pub(in crate::decide) fn truncated(
    statement: &Statement,
    domain: &Domain<'_>,
) -> Result<[Node; 2], Fault> {
    let reading = statement.reading(domain)?;
    let approach = &reading.approaches[0];
    let found = statement.rows(approach, domain, &approach.domain(domain), &reading.depth);
    // These only suggest what to decide, so nothing rests on them.
    let rows = found
        .or_else(|stop| Err(Fault::new(stop.reason()?)))?
        .adding_to(&mut Vec::new());
    Ok([0, 1].map(|side| {
        Node::sum(
            rows.rows
                .iter()
                .map(|row| rows.term(row, &row.sides[side], approach)),
        )
    }))
}

/// The decision where the provisos are met, which are added to those that are `open`.
pub(in crate::decide) fn decide(
    statement: &Statement,
    domain: &Domain<'_>,
    effort: Effort,
    facts: &Facts<'_>,
    open: &mut Open,
) -> Result<Decision, Fault> {
    let reading = statement.reading(domain)?;
    let difference = statement.sides[0].minus(&statement.sides[1]);

    // Where every remainder is multiplied by zero, the sides are said to be equal.
    if !domain.fixed().is_empty()
        && statement.provisos.is_empty()
        && statement
            .constants()
            .iter()
            .all(|it| matches!(domain.residual(&difference.derivative(*it)), Ok(None)))
    {
        let sides = statement
            .sides
            .each_ref()
            .map(|side| statement.without_remainders(side));
        // Near the point that may be so though it is not everywhere, which the series then shows.
        if let Ok(holds @ Decision::Holds(_)) = identity(domain, &sides, effort) {
            return Ok(holds);
        }
    }
    let ways: Vec<String> = reading.approaches.iter().map(Approach::to_string).collect();
    domain
        .context
        .convention(format!("O(…) is {}", ways.join(" and ")));
    if statement.loose_side() == 0 {
        domain
            .context
            .convention("a remainder on the left alone is read as if it stood on the right");
    }
    let on = |approach, open: &mut Open| {
        on_one_side(
            statement,
            approach,
            domain,
            &reading.depth,
            effort,
            (facts, open),
        )
    };
    let mut decision = Decision::Holds(Support::Proof);
    for approach in &reading.approaches {
        if approach.bounds(domain).1 {
            let reason = "the condition makes another symbol move with the small one";
            return Ok(Decision::Undecided(reason.to_owned()));
        }
        decision = decision.and(on(approach, open)?);
        if let Decision::Refuted(_) = decision {
            break;
        }
    }
    if let (Decision::Holds(_), Some(opposite)) = (&decision, &reading.opposite)
        && let Ok(Decision::Refuted(_)) = on(opposite, &mut Open::default())
    {
        return Ok(Decision::Undecided(format!(
            "it holds {} but not {opposite}; a condition such as x > 0 says which is meant",
            ways[0]
        )));
    }
    Ok(match decision {
        Decision::Refuted(_) if reading.is_ambiguous => Decision::Undecided(format!(
            "it is false {}, but may be meant at zero; a condition such as x > 1 or 0 < x < 1 says which",
            ways[0]
        )),
        other => other,
    })
}

fn on_one_side(
    statement: &Statement,
    approach: &Approach,
    domain: &Domain<'_>,
    depth: &RBig,
    effort: Effort,
    (facts, open): (&Facts<'_>, &mut Open),
) -> Result<Decision, Fault> {
    let (local, mut provisos) = (approach.domain(domain), Vec::new());
    let growth = || Growth::new(statement, approach, domain, &local);
    let rows = match statement.rows(approach, domain, &local, depth) {
        Ok(rows) => rows.adding_to(&mut provisos),
        Err(stop) => return Ok(growth().decision(stop.reason()?)),
    };
    let narrowed = open.narrow(&provisos, facts, &local);
    let mut decision = Decision::Holds(Support::Proof);
    for row in &rows.rows {
        let sides = row
            .sides
            .each_ref()
            .map(|side| approach.with_positive_phase(side));
        // A coefficient that has no value was taken at a singular point, which the formula itself avoids.
        let found = match identity(&narrowed, &sides, effort) {
            Err(fault) if matches!(effort, Effort::Screening(_)) => return Err(fault),
            found => found.unwrap_or_else(|fault| Decision::Undecided(fault.message)),
        };
        decision = match found {
            Decision::Undecided(reason) => return Ok(growth().decision(reason)),
            Decision::Holds(support) => decision.and(Decision::Holds(support)),
            Decision::Refuted(refutation)
                if !matches!(effort, Effort::Screening(_))
                    && growth().contradicts(&refutation.witness) =>
            {
                return Ok(Decision::Undecided(format!(
                    "the series differ, but that is not seen in the formula as written {approach}"
                )));
            }
            Decision::Refuted(mut refutation) => {
                let residual = local
                    .residual(&row.sides[0].minus(&row.sides[1]))?
                    .filter(|_| refutation.residual.is_some());
                refutation.residual =
                    residual.map(|residual| rows.term(row, &residual.node, approach).spelled());
                refutation.witness.subject = Some(match approach.small.as_variable() {
                    Some(_) => format!(
                        "the coefficients of {} {approach}",
                        rows.term(row, &Node::integer(1), approach).spelled()
                    ),
                    None => format!("the terms of order {} {approach}", row.power),
                });
                return Ok(Decision::Refuted(refutation));
            }
        };
    }
    if let Some(shortfall) = rows.shortfall {
        return Ok(Decision::Undecided(format!("{shortfall}, {approach}")));
    } else if !matches!(effort, Effort::Screening(_))
        && Growth::new(statement, approach, domain, &narrowed).is_plainly_unbounded()
    {
        return Ok(Decision::Undecided(format!(
            "this is a defect of the checker: the series agree, but the remainder is seen to be too large {approach}"
        )));
    }
    Ok(decision)
}
