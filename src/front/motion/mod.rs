//! The balance G = Γ on a periodic front, with G expanded in f as a [`MotionLaw`] says.
//!
//! [`memory`] gives the bracket from the front's whole past, and [`point`] moves each point under it.
//! The scheme is spectral in z and of fourth order in t.

mod checkpoint;
mod damping;
mod error;
mod law;
mod memory;
mod output;
mod patterns;
mod point;
mod schedule;
mod summary;
#[cfg(test)]
mod tests;
mod toughness;
mod watch;

use rayon::prelude::*;

use crate::Model;
use crate::kernel::Crack;
use crate::table::tidy;
pub use checkpoint::CheckpointError;
use damping::Damping;
pub use error::MotionError;
use error::{Outcome, require_room};
pub use law::MotionLaw;
use law::SpeedLaw;
use memory::{Memory, greatest};
pub(crate) use output::FrameWriter;
pub use patterns::{Pattern, Shape};
use point::{Influence, PAST, Step};
pub use schedule::Schedule;
pub use summary::{Recentring, Summary};
pub use toughness::Toughness;
pub use watch::MotionWarning;
use watch::{Signs, Watch};

/// A front steeper than this has blown up.
const BLOW_UP_SLOPE: f64 = 10.0;
/// Below 0 the bracket gives a point the slowest wave speed (the paper's law) or stops it (the other),
/// which mends a brief excursion. Below this nothing does.
const BLOW_UP_BRACKET: f64 = -1.0;

/// A front that starts straight at x = 0, at the speed V, and moves through a map: x = Vt + f(z, t).
///
/// It keeps its whole history, and a step costs O(log²) of the steps so far. Results do not depend on
/// the number of rayon's threads.
///
/// ```
/// use crackfront::front::{Schedule, Simulation, Toughness};
/// use crackfront::kernel::Medium;
///
/// // One tough stripe along the direction of growth.
/// let map = Toughness::from_fn([32, 1], [1.0, 1.0], |z, _| {
///     1.0 + 0.05 * (-(z - 16.0).powi(2) / 9.0).exp()
/// })?;
/// let crack = Medium::mode_one(0.3)?.at_speed(0.4)?;
/// let mut simulation = Simulation::new(&crack, map, Schedule::new(10.0, 1.0))?;
/// simulation.run()?;
///
/// let (t, f) = simulation.frames().last().expect("there are 11 frames");
/// assert!(t == 10.0 && f[16] < f[0] && simulation.warnings().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Simulation {
    crack: Crack,
    map: Toughness,
    schedule: Schedule,
    stride: usize,
    steps: usize,
    law: MotionLaw,
    speeds: SpeedLaw,
    memory: Memory,
    watch: Watch,
    done: usize,
    front: Vec<f64>,
    /// For each point, from the present step backwards.
    influences: Vec<[Influence; PAST]>,
    frames: Vec<f64>,
    failure: Option<MotionError>,
}

impl Simulation {
    /// The run at t = 0. One that would not fit in the free memory is refused.
    pub fn new(crack: &Crack, map: Toughness, schedule: Schedule) -> Result<Self, MotionError> {
        let [stride, steps] = schedule.steps(crack, map.points, map.dz)?;
        let (points, dt) = (map.points, schedule.every / stride as f64);
        require_room(Self::bytes(&schedule, points, [stride, steps]))?;
        let mut frames = Vec::with_capacity((steps / stride + 1) * points);
        frames.resize(points, 0.0);
        let mut simulation = Self {
            law: schedule.law.unwrap_or_default(),
            speeds: SpeedLaw::new(crack, schedule.rate_dependence)?,
            memory: Memory::new(crack, &schedule, (points, map.dz), (steps + 1, dt))?,
            watch: Watch::new(crack, &schedule, &map, dt)?,
            done: 0,
            front: vec![0.0; points],
            influences: vec![[Influence::STRAIGHT; PAST]; points],
            frames,
            failure: None,
            crack: crack.clone(),
            map,
            schedule,
            stride,
            steps,
        };
        // f_t jumps at t = 0. Euler and Maclaurin's term for that is a first sample of f_t dt/12.
        let jump =
            |point| simulation.speeds.speed(simulation.map.cell(0, point)[0]) - crack.speed();
        let first: Vec<f64> = (0..points).map(|point| jump(point) * dt / 12.0).collect();
        simulation.remember(&first, &[], 0.0, Damping::default());
        Ok(simulation)
    }

    /// The most memory that a run comes to hold, its map apart.
    fn bytes(schedule: &Schedule, points: usize, [stride, steps]: [usize; 2]) -> f64 {
        /// The doubles for each point in the present state, and in the work of a step.
        const STATE: usize = 64;
        let doubles = points as f64 * (steps / stride + STATE) as f64;
        8.0 * doubles + Memory::bytes(schedule.order, points, steps + 1)
    }

    /// The law of motion, which a checkpoint may have set.
    pub fn law(&self) -> MotionLaw {
        self.law
    }

