//! Where a claim is asserted: the values that its condition fixes, and the bounds on the rest.

use dashu_ratio::RBig;

use super::meaning::{Kernel, Node, Op, Resolver, Var};
use crate::Model;
use crate::formula::{Comparison, Condition, Fault, Relation};

/// `left relation right`, with the fixed values put in.
#[derive(Clone)]
pub(super) struct Inequality {
    pub(super) left: Node,
    pub(super) relation: Relation,
    pub(super) right: Node,
}

/// Alternatives, one of which must hold in full.
pub(super) type Clause = Vec<Vec<Inequality>>;

/// The inequalities that must all hold, each read from both of its sides.
pub(super) fn requirements(clauses: &[Clause]) -> impl Iterator<Item = (&Node, Relation, &Node)> {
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

#[derive(Clone)]
pub(super) struct Domain {
    model: Model,
    /// Symbols and their values, none of which holds another of these symbols.
    fixed: Vec<(Node, Node)>,
    /// The front, if the condition gives it.
    pub(super) front: Option<Node>,
    /// Whether the front does not vary in time (f_t = 0), and along z (f_z = 0).
    pub(super) is_steady: bool,
    pub(super) is_straight: bool,
    /// How many waves a free front has. Three interact in every way that the second order can.
    pub(super) waves: usize,
    clauses: Vec<Clause>,
}

impl Domain {
    pub(super) fn new(
        condition: &Condition,
        resolver: &mut Resolver<'_>,
        model: Model,
    ) -> Result<Self, Fault> {
        let mut domain = Self {
            model,
            fixed: Vec::new(),
            front: None,
            is_steady: false,
            is_straight: false,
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
        // The front is a function of z and t even where those are fixed.
        let is_about_front = left.depends_on(Var::FRONT) || right.depends_on(Var::FRONT);
        let [left, right] = [left, right].map(|side| self.with_values(&side, |_| !is_about_front));
        for (target, value) in [(&left, &right), (&right, &left)] {
            let is_unrestricted = self.front.is_none();
            match *target.op() {
                Op::Variable(variable, _)
                    if !value.depends_on(variable) && !value.depends_on(Var::FRONT) =>
                {
                    self.fixed
                        .iter_mut()
                        .for_each(|(_, held)| *held = held.at(variable, value));
                    self.fixed.push((target.clone(), value.clone()));
                }
                Op::Front { t: 1, z: 0 } if value.is_zero() && is_unrestricted => {
                    self.is_steady = true
                }
                Op::Front { t: 0, z: 1 } if value.is_zero() && is_unrestricted => {
                    self.is_straight = true
                }
                Op::Front { t: 0, z: 0 }
                    if !value.depends_on(Var::FRONT) && !self.restricts_front() =>
                {
                    self.front = Some(value.clone());
                }
                _ => continue,
            }
            return Ok(());
        }
        Err(Fault::new(format!(
            "cannot use `{comparison}`: an equality gives a value, once, to a symbol or to f, or is `f_t = 0` or `f_z = 0`"
        )))
    }

    pub(super) fn on_one_wave(&self) -> Self {
        Self {
            waves: 1,
            ..self.clone()
        }
    }

    /// The free variables that a bound by a number makes positive (`true`) or negative.
    pub(super) fn signs(&self) -> Vec<(Var, bool)> {
        let clauses = self.clauses(&[Node::symbol(Var::V)]);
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

    pub(super) fn restricts_front(&self) -> bool {
        self.front.is_some() || self.is_steady || self.is_straight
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
    pub(super) fn loosely(&self, node: &Node) -> Node {
        self.with_values(node, |variable| {
            !matches!(variable, Var::V | Var::NU | Var::Z | Var::T)
        })
    }

    /// The node on this domain's front, or on `free` if it gives none, with every fixed value put in.
    pub(super) fn fully(&self, node: &Node, free: Option<&Node>) -> Node {
        let on_front = match self.front.as_ref().or(free) {
            Some(front) => node.on_front(front),
            None => node.without_front(|t, z| self.is_steady && t > 0 || self.is_straight && z > 0),
        };
        self.with_values(&on_front, |_| true)
    }

    /// The symbols with fixed values.
    pub(super) fn fixed(&self) -> &[(Node, Node)] {
        &self.fixed
    }

    /// The condition's inequalities, and the physical ranges of V and ν where they are used.
    pub(super) fn clauses(&self, subjects: &[Node]) -> Vec<Clause> {
        let mut clauses = self.clauses.clone();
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
            .chain(&self.front)
            .collect();
        let is_used = |variable| used.iter().any(|node| node.depends_on(variable));
        let mut between = |lower: Node, relation, variable, upper: Node| {
            let symbol = Node::symbol(variable);
            let above = Inequality {
                left: lower,
                relation,
                right: symbol.clone(),
            };
            clauses.push(vec![vec![
                above,
                Inequality {
                    left: symbol,
                    relation: Relation::Less,
                    right: upper,
                },
            ]]);
        };
        let is_mode_one = self.model == Model::ModeOne;
        if is_used(Var::NU) || is_used(Var::V) && is_mode_one {
            between(
                Node::integer(-1),
                Relation::Less,
                Var::NU,
                Node::constant(RBig::ONE / RBig::from(2)),
            );
        }
        if is_used(Var::V) {
            // A crack at rest is outside the usual range, but may be asked for.
            let is_fixed = self
                .fixed
                .iter()
                .any(|(symbol, _)| symbol.as_variable() == Some(Var::V));
            let limit = if is_mode_one {
                Node::kernel(Kernel::C, self.model, &[])
            } else {
                Node::integer(1)
            };
            between(
                Node::integer(0),
                if is_fixed {
                    Relation::AtMost
                } else {
                    Relation::Less
                },
                Var::V,
                limit,
            );
        }
        clauses
    }
}
