//! What the front's past does to it now: H⁽¹⁾ and H⁽²⁾, one step at a time.
//!
//! With u = I₁[f] = ½H⁽¹⁾ and q = f (I₁[u] + VI₂[f]) − ½(I₁[4fu − I₁[f²]] + VI₂[f²]) = u² − H⁽²⁾,
//! the paper's bracket is 1 − 2u + 3u² + q, and that of the stress intensity factor is 1 + u − ½q.
//! The second also has the [`Stiffening`].
//! Every product is formed on a grid half as fine again and cut back to the modes of f. Terms that
//! grow as (kf)² then cancel mode by mode, as they must, since a constant in f changes nothing.

use std::f64::consts::TAU;
use std::iter::zip;

use num_complex::Complex64;

use super::damping::Damping;
use super::law::Stiffening;
use super::point::Influence;
use super::watch::Signs;
use super::{MotionLaw, Schedule};
use crate::front::history::{Line, Profiles};
use crate::kernel::{Crack, Error};
use crate::numerics::convolution::fast_length;
use crate::numerics::online::{Online, Term, Wiring};

const fn i1(input: usize) -> Term {
    Term { input, kernel: 0 }
}

const fn v_i2(input: usize) -> Term {
    Term { input, kernel: 1 }
}

/// The inputs are f, u, f² and 4fu − I₁[f²]. First order has just the first.
const WIRING: Wiring = &[&[i1(0)], &[i1(1), v_i2(0)], &[i1(2)], &[i1(3), v_i2(2)]];

/// The weights of I₁ and VI₂ on the samples in time.
struct Quadrature {
    profiles: Profiles,
    /// V, times the factor on A₂.
    speed: f64,
    dk: f64,
    dt: f64,
}

impl Quadrature {
    /// The trapezoid rule, with Euler and Maclaurin's term for the present end.
    ///
    /// A₁ is even and has no frequency above the fastest wave's, so this rule leaves the modes slower
    /// than the Rayleigh wave without a false loss or gain. Front waves depend on that.
    fn weights(&self, channel: usize, lag: usize) -> [f64; 2] {
        let k = (channel + 1) as f64 * self.dk;
        let k_dt = k * self.dt;
        let at = |lag: usize| self.profiles.at(k_dt * lag as f64);
        let [mut a1, mut a2] = at(lag);
        if lag <= 2 {
            // −A₁(0) f_t dt/12 by backward differences, and +A₂′(0) f dt/12.
            a1 += at(0)[0] * [-15.0, 4.0, -1.0][lag] / 24.0;
            if lag == 0 {
                a2 = (8.0 * at(1)[1] - at(2)[1]) / 72.0;
            }
        }
        [-k * k_dt * a1, -self.speed * k * k * k_dt * a2]
    }
}

/// The whole past of a front.
pub(super) struct Memory {
    online: Online,
    quadrature: Quadrature,
    signals: usize,
    modes: usize,
    line: Line,
    fine: Line,
    stiffening: Stiffening,
    /// The modes of f at the last four steps, the newest first.
    recent: [Vec<Complex64>; 4],
}

/// The greatest size of some values. Four running maxima do not wait on one another.
pub(super) fn greatest(values: &[f64]) -> f64 {
    let larger = |most: f64, value: &f64| {
        if value.abs() > most {
            value.abs()
        } else {
            most
        }
    };
    let (fours, rest) = values.as_chunks::<4>();
    let lanes = fours.iter().fold([0.0; 4], |most, four| {
        std::array::from_fn(|i| larger(most[i], &four[i]))
    });
    lanes.iter().chain(rest).fold(0.0, larger)
}

/// A series with no mean.
fn meanless(modes: &[Complex64]) -> impl Iterator<Item = Complex64> {
    std::iter::once(Complex64::ZERO).chain(modes.iter().copied())
}

