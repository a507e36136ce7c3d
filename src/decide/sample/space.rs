//! The points at which formulae are asserted, and the regions that the formulae mark out there.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::decide::domain::{Clause, Domain, Inequality, Specimen, requirements};
use crate::decide::meaning::{Arbitrary, Function, Node, Op, Reality, Var};
use crate::decide::numeric::{self, DOUBLE, LOOK, PRECISE, Point, Scope};
use crate::decide::{Cost, exact};
use crate::formula::{Literal, Relation};

/// The most switches, and the most landmarks, that are watched.
const MAX_WATCHED: usize = 60;

/// One coordinate of a point.
pub(super) struct Unknown {
    pub(super) symbol: Node,
    pub(super) variable: Var,
    /// Whether it describes a wave of a free function.
    pub(super) is_wave: bool,
    pub(super) is_whole: bool,
}

/// On which side of each switch a point lies.
pub(super) type Regime = Vec<bool>;

pub(crate) struct Space {
    pub(super) unknowns: Vec<Unknown>,
    pub(super) clauses: Vec<Clause>,
    /// Formulae at whose zeros a subject changes its nature. The symbols are among them.
    pub(super) switches: Vec<Node>,
    /// Formulae near whose zeros a subject may have a narrow feature.
    pub(super) landmarks: Vec<Node>,
    /// The sizes of the formulae's own numbers.
    pub(super) numbers: Vec<f64>,
    /// Each arbitrary function, as given or as a sum of waves.
    pub(crate) specimens: Vec<Specimen>,
    /// The formulae on those functions, with the fixed values put in.
    pub(crate) subjects: Vec<Node>,
    /// The domain's checks, likewise.
    checks: Vec<Node>,
    pub(super) ranges: &'static str,
}

fn waves(function: &Arbitrary, domain: &Domain<'_>) -> Node {
    let varies = |index| {
        !domain
            .constant
            .iter()
            .any(|(held, at)| **held == *function && *at == index)
    };
    Node::sum((0..domain.waves).map(|_| {
        let amplitude = Node::fresh("").over(&Node::integer(4));
        let coordinates = function
            .coordinates
            .iter()
            .enumerate()
            .filter(|(index, _)| varies(*index));
        let mut phase: Vec<Node> = coordinates.map(|(_, x)| Node::fresh("").times(x)).collect();
        phase.push(Node::fresh(""));
        amplitude.times(&Node::sum(phase).function(Function::Cos))
    }))
}

/// first ≤ last, for each sum whose limits are free, unless the condition says how low the last goes.
fn ranges_of_sums(subjects: &[Node], clauses: &[Clause]) -> Vec<Inequality> {
    let has_floor = |span: &Node| {
        requirements(clauses).any(|(symbol, relation, value)| {
            matches!(relation, Relation::AtLeast | Relation::Greater)
                && value.as_constant().is_some()
                && symbol
                    .as_variable()
                    .is_some_and(|x| span.variables() == [x])
        })
    };
    let mut ranges = Vec::new();
    for (subject, part) in subjects
        .iter()
        .flat_map(|subject| subject.parts().into_iter().map(move |part| (subject, part)))
    {
        if let (Op::Iterated { .. }, [_, _, first, last]) = (part.op(), part.arguments()) {
            let span = last.minus(first);
            let is_free = !span.variables().is_empty()
                && span.variables().iter().all(|x| subject.depends_on(*x));
            if is_free && !span.contains(|op| *op == Op::Infinity) && !has_floor(&span) {
                ranges.push(Inequality {
                    left: first.clone(),
                    relation: Relation::AtMost,
                    right: last.clone(),
                });
            }
        }
    }
    ranges
}

/// Whether a sum's limit holds the variable other than within a function, such as `floor`.
fn is_counted(limit: &Node, variable: Var) -> bool {
    limit.as_variable() == Some(variable)
        || !matches!(limit.op(), Op::Function(_))
            && limit.depends_on(variable)
            && limit.arguments().iter().any(|it| is_counted(it, variable))
}

