//! The flags that `kernel` and `compare` share.

use super::exit::{Failure, tell};
use super::sweep::Sweep;
use crate::Model;
use crate::kernel::check_ranges;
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
        let (nu, speed, omega) = (&self.nu, &self.speed, &self.omega);
        Point([nu, speed, &self.s, &self.k, &self.t, omega])[input].as_ref()
    }

    fn given(&self) -> impl Iterator<Item = (Input, &Sweep)> {
        (Input::ALL.into_iter()).filter_map(|input| Some((input, self.sweep(input)?)))
    }

    /// The flags as single numbers, which fill in for the columns that a file lacks.
    pub(super) fn constants(&self) -> Result<Vec<(Input, f64)>, Failure> {
        let reason = "when the rows come from a file";
        let single = self
            .given()
            .map(|(i, sweep)| Ok((i, sweep.single(i.flag(), reason)?)));
        single.collect()
    }

    /// Speaks up about the flags that are given but not among those `used`.
    pub(super) fn check_unused(&self, used: &[Input]) -> Result<(), Failure> {
        for (input, sweep) in self.given().filter(|(input, _)| !used.contains(input)) {
            let ignored = "is ignored: none of these kernels depends on it";
            match input {
                Input::Nu => check_ranges(self.model, &sweep.ends(), &[])?,
                _ => tell("warning", format_args!("{} {ignored}", input.flag())),
            }
        }
        Ok(())
    }
}
