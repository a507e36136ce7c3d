//! The error of the truncated series, measured against the direct solver.

use crate::Model;
use crate::front::{Direct, DirectError, Series, Wave, WaveError};
use crate::kernel::{Crack, Medium};

/// Why one of the two methods gave no G.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ComparisonError {
    #[error(transparent)]
    Direct(#[from] DirectError),
    #[error(transparent)]
    Series(#[from] WaveError),
}

/// How far the truncated series lies from the direct solution on one front.
#[derive(Clone, Debug)]
pub(crate) struct SeriesErrors {
    /// The largest |G − (1 + δG⁽¹⁾ + … + δG⁽ᴺ⁾)| along the front, from N = 1.
    pub(crate) by_order: Vec<f64>,
    /// The error of each. A value below it is noise.
    pub(crate) uncertainty: f64,
}

impl Direct {
    /// The errors of the series up to `order`, for the crack and waves that this was solved for.
    pub(crate) fn series_errors(
        &self,
        crack: &Crack,
        waves: &[Wave],
        order: usize,
    ) -> Result<SeriesErrors, ComparisonError> {
        let series = Series::new(crack, waves, order)?;
        let (mut by_order, mut error) = (vec![0.0_f64; order], 0.0_f64);
        for z in self.positions(64) {
            let g = self.release_rate(z, 0.0)?;
            error = error.max(g.error());
            let mut remainder = g.value() - 1.0;
            for (largest, term) in by_order.iter_mut().zip(series.terms(z, 0.0)?) {
                remainder -= term;
                *largest = largest.max(remainder.abs());
            }
        }
        Ok(SeriesErrors {
            by_order,
            uncertainty: error + series.rounding_error(),
        })
    }
}

/// The errors of orders 1 to 5 as the amplitude grows, for a plot with logarithmic axes.
#[derive(Clone, Debug)]
pub(crate) struct ErrorStudy {
    /// The crack and the front, in words.
    pub(crate) setting: String,
    /// Each slope Ak, from 0.02 to 1, and the errors there.
    pub(crate) rows: Vec<(f64, SeriesErrors)>,
}

impl ErrorStudy {
    pub(crate) fn new(model: Model) -> Result<Self, ComparisonError> {
        const SLOPES: [f64; 11] = [0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1.0];
        let (nu, speed, velocity) = (0.3, 0.4, 0.3);
        let crack = Medium::new(model, nu)
            .and_then(|medium| medium.at_speed(speed))
            .map_err(WaveError::from)?;
        let row = |slope: f64| {
            let waves = [Wave::new(slope, 1.0, -velocity, 0.0)?];
            let direct = Direct::for_comparison(&crack, &waves)?;
            Ok((slope, direct.series_errors(&crack, &waves, 5)?))
        };
        let solid = crack.medium().nu().map(|nu| format!(", ν = {nu}"));
        Ok(Self {
            setting: format!(
                "f = A cos(z − {velocity}t), V = {speed}{}",
                solid.unwrap_or_default()
            ),
            rows: SLOPES
                .into_iter()
                .map(row)
                .collect::<Result<_, ComparisonError>>()?,
        })
    }
}
