//! Integrals of users' formulae, with error control.
//!
//! The range is cut at every branch point, pole and kink of the integrand. On each piece the substitution
//! x = sin²θ makes a square-root end smooth, and adaptive Gauss–Legendre panels do the rest.

use super::ball::{Ball, rounding};
use super::scope::Scope;
use super::{Precision, Trouble, Value};
use crate::decide::meaning::{Function, Node, Op, Var};
use crate::numerics::tanh_sinh::{self, Failure};
use crate::numerics::{Real, gauss, root};

const NOT_CONVERGED: Trouble = Trouble::NotConverged("an integral");
/// The most panels on one piece.
const MAX_PANELS: usize = 300;
/// Beside a singular end, the error is a few times what the last bisection changed.
const SAFETY: f64 = 4.0;
/// The most points of the tanh-sinh rule on one piece.
const MAX_HARD_POINTS: usize = 3000;
/// The steps in which a switch is searched for a change of sign.
const SCAN_STEPS: usize = 32;

/// The formulae at whose zeros the node has a branch point, a pole, a kink or a jump.
pub(crate) fn switches(node: &Node) -> Vec<Node> {
    let mut switches = Vec::new();
    for part in node.parts() {
        let arguments = part.arguments();
        match *part.op() {
            Op::Root
            | Op::Power
            | Op::Whole(..0)
            | Op::Function(Function::Abs | Function::Sign | Function::Log) => {
                switches.push(arguments[0].clone())
            }
            Op::Primitive(ref primitive) => switches.extend(primitive.0.switches(arguments)),
            _ => {}
        }
    }
    switches.retain(|switch| !switch.variables().is_empty() && !switch.contains(Op::is_costly));
    switches
}

/// A piece of the range, as a function of u in (0, 1).
enum Piece<R> {
    Finite(R, R),
    /// From a point to infinity, in the direction of the sign.
    Endless(R, R),
}

impl<R: Real> Piece<R> {
    /// x and |dx/du|. The polynomial w = u²(3 − 2u) does the work of sin² at less cost.
    fn at(&self, u: &R) -> (R, R) {
        let number = R::from_f64;
        let smooth = |u: &R| u.square() * (number(3.0) - number(2.0) * u);
        let rest = R::one() - u;
        let slope = number(6.0) * u * &rest;
        match self {
            Self::Finite(start, end) => {
                let length = end.clone() - start;
                let x = if *u < rest {
                    smooth(u) * &length + start
                } else {
                    end.clone() - smooth(&rest) * &length
                };
                (x, slope * &length)
            }
            Self::Endless(start, sign) => {
                let left = smooth(&rest);
                (smooth(u) / &left * sign + start, slope / left.square())
            }
        }
    }
}

/// The integral over a range of u, and of the integrand's size.
struct Panel<R> {
    start: R,
    end: R,
    value: Ball<R>,
    size: f64,
    /// How far the rule on the parent panel was from the rules on its halves.
    doubt: f64,
}

struct Integrand<'a, R: Precision> {
    scope: &'a Scope<'a, R>,
    variable: Var,
    body: &'a Node,
}

