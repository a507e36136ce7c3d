//! The paper's own claims, built into the binary.

use super::file::{self, FileFault, Purpose};
use super::record::Claim;

macro_rules! files {
    ($($name:literal),* $(,)?) => {
        [$((concat!("derivations/", $name), include_str!(concat!("../../derivations/", $name)))),*]
    };
}

/// In the order of their names, which is the paper's.
const FILES: [(&str, &str); 15] = files![
    "01-summary-scalar.toml",
    "02-summary-mode-one.toml",
    "03-travelling-wave.toml",
    "04-scalar-inner.toml",
    "05-scalar-outer.toml",
    "06-scalar-matching.toml",
    "07-scalar-release-rate.toml",
    "08-mode-one-recursion.toml",
    "09-mode-one-factors.toml",
    "10-mode-one-release-rate.toml",
    "11-mode-one-time-domain.toml",
    "12-cross-checks.toml",
    "13-direct-solver.toml",
    "14-histories.toml",
    "15-motion.toml",
];

/// The files after these hold the project's own checks.
const ABOUT_THE_PAPER: usize = 11;

pub(crate) fn paper() -> Result<Vec<Claim>, FileFault> {
    let mut claims = Vec::new();
    for (index, (name, text)) in FILES.iter().enumerate() {
        for claim in file::parse(name, text, Purpose::Claims)?.claims {
            let is_own = index >= ABOUT_THE_PAPER;
            claims.push(Claim { is_own, ..claim });
        }
    }
    Ok(claims)
}

/// Whether a manuscript with this title is the paper.
pub(super) fn has_its_title(title: &str) -> bool {
    const TITLE: &str =
        "a comprehensive study of nonlinear perturbations in the dynamics of planar crack fronts";
    title.to_lowercase().starts_with(TITLE)
}

/// Whether a claim's `equation` is a number such as `14` or `A.34`, and not a locator.
pub(crate) fn is_numbered(equation: &str) -> bool {
    let number = match equation.split_once('.') {
        Some((appendix, number))
            if appendix
                .chars()
                .all(|letter| letter.is_ascii_alphanumeric()) =>
        {
            number
        }
        _ => equation,
    };
    number.parse::<u32>().is_ok()
}
