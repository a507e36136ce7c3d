//! The profiles Bₙ(y) in double precision, interpolated piece by piece as they are first needed.
//!
//! The pieces are fixed by the crack alone, so a value does not depend on what was asked before.

use std::array::from_fn;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::precise::PreciseCrack;
use super::time::{Arrival, Route};
use crate::numerics::chebyshev::{Chebyshev, RADIANS};

/// Beyond these many doublings of y, a profile is computed afresh each time.
const OCTAVES: usize = 48;
/// The waves c, b and a.
const MAX_ARRIVALS: usize = 3;

/// One of the profiles of one crack.
pub(super) struct TimeTable {
    n: u32,
    /// The power of two that takes the first octave of y to the interval from 0 to 1.
    scale: f64,
    octaves: [OnceLock<Box<Octave>>; OCTAVES],
}

/// A range of y with one [`Route`].
struct Octave {
    start: f64,
    width: f64,
    route: Route,
    /// The u of each arrival, and the real and imaginary parts of their amplitudes.
    arrivals: Option<(Vec<f64>, Chebyshev<{ 2 * MAX_ARRIVALS }>)>,
    /// The rest of the profile, on equal pieces.
    pieces: Vec<OnceLock<Chebyshev<1>>>,
}

impl TimeTable {
    pub(super) fn new(crack: &PreciseCrack<f64>, n: u32) -> Self {
        let scale = (crack.bandwidth(Route::Axis) / RADIANS)
            .log2()
            .ceil()
            .exp2();
        Self {
            n,
            scale,
            octaves: [const { OnceLock::new() }; OCTAVES],
        }
    }

    /// Bₙ(y) for y ≥ 0.
    #[inline]
    pub(super) fn at(&self, crack: &PreciseCrack<f64>, y: f64) -> f64 {
        let scaled = y * self.scale;
        let index = (u64::BITS - (scaled as u64).leading_zeros()) as usize;
        let Some(slot) = self.octaves.get(index) else {
            return crack.profile(self.n, &y);
        };
        let octave = slot.get_or_init(|| self.octave(crack, index));
        let position = (y - octave.start) / octave.width;
        let mut value = 0.0;
        if let Some(last) = octave.pieces.len().checked_sub(1) {
            let count = octave.pieces.len() as f64;
            let piece = ((position * count) as usize).min(last);
            let series = octave.pieces[piece].get_or_init(|| self.piece(crack, octave, piece));
            [value] = series.at(position * count - piece as f64);
        }
        if let Some((speeds, amplitudes)) = &octave.arrivals {
            for (&u, parts) in speeds.iter().zip(amplitudes.at(position).chunks_exact(2)) {
                value += Arrival {
                    u,
                    amplitude: Complex64::new(parts[0], parts[1]),
                }
                .at(&y);
            }
        }
        value
    }

    #[cold]
    fn octave(&self, crack: &PreciseCrack<f64>, index: usize) -> Box<Octave> {
        let width = (1u64 << index.saturating_sub(1)) as f64 / self.scale;
        let start = if index == 0 { 0.0 } else { width };
        let route = crack.route(self.n, start);
        let speeds: Vec<f64> = crack
            .arrivals(route, self.n, &start)
            .iter()
            .map(|arrival| arrival.u)
            .collect();
        let amplitudes = |position: f64| {
            let arrivals = crack.arrivals(route, self.n, &(start + width * position));
            from_fn(|i| {
                arrivals.get(i / 2).map_or(0.0, |arrival| {
                    [arrival.amplitude.re, arrival.amplitude.im][i % 2]
                })
            })
        };
        let count = (width * crack.bandwidth(route) / RADIANS).ceil() as usize;
        Box::new(Octave {
            start,
            width,
            route,
            arrivals: (!speeds.is_empty()).then(|| (speeds, Chebyshev::fit(amplitudes))),
            pieces: (0..count).map(|_| OnceLock::new()).collect(),
        })
    }

    #[cold]
    fn piece(&self, crack: &PreciseCrack<f64>, octave: &Octave, piece: usize) -> Chebyshev<1> {
        let width = octave.width / octave.pieces.len() as f64;
        Chebyshev::fit(|position| {
            let y = octave.start + width * (piece as f64 + position);
            [crack.remainder(octave.route, self.n, &y)]
        })
    }
}
