//! Names the part of the domain where a refuted formula held.

use super::meaning::Node;

/// A switch, and which side of it.
type Side = (usize, bool);

/// `outcomes` gives each point's side of every switch, and whether the formula held there.
pub(super) fn describe(switches: &[Node], outcomes: &[(&[bool], bool)]) -> Option<String> {
    let held = outcomes.iter().filter(|(_, held)| *held).count();
    if held == 0 {
        return None;
    }
    let sides: Vec<Side> = (0..switches.len())
        .flat_map(|switch| [(switch, true), (switch, false)])
        .collect();
    let explains =
        |rule: &dyn Fn(&[bool]) -> bool| outcomes.iter().all(|(point, held)| rule(point) == *held);
    let is_on = |point: &[bool], (switch, side): Side| point[switch] == side;
    let spelled = |(switch, side): Side| {
        format!(
            "{} {} 0",
            switches[switch].spelled(),
            if side { '>' } else { '<' }
        )
    };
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
