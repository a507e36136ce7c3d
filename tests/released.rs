//! A program that uses every public item of version 0.1.0. It must go on compiling, unedited.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::process::ExitCode;

use crackfront::Model;
use crackfront::front::*;
use crackfront::kernel::{Crack, Error, MAX_ORDER, Medium, Side};
use num_complex::Complex64;

type Outcome = Result<(), Box<dyn StdError>>;

fn is_shared<T: Clone + Debug + Send + Sync>() {}
fn is_data<T: Clone + Debug + PartialEq + Send + Sync>() {}
fn is_plain<T: Copy + Debug + PartialEq + Send + Sync>() {}
fn is_key<T: Copy + Debug + Ord + Hash>() {}
fn is_error<T: StdError + Clone + PartialEq + Send + Sync + From<Error>>() {}
fn is_shown<T: Copy + Debug + PartialEq + Display>() {}

const _: &[fn()] = &[
    is_shared::<(Medium, Crack, Series, Direct)>,
    is_data::<(History, ReleaseRate, Toughness)>,
    is_plain::<(Wave, Estimate, Schedule, Boundary)>,
    is_key::<(Model, Side)>,
    is_error::<Error>,
    is_error::<WaveError>,
    is_error::<DirectError>,
    is_error::<HistoryError>,
    is_error::<MotionError>,
    is_shown::<HistoryWarning>,
    is_shown::<MotionWarning>,
];
const _: fn() -> ExitCode = crackfront::cli::main;

/// Names each variant, with the types of its fields.
macro_rules! variants {
    ($kind:ident: $($variant:ident { $($field:tt: $type:ty),* })*) => {
        $(const _: fn($kind) = |value| {
            let _ = matches!(value, $kind::$variant { .. });
            $(if let $kind::$variant { $field: field, .. } = &value {
                let _: &$type = field;
            })*
        };)*
    };
}

variants! { Error: NotFinite { name: &str, value: f64 } PoissonRatio { nu: f64 }
NegativeSpeed { speed: f64 } TooFast { speed: f64, wave: &str, limit: f64 } Supersonic { phase_speed: f64 }
OutOfRange { name: &str, value: usize, least: usize, most: usize } NotDecimal { name: &str, text: String }
Overflow { name: &str } NotConverged { digits: usize } }
variants! { WaveError: NotFinite {} Order { 0: usize } TooManyModes { 0: usize } Overflow {} Phase {} Kernel { 0: Error } }
variants! { DirectError: Oscillating { wave: usize } Unsteady { waves: [usize; 2], velocities: [f64; 2] }
NotSubsonic { speed: f64, limit: f64 } Incommensurate {} Tolerance {} Phase {}
NotConverged { error: f64, tolerance: f64 } Kernel { 0: Error } }
variants! { HistoryError: Shape { values: usize, points: usize } Spacing { name: &str, value: f64 }
NotFinite { row: usize, column: usize } OneTime {} Overflow {} Kernel { 0: Error } }
variants! { HistoryWarning: EndsDoNotMeet {} EndRepeated {} CoarseInSpace { 0: f64 } CoarseInTime { 0: f64 }
FewTimes { 0: usize } Steep { slope: f64, row: usize, column: usize } Unsteady { rate: f64, row: usize, column: usize } }
variants! { MotionError: Shape { values: usize, points: usize } NotPositive { name: &str, value: f64 }
Toughness { row: usize, column: usize, value: f64 } Order { 0: usize } NoFrame {}
TooLong { steps: f64, points: usize, limit: f64 } BlowUp { time: f64, cause: &str } Kernel { 0: Error } }
variants! { MotionWarning: Steep { 0: f64 } Drift { 0: f64 } Unstable { 0: f64 } }
variants! { CheckpointError: Foreign {} Version { 0: f64 } Truncated {} Damaged {} Mismatch { 0: String } Io { 0: std::io::Error } }
variants! { Boundary: Periodic {} Mirror {} MirrorOutside {} }

/// These two enums are exhaustive, so a new variant would break a user's `match`.
const _: fn(Model, Side) = |(Model::Scalar | Model::ModeOne), (Side::Plus | Side::Minus)| ();

#[track_caller]
fn near(found: impl Into<Complex64>, expected: impl Into<Complex64>) {
    let (found, expected) = (found.into(), expected.into());
    assert!(
        (found - expected).norm() < 1e-9,
        "{found} is not {expected}"
    );
}