impl Memory {
    /// The most memory that [`new`](Self::new) comes to hold.
    pub(super) fn bytes(order: usize, points: usize, times: usize) -> f64 {
        // At the default step the profiles have 1.3 pieces of 128 bytes a lag, and are copied once.
        let profiles = (330.0 * times.next_power_of_two() as f64).min(2.7e8);
        Online::bytes(points / 2, &WIRING[..order * order], times) + profiles
    }

    /// Room for `times` fronts, `dt` apart.
    pub(super) fn new(
        crack: &Crack,
        schedule: &Schedule,
        (points, dz): (usize, f64),
        (times, dt): (usize, f64),
    ) -> Result<Self, Error> {
        let (modes, dk) = (points / 2, TAU / (points as f64 * dz));
        let longest_lag = times.next_power_of_two().max(4) as f64;
        let quadrature = Quadrature {
            profiles: Profiles::new(crack, modes as f64 * dk * dt * longest_lag)?,
            speed: crack.speed() * schedule.a2_sign,
            dk,
            dt,
        };
        let signals = schedule.order.pow(2);
        let weights = |channel, lag| quadrature.weights(channel, lag);
        Ok(Self {
            online: Online::new(modes, &WIRING[..signals], times, weights),
            quadrature,
            signals,
            modes,
            stiffening: Stiffening::new(crack)?,
            recent: std::array::from_fn(|_| vec![Complex64::ZERO; modes]),
            line: Line::new(points),
            fine: Line::new(2 * fast_length(3 * modes / 2 + 1)),
        })
    }

    /// Goes on to the next time.
    pub(super) fn advance(&mut self) {
        self.online
            .advance(|channel, lag| self.quadrature.weights(channel, lag));
    }

    /// Takes the present f and f_t, and gives their effect on each point, and the signs of trouble.
    pub(super) fn record(
        &mut self,
        law: MotionLaw,
        front: &[f64],
        rates: &[f64],
        drift: f64,
        damping: Damping,
    ) -> (Vec<Influence>, Signs) {
        // What is summed is the paper's bracket less 1, without its 3u² if the law is the other.
        let (square_weight, weight) = match law {
            MotionLaw::Intensity => (0.0, -0.5),
            MotionLaw::Paper => (3.0, 1.0),
        };
        // Without its first value a straight front is exactly zero, and so stays exactly straight.
        let spectrum = self.line.analyse(front.iter().map(|f| f - front[0]));
        let (mean, f_modes) = (front[0] + spectrum[0].re, spectrum[1..].to_vec());
        self.recent.rotate_right(1);
        self.recent[0].clone_from(&f_modes);
        let mut u_modes = f_modes.clone();
        self.online.exchange(0, &mut u_modes);
        let dk = self.quadrature.dk;
        let slopes = self.fine.slope(meanless(&f_modes), dk).to_vec();

        let mode_step = 2.0 / front.len() as f64;
        let share = |m: usize| damping.share(m as f64 * mode_step);
        let damped: Vec<f64> = (0..=self.modes).map(share).collect();
        let mut change: Vec<Complex64> = meanless(&u_modes).map(|u| -2.0 * u).collect();
        let mut influences = vec![Influence::STRAIGHT; front.len()];
        let mut altered = vec![Complex64::ZERO; change.len()];
        if damping.is_active() {
            for (m, rate) in self.rate_modes(law, rates).iter().enumerate() {
                altered[m] = rate * (damping.viscosity * damped[m]);
                change[m] += altered[m];
            }
        }
        if self.signals > 1 {
            let mut second = self.second_order(square_weight, mean, &f_modes, &u_modes);
            if law == MotionLaw::Intensity {
                let stiffening = self.stiffening.at(drift) * dk;
                for (m, f) in (1..).zip(&f_modes) {
                    second[m] += f * (stiffening * m as f64);
                }
            }
            for (m, second) in second.iter().enumerate() {
                altered[m] -= second * damped[m];
                change[m] += second * (1.0 - damped[m]);
            }
            let squares = self.fine.analyse(slopes.iter().map(|f_z| f_z * f_z));
            let kept = zip(squares, &damped).map(|(square, share)| square * (1.0 - share));
            for (influence, square) in influences.iter_mut().zip(self.line.synthesise(kept)) {
                influence.stretch = (1.0 + square.max(-0.5)).sqrt();
            }
        }
        for (influence, change) in influences.iter_mut().zip(self.line.synthesise(change)) {
            influence.bracket += weight * change;
        }
        let power = |m: usize| 2.0 * (m as f64 * dk).powi(2) * f_modes[m - 1].norm_sqr();
        let split = 2 * self.modes / 3;
        let long: f64 = (1..=split).map(power).sum();
        let short: f64 = (split + 1..=self.modes).map(power).sum();
        let signs = Signs {
            slope: greatest(&slopes),
            rms_slope: (long + short).sqrt(),
            short_slope: short.sqrt(),
            damped: (2.0 * altered.iter().map(Complex64::norm_sqr).sum::<f64>()).sqrt(),
        };
        (influences, signs)
    }

