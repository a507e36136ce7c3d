//! The flags that `kernel` and `compare` share.

use super::crack::check_nu;
use super::exit::{Failure, tell};
use super::sweep::Sweep;
use crate::Model;
use crate::kernel_table::{Input, Point};

#[derive(clap::Args)]
pub(super) struct InputArguments {
    /// The theory of elasticity
    #[arg(long, value_enum, default_value_t = Model::ModeOne)]
    pub(super) model: Model,

    /// The Poisson ratio, for mode1: -1 < nu < 1/2 [default: 0.3]
    #[arg(long, allow_hyphen_values = true)]
    nu: Option<Sweep>,

    /// The crack speed V: below 1 (scalar) or below the Rayleigh speed (mode1)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    speed: Option<Sweep>,

    /// The phase speed omega/|k| along the front, for P1 and P2
    #[arg(long, allow_hyphen_values = true)]
    s: Option<Sweep>,

    /// The wavenumber, for A1, A2 and Lambda
    #[arg(long, allow_hyphen_values = true)]
    k: Option<Sweep>,

    /// The time, for A1 and A2
    #[arg(long, allow_hyphen_values = true)]
    t: Option<Sweep>,

    /// The angular frequency, for Lambda
    #[arg(long, allow_hyphen_values = true)]
    omega: Option<Sweep>,
}

impl InputArguments {
    pub(super) fn sweep(&self, input: Input) -> Option<&Sweep> {
        Point([
            &self.nu,
            &self.speed,
            &self.s,
            &self.k,
            &self.t,
            &self.omega,
        ])[input]
            .as_ref()
    }

    /// The flags as single numbers, which fill in for the columns that a file lacks.
    pub(super) fn constants(&self) -> Result<Point<Option<f64>>, Failure> {
        let mut constants = Point::default();
        for input in Input::ALL {
            constants[input] = self
                .sweep(input)
                .map(|sweep| sweep.single(input.flag(), "when the rows come from a file"))
                .transpose()?;
        }
        Ok(constants)
    }

    /// Speaks up about the flags that are given but not among those `used`.
    pub(super) fn check_unused(&self, used: &[Input]) -> Result<(), Failure> {
        for input in Input::ALL
            .into_iter()
            .filter(|input| self.sweep(*input).is_some() && !used.contains(input))
        {
            match input {
                Input::Nu => check_nu(self.nu.as_ref())?,
                _ => tell(
                    "warning",
                    format_args!(
                        "{} is ignored: none of these kernels depends on it",
                        input.flag()
                    ),
                ),
            }
        }
        Ok(())
    }
}
