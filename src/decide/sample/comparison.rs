//! Compares the two sides of a formula at one point, in as much precision as that takes.

use super::space::exactly_at;
use crate::budget::{self, Budget};
use crate::decide::meaning::{Node, Op, bits};
use crate::decide::numeric::{
    self, DOUBLE, Enclosure, Estimate, LOOK, PRECISE, Point, SEARCH, Scope, Trouble,
};

/// Agreement counts only where the error bound, relative to the largest term, is below this.
const LOOSEST_TOLERANCE: f64 = 1e-7;
/// The same for a value that comes with a caveat, which the verdict then repeats.
const LOOSEST_WITH_CAVEAT: f64 = 1e-5;
/// What is asked of a formula that costs little.
const FAIR_TOLERANCE: f64 = 1e-12;
/// A difference whose error is only estimated counts if it has this many bits: 1000 times the error.
const MARGIN: f64 = 9.0;
/// A term has been tested if it is this many bits above the error of its sum.
const VISIBLE: f64 = 13.0;
const MAX_BITS: u32 = 4096;

/// How the sides compare at one point.
#[derive(Clone, Debug)]
pub(super) enum Finding {
    Agree(Agreement),
    Differ(Difference),
    Unknown(Trouble),
}

#[derive(Clone, Debug)]
pub(super) struct Agreement {
    /// The error bound, relative to the largest term.
    pub(super) tolerance: f64,
    /// For each term, the bits by which it stands out of the error, unless it may be zero.
    pub(super) sights: Vec<Option<f64>>,
    /// |log₂| of the most extreme value on the way.
    spread: f64,
    pub(super) estimate: Option<Estimate>,
}

#[derive(Clone, Debug)]
pub(super) struct Difference {
    pub(super) value: Enclosure,
    pub(super) estimate: Option<Estimate>,
}

pub(super) fn is_visible(sight: f64) -> bool {
    sight >= VISIBLE
}

/// left − right, and the terms that have to cancel for that to vanish.
pub(super) struct Comparison {
    difference: Node,
    /// Each with its sum. The first `outermost` are those of the difference.
    pub(super) terms: Vec<[Node; 2]>,
    outermost: usize,
    /// Whether it is worth any precision.
    pub(super) is_cheap: bool,
    /// The bits of its longest number.
    longest: f64,
    double: Budget,
    /// For high precision, so that it cannot use up what the other points need.
    precise: Budget,
    tails: Budget,
}

fn gather_terms(node: &Node, terms: &mut Vec<Node>) {
    match (node.op(), node.arguments()) {
        (Op::Sum | Op::Known(_), all) => all.iter().for_each(|term| gather_terms(term, terms)),
        (Op::Product, [sign, rest]) if sign.as_integer() == Some(-1) => gather_terms(rest, terms),
        _ => terms.push(node.clone()),
    }
}

impl Comparison {
    pub(super) fn new(difference: Node, [double, precise]: [u64; 2]) -> Self {
        let is_cheap = difference.measure().size < 2000 && !difference.is_costly();
        let mut outermost = Vec::new();
        gather_terms(&difference, &mut outermost);
        let mut terms: Vec<[Node; 2]> = outermost
            .iter()
            .map(|term| [term.clone(), difference.clone()])
            .collect();
        let mut longest = 0;
        for part in outermost
            .iter()
            .filter(|_| difference.measure().size < 2000)
            .flat_map(Node::parts)
        {
            longest = longest.max(part.as_constant().map_or(0, bits));
            if *part.op() == Op::Sum
                && !part.is_costly()
                && part
                    .variables()
                    .iter()
                    .all(|variable| difference.depends_on(*variable))
            {
                terms.extend(
                    part.arguments()
                        .iter()
                        .map(|term| [term.clone(), part.clone()]),
                );
            }
        }
        Self {
            difference,
            terms,
            outermost: outermost.len(),
            is_cheap,
            longest: longest as f64,
            double: Budget::part(double),
            precise: Budget::part(precise),
            tails: Budget::part(2 * SEARCH),
        }
    }

