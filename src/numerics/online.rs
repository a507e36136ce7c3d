//! Convolutions whose inputs arrive one step at a time, at a cost of O(log² n) a step.
//!
//! The scheme is that of Hairer, Lubich and Schlichte (1985). When the number of steps n is an odd
//! multiple of a power of two L, one transform adds the share of the last L inputs to the next L
//! outputs. Only inputs in the present block are summed directly. Nothing is truncated, and every sum
//! has a fixed order, so results depend neither on threads nor on the number of steps to come.

use num_complex::Complex64;
use rayon::prelude::*;

use super::convolution::Circular;

/// The steps in a block.
const BLOCK: usize = 32;
/// The channels that are summed side by side.
const LANES: usize = 8;
/// Filters for longer spans are large and seldom used, so they are made afresh.
const LONGEST_KEPT: usize = 2048;

/// One term of an output: an input convolved with one of two kernels.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub(crate) input: usize,
    pub(crate) kernel: usize,
}

/// The terms of each output. Output i may use inputs 0 to i.
pub(crate) type Wiring = &'static [&'static [Term]];

/// Both kernels' weights, by channel and lag.
pub(crate) trait Weights: Fn(usize, usize) -> [f64; 2] + Sync {}
impl<F: Fn(usize, usize) -> [f64; 2] + Sync> Weights for F {}

/// The same wiring on many independent channels, each with its own kernels.
pub(crate) struct Online {
    wiring: Wiring,
    bundles: Vec<Bundle>,
    /// For spans of BLOCK, 2 BLOCK, ….
    transforms: Vec<Circular>,
    /// The present step, and the number that there will ever be.
    now: usize,
    steps: usize,
}

/// A few channels. Each slot of a record holds the input at a past step, or at a step still to
/// come what is known so far of the output.
struct Bundle {
    /// The present block of each record.
    near: Vec<[[Complex64; LANES]; BLOCK]>,
    near_weights: [[[f64; LANES]; BLOCK]; 2],
    channels: Vec<Channel>,
}

struct Channel {
    index: usize,
    records: Vec<Vec<Complex64>>,
    filters: Vec<[Vec<Complex64>; 2]>,
}

#[derive(Default)]
struct Workspace {
    weights: Vec<[f64; 2]>,
    filters: [Vec<Complex64>; 2],
    spectra: Vec<Vec<Complex64>>,
    sum: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

/// The greatest power of two that divides `steps`.
fn span(steps: usize) -> usize {
    1 << steps.trailing_zeros()
}

impl Online {
    /// The most memory that such convolutions come to hold.
    pub(crate) fn bytes(channels: usize, wiring: Wiring, steps: usize) -> f64 {
        let (signals, span) = (wiring.len(), 1 << steps.ilog2());
        let filters = signals.min(2) * 4 * LONGEST_KEPT.min(span);
        let channel = signals * (steps + BLOCK) + BLOCK + filters;
        // Each thread has a workspace, and all share the transforms' tables.
        let threads = rayon::current_num_threads().min(channels.div_ceil(LANES));
        let shared = 2 * span * (threads * (signals + 6) + 6);
        size_of::<Complex64>() as f64 * (channels as f64 * channel as f64 + shared as f64)
    }

    /// Convolutions of `steps` steps, at the first of them.
    pub(crate) fn new(
        channels: usize,
        wiring: Wiring,
        steps: usize,
        weights: impl Weights,
    ) -> Self {
        let bundle = |first: usize| {
            let indices = first..channels.min(first + LANES);
            let mut near_weights = [[[0.0; LANES]; BLOCK]; 2];
            for (lane, index) in indices.clone().enumerate() {
                let [firsts, seconds] = &mut near_weights;
                for (lag, (first, second)) in firsts.iter_mut().zip(seconds).enumerate() {
                    [first[lane], second[lane]] = weights(index, lag);
                }
            }
            let channel = |index| Channel {
                index,
                records: vec![Vec::new(); wiring.len()],
                filters: Vec::new(),
            };
            Bundle {
                near: vec![[[Complex64::ZERO; LANES]; BLOCK]; wiring.len()],
                near_weights,
                channels: indices.map(channel).collect(),
            }
        };
        let spans = (0..)
            .map(|level| BLOCK << level)
            .take_while(|span| *span < steps);
        Self {
            wiring,
            bundles: (0..channels).step_by(LANES).map(bundle).collect(),
            transforms: spans.map(|span| Circular::new(2 * span)).collect(),
            now: 0,
            steps,
        }
    }

