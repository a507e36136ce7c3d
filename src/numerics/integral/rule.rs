//! Gauss–Legendre rules whose nodes and weights are enclosed.

use std::f64::consts::PI;
use std::sync::OnceLock;

use crate::numerics::enclosure::{DOUBLE, Interval};

/// The numbers of nodes that a rule may have.
pub(super) const ORDERS: [u32; 7] = [4, 8, 12, 16, 22, 32, 44];
/// The precision of the rules, at any precision but the least.
const BITS: u32 = 128;

/// The nodes in (0, 1), from the left, with their weights.
pub(super) fn rule(order: u32, bits: u32) -> &'static [(Interval, Interval)] {
    type Known = OnceLock<Vec<(Interval, Interval)>>;
    static RULES: [[Known; 2]; ORDERS.len()] = [const { [const { OnceLock::new() }; 2] }; _];
    let index = ORDERS.partition_point(|&known| known < order);
    RULES[index][usize::from(bits > DOUBLE)].get_or_init(|| {
        let (n, bits) = (ORDERS[index], if bits > DOUBLE { BITS } else { DOUBLE });
        let mut rule = Vec::new();
        for k in (0..n / 2).rev() {
            let (x, weight) = node(n, k, bits);
            let [left, right] =
                [-&x, x].map(|x| (((x + 1.0) * 0.5).with_bits(bits), weight.with_bits(bits)));
            rule.insert(0, left);
            rule.push(right);
        }
        rule
    })
}

/// Zero `k` of Pₙ, from the right, and half its weight.
fn node(n: u32, k: u32, bits: u32) -> (Interval, Interval) {
    let order = f64::from(n);
    let value_and_slope = |x: &Interval| {
        let (mut below, mut value) = (Interval::ONE, x.clone());
        for j in (2..=n).map(f64::from) {
            let next = (x * &value * (2.0 * j - 1.0) - below * (j - 1.0)) / j;
            (below, value) = (value, next);
        }
        let slope = (below - x * &value) * order / (-x.square() + 1.0);
        (value, slope)
    };
    // On intervals the recurrence loses 1.3 bits a step, and it is run twice in turn.
    let wide = bits + 3 * n + 20;
    let mut x = Interval::from((PI * (f64::from(k) + 0.75) / (order + 0.5)).cos());
    loop {
        x = x.with_bits(wide);
        let (value, slope) = value_and_slope(&x);
        let step = value / slope;
        if step.log2_size() < -f64::from(bits + 3 * n / 2 + 10) {
            // A polynomial of degree n has a zero within n of Newton's steps.
            let zero = x.widened(&(step * order));
            let weight = ((-zero.square() + 1.0) * value_and_slope(&zero).1.square()).recip();
            return (zero, weight);
        }
        x = (x - step).midpoint();
    }
}
