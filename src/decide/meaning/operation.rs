//! The operations and variables that nodes are made of.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashu_ratio::RBig;

use super::{Function, Need, Node};
use crate::algebra::Sum;
use crate::decide::Primitive;

/// A variable. Every bound variable is unique, so substitution never captures one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(u64);

impl Var {
    /// A constant one. Those below 250 are for a theory.
    pub(crate) const fn reserved(number: u8) -> Self {
        Self(number as u64)
    }

    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(256);
        Self(NEXT.fetch_add(4, Ordering::Relaxed))
    }

    /// One that takes only whole values. Such have odd numbers.
    pub(crate) fn fresh_whole() -> Self {
        Self(Self::fresh().0 + 1)
    }

    /// One that stands for every value of a bound variable.
    pub(super) fn fresh_dummy() -> Self {
        Self(Self::fresh().0 + 2)
    }

    pub(crate) fn is_dummy(self) -> bool {
        !self.is_reserved() && self.0 % 4 == 2
    }

    pub(crate) fn is_whole(self) -> bool {
        !self.is_reserved() && self.0 % 2 == 1
    }

    pub(crate) fn is_reserved(self) -> bool {
        self.0 < 256
    }
}

/// A smooth real function that is otherwise unknown.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Arbitrary {
    /// Stands for it among a node's variables.
    pub(crate) marker: Var,
    pub(crate) name: String,
    /// The variables that it is a function of.
    pub(crate) coordinates: Vec<Node>,
    /// Whether it is written without arguments, and its derivatives as subscripts.
    pub(crate) is_implicit: bool,
}

/// What a node does. Its arguments are listed in square brackets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Constant(RBig),
    Variable(Var, Arc<str>),
    ImaginaryUnit,
    Pi,
    /// Only as a limit of an integral.
    Infinity,
    /// \[coordinates…\], differentiated this many times by each.
    Arbitrary(Arc<Arbitrary>, Vec<u32>),
    Sum,
    Product,
    /// \[base\] to a whole power.
    Whole(i32),
    /// \[base, exponent\], on the principal branch.
    Power,
    /// \[radicand\] on the principal branch, or \[radicand, frequency, d radicand/d frequency\] on the causal one.
    Root,
    Function(Function),
    /// \[value, condition, value, condition, …\], and perhaps a last value for the other cases.
    Cases,
    /// \[term, index, first, last\]: a sum or a product that cannot be written out.
    Iterated {
        index: Var,
        is_product: bool,
    },
    /// \[integrand, variable\], which is known only up to a constant.
    Antiderivative,
    /// \[body, variable\]: the limit of the derivative of this order as the variable falls to zero.
    Onset(Var, u32),
    /// \[integrand, variable, lower, upper\]
    Integral(Var),
    /// \[body, variable, point\]: a derivative of this order, to be taken numerically.
    Slope(Var, u32),
    /// \[body, variable, value\], for a body that is not local in the variable.
    At(Var),
    /// \[expansion\], with its name or its normal form kept beside it.
    Known(Known),
    Primitive(Shared),
    /// \[gauge\], or \[gauge, symbol, point\] with perhaps a side: `O(…)`, a bounded unknown times the gauge.
    Remainder {
        constant: Var,
        is_constant: bool,
    },
    /// \[integrand\], whose poles the integral around it passes by a principal value or a finite part.
    Singular {
        is_principal: bool,
    },
    /// \[value, subjects…\], where each subject has its need. It is never an argument.
    Provided(Vec<Need>),
}

/// What is known of a node. Its argument already identifies it.
#[derive(Clone, Debug)]
pub(crate) struct Known {
    pub(crate) name: Option<&'static str>,
    pub(crate) form: Arc<Sum>,
}

impl PartialEq for Known {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Known {}

impl Hash for Known {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Debug)]
pub(crate) struct Shared(pub(crate) Arc<dyn Primitive>);

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0 as &dyn Any)
    }
}

impl Eq for Shared {}

impl Hash for Shared {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.feed(state);
    }
}

impl Op {
    /// Whether it is a function that is constant between its jumps.
    pub(crate) fn is_step(&self) -> bool {
        matches!(self, Self::Function(function) if matches!(function, Function::Sign | Function::Floor | Function::Heaviside) || function.is_condition())
    }

    /// Whether it jumps at some real argument where it has a value.
    pub(crate) fn may_jump(&self) -> bool {
        self.is_step() || *self == Self::Function(Function::Arg)
    }

    /// The variable that the operation depends on apart from its arguments.
    pub(super) fn own_variable(&self) -> Option<Var> {
        match self {
            Self::Variable(variable, _) => Some(*variable),
            Self::Arbitrary(function, _) => Some(function.marker),
            _ => None,
        }
    }

    /// Whether `variable` is bound within the argument at `index`.
    pub(super) fn binds(&self, index: usize, variable: Var) -> bool {
        match self {
            Self::Integral(bound)
            | Self::Slope(bound, _)
            | Self::Onset(bound, _)
            | Self::Iterated { index: bound, .. }
            | Self::At(bound) => index < 2 && variable == *bound,
            Self::Primitive(primitive) => primitive.0.binds(index, variable),
            _ => false,
        }
    }

    /// Whether the algebra must know which of its arguments are real.
    pub(crate) fn tells_real_from_complex(&self) -> bool {
        use Function::{Abs, Arg, Conj, Im, Re, Sign};
        matches!(
            self,
            Self::Root
                | Self::Power
                | Self::Function(Abs | Arg | Conj | Im | Re | Sign | Function::Log)
        )
    }

    /// The theory's operation, if it is of this type.
    pub(crate) fn as_primitive<T: Primitive>(&self) -> Option<&T> {
        match self {
            Self::Primitive(primitive) => (&*primitive.0 as &dyn Any).downcast_ref(),
            _ => None,
        }
    }
}
