//! Evaluation within nested bindings. A value is kept where its variables are bound, so an integrand
//! computes only what changes from one node of the quadrature to the next.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use smallvec::SmallVec;

use super::{Enclosure, Estimate, Trouble, Value};
use crate::budget;
use crate::decide::meaning::{Memo, Node, Op, Var};
use crate::numerics::enclosure::Regularity;

/// What all the scopes of one evaluation share.
pub(super) struct Shared {
    bits: u32,
    estimate: Cell<Option<Estimate>>,
    /// Whether what lies far out is bounded, and not extrapolated.
    bounds_tails: Cell<bool>,
    /// What the theory keeps.
    state: RefCell<Option<Rc<dyn Any>>>,
}

impl Shared {
    pub(super) fn new(bits: u32) -> Self {
        Self {
            bits,
            estimate: Cell::default(),
            bounds_tails: Cell::default(),
            state: RefCell::default(),
        }
    }
}

/// The work of the node's own operation, if that needs only the values of its arguments.
pub(super) fn cost_of_arithmetic(node: &Node) -> Option<usize> {
    match node.op() {
        Op::Sum | Op::Known(_) | Op::Product | Op::Whole(_) => {
            Some(node.arguments().len().div_ceil(2))
        }
        Op::Power => Some(3),
        Op::Root => (node.arguments().len() == 1).then_some(1),
        Op::Function(function) => function.entry().value.map(|_| 1 + function.entry().cost),
        _ => None,
    }
}

/// Does such an operation.
#[inline]
pub(super) fn arithmetic<'v>(node: &Node, argument: impl Fn(usize) -> &'v Enclosure) -> Enclosure {
    let (first, count) = (argument(0), node.arguments().len());
    match *node.op() {
        Op::Sum => (2..count).fold(first + argument(1), |total, next| total + argument(next)),
        Op::Product => (2..count).fold(first * argument(1), |total, next| total * argument(next)),
        Op::Whole(power) => first.powi(power.into()),
        Op::Power => first.pow(argument(1)),
        Op::Root => first.sqrt(),
        Op::Function(function) if let Some(value) = function.entry().value => match count {
            1 => value(std::slice::from_ref(first)),
            _ => value(&[first.clone(), argument(1).clone()]),
        },
        _ => first.clone(),
    }
}

#[inline]
pub(super) fn has_value(value: Enclosure) -> Value {
    if value.is_undefined() {
        return Err(Trouble::Undefined(
            "a division by zero, a pole or a logarithm of zero".to_owned(),
        ));
    }
    Ok(value)
}

