//! Υ from Navier's equations, and the measure μ from Υ.
//!
//! A wave runs along the plane y = 0 at the speed ζ, and decays into y > 0 as exp(−ry). The solid is
//! isotropic, so x is taken along the wave, and the displacement across it decouples and gives no
//! normal stress. The wavenumber p, the shear modulus and the shear wave speed are 1.

use std::sync::LazyLock;

use dashu_ratio::RBig;

use crate::algebra::{Laurent, ratio};

/// The variables of the polynomials here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    I,
    /// The longitudinal wave speed.
    A,
    /// The rate of decay of the longitudinal wave.
    AlphaA,
    /// That of the shear wave.
    AlphaB,
    /// Either rate.
    Rate,
    ZetaSquared,
}

use Variable::*;

impl Variable {
    pub(crate) const ALL: [Self; 6] = [I, A, AlphaA, AlphaB, Rate, ZetaSquared];

    fn to(self, power: i32) -> Laurent {
        Laurent::variable(self as usize, power)
    }

    /// The polynomial with `value` for this variable to the power `degree`.
    fn replaced(self, degree: i32, value: &Laurent, polynomial: &Laurent) -> Laurent {
        let mut total = Laurent::default();
        for (power, part) in polynomial.by_powers_of(self as usize) {
            let whole = power.max(0) / degree;
            let kept = self.to(power - whole * degree);
            total.add_product(&part, &(0..whole).fold(kept, |product, _| &product * value));
        }
        total
    }
}

/// A solution of Navier's equations in the half-space.
pub(crate) struct Wave {
    pub(crate) rate: Variable,
    pub(crate) rate_squared: Laurent,
    /// u_x and u_y on the plane.
    pub(crate) displacement: [Laurent; 2],
    /// σ_xy and σ_yy on the plane.
    pub(crate) traction: [Laurent; 2],
}

/// The half-space whose surface carries no shear (B.5).
pub(crate) struct HalfSpace {
    /// Of Navier's equations, which have a solution where it vanishes.
    pub(crate) determinant: Laurent,
    /// The longitudinal wave and the shear wave.
    pub(crate) waves: [Wave; 2],
    /// σ_yy/u_y, which is Υ/(μp).
    pub(crate) upsilon: Laurent,
    /// −Υ with its denominator cleared: the Rayleigh function.
    pub(crate) rayleigh: Laurent,
    /// A polynomial in ζ² that vanishes wherever Υ does.
    pub(crate) norm: Laurent,
    /// The masses of μ at the zero c, and at the branch points a and b.
    pub(crate) masses: [RBig; 3],
}

pub(crate) static HALF_SPACE: LazyLock<HalfSpace> =
    LazyLock::new(|| solve().expect("each division in the derivation of Υ is exact"));

fn real(polynomial: &Laurent) -> Laurent {
    I.replaced(2, &Laurent::constant(-1), polynomial)
}

/// Hooke's law, with Lamé's λ = a² − 2.
fn stress(gradient: &[Laurent; 2], u: &[Laurent; 2], i: usize, j: usize) -> Laurent {
    let mut stress = &(&gradient[i] * &u[j]) + &(&gradient[j] * &u[i]);
    if i == j {
        let divergence = &(&gradient[0] * &u[0]) + &(&gradient[1] * &u[1]);
        stress.add_product(&(&A.to(2) - &Laurent::constant(2)), &divergence);
    }
    real(&stress)
}

/// ∂σᵢⱼ/∂xⱼ − ∂²uᵢ/∂t², (B.1).
fn imbalance(gradient: &[Laurent; 2], u: &[Laurent; 2], i: usize) -> Laurent {
    let mut force = &ZetaSquared.to(1) * &u[i];
    for j in 0..2 {
        force.add_product(&gradient[j], &stress(gradient, u, i, j));
    }
    real(&force)
}

fn cross(first: &[Laurent; 2], second: &[Laurent; 2]) -> Laurent {
    real(&(&(&first[0] * &second[1]) - &(&first[1] * &second[0])))
}

/// The matrix of Navier's equations, by rows.
fn navier(rate: Variable) -> [[Laurent; 2]; 2] {
    let gradient = [I.to(1), -&rate.to(1)];
    let units = [[1, 0], [0, 1]].map(|u| u.map(Laurent::constant));
    [0, 1].map(|i| [0, 1].map(|j| imbalance(&gradient, &units[j], i)))
}

