//! Where a claim is asserted: the values that its condition fixes, and the bounds on the rest.

use std::ops::Deref;
use std::sync::Arc;

use super::exact::{self, Obstacle, Residual};
use super::facts::Facts;
use super::meaning::{Arbitrary, Context, Function, Need, Node, Op, Proviso, Resolver, Var};

use crate::formula::{Comparison, Condition, Fault, Relation};

const NOT_KNOWN: &str =
    "a condition cannot hold O(…), the derivative of a step, or a limit that is not known exactly";

/// `left relation right`.
#[derive(Clone)]
pub(crate) struct Inequality {
    pub(crate) left: Node,
    pub(crate) relation: Relation,
    pub(crate) right: Node,
}

impl Inequality {
    pub(crate) fn difference(&self) -> Node {
        self.left.minus(&self.right)
    }

    pub(super) fn is_constant(&self) -> bool {
        self.left.variables().is_empty() && self.right.variables().is_empty()
    }
}

/// Alternatives, one of which must hold in full.
pub(crate) type Clause = Vec<Vec<Inequality>>;

/// An arbitrary function, and the formula that stands for it.
pub(crate) type Specimen = (Arc<Arbitrary>, Node);

/// The inequalities that must all hold, each read from both of its sides.
pub(crate) fn requirements(clauses: &[Clause]) -> impl Iterator<Item = (&Node, Relation, &Node)> {
    let required = clauses
        .iter()
        .filter(|clause| clause.len() == 1)
        .flat_map(|clause| &clause[0]);
    required.flat_map(|it| {
        [
            (&it.left, it.relation, &it.right),
            (&it.right, it.relation.reversed(), &it.left),
        ]
    })
}

/// The node with each symbol written out that is, in the end, a formula in these variables.
fn written_out(node: &Node, written: &[(Var, Node)], variables: &[Var]) -> Node {
    let mut node = node.clone();
    for (index, (symbol, value)) in written.iter().enumerate() {
        if node.depends_on(*symbol) && !variables.contains(symbol) {
            let others = [&written[..index], &written[index + 1..]].concat();
            let value = written_out(value, &others, variables);
            if variables.iter().any(|variable| value.depends_on(*variable)) {
                node = node.at(*symbol, &value);
            }
        }
    }
    node
}

/// What a condition says.
#[derive(Clone)]
pub(crate) struct Restriction {
    /// Symbols and their values, none of which holds another of these symbols.
    fixed: Vec<(Node, Node)>,
    /// The same symbols with their values as they were written, which a derivative must see.
    written: Vec<(Var, Node)>,
    /// The arbitrary functions that it gives a formula for.
    pub(crate) specimens: Vec<Specimen>,
    /// Those that it makes constant in one of their coordinates.
    pub(crate) constant: Vec<(Arc<Arbitrary>, usize)>,
    /// How many waves stand for a free function. Three interact in every way that a second order can.
    pub(crate) waves: usize,
    /// What a series is in. The series says nothing of the very zeros of switches.
    pub(crate) small: Option<Node>,
    /// Formulae that are 1 at a point where a series describes what was written.
    pub(crate) checks: Vec<Node>,
    /// The symbols that a form has taken out of the theory's ranges.
    rebound: Vec<Var>,
    clauses: Vec<Clause>,
}

#[derive(Clone)]
pub(crate) struct Domain<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(super) restriction: Restriction,
}

impl Deref for Domain<'_> {
    type Target = Restriction;

    fn deref(&self) -> &Restriction {
        &self.restriction
    }
}

impl<'a> Domain<'a> {
    pub(super) fn unrestricted(context: &'a Context<'a>) -> Self {
        let restriction = Restriction {
            fixed: Vec::new(),
            written: Vec::new(),
            specimens: Vec::new(),
            constant: Vec::new(),
            waves: 3,
            small: None,
            checks: Vec::new(),
            rebound: Vec::new(),
            clauses: Vec::new(),
        };
        Self {
            context,
            restriction,
        }
    }