#[test]
fn media_and_kernels() -> Outcome {
    let model: Model = serde_json::from_value(serde_json::to_value(Model::ModeOne)?)?;
    assert_eq!(
        <Model as clap::ValueEnum>::from_str(&model.to_string(), false),
        Ok(model)
    );
    let solid = Medium::new(model, 0.25)?;
    assert_eq!((solid.model(), solid.nu()), (model, Some(0.25)));
    assert_eq!(solid.c(), Some(Medium::mode_one(0.25)?.slowest_speed()));
    near(solid.a().unwrap(), 3_f64.sqrt());
    near(solid.theta(2_f64.sqrt())?, 1.0);
    assert!(solid.at_speed(1.0).unwrap_err().is_bad_input());

    let crack: Crack = Medium::scalar().at_speed(0.6)?;
    near(crack.k().powi(2), 1.0 - crack.speed());
    near(crack.g().ln(), crack.medium().log_g(0.6)?);
    near(2.0 * crack.pi1(), crack.medium().log_g_slope(0.6)?);
    near(crack.pi2(), crack.pi(2)?);
    near(crack.q1(), crack.q(1)?);
    near(crack.p1(crack.s1().unwrap())?.powi(2), 0.0);
    near(crack.p2(crack.s2().unwrap())?.powi(2), 0.0);
    near(crack.p1_sweep(&[2.0])?[0], crack.multiplier(1, 1.0, 2.0)?);
    near(crack.p2_sweep(&[2.0])?[0], crack.p(2, 2.0)?);
    near(crack.a1_sweep(1.0, &[2.0])?[0], crack.a1(1.0, 2.0)?);
    near(crack.a2_sweep(1.0, &[2.0])?[0], crack.a2(1.0, 2.0)?);
    near(crack.i1(1.0, 0.0)?, -crack.p1(0.0)?);
    near(crack.i2(1.0, 0.0)?, -crack.pi1());
    near(
        crack.lambda(Side::Plus, 1.0, 0.0, MAX_ORDER)?[0],
        crack.p1(0.0)?,
    );
    near(crack.upsilon(3.0, 4.0, 1.8)?, -5.0);
    Ok(())
}

#[test]
fn waves_and_histories() -> Outcome {
    let crack = Medium::scalar().at_speed(0.0)?;
    let wave = Wave::new(0.01, 1.0, 0.0, 0.0)?;
    assert_eq!(
        [wave.amplitude(), wave.k(), wave.omega(), wave.phase()],
        [0.01, 1.0, 0.0, 0.0]
    );
    let series = Series::new(&crack, &[wave], 6)?;
    assert!(series.order() < Series::MAX_ORDER && series.rounding_error() < series.term_ratio());
    let direct = Direct::new(&crack, &[wave])?;
    let estimate: Estimate = direct.release_rate(0.0, 0.0)?;
    near(
        estimate.value(),
        1.0 + series.terms(0.0, 0.0)?.iter().sum::<f64>(),
    );
    near(estimate.error() + direct.error(), 0.0);
    assert!(Direct::with_tolerance(&crack, &[wave], -1.0).is_err());

    let steady = (0..40).map(|index| 0.25 * f64::from(index / 4)).collect();
    let mut history = History::new(steady, 4, 1.0, 1.0)?.with_boundary(Boundary::default());
    near(history.remove_steady_motion()?, 0.25);
    let _: Vec<HistoryWarning> = history.warnings(&crack);
    let rate: ReleaseRate = history.release_rate(&crack)?;
    assert_eq!(rate.g().len(), 40);
    for term in [rate.dg1(), rate.dg2(), rate.h1(), rate.h2()] {
        near(term[39], 0.0);
    }
    Ok(())
}

#[test]
fn simulations() -> Outcome {
    let crack = Medium::scalar().at_speed(0.5)?;
    let map = Toughness::from_fn([4, 2], [1.0, 1.0], |_, _| 1.0)?;
    assert_eq!(
        (&map, map.points()),
        (&Toughness::new(vec![1.0; 8], 4, 1.0, 1.0)?, 4)
    );
    let schedule = Schedule::new(1.0, 0.5)
        .with_order(1)
        .with_step(0.25)
        .without_damping();
    let start = || Simulation::new(&crack, map.clone(), schedule);
    let (mut first, mut saved) = (start()?, Vec::new());
    assert!(first.step()?);
    first.save(&mut saved)?;
    let mut run = start()?.resume(&saved[..])?;
    assert_eq!(
        (run.steps_done(), run.steps(), run.dt()),
        (1, 4, 0.25),
        "{run:?}"
    );
    run.run()?;
    let (time, front): (f64, &[f64]) = run.frames().next_back().unwrap();
    near(time + front[0], run.time());
    assert_eq!(run.warnings().iter().map(|warning| warning.time()).len(), 0);
    let _: Box<dyn StdError + Send + Sync> =
        CheckpointError::from(std::io::Error::other("")).into();
    Ok(())
}
