//! The derivation's results and its intermediate steps, as names in claims.

use std::sync::LazyLock;

use super::symbols::{S, T, Z, symbol};
use super::words::Words;
use crate::Model;
use crate::algebra::{Operator, Side, Sum};
use crate::decide::meaning::{Function, Node, Resolver, arity, whole};
use crate::derivation::field::{Polar, Powers, polar};
use crate::derivation::invariants::{self, Invariant};
use crate::derivation::matching::{Loading, Matching};
use crate::derivation::outer::Eigenfield;
use crate::derivation::wiener_hopf::Symbolic;
use crate::derivation::{self, Quantity};
use crate::formula::{Fault, Name};
use crate::numerics::Cache;

/// The highest order of a step or an invariant.
const MAX_ORDER: usize = 6;

/// Appendix A's solution, with m and n.
static MATCHING: LazyLock<Matching> = LazyLock::new(|| Matching::solve(2, Loading::Kept));

/// The steps, with how many arguments each takes.
const STEPS: [(&str, usize); 11] = [
    ("inner", 3),
    ("reexpanded", 3),
    ("inner_polar", 3),
    ("eigenfield", 4),
    ("amplitude", 2),
    ("inner_cell", 3),
    ("outer_cell", 3),
    ("spare_rows", 1),
    ("weight", 2),
    ("Lambda_p", 2),
    ("Lambda_m", 2),
];

impl From<derivation::Error> for Fault {
    fn from(error: derivation::Error) -> Self {
        Self::new(error.to_string())
    }
}

fn index(node: &Node, range: std::ops::Range<usize>) -> Result<usize, Fault> {
    let value = usize::try_from(whole(node, "an index")?)
        .ok()
        .filter(|value| range.contains(value));
    value.ok_or_else(|| {
        Fault::new(format!(
            "this index must be at least {} and below {}",
            range.start, range.end
        ))
    })
}

/// The node that `build` gives, built once in a process: mutation asks for each many times.
fn remembered(
    name: String,
    model: Model,
    build: impl FnOnce() -> Result<Node, Fault>,
) -> Result<Node, Fault> {
    static KNOWN: Cache<(String, Model), Result<Node, Fault>> = Cache::new();
    KNOWN.get((name, model), build)
}

impl Words {
    /// `dG2`, `B32` and their like.
    pub(super) fn closed_form(&mut self, name: &str) -> Result<Option<Node>, Fault> {
        let Ok(quantity) = Quantity::from_name(name) else {
            return Ok(None);
        };
        quantity.check_order(self.model, "a closed form in a claim", MAX_ORDER)?;
        let model = self.model;
        let build = || Ok(self.derived(quantity.canonical(self.model)?));
        remembered(name.to_owned(), model, build).map(Some)
    }

    pub(super) fn step(
        &mut self,
        name: &Name,
        values: &[Node],
        resolver: &Resolver<'_>,
    ) -> Result<Option<Node>, Fault> {
        let text = name.text.as_str();
        if let Some((_, invariant)) = Invariant::NAMED
            .into_iter()
            .find(|(known, _)| *known == text)
        {
            let [order] = values else {
                return Err(arity(name, 1));
            };
            let order = index(order, 1..MAX_ORDER + 1)?;
            let model = self.model;
            let build = || {
                let term = invariant.subject(order, self.model)?;
                Ok(self.derived(invariant.residual(&term, order, self.model)))
            };
            return remembered(format!("{text}({order})"), model, build).map(Some);
        }
        match STEPS.into_iter().find(|(known, _)| *known == text) {
            Some((_, count)) if count != values.len() => Err(arity(name, count)),
            Some(_) if matches!(text, "weight" | "Lambda_p" | "Lambda_m") => self
                .wiener_hopf_step(
                    text,
                    &[values[0].clone(), resolver.settled(&values[1], &[Z, T])],
                )
                .map(Some),
            Some(_) if self.model == Model::Scalar => {
                self.matching_step(text, values, resolver).map(Some)
            }
            Some(_) => Err(Fault::new(format!(
                "`{text}` belongs to the scalar theory's matched asymptotics"
            ))),
            None => Ok(None),
        }
    }

    fn wiener_hopf_step(&mut self, name: &str, values: &[Node]) -> Result<Node, Fault> {
        let first = index(&values[0], 1..MAX_ORDER + 1)?;
        if name == "weight" {
            let j = index(&values[1], 1..MAX_ORDER + 1)?;
            // The Λₙ stay as names here, and expand with the rest of the claim.
            let model = self.model;
            let build = || Ok(self.node(&Symbolic::unexpanded(Side::Minus, j).weight(first, j)));
            return remembered(format!("weight({first}, {j})"), model, build);
        }
        let side = if name == "Lambda_p" {
            Side::Plus
        } else {
            Side::Minus
        };
        Ok(self.apply(Operator::Lambda(first as u32, side), values[1].clone()))
    }

    fn matching_step(
        &mut self,
        name: &str,
        values: &[Node],
        resolver: &Resolver<'_>,
    ) -> Result<Node, Fault> {
        if name == "spare_rows" {
            let rows = invariants::spare_rows(index(&values[0], 1..MAX_ORDER + 1)?, Loading::Kept)?;
            // Each row has a power of s to itself, so that two residuals cannot cancel.
            let tagged = (0..)
                .zip(rows)
                .map(|(power, row)| self.node(&row.residual()).times(&symbol(S).power(power)));
            return Ok(Node::sum(tagged));
        }
        let order = index(&values[0], 0..MATCHING.order() + 1)?;
        let root = || resolver.root(values[1].clone());
        Ok(match name {
            "inner" => self.in_powers(MATCHING.inner(order), &root(), &values[2]),
            "reexpanded" => self.in_powers(&MATCHING.reexpanded(order), &root(), &values[2]),
            "inner_polar" => {
                self.in_polar(&polar(&MATCHING.reexpanded(order)), &values[1], &values[2])
            }
            "eigenfield" => {
                let field =
                    Eigenfield::new(order, index(&values[1], 0..MAX_ORDER)?).apply(&Sum::front());
                self.in_polar(&field, &values[2], &values[3])
            }
            "amplitude" => self.node(MATCHING.amplitude(order, index(&values[1], 0..order)?)),
            _ => {
                let twice = |node: &Node| {
                    whole(&node.times(&Node::integer(2)), "twice a power or an angle")
                };
                let key = (twice(&values[1])?, twice(&values[2])?);
                let row = MATCHING
                    .rows(order)
                    .into_iter()
                    .find(|row| (row.radius, row.angle) == key);
                let row = row.ok_or_else(|| Fault::new("the matching table has no such row"))?;
                self.node(if name == "inner_cell" {
                    &row.inner
                } else {
                    &row.outer
                })
            }
        })
    }

    fn in_powers(&mut self, field: &Powers, root: &Node, conjugate: &Node) -> Node {
        Node::sum(field.iter().map(|(&(halves, power), coefficient)| {
            Node::product([
                self.node(coefficient),
                root.power(halves),
                conjugate.power(power as i32),
            ])
        }))
    }

    fn in_polar(&mut self, field: &Polar, radius: &Node, angle: &Node) -> Node {
        let (root, half) = (radius.root(), angle.over(&Node::integer(2)));
        Node::sum(field.iter().map(|(&(halves, turns), coefficient)| {
            let sine = half
                .times(&Node::integer(turns.into()))
                .function(Function::Sin);
            Node::product([self.node(coefficient), root.power(halves), sine])
        }))
    }
}
