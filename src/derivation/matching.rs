//! Matching the inner and outer solutions (section A.3), to any order.
//!
//! U^(j+1/2) meets the outer field of order εⁿ at the power r^(j + 1/2 − n). There the one harmonic
//! row determines an inner coefficient if n ≤ j, and an outer amplitude if n > j. Every other row
//! is spare, and must hold by itself.

use std::collections::BTreeSet;

use dashu_ratio::RBig;

use super::field::{Polar, Powers, accumulate, polar};
use super::inner;
use super::outer::Eigenfield;
use crate::algebra::{Series, Side, Sum, Symbol, ratio};

/// Whether the straight crack's field (A.18) keeps its terms in m and n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loading {
    Kept,
    Dropped,
}

/// What a row of a matching table is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It determines the coefficient of S^(j − letter + 1/2) in U^(j+1/2); letter 0 is A, 1 is B, ….
    Inner { j: usize, letter: usize },
    /// It determines the amplitude of the eigenfield ξ^degree/γ⁻, at the row's order.
    Outer { degree: usize },
    /// It is a check.
    Spare,
}

/// The coefficients of ε^order r^(radius/2) sin(angle θ/2) in the two solutions.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) order: usize,
    pub(crate) radius: i32,
    pub(crate) angle: i32,
    pub(crate) inner: Sum,
    pub(crate) outer: Sum,
    pub(crate) role: Role,
}

impl Row {
    pub(crate) fn residual(&self) -> Sum {
        &self.inner - &self.outer
    }
}

/// The solved problem, through U^(order+1/2) and ε^order.
pub(crate) struct Matching {
    inner: Vec<Powers>,
    straight: Polar,
    eigenfields: Vec<Eigenfield>,
    /// By order in ε, then by degree in ξ, which is less than the order.
    amplitudes: Vec<Vec<Sum>>,
}

impl Matching {
    pub(crate) fn solve(order: usize, loading: Loading) -> Self {
        let mut straight = Polar::from([((1, 1), Sum::one())]);
        if loading == Loading::Kept {
            straight.insert((3, 3), Sum::symbol(Symbol::M).scale(&ratio(1, 3)));
            straight.insert((5, 5), Sum::symbol(Symbol::N).scale(&ratio(1, 5)));
        }
        let mut matching = Self {
            inner: Vec::new(),
            straight,
            eigenfields: (0..order)
                .map(|degree| Eigenfield::new(degree, order))
                .collect(),
            amplitudes: (0..=order).map(|n| vec![Sum::zero(); n]).collect(),
        };
        for j in 0..=order {
            let mut term = inner::forced_part(&matching.inner);
            for n in 0..=order {
                // The row's unknown is still zero, and enters with the coefficient 1.
                let (harmonic, role) = harmonic_row(j, n);
                let inner = polar(&inner::about_straight_front(&term, j, n)).remove(&harmonic);
                let excess = inner.unwrap_or_default() - matching.outer_cell(n, harmonic);
                match role {
                    Role::Outer { degree } => matching.amplitudes[n][degree] = excess,
                    _ => accumulate(&mut term, (harmonic.0, 0), &excess, &RBig::NEG_ONE),
                }
            }
            matching.inner.push(term);
        }
        matching
    }

    pub(crate) fn order(&self) -> usize {
        self.inner.len() - 1
    }

    /// U^(j+1/2): (A.8), (A.10) and (A.11).
    pub(crate) fn inner(&self, j: usize) -> &Powers {
        &self.inner[j]
    }

    /// A^(j+1/2) for letter 0, B^(j+1/2) for letter 1, and so on up to letter j.
    pub(crate) fn coefficient(&self, j: usize, letter: usize) -> Sum {
        let power = 2 * (j as i32 - letter as i32) + 1;
        self.inner[j].get(&(power, 0)).cloned().unwrap_or_default()
    }

    /// The inner solution's terms of order εⁿ, in s and s̄: (A.12)–(A.14).
    /// [`polar`] turns them into (A.15)–(A.17).
    pub(crate) fn reexpanded(&self, n: usize) -> Powers {
        let parts = self.inner.iter().enumerate();
        parts
            .flat_map(|(j, term)| inner::about_straight_front(term, j, n))
            .collect()
    }

    /// The amplitude of [`Eigenfield`] `degree` < n at order εⁿ. With their prefactors, q₀ is
    /// (n, degree) = (1, 0), q₁ is (2, 0) and q₂ is (2, 1).
    pub(crate) fn amplitude(&self, n: usize, degree: usize) -> &Sum {
        &self.amplitudes[n][degree]
    }

    fn outer_cell(&self, n: usize, key: (i32, i32)) -> Sum {
        if n == 0 {
            return self.straight.get(&key).cloned().unwrap_or_default();
        }
        let fields = self.eigenfields.iter().zip(&self.amplitudes[n]);
        fields
            .filter_map(|(field, amplitude)| Some(field.multipliers().get(&key)?.apply(amplitude)))
            .sum()
    }

    /// The matching table of order εⁿ, by rising power of r and then by angle.
    pub(crate) fn rows(&self, n: usize) -> Vec<Row> {
        let mut inner = polar(&self.reexpanded(n));
        let harmonic: Vec<_> = (0..=self.order()).map(|j| harmonic_row(j, n)).collect();
        let highest = 2 * (self.order() as i32 - n as i32) + 1;
        let outer = self.eigenfields[..n]
            .iter()
            .flat_map(|field| field.multipliers().keys());
        let keys: BTreeSet<_> = (inner.keys().chain(outer))
            .chain(harmonic.iter().map(|(key, _)| key))
            .copied()
            .filter(|&(radius, _)| radius <= highest)
            .collect();
        let row = |key @ (radius, angle)| Row {
            order: n,
            radius,
            angle,
            inner: inner.remove(&key).unwrap_or_default(),
            outer: self.outer_cell(n, key),
            role: harmonic
                .iter()
                .find(|row| row.0 == key)
                .map_or(Role::Spare, |row| row.1),
        };
        keys.into_iter().map(row).collect()
    }

    /// K^u/K₀ (`Minus`) or K^σ/K₀ (`Plus`) as a series in f: (A.43) and (A.44).
    pub(crate) fn intensity(&self, side: Side) -> Series<Sum> {
        Series::from_fn(self.order(), |j| inner::intensity(&self.inner[j], side))
    }
}

/// The row where U^(j+1/2) has a harmonic term at order εⁿ, and what it determines.
fn harmonic_row(j: usize, n: usize) -> ((i32, i32), Role) {
    let radius = 2 * (j as i32 - n as i32) + 1;
    let role = if n <= j {
        Role::Inner { j, letter: n }
    } else {
        Role::Outer { degree: n - j - 1 }
    };
    ((radius, radius.abs()), role)
}