/// The steady rates at which the phases of a formula's oscillating parts grow with `variable`.
fn rates_of_turning(node: &Node, variable: Var) -> Vec<Node> {
    let rate = |part: &Node| {
        let rate = || Some(part.arguments().last()?.derivative(variable));
        match part.op() {
            Op::Function(Function::Sin | Function::Cos | Function::BesselJ) => rate(),
            Op::Function(Function::Exp) if part.contains(|op| *op == Op::ImaginaryUnit) => {
                Some(rate()?.function(Function::Im))
            }
            _ => None,
        }
    };
    let rates = node.parts().into_iter().filter_map(rate);
    rates
        .filter(|rate| !rate.is_zero() && !rate.depends_on(variable))
        .collect()
}

/// The node at the point, with the arithmetic on fractions done exactly.
pub(super) fn exactly_at(node: &Node, point: &[(Var, f64)]) -> Node {
    let set = |node: Node, (variable, value): &(Var, f64)| {
        node.at(*variable, &Node::constant(Literal::decimal(*value)))
    };
    point.iter().fold(node.clone(), set)
}

impl Space {
    pub(crate) fn new(domain: &Domain<'_>, subjects: &[Node]) -> Self {
        let mut clauses = domain.clauses(&[subjects, &domain.checks].concat());
        let bounded = requirements(&clauses).map(|(side, ..)| side);
        let everything = Node::new(
            Op::Cases,
            subjects
                .iter()
                .chain(bounded)
                .chain(&domain.checks)
                .cloned()
                .collect(),
        );
        let mut specimens: Vec<Specimen> = Vec::new();
        for function in domain.with_values(&everything, |_| true).arbitraries() {
            let given = domain
                .specimens
                .iter()
                .find(|(given, _)| *given == function);
            specimens.push(
                given
                    .cloned()
                    .unwrap_or_else(|| (function.clone(), waves(&function, domain))),
            );
        }
        let subjects: Vec<Node> = subjects
            .iter()
            .map(|subject| domain.fully(subject, &specimens))
            .collect();
        let mut everything = subjects.clone();
        for range in ranges_of_sums(&subjects, &clauses) {
            let [left, right] = [&range.left, &range.right].map(Node::spelled);
            domain
                .context
                .convention(format!("{left} <= {right}, so that a sum has terms"));
            clauses.push(vec![vec![range]]);
        }
        for inequality in clauses.iter_mut().flatten().flatten() {
            for side in [&mut inequality.left, &mut inequality.right] {
                *side = domain.fully(side, &specimens);
                everything.push(side.clone());
            }
            // Enclosures cannot show that π ≤ π.
            let theory = domain.context.theory;
            if inequality.is_constant()
                && let Some(gap) = exact::tidied(&inequality.difference(), theory)
                && gap.is_zero()
            {
                (inequality.left, inequality.right) = (gap.clone(), gap);
            }
        }
        let checks: Vec<Node> = domain
            .checks
            .iter()
            .map(|it| domain.fully(it, &specimens))
            .collect();
        let own = Node::new(Op::Cases, everything);
        let parts = own.parts();
        let everything = Node::new(Op::Cases, [std::slice::from_ref(&own), &checks].concat());
        let counts = |variable| {
            let sums = parts
                .iter()
                .filter(|part| matches!(part.op(), Op::Iterated { .. }));
            sums.flat_map(|sum| &sum.arguments()[2..])
                .any(|limit| is_counted(limit, variable))
        };
        let mut unknowns = Vec::new();
        for (variable, symbol) in everything
            .variables()
            .iter()
            .filter_map(|x| Some((*x, everything.symbol(*x)?)))
        {
            if counts(variable) && !variable.is_whole() {
                domain.context.convention(format!(
                    "{} is whole, as the limit of a sum",
                    symbol.spelled()
                ));
            }
            unknowns.push(Unknown {
                is_wave: matches!(symbol.op(), Op::Variable(_, name) if name.is_empty()),
                is_whole: variable.is_whole() || counts(variable),
                symbol,
                variable,
            });
        }
        let sizes = parts
            .iter()
            .filter_map(|part| Some(part.as_constant()?.to_f64().value().abs()));
        let numbers = sizes
            .filter(|size| size.is_normal())
            .flat_map(|size| [size, size.sqrt(), size.recip()]);
        let mut space = Self {
            unknowns,
            clauses,
            switches: Vec::new(),
            landmarks: Vec::new(),
            numbers: numbers.collect(),
            specimens,
            subjects,
            checks,
            ranges: domain.context.theory.ranges_in_words(),
        };
        space.watch(domain, &everything);
        space
    }

