//! Decides one `left = right`. `docs/reviewing/verdicts.md` says what each verdict rests on.

use super::cases::Open;
use super::decision::{Decision, Grounds, Method, Refutation, Support, Witness};
use super::domain::{Domain, Restriction};
use super::exact::{MAX_TERMS, Obstacle, Residual};
use super::facts::Facts;
use super::meaning::{
    Context, Definition, Function, Glossary, Need, Node, Op, Remark, Resolver, Statement, Var,
};
use super::sample::Survey;
use super::{Theory, prove, series};
use crate::budget::{Budget, VERDICT};
use crate::formula::{Condition, Equation, Fault};

/// A residual of more terms than this helps no reader.
const MAX_SHOWN_TERMS: usize = 40;

/// How much a decision may cost, and how much it says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For one formula that a person waits on: many points, and where it held if it is refuted.
    Thorough,
    /// For a file of claims: this many random points, and a stop at the first confirmed counterexample.
    Routine(usize),
    /// For a mutant: like routine, but nothing is confirmed, and a proof needs no witness.
    Screening(usize),
}

impl Effort {
    pub(super) const AT_AN_EDGE: Self = Self::Routine(8);

    /// How many formulae's worth of work it may take. A claim may ask for any number of points.
    pub(crate) fn weight(self) -> usize {
        match self {
            Self::Thorough => 1,
            Self::Routine(points) | Self::Screening(points) => points.div_ceil(64).max(1),
        }
    }

    fn looks_at_edges(self, decision: &Decision) -> bool {
        matches!(decision, Decision::Holds(_)) && !matches!(self, Self::Screening(_))
    }
}

/// The setting in which formulae are decided.
pub(crate) struct Judge<'a> {
    pub(crate) context: Context<'a>,
    condition: Condition,
    restriction: Restriction,
    /// How many splits into cases have led to it.
    pub(super) depth: usize,
}

impl From<Obstacle> for Fault {
    fn from(obstacle: Obstacle) -> Self {
        Self::new(match obstacle {
            Obstacle::TooLarge => format!(
                "the formula is too large: multiplying it out passes the limit of {MAX_TERMS} terms"
            ),
            Obstacle::DivisionByZero => "the formula divides by zero".to_owned(),
        })
    }
}

impl<'a> Judge<'a> {
    /// A fault's place is in the condition.
    pub(crate) fn new(
        theory: &'a dyn Theory,
        glossary: &'a Glossary,
        condition: &Condition,
    ) -> Result<Self, Fault> {
        let context = Context::new(theory, glossary);
        let restriction = Domain::new(condition, &context)?.restriction;
        Ok(Self {
            context,
            condition: condition.clone(),
            restriction,
            depth: 0,
        })
    }

    /// The judge of one case.
    pub(super) fn within(&self, restriction: Restriction) -> Self {
        Self {
            context: self.context.afresh(),
            condition: self.condition.clone(),
            restriction,
            depth: self.depth + 1,
        }
    }