    pub(super) fn new(condition: &Condition, context: &'a Context<'a>) -> Result<Self, Fault> {
        let mut domain = Self::unrestricted(context);
        // Equalities come first, so that no inequality is read without them.
        let comparisons = || {
            condition
                .clauses
                .iter()
                .flat_map(|clause| clause.iter().flatten().map(move |it| (it, clause.len())))
        };
        let mut equalities: Vec<_> = comparisons()
            .filter(|(it, _)| it.relation == Relation::Equal)
            .collect();
        // A function's formula may use any symbol's.
        equalities.sort_by_cached_key(|(it, _)| {
            domain
                .resolved(it, &mut Vec::new())
                .is_ok_and(|it| it.left.as_arbitrary().is_some())
        });
        let mut presumed = Vec::new();
        for (comparison, alternatives) in equalities {
            let placed = |fault: Fault| {
                comparison
                    .left
                    .span()
                    .or(comparison.right.span())
                    .into_iter()
                    .fold(fault, Fault::or_at)
            };
            if alternatives > 1 {
                return Err(placed(Fault::new(
                    "`or` joins inequalities only: check each value in turn",
                )));
            }
            // A form may yet vary any symbol, so no value enters another's formula.
            let equality = domain.with_all_free().resolved(comparison, &mut presumed)?;
            domain.fix(comparison, equality).map_err(placed)?;
        }
        for clause in &condition.clauses {
            let inequalities = |all: &Vec<Comparison>| {
                all.iter()
                    .filter(|it| it.relation != Relation::Equal)
                    .map(|it| domain.resolved(it, &mut presumed))
                    .collect()
            };
            let clause = clause.iter().map(inequalities).collect::<Result<_, _>>()?;
            domain.restriction.clauses.push(clause);
        }
        let is_met = |it: &Proviso| Facts::new(&domain, &[]).open(it).is_empty();
        match presumed.iter().all(is_met) {
            true => Ok(domain),
            false => Err(Fault::new(NOT_KNOWN)),
        }
    }

    fn resolved(
        &self,
        Comparison {
            left,
            relation,
            right,
        }: &Comparison,
        presumed: &mut Vec<Proviso>,
    ) -> Result<Inequality, Fault> {
        let mut resolver = Resolver::new(self.context, Some(self));
        let (left, right) = (resolver.node(left)?, resolver.node(right)?);
        let mut provisos = Vec::new();
        let [left, right] = [left, right].map(|side| side.provisional().adding_to(&mut provisos));
        let facts = Facts::new(self, &[]);
        let is_open = |it: &Proviso| {
            it.need == Need::NoJump || it.need != Need::Confirmed && !facts.open(it).is_empty()
        };
        let has_remainder = |side: &&Node| side.contains(|op| matches!(op, Op::Remainder { .. }));
        if resolver.obstacle.is_some()
            || provisos.iter().any(is_open)
            || [&left, &right].iter().any(has_remainder)
        {
            return Err(Fault::new(NOT_KNOWN));
        }
        presumed.extend(provisos.into_iter().filter(|it| it.need != Need::Confirmed));
        Ok(Inequality {
            left,
            relation: *relation,
            right,
        })
    }

    fn fix(
        &mut self,
        comparison: &Comparison,
        Inequality { left, right, .. }: Inequality,
    ) -> Result<(), Fault> {
        // A function keeps its coordinates even where those are fixed.
        let has_function = |side: &Node| !side.arbitraries().is_empty();
        let is_about_function = has_function(&left) || has_function(&right);
        let written = [left, right];
        let sides = (written.each_ref()).map(|side| self.with_values(side, |_| !is_about_function));
        for (target, value) in [(0, 1), (1, 0)] {
            if self.give(&sides[target], &sides[value]) {
                let value = if sides[target] == written[target] {
                    &written[value]
                } else {
                    &sides[value]
                };
                let symbol = sides[target].as_variable();
                (self.restriction.written).extend(symbol.map(|symbol| (symbol, value.clone())));
                return Ok(());
            }
        }
        if sides
            .iter()
            .any(|side| side.as_variable().is_some_and(Var::is_whole))
        {
            return Err(Fault::new(format!(
                "cannot use `{comparison}`: that symbol is whole, and its value may not be"
            )));
        }
        Err(Fault::new(format!(
            "cannot use `{comparison}`: an equality gives a value, once, to a symbol or to f, or is `f_t = 0` or `f_z = 0`"
        )))
    }

