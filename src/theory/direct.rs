//! The routes through the direct solver. Claims and their mutants share fronts, so solutions are kept.

use std::sync::Arc;

use crate::decide::numeric::Trouble;
use crate::evidence::ComparisonError;
use crate::front::{Direct, DirectError, Series, Wave};
use crate::kernel::Crack;
use crate::numerics::Cache;

impl From<DirectError> for Trouble {
    fn from(error: DirectError) -> Self {
        match error {
            DirectError::NotConverged { .. } => Self::NotConverged("the direct solver"),
            _ => Self::Undefined(error.to_string()),
        }
    }
}

impl From<ComparisonError> for Trouble {
    fn from(error: ComparisonError) -> Self {
        match error {
            ComparisonError::Direct(error) => error.into(),
            ComparisonError::Series(error) => error.into(),
        }
    }
}

/// `direct_G`, and its error.
pub(super) fn release_rate(
    crack: &Crack,
    waves: &[Wave],
    z: f64,
    t: f64,
) -> Result<(f64, f64), Trouble> {
    let g = solution(crack, waves)?.release_rate(z, t)?;
    Ok((g.value(), g.error()))
}

/// `series_error(order, scale)` on the front `scale` × f, and its own error.
pub(super) fn series_error(
    crack: &Crack,
    waves: &[Wave],
    order: f64,
    scale: f64,
) -> Result<(f64, f64), Trouble> {
    let Some(order) = (1..=Series::MAX_ORDER).find(|whole| *whole as f64 == order) else {
        return Err(Trouble::Undefined(format!(
            "the order in series_error must be a whole number from 1 to {}",
            Series::MAX_ORDER
        )));
    };
    let scaled = |wave: &Wave| {
        Wave::new(
            scale * wave.amplitude(),
            wave.k(),
            wave.omega(),
            wave.phase(),
        )
    };
    let waves: Vec<Wave> = waves.iter().map(scaled).collect::<Result<_, _>>()?;
    let errors = solution(crack, &waves)?.series_errors(crack, &waves, order)?;
    Ok((errors.by_order[order - 1], errors.uncertainty))
}

fn solution(crack: &Crack, waves: &[Wave]) -> Result<Arc<Direct>, DirectError> {
    static SOLUTIONS: Cache<Vec<u64>, Result<Arc<Direct>, DirectError>> = Cache::new();
    let numbers = waves
        .iter()
        .flat_map(|wave| [wave.amplitude(), wave.k(), wave.omega(), wave.phase()]);
    let key: Vec<u64> = numbers
        .chain([crack.speed()])
        .chain(crack.medium().nu())
        .map(f64::to_bits)
        .collect();
    SOLUTIONS.get(key, || Direct::for_comparison(crack, waves).map(Arc::new))
}
