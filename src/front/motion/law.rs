//! The balance G = Γ at one point, solved for V⊥. A run asks for that some 10⁸ times.

use std::sync::Arc;

use crate::kernel::{Crack, Error, Medium};
use crate::numerics::Cache;

/// Cubics on these many equal pieces of 0 ≤ g ≤ 1 give the speed to 10⁻⁹.
const PIECES: usize = 512;

/// How G = G_r g(V⊥)(1 + H⁽¹⁾ + H⁽²⁾ + …) is cut off. The two laws agree to second order in f.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum MotionLaw {
    /// Expands the stress intensity factor: G = G_r g(V⊥) (1 + H1/2 + H2/2 - H1²/8)²
    #[default]
    Intensity,
    /// Expands 1/G, as printed: G = G_r g(V⊥)/(1 - H1 + H1² - H2). A strong obstacle pins it falsely
    Paper,
}

impl MotionLaw {
    /// G_r g(V⊥)/G, from the law's bracket. Where the stress intensity factor is not positive, it arrests.
    #[inline]
    pub(super) fn resistance(self, bracket: f64) -> f64 {
        match self {
            Self::Intensity => 1.0 / bracket.max(1e-6).powi(2),
            Self::Paper => bracket,
        }
    }
}

/// What the default law adds to 2|P₁(0)|, the front's stiffness, where its mean speed has left V.
///
/// The second-order terms follow the stiffness along its tangent at V. It is convex, so they make a
/// front that has slowed too soft to pull through an obstacle. The cure is of third order: a
/// parabola in the drift, which gives a front at rest its true stiffness.
pub(super) struct Stiffening(f64);

impl Stiffening {
    pub(super) fn new(crack: &Crack) -> Result<Self, Error> {
        let medium = crack.medium();
        let stiffness =
            |speed: f64| Ok::<_, Error>(2.0 * medium.at_speed(speed)?.p1(0.0)?.re.abs());
        let speed = crack.speed().max(0.05);
        let (here, h) = (
            stiffness(speed)?,
            1e-3 * speed.min(medium.slowest_speed() - speed),
        );
        let tangent_at_rest = here - speed * (here - stiffness(speed - h)?) / h;
        Ok(Self((stiffness(0.0)? - tangent_at_rest) / (speed * speed)))
    }

    pub(super) fn at(&self, drift: f64) -> f64 {
        /// Much more would make the explicit step unstable.
        const MOST: f64 = 0.3;
        (self.0 * drift * drift).min(MOST)
    }
}

/// The speed at which a straight front releases a given energy.
pub(super) struct SpeedLaw {
    /// g(V), the unit of energy.
    unit: f64,
    speed: f64,
    /// The ψ of Γ (1 + ψ(V⊥ − V)).
    rate_dependence: f64,
    /// What the cubics give for V. Taking it off makes a uniform map exact.
    tabulated_speed: f64,
    /// From the constant term up.
    cubics: Cubics,
}

type Cubics = Arc<[[f64; 4]]>;

impl SpeedLaw {
    pub(super) fn new(crack: &Crack, rate_dependence: f64) -> Result<Self, Error> {
        static TABLES: Cache<Option<u64>, Result<Cubics, Error>> = Cache::new();
        let medium = crack.medium();
        let mut law = Self {
            unit: crack.g(),
            speed: crack.speed(),
            rate_dependence,
            tabulated_speed: 0.0,
            cubics: TABLES.get(medium.nu().map(f64::to_bits), || cubics(medium))?,
        };
        law.tabulated_speed = law.tabulated(law.unit)[0];
        Ok(law)
    }

    /// The least demand that arrests the front. None does if Γ vanishes before V⊥ does.
    pub(super) fn at_rest(&self) -> f64 {
        1.0 / (self.unit * (1.0 - self.rate_dependence * self.speed).max(0.0))
    }

    /// The V⊥ ≥ 0 at which g(V⊥)/g(V) = `demand` × (1 + ψ(V⊥ − V)).
    #[inline]
    pub(super) fn speed(&self, demand: f64) -> f64 {
        let g = demand * self.unit;
        let change = if self.rate_dependence > 0.0 && g > 0.0 {
            self.hardened_change(g)
        } else if g >= 1.0 {
            return 0.0;
        } else {
            self.tabulated(g)[0] - self.tabulated_speed
        };
        (self.speed + change).max(0.0)
    }

    /// V⊥ − V, by Newton's method on g = `base` × (1 + ψ(V⊥(g) − V)), which has one root.
    #[inline(never)]
    fn hardened_change(&self, base: f64) -> f64 {
        let (base, psi) = (base.min(1e12), self.rate_dependence);
        if base * (1.0 - psi * self.speed) >= 1.0 {
            return -self.speed;
        }
        let (mut g, mut change) = (self.unit, 0.0);
        for _ in 0..50 {
            let [speed, slope] = self.tabulated(g);
            change = speed - self.tabulated_speed;
            let step = (base * (1.0 + psi * change) - g) / (1.0 - base * psi * slope.min(0.0));
            // What is left is about the square of this.
            if step.abs() < 1e-5 {
                return change + slope * step;
            }
            g = (g + step).clamp(0.5 * g, 1.0);
        }
        change
    }

    /// g⁻¹ and its derivative.
    #[inline]
    fn tabulated(&self, g: f64) -> [f64; 2] {
        let position = g.max(0.0) * PIECES as f64;
        let piece = (position as u32).min(PIECES as u32 - 1);
        let ([a, b, c, d], x) = (self.cubics[piece as usize], position - f64::from(piece));
        let slope = (b + x * (2.0 * c + 3.0 * d * x)) * PIECES as f64;
        [(a + b * x) + (c + d * x) * (x * x), slope]
    }
}

fn cubics(medium: &Medium) -> Result<Cubics, Error> {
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
    Ok((0..PIECES).map(cubic).collect())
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
