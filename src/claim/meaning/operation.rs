//! The operations and variables that nodes are made of.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashu_ratio::RBig;

use crate::Model;
use crate::algebra::{Operator, Side, Sum, indexed};

/// A variable. Every bound variable is unique, so substitution never captures one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(u64);

impl Var {
    pub(crate) const NU: Self = Self(0);
    pub(crate) const V: Self = Self(1);
    pub(crate) const M: Self = Self(2);
    pub(crate) const N: Self = Self(3);
    pub(crate) const K: Self = Self(4);
    pub(crate) const OMEGA: Self = Self(5);
    pub(crate) const S: Self = Self(6);
    pub(crate) const Z: Self = Self(7);
    pub(crate) const T: Self = Self(8);
    /// Stands for the front among a node's variables.
    pub(crate) const FRONT: Self = Self(9);
    /// The wavenumber and frequency of the mode that an operator acts on.
    pub(crate) const MODE_K: Self = Self(10);
    pub(crate) const MODE_OMEGA: Self = Self(11);

    const SPELLINGS: [&str; 12] = [
        "nu", "V", "m", "n", "k", "omega", "s", "z", "t", "f", "k", "omega",
    ];

    /// The variables that a claim can name without declaring them.
    pub(crate) fn built_in() -> impl Iterator<Item = Self> {
        (0..Self::FRONT.0).map(Self)
    }

    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(Var::SPELLINGS.len() as u64);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    pub(crate) fn spelling(self) -> &'static str {
        Self::SPELLINGS.get(self.0 as usize).unwrap_or(&"x")
    }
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
    /// f, differentiated `t` times in time and `z` times along the front.
    Front {
        t: u32,
        z: u32,
    },
    Sum,
    Product,
    /// \[base\] to a whole power.
    Whole(i32),
    /// \[base, exponent\], on the principal branch.
    Power,
    /// \[radicand\] on the principal branch, or \[radicand, frequency, d radicand/d frequency\] on the causal one.
    Root,
    Function(Function),
    /// \[V, nu, its own arguments…\]
    Kernel(Kernel, Model),
    /// \[V, nu, the front, its own arguments…\], at the point (z, t).
    Route(Route, Model),
    /// \[multiplier, field\]: each mode of the field times the multiplier, a function of
    /// `MODE_K` and `MODE_OMEGA`. The operator, if it has a name, lets the algebra do the same.
    Apply(Option<Operator>),
    /// \[integrand, variable, lower, upper\]
    Integral(Var),
    /// \[body, variable, point\]: a derivative of this order, to be taken numerically.
    Slope(Var, u32),
    /// \[body, value\]: a field at another z or t.
    At(Var),
    /// \[expansion\], with its normal form kept beside it.
    Derived(NormalForm),
}

/// The sum that a derived node was built from. The node's argument already identifies it.
#[derive(Clone, Debug)]
pub(crate) struct NormalForm(pub(crate) Arc<Sum>);

impl PartialEq for NormalForm {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for NormalForm {}

impl Hash for NormalForm {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Op {
    /// The variables that the operation depends on apart from its arguments.
    pub(super) fn own_variables(&self) -> Vec<Var> {
        match self {
            Self::Variable(variable, _) => vec![*variable],
            Self::Front { .. } => vec![Var::Z, Var::T, Var::FRONT],
            _ => Vec::new(),
        }
    }

    /// Whether `variable` is bound within the argument at `index`.
    pub(super) fn binds(&self, index: usize, variable: Var) -> bool {
        match self {
            Self::Integral(bound) | Self::Slope(bound, _) => index < 2 && variable == *bound,
            Self::At(bound) => index == 0 && variable == *bound,
            Self::Apply(_) => index == 0 && matches!(variable, Var::MODE_K | Var::MODE_OMEGA),
            _ => false,
        }
    }

