//! Adaptive tanh-sinh quadrature, for integrands that nothing is known about.

use std::sync::OnceLock;

use num_complex::Complex;
use num_traits::Zero;

use super::per_type::shared;
use super::{Real, complex};

/// Level l has the step 2⁻ˡ.
const LEVELS: usize = 12;
/// Coarser levels than this can agree by missing the same feature.
const FIRST_TRUSTED_LEVEL: usize = 3;
const MAX_BISECTIONS: usize = 100;

/// An integral and what is known of its accuracy.
#[derive(Clone, Debug)]
pub(crate) struct Integral<R> {
    pub(crate) value: Complex<R>,
    /// An estimate of the absolute error.
    pub(crate) error: R,
    /// The integral of |Re f| + |Im f|, which the tolerance is relative to.
    pub(crate) scale: R,
}

/// Why there is no integral.
#[derive(Clone, Debug)]
pub(crate) enum Failure<R, E> {
    /// The integrand returned this error.
    Integrand(E),
    /// The integrand, or a limit, is not finite at this point.
    NotFinite(R),
    /// The tolerance was not met; this is the best estimate.
    NotConverged(Integral<R>),
}

/// ∫ f from `low` to `high`, to within `tolerance` × ∫|f|.
///
/// The ends are never evaluated and may be integrable singularities. Points closer to an end than
/// its rounding cannot be sampled, and what they might hold counts as error: an inverse square root
/// at an end other than 0 leaves half the working digits. Kinks inside are found by bisection.
pub(crate) fn integrate<R: Real, E>(
    mut f: impl FnMut(&R) -> Result<Complex<R>, E>,
    low: &R,
    high: &R,
    tolerance: f64,
) -> Result<Integral<R>, Failure<R, E>> {
    if let Some(end) = [low, high].into_iter().find(|end| !end.is_finite()) {
        return Err(Failure::NotFinite(end.clone()));
    }
    let tolerance = R::from_f64(tolerance);
    let mut pieces = vec![Piece::new(
        &mut f,
        [low.clone(), high.clone()],
        &tolerance,
        &R::zero(),
    )?];
    loop {
        let total =
            |part: fn(&Piece<R>) -> &R| pieces.iter().fold(R::zero(), |sum, p| sum + part(p));
        let (truncation, scale) = (total(|p| &p.truncation), total(|p| &p.scale));
        let (change, allowed) = (total(|p| &p.change), tolerance.clone() * &scale);
        let unsampled = truncation + R::epsilon() * R::from_f64(8.0) * &scale;
        let integral = Integral {
            value: pieces.iter().map(|piece| &piece.value).sum(),
            error: change.clone() + &unsampled,
            scale,
        };
        if integral.error <= allowed && integral.scale.is_finite() {
            return Ok(integral);
        }
        if pieces.len() > MAX_BISECTIONS || (unsampled > allowed && change <= unsampled) {
            return Err(Failure::NotConverged(integral));
        }
        let worst = (0..pieces.len())
            .reduce(|i, j| {
                if pieces[j].change > pieces[i].change {
                    j
                } else {
                    i
                }
            })
            .unwrap_or(0);
        let [low, high] = pieces.swap_remove(worst).ends;
        let middle = (low.clone() + &high) * R::from_f64(0.5);
        let negligible = allowed / R::from_f64(4.0 * MAX_BISECTIONS as f64);
        for ends in [[low, middle.clone()], [middle, high]] {
            pieces.push(Piece::new(&mut f, ends, &tolerance, &negligible)?);
        }
    }
}

/// The rule on one interval.
struct Piece<R> {
    ends: [R; 2],
    value: Complex<R>,
    scale: R,
    /// The error from the step, judged by the last levels.
    change: R,
    /// The error from what lies beyond the outermost nodes.
    truncation: R,
}