    pub(crate) fn domain(&self) -> Domain<'_> {
        Domain {
            context: &self.context,
            restriction: self.restriction.clone(),
        }
    }

    pub(super) fn statement(&self, equation: &Equation) -> Result<Statement, Fault> {
        Resolver::new(&self.context, Some(&self.domain())).statement(equation, self.depth > 0)
    }

    /// The two sides; with a remainder, their expansions up to it. No verdict may rest on them.
    pub(crate) fn sides(&self, equation: &Equation) -> Result<[Node; 2], Fault> {
        let statement = self.statement(equation)?;
        if statement.remainders.is_empty() {
            Ok(statement.sides)
        } else {
            series::truncated(&statement, &self.domain())
        }
    }

    /// What is left of left − right on the domain; `None` proves the two equal.
    pub(crate) fn residual(&self, [left, right]: &[Node; 2]) -> Result<Option<Residual>, Obstacle> {
        self.domain().residual(&left.minus(right))
    }

    /// What the decisions so far have relied on.
    pub(crate) fn remarks(&self) -> Vec<Remark> {
        self.context.remarks()
    }

    pub(crate) fn decide(&self, equation: &Equation, effort: Effort) -> Result<Decision, Fault> {
        let budget = Budget::part(VERDICT.saturating_mul(effort.weight() as u64));
        (budget.run(|| self.verdict(equation, effort))).unwrap_or_else(|spent| Ok(spent.into()))
    }

    fn verdict(&self, equation: &Equation, effort: Effort) -> Result<Decision, Fault> {
        let (statement, domain) = (self.statement(equation)?, self.domain());
        if let Some(name) = self.twice_used(&statement.sides) {
            let glossary = self.context.glossary.without(&name);
            let judge = Judge::new(self.context.theory, &glossary, &self.condition)?;
            self.context.convention(format!("{name} is the built-in symbol though it is declared, since a built-in name depends on it"));
            let decision = judge.decide(equation, effort);
            judge
                .remarks()
                .into_iter()
                .for_each(|remark| self.context.remark(remark));
            return decision;
        }
        self.note_conventions(&statement.sides, &domain);
        let (facts, mut open) = (Facts::new(&domain, &statement.written), Open::default());
        let decided = match &statement.obstacle {
            Some(reason) => Ok(Decision::Undecided(reason.clone())),
            // Nothing is asserted in such a case.
            None if self.depth > 0 && Facts::new(&domain, &statement.sides).has_no_value() => {
                open.narrow(&statement.provisos, &facts, &domain);
                Ok(Decision::Holds(Support::Proof))
            }
            None if statement.remainders.is_empty() => {
                let decided = identity(
                    &open.narrow(&statement.provisos, &facts, &domain),
                    &statement.sides,
                    effort,
                );
                open.excusing(decided)
            }
            None => series::decide(&statement, &domain, effort, &facts, &mut open),
        };
        let decision = self.settled(equation, effort, decided?, open, &facts);
        Ok(self.within_the_theory(equation, effort, decision))
    }

    /// A formula that is false only where the theory does not reach is not refuted by it.
    fn within_the_theory(
        &self,
        equation: &Equation,
        effort: Effort,
        decision: Decision,
    ) -> Decision {
        let (Decision::Refuted(_), Some((values, reason))) = (
            &decision,
            self.context.theory.reach(equation, self.context.glossary),
        ) else {
            return decision;
        };
        let domain = self.domain();

        let is_met = |(symbol, value): &(Node, Node)| {
            matches!(domain.residual(&symbol.minus(value)), Ok(None))
        };
        if values.iter().all(is_met) {
            return decision;
        }
        let free: Vec<_> = values.iter().filter(|it| !is_met(it)).cloned().collect();
        let case = domain.narrowed(&free);
        match case.map(|case| self.within(case.restriction).decide(equation, effort)) {
            Some(Ok(refuted @ Decision::Refuted(_))) => refuted,
            _ => Decision::Undecided(reason.to_owned()),
        }
    }

    /// An unconfirmed refutation at a first point, with no algebra.
    pub(crate) fn refuted_at_once(&self, equation: &Equation) -> Option<Decision> {
        let sides = self.sides(equation).ok()?;
        Survey::new(&self.domain(), &sides, None, Effort::Screening(1)).refuted_at_once()
    }

    /// A declared symbol whose built-in namesake is in the formula too, as V is within `alpha`.
    fn twice_used(&self, [left, right]: &[Node; 2]) -> Option<String> {
        let both = left.minus(right);
        let symbols = both
            .variables()
            .iter()
            .filter_map(|variable| both.symbol(*variable));
        let mut built_in =
            symbols.filter(|symbol| symbol.as_variable().is_some_and(Var::is_reserved));
        built_in.find_map(|symbol| {
            let name = symbol.spelled().to_string();
            let Definition::Symbol(declared) = self.context.glossary.get(&name)? else {
                return None;
            };
            let variable = declared.as_variable()?;
            (both.depends_on(variable) || self.domain().mentions(variable)).then_some(name)
        })
    }

    fn note_conventions(&self, [left, right]: &[Node; 2], domain: &Domain<'_>) {
        let both = domain.with_values(&left.minus(right), |_| true);
        self.context
            .theory
            .conventions(&both)
            .into_iter()
            .for_each(|text| self.context.convention(text));
        if both.contains(|op| {
            matches!(
                op,
                Op::Root | Op::Power | Op::Function(Function::Log | Function::Arg)
            )
        }) {
            self.context
                .convention("roots, powers and logarithms are principal");
        }
        let is_about_reality = |op: &Op| {
            matches!(
                op,
                Op::Root
                    | Op::Function(Function::Abs | Function::Conj | Function::Re | Function::Im)
            )
        };
        if !both.variables().is_empty() && both.contains(is_about_reality) {
            self.context.convention("symbols are real");
        }
    }
}