    /// Whether one value takes quadrature or a solver.
    pub(crate) fn is_costly(&self) -> bool {
        match self {
            Self::Kernel(kernel, _) => !matches!(kernel, Kernel::A | Kernel::C),
            other => matches!(
                other,
                Self::Route(..) | Self::Apply(_) | Self::Integral(_) | Self::Slope(..)
            ),
        }
    }
}

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Atan,
    Abs,
    Sign,
    Conj,
    Re,
    Im,
    Gamma,
    Bessel(u32),
}

impl Function {
    pub(crate) const NAMED: [(&str, Self); 11] = [
        ("exp", Self::Exp),
        ("log", Self::Log),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("atan", Self::Atan),
        ("abs", Self::Abs),
        ("sign", Self::Sign),
        ("conj", Self::Conj),
        ("re", Self::Re),
        ("im", Self::Im),
        ("Gamma", Self::Gamma),
    ];

    pub(crate) fn name(self) -> String {
        match self {
            Self::Bessel(order) => format!("J{order}"),
            _ => Self::NAMED
                .iter()
                .filter(|(_, named)| *named == self)
                .map(|(name, _)| *name)
                .collect(),
        }
    }
}

/// A value of the numerical kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kernel {
    A,
    C,
    /// Θ(η)
    Theta,
    /// Freund's k(V)
    K,
    G,
    Pi(u32),
    Q(u32),
    S1,
    S2,
    /// Pₙ(s)
    P(u32),
    /// |k| Pₙ(ω/|k|), of k and ω
    Multiplier(u32),
    /// A₁(k, t)
    A1,
    /// A₂(k, t)
    A2,
    /// Λₙ±(k, ω) as the kernel computes it
    Lambda(u32, Side),
    /// Λₙ±(k, ω) by a Cauchy split of Υ
    Split(u32, Side),
}

impl Kernel {
    pub(crate) fn name(self) -> String {
        let lambda = |n, side| Operator::Lambda(n, side);
        match self {
            Self::A => "a".to_owned(),
            Self::C => "c".to_owned(),
            Self::Theta => "Theta".to_owned(),
            Self::K => "k_V".to_owned(),
            Self::G => "g".to_owned(),
            Self::Pi(n) => format!("pi{n}"),
            Self::Q(n) => format!("Q{n}"),
            Self::S1 => "s1".to_owned(),
            Self::S2 => "s2".to_owned(),
            Self::P(n) => format!("P{n}"),
            Self::Multiplier(n) => format!("kP{n}"),
            Self::A1 => "A1".to_owned(),
            Self::A2 => "A2".to_owned(),
            Self::Lambda(n, side) => format!("kernel_{}", lambda(n, side)),
            Self::Split(n, side) => format!("split_{}", lambda(n, side)),
        }
    }
}

/// A value of G on the front, by a route that does not use the derived closed forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Route {
    /// δG⁽¹⁾ or δG⁽²⁾, written out in floating point from P₁ and P₂.
    Kernel(u32),
    /// δG⁽ⁿ⁾ by the recursion on waves, with the kernel's Λₙ±.
    Series(u32),
    /// δG⁽¹⁾ or δG⁽²⁾ on samples of the front, through A₁ and A₂.
    History(u32),
    /// A number that a short run of the simulator measures.
    Motion(crate::evidence::Measurement),
    /// G from the boundary value problem.
    Direct,
    /// \[N, A\]: the largest difference along the front A·f between that and the series to order N.
    SeriesError,
}

impl Route {
    /// The route, and how many arguments of its own it takes.
    pub(crate) fn from_name(name: &str) -> Option<(Self, usize)> {
        let order = |prefix, highest| indexed(name, prefix, "").filter(|order| *order <= highest);
        let route = order("kernel_dG", 2)
            .map(Self::Kernel)
            .or(crate::evidence::Measurement::from_name(name).map(Self::Motion))
            .or(order("history_dG", 2).map(Self::History))
            .or(order("series_dG", 8).map(Self::Series));
        match name {
            "direct_G" => Some((Self::Direct, 0)),
            "series_error" => Some((Self::SeriesError, 2)),
            _ => route.map(|route| (route, 0)),
        }
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Kernel(order) => format!("kernel_dG{order}"),
            Self::Motion(measurement) => measurement.name().to_owned(),
            Self::History(order) => format!("history_dG{order}"),
            Self::Series(order) => format!("series_dG{order}"),
            Self::Direct => "direct_G".to_owned(),
            Self::SeriesError => "series_error".to_owned(),
        }
    }
}
