//! G on waves from the boundary value problem.

use std::io::Write;

use super::Arguments;
use crate::cli::exit::{Exit, Failure, tell};
use crate::front::{Direct, DirectError};
use crate::kernel::Medium;
use crate::table::Shortest;

/// An error above this is reported, unless the user has set a tolerance.
const ACCURACY: f64 = 1e-9;

/// How G is found on waves.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The Taylor series in f
    Series,
    /// The boundary value problem, for a static or steadily travelling subsonic front
    Direct,
}

#[derive(clap::Args)]
pub(super) struct MethodArguments {
    /// How G is found. The direct method needs --wave, and prints z,t,G,error
    #[arg(long, value_enum, default_value = "series")]
    method: Method,

    /// The error to reach with --method direct, or else exit 3 [default: aim at 1e-10, accept 1e-6]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    tolerance: Option<f64>,
}

impl MethodArguments {
    pub(super) fn is_direct(&self) -> Result<bool, Failure> {
        if self.method != Method::Direct && self.tolerance.is_some() {
            return Err(Failure::bad_input("--tolerance needs --method direct"));
        }
        Ok(self.method == Method::Direct)
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let (waves, tolerance) = (arguments.waves.waves(), arguments.method.tolerance);
    if waves.is_empty() {
        return Err(Failure::bad_input(
            "--method direct needs --wave: a sampled history is not a static or steadily travelling front",
        ));
    }
    if arguments.order.is_some() {
        tell(
            "warning",
            "--order has no effect with --method direct, which does not expand in f",
        );
    }
    let (mut is_checked, mut told_of_accuracy) = (false, false);
    arguments.waves.tabulate(&arguments.crack, &arguments.plot, &["G", "error"], out, |crack| {
        if !std::mem::replace(&mut is_checked, true) {
            check_range_ends(arguments)?;
        }
        let speed = Shortest(crack.speed());
        let direct = match tolerance {
            Some(tolerance) => Direct::with_tolerance(crack, &waves, tolerance),
            None => Direct::new(crack, &waves),
        }
        .map_err(|error| failure(error, &format!("at V = {speed}")))?;
        if tolerance.is_none() && direct.error() > ACCURACY && !told_of_accuracy {
            told_of_accuracy = true;
            tell("warning", format_args!(
                "the direct solver stopped at an error of {:.1e} (V = {speed}): the front is steep, or near the slowest wave speed", direct.error()
            ));
        }
        Ok(move |z, t| {
            let g = direct.release_rate(z, t).map_err(|error| failure(error, &format!("at z = {}, t = {}", Shortest(z), Shortest(t))))?;
            Ok(vec![g.value(), g.error()])
        })
    })?;
    Ok(Exit::Success)
}

/// Refuses a range of ν or V that leaves the scope, before any row is printed.
fn check_range_ends(arguments: &Arguments) -> Result<(), Failure> {
    let (crack, waves) = (&arguments.crack, arguments.waves.waves());
    // The scalar theory has no use for ν, and `nu` has already said so.
    let ratios = match crack.model() {
        crate::Model::Scalar => [0.0; 2],
        crate::Model::ModeOne => crack.nu()?.ends(),
    };
    for nu in ratios {
        let medium = Medium::new(crack.model(), nu)?;
        for speed in crack.required_speed()?.ends() {
            Direct::check_scope(&medium.at_speed(speed)?, &waves).map_err(|error| {
                Failure::bad_input(format_args!(
                    "--method direct: {error}. --method series takes any waves"
                ))
            })?;
        }
    }
    Ok(())
}

fn failure(error: DirectError, place: &str) -> Failure {
    match error {
        DirectError::Tolerance => Failure::bad_input(format_args!("--tolerance: {error}")),
        DirectError::NotConverged { error: reached, .. } if reached < 0.1 => {
            Failure::not_converged(format_args!(
                "{place}: {error}. A larger --tolerance accepts that"
            ))
        }
        DirectError::NotConverged { .. } | DirectError::Kernel(_) => {
            Failure::not_converged(format_args!("{place}: {error}"))
        }
        _ => Failure::bad_input(format_args!("{place}: {error}")),
    }
}