    /// `is_wanted` says which terms still have to be tested. A `deep` look is in high precision
    /// even if double precision agrees.
    pub(super) fn at(
        &self,
        point: &Point,
        deep: bool,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Finding {
        let (mut finding, mut bits) = (self.look(point, DOUBLE), DOUBLE);
        while let Some(more) = self.more_bits(&finding, bits, deep, is_wanted) {
            bits = more;
            finding = match (finding, self.look(point, bits)) {
                (earlier @ Finding::Agree(_), Finding::Unknown(trouble))
                    if trouble != Trouble::Unconfirmed =>
                {
                    return earlier;
                }
                (earlier @ Finding::Unknown(_), Finding::Unknown(Trouble::TooCostly)) => {
                    return earlier;
                }
                (_, later) => later,
            };
        }
        match finding {
            // On the very edge of a switch, only exact fractions tell which side the point is on.
            Finding::Unknown(Trouble::Inaccurate | Trouble::Singular)
                if self.is_cheap && !point.is_empty() =>
            {
                let exact = Self::new(exactly_at(&self.difference, point), [LOOK; 2]);
                match exact.look(&Point::new(), PRECISE) {
                    Finding::Agree(agreement) => Finding::Agree(Agreement {
                        sights: Vec::new(),
                        ..agreement
                    }),
                    Finding::Unknown(Trouble::TooCostly) => finding,
                    other => other,
                }
            }
            _ => finding,
        }
    }

    /// The next precision to try, if the finding at `bits` leaves something to settle.
    fn more_bits(
        &self,
        finding: &Finding,
        bits: u32,
        deep: bool,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Option<u32> {
        let now = f64::from(bits);
        let needed = match finding {
            Finding::Differ(_) => return None,
            Finding::Unknown(Trouble::Singular) if bits > 4 * PRECISE => return None,
            Finding::Unknown(Trouble::Inaccurate | Trouble::Singular | Trouble::Unconfirmed) => {
                3.0 * now
            }
            Finding::Unknown(_) => return None,
            Finding::Agree(Agreement {
                tolerance,
                sights,
                spread,
                ..
            }) => {
                let hidden = sights.iter().enumerate().filter(|(index, sight)| {
                    is_wanted(*index) && sight.is_some_and(|sight| !is_visible(sight))
                });
                let reachable = hidden
                    .filter_map(|(_, sight)| Some(now + 64.0 - (*sight)?))
                    .filter(|bits| *bits <= f64::from(MAX_BITS));
                // Where x is small, sin x − x is as small as its cube: so several times the digits of x.
                let thorough = (192.0 + 6.0 * spread.max(self.longest)).min(f64::from(MAX_BITS));
                let least = match () {
                    _ if deep && bits == DOUBLE => thorough,
                    _ if self.is_cheap && *tolerance > FAIR_TOLERANCE => 2.0 * now,
                    _ => 0.0,
                };
                reachable.fold(least, f64::max)
            }
        };
        let most = if self.is_cheap { MAX_BITS } else { PRECISE };
        (needed > now && bits < most).then(|| (needed as u32).clamp(PRECISE, most))
    }

    fn look(&self, point: &Point, bits: u32) -> Finding {
        let budget = if bits == DOUBLE {
            &self.double
        } else {
            &self.precise
        };
        numeric::at(point, bits, budget, |scope| self.finding(scope))
            .flatten()
            .unwrap_or_else(Finding::Unknown)
    }

    fn finding(&self, scope: &Scope<'_>) -> Result<Finding, Trouble> {
        let (value, estimate) = (scope.value(&self.difference)?, scope.estimate());
        if !value.is_defined() {
            return Err(if self.is_cheap {
                Trouble::Singular
            } else {
                Trouble::Inaccurate
            });
        } else if !value.contains_zero() {
            return match value.accuracy() {
                accuracy if estimate.is_none() || accuracy > MARGIN => {
                    Ok(Finding::Differ(Difference { value, estimate }))
                }
                accuracy if accuracy > 3.0 => Err(Trouble::Unconfirmed),
                _ => Err(Trouble::Inaccurate),
            };
        }
        let terms = self.terms[..self.outermost]
            .iter()
            .map(|[term, _]| magnitude(term, scope));
        let error = value.width().log2_size();
        let tolerance = if value.is_exact() {
            0.0
        } else {
            (error - terms.fold(f64::NEG_INFINITY, f64::max))
                .exp2()
                .max(1e-30)
        };
        let has_caveat = estimate.is_some_and(|estimate| estimate.caveat.is_some());
        let loosest = if has_caveat {
            LOOSEST_WITH_CAVEAT
        } else {
            LOOSEST_TOLERANCE
        };
        if tolerance > loosest || !value.is_bounded() {
            return Err(Trouble::Inaccurate);
        }
        let (mut sights, mut spread) = (Vec::new(), 0.0_f64);
        for [term, sum] in &self.terms {
            // A term in a case that does not apply may have no value.
            let term = scope.value(term).ok().filter(|term| !term.contains_zero());
            spread = spread.max(
                term.as_ref()
                    .map_or(0.0, |term| term.log2_size().abs() / 2.0),
            );
            sights.push(
                term.zip(scope.value(sum).ok())
                    .map(|(term, sum)| term.log2_size() - sum.width().log2_size()),
            );
        }
        for part in self
            .is_cheap
            .then(|| self.difference.parts())
            .into_iter()
            .flatten()
        {
            if let (Op::Function(_), Some(Ok(x))) = (
                part.op(),
                part.arguments()
                    .last()
                    .filter(|x| x.variables().len() <= self.difference.variables().len())
                    .map(|x| scope.value(x)),
            ) && !x.contains_zero()
            {
                spread = spread.max(x.log2_size().abs());
            }
        }
        Ok(Finding::Agree(Agreement {
            tolerance,
            sights,
            spread,
            estimate,
        }))
    }

    /// The difference again, in high precision, with the values of the `sides` if they can be had.
    pub(super) fn confirm(
        &self,
        found: Difference,
        sides: &[Node; 2],
        point: &Point,
    ) -> Result<(Difference, Option<[Enclosure; 2]>), Finding> {
        let found = match self.at_least_precise(found, point) {
            Finding::Differ(found) if found.estimate.is_some_and(|it| it.may_miss) => {
                self.with_tails_bounded(found, point)?
            }
            Finding::Differ(found) => found,
            Finding::Unknown(Trouble::Undefined(cause)) => {
                return Err(Finding::Unknown(Trouble::Undefined(cause)));
            }
            Finding::Unknown(_) => return Err(Finding::Unknown(Trouble::Unconfirmed)),
            agreement => return Err(agreement),
        };
        let is_cheap = sides
            .iter()
            .all(|side| side.measure().size < 2000 && !side.is_costly());
        let ladder: &[u32] = if is_cheap {
            &[PRECISE, 512, MAX_BITS]
        } else {
            &[DOUBLE, PRECISE]
        };
        let (exact, nowhere) = (
            is_cheap.then(|| sides.clone().map(|side| exactly_at(&side, point))),
            Point::new(),
        );
        let (sides, point) = exact
            .as_ref()
            .map_or((sides, point), |exact| (exact, &nowhere));
        let mut shown = Err(Trouble::TooCostly);
        for &bits in ladder {
            let values = numeric::at(
                point,
                bits,
                &Budget::part(SEARCH.min(budget::left() / 2)),
                |scope| {
                    Ok((
                        [scope.value(&sides[0])?, scope.value(&sides[1])?],
                        scope.estimate(),
                    ))
                },
            );
            match values.flatten() {
                Ok(([left, right], _)) if !left.is_defined() || !right.is_defined() => {
                    shown = Err(Trouble::Singular)
                }
                Ok(([left, right], estimate)) => {
                    let gap = &left - &right;
                    // What cancelled exactly must leave the difference that the sides themselves have.
                    let slack =
                        (gap.width() + found.value.width()) * 1000.0 + found.value.modulus() * 1e-3;
                    if gap.widened_in_plane(&slack).is_disjoint(&found.value) && bits > DOUBLE {
                        return Err(Finding::Unknown(Trouble::Unconfirmed));
                    }
                    let is_clear =
                        |side: &Enclosure| side.accuracy() > 30.0 || gap.accuracy() > 30.0;
                    let is_done = is_clear(&left)
                        && is_clear(&right)
                        && (estimate.is_some() || !gap.contains_zero());
                    shown = Ok([left, right]);
                    if is_done {
                        break;
                    }
                }
                Err(Trouble::TooCostly) => break,
                Err(trouble) => shown = shown.or(Err(trouble)),
            }
        }
        match shown {
            Ok(values) => Ok((found, Some(values))),
            Err(Trouble::TooCostly) => Ok((found, None)),
            Err(trouble) => Err(Finding::Unknown(trouble)),
        }
    }

    /// The difference, if it is still there when what lies far out is bounded and not extrapolated.
    fn with_tails_bounded(&self, found: Difference, point: &Point) -> Result<Difference, Finding> {
        let bounded = numeric::at(point, DOUBLE, &self.tails, |scope| {
            scope.bound_tails();
            Some((scope.value(&self.difference).ok()?, scope.estimate()?))
        });
        match bounded {
            Ok(Some((value, estimate))) if value.is_defined() && !value.contains_zero() => {
                let is_alike = !value
                    .widened_in_plane(&(value.modulus() * 1e-9))
                    .is_disjoint(&found.value);
                Ok(Difference {
                    value: if is_alike { found.value } else { value },
                    estimate: Some(estimate),
                })
            }
            _ => Err(Finding::Unknown(Trouble::OnlyEstimated)),
        }
    }

    /// Double precision trusts the system's functions, so no refutation rests on it.
    fn at_least_precise(&self, found: Difference, point: &Point) -> Finding {
        let (mut bits, most) = (
            found.value.bits(),
            if self.is_cheap { MAX_BITS } else { PRECISE },
        );
        let mut finding = Finding::Differ(found);
        while bits < most
            && !matches!(&finding, Finding::Differ(found) if bits >= PRECISE && found.value.accuracy() > 24.0)
        {
            bits = (3 * bits).clamp(PRECISE, most);
            finding = match (finding, self.look(point, bits)) {
                (Finding::Differ(found), Finding::Unknown(_)) if found.value.bits() >= PRECISE => {
                    return Finding::Differ(found);
                }
                (_, later) => later,
            };
        }
        finding
    }
}

/// log₂ of the node's size, or of what cancels within it if it may be zero.
fn magnitude(node: &Node, scope: &Scope<'_>) -> f64 {
    let inner = node
        .arguments()
        .iter()
        .map(|argument| magnitude(argument, scope));
    match (scope.value(node), node.op()) {
        (Ok(value), _) if !value.contains_zero() || value.is_exact() => value.log2_size(),
        (_, Op::Sum | Op::Known(_)) => inner.fold(f64::NEG_INFINITY, f64::max),
        (_, Op::Product) => inner.sum(),
        (_, Op::Whole(power @ 1..)) => inner.sum::<f64>() * f64::from(*power),
        (_, Op::Function(_)) => inner.fold(f64::NEG_INFINITY, f64::max).min(0.0),
        _ => 0.0,
    }
}
