//! The series of a node, by arithmetic on the series of its parts.

use dashu_ratio::RBig;

use super::Stop;
use super::approach::Approach;
use super::arithmetic::{Series, Terms};
use super::probe::{NO_TAYLOR_SERIES, Probe};
use crate::decide::facts::Facts;
use crate::decide::meaning::{Function, Memo, Need, Node, Op, Proviso, REST, Var, instance};
use crate::decide::{Cost, exact};

/// The most terms of one Taylor series.
const MAX_TERMS: usize = 64;
/// The most operations in a coefficient.
const MAX_SIZE: u32 = 20_000_000;

pub(super) type Expanded = Result<Series, Stop>;

pub(super) struct Expander<'a> {
    pub(super) probe: &'a Probe<'a>,
    pub(super) approach: &'a Approach,
    /// The bounded factor of each `O(…)`.
    pub(super) remainders: &'a [Var],
    /// How many powers past its first term each result keeps.
    pub(super) depth: RBig,
    pub(super) memo: Memo<Series>,
}

/// Where a series tends.
pub(super) enum Tendency {
    /// To this value, with this series left over.
    To(Node, Series),
    /// To infinity, with this first coefficient.
    Away(Node),
}

impl Expander<'_> {
    pub(super) fn varies(&self, node: &Node) -> bool {
        node.depends_on(self.approach.h()) || node.depends_on(REST)
    }

    /// Whether a coefficient keeps one value along the way.
    pub(super) fn is_steady(&self, node: &Node) -> bool {
        let own = [self.approach.log.0, self.approach.far.0];
        !own.iter()
            .chain(self.remainders)
            .any(|it| node.depends_on(*it))
    }

    pub(super) fn require(&self, proviso: Proviso) -> Result<(), Stop> {
        if !self.is_steady(&proviso.subject) {
            return Err(Stop::stuck(
                "a logarithm, a wave or a remainder leads a root, a denominator or a function",
            ));
        }
        self.probe.require(proviso);
        Ok(())
    }

    /// Whether the real part of a coefficient is taken to be positive. If not, it is taken to be negative.
    pub(super) fn sign(&self, node: &Node) -> Result<bool, Stop> {
        let (is_positive, proviso) = (self.probe.likely_sign(node))
            .ok_or(Stop::stuck("the sign of a coefficient cannot be told"))?;
        self.require(proviso).map(|()| is_positive)
    }

    /// The series, with no exponential factor.
    pub(super) fn of(&mut self, node: &Node) -> Expanded {
        let series = self.with_exponential(node)?;
        self.relative_to(series, &Terms::new())?
            .ok_or(Stop::stuck("an exponential outgrows every power"))
    }

    pub(super) fn with_exponential(&mut self, node: &Node) -> Expanded {
        if !self.varies(node) {
            // A function of a bounded remainder is bounded only if it has no singular point.
            let may_grow = |part: &&Node| {
                self.remainders.iter().any(|it| part.depends_on(*it))
                    && !matches!(
                        part.op(),
                        Op::Variable(..)
                            | Op::Sum
                            | Op::Product
                            | Op::Whole(0..)
                            | Op::Function(Function::Exp | Function::Sin | Function::Cos)
                    )
            };
            if self.remainders.iter().any(|it| node.depends_on(*it))
                && node.parts().iter().any(may_grow)
            {
                return Err(Stop::stuck(
                    "a remainder that need not be small stands in a root, a denominator or a function",
                ));
            }
            return Ok(Series::constant(node.clone()));
        } else if let Some(known) = self.memo.get(node) {
            return Ok(known);
        }

        let series = self.expand(node)?;
        if series.terms.len() > 4 * MAX_TERMS
            || series
                .terms
                .values()
                .any(|term| term.measure().size > MAX_SIZE)
        {
            return Err(Stop::stuck("the series passed its limit on work"));
        }
        Ok(self.memo.keep(node, series))
    }

    fn expand(&mut self, node: &Node) -> Expanded {
        let arguments = node.arguments();
        match *node.op() {
            Op::Variable(REST, _) => Ok(Series::unknown_from(RBig::ZERO)),
            Op::Variable(..) => Ok(Series::term(Node::integer(1), RBig::ONE)),
            Op::Sum | Op::Known(_) => {
                let terms = arguments.iter().map(|term| self.with_exponential(term));
                let terms = terms.collect::<Result<_, _>>()?;
                self.sum(terms)
            }
            Op::Product => {
                let first = self.with_exponential(&arguments[0])?;
                arguments[1..].iter().try_fold(first, |product, factor| {
                    Ok(product.times(&self.with_exponential(factor)?, &self.depth))
                })
            }
            Op::Whole(power @ 2..) => {
                let half = self.with_exponential(&arguments[0].power(power / 2))?;
                let square = half.times(&half, &self.depth);
                Ok(if power % 2 == 0 {
                    square
                } else {
                    square.times(&self.with_exponential(&arguments[0])?, &self.depth)
                })
            }
            Op::Whole(_) | Op::Root | Op::Power => self.power(node),
            Op::Function(function) => self.function(function, node),
            Op::Cases => self.cases(arguments),
            Op::Arbitrary(..) => self.smooth(node),
            Op::Antiderivative => Err(Stop::stuck("an integral without limits has no series")),
            _ => self.operation(node),
        }
    }

    /// The series from its first term that is not zero.
    pub(super) fn normalised(&mut self, node: &Node) -> Expanded {
        let mut series = self.with_exponential(node)?;
        while let Some((power, coefficient)) = series.terms.pop_first() {
            if self.probe.unless_zero(&coefficient)?.is_some() {
                series.terms.insert(power, coefficient);
                return Ok(series);
            }
        }
        if series.is_exact() {
            Ok(series)
        } else {
            Err(Stop::Shallow)
        }
    }

    pub(super) fn tendency(&mut self, node: &Node) -> Result<Tendency, Stop> {
        let mut rest = self.of(node)?;
        let mut limit = Node::integer(0);
        while let Some(first) = rest
            .terms
            .first_entry()
            .filter(|first| *first.key() <= RBig::ZERO)
        {
            let (power, coefficient) = first.remove_entry();
            match self.probe.unless_zero(&coefficient)? {
                Some(coefficient) if power < RBig::ZERO => return Ok(Tendency::Away(coefficient)),
                found => limit = found.unwrap_or(limit),
            }
        }
        if rest.order > RBig::ZERO {
            Ok(Tendency::To(limit, rest))
        } else {
            Err(Stop::Shallow)
        }
    }

    /// Σ `coefficient(n)` × `small`ⁿ.
    pub(super) fn composed(
        &mut self,
        small: &Series,
        coefficient: &mut dyn FnMut(&mut Self, usize) -> Expanded,
    ) -> Expanded {
        let (mut terms, mut power) = (vec![coefficient(self, 0)?], small.clone());
        // A first term that is zero must not use up the depth.
        let enough = &self.depth
            + if terms[0].terms.is_empty() {
                small.start().clone()
            } else {
                RBig::ZERO
            };
        while *power.start() < enough && !power.terms.is_empty() {
            if terms.len() > MAX_TERMS {
                return Err(Stop::stuck("the series passed its limit on work"));
            }
            terms.push(coefficient(self, terms.len())?.times(&power, &self.depth));
            power = power.times(small, &self.depth);
        }
        terms.push(Series::unknown_from(power.start().clone()));
        Ok(Series::sum(&terms))
    }

    /// The Taylor series of a node that is smooth in its arguments where they tend.
    pub(super) fn smooth(&mut self, node: &Node) -> Expanded {
        let mut arguments = node.arguments().to_vec();
        let index = arguments
            .iter()
            .position(|argument| self.varies(argument))
            .unwrap_or(0);
        let (limit, small) = match self.tendency(&arguments[index])? {
            Tendency::To(limit, small) if self.is_steady(&limit) => (limit, small),
            _ => return Err(Stop::stuck("a function's argument tends to no limit")),
        };
        let variable = Var::fresh();
        arguments[index] = Node::variable(variable, "x");
        let (mut derivative, theory) = (
            Node::new(node.op().clone(), arguments),
            self.probe.domain.context.theory,
        );
        let is_function = matches!(node.op(), Op::Function(_));
        self.composed(&small, &mut |expander, order| {
            if order > 0 {
                derivative = derivative
                    .derivative(variable)
                    .over(&Node::integer(order as i64));
            }
            let tidy = |node: Node| {
                is_function
                    .then(|| exact::tidied(&node, theory))
                    .flatten()
                    .unwrap_or(node)
            };
            // Left as it is, a high derivative is far longer than it need be.
            if order > 2 {
                derivative = tidy(derivative.clone());
            }
            expander.of(&tidy(derivative.at(variable, &limit)))
        })
    }

    fn cases(&mut self, arguments: &[Node]) -> Expanded {
        let [value, condition, others @ ..] = arguments else {
            return self.with_exponential(arguments.first().ok_or(Stop::stuck("no case applies"))?);
        };
        let condition = self.normalised(condition)?;
        match condition.terms.values().next() {
            None => self.cases(others),
            Some(truth) => {
                self.require(Need::NonZero.of(truth))?;
                self.with_exponential(value)
            }
        }
    }

    /// An integral, a sum, or an operation of the theory.
    fn operation(&mut self, node: &Node) -> Expanded {
        let arguments = node.arguments();
        let is_opaque = |part: &&&Node| {
            self.varies(part)
                && (part.is_costly()
                    || matches!(
                        part.op(),
                        Op::At(_) | Op::Primitive(_) | Op::Iterated { .. }
                    ))
        };
        let closed = exact::tidied(node, self.probe.domain.context.theory);
        if let Some(closed) = closed.filter(|closed| {
            closed.parts().iter().filter(is_opaque).all(|part| {
                matches!(
                    part.op(),
                    Op::Sum | Op::Product | Op::Whole(_) | Op::Known(_)
                )
            })
        }) {
            return self.of(&closed);
        }
        let switches = match node.op() {
            Op::Primitive(primitive) if primitive.0.is_bilinear() => {
                let (first, second) = (
                    self.under_a_binder(&arguments[0])?,
                    self.under_a_binder(&arguments[1])?,
                );
                return Ok(first.product(&second, &self.depth, &|x, y| {
                    primitive.0.rebuilt(node, vec![x.clone(), y.clone()])
                }));
            }
            Op::At(_) if !self.varies(&arguments[0]) => return self.smooth(node),
            Op::At(place) if !self.varies(&arguments[2]) => {
                return Ok(self
                    .under_a_binder(&arguments[0])?
                    .mapped(&|term| term.at(*place, &arguments[2])));
            }
            Op::Primitive(primitive) if primitive.0.cost() < Cost::Solver => {
                Some(primitive.0.switches(arguments))
            }
            Op::Slope(variable, _)
                if !self.varies(&arguments[0])
                    && matches!(arguments[0].op(), Op::Primitive(_))
                    && arguments[0].cost() < Cost::Solver =>
            {
                Some(arguments[0].at(*variable, &arguments[2]).switches())
            }
            _ => None,
        };
        // A number may be the end of the operation's range, so it is approached from one side only.
        let mut watched = switches
            .iter()
            .flatten()
            .chain(arguments)
            .filter(|part| part.depends_on(self.approach.h()))
            .cloned()
            .collect::<Vec<_>>();
        let mut is_smooth = switches.is_some();
        while let Some(part) = watched.pop().filter(|_| is_smooth) {
            is_smooth = matches!(self.tendency(&part)?, Tendency::To(limit, _) if limit.as_constant().is_none());
        }
        if is_smooth {
            for switch in switches.into_iter().flatten() {
                if self.varies(&switch)
                    && let Tendency::To(limit, _) = self.tendency(&switch)?
                {
                    self.require(Need::NonZero.of(&limit))?;
                }
            }
            self.smooth(node)
        } else {
            self.extrapolated(node)
        }
    }

    /// The series of an operand that is used at other points than the formula's own, where no proviso can follow it.
    fn under_a_binder(&mut self, node: &Node) -> Expanded {
        let probe = Probe::new(self.probe.domain);
        let mut expander = Expander {
            probe: &probe,
            depth: self.depth.clone(),
            memo: Memo::default(),
            ..*self
        };
        let series = expander.of(node)?;
        let mut provisos = Vec::new();
        let series = probe.conclude(series).adding_to(&mut provisos);
        let anywhere = self.probe.domain.without_condition();
        if provisos
            .iter()
            .any(|it| !Facts::new(&anywhere, &[]).open(it).is_empty())
        {
            self.probe.has_sampled();
        }
        Ok(series)
    }

    /// A Taylor series whose coefficients are found numerically. If there is none, they do not converge.
    fn extrapolated(&mut self, node: &Node) -> Expanded {
        let Some(symbol) = node
            .symbol(self.approach.h())
            .filter(|_| !node.depends_on(REST) && self.is_steady(node))
        else {
            return Err(Stop::stuck("an integral has no series here"));
        };

        let (mut factorial, h) = (Node::integer(1), self.approach.h());
        let onset = |order| Node::new(Op::Onset(h, order), vec![node.clone(), symbol.clone()]);
        // What grows without bound has terms that this series lacks.
        self.probe.require_convergence(&onset(0))?;
        // The steps of an extrapolation may all come before the scale at which an integral changes.
        let nearer = node.at(h, &Node::integer(2).power(-600));
        if node.contains(|op| matches!(op, Op::Integral(_)))
            && self
                .probe
                .is_far_from_zero(&instance("(x - n)/(1 + abs(n))", &[onset(0), nearer]))
        {
            return Err(Stop::stuck(NO_TAYLOR_SERIES));
        }
        self.composed(
            &Series::term(Node::integer(1), RBig::ONE),
            &mut |_, order| {
                factorial = factorial.times(&Node::integer(order.max(1) as i64));
                Ok(Series::constant(onset(order as u32).over(&factorial)))
            },
        )
    }
}
