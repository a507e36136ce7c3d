//! V⊥ = g⁻¹(·), which a run asks for some 10⁸ times.

use crate::kernel::{Crack, Error, Medium};

/// Cubics on these many equal pieces of 0 ≤ g ≤ 1 give the speed to 10⁻⁹.
const PIECES: usize = 512;

/// The speed at which a straight front releases a given energy.
pub(super) struct SpeedLaw {
    /// g(V), the unit of energy.
    unit: f64,
    speed: f64,
    /// What the cubics give for V. Taking it off makes a uniform map exact.
    tabulated_speed: f64,
    /// From the constant term up.
    cubics: Vec<[f64; 4]>,
}

impl SpeedLaw {
    pub(super) fn new(crack: &Crack) -> Result<Self, Error> {
        let medium = crack.medium();
        let mut speeds = vec![0.0; PIECES + 1];
        speeds[0] = medium.slowest_speed();
        for node in (1..PIECES).rev() {
            let guess = match speeds[node + 1..] {
                [a, b, c, ..] => 3.0 * (a - b) + c,
                _ => speeds[node + 1],
            };
            speeds[node] = invert(medium, node as f64 / PIECES as f64, guess)?;
        }
        let cubic = |piece: usize| {
            let first = piece.saturating_sub(1).min(PIECES - 3);
            let [a, b, c, d] = std::array::from_fn(|i| speeds[first + i]);
            let third = (d - a - 3.0 * (c - b)) / 6.0;
            // The second difference about the piece's own start.
            let bend = a - 2.0 * b + c + 6.0 * third * (piece as f64 - first as f64 - 1.0);
            let rise = speeds[piece + 1] - speeds[piece];
            [speeds[piece], rise - bend / 2.0 - third, bend / 2.0, third]
        };
        let mut law = Self {
            unit: crack.g(),
            speed: crack.speed(),
            tabulated_speed: 0.0,
            cubics: (0..PIECES).map(cubic).collect(),
        };
        law.tabulated_speed = law.tabulated(law.unit);
        Ok(law)
    }

    /// G at rest, over G_r g(V). A greater demand arrests the front.
    pub(super) fn at_rest(&self) -> f64 {
        1.0 / self.unit
    }

    /// The V⊥ ≥ 0 at which g(V⊥)/g(V) = `demand`.
    #[inline]
    pub(super) fn speed(&self, demand: f64) -> f64 {
        let g = demand * self.unit;
        if g >= 1.0 {
            return 0.0;
        }
        (self.speed + (self.tabulated(g) - self.tabulated_speed)).max(0.0)
    }

    #[inline]
    fn tabulated(&self, g: f64) -> f64 {
        let position = g.max(0.0) * PIECES as f64;
        let piece = (position as u32).min(PIECES as u32 - 1);
        let ([a, b, c, d], x) = (self.cubics[piece as usize], position - f64::from(piece));
        (a + b * x) + (c + d * x) * (x * x)
    }
}

/// Newton's method on g, kept below the slowest wave speed.
fn invert(medium: &Medium, g: f64, mut speed: f64) -> Result<f64, Error> {
    let limit = medium.slowest_speed();
    speed = speed.min(limit * (1.0 - 1e-7));
    for _ in 0..50 {
        let change = (g / medium.log_g(speed)?.exp() - 1.0) / medium.log_g_slope(speed)?;
        let room = limit - speed;
        speed += change.min(0.9 * room);
        // What is left is about the square of this.
        if change.abs() < 1e-6 * room {
            return Ok(speed);
        }
    }
    Err(Error::NotConverged { digits: 12 })
}