    /// The modes of the f_t that the [`Damping`] acts on, the mean first.
    fn rate_modes(&mut self, law: MotionLaw, rates: &[f64]) -> Vec<Complex64> {
        if law == MotionLaw::Paper {
            return self
                .line
                .analyse(rates.iter().map(|rate| rate - rates[0]))
                .to_vec();
        }
        let ([a, b, c, d], scale) = (&self.recent, 0.25 / self.quadrature.dt);
        let average = (0..self.modes).map(|m| (a[m] + b[m] - c[m] - d[m]) * scale);
        std::iter::once(Complex64::ZERO).chain(average).collect()
    }

    /// The modes of `square_weight` × u² + q, the mean first.
    fn second_order(
        &mut self,
        square_weight: f64,
        mean: f64,
        f: &[Complex64],
        u: &[Complex64],
    ) -> Vec<Complex64> {
        let (fine, count) = (&mut self.fine, self.modes);
        let mut w = u.to_vec();
        self.online.exchange(1, &mut w);
        let [f, u, w] = [f, u, &w].map(|modes| fine.synthesise(meanless(modes)).to_vec());
        let mut product =
            |at: &dyn Fn(usize) -> f64| fine.analyse((0..f.len()).map(at))[..=count].to_vec();
        // The mean's own square is constant along the front, where the kernels vanish.
        let mut square = product(&|j| f[j] * (f[j] + 2.0 * mean));
        let mut mixed = product(&|j| 4.0 * (f[j] + mean) * u[j]);
        let mut local = product(&|j| square_weight * u[j] * u[j] + (f[j] + mean) * w[j]);

        self.online.exchange(2, &mut square[1..]);
        zip(&mut mixed, square).for_each(|(mixed, once)| *mixed -= once);
        self.online.exchange(3, &mut mixed[1..]);
        for (local, twice) in local.iter_mut().zip(mixed).skip(1) {
            *local -= 0.5 * twice;
        }
        local
    }

    /// Each input of each mode in turn, over all times so far.
    pub(super) fn inputs(&self) -> impl Iterator<Item = impl Iterator<Item = Complex64>> {
        let count = self.signals;
        (0..self.modes * count).map(move |index| self.online.input(index / count, index % count))
    }

    /// Takes up a past whose [`inputs`](Self::inputs) were saved at step `now`.
    pub(super) fn restore<E>(
        &mut self,
        now: usize,
        input: impl FnMut() -> Result<Vec<Complex64>, E>,
    ) -> Result<(), E> {
        let weights = |channel, lag| self.quadrature.weights(channel, lag);
        self.online.restore(now, input, weights)?;
        for mode in 0..self.modes {
            let past: Vec<Complex64> = self
                .online
                .input(mode, 0)
                .skip(now.saturating_sub(3))
                .collect();
            for (age, recent) in self.recent.iter_mut().enumerate() {
                recent[mode] = past.iter().rev().nth(age).copied().unwrap_or_default();
            }
        }
        Ok(())
    }
}