    /// Gives the value to a symbol or an arbitrary function, if `target` is one that has none yet.
    fn give(&mut self, target: &Node, value: &Node) -> bool {
        match target.op() {
            Op::Variable(variable, _) if !self.is_fixed(*variable) => {
                let value = self.with_values(value, |other| {
                    value.arbitraries().is_empty() || !self.context.theory.is_structural(other)
                });
                if value.depends_on(*variable) || variable.is_whole() && !value.is_whole() {
                    return false;
                }
                self.restriction
                    .fixed
                    .iter_mut()
                    .for_each(|(_, held)| *held = held.at(*variable, &value));
                self.restriction.fixed.push((target.clone(), value));
            }
            Op::Arbitrary(function, orders) if value.arbitraries().is_empty() => {
                let variables: Vec<Var> = target
                    .arguments()
                    .iter()
                    .filter_map(Node::as_variable)
                    .collect();
                let is_general =
                    variables.len() == orders.len() && target.variables().len() == 1 + orders.len();
                match (
                    orders.iter().sum(),
                    orders.iter().position(|order| *order == 1),
                ) {
                    _ if !is_general
                        || self.specimens.iter().any(|(given, _)| given == function) =>
                    {
                        return false;
                    }
                    (1, Some(index)) if value.is_zero() => {
                        self.restriction.constant.push((function.clone(), index))
                    }
                    (0, _) if !self.restricts(target) => {
                        let moves: Vec<(Var, Node)> = variables
                            .iter()
                            .copied()
                            .zip(function.coordinates.clone())
                            .collect();
                        let value = written_out(value, &self.written, &variables);
                        self.restriction
                            .specimens
                            .push((function.clone(), value.at_once(&moves)));
                    }
                    _ => return false,
                }
            }
            _ => return false,
        }
        true
    }

    pub(super) fn on_one_wave(&self) -> Self {
        let mut domain = self.clone();
        domain.restriction.waves = 1;
        domain
    }

    /// The domain of the other symbols, where this one has a value, or is free again.
    pub(super) fn with(&self, symbol: &Node, value: Option<Node>) -> Self {
        let mut domain = self.freeing(&[(symbol.clone(), false)]);
        domain.restriction.small = Some(symbol.clone());
        value.inspect(|value| _ = domain.give(symbol, value));
        domain
    }

    /// The domain with each inequality replaced that `replace` answers for.
    pub(super) fn with_bounds(
        &self,
        mut replace: impl FnMut(&Inequality) -> Option<Inequality>,
    ) -> Self {
        let mut domain = self.clone();
        for bound in domain.restriction.clauses.iter_mut().flatten().flatten() {
            if let Some(other) = replace(bound) {
                *bound = other;
            }
        }
        domain
    }

    /// The domain in which these symbols have no fixed value, and those marked `true` no bounds.
    pub(super) fn freeing(&self, symbols: &[(Node, bool)]) -> Self {
        let mut domain = self.clone();
        for (symbol, is_rebound) in symbols {
            let Some(variable) = symbol.as_variable() else {
                continue;
            };
            let Restriction {
                fixed,
                clauses,
                rebound,
                ..
            } = &mut domain.restriction;
            // What is a formula in the symbol goes on bounding it.
            for (held, value) in fixed.iter().filter(|(_, value)| value.depends_on(variable)) {
                let set = |side: &Node| {
                    held.as_variable()
                        .map_or(side.clone(), |it| side.at(it, value))
                };
                for bound in clauses.iter_mut().flatten().flatten() {
                    (bound.left, bound.right) = (set(&bound.left), set(&bound.right));
                }
            }
            fixed.retain(|(held, value)| !held.depends_on(variable) && !value.depends_on(variable));
            rebound.extend(is_rebound.then_some(variable));
            let is_about_it = |it: &Inequality| it.difference().depends_on(variable);
            clauses.retain(|clause| !is_rebound || !clause.iter().flatten().any(is_about_it));
        }
        domain
    }

    fn with_all_free(&self) -> Self {
        let symbols: Vec<_> = self
            .fixed
            .iter()
            .map(|(it, _)| (it.clone(), false))
            .collect();
        self.freeing(&symbols)
    }

