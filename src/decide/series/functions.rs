//! The series of powers and functions: at their singular points, and on the right side of each cut.

use dashu_ratio::RBig;

use super::Stop;
use super::arithmetic::{Series, Terms};
use super::expander::{Expanded, Expander, Tendency};
use crate::decide::exact;
use crate::decide::meaning::{Function, Need, Node, Op, Proviso, Reality, instance};

const AT_A_CUT: &str = "the series meets a branch cut";

/// A series as `lead` h^`power` exp(`exponent`) (1 + `small`).
struct Factored {
    lead: Node,
    power: RBig,
    exponent: Terms,
    small: Series,
}

impl Expander<'_> {
    /// `None` for zero.
    fn factored(&mut self, node: &Node) -> Result<Option<Factored>, Stop> {
        let mut series = self.normalised(node)?;
        let Some((power, written)) = series.terms.pop_first() else {
            return Ok(None);
        };
        let lead =
            exact::tidied(&written, self.probe.domain.context.theory).unwrap_or(written.clone());
        // As it was written, it still shows its factors.
        self.require(Need::NonZero.of(if self.is_steady(&written) {
            &written
        } else {
            &lead
        }))?;
        let exponent = std::mem::take(&mut series.exponent);
        let small = series.scaled(&lead.power(-1), &-&power);
        Ok(Some(Factored {
            lead,
            power,
            exponent,
            small,
        }))
    }

    /// The node's first coefficient, which has its sign.
    fn lead(&mut self, node: &Node) -> Result<Node, Stop> {
        Ok(self
            .factored(node)?
            .map_or(Node::integer(0), |factored| factored.lead))
    }

    /// Requires that these hold all along the approach, as what a formula within the series rests on.
    pub(super) fn maintain(&mut self, provisos: &[Proviso]) -> Result<(), Stop> {
        for proviso @ Proviso { need, subject } in provisos {
            let is_met = match need {
                _ if !self.varies(subject) => self.require(proviso.clone()).is_ok(),
                Need::NonZero | Need::NoKink => self.factored(subject)?.is_some(),
                Need::Positive => {
                    let lead = self.lead(&subject.function(Function::Re))?;
                    self.sign(&lead)?
                }
                Need::Real => self.stays_real(subject),
                Need::Whole => false,
                Need::NoPole => self.of(&subject.function(Function::Gamma)).is_ok(),
                Need::NoJump | Need::Confirmed | Need::Sampled => true,
            };
            if !is_met {
                return Err(Stop::stuck(
                    "a limit inside it was not worked out along the way",
                ));
            }
        }
        Ok(())
    }

    /// Whether the node is real for every small h. If not, it may be all the same.
    fn stays_real(&mut self, node: &Node) -> bool {
        let arguments = node.arguments();
        // What a remainder leaves out may be complex.
        let has_remainder = self.remainders.iter().any(|it| node.depends_on(*it));
        if !has_remainder && exact::is_real(node, self.probe.domain.context.theory) {
            return true;
        }
        let cuts = match node.op() {
            Op::Sum | Op::Product | Op::Whole(_) | Op::Known(_) => Vec::new(),
            Op::Root | Op::Power => vec![arguments[0].clone()],
            Op::Function(function) if function.entry().reality != Reality::Some => Vec::new(),
            Op::Function(function) if !function.entry().equals.is_empty() => {
                return self.stays_real(&instance(function.entry().equals, arguments));
            }
            Op::Function(function) => function.cuts(arguments),
            _ => return false,
        };

        let leads: Result<Vec<Node>, Stop> = cuts
            .iter()
            .map(|cut| {
                if self.varies(cut) {
                    self.lead(cut)
                } else {
                    Ok(cut.clone())
                }
            })
            .collect();
        let signs = leads.ok().and_then(|leads| {
            leads
                .iter()
                .map(|it| self.probe.looks_positive(it))
                .collect::<Option<Vec<_>>>()
        });

        signs.is_some_and(|signs| {
            arguments.iter().all(|argument| self.stays_real(argument))
                && signs.into_iter().all(|sign| self.require(sign).is_ok())
        })
    }

    /// Whether a number is taken to be off the negative real axis. If not, it is on it.
    fn is_off_the_cut(&mut self, value: &Node) -> Result<bool, Stop> {
        if let Some(proviso) = self.probe.looks_positive(value) {
            self.require(proviso)?;
        } else if let Some(height) = self.probe.unless_zero(&value.function(Function::Im))? {
            self.require(Need::NonZero.of(&height))?;
        } else {
            return self.sign(value);
        }
        Ok(true)
    }

    /// Whether the node comes to the negative real axis from below, where the principal angle is −π and not π.
    fn is_below_the_cut(&mut self, node: &Node, lead: &Node) -> Result<bool, Stop> {
        let is_plainly_off = lead.as_constant().is_some_and(|it| *it > RBig::ZERO);
        if is_plainly_off || self.stays_real(node) || self.is_off_the_cut(lead)? {
            return Ok(false);
        }
        let height = self.lead(&node.function(Function::Im))?;
        Ok(!height.is_zero() && !self.sign(&height)?)
    }

    pub(super) fn power(&mut self, node: &Node) -> Expanded {
        let (base, mut others) = (&node.arguments()[0], node.arguments()[1..].to_vec());
        let exponent = match node.op() {
            Op::Whole(power) => Node::integer((*power).into()),
            Op::Root => Node::constant(RBig::ONE / RBig::from(2)),
            _ => others[0].clone(),
        };
        let Some(Factored {
            lead,
            power,
            exponent: growth,
            small,
        }) = self.factored(base)?
        else {
            return match exponent.as_constant() {
                Some(exponent) if *exponent > RBig::ZERO => Ok(Series::constant(Node::integer(0))),
                Some(_) => Err(Stop::NoValue),
                None => {
                    self.maintain(&[Need::Positive.of(&exponent)])?;
                    Ok(Series::constant(Node::integer(0)))
                }
            };
        };
        if self.varies(&exponent) || !self.is_steady(&exponent) {
            return self.with_exponential(&instance("exp(n*log(x))", &[exponent, base.clone()]));
        }
        // A causal root goes by the signs of its other arguments.
        if *node.op() == Op::Root && !others.is_empty() {
            if !self.stays_real(base) && !self.is_off_the_cut(&lead)? {
                return Err(Stop::stuck(AT_A_CUT));
            } else if let Some(proviso) = self.probe.looks_positive(&lead) {
                self.require(proviso)?;
                others.clear();
            }
            for other in &mut others {
                *other = self.lead(other)?;
            }
        }
        let mut factor = Node::new(node.op().clone(), [vec![lead.clone()], others].concat());
        if lead.as_integer() == Some(1) {
            factor = lead.clone();
        }
        if exponent.as_integer().is_none() && self.is_below_the_cut(base, &lead)? {
            factor = factor.times(&match node.op() {
                Op::Root => Node::integer(-1),
                _ => instance("exp(-2*pi*I*x)", std::slice::from_ref(&exponent)),
            });
        }
        let mut binomial = Node::integer(1);
        let series = self.composed(&small, &mut |_, n| {
            if n > 0 {
                binomial = binomial
                    .times(&exponent.minus(&Node::integer(n as i64 - 1)))
                    .over(&Node::integer(n as i64));
            }
            Ok(Series::constant(binomial.clone()))
        })?;
        if let Some(exponent) = exponent.as_constant().filter(|_| growth.is_empty()) {
            return Ok(series.scaled(&factor, &(exponent * &power)));
        }
        let size = self.log_size(&power, growth).scaled(&exponent, &RBig::ZERO);
        Ok(self
            .exponential(size)?
            .times(&series.scaled(&factor, &RBig::ZERO), &self.depth))
    }

    /// The logarithm of h^`power` exp(`exponent`).
    fn log_size(&self, power: &RBig, exponent: Terms) -> Series {
        let logs = self.approach.log.1.times(&Node::constant(power.clone()));
        Series::exact(exponent.into_iter().chain([(RBig::ZERO, logs)]))
    }

    fn logarithm(&mut self, argument: &Node) -> Expanded {
        let Factored {
            lead,
            power,
            exponent,
            small,
        } = self.factored(argument)?.ok_or(Stop::NoValue)?;
        let form = if self.is_below_the_cut(argument, &lead)? {
            "log(x) - 2*pi*I"
        } else {
            "log(x)"
        };
        let series = self.composed(&small, &mut |_, n| {
            let n = n as i64;
            Ok(Series::constant(match n {
                0 if lead.as_integer() == Some(1) => Node::integer(0),
                0 => instance(form, std::slice::from_ref(&lead)),
                _ => Node::integer(2 * (n % 2) - 1).over(&Node::integer(n)),
            }))
        })?;
        Ok(Series::sum(&[series, self.log_size(&power, exponent)]))
    }

    pub(super) fn function(&mut self, function: Function, node: &Node) -> Expanded {
        let (arguments, entry) = (node.arguments(), function.entry());
        let x = &arguments[arguments.len() - 1];
        let rewritten = match function {
            _ if !entry.equals.is_empty() => entry.equals,
            Function::Exp => {
                let exponent = self.of(x)?;
                return self.exponential(exponent);
            }
            Function::Log => return self.logarithm(x),
            Function::Conj | Function::Re | Function::Im => {
                if self.remainders.iter().any(|it| x.depends_on(*it)) {
                    return Err(Stop::stuck(AT_A_CUT));
                }
                let (series, log) = (self.with_exponential(x)?, self.approach.log.0);
                let theory = self.probe.domain.context.theory;
                // The logarithm is real, and must stay outside for the coefficient to be a polynomial in it.
                let part = |term: &Node| match term.function(function) {
                    part if part.depends_on(log) => exact::tidied(&part, theory).unwrap_or(part),
                    part => part,
                };
                return Ok(series.mapped(&part));
            }
            Function::Sign if self.stays_real(x) => {
                return Ok(Series::constant(self.lead(x)?.function(function)));
            }
            Function::Abs if self.stays_real(x) => "sign(x)*x",
            Function::Abs => "sqrt(re(x)^2 + im(x)^2)",
            Function::Sign => "x/abs(x)",
            Function::Arg => "im(log(x))",
            Function::Floor if !self.stays_real(x) => return Err(Stop::stuck(AT_A_CUT)),
            _ if function.is_condition() => {
                let gap = arguments[0].minus(x);
                if !self.stays_real(&gap) {
                    return Err(Stop::stuck("a comparison may not be between real numbers"));
                }
                let lead = self.lead(&gap)?;
                let sign = if lead.is_zero() {
                    0
                } else {
                    2 * i64::from(self.sign(&lead)?) - 1
                };
                return Ok(Series::constant(
                    function.of([sign, 0].map(Node::integer).to_vec()),
                ));
            }
            _ => match self.form_near_its_limit(function, arguments)? {
                Some(form) => form,
                None => return self.smooth(node),
            },
        };
        match self.with_exponential(&instance(rewritten, arguments)) {
            // As x/|x| for sign x, a form may have no value just where the function is expanded.
            Err(Stop::NoValue) if entry.equals.is_empty() && entry.poles.is_empty() => Err(
                Stop::stuck("a function's argument stays at its singular point"),
            ),
            expanded => expanded,
        }
    }

    /// What to expand in place of the function, unless it has a Taylor series where its argument tends.
    fn form_near_its_limit(
        &mut self,
        function: Function,
        arguments: &[Node],
    ) -> Result<Option<&'static str>, Stop> {
        let (entry, last) = (function.entry(), arguments.len() - 1);
        let near = |place: &str| {
            entry
                .near
                .iter()
                .find(|(at, _)| *at == place)
                .map(|(_, form)| *form)
        };
        let x = &arguments[last];
        let form = match self.tendency(x)? {
            _ if arguments[..last]
                .iter()
                .any(|it| self.varies(it) || !self.is_steady(it)) =>
            {
                None
            }
            Tendency::To(limit, _) if self.is_steady(&limit) => {
                let limits = [&arguments[..last], std::slice::from_ref(&limit)].concat();
                let pole =
                    near("pole").filter(|_| limit.as_integer().is_some_and(|whole| whole <= 0));
                if pole.is_some() {
                    pole.filter(|_| limit.as_integer() >= Some(-20))
                } else if !self.is_regular(function, &limits)? {
                    near(&limit.spelled().to_string())
                } else if self.meets_a_cut(function, arguments, &limits)? {
                    near("cut")
                } else {
                    return Ok(None);
                }
            }
            _ if let Some(form) = near("far") => Some(form),
            Tendency::To(lead, _) | Tendency::Away(lead) => match self.stays_real(x) {
                true => near(if self.ends_positive(&lead)? {
                    "inf"
                } else {
                    "-inf"
                })
                .filter(|_| self.is_steady(&lead)),
                false => None,
            },
        };
        form.map(Some)
            .ok_or_else(|| Stop::Stuck(format!("no series of {} is known there", function.name())))
    }

    /// Whether the function is taken to have no singular point at these arguments.
    fn is_regular(&mut self, function: Function, limits: &[Node]) -> Result<bool, Stop> {
        let entry = function.entry();
        if !entry.poles.is_empty() {
            self.require(Need::NoPole.of(&instance(entry.poles, limits)))?;
            return Ok(true);
        } else if function.is_entire(limits) {
            return Ok(true);
        }
        let switches = entry.switches.iter().map(|switch| instance(switch, limits));
        let points: Vec<Node> = switches.chain(function.cuts(limits)).collect();
        for point in &points {
            if self.probe.unless_zero(point)?.is_none() {
                return Ok(false);
            }
        }
        for point in &points {
            self.require(Need::NonZero.of(point))?;
        }
        Ok(true)
    }

    /// Whether the `arguments` come to a cut from beside it. Along it, a function is as smooth as it is off it.
    fn meets_a_cut(
        &mut self,
        function: Function,
        arguments: &[Node],
        limits: &[Node],
    ) -> Result<bool, Stop> {
        for (cut, limit) in function.cuts(arguments).iter().zip(function.cuts(limits)) {
            if !function.is_entire(limits)
                && !self.stays_real(cut)
                && !self.is_off_the_cut(&limit)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
