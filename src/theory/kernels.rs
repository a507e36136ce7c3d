//! The numerical kernel's values, as operations in formulae.

use std::cell::RefCell;
use std::sync::Arc;

use num_complex::Complex;
use rustc_hash::FxHashMap;

use super::split;
use super::symbols::{NU, V, symbol};
use crate::Model;
use crate::decide::meaning::{Node, named, spelled_at};
use crate::decide::numeric::{self, DOUBLE, Enclosure, Interval, PRECISE, Scope, Trouble};
use crate::decide::{Cost, Primitive};
use crate::formula::Expr;
use crate::kernel::{self, Kernel, PreciseCrack, PreciseMedium};
use crate::numerics::enclosure::Regularity;
use crate::numerics::{Big, Real};

#[cfg(test)]
thread_local! {
    /// The name of a kernel that has the wrong sign on this thread, for the negative control.
    pub(crate) static WRONG_SIGN: RefCell<String> = RefCell::default();
}

/// \[V, ν, the kernel's own arguments…\]. A parameter that it does not depend on is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub(super) kernel: Kernel,
    pub(super) model: Model,
    /// Whether Λₙ± comes from a Cauchy split of Υ.
    pub(super) by_split: bool,
}

/// A kernel at the claim's own V and ν.
pub(super) fn node(kernel: Kernel, model: Model, own: &[Node]) -> Node {
    Value {
        kernel,
        model,
        by_split: false,
    }
    .of(own)
}

/// V and ν, as far as the theory has them.
pub(super) fn parameters(model: Model) -> [Node; 2] {
    match model {
        Model::Scalar => [symbol(V), Node::integer(0)],
        Model::ModeOne => [symbol(V), symbol(NU)],
    }
}

/// The media and multipliers that one evaluation has needed.
struct Known<R> {
    media: RefCell<Vec<Arc<PreciseMedium<R>>>>,
    /// Nested operators meet the same modes again and again.
    multipliers: RefCell<FxHashMap<Place, Enclosure>>,
}

/// A kernel, and the bits of its arguments.
type Place = (Value, [u64; 4]);

impl<R> Default for Known<R> {
    fn default() -> Self {
        Self {
            media: RefCell::default(),
            multipliers: RefCell::default(),
        }
    }
}

impl From<kernel::Error> for Trouble {
    fn from(error: kernel::Error) -> Self {
        if error.is_bad_input() {
            Self::Undefined(error.to_string())
        } else {
            Self::NotConverged("a kernel")
        }
    }
}

impl Value {
    pub(super) fn of(mut self, own: &[Node]) -> Node {
        if self.kernel.is_of_medium() {
            self.model = Model::ModeOne;
        }
        Node::primitive(self, [&self.parameters(), own].concat())
    }

    fn parameters(self) -> [Node; 2] {
        let [speed, nu] = parameters(self.model);
        [
            if self.kernel.is_of_medium() {
                Node::integer(0)
            } else {
                speed
            },
            nu,
        ]
    }

    pub(super) fn name(&self) -> String {
        match self.kernel {
            Kernel::K => "k_V".to_owned(),
            kernel if self.by_split => format!("split_{kernel}"),
            kernel @ Kernel::Lambda(..) => format!("kernel_{kernel}"),
            kernel => kernel.to_string(),
        }
    }

    fn at<R: Precision>(self, values: &[Enclosure], scope: &Scope<'_>) -> numeric::Value {
        if let (Kernel::P(n) | Kernel::Multiplier(n), [speed, nu, own @ .., frequency]) =
            (self.kernel, values)
            && frequency.im().is_negative()
            && frequency.re().contains_zero()
        {
            // The mode grows as exp(pt). Pₙ is the multiplier at k = 1.
            let real = |value: &Enclosure| number(value).map(R::middle);
            let k = own.first().map_or(Ok(R::one()), real)?;
            let p = -real(&frequency.imaginary_part())?;
            let crack = PreciseCrack::in_medium(self.medium(&real(nu)?, scope)?, real(speed)?)?;
            let value = crack.growing_multiplier(n, &k, &p)?;
            return Ok(self.estimated(value.into(), &[k, p], scope));
        }
        let inputs = values
            .iter()
            .map(|value| number(value).map(R::middle))
            .collect::<Result<Vec<_>, _>>()?;
        let Kernel::Multiplier(_) = self.kernel else {
            return self.compute(&inputs, scope);
        };
        let known = scope.state::<Known<R>>();
        let key = (
            self,
            std::array::from_fn(|index| inputs[index].to_f64().to_bits()),
        );
        if let Some(value) = known.multipliers.borrow().get(&key) {
            return Ok(value.clone());
        }
        let value = self.compute(&inputs, scope)?;
        known.multipliers.borrow_mut().insert(key, value.clone());
        Ok(value)
    }

