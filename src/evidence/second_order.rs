//! δG⁽¹⁾ and δG⁽²⁾ on waves, written out from P₁ and P₂. Nothing here comes from the derivation.

use num_complex::Complex64;

use crate::front::Wave;
use crate::kernel::{Crack, Error};

/// δG⁽¹⁾ and δG⁽²⁾ at (z, t), by (13) and (14). With the scalar P₁ and P₂ they are (A.47), (A.48).
pub(crate) fn second_order_terms(
    crack: &Crack,
    waves: &[Wave],
    z: f64,
    t: f64,
) -> Result<[f64; 2], Error> {
    Ok(complex_terms(crack, waves, z, t)?.map(|term| term.re))
}

/// The sums over modes, which are real only if P₁ and P₂ are on the right branch.
pub(crate) fn complex_terms(
    crack: &Crack,
    waves: &[Wave],
    z: f64,
    t: f64,
) -> Result<[Complex64; 2], Error> {
    let modes = waves
        .iter()
        .flat_map(Wave::modes)
        .map(|mode| Ok((mode, mode.at(z, t), Symbols::at(crack, mode.k, mode.omega)?)));
    let modes: Vec<_> = modes.collect::<Result<_, Error>>()?;
    let mut terms = [Complex64::ZERO; 2];
    for (left_mode, left_value, left) in &modes {
        terms[0] -= 2.0 * left.first * left_value;
        for (right_mode, right_value, right) in &modes {
            let sum = Symbols::at(
                crack,
                left_mode.k + right_mode.k,
                left_mode.omega + right_mode.omega,
            )?;
            let kernel = 2.0 * sum.first * right.first
                - 0.5 * (sum.first * sum.first + sum.second)
                - (right.first * right.first - right.second)
                + left.first * right.first;
            terms[1] += kernel * left_value * right_value;
        }
    }
    Ok(terms)
}

/// The two multipliers in (14), at one mode.
struct Symbols {
    /// |k| P₁(ω/|k|).
    first: Complex64,
    /// iVω |k| P₂(ω/|k|).
    second: Complex64,
}

impl Symbols {
    fn at(crack: &Crack, k: f64, omega: f64) -> Result<Self, Error> {
        Ok(Self {
            first: crack.multiplier(1, k, omega)?,
            second: Complex64::I * crack.speed() * omega * crack.multiplier(2, k, omega)?,
        })
    }
}
