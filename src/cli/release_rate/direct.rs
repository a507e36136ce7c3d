//! G on waves from the boundary value problem.

use std::io::Write;

use super::Arguments;
use super::waves::place;
use crate::cli::exit::{Failure, tell};
use crate::front::{Direct, DirectError};
use crate::table::Shortest;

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

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<(), Failure> {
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
    let grid = arguments.waves.grid(&arguments.crack)?;
    for crack in grid.corners()? {
        Direct::check_scope(&crack, &waves).map_err(|error| {
            Failure::bad_input(format_args!(
                "--method direct: {error}. --method series takes any waves"
            ))
        })?;
    }
    let mut is_told = false;
    let columns = vec!["G".to_owned(), "error".to_owned()];
    grid.tabulate(&arguments.plot, columns, out, &mut |crack| {
        let speed = Shortest(crack.speed());
        let direct = match tolerance {
            Some(tolerance) => Direct::with_tolerance(crack, &waves, tolerance),
            None => Direct::new(crack, &waves),
        };
        let direct = direct.map_err(|error| failure(error, &format!("at V = {speed}")))?;
        if let Some(warning) = direct.warning().filter(|_| !is_told) {
            tell("warning", warning);
            is_told = true;
        }
        Ok(Box::new(move |z, t| match direct.release_rate(z, t) {
            Ok(g) => Ok(vec![g.value(), g.error()]),
            Err(error) => Err(failure(error, &place(z, t))),
        }))
    })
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