pub(crate) struct Scope<'a> {
    bindings: Vec<(Var, Enclosure)>,
    outer: Option<&'a Scope<'a>>,
    /// Whether it is inside an integral, a sum or the like.
    pub(super) is_nested: bool,
    shared: &'a Shared,
    values: RefCell<Memo<Enclosure>>,
    others: RefCell<Memo<Rc<dyn Any>>>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(bindings: Vec<(Var, Enclosure)>, shared: &'a Shared) -> Self {
        Self {
            bindings,
            outer: None,
            is_nested: false,
            shared,
            values: RefCell::default(),
            others: RefCell::default(),
        }
    }

    pub(crate) fn with(&self, bindings: Vec<(Var, Enclosure)>) -> Scope<'_> {
        Scope {
            outer: Some(self),
            is_nested: true,
            ..Scope::new(bindings, self.shared)
        }
    }

    /// The same, for one of the few points of a difference, which must be as sound as any other.
    pub(super) fn beside(&self, bindings: Vec<(Var, Enclosure)>) -> Scope<'_> {
        Scope {
            is_nested: self.is_nested,
            ..self.with(bindings)
        }
    }

    /// The working precision.
    pub(crate) fn bits(&self) -> u32 {
        self.shared.bits
    }

    pub(crate) fn spend(&self, operations: usize) -> Result<(), Trouble> {
        Ok(budget::spend(operations as u64)?)
    }

    /// Records that a value, computed in at most these `bits`, has an estimated error.
    pub(crate) fn estimated(&self, bits: u32, caveat: Option<&'static str>) {
        let earlier = self.estimate();
        self.shared.estimate.set(Some(Estimate {
            bits: earlier
                .map_or(self.bits(), |earlier| earlier.bits)
                .min(bits),
            caveat: earlier.and_then(|earlier| earlier.caveat).or(caveat),
            may_miss: earlier.is_some_and(|earlier| earlier.may_miss),
        }));
    }

    /// Records that an extrapolation may have missed what lies far out.
    pub(super) fn may_have_missed(&self) {
        let estimate = self.estimate().map(|it| Estimate {
            may_miss: true,
            ..it
        });
        self.shared.estimate.set(estimate);
    }

    /// From now on, such values are bounded, or else not given.
    pub(crate) fn bound_tails(&self) {
        self.shared.bounds_tails.set(true);
    }

    pub(super) fn bounds_tails(&self) -> bool {
        self.shared.bounds_tails.get()
    }

    /// `None` if every value so far is certain to lie in its enclosure.
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        self.shared.estimate.get()
    }

    /// What a theory keeps for the whole of one evaluation.
    pub(crate) fn state<T: Any + Default>(&self) -> Rc<T> {
        let mut state = self.shared.state.borrow_mut();
        let held = state.get_or_insert_with(|| Rc::new(T::default()));
        held.clone().downcast().unwrap_or_default()
    }

    /// What a theory makes of a node, kept as its value is.
    pub(crate) fn kept<T: Any>(
        &self,
        node: &Node,
        compute: impl FnOnce(&Self) -> Result<Rc<T>, Trouble>,
    ) -> Result<Rc<T>, Trouble> {
        let home = self.home(node);
        if let Some(Ok(known)) = home.others.borrow().get(node).map(Rc::downcast) {
            return Ok(known);
        }
        let made = compute(home)?;
        home.others.borrow_mut().keep(node, made.clone());
        Ok(made)
    }

    /// The innermost scope that binds one of the node's variables.
    fn home(&self, node: &Node) -> &Self {
        match self.outer {
            Some(outer)
                if !self
                    .bindings
                    .iter()
                    .any(|(variable, _)| node.depends_on(*variable)) =>
            {
                outer.home(node)
            }
            _ => self,
        }
    }

    pub(crate) fn variable(&self, variable: Var) -> Value {
        match (
            self.bindings.iter().find(|(bound, _)| *bound == variable),
            self.outer,
        ) {
            (Some((_, value)), _) => Ok(value.clone()),
            (None, Some(outer)) => outer.variable(variable),
            (None, None) => Err(Trouble::Unsupported("a symbol has no value")),
        }
    }

    pub(crate) fn value(&self, node: &Node) -> Value {
        if let Some(variable) = node.as_variable() {
            return self.variable(variable);
        }
        let home = self.home(node);
        let is_home = std::ptr::eq(home, self);
        let is_kept = node.is_shared() || !is_home;
        let value = match is_kept.then(|| home.values.borrow().get(node)).flatten() {
            Some(known) => known,
            None if is_kept => {
                let value = home.compute(node)?;
                home.values.borrow_mut().keep(node, value)
            }
            None => self.compute(node)?,
        };
        let value = has_value(value)?;
        // What is constant cannot spoil a formula's regularity, but a box may be bound further out.
        Ok(if !is_home && home.outer.is_none() {
            value.held_constant()
        } else {
            value
        })
    }

    fn compute(&self, node: &Node) -> Value {
        let (arguments, bits) = (node.arguments(), self.bits());
        let cost = cost_of_arithmetic(node);
        self.spend(cost.unwrap_or(1))?;
        let argument = |index: usize| self.value(&arguments[index]);
        if cost.is_some() {
            let mut values = SmallVec::<[Enclosure; 3]>::new();
            for argument in arguments {
                values.push(self.value(argument)?);
            }
            return Ok(arithmetic(node, |index| &values[index]));
        }
        match *node.op() {
            Op::Constant(ref value) => Ok(match node.as_integer() {
                Some(whole) => Enclosure::from_f64(whole.into(), bits),
                None => Enclosure::from_ratio(value, bits),
            }),
            Op::Variable(variable, _) => self.variable(variable),
            Op::ImaginaryUnit => Ok(Enclosure::I.with_bits(bits)),
            Op::Pi => Ok(Enclosure::pi(bits)),
            Op::Infinity | Op::Arbitrary(..) => {
                Err(Trouble::Unsupported("`inf` stands where a number should"))
            }
            Op::Remainder { .. } | Op::Provided(_) => Err(Trouble::Unsupported(
                "a remainder, or a limit within one, has no one value",
            )),
            Op::Singular { .. } => argument(0),
            Op::Antiderivative => Err(Trouble::Unsupported(
                "an integral without limits has no one value",
            )),
            Op::Root => self.causal_root(arguments),
            Op::Sum | Op::Known(_) | Op::Product | Op::Whole(_) | Op::Power | Op::Function(_) => {
                Err(Trouble::Unsupported("a function has no value"))
            }
            Op::Cases => self.cases(arguments),
            Op::Primitive(ref primitive) => primitive.0.value(node, self),
            Op::Integral(variable) => self.integral(variable, arguments),
            Op::Iterated { index, is_product } => self.iterated(index, is_product, arguments),
            Op::Slope(variable, order) => {
                self.slope(&arguments[0], variable, Some(argument(2)?), order)
            }
            Op::Onset(variable, order) => self.slope(&arguments[0], variable, None, order),
            Op::At(variable) => self
                .with(vec![(variable, argument(2)?)])
                .value(&arguments[0]),
        }
    }

    fn causal_root(&self, arguments: &[Node]) -> Value {
        let radicand = self.value(&arguments[0])?;
        let root = radicand.sqrt();
        let [_, frequency, slope] = arguments else {
            return Ok(root);
        };
        if !radicand.imaginary_part().contains_zero() || radicand.re().is_nonnegative() {
            return Ok(root);
        }
        // √(1 − s²) = −i√(s² − 1) below s = −1: there the radicand is negative and rising.
        let [frequency, slope] = [self.value(frequency)?, -self.value(slope)?];
        Ok(
            if frequency.re().is_nonnegative() || slope.re().is_nonnegative() {
                root
            } else if [&radicand, &frequency, &slope]
                .iter()
                .all(|value| value.re().is_negative())
            {
                -root
            } else if radicand.is_real() {
                root.hull(&root.conj()).at_most(Regularity::Defined)
            } else {
                root.hull(&-&root).at_most(Regularity::Defined)
            },
        )
    }

    /// The first value whose condition is not zero.
    fn cases(&self, arguments: &[Node]) -> Value {
        let [value, condition, others @ ..] = arguments else {
            let none = || Err(Trouble::Undefined("no case applies".to_owned()));
            return arguments
                .first()
                .map_or_else(none, |otherwise| self.value(otherwise));
        };
        let condition = self.value(condition)?;
        let possible = |value: Value| match value {
            Err(Trouble::Undefined(_)) => Ok(Enclosure::UNDEFINED),
            other => other,
        };
        let chosen = if condition.is_exact_zero() {
            self.cases(others)?
        } else if !condition.contains_zero() {
            self.value(value)?
        } else {
            possible(self.value(value))?
                .hull(&possible(self.cases(others))?)
                .at_most(Regularity::Defined)
        };
        Ok(chosen.at_most(condition.regularity()))
    }
}