    fn watch(&mut self, domain: &Domain<'_>, everything: &Node) {
        let named = || self.unknowns.iter().filter(|unknown| !unknown.is_wave);
        let mut switches: Vec<Node> = named().map(|unknown| unknown.symbol.clone()).collect();
        let mut landmarks = Vec::new();
        let subjects = Node::new(Op::Cases, self.subjects.clone());
        switches.extend(subjects.switches());
        switches.extend(subjects.switches_at_ends());
        for part in subjects.parts() {
            let argument = || part.arguments()[0].clone();
            let under_a_cut = match part.op() {
                Op::Root
                | Op::Power
                | Op::Function(Function::Arg | Function::Atan | Function::Asinh) => {
                    part.arguments().first()
                }
                Op::Function(function) if function.entry().reality == Reality::Some => {
                    part.arguments().last()
                }
                _ => None,
            };
            // A complex argument crosses a cut where one of its parts changes sign.
            if let Some(z) = under_a_cut
                && z.contains(|op| *op == Op::ImaginaryUnit)
                && !exact::is_real(z, domain.context.theory)
            {
                switches.extend([z.clone(), z.function(Function::Im)]);
            }
            match part.op() {
                // As a tail stops turning, or two factors beat, an integral changes its nature.
                Op::Integral(variable) if part.contains(|op| *op == Op::Infinity) => {
                    let rates = rates_of_turning(&argument(), *variable);
                    for (index, rate) in rates.iter().enumerate() {
                        let beats = rates[..index].iter();
                        switches.extend(beats.flat_map(|it| [rate.minus(it), rate.plus(it)]));
                    }
                    switches.extend(rates);
                }
                // As its terms stop turning, a Fourier series may jump.
                Op::Iterated { index, .. } if part.contains(|op| *op == Op::Infinity) => {
                    for rate in rates_of_turning(&argument(), *index) {
                        let half = rate.over(&Node::integer(2));
                        switches.extend([Function::Sin, Function::Cos].map(|it| half.function(it)));
                    }
                }
                Op::Whole(2..) | Op::Function(Function::Exp | Function::Tanh | Function::Atan) => {
                    landmarks.push(argument())
                }
                Op::Function(Function::Erf | Function::Erfc | Function::Cosh | Function::Asinh) => {
                    landmarks.push(argument())
                }
                _ => {}
            }
        }
        // Whole numbers often make a special case by being equal, or opposite.
        let whole: Vec<&Node> = named().filter(|x| x.is_whole).map(|x| &x.symbol).collect();
        for (index, one) in whole.iter().enumerate() {
            switches.extend(
                whole[..index]
                    .iter()
                    .flat_map(|other| [one.minus(other), other.minus(one), one.plus(other)]),
            );
        }
        let mut distinct = FxHashSet::default();
        for watched in [&mut switches, &mut landmarks] {
            watched.retain(|node| {
                let is_free = node
                    .variables()
                    .iter()
                    .all(|variable| everything.depends_on(*variable));
                is_free
                    && !node.variables().is_empty()
                    && node.cost() == Cost::Arithmetic
                    && distinct.insert(node.clone())
            });
            watched.truncate(MAX_WATCHED);
        }
        (self.switches, self.landmarks) = (switches, landmarks);
    }

