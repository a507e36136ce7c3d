//! Where a claim is asserted: the values that its condition fixes, and the bounds on the rest.

use std::sync::Arc;

use super::Theory;
use super::meaning::{Arbitrary, Context, Node, Op, Resolver, Var};
use crate::formula::{Comparison, Condition, Fault, Relation};

/// `left relation right`, with the fixed values put in.
#[derive(Clone)]
pub(crate) struct Inequality {
    pub(crate) left: Node,
    pub(crate) relation: Relation,
    pub(crate) right: Node,
}

/// Alternatives, one of which must hold in full.
pub(crate) type Clause = Vec<Vec<Inequality>>;

/// The inequalities that must all hold, each read from both of its sides.
pub(crate) fn requirements(clauses: &[Clause]) -> impl Iterator<Item = (&Node, Relation, &Node)> {
    let required = clauses
        .iter()
        .filter(|clause| clause.len() == 1)
        .flat_map(|clause| &clause[0]);
    required.flat_map(
        |Inequality {
             left,
             relation,
             right,
         }| [(left, *relation, right), (right, relation.reversed(), left)],
    )
}

/// An arbitrary function, and the formula that stands for it.
pub(crate) type Specimen = (Arc<Arbitrary>, Node);

#[derive(Clone)]
pub(crate) struct Domain<'a> {
    pub(crate) theory: &'a dyn Theory,
    /// Symbols and their values, none of which holds another of these symbols.
    fixed: Vec<(Node, Node)>,
    /// The arbitrary functions that the condition gives a formula for.
    pub(crate) specimens: Vec<Specimen>,
    /// Those that it makes constant in one of their coordinates.
    pub(crate) constant: Vec<(Arc<Arbitrary>, usize)>,
    /// How many waves stand for a free function. Three interact in every way that a second order can.
    pub(crate) waves: usize,
    clauses: Vec<Clause>,
}

impl<'a> Domain<'a> {
    pub(crate) fn new(condition: &Condition, context: &Context<'a>) -> Result<Self, Fault> {
        let mut resolver = Resolver::new(context);
        let mut domain = Self {
            theory: context.theory,
            fixed: Vec::new(),
            specimens: Vec::new(),
            constant: Vec::new(),
            waves: 3,
            clauses: Vec::new(),
        };
        for clause in &condition.clauses {
            let mut alternatives = Vec::new();
            for comparisons in clause {
                let mut inequalities = Vec::new();
                for comparison @ Comparison {
                    left,
                    relation,
                    right,
                } in comparisons
                {
                    let placed = |fault: Fault| {
                        left.span()
                            .or(right.span())
                            .into_iter()
                            .fold(fault, Fault::or_at)
                    };
                    let (left, right) = (resolver.node(left)?, resolver.node(right)?);
                    if *relation != Relation::Equal {
                        inequalities.push(Inequality {
                            left,
                            relation: *relation,
                            right,
                        });
                    } else if clause.len() == 1 {
                        domain.fix(comparison, left, right).map_err(placed)?;
                    } else {
                        return Err(placed(Fault::new(
                            "`or` joins inequalities only: check each value in turn",
                        )));
                    }
                }
                alternatives.push(inequalities);
            }
            domain.clauses.push(alternatives);
        }
        Ok(domain)
    }

    fn fix(&mut self, comparison: &Comparison, left: Node, right: Node) -> Result<(), Fault> {
        // A function keeps its coordinates even where those are fixed.
        let has_function = |side: &Node| !side.arbitraries().is_empty();
        let is_about_function = has_function(&left) || has_function(&right);
        let [left, right] =
            [left, right].map(|side| self.with_values(&side, |_| !is_about_function));
        for (target, value) in [(&left, &right), (&right, &left)] {
            if has_function(value) {
                continue;
            } else if let Op::Variable(variable, _) = *target.op()
                && !value.depends_on(variable)
            {
                self.fixed
                    .iter_mut()
                    .for_each(|(_, held)| *held = held.at(variable, value));
                self.fixed.push((target.clone(), value.clone()));
                return Ok(());
            }
            let Some((function, orders)) = target.as_arbitrary() else {
                continue;
            };
            match (
                orders.iter().sum(),
                orders.iter().position(|order| *order == 1),
            ) {
                _ if self.specimens.iter().any(|(given, _)| given == function) => continue,
                (1, Some(index)) if value.is_zero() => {
                    self.constant.push((function.clone(), index))
                }
                (0, _) if !self.restricts(target) => {
                    self.specimens.push((function.clone(), value.clone()))
                }
                _ => continue,
            }
            return Ok(());
        }
        Err(Fault::new(format!(
            "cannot use `{comparison}`: an equality gives a value, once, to a symbol or to f, or is `f_t = 0` or `f_z = 0`"
        )))
    }

