//! Bounds on what an infinite range holds far out. They are far wider than an extrapolation, but
//! cannot miss a late term, so a refutation has to stand on them.
//!
//! A formula is split into waves g(x) exp(iωx). Boxes bound the integral of g or of a derivative of it,
//! and integrating or summing by parts leads to those.

use super::integral::Body;
use super::tape::Tape;
use super::{DOUBLE, Enclosure, Interval, PRECISE, Scope, Trouble, Value};
use crate::decide::meaning::{Function, Node, Op, REST, instance};
use crate::decide::{NoTheory, exact};
use crate::numerics::integral::Limit;

const MAX_WAVES: usize = 64;
/// Boxes must show this many octaves to be negligible at last. They go on while numbers last.
const OCTAVES: [f64; 2] = [40.0, 1000.0];
/// How far the phase of the slowest wave runs before the tail starts, and the most for the fastest.
const PHASES: [f64; 2] = [300.0, 3000.0];
/// The terms of a sum that are added one by one, at each try.
const HEADS: [f64; 3] = [64.0, 1024.0, 8192.0];

/// Hankel's expansion, with the bound of DLMF 10.17.14 on what it leaves out.
const HANKEL: [&str; 2] = [
    "sqrt(2/(pi*x))*(cos(x - (2*n + 1)*pi/4) - (4*n^2 - 1)/(8*x)*sin(x - (2*n + 1)*pi/4) \
        + rest*(4*n^2 - 1)*(4*n^2 - 9)/(64*x^2)*exp(abs(n^2 - 1/4)/x))",
    "sqrt(2/(pi*x))*(sin(x - (2*n + 1)*pi/4) + (4*n^2 - 1)/(8*x)*cos(x - (2*n + 1)*pi/4) \
        + rest*(4*n^2 - 1)*(4*n^2 - 9)/(64*x^2)*exp(abs(n^2 - 1/4)/x))",
];

/// `height` × exp(i `rate` x).
struct Wave {
    height: Node,
    rate: Node,
}

fn narrower(one: Enclosure, other: Enclosure) -> Enclosure {
    let width = |it: &Enclosure| {
        if it.is_defined() {
            it.width().log2_size()
        } else {
            f64::INFINITY
        }
    };
    if width(&other) < width(&one) {
        other
    } else {
        one
    }
}

