//! G on the front, by the routes that do not use the derived closed forms. They work in double precision.

use super::symbols::{self, T, Z};
use super::{direct, field, kernels};
use crate::Model;
use crate::algebra::indexed;
use crate::decide::meaning::{Node, Var, named};
use crate::decide::numeric::{self, DOUBLE, Enclosure, Interval, Scope, Trouble};
use crate::decide::{Cost, Primitive};
use crate::evidence::{Measurement, SWITCHED_ON_ERROR, second_order_terms, switched_on_terms};
use crate::formula::Expr;
use crate::front::{Series, Wave, WaveError};
use crate::kernel::{self, Crack, Medium};
use crate::numerics::Cache;

/// What one route costs, in operations.
const COST: usize = 20_000;

impl From<WaveError> for Trouble {
    fn from(error: WaveError) -> Self {
        Self::Undefined(error.to_string())
    }
}

/// A value of G on the front, by a route that does not use the derived closed forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Route {
    /// δG⁽¹⁾ or δG⁽²⁾, written out in floating point from P₁ and P₂.
    Kernel(u32),
    /// δG⁽ⁿ⁾ by the recursion on waves, with the kernel's Λₙ±.
    Series(u32),
    /// δG⁽¹⁾ or δG⁽²⁾ on samples of the front, through A₁ and A₂.
    History(u32),
    /// A number that a short run of the simulator measures.
    Motion(Measurement),
    /// G from the boundary value problem.
    Direct,
    /// \[N, A\]: the largest difference along the front A·f between that and the series to order N.
    SeriesError,
}

impl Route {
    /// The route, and how many arguments of its own it takes.
    pub(super) fn from_name(name: &str) -> Option<(Self, usize)> {
        let order = |prefix, highest| indexed(name, prefix, "").filter(|order| *order <= highest);
        let route = order("kernel_dG", 2)
            .map(Self::Kernel)
            .or(Measurement::from_name(name).map(Self::Motion))
            .or(order("history_dG", 2).map(Self::History))
            .or(order("series_dG", 8).map(Self::Series));
        match name {
            "direct_G" => Some((Self::Direct, 0)),
            "series_error" => Some((Self::SeriesError, 2)),
            _ => route.map(|route| (route, 0)),
        }
    }
}

/// \[V, ν, the front, the route's own arguments…\], at the point (z, t).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub(super) route: Route,
    pub(super) model: Model,
}

impl Primitive for Value {
    fn spelled(&self, arguments: &[Node]) -> Expr {
        named(self.name(), &arguments[3..])
    }

    fn value(&self, node: &Node, scope: &Scope<'_>) -> numeric::Value {
        match self.compute(node.arguments(), scope) {
            Err(Trouble::Inaccurate) => Ok(Enclosure::UNKNOWN),
            other => other,
        }
    }

    fn is_nonlocal(&self, variable: Var) -> bool {
        matches!(variable, Z | T)
    }

    fn is_evidence(&self) -> bool {
        true
    }

    fn cost(&self) -> Cost {
        Cost::Solver
    }
}

impl Value {
    pub(super) fn of(self, own: &[Node]) -> Node {
        let front = [symbols::front(0, 0)];
        Node::primitive(
            self,
            [&kernels::parameters(self.model)[..], &front, own].concat(),
        )
    }

    pub(super) fn name(&self) -> String {
        match self.route {
            Route::Kernel(order) => format!("kernel_dG{order}"),
            Route::Motion(measurement) => measurement.name().to_owned(),
            Route::History(order) => format!("history_dG{order}"),
            Route::Series(order) => format!("series_dG{order}"),
            Route::Direct => "direct_G".to_owned(),
            Route::SeriesError => "series_error".to_owned(),
        }
    }

    fn compute(self, arguments: &[Node], scope: &Scope<'_>) -> numeric::Value {
        let Self { route, model } = self;
        scope.spend(COST)?;
        let number = |node: &Node| kernels::number(&scope.value(node)?).map(Interval::to_f64);
        scope.estimated(DOUBLE, None);
        // A crack keeps its tables of the time-domain kernels, which cost more than most runs.
        static CRACKS: Cache<(Model, [u64; 2]), Result<Crack, kernel::Error>> = Cache::new();
        let [speed, nu] = [number(&arguments[0])?, number(&arguments[1])?];
        let key = (model, [speed, nu].map(f64::to_bits));
        let crack = CRACKS.get(key, || Medium::new(model, nu)?.at_speed(speed))?;
        let waves = waves(&arguments[2], scope)?;
        // A front that does not vary along z, or in time, leaves that variable without a value.
        let place = |variable| {
            scope
                .variable(variable)
                .map_or(Ok(0.0), |x| kernels::number(&x).map(Interval::to_f64))
        };
        let (z, t) = (place(Z)?, place(T)?);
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
                scope.estimated(
                    DOUBLE,
                    Some("G on a sampled history is good to fewer digits than a kernel"),
                );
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
        Ok(kernels::estimate(&value.into(), error, scope))
    }
}

/// A real front as cosines: one for each pair of opposite modes.
fn waves(front: &Node, scope: &Scope<'_>) -> Result<Vec<Wave>, Trouble> {
    let mut waves = Vec::new();
    for mode in field::of(front, scope)?.modes() {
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