impl<R: Real> Piece<R> {
    fn new<E>(
        f: &mut impl FnMut(&R) -> Result<Complex<R>, E>,
        ends: [R; 2],
        tolerance: &R,
        negligible: &R,
    ) -> Result<Self, Failure<R, E>> {
        let width = ends[1].clone() - &ends[0];
        let (epsilon, half) = (R::epsilon(), R::from_f64(0.5));
        let (mut sum, mut size) = (Complex::<R>::zero(), R::zero());
        // For each end, the distance of the nearest node so far, and |f| times that distance.
        let mut outermost = [(R::one(), R::zero()), (R::one(), R::zero())];
        let (mut step, mut last_change) = (width.clone(), R::zero());
        let (value, scale, change, truncation) = (sum.clone(), R::zero(), R::zero(), R::zero());
        let mut piece = Self {
            ends,
            value,
            scale,
            change,
            truncation,
        };
        for level in 0..=(R::BITS.ilog2() as usize + 1).min(LEVELS - 1) {
            for (side, inward) in [width.clone(), -width.clone()].into_iter().enumerate() {
                let end = &piece.ends[side];
                for (distance, weight) in nodes::<R>(level) {
                    let offset = inward.clone() * distance;
                    let x = offset.clone() + end;
                    if x == *end {
                        break;
                    }
                    let value = f(&x).map_err(Failure::Integrand)?;
                    if !complex::is_finite(&value) {
                        // Rounding inside f can put a point this close onto the singularity.
                        if offset.abs() < R::from_f64(16.0) * &epsilon * (end.abs() + width.abs()) {
                            break;
                        }
                        return Err(Failure::NotFinite(x));
                    }
                    let height = value.re.abs() + value.im.abs();
                    if *distance < outermost[side].0 {
                        outermost[side] = (distance.clone(), height.clone() * offset.abs());
                    }
                    let term = height * weight;
                    sum = sum + value * weight.clone();
                    size = size + &term;
                    if *distance < epsilon && term <= epsilon.clone() * &size {
                        break;
                    }
                }
            }
            let value = sum.clone() * step.clone();
            let difference = complex::modulus(&(value.clone() - &piece.value));
            (piece.value, piece.scale) = (value, size.clone() * step.abs());
            // Digits at most double from level to level: a faster gain is an accident, as at a kink.
            let expected = if piece.scale.is_zero() {
                R::zero()
            } else {
                last_change.clone() / &piece.scale * &last_change
            };
            let smooth = difference < last_change.clone() * R::from_f64(1e-3);
            piece.change = difference.clone() + if smooth { expected } else { last_change };
            last_change = difference;
            step = step * &half;
            let allowed = tolerance.clone() * &piece.scale * &half + negligible;
            if level >= FIRST_TRUSTED_LEVEL && piece.change <= allowed {
                break;
            }
        }
        piece.truncation = (outermost[0].1.clone() + &outermost[1].1) * R::from_f64(4.0);
        Ok(piece)
    }
}

/// The nodes that a level adds on one side, as (distance from the end, weight) for unit width.
fn nodes<R: Real>(level: usize) -> &'static [(R, R)] {
    struct Levels<R>([OnceLock<Vec<(R, R)>>; LEVELS]);
    shared(|| Levels::<R>(Default::default())).0[level].get_or_init(|| {
        // Far enough for x^(−5/6) at 0.
        let nearest = R::epsilon().powi(6);
        let (first, stride) = if level == 0 { (0, 1) } else { (1, 2) };
        let half_pi = R::pi() * R::from_f64(0.5);
        let node = |j: u32| {
            let grown = R::from_f64(f64::from(j) / f64::from(1 << level)).exp();
            let shrunk = R::one() / &grown;
            let distance = R::one() / (R::one() + ((grown.clone() - &shrunk) * &half_pi).exp());
            let weight = (grown + shrunk) * &half_pi * &distance * (R::one() - &distance);
            // Both sides visit the centre.
            (
                distance,
                weight * R::from_f64(if j == 0 { 0.5 } else { 1.0 }),
            )
        };
        (first..)
            .step_by(stride)
            .map(node)
            .take_while(|node| node.0 > nearest)
            .collect()
    })
}