    fn medium<R: Precision>(
        self,
        nu: &R,
        scope: &Scope<'_>,
    ) -> Result<Arc<PreciseMedium<R>>, Trouble> {
        let known = scope.state::<Known<R>>();
        let mut media = known.media.borrow_mut();
        let is_wanted = |medium: &&Arc<PreciseMedium<R>>| {
            medium.model() == self.model && medium.nu().is_none_or(|held| held == *nu)
        };
        if let Some(medium) = media.iter().rev().take(4).find(is_wanted) {
            return Ok(medium.clone());
        }
        let medium = Arc::new(PreciseMedium::new(self.model, nu.clone())?);
        media.push(medium.clone());
        Ok(medium)
    }

    fn compute<R: Precision>(self, inputs: &[R], scope: &Scope<'_>) -> numeric::Value {
        let Self { kernel, model, .. } = self;
        let rule = if R::BITS > 53 { 10_000 } else { 20 };
        scope.spend(match kernel {
            _ if model == Model::Scalar || kernel.is_of_medium() => 100,
            Kernel::S1 | Kernel::S2 => 10 * rule,
            _ => rule,
        })?;
        let (speed, own) = (&inputs[0], &inputs[2..]);
        let medium = self.medium(&inputs[1], scope)?;
        let crack = || PreciseCrack::in_medium(medium.clone(), speed.clone());
        let value: Option<Complex<R>> = match kernel {
            Kernel::A => medium.a().map(Complex::from),
            Kernel::C => medium.c().map(Complex::from),
            // Unlike a crack, g has a value at negative speeds.
            Kernel::G => Some(medium.log_g(speed)?.exp().into()),
            Kernel::Lambda(n, side) if self.by_split => {
                crack()?;
                let [speed, k, omega] = [speed, &own[0], &own[1]].map(R::to_f64);
                let (a, slowest) = (
                    medium.a().map(|a| a.to_f64()),
                    medium.slowest_speed().to_f64(),
                );
                let (value, error) = split::Setting {
                    a,
                    slowest,
                    speed,
                    k,
                    omega,
                }
                .lambda(n, side)?;
                scope.estimated(DOUBLE, None);
                return Ok(estimate(&value.into(), error, scope));
            }
            _ => kernel.evaluate(&crack()?, own)?,
        };
        let value =
            value.ok_or_else(|| Trouble::Undefined(format!("{} does not exist", self.name())))?;
        Ok(self.estimated(value, own, scope))
    }

    fn estimated<R: Precision>(self, value: Complex<R>, own: &[R], scope: &Scope<'_>) -> Enclosure {
        let kernel = self.kernel;
        #[cfg(test)]
        let value = if WRONG_SIGN.with_borrow(|name| *name == self.name()) {
            -value
        } else {
            value
        };
        // In high precision this allows for the square root of the rounding, which a branch point leaves.
        let accuracy = match kernel {
            Kernel::A | Kernel::C => 8.0 * R::epsilon().to_f64(),
            _ if R::BITS > 53 => 1e-18,
            _ => 5e-14,
        };
        let own = |index: usize| own[index].to_f64().abs();
        // A small value is as accurate as a large one, where it is small by dimensions alone.
        let scale = match kernel {
            Kernel::A1 => own(0).powi(2),
            Kernel::A2 => own(0).powi(4) * own(1),
            Kernel::Multiplier(_) => own(0).hypot(own(1)),
            Kernel::Lambda(n, _) => own(0).hypot(own(1)).powi(n as i32),
            _ => 1.0,
        };
        let value = Enclosure::new(value.re.enclosed(), value.im.enclosed());
        let size = value.modulus().upper().max(scale.clamp(1e-280, 1.0));
        estimate(&value, accuracy * size, scope)
    }
}