impl Body<'_> {
    fn of<'b>(&'b self, node: &'b Node, scope: &'b Scope<'b>) -> Body<'b> {
        Body {
            scope,
            node,
            variable: self.variable,
        }
    }

    fn waves(&self, node: &Node) -> Vec<Wave> {
        let (arguments, zero) = (node.arguments(), Node::integer(0));
        let still = |height: &Node| {
            vec![Wave {
                height: height.clone(),
                rate: Node::integer(0),
            }]
        };
        let times = |first: Vec<Wave>, second: Vec<Wave>| {
            let pairs = first
                .iter()
                .flat_map(|x| second.iter().map(move |y| (x, y)));
            let product = |(x, y): (&Wave, &Wave)| Wave {
                height: x.height.times(&y.height),
                rate: x.rate.plus(&y.rate),
            };
            pairs.map(product).take(MAX_WAVES + 1).collect()
        };
        let line = |x: &Node| exact::linear(x, self.variable, &NoTheory);
        let is_positive = |x: &Node| {
            self.scope
                .value(x)
                .is_ok_and(|it| it.is_real() && it.re().is_positive())
        };
        let waves = match node.op() {
            _ if !node.depends_on(self.variable) => still(node),
            Op::Sum | Op::Known(_) => arguments.iter().flat_map(|it| self.waves(it)).collect(),
            Op::Product => arguments
                .iter()
                .map(|it| self.waves(it))
                .fold(still(&Node::integer(1)), times),
            Op::Whole(power @ 2..=6) => (0..*power)
                .map(|_| self.waves(&arguments[0]))
                .fold(still(&Node::integer(1)), times),
            Op::Function(function @ (Function::Sin | Function::Cos))
                if line(&arguments[0]).is_some() =>
            {
                self.waves(&instance(function.entry().near[0].1, arguments))
            }
            Op::Power
                if !arguments[0].depends_on(self.variable) && line(&arguments[1]).is_some() =>
            {
                self.waves(&instance("exp(x*log(n))", arguments))
            }
            Op::Function(Function::Exp) if let Some((slope, start)) = line(&arguments[0]) => {
                let growth = slope
                    .function(Function::Re)
                    .times(&node.symbol(self.variable).unwrap_or(zero));
                vec![Wave {
                    height: start.plus(&growth).function(Function::Exp),
                    rate: slope.function(Function::Im),
                }]
            }
            Op::Function(function @ (Function::BesselJ | Function::BesselY))
                if !arguments[0].depends_on(self.variable)
                    && line(&arguments[1])
                        .is_some_and(|(slope, start)| start.is_zero() && is_positive(&slope)) =>
            {
                self.waves(&instance(
                    HANKEL[usize::from(*function == Function::BesselY)],
                    arguments,
                ))
            }
            _ => still(node),
        };
        if waves.len() > MAX_WAVES {
            still(node)
        } else {
            waves
        }
    }

    /// The formula as a part that does not turn, and waves with their rates.
    fn split(&self) -> Result<(Node, Vec<(Node, Enclosure)>), Trouble> {
        let (mut still, mut turning) = (Vec::new(), Vec::new());
        for Wave { height, rate } in self.waves(self.node) {
            match self.scope.value(&rate)? {
                rate if rate.is_exact_zero() && !height.depends_on(REST) => still.push(height),
                _ if exact::tidied(&rate, &NoTheory).is_some_and(|it| it.is_zero())
                    && !height.depends_on(REST) =>
                {
                    still.push(height)
                }
                rate => turning.push((height, rate)),
            }
        }
        Ok((
            if turning.is_empty() {
                self.node.clone()
            } else {
                Node::sum(still)
            },
            turning,
        ))
    }

    /// Holds the integral of the node from the whole number `start` up, and its sum too, by its values on boxes.
    /// Each box reaches `overlap` past its end.
    fn by_boxes(&self, node: &Node, start: f64, overlap: f64) -> Enclosure {
        // Far out, 1 + 1/x² is 1 in double precision.
        let mut tries = [DOUBLE, PRECISE]
            .into_iter()
            .map(|bits| self.by_boxes_in(bits, node, start, overlap));
        tries
            .find(Enclosure::is_bounded)
            .unwrap_or(Enclosure::UNKNOWN)
    }

    fn by_boxes_in(&self, bits: u32, node: &Node, start: f64, overlap: f64) -> Enclosure {
        let scope = self
            .scope
            .with(vec![(REST, Interval::between(-1.0, 1.0).into())]);
        let tape = Tape::new(node, self.variable, &scope);
        let (mut total, mut from, mut octaves) = (Enclosure::ZERO, start, 0.125);
        let mut is_negligible = false;
        while from.log2() + octaves < OCTAVES[1] {
            let to = (from * f64::exp2(octaves)).ceil();
            let value = tape
                .at(Interval::between(from, to + overlap).with_bits(bits).into())
                .unwrap_or(Enclosure::UNKNOWN);
            let part = value * Enclosure::from(Interval::from(to) - from);
            let is_bounded = part.is_defined() && part.is_bounded();
            let is_small = is_bounded && part.log2_size() <= total.log2_size() - 12.0;
            // What falls slowly gets coarser boxes all the same.
            let finest = ((from / start).log2() / 16.0).clamp(0.125, 1.0);
            if !is_small && octaves > finest {
                octaves = finest.max(octaves / 2.0);
                continue;
            } else if is_negligible
                && !is_small
                && part.contains_zero()
                && from.log2() > OCTAVES[0].max(start.log2() + 4.0)
            {
                // Overflow or rounding has set in.
                break;
            } else if !is_bounded {
                return Enclosure::UNKNOWN;
            }
            (total, from, is_negligible) = (total + part, to, is_small);
            octaves = if is_small {
                (2.0 * octaves).min(64.0)
            } else {
                finest
            };
        }
        if is_negligible {
            total.widened(&(total.modulus() / 64.0))
        } else {
            Enclosure::UNKNOWN
        }
    }

    /// Zero, give or take the integral of the node's size.
    fn at_most(&self, node: &Node, start: f64, overlap: f64) -> Enclosure {
        let size = self.by_boxes(&node.function(Function::Abs), start, overlap);
        Enclosure::ZERO
            .widened_in_plane(size.re())
            .at_most(size.regularity())
    }

    /// Whether boxes show that the node tends to zero.
    fn dies_out(&self, node: &Node, start: f64) -> bool {
        let x = self.node.symbol(self.variable).unwrap_or(Node::integer(1));
        !node.depends_on(REST) && self.at_most(&node.over(&x), start, 0.0).is_bounded()
    }

    fn at_whole(&self, node: &Node, x: f64) -> Value {
        Tape::new(node, self.variable, self.scope).at(Enclosure::from_f64(x, self.scope.bits()))
    }

    /// The integral from `start`, a whole number past every cut, to infinity.
    pub(super) fn bounded_integral(&self, start: f64) -> Value {
        let (still, waves) = self.split()?;
        let place = |x: f64| Limit::At(Enclosure::from_f64(x, self.scope.bits()));
        if waves.is_empty() {
            let ends = [3, 6, 12, 24, 40].map(|octaves| start * f64::exp2(octaves.into()));
            let first = self
                .by_boxes(self.node, start, 0.0)
                .log2_size()
                .min(self.at_whole(self.node, start)?.log2_size() + 20.0);
            let mut tails = ends
                .iter()
                .map(|end| (*end, self.by_boxes(self.node, *end, 0.0)));
            let (end, tail) = tails
                .find(|(end, tail)| *end == ends[4] || tail.log2_size() < first - 45.0)
                .ok_or(Trouble::OnlyEstimated)?;
            tail.is_bounded()
                .then_some(())
                .ok_or(Trouble::OnlyEstimated)?;
            let mut total = tail;
            // In stretches, so that no end is approached over too many octaves.
            let stops: Vec<f64> = [start]
                .into_iter()
                .chain(ends.into_iter().filter(|it| *it <= end))
                .collect();
            for pair in stops.windows(2) {
                total = total + self.between(&place(pair[0]), &place(pair[1]))?;
            }
            return Ok(total);
        }
        let rates = || {
            waves
                .iter()
                .map(|(_, rate)| rate.modulus().upper())
                .filter(|it| *it > 1e-20)
        };
        let reach = (PHASES[0] / rates().fold(f64::INFINITY, f64::min))
            .min(PHASES[1] / rates().fold(1e-9, f64::max));
        let end = (start + reach).ceil();
        let mut total = self.between(&place(start), &place(end))?;
        if !still.is_zero() {
            total = total + self.of(&still, self.scope).bounded_integral(end)?;
        }
        for (height, rate) in waves {
            let mut tail = self.at_most(&height, end, 0.0);
            if !rate.contains_zero() && self.dies_out(&height, end) {
                let (step, mut slope) = (-rate.turned().recip(), height);
                let (mut known, mut weight) = (Enclosure::ZERO, (rate.turned() * end).exp());
                for _ in 0..3 {
                    weight = weight * &step;
                    known = known + self.at_whole(&slope, end)? * &weight;
                    slope = slope.derivative(self.variable);
                    tail = narrower(
                        tail,
                        &known + self.at_most(&slope, end, 0.0) * Enclosure::from(weight.modulus()),
                    );
                }
            }
            total = total + tail;
        }
        Ok(total)
    }

    /// The sum over the whole numbers from `first` up, of which those from `clear` up are past every cut.
    pub(super) fn bounded_sum(&self, first: i64, clear: f64) -> Value {
        let (still, waves) = self.split()?;
        let tape = Tape::new(self.node, self.variable, self.scope);
        let (mut head, mut next, mut best) = (Enclosure::ZERO, first, Enclosure::UNKNOWN);
        for end in HEADS.map(|count| clear.ceil() + count) {
            for index in next..end as i64 {
                head = head + tape.at(Enclosure::from_i64(index, self.scope.bits()))?;
            }
            next = end as i64;
            let mut tail = self.by_boxes(&still, end, 0.0);
            let slope = still.derivative(self.variable);
            if end > HEADS[2] && tail.log2_size() > head.log2_size() - 40.0 && !slope.is_costly() {
                // The formula of Euler and Maclaurin.
                let whole = self
                    .of(&still, self.scope)
                    .bounded_integral(end)
                    .unwrap_or(Enclosure::UNKNOWN);
                tail = narrower(
                    tail,
                    whole + (self.at_whole(&still, end)? + self.at_most(&slope, end, 0.0)) * 0.5,
                );
            }
            for (height, rate) in &waves {
                let (mut part, turn) = (self.at_most(height, end, 0.0), rate.turned().exp());
                if !(-&turn + 1.0).contains_zero() && self.dies_out(height, end) {
                    let (step, phase) = ((-&turn + 1.0).recip(), (rate.turned() * end).exp());
                    let [here, there] = [
                        self.at_whole(height, end)?,
                        self.at_whole(height, end + 1.0)?,
                    ];
                    let rest = self.at_most(&height.derivatives(self.variable, 2), end, 1.0);
                    let inner = ((there - &here) * &phase + rest) * &step;
                    part = narrower(part, (here * phase + turn * inner) * step);
                }
                tail = tail + part;
            }
            best = narrower(best, &head + tail);
            if best.accuracy() > 40.0 {
                break;
            }
        }
        Ok(best)
    }

    /// A place past which the terms are not seen to rise again, if they do rise after `first`.
    pub(super) fn last_rise(&self, first: i64) -> Option<f64> {
        let tape = Tape::new(self.node, self.variable, self.scope);
        let size = |place: &f64| {
            let term = tape
                .at(Enclosure::from_f64(place.round(), self.scope.bits()))
                .ok();
            term.filter(|it| it.accuracy() > 2.0)
                .map_or(f64::NEG_INFINITY, |it| it.log2_size())
        };
        // A narrow peak is likeliest to stand at one of the formula's own numbers.
        let constants = self
            .node
            .parts()
            .into_iter()
            .filter(|it| !it.depends_on(self.variable));
        let numbers: Vec<f64> = constants
            .filter_map(|it| Some(self.scope.value(it).ok()?.modulus().to_f64()))
            .flat_map(|it| [it, it.recip(), it * it])
            .collect();
        let start = (first as f64).max(4.0);
        let (mut recent, mut rise) = (
            [size(&(first as f64)).max(size(&(first as f64 + 1.0))); 2],
            None,
        );
        let mut largest = recent[0];
        for octave in 0..40 {
            let (from, count) = (
                start * f64::exp2(octave.into()),
                if octave < 14 { 8 } else { 1 },
            );
            let places =
                (0..count).map(|step| from * f64::exp2(f64::from(step) / f64::from(count)));
            let own = numbers
                .iter()
                .copied()
                .filter(|it| (from..2.0 * from).contains(it));
            let most = places
                .chain(own)
                .map(|it| size(&it))
                .fold(f64::NEG_INFINITY, f64::max);
            if octave > 2
                && most > recent[0].max(recent[1]) + if count > 1 { 3.0 } else { 12.0 }
                && most > largest - 70.0
            {
                rise = Some(2.0 * from);
            }
            (recent, largest) = ([recent[1], most], largest.max(most));
        }
        rise
    }
}
