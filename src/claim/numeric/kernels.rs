//! The numerical kernel's values as balls.

use std::sync::Arc;

use num_complex::Complex;
use rustc_hash::FxHashMap;

use super::ball::Ball;
use super::{Allowance, Trouble, Value, split};
use crate::Model;
use crate::claim::meaning::Kernel;
use crate::kernel::{self, Kernels as _, PreciseCrack, PreciseMedium};
use crate::numerics::Real;

#[cfg(test)]
thread_local! {
    /// The name of a kernel that has the wrong sign on this thread, for the negative control.
    pub(crate) static WRONG_SIGN: std::cell::RefCell<String> = std::cell::RefCell::default();
}

/// The media and multipliers that one evaluation has needed.
pub(super) struct Kernels<R> {
    media: Vec<Arc<PreciseMedium<R>>>,
    /// Nested operators meet the same modes again and again.
    multipliers: FxHashMap<(u32, Model, [u64; 4]), Ball<R>>,
}

impl<R> Default for Kernels<R> {
    fn default() -> Self {
        Self {
            media: Vec::new(),
            multipliers: FxHashMap::default(),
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

/// The error expected of a kernel, relative to max(1, |value|). In high precision it allows for
/// the square root of the rounding, which is what a branch point leaves.
fn accuracy<R: Real>() -> f64 {
    if R::BITS > 53 { 1e-18 } else { 5e-14 }
}

impl<R: Real> Kernels<R> {
    fn medium(&mut self, model: Model, nu: &R) -> Result<Arc<PreciseMedium<R>>, Trouble> {
        let is_wanted = |medium: &&Arc<PreciseMedium<R>>| {
            medium.model() == model && medium.nu().is_none_or(|held| held == *nu)
        };
        if let Some(medium) = self.media.iter().rev().take(4).find(is_wanted) {
            return Ok(medium.clone());
        }
        let medium = Arc::new(PreciseMedium::new(model, nu.clone())?);
        self.media.push(medium.clone());
        Ok(medium)
    }

    /// `inputs` are V, ν and the kernel's own arguments.
    pub(super) fn value(
        &mut self,
        kernel: Kernel,
        model: Model,
        inputs: &[R],
        allowance: &Allowance,
    ) -> Value<R> {
        let Kernel::Multiplier(order) = kernel else {
            return self.compute(kernel, model, inputs, allowance);
        };
        let key = (
            order,
            model,
            std::array::from_fn(|index| inputs[index].to_f64().to_bits()),
        );
        if let Some(known) = self.multipliers.get(&key) {
            return Ok(known.clone());
        }
        let value = self.compute(kernel, model, inputs, allowance)?;
        self.multipliers.insert(key, value.clone());
        Ok(value)
    }

    fn compute(
        &mut self,
        kernel: Kernel,
        model: Model,
        inputs: &[R],
        allowance: &Allowance,
    ) -> Value<R> {
        let is_closed_form =
            model == Model::Scalar || matches!(kernel, Kernel::A | Kernel::C | Kernel::Theta);
        let is_root = matches!(kernel, Kernel::S1 | Kernel::S2);
        allowance.spend(
            if is_closed_form {
                5
            } else if is_root {
                10
            } else {
                1
            } * if R::BITS > 53 && !is_closed_form {
                10_000
            } else {
                20
            },
        )?;
        let (speed, own) = (&inputs[0], &inputs[2..]);
        let medium = self.medium(model, &inputs[1])?;
        let crack = || PreciseCrack::in_medium(medium.clone(), speed.clone());
        let existing = |value: Option<R>| {
            value.ok_or_else(|| Trouble::Undefined(format!("{} does not exist", kernel.name())))
        };
        let value: Complex<R> = match kernel {
            Kernel::A => return Ok(Ball::rounded(existing(medium.a())?.into())),
            Kernel::C => return Ok(Ball::rounded(existing(medium.c())?.into())),
            Kernel::Theta => medium.theta(&own[0])?.into(),
            Kernel::G => medium.log_g(speed)?.exp().into(),
            Kernel::K => crack()?.k().into(),
            Kernel::Pi(n) => crack()?.pi(n as usize)?.into(),
            Kernel::Q(n) => crack()?.q(n as usize)?.into(),
            Kernel::S1 => existing(crack()?.s1())?.into(),
            Kernel::S2 => existing(crack()?.s2())?.into(),
            Kernel::P(n) => crack()?.p(n as usize, &own[0])?,
            Kernel::Multiplier(n) => crack()?.multiplier(n as usize, &own[0], &own[1])?,
            Kernel::A1 => crack()?.a1(&own[0], &own[1])?.into(),
            Kernel::A2 => crack()?.a2(&own[0], &own[1])?.into(),
            Kernel::Lambda(n, side) => crack()?
                .lambda(side, &own[0], &own[1], n as usize)?
                .pop()
                .unwrap_or_else(|| R::one().into()),
            Kernel::Split(n, side) => {
                crack()?;
                let [speed, k, omega] = [speed, &own[0], &own[1]].map(R::to_f64);
                let setting = split::Setting {
                    a: medium.a().map(|a| a.to_f64()),
                    slowest: medium.slowest_speed().to_f64(),
                    speed,
                    k,
                    omega,
                };
                let (value, error) = setting.lambda(n as usize, side)?;
                return Ok(Ball::new(
                    Complex::new(R::from_f64(value.re), R::from_f64(value.im)),
                    error,
                ));
            }
        };
        #[cfg(test)]
        let value = if WRONG_SIGN.with_borrow(|name| *name == kernel.name()) {
            -value
        } else {
            value
        };
        let value = Ball::rounded(value);
        let error = accuracy::<R>() * value.size().max(1.0);
        Ok(value.widened(error))
    }
}
