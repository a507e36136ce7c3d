//! A formula in one variable as a flat list of steps, for the many values that a search or a rule takes.
//! What does not vary is worked out once, and a part that occurs twice has one step.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::scope::{arithmetic, cost_of_arithmetic, has_value};
use super::{DOUBLE, Enclosure, Scope, Value};
use crate::decide::meaning::{Node, Var};

/// An operation, the slots of its arguments, and its own slot. With no arguments, the scope does it.
#[derive(Clone)]
struct Step(Node, SmallVec<[usize; 4]>, usize);

pub(crate) struct Tape<'a> {
    scope: &'a Scope<'a>,
    variable: Var,
    steps: Vec<Step>,
    /// The variable is in the first.
    slots: RefCell<Vec<Enclosure>>,
    result: usize,
    cost: usize,
}

impl<'a> Tape<'a> {
    pub(crate) fn new(node: &Node, variable: Var, scope: &'a Scope<'a>) -> Self {
        let mut tape = Self {
            scope,
            variable,
            steps: Vec::new(),
            slots: vec![Enclosure::ZERO].into(),
            result: 0,
            cost: 1,
        };
        tape.result = tape.slot(node, &scope.with(Vec::new()), &mut FxHashMap::default());
        tape
    }

    fn slot<'n>(
        &mut self,
        node: &'n Node,
        inner: &Scope<'_>,
        known: &mut FxHashMap<&'n Node, usize>,
    ) -> usize {
        if node.as_variable() == Some(self.variable) {
            return 0;
        } else if let Some(slot) = known.get(node) {
            return *slot;
        }
        let is_constant = !node.depends_on(self.variable);
        let value = is_constant.then(|| inner.value(node).ok()).flatten();
        let mut arguments = SmallVec::new();
        if !is_constant && let Some(cost) = cost_of_arithmetic(node) {
            arguments.extend(
                node.arguments()
                    .iter()
                    .map(|it| self.slot(it, inner, known)),
            );
            self.cost += cost;
        }
        let slot = self.slots.get_mut().len();
        if value.is_none() {
            self.steps.push(Step(node.clone(), arguments, slot));
        }
        self.slots.get_mut().push(value.unwrap_or(Enclosure::ZERO));
        crate::budget::charge(2);
        known.insert(node, slot);
        slot
    }

    /// The same, with its constants in double precision.
    pub(super) fn roughly(&self) -> Self {
        let slots = self
            .slots
            .borrow()
            .iter()
            .map(|it| it.with_bits(DOUBLE))
            .collect::<Vec<_>>();
        Self {
            steps: self.steps.clone(),
            slots: slots.into(),
            ..*self
        }
    }

    pub(crate) fn at(&self, x: Enclosure) -> Value {
        self.scope.spend(self.cost)?;
        let (mut slots, mut inner) = (self.slots.borrow_mut(), None);
        slots[0] = x;
        for Step(node, arguments, slot) in &self.steps {
            slots[*slot] = if arguments.is_empty() {
                let bound = || self.scope.with(vec![(self.variable, slots[0].clone())]);
                inner.get_or_insert_with(bound).value(node)?
            } else {
                has_value(arithmetic(node, |index| &slots[arguments[index]]))?
            };
        }
        Ok(slots[self.result].clone())
    }
}
