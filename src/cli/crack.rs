//! The flags that say which crack is meant: `--model`, `--nu` and `--speed`.

use super::exit::{Failure, tell};
use super::sweep::Sweep;
use crate::Model;
use crate::kernel::{self, Crack, Medium};
use crate::kernel_table::DEFAULT_NU;

/// For the commands whose default theory is the scalar one.
#[derive(clap::Args)]
pub(super) struct CrackArguments {
    /// The theory of elasticity [default: scalar]
    #[arg(long, value_enum)]
    model: Option<Model>,

    /// The Poisson ratio, for mode1: -1 < nu < 1/2 [default: 0.3]
    #[arg(long, allow_hyphen_values = true)]
    nu: Option<Sweep>,

    /// The crack speed V: below 1 (scalar) or below the Rayleigh speed (mode1)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub(super) speed: Option<Sweep>,
}

impl CrackArguments {
    pub(super) fn model(&self) -> Model {
        self.model.unwrap_or(Model::Scalar)
    }

    /// The Poisson ratios: just one in the scalar theory, which ignores it.
    pub(super) fn nu(&self) -> Result<Sweep, Failure> {
        let nu = self.nu.clone().unwrap_or(DEFAULT_NU.into());
        kernel::check_ranges(self.model(), &nu.ends(), &[])?;
        if self.nu.is_some() && self.model.is_none() {
            let advice = "which is the default; add --model mode1";
            tell(
                "warning",
                format_args!("--nu has no effect in the scalar theory, {advice}"),
            );
        }
        Ok(match self.model() {
            Model::ModeOne => nu,
            Model::Scalar => DEFAULT_NU.into(),
        })
    }

    pub(super) fn required_speed(&self) -> Result<&Sweep, Failure> {
        self.speed
            .as_ref()
            .ok_or_else(|| Failure::bad_input("the crack speed is missing: give --speed V"))
    }

    /// The one medium, where ranges are ruled out for a `reason` such as "with --front".
    pub(super) fn medium(&self, reason: &str) -> Result<Medium, Failure> {
        let nu = self.nu()?.single("--nu", reason)?;
        Ok(Medium::new(self.model(), nu)?)
    }

    /// The one crack, as for [`medium`](Self::medium).
    pub(super) fn crack(&self, reason: &str) -> Result<Crack, Failure> {
        let medium = self.medium(reason)?;
        Ok(medium.at_speed(self.required_speed()?.single("--speed", reason)?)?)
    }
}

/// Checks ranges of ν and V before any row is printed.
pub(super) fn check_ranges(model: Model, nu: &Sweep, speed: &Sweep) -> Result<(), kernel::Error> {
    kernel::check_ranges(model, &nu.ends(), &speed.ends())
}

impl From<kernel::Error> for Failure {
    fn from(error: kernel::Error) -> Self {
        if error.is_bad_input() {
            Self::bad_input(error)
        } else {
            Self::not_converged(error)
        }
    }
}
