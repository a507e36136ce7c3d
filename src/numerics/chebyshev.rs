//! Chebyshev interpolation of several functions at once, in double precision.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// The terms in a series. They give full precision for a function that turns through
/// [`RADIANS`], or whose nearest singularity is one width outside the interval.
const TERMS: usize = 24;
/// The oscillation that one series resolves.
pub(crate) const RADIANS: f64 = 8.0;

/// Tⱼ at the nodes, by j and then by node.
static BASIS: LazyLock<[[f64; TERMS]; TERMS]> = LazyLock::new(|| {
    // Folding the angle into the first quadrant keeps each entry correct to an ulp.
    let cosine = |steps: usize| {
        let steps = steps % (4 * TERMS);
        let steps = steps.min(4 * TERMS - steps);
        ((TERMS as f64 - steps as f64) * PI / (2 * TERMS) as f64).sin()
    };
    from_fn(|j| from_fn(|node| cosine(j * (2 * node + 1))))
});

/// The interpolants of `N` functions on the interval from 0 to 1.
pub(crate) struct Chebyshev<const N: usize> {
    /// The coefficients of T₂ⱼ and of T₂ⱼ₊₁, by j.
    pairs: [[[f64; N]; 2]; TERMS / 2],
}

impl<const N: usize> Chebyshev<N> {
    pub(crate) fn fit(functions: impl Fn(f64) -> [f64; N]) -> Self {
        let values = BASIS[1].map(|node| functions(0.5 + 0.5 * node));
        let coefficient = |j: usize, function: usize| {
            let sum: f64 = BASIS[j]
                .iter()
                .zip(&values)
                .map(|(basis, value)| basis * value[function])
                .sum();
            sum / if j == 0 {
                TERMS as f64
            } else {
                TERMS as f64 / 2.0
            }
        };
        Self {
            pairs: from_fn(|j| {
                from_fn(|odd| from_fn(|function| coefficient(2 * j + odd, function)))
            }),
        }
    }

    /// Clenshaw's recurrence in T₂(x), for the even and odd parts side by side, which halves its latency.
    #[inline(always)]
    pub(crate) fn at(&self, position: f64) -> [f64; N] {
        let x = 2.0 * position - 1.0;
        let twice_t2 = 4.0 * x * x - 2.0;
        let (mut last, mut before) = ([[0.0; N]; 2], [[0.0; N]; 2]);
        for pair in self.pairs.iter().rev() {
            let mut next = *pair;
            for part in 0..2 {
                for i in 0..N {
                    next[part][i] = (pair[part][i] - before[part][i]) + twice_t2 * last[part][i];
                }
            }
            (before, last) = (last, next);
        }
        from_fn(|i| last[0][i] - 0.5 * twice_t2 * before[0][i] + x * (last[1][i] - before[1][i]))
    }
}
