//! G on the front, by the routes that do not use the derived closed forms. They work in double precision.

use super::ball::Ball;
use super::scope::Scope;
use super::{Trouble, Value, direct};
use crate::Model;
use crate::claim::meaning::{Node, Route, Var};
use crate::evidence::{SWITCHED_ON_ERROR, second_order_terms, switched_on_terms};
use crate::front::{Series, Wave, WaveError};
use crate::kernel::Medium;
use crate::numerics::Real;

/// What one route costs, in operations.
const COST: usize = 20_000;

impl From<WaveError> for Trouble {
    fn from(error: WaveError) -> Self {
        Self::Undefined(error.to_string())
    }
}

impl<R: Real> Scope<'_, R> {
    pub(super) fn route(&self, route: Route, model: Model, arguments: &[Node]) -> Value<R> {
        self.spend(COST)?;
        let number = |node: &Node| {
            if node.is_unused_parameter() {
                Ok(0.0)
            } else {
                self.value(node)?.real().map(|value| value.to_f64())
            }
        };
        let crack = Medium::new(model, number(&arguments[1])?)?.at_speed(number(&arguments[0])?)?;
        let waves = self.waves(&arguments[2])?;
        // A front that does not vary along z, or in time, leaves that variable without a value.
        let [z, t] = [Var::Z, Var::T].map(|variable| {
            self.variable(variable)
                .map_or(0.0, |place| place.to_complex().re)
        });
        // The largest that a term of this order could be, which sets the scale of its rounding.
        let slope: f64 = waves
            .iter()
            .map(|wave| wave.amplitude().abs() * wave.k().hypot(wave.omega()))
            .sum();
        let rounding = |order: u32| 1e-13 * (1.0 + slope * crack.pi1().abs()).powi(order as i32);
        let (value, error) = match route {
            Route::Kernel(order) => (
                second_order_terms(&crack, &waves, z, t)?[order as usize - 1],
                rounding(order),
            ),
            Route::Motion(measurement) => {
                (measurement.on(&crack).map_err(Trouble::Undefined)?, 1e-13)
            }
            Route::History(order) => {
                let terms = switched_on_terms(&crack, &waves, z, t).map_err(Trouble::Undefined)?;
                (terms[order as usize - 1], SWITCHED_ON_ERROR)
            }
            Route::Direct => direct::release_rate(&crack, &waves, z, t)?,
            Route::SeriesError => direct::series_error(
                &crack,
                &waves,
                number(&arguments[3])?,
                number(&arguments[4])?,
            )?,
            Route::Series(order) => {
                let series = Series::new(&crack, &waves, order as usize)?;
                (
                    series.terms(z, t)?[order as usize - 1],
                    rounding(order) + series.rounding_error(),
                )
            }
        };
        Ok(Ball::new(R::from_f64(value).into(), error))
    }

    /// A real front as cosines: one for each pair of opposite modes.
    fn waves(&self, front: &Node) -> Result<Vec<Wave>, Trouble> {
        let mut waves = Vec::new();
        for mode in self.field(front)?.modes() {
            let [k, omega] = [&mode.k, &mode.omega].map(|rate| rate.to_complex().re);
            let (size, phase) = mode.amplitude.to_complex().to_polar();
            if (k, omega) >= (0.0, 0.0) {
                waves.push(Wave::new(
                    if (k, omega) == (0.0, 0.0) {
                        size
                    } else {
                        2.0 * size
                    },
                    k,
                    omega,
                    phase,
                )?);
            }
        }
        Ok(waves)
    }
}