/// Decides whether the sides are equal wherever on the domain both have values.
pub(super) fn identity(
    domain: &Domain<'_>,
    sides: &[Node; 2],
    effort: Effort,
) -> Result<Decision, Fault> {
    let is_screening = matches!(effort, Effort::Screening(_));
    let difference = sides[0].minus(&sides[1]);
    let residual = domain.residual(&difference)?;
    let is_proved = |residual: &Residual| !residual.is_proof && prove::zero(&residual.node, domain);
    // Most mutants are false, and one point shows that sooner than a proof fails.
    let Some(residual) = residual.filter(|residual| is_screening || !is_proved(residual)) else {
        return match effort {
            Effort::Screening(_) => Ok(Decision::Holds(Support::Proof)),
            _ if difference.measure().size > 2000 => {
                Survey::new(&domain.on_one_wave(), sides, None, effort).cross_check()
            }
            _ => Survey::new(domain, sides, None, effort).cross_check(),
        };
    };
    if residual.is_proof && is_screening {
        return Ok(Decision::Refuted(Box::new(Refutation {
            method: Method::Exact,
            grounds: Grounds::Algebra,
            residual: None,
            witness: Witness::default(),
            held: None,
        })));
    }
    let is_readable =
        !is_screening && residual.terms <= MAX_SHOWN_TERMS && residual.node.measure().size <= 2000;
    let sampled = sample(domain, sides, &residual, effort)?;
    if is_screening && matches!(sampled, Decision::Undecided(_)) && is_proved(&residual) {
        return Ok(Decision::Holds(Support::Proof));
    }
    // δ is zero wherever it can be sampled.
    if matches!(sampled, Decision::Holds(_))
        && let Some(x) = residual
            .node
            .impulses()
            .into_iter()
            .find(|x| !Facts::new(domain, &[]).is_never_zero(x))
    {
        return Ok(Decision::Undecided(format!(
            "the sides agree where {}, and no point can show what dirac adds elsewhere",
            Need::NonZero.of(x)
        )));
    }
    if effort.looks_at_edges(&sampled)
        && let Some(fault) = fault_at_a_jump(domain, sides, &residual.node)
    {
        return Ok(fault);
    }
    Ok(match sampled {
        Decision::Refuted(mut refutation) => {
            refutation.residual = is_readable.then(|| residual.node.spelled());
            if residual.is_proof {
                (refutation.method, refutation.grounds, refutation.held) =
                    (Method::Exact, Grounds::Algebra, None);
            }
            Decision::Refuted(refutation)
        }
        // The domain may be just the zeros of the residual. But then it agrees with no error at all.
        Decision::Holds(Support::Samples { tolerance, .. })
            if residual.is_proof && tolerance > 1e-25 && domain.is_whole_space() =>
        {
            Decision::Undecided(
                "the sides differ as formulae, but no point was found that shows it".to_owned(),
            )
        }
        other => other,
    })
}

/// Tries the very places where the formula may jump: its steps, and the ends that the domain includes.
fn fault_at_a_jump(domain: &Domain<'_>, sides: &[Node; 2], residual: &Node) -> Option<Decision> {
    let has_steps = residual.contains(Op::may_jump) && !residual.is_costly();
    let may_jump = |op: &Op| op.may_jump() || matches!(op, Op::Infinity | Op::ImaginaryUnit);
    let [steps, ends] = [
        has_steps.then(|| residual.switches()),
        residual.contains(may_jump).then(|| domain.closed_ends()),
    ]
    .map(|zeros| domain.edges(&zeros.filter(|_| domain.small.is_none()).unwrap_or_default()));
    let difference = sides[0].minus(&sides[1]);
    let fault = |edge: &Domain<'_>, is_end: bool| match identity(edge, sides, Effort::AT_AN_EDGE)
        .ok()?
    {
        Decision::Holds(_) => None,
        // At an irrational step no enclosure tells the side, but algebra may.
        Decision::Undecided(_) if !is_end && !edge.residual(&difference).ok()??.is_proof => None,
        fault => Some(fault),
    };
    let at_steps = steps.iter().filter_map(|edge| fault(edge, false));
    let at_ends = ends.iter().filter_map(|edge| fault(edge, true));
    at_steps.chain(at_ends).reduce(Decision::and)
}

fn sample(
    domain: &Domain<'_>,
    sides: &[Node; 2],
    residual: &Residual,
    effort: Effort,
) -> Result<Decision, Fault> {
    // Multiplied out, a formula may be far longer and less accurate than it was.
    let size = sides[0]
        .measure()
        .size
        .saturating_add(sides[1].measure().size);
    let subject = (residual.is_proof || residual.node.measure().size / 3 <= size.max(100))
        .then_some(&residual.node);
    let survey = |domain: &Domain<'_>| Survey::new(domain, sides, subject, effort).run();
    // A long residual is costly on three waves, and one wave is nearly always enough to refute it.
    let is_long = residual.terms > 100 && !residual.node.arbitraries().is_empty();
    match is_long.then(|| survey(&domain.on_one_wave())) {
        Some(refuted @ Ok(Decision::Refuted(_))) => refuted,
        _ => survey(domain),
    }
}