/// A type that kernels are evaluated in.
trait Precision: Real {
    fn middle(range: &Interval) -> Self;
    fn enclosed(&self) -> Interval;
}

impl Precision for f64 {
    fn middle(range: &Interval) -> Self {
        range.to_f64()
    }

    fn enclosed(&self) -> Interval {
        (*self).into()
    }
}

impl Precision for Big<128> {
    fn middle(range: &Interval) -> Self {
        range.to_big()
    }

    fn enclosed(&self) -> Interval {
        Interval::from_big(self, PRECISE)
    }
}

/// An argument of a route, which takes one real number and no box.
pub(super) fn number(value: &Enclosure) -> Result<&Interval, Trouble> {
    if !value.is_defined() || value.width().upper() > 1e-11 * value.modulus().upper().max(1.0) {
        Err(Trouble::Inaccurate)
    } else if value.im().contains_zero() {
        Ok(value.re())
    } else {
        Err(Trouble::Unsupported("a kernel takes only real values"))
    }
}

/// A route's value, with the error that is expected of it.
pub(super) fn estimate(value: &Enclosure, error: f64, scope: &Scope<'_>) -> Enclosure {
    scope.estimated(PRECISE, None);
    value
        .with_bits(scope.bits())
        .widened(&error.into())
        .at_most(Regularity::Continuous)
}

impl Primitive for Value {
    fn spelled(&self, arguments: &[Node]) -> Expr {
        if self.kernel == Kernel::G {
            return named(self.name(), &arguments[..1]);
        }
        let value = named(self.name(), &arguments[2..]);
        self.parameters()
            .iter()
            .zip(arguments)
            .fold(value, spelled_at)
    }

    fn value(&self, node: &Node, scope: &Scope<'_>) -> numeric::Value {
        let values = node
            .arguments()
            .iter()
            .map(|argument| scope.value(argument))
            .collect::<Result<Vec<_>, _>>()?;
        let value = if scope.bits() == DOUBLE {
            self.at::<f64>(&values, scope)
        } else {
            self.at::<Big<128>>(&values, scope)
        };
        match value {
            Err(Trouble::Inaccurate) => Ok(Enclosure::UNKNOWN),
            other => other,
        }
    }

    fn derivative(&self, node: &Node, of: &mut dyn FnMut(&Node) -> Node) -> Option<Node> {
        let arguments = node.arguments().iter().enumerate();
        Some(Node::sum(arguments.map(|(index, argument)| {
            node.partial(index).times(&of(argument))
        })))
    }

    fn switches(&self, arguments: &[Node]) -> Vec<Node> {
        let of_medium = |kernel| node(kernel, self.model, &[]).at(NU, &arguments[1]);
        let speeds = match self.model {
            Model::Scalar => vec![Node::integer(1)],
            Model::ModeOne => vec![of_medium(Kernel::C), Node::integer(1), of_medium(Kernel::A)],
        };
        let square = |index: usize| arguments[index].power(2);
        let gaps = speeds.iter().map(|speed| speed.power(2).minus(&square(0)));
        match self.kernel {
            Kernel::Theta => speeds[1..]
                .iter()
                .map(|speed| speed.minus(&arguments[2]))
                .collect(),
            Kernel::P(_) => gaps.map(|gap| gap.minus(&square(2))).collect(),
            Kernel::Multiplier(_) | Kernel::Lambda(..) if !self.by_split => gaps
                .map(|gap| gap.times(&square(2)).minus(&square(3)))
                .collect(),
            Kernel::A1 | Kernel::A2 => arguments[2..].to_vec(),
            _ => Vec::new(),
        }
    }

    fn is_evidence(&self) -> bool {
        matches!(self.kernel, Kernel::Lambda(..))
    }

    fn cost(&self) -> Cost {
        match self.kernel {
            Kernel::A | Kernel::C => Cost::Arithmetic,
            _ => Cost::Quadrature,
        }
    }
}