/// The wave whose ζ² is `speed_squared`, a polynomial in `Rate`.
fn wave(rate: Variable, speed_squared: &Laurent) -> Option<Wave> {
    let speed_squared = Rate.replaced(1, &rate.to(1), speed_squared);
    let [[along, across], _] = navier(rate);
    let along = ZetaSquared.replaced(1, &speed_squared, &along);
    let common = &(&across * &across.content().term_power(-1)?) * &(&along + &across).content();
    let displacement = [across.quotient(&common)?, (-&along).quotient(&common)?];

    let mut parts = speed_squared.by_powers_of(rate as usize);
    let rate_squared = &(&ZetaSquared.to(1) - &parts.remove(&0)?) * &parts[&2].term_power(-1)?;
    let gradient = [I.to(1), -&rate.to(1)];
    let traction = [0, 1].map(|i| stress(&gradient, &displacement, i, 1));
    Some(Wave {
        traction: traction.map(|part| rate.replaced(2, &rate_squared, &part)),
        rate,
        rate_squared,
        displacement,
    })
}

fn solve() -> Option<HalfSpace> {
    let [first, second] = navier(Rate);
    let determinant = cross(&first, &second);
    // It is a quadratic in ζ², with the leading coefficient 1.
    let parts = determinant.by_powers_of(ZetaSquared as usize);
    let spread = (&(&parts[&1] * &parts[&1]) - &parts[&0].scaled(4)).square_root()?;
    let root = |sign: i8| (&spread.scaled(sign) - &parts[&1]).scaled(ratio(1, 2));
    let waves = [wave(AlphaA, &root(-1))?, wave(AlphaB, &root(1))?];
    let reduced = |polynomial: Laurent| {
        let lowered = |total, wave: &Wave| wave.rate.replaced(2, &wave.rate_squared, &total);
        waves.iter().fold(polynomial, lowered)
    };

    // Crossing with the two shear stresses takes the mixture of the waves that has none.
    let shear = [0, 1].map(|n| waves[n].traction[0].clone());
    let normal = cross(&shear, &[0, 1].map(|n| waves[n].traction[1].clone()));
    let opening = cross(&shear, &[0, 1].map(|n| waves[n].displacement[1].clone()));
    let upsilon = &reduced(normal) * &reduced(opening).term_power(-1)?;

    let denominator = upsilon.content();
    let rayleigh = &-&upsilon * &denominator.term_power(-1)?;
    let mirrored = AlphaB.replaced(1, &-&AlphaB.to(1), &rayleigh);
    let norm = reduced(&rayleigh * &mirrored);
    let norm = &norm * &norm.content().term_power(-1)?;

    // Near a branch point Υ goes as a power of α = √(1 − ζ²/η²), and half that power is μ's mass
    // there. Far away each α goes as ζ, and by the argument principle the masses add up to the power
    // of ζ². The phase of Υ is the same at both ends of the cut, so the zeros make up the rest.
    let at_branch_point = |rate: Variable| {
        let lowest = upsilon.by_powers_of(rate as usize).pop_first()?.0;
        Some(ratio(lowest.into(), 2))
    };
    let (at_a, at_b) = (at_branch_point(AlphaA)?, at_branch_point(AlphaB)?);
    let halves = |&(variable, power): &(usize, i32)| match Variable::ALL[variable] {
        ZetaSquared => 2 * power,
        AlphaA | AlphaB => power,
        _ => 0,
    };
    let growth = upsilon.terms().map(|term| term.0.iter().map(halves).sum());
    let total = ratio(i64::from(growth.max().unwrap_or(0i32)), 2);
    Some(HalfSpace {
        masses: [total - &at_a - &at_b, at_a, at_b],
        determinant,
        waves,
        upsilon,
        rayleigh,
        norm,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_waves_solve_both_equations() {
        for wave in &HALF_SPACE.waves {
            let gradient = [I.to(1), -&wave.rate.to(1)];
            for i in 0..2 {
                let force = imbalance(&gradient, &wave.displacement, i);
                assert!(!force.is_zero());
                assert!(wave.rate.replaced(2, &wave.rate_squared, &force).is_zero());
            }
        }
    }

    #[test]
    fn the_measure_has_one_zero_and_one_branch_point() {
        assert_eq!(HALF_SPACE.masses, [ratio(1, 1), ratio(-1, 2), ratio(0, 1)]);
    }
}