impl<R: Precision> Scope<'_, R> {
    pub(super) fn integral(&self, variable: Var, arguments: &[Node]) -> Value<R> {
        let infinity = Node::leaf(Op::Infinity);
        let limit = |node: &Node| match node {
            _ if *node == infinity => Ok((f64::INFINITY, None)),
            _ if *node == infinity.negated() => Ok((f64::NEG_INFINITY, None)),
            _ => self
                .value(node)
                .and_then(Ball::with_real_part)
                .map(|(ball, x)| (x.to_f64(), Some((ball, x)))),
        };
        let mut limits = [limit(&arguments[2])?, limit(&arguments[3])?];
        let is_reversed = limits[0].0 > limits[1].0;
        if is_reversed {
            limits.reverse();
        }
        let [(from, lower), (to, upper)] = limits;
        let slack: f64 = [&lower, &upper]
            .into_iter()
            .flatten()
            .map(|(ball, _)| ball.error)
            .sum();
        let (forwards, backwards) = (R::one(), -R::one());
        let pieces = match (lower, upper) {
            _ if from == to => return Ok(Ball::of(0.0)),
            (Some((_, lower)), Some((_, upper))) => vec![Piece::Finite(lower, upper)],
            (Some((_, lower)), None) => vec![Piece::Endless(lower, forwards)],
            (None, Some((_, upper))) => vec![Piece::Endless(upper, backwards)],
            (None, None) => vec![
                Piece::Endless(R::zero(), backwards),
                Piece::Endless(R::zero(), forwards),
            ],
        };
        let integrand = Integrand {
            scope: self,
            variable,
            body: &arguments[0],
        };
        let mut total = Ball::of(0.0);
        for piece in pieces.into_iter().flat_map(|piece| integrand.cut(piece)) {
            let part = integrand
                .by_panels(&piece)
                .or_else(|trouble| integrand.with_hard_ends(&piece, trouble))?;
            total = total.plus(&part);
        }
        let error = total.size() * slack / (to - from);
        Ok(if is_reversed { total.negated() } else { total }.widened(error))
    }
}

impl<R: Real> Ball<R> {
    fn with_real_part(self) -> Result<(Self, R), Trouble> {
        self.real().map(|real| (self, real))
    }
}

/// The error sought, relative to the integral of the integrand's size.
fn tolerance<R: Real>() -> f64 {
    if R::BITS > 53 { 1e-18 } else { 1e-12 }
}

