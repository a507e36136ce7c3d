//! The error of the double-precision kernels against 128-bit arithmetic, by kernel and regime.

use fastrand::Rng;
use num_complex::{Complex, Complex64};
use rayon::prelude::*;

use super::{Error, Medium, PreciseCrack, Quantity, Side};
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

/// The arguments that a kernel may draw on.
struct Draw {
    s: f64,
    k: f64,
    t: f64,
    /// Chooses among the kernels that share a row.
    choice: usize,
}

impl Draw {
    fn lambda(&self, orders: std::ops::Range<usize>) -> Quantity<f64> {
        let side = [Side::Plus, Side::Minus][self.choice % 2];
        let n = orders.start + self.choice / 2 % orders.len();
        Quantity::Lambda {
            side,
            n,
            k: self.k,
            omega: self.s * self.k.abs(),
        }
    }
}

type Kernel = (&'static str, &'static [Regime], fn(&Draw) -> Quantity<f64>);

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

const KERNELS: [Kernel; 10] = [
    ("a c k g", CONSTANT, |at| {
        [Quantity::A, Quantity::C, Quantity::K, Quantity::G][at.choice % 4].clone()
    }),
    ("pi1 pi2 Q1", CONSTANT, |at| {
        [Quantity::Pi(1), Quantity::Pi(2), Quantity::Q(1)][at.choice % 3].clone()
    }),
    ("s1 s2", CONSTANT, |at| {
        [Quantity::S1, Quantity::S2][at.choice % 2].clone()
    }),
    ("P1", FREQUENCY, |at| Quantity::P { n: 1, s: at.s }),
    ("P2", FREQUENCY, |at| Quantity::P { n: 2, s: at.s }),
    ("A1", TIME, |at| Quantity::A1 { k: at.k, t: at.t }),
    ("A2", TIME, |at| Quantity::A2 { k: at.k, t: at.t }),
    ("Lambda 1-4", FACTOR, |at| at.lambda(1..5)),
    ("Lambda 5-16", FACTOR, |at| at.lambda(5..17)),
    ("Lambda 17-32", FACTOR, |at| at.lambda(17..33)),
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
    let measure = |(seed, (&(kernel, _, quantity), regime)): (usize, (&Kernel, Regime))| {
        let mut random = Rng::with_seed(seed as u64);
        let mut row = ErrorRow {
            kernel,
            regime: regime.name(),
            max: 0.0,
            mean: 0.0,
            ulp_effects: None,
        };
        for choice in 0..samples {
            let case = Case::draw(&mut random, regime, choice, quantity)?;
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
    nu: f64,
    speed: f64,
    quantity: Quantity<f64>,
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
    fn draw(
        random: &mut Rng,
        regime: Regime,
        choice: usize,
        quantity: fn(&Draw) -> Quantity<f64>,
    ) -> Result<Self, Error> {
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
        Ok(Self {
            nu,
            speed,
            quantity: quantity(&Draw {
                s,
                k,
                t: elapsed / k.abs(),
                choice,
            }),
        })
    }

    /// The reference value, with the input numbered `nudged` moved by one ulp.
    fn reference(&self, nudged: Option<usize>) -> Result<Option<Complex<Reference>>, Error> {
        let mut inputs = 0..;
        let mut widen = |x: &f64| {
            Reference::from_f64(if inputs.next() == nudged {
                x.next_up()
            } else {
                *x
            })
        };
        let crack = PreciseCrack::new(Model::ModeOne, widen(&self.nu), widen(&self.speed))?;
        self.quantity.map(widen).evaluate(&crack)
    }

    /// The error, and if it is above [`TOLERANCE`] its ratio to the effect of one ulp.
    fn error(&self) -> Result<(f64, Option<f64>), Error> {
        let size = |z: &Complex<Reference>| Complex64::new(z.re.to_f64(), z.im.to_f64()).norm();
        let crack = Medium::mode_one(self.nu)?.at_speed(self.speed)?;
        let (value, exact) = match (self.quantity.evaluate(&crack)?, self.reference(None)?) {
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
