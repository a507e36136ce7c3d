//! Evaluation within nested bindings. A value is kept where its variables are bound, so an integrand
//! computes only what changes from one node of the quadrature to the next.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use super::ball::Ball;
use super::{Allowance, Precision, Trouble, Value, special};
use crate::decide::meaning::{Memo, Node, Op, Var};

/// What all the scopes of one evaluation share.
pub(super) struct Shared<'a> {
    allowance: &'a Allowance,
    /// What the theory keeps.
    state: RefCell<Option<Rc<dyn Any>>>,
}

impl<'a> Shared<'a> {
    pub(super) fn new(allowance: &'a Allowance) -> Self {
        let state = RefCell::default();
        Self { allowance, state }
    }
}

pub(crate) struct Scope<'a, R: Precision> {
    bindings: Vec<(Var, Ball<R>)>,
    outer: Option<&'a Scope<'a, R>>,
    shared: &'a Shared<'a>,
    values: RefCell<Memo<Ball<R>>>,
    others: RefCell<Memo<Rc<dyn Any>>>,
}

impl<'a, R: Precision> Scope<'a, R> {
    pub(super) fn new(bindings: Vec<(Var, Ball<R>)>, shared: &'a Shared<'a>) -> Self {
        Self {
            bindings,
            outer: None,
            shared,
            values: RefCell::default(),
            others: RefCell::default(),
        }
    }

    pub(crate) fn with<'b>(&'b self, bindings: Vec<(Var, Ball<R>)>) -> Scope<'b, R> {
        Scope {
            outer: Some(self),
            ..Scope::new(bindings, self.shared)
        }
    }

    pub(crate) fn spend(&self, operations: usize) -> Result<(), Trouble> {
        self.shared.allowance.spend(operations)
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
    pub(crate) fn home(&self, node: &Node) -> &Self {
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

    pub(crate) fn variable(&self, variable: Var) -> Value<R> {
        match (
            self.bindings.iter().find(|(bound, _)| *bound == variable),
            self.outer,
        ) {
            (Some((_, value)), _) => Ok(value.clone()),
            (None, Some(outer)) => outer.variable(variable),
            (None, None) => Err(Trouble::Unsupported("a symbol has no value")),
        }
    }

    pub(crate) fn value(&self, node: &Node) -> Value<R> {
        if let Some(variable) = node.as_variable() {
            return self.variable(variable);
        }
        let home = self.home(node);
        let is_kept = node.is_shared() || !std::ptr::eq(home, self);
        if let Some(known) = is_kept.then(|| home.values.borrow().get(node)).flatten() {
            return Ok(known);
        }
        let mut value = home.compute(node)?;
        if !value.is_finite() {
            return Err(Trouble::Undefined(
                "a division by zero, a logarithm of zero or an overflow".to_owned(),
            ));
        }
        if value.error.is_nan() {
            value.error = f64::INFINITY;
        }
        Ok(if is_kept {
            home.values.borrow_mut().keep(node, value)
        } else {
            value
        })
    }

    fn compute(&self, node: &Node) -> Value<R> {
        let arguments = node.arguments();
        self.spend(1 + arguments.len() / 2)?;
        let argument = |index: usize| self.value(&arguments[index]);
        let folded = |combine: fn(&Ball<R>, &Ball<R>) -> Ball<R>| {
            arguments[1..].iter().try_fold(argument(0)?, |total, next| {
                Ok(combine(&total, &self.value(next)?))
            })
        };
        match *node.op() {
            Op::Constant(ref value) if node.as_integer().is_some() => {
                Ok(Ball::exact(R::from_ratio(value)))
            }
            // The floor stands for a constant that underflows.
            Op::Constant(ref value) => {
                Ok(Ball::new(R::from_ratio(value).into(), f64::MIN_POSITIVE))
            }
            Op::Variable(variable, _) => self.variable(variable),
            Op::ImaginaryUnit => Ok(Ball::imaginary_unit()),
            Op::Pi => Ok(Ball::rounded(R::pi().into())),
            Op::Infinity | Op::Arbitrary(..) => Err(Trouble::Unsupported(
                "an arbitrary function or `inf` stands where a number should",
            )),
            Op::Sum | Op::Known(_) => folded(Ball::plus),
            Op::Product => folded(Ball::times),
            Op::Whole(power) => Ok(argument(0)?.power(power)),
            Op::Power => self.power(&argument(0)?, &argument(1)?),
            Op::Root => self.root(arguments),
            Op::Function(function) => {
                self.spend(if R::BITS > 53 { 30 } else { 1 })?;
                special::apply(function, &argument(0)?)
            }
            Op::Primitive(ref primitive) => R::value(&*primitive.0, node, self),
            Op::Integral(variable) => self.integral(variable, arguments),
            Op::Slope(variable, order) => self.slope(&arguments[0], variable, &argument(2)?, order),
            Op::At(variable) => self
                .with(vec![(variable, argument(2)?)])
                .value(&arguments[0]),
        }
    }

    fn power(&self, base: &Ball<R>, exponent: &Ball<R>) -> Value<R> {
        self.spend(if R::BITS > 53 { 60 } else { 2 })?;
        let is_zero = base.size() == 0.0 && base.error == 0.0;
        Ok(if is_zero && exponent.value.re > R::zero() {
            base.clone()
        } else {
            base.log().times(exponent).exp()
        })
    }

    fn root(&self, arguments: &[Node]) -> Value<R> {
        let radicand = self.value(&arguments[0])?;
        let root = radicand.root();
        let [_, frequency, slope] = arguments else {
            return Ok(root);
        };
        // √(1 − s²) = −i√(s² − 1) below s = −1: there the radicand is negative and rising.
        let is_below = radicand.value.im.is_zero()
            && radicand.value.re < R::zero()
            && self.value(frequency)?.value.re < R::zero()
            && self.value(slope)?.value.re > R::zero();
        Ok(if is_below { root.conjugate() } else { root })
    }
}