impl<R: Precision> Integrand<'_, R> {
    fn value_of(&self, node: &Node, x: R) -> Value<R> {
        self.scope
            .with(vec![(self.variable, Ball::rounded(x.into()))])
            .value(node)
    }

    fn cut(&self, piece: Piece<R>) -> Vec<Piece<R>> {
        let is_visible = |switch: &Node| {
            switch.depends_on(self.variable)
                && switch
                    .variables()
                    .iter()
                    .all(|variable| self.body.depends_on(*variable))
        };
        let mut watched = switches(self.body);
        watched.retain(is_visible);
        let place = |step: usize| {
            piece
                .at(&R::from_f64(
                    (step as f64 / SCAN_STEPS as f64).clamp(1e-5, 1.0 - 1e-5),
                ))
                .0
        };
        let mut cuts: Vec<R> = Vec::new();
        for switch in &watched {
            let real = |x: &R| {
                self.value_of(switch, x.clone())
                    .and_then(|ball| ball.real())
                    .unwrap_or(R::from_f64(f64::NAN))
            };
            let signs: Vec<(R, f64)> = (0..=SCAN_STEPS)
                .map(place)
                .map(|x| (x.clone(), real(&x).to_f64()))
                .collect();
            for pair in signs
                .windows(2)
                .filter(|pair| pair[0].1 * pair[1].1 < 0.0 || pair[1].1 == 0.0 && pair[0].1 != 0.0)
            {
                let (near, far) = if pair[0].0.abs() < pair[1].0.abs() {
                    (0, 1)
                } else {
                    (1, 0)
                };
                cuts.extend(root::bracketed(
                    real,
                    pair[near].0.clone(),
                    pair[far].0.clone(),
                ));
            }
        }
        cuts.sort_by(|x, y| x.to_f64().total_cmp(&y.to_f64()));
        cuts.dedup_by(|x, y| (x.to_f64() - y.to_f64()).abs() <= 1e-13 * x.to_f64().abs().max(1e-3));
        let between = |ends: Vec<R>| -> Vec<Piece<R>> {
            ends.windows(2)
                .map(|pair| Piece::Finite(pair[0].clone(), pair[1].clone()))
                .collect()
        };
        match piece {
            Piece::Finite(start, end) => between([vec![start], cuts, vec![end]].concat()),
            Piece::Endless(start, sign) => {
                let is_forwards = sign > R::zero();
                cuts.insert(if is_forwards { 0 } else { cuts.len() }, start);
                let last = cuts[if is_forwards { cuts.len() - 1 } else { 0 }].clone();
                between(cuts)
                    .into_iter()
                    .chain([Piece::Endless(last, sign)])
                    .collect()
            }
        }
    }

    fn panel(&self, piece: &Piece<R>, start: R, end: R) -> Result<Panel<R>, Trouble> {
        let (length, mut value, mut size) = (end.clone() - &start, Ball::of(0.0), 0.0);
        for (node, weight) in gauss::rule::<R>() {
            let (x, stretch) = piece.at(&(length.clone() * node + &start));
            let term = self
                .value_of(self.body, x)?
                .times(&Ball::rounded((stretch * weight * &length).into()));
            size += term.size();
            value = value.plus(&term);
        }
        Ok(Panel {
            start,
            end,
            value,
            size,
            doubt: f64::INFINITY,
        })
    }

    fn by_panels(&self, piece: &Piece<R>) -> Value<R> {
        let mut panels = vec![self.panel(piece, R::zero(), R::one())?];
        while panels.len() < MAX_PANELS {
            let worst = (0..panels.len())
                .max_by(|x, y| panels[*x].doubt.total_cmp(&panels[*y].doubt))
                .unwrap_or(0);
            let whole = panels.swap_remove(worst);
            // Any narrower, and a node would round to the singular end itself.
            if (whole.end.clone() - &whole.start).to_f64()
                < 1e4 * rounding::<R>() * whole.end.to_f64()
            {
                break;
            }
            let middle = (whole.start.clone() + &whole.end) * R::from_f64(0.5);
            let halves = [
                self.panel(piece, whole.start, middle.clone())?,
                self.panel(piece, middle, whole.end)?,
            ];
            let change = halves[0].value.plus(&halves[1].value).minus(&whole.value);
            // A change within the rounding noise is already counted in the values' own errors.
            let doubt = if change.size() <= change.error {
                0.0
            } else {
                change.size()
            };
            panels.extend(halves.map(|half| Panel { doubt, ..half }));
            let [doubt, size] = panels.iter().fold([0.0; 2], |[doubt, size], panel| {
                [doubt + panel.doubt, size + panel.size]
            });
            if doubt <= tolerance::<R>() * size {
                let total = panels
                    .iter()
                    .fold(Ball::of(0.0), |total, panel| total.plus(&panel.value));
                let noise = total.error;
                return if noise <= 1e-6 * size.max(1.0) {
                    Ok(total.widened(SAFETY * doubt + noise))
                } else {
                    Err(NOT_CONVERGED)
                };
            }
        }
        Err(NOT_CONVERGED)
    }

    /// The tanh-sinh rule, for an end that is more singular than an inverse square root.
    fn with_hard_ends(&self, piece: &Piece<R>, trouble: Trouble) -> Value<R> {
        let (Piece::Finite(start, end), NOT_CONVERGED) = (piece, trouble.clone()) else {
            return Err(trouble);
        };
        let mut points = 0..MAX_HARD_POINTS;
        let integrand = |x: &R| {
            points
                .next()
                .ok_or(NOT_CONVERGED)
                .and_then(|_| Ok(self.value_of(self.body, x.clone())?.value))
        };
        match tanh_sinh::integrate(integrand, start, end, tolerance::<R>()) {
            Ok(found) => Ok(Ball::new(
                found.value,
                found.error.to_f64() + tolerance::<R>() * found.scale.to_f64(),
            )),
            Err(Failure::Integrand(Trouble::TooCostly)) => Err(Trouble::TooCostly),
            Err(_) => Err(trouble),
        }
    }
}
