//! `--nu` and `--speed` on the commands whose results cover every ν and V.

use super::exit::{Failure, tell};
use super::sweep::Sweep;
use crate::Model;
use crate::kernel::Medium;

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
        let extremes = |sweep: &Option<Sweep>| -> Vec<f64> {
            let values = sweep
                .as_ref()
                .map(|sweep| sweep.values())
                .unwrap_or_default();
            values
                .first()
                .into_iter()
                .chain(values.last())
                .copied()
                .collect()
        };
        let (ratios, speeds) = (extremes(&self.nu), extremes(&self.speed));
        if ratios.is_empty() && speeds.is_empty() {
            return Ok(());
        }
        for nu in if ratios.is_empty() { vec![0.3] } else { ratios } {
            let solid = Medium::mode_one(nu).map_err(Failure::bad_input)?;
            let medium = if model == Model::Scalar {
                Medium::scalar()
            } else {
                solid
            };
            speeds
                .iter()
                .try_for_each(|speed| medium.at_speed(*speed).map(drop))
                .map_err(Failure::bad_input)?;
        }
        tell(
            "note",
            "--nu and --speed change nothing here: the result is for every nu and V",
        );
        Ok(())
    }
}