    pub(crate) fn on_one_wave(&self) -> Self {
        Self {
            waves: 1,
            ..self.clone()
        }
    }

    /// The free variables that a bound by a number makes positive (`true`) or negative.
    pub(crate) fn signs(&self) -> Vec<(Var, bool)> {
        let clauses = self.with_ranges(&|_| true);
        let sign = |(subject, relation, value): (&Node, Relation, &Node)| {
            let (variable, value) = (
                subject.as_variable()?,
                value.as_constant()?.to_f64().value(),
            );
            let is_free = self.fixed.iter().all(|(symbol, _)| symbol != subject);
            let is_positive = relation.admits(1.0);
            (is_free && relation != Relation::Unequal && !relation.admits(-value))
                .then_some((variable, is_positive))
        };
        requirements(&clauses).filter_map(sign).collect()
    }

    /// Whether the condition says something of an arbitrary function in the node.
    pub(crate) fn restricts(&self, node: &Node) -> bool {
        let given = self.specimens.iter().map(|(function, _)| function);
        let mut restricted = given.chain(self.constant.iter().map(|(function, _)| function));
        restricted.any(|function| node.depends_on(function.marker))
    }

    fn with_values(&self, node: &Node, is_wanted: impl Fn(Var) -> bool) -> Node {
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
    pub(crate) fn loosely(&self, node: &Node) -> Node {
        self.with_values(node, |variable| !self.theory.is_structural(variable))
    }

    /// The node on this domain's functions and on the `free` ones, with every fixed value put in.
    pub(crate) fn fully(&self, node: &Node, free: &[Specimen]) -> Node {
        let specimens = self.specimens.iter().chain(free);
        let node = specimens.fold(node.clone(), |node, (function, specimen)| {
            node.with_function(function, specimen)
        });
        let node = self.constant.iter().fold(node, |node, (function, index)| {
            node.with_constant(function, *index)
        });
        self.with_values(&node, |_| true)
    }

    /// The symbols with fixed values.
    pub(crate) fn fixed(&self) -> &[(Node, Node)] {
        &self.fixed
    }

    /// The condition's inequalities, and the theory's ranges for the symbols that are used.
    pub(crate) fn clauses(&self, subjects: &[Node]) -> Vec<Clause> {
        let sides = self
            .clauses
            .iter()
            .flatten()
            .flatten()
            .flat_map(|inequality| [&inequality.left, &inequality.right]);
        let fixed = self
            .fixed
            .iter()
            .flat_map(|(symbol, value)| [symbol, value]);
        let used: Vec<&Node> = subjects
            .iter()
            .chain(sides)
            .chain(fixed)
            .chain(self.specimens.iter().map(|(_, specimen)| specimen))
            .collect();
        self.with_ranges(&|variable| used.iter().any(|node| node.depends_on(variable)))
    }

    fn with_ranges(&self, is_used: &dyn Fn(Var) -> bool) -> Vec<Clause> {
        let is_fixed = |variable| {
            self.fixed
                .iter()
                .any(|(symbol, _)| symbol.depends_on(variable))
        };
        let ranges = self.theory.ranges(is_used, &is_fixed).into_iter();
        self.clauses
            .iter()
            .cloned()
            .chain(ranges.map(|range| vec![vec![range]]))
            .collect()
    }
}