    /// The domain as far as bounds give it, where no symbol or function has a value.
    pub(super) fn without_values(&self) -> Self {
        let mut domain = self.with_all_free();
        domain.restriction.specimens.clear();
        domain.restriction.constant.clear();
        domain
    }

    pub(super) fn without_condition(&self) -> Self {
        let mut domain = Self::unrestricted(self.context);
        domain.restriction.rebound = self.rebound.clone();
        domain
    }

    pub(super) fn with_inequality(&self, inequality: Inequality) -> Self {
        let mut domain = self.clone();
        domain.restriction.clauses.push(vec![vec![inequality]]);
        domain
    }

    pub(super) fn with_check(&self, check: &Node) -> Self {
        let mut domain = self.clone();
        domain.restriction.checks.push(check.clone());
        domain
    }

    /// The part of the domain where these free symbols have these values.
    pub(super) fn narrowed(&self, values: &[(Node, Node)]) -> Option<Self> {
        let mut domain = self.clone();
        // A value that the user gives may be the end of a theory's range, but these may not.
        domain.restriction.clauses =
            self.with_ranges(&|variable| values.iter().any(|(x, _)| x.depends_on(variable)));
        let mut values = values.iter();
        values
            .all(|(symbol, value)| domain.give(symbol, value))
            .then_some(domain)
    }

    pub(crate) fn is_fixed(&self, variable: Var) -> bool {
        self.fixed
            .iter()
            .any(|(symbol, _)| symbol.depends_on(variable))
    }

    /// The node with each symbol and function written out that the condition defines in terms of these variables.
    pub(super) fn settled(&self, node: &Node, variables: &[Var]) -> Node {
        let mut node = written_out(node, &self.written, variables);
        for (function, specimen) in &self.specimens {
            let is_parameter = |x: &&Var| !function.coordinates.iter().any(|it| it.depends_on(**x));
            let parameters: Vec<Var> = variables.iter().filter(is_parameter).copied().collect();
            let specimen = written_out(specimen, &self.written, &parameters);
            if parameters.iter().any(|it| specimen.depends_on(*it)) {
                node = node.with_function(function, &specimen);
            }
        }
        node
    }

    /// Whether the condition makes the symbol a formula in others.
    pub(super) fn value_is_formula(&self, symbol: Var) -> bool {
        self.fixed
            .iter()
            .any(|(held, value)| held.depends_on(symbol) && !value.variables().is_empty())
    }

    pub(super) fn mentions(&self, variable: Var) -> bool {
        let mut inequalities = self.restriction.clauses.iter().flatten().flatten();
        self.is_fixed(variable) || inequalities.any(|it| it.difference().depends_on(variable))
    }

    /// The formulae that are zero on those of its bounds that belong to it.
    pub(super) fn closed_ends(&self) -> Vec<Node> {
        let inequalities = self.restriction.clauses.iter().flatten().flatten();
        let closed = inequalities.filter(|it| it.relation.admits(0.0));
        let ends = |it: &Inequality| match (it.left.op(), it.left.arguments()) {
            (Op::Function(Function::Abs), [inner]) => {
                vec![inner.minus(&it.right), inner.plus(&it.right)]
            }
            _ => vec![it.difference()],
        };
        closed.flat_map(ends).collect()
    }

    /// Whether the condition has no inequality.
    pub(super) fn is_whole_space(&self) -> bool {
        self.restriction.clauses.iter().flatten().all(Vec::is_empty)
    }

    /// The free variables that a bound by a number makes positive (`true`) or negative.
    pub(super) fn signs(&self) -> Vec<(Var, bool)> {
        let clauses = self.with_ranges(&|_| true);
        let sign = |(subject, relation, value): (&Node, Relation, &Node)| {
            let (variable, value) = (subject.as_variable()?, value.as_constant()?);
            let side_of_zero = f64::from(dashu_ratio::RBig::ZERO.cmp(value) as i8);
            (!self.is_fixed(variable)
                && relation != Relation::Unequal
                && !relation.admits(side_of_zero))
            .then_some((variable, relation.admits(1.0)))
        };
        requirements(&clauses).filter_map(sign).collect()
    }

