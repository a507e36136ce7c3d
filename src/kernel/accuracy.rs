//! The error of the double-precision kernels against 128-bit arithmetic, by kernel and regime.

use fastrand::Rng;
use num_complex::{Complex, Complex64};
use rayon::prelude::*;

use super::Kernel::{self, A, A1, A2, C, G, K, P, Pi, Q, S1, S2};
use super::{Error, Medium, PreciseCrack, Side};
use crate::Model;
use crate::numerics::{Big, Real};

/// The contract: an error of at most this times max(1, |value|) …
pub(crate) const TOLERANCE: f64 = 1e-12;
/// … or at most this many times the effect of one ulp in the inputs.
#[cfg(test)]
pub(crate) const ULP_EFFECTS: f64 = 50.0;

type Reference = Big<128>;

/// The errors of one kernel in one regime, each over max(1, |value|).
#[derive(Clone, Debug)]
pub(crate) struct ErrorRow {
    pub(crate) kernel: &'static str,
    pub(crate) regime: &'static str,
    pub(crate) max: f64,
    pub(crate) mean: f64,
    /// Among the errors above [`TOLERANCE`], the largest in units of the effect of one ulp.
    pub(crate) ulp_effects: Option<f64>,
}

#[cfg(test)]
impl ErrorRow {
    pub(crate) fn meets_contract(&self) -> bool {
        self.ulp_effects
            .is_none_or(|effects| effects <= ULP_EFFECTS)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Regime {
    Typical,
    NuNearZero,
    NuNearHalf,
    NearRayleigh,
    Subsonic,
    Transonic,
    Supersonic,
    BranchPoint,
    Early,
    Middle,
    Late,
}

impl Regime {
    fn name(self) -> &'static str {
        match self {
            Self::Typical => "typical",
            Self::NuNearZero => "ν near 0",
            Self::NuNearHalf => "ν near ½",
            Self::NearRayleigh => "V near c",
            Self::Subsonic => "subsonic",
            Self::Transonic => "transonic",
            Self::Supersonic => "supersonic",
            Self::BranchPoint => "branch point",
            Self::Early => "kt < 1",
            Self::Middle => "kt to 300",
            Self::Late => "kt to 1e5",
        }
    }
}

/// Λₙ± of these orders, each in its turn.
fn lambda(orders: std::ops::Range<usize>, turn: usize) -> Kernel {
    let side = [Side::Plus, Side::Minus][turn % 2];
    Kernel::Lambda(orders.start + turn / 2 % orders.len(), side)
}

/// A label, the regimes, and the kernels that take turns in those rows.
type Family = (&'static str, &'static [Regime], fn(usize) -> Kernel);

const EDGES: [Regime; 3] = [Regime::NuNearZero, Regime::NuNearHalf, Regime::NearRayleigh];
const CONSTANT: &[Regime] = &[Regime::Typical];
const FREQUENCY: &[Regime] = &[
    Regime::Subsonic,
    Regime::Transonic,
    Regime::Supersonic,
    Regime::BranchPoint,
];
const TIME: &[Regime] = &[Regime::Early, Regime::Middle, Regime::Late];
const FACTOR: &[Regime] = &[Regime::Typical, Regime::BranchPoint];

const KERNELS: [Family; 10] = [
    ("a c k g", CONSTANT, |turn| [A, C, K, G][turn % 4]),
    ("pi1 pi2 Q1", CONSTANT, |turn| {
        [Pi(1), Pi(2), Q(1)][turn % 3]
    }),
    ("s1 s2", CONSTANT, |turn| [S1, S2][turn % 2]),
    ("P1", FREQUENCY, |_| P(1)),
    ("P2", FREQUENCY, |_| P(2)),
    ("A1", TIME, |_| A1),
    ("A2", TIME, |_| A2),
    ("Lambda 1-4", FACTOR, |turn| lambda(1..5, turn)),
    ("Lambda 5-16", FACTOR, |turn| lambda(5..17, turn)),
    ("Lambda 17-32", FACTOR, |turn| lambda(17..33, turn)),
];

/// The table from `samples` seeded points in each row. A longer run begins with a shorter one's points.
pub(crate) fn error_table(samples: usize) -> Result<Vec<ErrorRow>, Error> {
    let rows: Vec<_> = KERNELS
        .iter()
        .flat_map(|kernel| {
            kernel
                .1
                .iter()
                .chain(&EDGES)
                .map(move |regime| (kernel, *regime))
        })
        .collect();
    let measure = |(seed, (&(kernel, _, member), regime)): (usize, (&Family, Regime))| {
        let mut random = Rng::with_seed(seed as u64);
        let mut row = ErrorRow {
            kernel,
            regime: regime.name(),
            max: 0.0,
            mean: 0.0,
            ulp_effects: None,
        };
        for turn in 0..samples {
            let case = Case::draw(&mut random, regime, member(turn))?;
            let (error, ulp_effects) = case.error()?;
            row.max = row.max.max(error);
            row.mean += error / samples as f64;
            if ulp_effects > row.ulp_effects {
                row.ulp_effects = ulp_effects;
            }
        }
        Ok(row)
    };
    rows.into_par_iter().enumerate().map(measure).collect()
}

#[derive(Debug)]
struct Case {
    kernel: Kernel,
    /// ν, V and its own arguments.
    inputs: [f64; 4],
}

fn uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn logarithmic(random: &mut Rng, low: f64, high: f64) -> f64 {
    uniform(random, low.ln(), high.ln()).exp()
}

/// `size` with either sign, or one time in eight exactly zero.
fn offset(size: f64, random: &mut Rng) -> f64 {
    match random.u8(..16) {
        0 | 1 => 0.0,
        roll => size * f64::from(roll % 2).mul_add(2.0, -1.0),
    }
}

impl Case {
    fn draw(random: &mut Rng, regime: Regime, kernel: Kernel) -> Result<Self, Error> {
        // A branch point is hardest where it meets another hard place.
        let material = match regime {
            Regime::BranchPoint => *EDGES.get(random.usize(..4)).unwrap_or(&Regime::Typical),
            _ => regime,
        };
        let nu = match material {
            Regime::NuNearZero => offset(logarithmic(random, 1e-10, 0.05), random),
            Regime::NuNearHalf => 0.5 - logarithmic(random, 1e-4, 0.02),
            _ => uniform(random, -0.99, 0.48),
        };
        let medium = Medium::mode_one(nu)?;
        let (c, a) = (medium.slowest_speed(), medium.a().unwrap_or(1.0));
        let speed = c * match material {
            Regime::NearRayleigh => 1.0 - logarithmic(random, 1e-4, 0.05),
            _ => offset(uniform(random, 0.0, 0.95), random).abs(),
        };
        // √(V² + s²), the speed of the disturbance in the solid, meets a wave at each branch point.
        let bands = [(speed, c), (c, a), (a, 4.0 * a)];
        let (low, high) = match regime {
            Regime::Subsonic => bands[0],
            Regime::Transonic => bands[1],
            Regime::Supersonic => bands[2],
            Regime::BranchPoint => {
                let eta = [c, 1.0, a][random.usize(..3)]
                    * (1.0 + offset(logarithmic(random, 1e-16, 1e-3), random));
                (eta, eta)
            }
            _ => bands[random.usize(..3)],
        };
        let eta = uniform(random, low, high);
        let elapsed = match regime {
            Regime::Early => logarithmic(random, 1e-8, 1.0),
            Regime::Middle => logarithmic(random, 1.0, 300.0),
            Regime::Late => logarithmic(random, 300.0, 1e5),
            _ => logarithmic(random, 1e-2, 1e5),
        };
        let s = ((eta - speed) * (eta + speed))
            .abs()
            .sqrt()
            .copysign(uniform(random, -1.0, 1.0));
        let k = logarithmic(random, 0.1, 100.0).copysign(uniform(random, -1.0, 1.0));
        let arguments = match kernel {
            P(_) => [s, 0.0],
            A1 | A2 => [k, elapsed / k.abs()],
            _ => [k, s * k.abs()],
        };
        Ok(Self {
            kernel,
            inputs: [nu, speed, arguments[0], arguments[1]],
        })
    }

