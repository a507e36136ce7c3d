//! The error of the double-precision kernels against 128-bit arithmetic, by kernel and regime.

use fastrand::Rng;
use num_complex::{Complex, Complex64};
use rayon::prelude::*;

use crate::Model;
use crate::kernel::Kernel::{self, A, A1, A2, C, G, K, P, Pi, Q, S1, S2};
use crate::kernel::{Error, Medium, PreciseCrack, Side};
use crate::numerics::{Big, Real};

/// The contract: an error of at most this times max(1, |value|), or 50 times the effect of one ulp.
pub(crate) const TOLERANCE: f64 = 1e-12;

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

type Regime = &'static str;

const TYPICAL: Regime = "typical";
const NU_NEAR_ZERO: Regime = "ν near 0";
const NU_NEAR_HALF: Regime = "ν near ½";
const NEAR_RAYLEIGH: Regime = "V near c";
const SUBSONIC: Regime = "subsonic";
const TRANSONIC: Regime = "transonic";
const SUPERSONIC: Regime = "supersonic";
const BRANCH_POINT: Regime = "branch point";
const EARLY: Regime = "kt < 1";
const MIDDLE: Regime = "kt to 300";
const LATE: Regime = "kt to 1e5";

/// Λₙ± of these orders, each in its turn.
fn lambda(orders: std::ops::Range<usize>, turn: usize) -> Kernel {
    let side = [Side::Plus, Side::Minus][turn % 2];
    Kernel::Lambda(orders.start + turn / 2 % orders.len(), side)
}

/// A label, the regimes, and the kernels that take turns in those rows.
type Family = (&'static str, &'static [Regime], fn(usize) -> Kernel);

const EDGES: [Regime; 3] = [NU_NEAR_ZERO, NU_NEAR_HALF, NEAR_RAYLEIGH];
const CONSTANT: &[Regime] = &[TYPICAL];
const FREQUENCY: &[Regime] = &[SUBSONIC, TRANSONIC, SUPERSONIC, BRANCH_POINT];
const TIME: &[Regime] = &[EARLY, MIDDLE, LATE];
const FACTOR: &[Regime] = &[TYPICAL, BRANCH_POINT];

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
    let mut rows = Vec::new();
    for (label, regimes, member) in KERNELS {
        rows.extend(regimes.iter().chain(&EDGES).map(|r| (label, *r, member)));
    }
    rows.into_par_iter()
        .enumerate()
        .map(|(seed, (kernel, regime, member))| {
            let mut random = Rng::with_seed(seed as u64);
            let mut row = ErrorRow {
                kernel,
                regime,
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
        })
        .collect()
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
            BRANCH_POINT => *EDGES.get(random.usize(..4)).unwrap_or(&TYPICAL),
            _ => regime,
        };
        let nu = match material {
            NU_NEAR_ZERO => offset(logarithmic(random, 1e-10, 0.05), random),
            NU_NEAR_HALF => 0.5 - logarithmic(random, 1e-4, 0.02),
            _ => uniform(random, -0.99, 0.48),
        };
        let medium = Medium::mode_one(nu)?;
        let (c, a) = (medium.slowest_speed(), medium.a().unwrap_or(1.0));
        let speed = c * match material {
            NEAR_RAYLEIGH => 1.0 - logarithmic(random, 1e-4, 0.05),
            _ => offset(uniform(random, 0.0, 0.95), random).abs(),
        };
        // √(V² + s²), the speed of the disturbance in the solid, meets a wave at each branch point.
        let bands = [(speed, c), (c, a), (a, 4.0 * a)];
        let (low, high) = match regime {
            SUBSONIC => bands[0],
            TRANSONIC => bands[1],
            SUPERSONIC => bands[2],
            BRANCH_POINT => {
                let eta = [c, 1.0, a][random.usize(..3)]
                    * (1.0 + offset(logarithmic(random, 1e-16, 1e-3), random));
                (eta, eta)
            }
            _ => bands[random.usize(..3)],
        };
        let eta = uniform(random, low, high);
        let elapsed = match regime {
            EARLY => logarithmic(random, 1e-8, 1.0),
            MIDDLE => logarithmic(random, 1.0, 300.0),
            LATE => logarithmic(random, 300.0, 1e5),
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

#[cfg(test)]
mod tests {
    use super::*;

    const MANUAL: &str = include_str!("../../docs/computing/kernels.md");
    /// The points in each row of the manual's table.
    const DOCUMENTED_SAMPLES: usize = 1000;
    /// Room for the table's rounding and for another platform's sine and logarithm.
    const SLACK: f64 = 2.0;

    /// Holds each row to the contract and to the manual. Its points are the first of the manual's, so
    /// neither their largest error nor the sum of their errors can exceed the manual's.
    fn enforce_error_table(samples: usize) {
        let rows = error_table(samples).unwrap();
        let label = |row: &ErrorRow| format!("| {} | {} |", row.kernel, row.regime);
        for row @ ErrorRow { max, mean, .. } in &rows {
            let effects = row
                .ulp_effects
                .map_or(String::new(), |x| format!("{x:.1} "));
            println!("{} {max:.1e} | {mean:.1e} | {effects}|", label(row));
        }
        for row in &rows {
            assert!(
                row.ulp_effects <= Some(50.0),
                "outside the contract: {row:?}"
            );
            let (_, line) = MANUAL.split_once(&label(row)).expect("a documented row");
            let mut cells = line.split('|').map(|cell| cell.trim().parse::<f64>());
            let [max, mean] = [(); 2].map(|()| SLACK * cells.next().unwrap().unwrap());
            let share = samples as f64 / DOCUMENTED_SAMPLES as f64;
            assert!(row.max <= max && row.mean * share <= mean, "{row:?}");
        }
    }

    #[test]
    fn the_first_points_of_the_error_table_hold() {
        enforce_error_table(8);
    }

    #[test]
    #[ignore = "takes minutes"]
    fn the_whole_error_table_holds() {
        enforce_error_table(DOCUMENTED_SAMPLES);
    }
}
