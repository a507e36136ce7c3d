//! What the front's past does to it now: H⁽¹⁾ and H⁽²⁾, one step at a time.
//!
//! With u = I₁[f], the resistance 1 − H⁽¹⁾ + H⁽¹⁾² − H⁽²⁾ is
//! 1 − 2u + 3u² + f (I₁[u] + VI₂[f]) − ½(I₁[4fu − I₁[f²]] + VI₂[f²]).
//! Every product is formed on a grid half as fine again and cut back to the modes of f. Terms that
//! grow as (kf)² then cancel mode by mode, as they must, since a constant in f changes nothing.

use std::f64::consts::TAU;
use std::iter::zip;

use num_complex::Complex64;

use super::damping::{Damping, VISCOSITY};
use super::point::Influence;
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
}

/// A series with no mean.
fn meanless(modes: &[Complex64]) -> impl Iterator<Item = Complex64> {
    std::iter::once(Complex64::ZERO).chain(modes.iter().copied())
}

impl Memory {
    /// Room for `times` fronts, `dt` apart.
    pub(super) fn new(
        crack: &Crack,
        order: usize,
        (points, dz): (usize, f64),
        (times, dt): (usize, f64),
    ) -> Result<Self, Error> {
        let (modes, dk) = (points / 2, TAU / (points as f64 * dz));
        let longest_lag = times.next_power_of_two().max(4) as f64;
        let quadrature = Quadrature {
            profiles: Profiles::new(crack, modes as f64 * dk * dt * longest_lag)?,
            speed: crack.speed(),
            dk,
            dt,
        };
        let signals = order * order;
        let weights = |channel, lag| quadrature.weights(channel, lag);
        Ok(Self {
            online: Online::new(modes, &WIRING[..signals], times, weights),
            quadrature,
            signals,
            modes,
            line: Line::new(points),
            fine: Line::new(2 * fast_length(3 * modes / 2 + 1)),
        })
    }

    /// Goes on to the next time.
    pub(super) fn advance(&mut self) {
        self.online
            .advance(|channel, lag| self.quadrature.weights(channel, lag));
    }

    /// Takes the present f and f_t, and gives their effect on each point, and the greatest |f_z|.
    pub(super) fn record(
        &mut self,
        front: &[f64],
        rates: &[f64],
        damping: Damping,
    ) -> (Vec<Influence>, f64) {
        // Without its first value a straight front is exactly zero, and so stays exactly straight.
        let spectrum = self.line.analyse(front.iter().map(|f| f - front[0]));
        let (mean, f_modes) = (front[0] + spectrum[0].re, spectrum[1..].to_vec());
        let mut u_modes = f_modes.clone();
        self.online.exchange(0, &mut u_modes);
        let dk = self.quadrature.dk;
        let slopes = self.fine.slope(meanless(&f_modes), dk).to_vec();

        let mode_step = 2.0 / front.len() as f64;
        let share = |m: usize| damping.share(m as f64 * mode_step);
        let damped: Vec<f64> = (0..=self.modes).map(share).collect();
        let mut change: Vec<Complex64> = meanless(&u_modes).map(|u| -2.0 * u).collect();
        let mut influences = vec![Influence::STRAIGHT; front.len()];
        if damping.is_active() {
            let rates = self.line.analyse(rates.iter().map(|rate| rate - rates[0]));
            for ((change, rate), share) in change.iter_mut().zip(rates).zip(&damped) {
                *change += rate * (VISCOSITY * share);
            }
        }
        if self.signals > 1 {
            let second = self.second_order(mean, &f_modes, &u_modes);
            for ((change, second), share) in change.iter_mut().zip(second).zip(&damped) {
                *change += second * (1.0 - share);
            }
            let squares = self.fine.analyse(slopes.iter().map(|f_z| f_z * f_z));
            let kept = zip(squares, &damped).map(|(square, share)| square * (1.0 - share));
            for (influence, square) in influences.iter_mut().zip(self.line.synthesise(kept)) {
                influence.stretch = (1.0 + square.max(-0.5)).sqrt();
            }
        }
        for (influence, change) in influences.iter_mut().zip(self.line.synthesise(change)) {
            influence.resistance += change;
        }
        let slope = slopes.iter().fold(0.0, |most, f_z| f_z.abs().max(most));
        (influences, slope)
    }

    /// The modes of H⁽¹⁾² − H⁽²⁾, the mean first.
    fn second_order(&mut self, mean: f64, f: &[Complex64], u: &[Complex64]) -> Vec<Complex64> {
        let (fine, count) = (&mut self.fine, self.modes);
        let mut w = u.to_vec();
        self.online.exchange(1, &mut w);
        let [f, u, w] = [f, u, &w].map(|modes| fine.synthesise(meanless(modes)).to_vec());
        let mut product =
            |at: &dyn Fn(usize) -> f64| fine.analyse((0..f.len()).map(at))[..=count].to_vec();
        // The mean's own square is constant along the front, where the kernels vanish.
        let mut square = product(&|j| f[j] * (f[j] + 2.0 * mean));
        let mut mixed = product(&|j| 4.0 * (f[j] + mean) * u[j]);
        let mut local = product(&|j| 3.0 * u[j] * u[j] + (f[j] + mean) * w[j]);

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
        self.online.restore(now, input, weights)
    }
}