    /// The reference value, with the input numbered `nudged` moved by one ulp.
    fn reference(&self, nudged: Option<usize>) -> Result<Option<Complex<Reference>>, Error> {
        let mut inputs = self.inputs;
        if let Some(index) = nudged {
            inputs[index] = inputs[index].next_up();
        }
        let [nu, speed, arguments @ ..] = inputs.map(Reference::from_f64);
        self.kernel
            .evaluate(&PreciseCrack::new(Model::ModeOne, nu, speed)?, &arguments)
    }

    /// The error, and if it is above [`TOLERANCE`] its ratio to the effect of one ulp.
    fn error(&self) -> Result<(f64, Option<f64>), Error> {
        let size = |z: &Complex<Reference>| Complex64::new(z.re.to_f64(), z.im.to_f64()).norm();
        let [nu, speed, arguments @ ..] = self.inputs;
        let crack = Medium::mode_one(nu)?.at_speed(speed)?;
        let value = self.kernel.evaluate(&crack, &arguments)?;
        let (value, exact) = match (value, self.reference(None)?) {
            (Some(value), Some(exact)) => (value, exact),
            (None, None) => return Ok((0.0, None)),
            _ => return Ok((f64::INFINITY, Some(f64::INFINITY))),
        };
        let value = Complex::new(Reference::from_f64(value.re), Reference::from_f64(value.im));
        let (error, scale) = (size(&(value - &exact)), size(&exact).max(1.0));
        if error <= TOLERANCE * scale {
            return Ok((error / scale, None));
        }
        let mut effect = 0.0f64;
        for input in 0..4 {
            let moved = self.reference(Some(input))?;
            effect = effect.max(moved.map_or(0.0, |moved| size(&(moved - &exact))));
        }
        Ok((error / scale, Some(error / effect)))
    }
}
