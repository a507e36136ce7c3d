//! G on a sum of waves by way of a sampled history, to set beside the frequency domain.

use std::f64::consts::TAU;

use crate::front::{History, Wave};
use crate::kernel::Crack;

/// The ramp's width times the least distance of a frequency from a branch point. The transient
/// that it leaves is about exp(−¼ × its square).
const GENTLENESS: f64 = 9.5;
/// The ramp's half-length, in widths.
const RAMP: f64 = 4.5;
/// The phase that the fastest wave gains in a step.
const STEP_RADIANS: f64 = 0.06;
const MOST_SAMPLES: f64 = 4e5;
/// What the step and the transient leave of error, on waves whose slopes and speeds add up to about 1.
pub(crate) const SWITCHED_ON_ERROR: f64 = 4e-8;

/// δG⁽¹⁾ and δG⁽²⁾ at (z, t) on waves that were switched on gently, long before.
pub(crate) fn switched_on_terms(
    crack: &Crack,
    waves: &[Wave],
    z: f64,
    t: f64,
) -> Result<[f64; 2], String> {
    if waves.iter().any(|wave| wave.k().fract() != 0.0) {
        return Err("a sampled history needs waves with whole k".to_owned());
    }
    let most = |size: fn(&Wave) -> f64| waves.iter().map(|w| size(w).abs()).fold(0.0, f64::max);
    let points = 2.0 * most(Wave::k) + 1.0;
    let detuning = detuning(crack, waves).min(1.0);
    let (width, dt) = (
        GENTLENESS / detuning,
        STEP_RADIANS / most(Wave::omega).max(detuning),
    );
    let steps = (2.0 * RAMP * width / dt).ceil();
    if steps * points > MOST_SAMPLES {
        return Err(
            "the waves are too near a wave speed of the medium for a short history".to_owned(),
        );
    }
    let (points, steps, dz) = (points as usize, steps as usize, TAU / points);
    let mut values = Vec::new();
    // A few more steps keep the time asked for away from the one-sided end of the record.
    for step in 0..steps + 4 {
        let before = (steps as f64 - step as f64) * dt;
        let envelope = 0.5 * libm::erfc(before / width - RAMP);
        values.extend((0..points).map(|point| {
            let (z, t) = (z + point as f64 * dz, t - before);
            let height = |w: &Wave| w.amplitude() * (w.k() * z + w.omega() * t + w.phase()).cos();
            envelope * waves.iter().map(height).sum::<f64>()
        }));
    }
    let rate = History::new(values, points, dz, dt)
        .and_then(|history| history.release_rate(crack))
        .map_err(|error| error.to_string())?;
    Ok([rate.dg1()[steps * points], rate.dg2()[steps * points]])
}

/// The least distance in ω of a wave, or of a product of two, from a branch point of the kernels.
fn detuning(crack: &Crack, waves: &[Wave]) -> f64 {
    let medium = crack.medium();
    let speeds = [medium.slowest_speed(), 1.0, medium.a().unwrap_or(1.0)]
        .map(|eta| (eta * eta - crack.speed().powi(2)).sqrt());
    let modes = waves.iter().flat_map(Wave::modes).map(|m| (m.k, m.omega));
    let modes: Vec<_> = modes.chain([(0.0, 0.0)]).collect();
    let mut least = f64::INFINITY;
    for left in &modes {
        for right in modes.iter().filter(|right| left.0 + right.0 != 0.0) {
            let (k, omega) = ((left.0 + right.0).abs(), (left.1 + right.1).abs());
            least = speeds
                .iter()
                .fold(least, |least, u| least.min((omega - u * k).abs()));
        }
    }
    least
}
