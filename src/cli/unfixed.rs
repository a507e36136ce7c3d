//! `--nu` and `--speed` on the commands whose results cover every ν and V.

use super::exit::{Failure, tell};
use super::sweep::Sweep;
use crate::Model;
use crate::kernel;
use crate::kernel_table::DEFAULT_NU;

/// Scripts pass the same flags to every command, so these are checked and then set aside.
#[derive(clap::Args)]
pub(super) struct UnfixedCrack {
    #[arg(long, hide = true, allow_hyphen_values = true)]
    nu: Option<Sweep>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    speed: Option<Sweep>,
}

impl UnfixedCrack {
    pub(super) fn set_aside(&self, model: Model) -> Result<(), Failure> {
        let [ratios, speeds] =
            [&self.nu, &self.speed].map(|flag| Vec::from_iter(flag.iter().flat_map(Sweep::ends)));
        if ratios.is_empty() && speeds.is_empty() {
            return Ok(());
        }
        let ratios = if ratios.is_empty() {
            &[DEFAULT_NU]
        } else {
            &ratios[..]
        };
        kernel::check_ranges(model, ratios, &speeds)?;
        tell(
            "note",
            "--nu and --speed change nothing here: the result is for every nu and V",
        );
        Ok(())
    }
}