    /// A whole run.
    pub(crate) fn finished(crack: &Crack, map: Toughness, plan: Schedule) -> Outcome<Self> {
        let mut simulation = Self::new(crack, map, plan)?;
        simulation.run().map(|()| simulation)
    }

    /// The present f.
    pub(crate) fn front(&self) -> &[f64] {
        &self.front
    }

    /// The time step.
    pub fn dt(&self) -> f64 {
        self.schedule.every / self.stride as f64
    }

    /// The steps taken so far.
    pub fn steps_done(&self) -> usize {
        self.done
    }

    /// The steps in the whole run.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The present time.
    pub fn time(&self) -> f64 {
        let time = self.done as f64 * self.dt();
        tidy(time, time)
    }

    /// The time and f of each frame so far. They remain after a blow-up.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = (f64, &[f64])> + ExactSizeIterator {
        (0..self.frames.len() / self.map.points).map(|index| self.frame(index))
    }

    fn frame(&self, index: usize) -> (f64, &[f64]) {
        let (time, points) = (index as f64 * self.schedule.every, self.map.points);
        (tidy(time, time), &self.frames[index * points..][..points])
    }

    /// The reasons so far to doubt the run, oldest first.
    pub fn warnings(&self) -> &[MotionWarning] {
        &self.watch.warnings
    }

    /// Takes all the steps that are left.
    pub fn run(&mut self) -> Result<(), MotionError> {
        while self.step()? {}
        Ok(())
    }

    /// Takes a step if one is left, and says whether it did. After a blow-up it gives that error again.
    pub fn step(&mut self) -> Result<bool, MotionError> {
        /// Fewer points than this are not worth another thread.
        const LEAST_SHARE: usize = 1024;
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        } else if self.done == self.steps {
            return Ok(false);
        }
        let dt = self.dt();
        let step = Step {
            map: &self.map,
            law: self.law,
            speeds: &self.speeds,
            speed: self.crack.speed(),
            time: self.done as f64 * dt,
            dt,
        };
        let points = (&self.front, &self.influences).into_par_iter().enumerate();
        let moved = points
            .with_min_len(LEAST_SHARE)
            .map(|(j, (f, past))| step.advance(j, *f, past));
        let moved: Vec<[f64; 2]> = moved.collect();
        let front: Vec<f64> = moved.iter().map(|[f, _]| *f).collect();
        // The mean over the step lags by half of it, which would make the stiffening of first order in dt.
        let present_drift = moved.iter().map(|[_, rate]| rate).sum::<f64>() / moved.len() as f64;
        self.done += 1;
        self.memory.advance();
        let rate = |(new, old): (&f64, &f64)| (new - old) / dt;
        let rates: Vec<f64> = front.iter().zip(&self.front).map(rate).collect();
        let add = |[sum, squares]: [f64; 2], rate: &f64| [sum + rate, squares + rate * rate];
        let [drift, square] = rates
            .iter()
            .fold([0.0; 2], add)
            .map(|sum| sum / rates.len() as f64);
        let damping = match self.is_damped() {
            true => Damping::new(
                &self.crack,
                self.law,
                self.schedule.rate_dependence,
                greatest(&rates),
            ),
            false => Damping::default(),
        };
        let signs = self.remember(&front, &rates, present_drift, damping);
        self.watch
            .observe(self.done, &signs, [drift, square - drift * drift], damping);
        if let Some(cause) = self.blow_up(signs.slope, drift) {
            let time = self.time();
            self.failure = Some(MotionError::BlowUp { time, cause });
            return self.step();
        }
        if self.done.is_multiple_of(self.stride) {
            self.frames.extend(&front);
        }
        self.front = front;
        Ok(true)
    }

    /// Only Mode I has front waves to feed.
    fn is_damped(&self) -> bool {
        self.schedule.is_damped && self.crack.medium().model() == Model::ModeOne
    }

    /// Adds a front to the history.
    fn remember(&mut self, front: &[f64], rates: &[f64], drift: f64, damping: Damping) -> Signs {
        let (influences, signs) = self.memory.record(self.law, front, rates, drift, damping);
        for (past, now) in self.influences.iter_mut().zip(influences) {
            *past = [now, past[0], past[1], past[2]];
        }
        signs
    }

    /// Why the run cannot go on from the step just taken, if it cannot.
    fn blow_up(&self, slope: f64, drift: f64) -> Option<&'static str> {
        let brackets = || self.influences.iter().map(|past| past[0].bracket);
        if !(drift.is_finite() && brackets().all(f64::is_finite)) {
            Some("a value is not finite")
        } else if slope > BLOW_UP_SLOPE {
            Some("the slope passed 10")
        } else if brackets().any(|bracket| bracket < BLOW_UP_BRACKET) {
            Some("the history terms passed twice the quantity that they correct")
        } else {
            None
        }
    }
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Simulation")
            .field("crack", &self.crack)
            .field("schedule", &self.schedule)
            .field("time", &self.time())
            .finish_non_exhaustive()
    }
}