    /// Takes one input's present value on each channel, and leaves that output's in its place.
    pub(crate) fn exchange(&mut self, signal: usize, values: &mut [Complex64]) {
        let slot = self.now % BLOCK;
        for (bundle, values) in self.bundles.iter_mut().zip(values.chunks_mut(LANES)) {
            let mut sums = bundle.near[signal][slot];
            bundle.near[signal][slot][..values.len()].copy_from_slice(values);
            for term in self.wiring[signal] {
                let inputs = bundle.near[term.input][..=slot].iter().rev();
                for (inputs, weights) in inputs.zip(&bundle.near_weights[term.kernel]) {
                    for lane in 0..LANES {
                        sums[lane] += inputs[lane] * weights[lane];
                    }
                }
            }
            values.copy_from_slice(&sums[..values.len()]);
        }
    }

    /// Goes on to the next step, once every input has been given.
    pub(crate) fn advance(&mut self, weights: impl Weights) {
        self.now += 1;
        if self.now.is_multiple_of(BLOCK) {
            let (now, steps) = (self.now, self.steps);
            for bundle in &mut self.bundles {
                bundle.close_block(now - BLOCK, steps);
            }
            self.look_ahead(&[now], &weights);
        }
    }

    /// One input on one channel, from the first step to the present one.
    pub(crate) fn input(&self, channel: usize, signal: usize) -> impl Iterator<Item = Complex64> {
        let (bundle, lane) = (&self.bundles[channel / LANES], channel % LANES);
        let slot = self.now % BLOCK;
        let far = &bundle.channels[lane].records[signal][..self.now - slot];
        let near = bundle.near[signal][..=slot]
            .iter()
            .map(move |row| row[lane]);
        far.iter().copied().chain(near)
    }

    /// Goes from the first step to the end of step `now`, given what [`input`](Self::input) gave there:
    /// for each channel in turn, each signal in turn.
    pub(crate) fn restore<E>(
        &mut self,
        now: usize,
        mut input: impl FnMut() -> Result<Vec<Complex64>, E>,
        weights: impl Weights,
    ) -> Result<(), E> {
        let (start, mut tails) = (now - now % BLOCK, Vec::new());
        for channel in self
            .bundles
            .iter_mut()
            .flat_map(|bundle| &mut bundle.channels)
        {
            for record in &mut channel.records {
                *record = input()?;
                tails.push(record.split_off(start));
                record.reserve_exact(self.steps - start);
            }
        }
        self.now = now;
        // The spans that reach past the start of this block, oldest first.
        let ends = std::iter::successors(Some(start), |end| Some(end & end.checked_sub(1)?));
        let mut ends: Vec<usize> = ends.filter(|end| *end > 0).collect();
        ends.reverse();
        self.look_ahead(&ends, &weights);
        for (index, tail) in tails.iter().enumerate() {
            let (channel, signal) = (index / self.wiring.len(), index % self.wiring.len());
            for (row, value) in self.bundles[channel / LANES].near[signal]
                .iter_mut()
                .zip(tail)
            {
                row[channel % LANES] = *value;
            }
        }
        Ok(())
    }

    /// Adds the spans that end at `ends` to the outputs from the present block on, and opens that block.
    fn look_ahead(&mut self, ends: &[usize], weights: &impl Weights) {
        /// Fewer values than this are not worth another thread.
        const LEAST_SHARE: usize = 8192;
        let (start, steps, wiring) = (self.now - self.now % BLOCK, self.steps, self.wiring);
        let work = ends.first().map_or(1, |end| span(*end)) * LANES * wiring.len();
        let bundles = self.bundles.par_iter_mut().with_min_len(LEAST_SHARE / work);
        bundles.for_each_init(Workspace::default, |workspace, bundle| {
            for channel in &mut bundle.channels {
                for &end in ends {
                    let level = (span(end) / BLOCK).ilog2() as usize;
                    let stop = steps.min(end + span(end));
                    let transform = &self.transforms[level];
                    channel.add_span(wiring, transform, end, start..stop, weights, workspace);
                }
            }
            bundle.open_block(start);
        });
    }
}

impl Bundle {
    fn close_block(&mut self, start: usize, steps: usize) {
        for (lane, channel) in self.channels.iter_mut().enumerate() {
            for (record, near) in channel.records.iter_mut().zip(&self.near) {
                record.reserve_exact(steps - record.len());
                record.resize(record.len().max(start + BLOCK), Complex64::ZERO);
                for (slot, row) in record[start..].iter_mut().zip(near) {
                    *slot = row[lane];
                }
            }
        }
    }

