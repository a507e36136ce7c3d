//! Compares the two sides of a formula at many points, and says what that shows.

use rustc_hash::FxHashMap;

use super::comparison::{Comparison, Difference, Finding, is_visible};
use super::draw::{Draws, Sample};
use super::region;
use super::search::{Reach, Search};
use super::space::{Regime, Space};
use crate::budget::{self, Budget};
use crate::decide::decision::{self, Decision, Grounds, Method, Refutation, Support, Witness};
use crate::decide::domain::Domain;
use crate::decide::meaning::{Node, Op, Remark};
use crate::decide::numeric::{self, DOUBLE, LOOK, Point, SEARCH, Trouble};
use crate::decide::{Cost, Effort};
use crate::formula::Fault;

/// The random points of a thorough survey, for a formula that costs little.
const THOROUGH_POINTS: usize = 128;
/// A witness is good enough once the sides differ by this share of their size.
const PLAIN_DIFFERENCE: f64 = 1e-4;

pub(crate) struct Survey<'a> {
    domain: &'a Domain<'a>,
    space: Space,
    effort: Effort,
}

/// What has been found so far.
struct Record<'a> {
    survey: &'a Survey<'a>,
    comparison: Comparison,
    findings: Vec<(Sample, Finding)>,
    /// In each regime, whether each term has been tested, unless it was never other than zero.
    tested: FxHashMap<Regime, Vec<Option<bool>>>,
    /// The plainest so far, with its share.
    refutation: Option<(Refutation, f64)>,
}

impl<'a> Survey<'a> {
    /// The `residual` is left − right without what cancels exactly. It shows smaller faults, and sooner.
    pub(crate) fn new(
        domain: &'a Domain<'a>,
        sides: &[Node; 2],
        residual: Option<&Node>,
        effort: Effort,
    ) -> Self {
        let subjects: Vec<Node> = sides.iter().chain(residual).cloned().collect();
        Self {
            domain,
            space: Space::new(domain, &subjects),
            effort,
        }
    }

    fn difference(&self) -> Node {
        let subjects = &self.space.subjects;
        subjects
            .get(2)
            .cloned()
            .unwrap_or_else(|| subjects[0].minus(&subjects[1]))
    }