    /// The point's regime, if it is surely in the domain.
    pub(super) fn locate(&self, point: &Point) -> Option<Regime> {
        numeric::at(point, DOUBLE, &Budget::part(LOOK), |scope| {
            let meets = |all: &Vec<Inequality>| {
                all.iter().all(|inequality| holds(inequality, scope, point))
            };
            let is_above = |switch| {
                !scope
                    .value(switch)
                    .is_ok_and(|value| value.re().is_negative())
            };
            let is_inside = self.clauses.iter().all(|clause| clause.iter().any(meets));
            is_inside.then(|| self.switches.iter().map(is_above).collect())
        })
        .ok()?
    }

    /// Whether a limit, evaluated as it is written, is seen at this point not to be what its series gave.
    pub(super) fn fails_a_check(&self, point: &Point) -> bool {
        self.checks.iter().any(|check| {
            let at = |bits| {
                numeric::at(point, bits, &Budget::part(20 * LOOK), |scope| {
                    scope.value(check)
                })
                .flatten()
                .ok()?
                .to_integer()
            };
            at(4 * PRECISE).or_else(|| at(16 * PRECISE)) == Some(0)
        })
    }

    /// By how much the point misses the condition.
    pub(super) fn violation(&self, point: &Point) -> f64 {
        numeric::at(point, DOUBLE, &Budget::part(LOOK), |scope| {
            let miss = |inequality: &Inequality| match scope.value(&inequality.difference()) {
                _ if holds(inequality, scope, point) => 0.0,
                Ok(gap) if gap.is_bounded() => f64::MIN_POSITIVE + gap.to_complex().norm().ln_1p(),
                _ => 1e6,
            };
            let least = |clause: &Clause| {
                clause
                    .iter()
                    .map(|all| all.iter().map(miss).sum())
                    .fold(f64::INFINITY, f64::min)
            };
            self.clauses.iter().map(least).sum()
        })
        .unwrap_or(f64::INFINITY)
    }

    /// Each named symbol and arbitrary function, with its value.
    pub(crate) fn assignments(&self, point: &Point) -> [Vec<(String, String)>; 2] {
        let (mut symbols, mut waves) = (Vec::new(), Vec::new());
        for (unknown, coordinate) in self.unknowns.iter().zip(point) {
            if unknown.is_wave {
                waves.push(*coordinate);
            } else {
                let value = coordinate.1 + 0.0;
                let is_ordinary = value == 0.0 || (1e-9..1e12).contains(&value.abs());
                let text = if is_ordinary {
                    value.to_string()
                } else {
                    format!("{value:e}")
                };
                symbols.push((unknown.symbol.spelled().to_string(), text));
            }
        }
        let function = |(function, specimen): &Specimen| {
            let name = Node::arbitrary(function, vec![0; function.coordinates.len()]).spelled();
            (
                name.to_string(),
                exactly_at(specimen, &waves)
                    .spelled()
                    .in_decimals()
                    .to_string(),
            )
        };
        [symbols, self.specimens.iter().map(function).collect()]
    }
}

fn holds(inequality: &Inequality, scope: &Scope<'_>, point: &Point) -> bool {
    let (Ok(left), Ok(right)) = (
        scope.value(&inequality.left),
        scope.value(&inequality.right),
    ) else {
        return false;
    };
    let gap = left - right;
    let exactly = || {
        Some(
            exactly_at(&inequality.difference(), point)
                .as_constant()?
                .partial_cmp(&0.into()),
        )?
    };
    let sign = gap.re().certain_sign().or_else(exactly);
    gap.is_defined()
        && gap.im().contains_zero()
        && sign.is_some_and(|sign| inequality.relation.admits(f64::from(sign as i8)))
}
