//! Names the part of the domain where a refuted formula held.

use crate::decide::meaning::Node;
use crate::formula::{Expr, Term};

/// A switch, and which side of it.
type Side = (usize, bool);

/// `outcomes` gives each point's side of every switch, and whether the formula held there.
pub(super) fn describe(switches: &[Node], outcomes: &[(&[bool], bool)]) -> Option<String> {
    let held = outcomes.iter().filter(|(_, held)| *held).count();
    if held == 0 {
        return None;
    } else if held == outcomes.len() {
        return Some(format!(
            "all {held} points tried that are not on the very edge of a region"
        ));
    }
    let sides: Vec<Side> = (0..switches.len())
        .flat_map(|switch| [(switch, true), (switch, false)])
        .collect();
    let explains =
        |rule: &dyn Fn(&[bool]) -> bool| outcomes.iter().all(|(point, held)| rule(point) == *held);
    let is_on = |point: &[bool], (switch, side): Side| point[switch] == side;
    let spelled = |(switch, side): Side| inequality(&switches[switch], side);
    let pairs = || {
        sides.iter().flat_map(|first| {
            sides
                .iter()
                .filter(|second| first.0 < second.0)
                .map(move |second| (*first, *second))
        })
    };

    let one = sides
        .iter()
        .find(|side| explains(&|point| is_on(point, **side)))
        .map(|side| spelled(*side));
    let both = || {
        pairs()
            .find(|&(x, y)| explains(&|point| is_on(point, x) && is_on(point, y)))
            .map(|(x, y)| format!("{} and {}", spelled(x), spelled(y)))
    };
    let either = || {
        pairs()
            .find(|&(x, y)| explains(&|point| is_on(point, x) || is_on(point, y)))
            .map(|(x, y)| format!("{} or {}", spelled(x), spelled(y)))
    };
    let count = format!("{held} of {} points", outcomes.len());
    match one.or_else(both).or_else(either) {
        Some(rule) => Some(format!("{rule} ({count})")),
        // A formula that is wrong by very little in some corner did not hold there in any useful sense.
        None if 10 * held < outcomes.len() => None,
        None => Some(format!("{count}, which no simple condition describes")),
    }
}

/// `switch > 0` or `switch < 0`, with each term on the side where it is positive.
fn inequality(switch: &Node, is_positive: bool) -> String {
    let terms = switch.spelled().terms();
    let [left, right] = [false, true].map(|negative| {
        let side = terms.iter().filter(|term| term.negative == negative);
        let side: Vec<Term> = side
            .map(|term| Term {
                negative: false,
                expr: term.expr.clone(),
            })
            .collect();
        if side.is_empty() {
            Expr::integer(0)
        } else {
            Expr::sum(side)
        }
    });
    match (left, is_positive) {
        (left @ Expr::Number(_), true) => format!("{right} < {left}"),
        (left @ Expr::Number(_), false) => format!("{right} > {left}"),
        (left, _) => format!("{left} {} {right}", if is_positive { '>' } else { '<' }),
    }
}