    fn record(&self, budgets: [u64; 2]) -> Record<'_> {
        let comparison = Comparison::new(self.difference(), budgets);
        Record {
            survey: self,
            comparison,
            findings: Vec::new(),
            tested: FxHashMap::default(),
            refutation: None,
        }
    }

    /// Tries a proof at a few points, which also shows that its formula has values.
    pub(crate) fn cross_check(&self) -> Result<Decision, Fault> {
        let (mut record, mut draws) = (
            self.record([SEARCH.min(budget::left() / 3); 2]),
            Draws::new(&self.space),
        );
        let wanted = match self.effort {
            _ if self.space.unknowns.is_empty() => 1,
            Effort::Thorough if record.comparison.is_cheap => 16,
            _ if record.comparison.is_cheap => 6,
            _ => 2,
        };
        for attempt in 0..(4 * wanted).min(wanted + 10) {
            let is_spent = record
                .troubles()
                .any(|(_, trouble)| *trouble == Trouble::TooCostly);
            if record.agreeing().count() >= wanted
                || is_spent
                || attempt > 0 && self.space.unknowns.is_empty()
            {
                break;
            }
            let sample = draws.draw(attempt >= 10)?;
            let finding = record.comparison.at(&sample.point, false, &|_| false);
            record.add(sample, finding);
        }
        if let Some((Refutation { witness, .. }, _)) = &record.refutation {
            return Ok(Decision::Undecided(format!(
                "this is a defect of the checker: the algebra finds the sides equal, but {witness}"
            )));
        }
        if let Some((sample, _)) = record
            .agreeing()
            .take(2)
            .find(|(it, _)| self.space.fails_a_check(&it.point))
        {
            let place = decision::place(&self.assignments(&sample.point));
            return Ok(Decision::Undecided(format!(
                "a limit is not seen to be what its series gives{place}"
            )));
        }
        let trouble = record
            .troubles()
            .find(|(_, trouble)| !matches!(trouble, Trouble::Undefined(_)));
        match trouble {
            _ if record.agreeing().count() > 0 => {}
            Some((
                _,
                trouble @ (Trouble::TooCostly | Trouble::Unsupported(_) | Trouble::Inaccurate),
            )) => {
                self.domain.context.remark(Remark::Caveat(format!(
                    "the proof was not tried at any point: {trouble}"
                )));
            }
            _ => return record.conclusion(),
        }
        Ok(Decision::Holds(Support::Proof))
    }

    pub(crate) fn refuted_at_once(&self) -> Option<Decision> {
        let mut record = self.record([SEARCH, LOOK]);
        let sample = Draws::new(&self.space).draw(false).ok()?;
        let finding = record.comparison.at(&sample.point, false, &|_| false);
        record.add(sample, finding);
        Some(Decision::Refuted(Box::new(record.refutation?.0)))
    }

    pub(crate) fn run(&self) -> Result<Decision, Fault> {
        let difference = self.difference();
        let is_heavy = difference.cost() == Cost::Solver;
        let points = match self.effort {
            _ if self.space.unknowns.is_empty() => 1,
            Effort::Thorough if is_heavy => THOROUGH_POINTS / 8,
            Effort::Thorough if difference.measure().size > 200 => THOROUGH_POINTS / 2,
            Effort::Thorough => THOROUGH_POINTS,
            Effort::Routine(points) | Effort::Screening(points) => points,
        };
        let mut record = self.record([u64::MAX, SEARCH * points.div_ceil(THOROUGH_POINTS) as u64]);
        // A witness is kept, though the search for a plainer one runs out.
        match Budget::part(budget::left() / 10 * 9).run(|| self.search(&mut record, points)) {
            Err(spent) if record.refutation.is_none() => {
                return Ok(Decision::Undecided(format!(
                    "{spent}, when {} points had agreed",
                    record.agreeing().count()
                )));
            }
            Ok(Err(fault)) => return Err(fault),
            _ => {}
        }
        record.conclusion()
    }

    fn search(&self, record: &mut Record<'_>, points: usize) -> Result<(), Fault> {
        let (difference, is_thorough) = (self.difference(), self.effort == Effort::Thorough);
        let is_heavy = difference.cost() == Cost::Solver;
        let mut draws = Draws::new(&self.space);
        for count in 0..points {
            if record.is_finished() {
                break;
            }
            record.examine(draws.draw(!is_heavy && 3 * count >= 2 * points)?);
        }
        if !record.is_finished() {
            let is_cheap = record.comparison.is_cheap;
            let has_routes = difference.contains(|op| matches!(op, Op::Primitive(_)));
            let reach = Reach {
                bases: if is_thorough {
                    24
                } else if is_cheap {
                    6
                } else {
                    2
                },
                tries: if is_thorough { 600 } else { 60 },
                regimes: if is_cheap {
                    200
                } else if is_heavy && !is_thorough {
                    0
                } else {
                    points
                },
                others: if is_cheap {
                    300
                } else if is_thorough && !has_routes {
                    24
                } else {
                    0
                },
                longest: if is_cheap || is_thorough {
                    u32::MAX
                } else {
                    16
                },
            };
            let known: Vec<&Sample> = record.findings.iter().map(|(sample, _)| sample).collect();
            let mut search = Search::new(&self.space, reach, &known);
            for sample in search.run(&mut draws) {
                if !record.is_finished() && (!sample.is_on_edge || self.domain.small.is_none()) {
                    record.examine(sample);
                }
            }
            record.seek_hidden_terms(&mut search);
            record.seek_a_plain_witness(&mut search);
            if search.lines.was_cut_short && record.refutation.is_none() {
                let caveat = "the search for other regions passed its limit on work";
                self.domain
                    .context
                    .remark(Remark::Caveat(caveat.to_owned()));
            }
        }
        Ok(())
    }

    /// The size of the larger side, if a reader with double precision could find both.
    fn size_at(&self, point: &Point) -> Option<f64> {
        let size = |side| numeric::value(side, point, &Budget::part(LOOK));
        let [left, right] = [0, 1].map(|side| size(&self.space.subjects[side]));
        Some(left?.norm().max(right?.norm())).filter(|size| size.is_normal())
    }

    fn assignments(&self, point: &Point) -> Vec<(String, String)> {
        let [symbols, functions] = self.space.assignments(point);
        let fixed = self
            .domain
            .fixed()
            .iter()
            .filter(|(symbol, _)| Some(symbol) != self.domain.small.as_ref());
        let fixed = fixed
            .map(|(symbol, value)| (symbol.spelled().to_string(), value.spelled().to_string()));
        symbols.into_iter().chain(fixed).chain(functions).collect()
    }
}