    fn open_block(&mut self, start: usize) {
        self.near.as_flattened_mut().fill([Complex64::ZERO; LANES]);
        for (lane, channel) in self.channels.iter().enumerate() {
            for (record, near) in channel.records.iter().zip(&mut self.near) {
                for (slot, row) in record[start..].iter().zip(near) {
                    row[lane] = *slot;
                }
            }
        }
    }
}

impl Channel {
    /// Adds the share of the span of inputs before `end` to some of the outputs after it.
    fn add_span(
        &mut self,
        wiring: Wiring,
        transform: &Circular,
        end: usize,
        outputs: std::ops::Range<usize>,
        weights: &impl Weights,
        workspace: &mut Workspace,
    ) {
        let Workspace {
            spectra,
            sum,
            scratch,
            ..
        } = workspace;
        let span = span(end);
        let filters = if span <= LONGEST_KEPT {
            let level = (span / BLOCK).ilog2() as usize;
            self.filters
                .resize_with(self.filters.len().max(level + 1), Default::default);
            &mut self.filters[level]
        } else {
            workspace.filters[0].clear();
            &mut workspace.filters
        };
        if filters[0].is_empty() {
            workspace.weights.clear();
            workspace
                .weights
                .extend((0..2 * span).map(|lag| weights(self.index, lag)));
            for (kernel, filter) in filters.iter_mut().enumerate() {
                if wiring
                    .iter()
                    .copied()
                    .flatten()
                    .any(|term| term.kernel == kernel)
                {
                    transform.filter(workspace.weights.iter().map(|w| w[kernel]), filter, scratch);
                }
            }
        }
        spectra.resize_with(wiring.len(), Vec::new);
        for (signal, record) in self.records.iter_mut().enumerate() {
            let inputs = record[end - span..end].iter().copied();
            transform.transform(inputs, &mut spectra[signal], scratch);
            sum.clear();
            sum.resize(2 * span, Complex64::ZERO);
            for term in wiring[signal] {
                let factors = spectra[term.input].iter().zip(&filters[term.kernel]);
                for (sum, (input, filter)) in sum.iter_mut().zip(factors) {
                    *sum += input * filter;
                }
            }
            transform.restore(sum, scratch);
            record.resize(record.len().max(outputs.end), Complex64::ZERO);
            let shares = &sum[span + outputs.start - end..];
            for (slot, share) in record[outputs.clone()].iter_mut().zip(shares) {
                *slot += share;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CHANNELS: usize = LANES + 1;
    const WIRING: Wiring = &[
        &[Term {
            input: 0,
            kernel: 0,
        }],
        &[
            Term {
                input: 1,
                kernel: 0,
            },
            Term {
                input: 0,
                kernel: 1,
            },
        ],
    ];

    fn weights(channel: usize, lag: usize) -> [f64; 2] {
        [
            1.0 / (1 + lag + channel) as f64,
            ((lag * channel) % 7) as f64 - 3.0,
        ]
    }

    fn input(channel: usize, signal: usize, step: usize) -> Complex64 {
        Complex64::new(
            ((step * step + channel) % 11) as f64,
            ((step + signal) % 5) as f64,
        )
    }

    /// Both outputs at the present step.
    fn feed(online: &mut Online) -> [Vec<Complex64>; 2] {
        [0, 1].map(|signal| {
            let mut values: Vec<_> = (0..CHANNELS)
                .map(|c| input(c, signal, online.now))
                .collect();
            online.exchange(signal, &mut values);
            values
        })
    }

    fn run_on(online: &mut Online) -> Vec<[Vec<Complex64>; 2]> {
        let steps = online.now + 1..online.steps;
        let step = |_| {
            online.advance(weights);
            feed(online)
        };
        steps.map(step).collect()
    }

    fn started(steps: usize) -> Online {
        let mut online = Online::new(CHANNELS, WIRING, steps, weights);
        feed(&mut online);
        online
    }

    #[test]
    fn it_equals_the_direct_sum() {
        let outputs = run_on(&mut started(2 * LONGEST_KEPT + 70));
        for step in (1..=outputs.len()).filter(|step| *step < 130 || step % 61 == 0) {
            for (channel, signal) in [(0, 0), (3, 1), (LANES, 1)] {
                let term = |term: &Term, lag| {
                    input(channel, term.input, step - lag) * weights(channel, lag)[term.kernel]
                };
                let terms = WIRING[signal]
                    .iter()
                    .flat_map(|t| (0..=step).map(|lag| term(t, lag)));
                let gap = outputs[step - 1][signal][channel] - terms.sum::<Complex64>();
                assert!(gap.norm() < 1e-9, "step {step}, channel {channel}");
            }
        }
    }

    #[test]
    fn a_restored_run_goes_on_with_the_same_bits() {
        let whole = run_on(&mut started(400));
        for now in [0, 5, 31, 32, 33, 127, 128, 230, 399] {
            let mut first = started(now + 1);
            run_on(&mut first);
            let mut saved = (0..2 * CHANNELS).map(|i| first.input(i / 2, i % 2).collect());
            let mut second = Online::new(CHANNELS, WIRING, 400, weights);
            second
                .restore(now, || saved.next().ok_or(()), weights)
                .unwrap();
            assert!(run_on(&mut second) == whole[now..], "from step {now}");
        }
    }
}