    /// Whether the condition says something of an arbitrary function in the node.
    fn restricts(&self, node: &Node) -> bool {
        let given = self.specimens.iter().map(|(function, _)| function);
        let mut restricted = given.chain(self.constant.iter().map(|(function, _)| function));
        restricted.any(|function| node.depends_on(function.marker))
    }

    pub(crate) fn with_values(&self, node: &Node, is_wanted: impl Fn(Var) -> bool) -> Node {
        self.fixed
            .iter()
            .fold(node.clone(), |node, (symbol, value)| {
                match symbol.as_variable() {
                    Some(variable) if is_wanted(variable) => node.at(variable, value),
                    _ => node,
                }
            })
    }

    /// The node with the values that the algebra can take in without losing its grip on operators.
    /// It takes symbols and functions to be real, so it must see every value that may not be.
    pub(super) fn loosely(&self, node: &Node) -> Node {
        let theory = self.context.theory;
        let values = self
            .fixed
            .iter()
            .map(|(_, value)| value)
            .chain(self.specimens.iter().map(|(_, specimen)| specimen));
        let is_complex =
            |value: &Node| value.as_constant().is_none() && !exact::is_real(value, theory);
        if node.contains(Op::tells_real_from_complex) && values.into_iter().any(is_complex) {
            return self.fully(node, &[]);
        }
        self.with_values(node, |variable| !theory.is_structural(variable))
    }

    /// The node on this domain's functions and on the `free` ones, with every fixed value put in.
    pub(crate) fn fully(&self, node: &Node, free: &[Specimen]) -> Node {
        let mut node = self.with_values(node, |variable| {
            !self.context.theory.is_structural(variable)
        });
        for (function, specimen) in self.specimens.iter().chain(free) {
            node = node.with_function(function, specimen);
        }
        for (function, index) in &self.constant {
            node = node.with_constant(function, *index);
        }
        self.with_values(&node, |_| true)
    }

    /// What is left of the node here; `None` proves it zero wherever it has a value.
    pub(crate) fn residual(&self, node: &Node) -> Result<Option<Residual>, Obstacle> {
        let (signs, theory) = (self.signs(), self.context.theory);
        let Some(loose) = exact::residual(&self.loosely(node), theory, &signs)? else {
            return Ok(None);
        };
        // Forms that differ on a free function, or as operators, may agree in a special case.
        let restricted = self.fully(&loose.node, &[]);
        if restricted == loose.node {
            return Ok(Some(Residual {
                is_proof: loose.is_proof && !self.restricts(&loose.node),
                ..loose
            }));
        }
        let is_uncertain =
            self.restricts(&loose.node) || restricted.contains(|op| matches!(op, Op::Primitive(_)));
        let residual = exact::residual(&restricted, theory, &signs)?;
        Ok(residual.map(|residual| Residual {
            is_proof: residual.is_proof && !is_uncertain,
            ..residual
        }))
    }

    /// The symbols with fixed values.
    pub(crate) fn fixed(&self) -> &[(Node, Node)] {
        &self.fixed
    }

    /// The condition's inequalities, and the theory's ranges for the symbols that are used.
    pub(crate) fn clauses(&self, subjects: &[Node]) -> Vec<Clause> {
        let mut used: Vec<&Node> = subjects.iter().collect();
        used.extend(
            self.restriction
                .clauses
                .iter()
                .flatten()
                .flatten()
                .flat_map(|it| [&it.left, &it.right]),
        );
        used.extend(
            self.fixed
                .iter()
                .flat_map(|(symbol, value)| [symbol, value]),
        );
        used.extend(self.specimens.iter().map(|(_, specimen)| specimen));
        self.with_ranges(&|variable| used.iter().any(|node| node.depends_on(variable)))
    }

    fn with_ranges(&self, is_used: &dyn Fn(Var) -> bool) -> Vec<Clause> {
        let ranges = self
            .context
            .theory
            .ranges(is_used, &|variable| self.is_fixed(variable));
        let is_kept = |range: &Inequality| {
            !self
                .rebound
                .iter()
                .any(|it| range.left.depends_on(*it) || range.right.depends_on(*it))
        };
        let ranges = ranges
            .into_iter()
            .filter(is_kept)
            .map(|range| vec![vec![range]]);
        self.restriction
            .clauses
            .iter()
            .cloned()
            .chain(ranges)
            .collect()
    }
}