impl Record<'_> {
    /// A thorough survey goes on after a refutation, to tell where the formula did hold.
    fn is_finished(&self) -> bool {
        let goes_on = self.survey.effort == Effort::Thorough
            && self.survey.difference().measure().size <= 50_000
            && budget::left() > budget::VERDICT / 10 * 7;
        let unbounded = self
            .troubles()
            .filter(|(_, it)| **it == Trouble::OnlyEstimated);
        self.refutation.is_some() && !goes_on
            || unbounded.count() > 5
            || self.is_a_divergent_mutant()
    }

    /// Such as an integral to the wrong infinity. It has no value, and each point of it is costly.
    fn is_a_divergent_mutant(&self) -> bool {
        let diverges = |(_, finding): &(Sample, Finding)| {
            matches!(finding, Finding::Unknown(Trouble::NotConverged(_)))
        };
        matches!(self.survey.effort, Effort::Screening(_))
            && self.findings.len() >= 2
            && self.findings.iter().all(diverges)
    }

    /// Terms are tested in each regime anew, where that costs little.
    fn key(&self, sample: &Sample) -> Regime {
        if self.comparison.is_cheap {
            sample.regime.clone()
        } else {
            Regime::new()
        }
    }

    fn examine(&mut self, sample: Sample) {
        let tested = self.tested.get(&self.key(&sample));
        let is_worth_it = self.comparison.is_cheap
            || self.survey.effort == Effort::Thorough
            || sample.point.is_empty();
        let deep = tested.is_none() && is_worth_it && !sample.is_on_edge;
        let is_wanted = |index: usize| tested.is_none_or(|tested| tested[index] != Some(true));
        let finding = self.comparison.at(&sample.point, deep, &is_wanted);
        self.add(sample, finding);
    }

    fn add(&mut self, sample: Sample, mut finding: Finding) {
        if let Finding::Differ(difference) = &finding
            && (!sample.is_on_edge || self.refutation.is_none())
            && let Err(other) = self.refute(&sample.point, difference.clone())
        {
            finding = other;
        }
        if let (Finding::Agree(agreement), false) = (&finding, sample.is_on_edge) {
            let blank = vec![None; self.comparison.terms.len()];
            let tested = self.tested.entry(self.key(&sample)).or_insert(blank);
            for (tested, sight) in tested.iter_mut().zip(&agreement.sights) {
                *tested = (*tested).max(sight.map(is_visible));
            }
        }
        if !sample.is_on_edge
            || !matches!(&finding, Finding::Unknown(it) if *it != Trouble::OnlyEstimated)
        {
            self.findings.push((sample, finding));
        }
    }

    /// Makes the point the witness, if its difference is confirmed and the plainest so far.
    fn refute(&mut self, point: &Point, difference: Difference) -> Result<(), Finding> {
        let Survey { space, effort, .. } = self.survey;
        let sides = [space.subjects[0].clone(), space.subjects[1].clone()];
        let share = |Difference { value, .. }: &Difference| match self.survey.size_at(point) {
            Some(size) if !decision::is_vague(value, value) => value.log2_size() - size.log2(),
            _ => f64::MIN,
        };
        if let Some((_, best)) = self.refutation
            && (best > PLAIN_DIFFERENCE.log2()
                || !self.comparison.is_cheap
                || share(&difference) <= best + 10.0)
        {
            return Ok(());
        }
        let (difference, values) = match effort {
            Effort::Screening(_) => (difference, None),
            _ => self.comparison.confirm(difference, &sides, point)?,
        };
        if !matches!(effort, Effort::Screening(_)) && space.fails_a_check(point) {
            return Err(Finding::Unknown(Trouble::Unconfirmed));
        }
        let mut witness = Witness::new(self.survey.assignments(point), values, &difference.value);
        witness.point = point.clone();
        let refutation = Refutation {
            method: Method::Numeric,
            grounds: difference
                .estimate
                .map_or(Grounds::Enclosures, Grounds::Estimate),
            residual: None,
            witness,
            held: None,
        };
        self.refutation = Some((refutation, share(&difference)));
        Ok(())
    }

    /// A term, and a point at which it was too small to be tested, if no point in that regime tested it.
    fn hidden_terms(&self) -> Vec<(usize, Sample)> {
        let mut hidden: Vec<(usize, Sample)> = Vec::new();
        for (sample, _) in self.agreeing() {
            for (index, tested) in self
                .tested
                .get(&self.key(sample))
                .into_iter()
                .flatten()
                .enumerate()
            {
                let is_listed = hidden
                    .iter()
                    .any(|(term, other)| *term == index && self.key(other) == self.key(sample));
                if *tested == Some(false) && !is_listed {
                    hidden.push((index, sample.clone()));
                }
            }
        }
        hidden
    }

    /// Climbs to where each term that has not been tested is largest.
    fn seek_hidden_terms(&mut self, search: &mut Search<'_>) {
        for (index, sample) in self.hidden_terms().into_iter().take(12) {
            if self.refutation.is_some() || !self.comparison.is_cheap {
                return;
            }
            let [term, sum] = &self.comparison.terms[index];
            let depth = |point: &Point| {
                let is_inside = self
                    .survey
                    .space
                    .locate(point)
                    .is_some_and(|regime| regime == sample.regime);
                numeric::at(point, DOUBLE, &Budget::part(LOOK), |scope| {
                    match (scope.value(term), scope.value(sum)) {
                        (Ok(term), Ok(sum)) if is_inside && !term.contains_zero() => {
                            sum.width().log2_size() - term.log2_size()
                        }
                        _ => f64::INFINITY,
                    }
                })
                .unwrap_or(f64::INFINITY)
            };
            let point = search.lines.descend(sample.point.clone(), &depth, -40.0);
            self.examine(Sample { point, ..sample });
        }
    }

    /// Climbs from a difference that is too small for a reader to check.
    fn seek_a_plain_witness(&mut self, search: &mut Search<'_>) {
        let is_faint = self
            .refutation
            .as_ref()
            .is_some_and(|(_, share)| *share < PLAIN_DIFFERENCE.log2());
        let first = self
            .findings
            .iter()
            .find(|(_, finding)| matches!(finding, Finding::Differ(_)));
        let Some((sample, _)) = first.filter(|_| is_faint && self.comparison.is_cheap) else {
            return;
        };
        let (space, difference) = (&self.survey.space, self.survey.difference());
        let faintness =
            |point: &Point| match numeric::at(point, DOUBLE, &Budget::part(LOOK), |scope| {
                scope.value(&difference)
            })
            .flatten()
            {
                Ok(value)
                    if !value.contains_zero()
                        && space.locate(point).is_some()
                        && self.survey.size_at(point).is_some() =>
                {
                    -value.log2_size()
                }
                _ => f64::INFINITY,
            };
        let point = search.lines.descend(sample.point.clone(), &faintness, 1.0);
        if let Some(regime) = space.locate(&point) {
            self.examine(Sample {
                point,
                regime,
                is_on_edge: false,
            });
        }
    }

    fn agreeing(&self) -> impl Iterator<Item = (&Sample, f64)> {
        self.findings
            .iter()
            .filter_map(|(sample, finding)| match finding {
                Finding::Agree(agreement) => Some((sample, agreement.tolerance)),
                _ => None,
            })
    }

    fn troubles(&self) -> impl Iterator<Item = (&Sample, &Trouble)> {
        self.findings
            .iter()
            .filter_map(|(sample, finding)| match finding {
                Finding::Unknown(trouble) => Some((sample, trouble)),
                _ => None,
            })
    }

    /// Whether a point agrees in the sample's regime; or, where points are dear, on each of its sides.
    fn is_vouched_for(&self, sample: &Sample) -> bool {
        let others = || {
            self.agreeing()
                .filter(|(other, _)| !other.is_on_edge)
                .map(|(other, _)| &other.regime)
        };
        if self.comparison.is_cheap {
            return others().any(|regime| *regime == sample.regime);
        }
        let mut sides = sample.regime.iter().enumerate();
        others().count() > 0
            && sides.all(|(switch, side)| others().any(|regime| regime[switch] == *side))
    }

    fn conclusion(mut self) -> Result<Decision, Fault> {
        let Survey {
            space,
            effort,
            domain,
        } = self.survey;
        if let Some((mut refutation, _)) = self.refutation.take() {
            let known = self.findings.iter().filter(|(sample, finding)| {
                !sample.is_on_edge && !matches!(finding, Finding::Unknown(_))
            });
            let outcomes: Vec<(&[bool], bool)> = known
                .map(|(sample, finding)| (&sample.regime[..], matches!(finding, Finding::Agree(_))))
                .collect();
            refutation.held = region::describe(&space.switches, &outcomes)
                .filter(|_| *effort == Effort::Thorough);
            return Ok(Decision::Refuted(Box::new(refutation)));
        }
        if self.is_a_divergent_mutant() {
            return Err(Fault::new("the formula converges at no point tried"));
        }
        let (points, skipped) = (self.agreeing().count(), self.troubles().count());
        let undefined = self
            .troubles()
            .filter(|(_, trouble)| matches!(trouble, Trouble::Undefined(_)))
            .count();
        // A formula says nothing where it has no value. But a route may just decline to give one.
        let doubt = self.troubles().find(|(sample, trouble)| match trouble {
            Trouble::Unconfirmed | Trouble::OnlyEstimated => true,
            Trouble::Undefined(_) if self.comparison.is_cheap => points == 0,
            _ => !self.is_vouched_for(sample),
        });
        let is_thin = points < 3 * (skipped - undefined)
            || !self.comparison.is_cheap && 2 * points < undefined;
        match doubt.or(self.troubles().next().filter(|_| is_thin)) {
            Some((_, Trouble::Undefined(cause))) if undefined == self.findings.len() => {
                return Err(Fault::new(format!(
                    "the formula has no value at any point tried: {cause}"
                )));
            }
            Some((sample, trouble)) => {
                let place = decision::place(&self.survey.assignments(&sample.point));
                return Ok(Decision::Undecided(format!(
                    "{trouble}{place}; {points} of {} points agreed",
                    self.findings.len()
                )));
            }
            None => {}
        }
        if let Some((index, sample)) = self.hidden_terms().first() {
            let term: String = self.comparison.terms[*index][0]
                .spelled()
                .to_string()
                .chars()
                .take(200)
                .collect();
            let place = decision::place(&self.survey.assignments(&sample.point));
            return Ok(Decision::Undecided(format!(
                "the term {term} is too small beside the others to be tested{place}"
            )));
        }
        for (_, finding) in &self.findings {
            if let Finding::Agree(agreement) = finding
                && let Some(caveat) = agreement.estimate.and_then(|estimate| estimate.caveat)
            {
                domain.context.remark(Remark::Caveat(caveat.to_owned()));
            }
        }
        // Rounded up to a power of ten. Two signs agree with no error at all.
        let tolerance = self
            .agreeing()
            .map(|(_, tolerance)| tolerance)
            .fold(0.0, f64::max);
        let tolerance = format!("1e{}", tolerance.log10().ceil())
            .parse()
            .unwrap_or(0.0);
        Ok(Decision::Holds(Support::Samples {
            points,
            skipped,
            tolerance,
        }))
    }
}
