//! What outgrows every power, or turns without end: the exponential factor of a series.

use dashu_ratio::RBig;

use super::Stop;
use super::arithmetic::{Series, Terms};
use super::expander::{Expanded, Expander};
use super::probe::NOT_TOLD_FROM_ZERO;
use crate::decide::exact;
use crate::decide::meaning::{Function, Node, Op, Var};

/// What falls faster than every power is taken to be as small as this one.
const FLAT: i32 = 99;
/// The highest power of a logarithm in a coefficient.
const MAX_LOGS: usize = 24;

/// The coefficient of each power of `log`, from the zeroth.
pub(super) fn by_logs(node: &Node, log: Var) -> Result<Vec<Node>, Stop> {
    let mut derivative = node.clone();
    let mut coefficients = vec![node.at(log, &Node::integer(0))];
    while derivative.depends_on(log) {
        if coefficients.len() > MAX_LOGS {
            return Err(Stop::stuck(
                "a coefficient is no polynomial in the logarithm",
            ));
        }
        derivative = derivative
            .derivative(log)
            .over(&Node::integer(coefficients.len() as i64));
        coefficients.push(derivative.at(log, &Node::integer(0)));
    }
    Ok(coefficients)
}

impl Expander<'_> {
    /// Whether a coefficient, which may hold log h, tends to the positive side.
    pub(super) fn ends_positive(&mut self, coefficient: &Node) -> Result<bool, Stop> {
        for (logs, part) in by_logs(coefficient, self.approach.log.0)?
            .iter()
            .enumerate()
            .rev()
        {
            if let Some(part) = self.probe.unless_zero(part)? {
                return Ok(self.sign(&part)? == (logs % 2 == 0));
            }
        }
        Err(Stop::stuck(NOT_TOLD_FROM_ZERO))
    }

    /// The terms that are not zero.
    pub(super) fn pruned(&self, terms: &Terms) -> Result<Terms, Stop> {
        let mut kept = Terms::new();
        for (power, coefficient) in terms {
            kept.extend(
                self.probe
                    .unless_zero(coefficient)?
                    .map(|it| (power.clone(), it)),
            );
        }
        Ok(kept)
    }

    /// The series as a multiple of exp(`exponent`), or `None` if it outgrows that.
    pub(super) fn relative_to(
        &mut self,
        mut series: Series,
        exponent: &Terms,
    ) -> Result<Option<Series>, Stop> {
        let excess = self.pruned(&series.exponent_over(exponent))?;
        series = match excess.first_key_value() {
            None => series,
            Some(_) if series.is_exact() && series.terms.is_empty() => series,
            Some((power, lead)) if power.is_zero() => {
                let rate = exact::tidied(
                    &lead.derivative(self.approach.log.0),
                    self.probe.domain.context.theory,
                );
                let shift = rate.as_ref().and_then(Node::as_constant);
                series.scaled(
                    &Node::integer(1),
                    shift.ok_or(Stop::stuck("a power is not a fraction"))?,
                )
            }
            Some((_, lead)) if self.ends_positive(lead)? => return Ok(None),
            Some(_) => Series::unknown_from(FLAT.into()),
        };
        series.exponent = exponent.clone();
        Ok(Some(series))
    }

    /// The sum, as a multiple of the largest exponential in it.
    pub(super) fn sum(&mut self, terms: Vec<Series>) -> Expanded {
        let mut all: Vec<Series> = Vec::new();
        for term in terms
            .into_iter()
            .filter(|it| !it.is_exact() || !it.terms.is_empty())
        {
            let largest = all
                .first()
                .map_or(&term.exponent, |first| &first.exponent)
                .clone();
            match self.relative_to(term.clone(), &largest)? {
                Some(term) => all.push(term),
                None => {
                    let mut smaller = Series::unknown_from(FLAT.into());
                    smaller.exponent = term.exponent.clone();
                    all = vec![term, smaller];
                }
            }
        }
        Ok(Series::sum(&all))
    }

    /// The exponential of a series that has no exponential factor itself.
    pub(super) fn exponential(&mut self, mut small: Series) -> Expanded {
        if small.order <= RBig::ZERO {
            return Err(Stop::Shallow);
        }
        let (log, zero) = (self.approach.log.0, Node::integer(0));
        let mut large = Terms::new();
        while let Some(first) = small
            .terms
            .first_entry()
            .filter(|first| *first.key() <= RBig::ZERO)
        {
            let (power, coefficient) = first.remove_entry();
            large.insert(power, coefficient);
        }
        let mut large = self.pruned(&large)?;
        let mut factor = zero.clone();
        if let Some(last) = large.get_mut(&RBig::ZERO) {
            let parts = by_logs(last, log)?;
            if parts
                .iter()
                .skip(2)
                .any(|it| !matches!(self.probe.unless_zero(it), Ok(None)))
            {
                return Err(Stop::stuck("an exponent holds a power of a logarithm"));
            }
            (factor, *last) = (
                parts[0].clone(),
                parts.get(1).unwrap_or(&zero).times(&self.approach.log.1),
            );
        }
        if !large
            .values()
            .chain([&factor])
            .all(|it| self.is_steady(&it.at(log, &Node::integer(1))))
        {
            return Err(Stop::stuck("an exponent does not settle"));
        }
        let [growth, phase] = [Function::Re, Function::Im].map(|part| {
            self.pruned(
                &large
                    .iter()
                    .map(|(power, it)| (power.clone(), it.function(part)))
                    .collect(),
            )
        });
        let mut term = Node::integer(1);
        let mut series = self.composed(&small, &mut |_, n| {
            term = term.over(&Node::integer(n.max(1) as i64));
            Ok(Series::constant(term.clone()))
        })?;
        let phase = phase?;
        if !phase.is_empty() && self.approach.is_whole() {
            // At whole numbers a wave may stand still, so all that is known is that it is bounded.
            series = Series::unknown_from(RBig::ZERO);
        } else if !phase.is_empty() {
            factor =
                factor.plus(&Node::leaf(Op::ImaginaryUnit).times(&self.approach.phase(&phase)));
        }
        if !factor.is_zero() {
            series = series.scaled(&factor.function(Function::Exp), &RBig::ZERO);
        }
        series.exponent = growth?;
        // A fractional power of h is no exponential.
        let rate = series
            .exponent
            .get(&RBig::ZERO)
            .and_then(|it| exact::tidied(&it.derivative(log), self.probe.domain.context.theory));
        if let Some(shift) = rate.as_ref().and_then(Node::as_constant) {
            series.exponent.remove(&RBig::ZERO);
            series = series.scaled(&Node::integer(1), shift);
        }
        Ok(series)
    }
}
