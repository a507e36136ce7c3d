//! The likely cause of a column's errors, where they have a pattern.

use num_complex::Complex64;
use serde::Serialize;

use super::entry::Entry;
use crate::kernel::Kernel;
use crate::kernel_table::Input;

/// A pattern in the errors, and what it suggests.
#[derive(Debug, Serialize)]
pub(super) struct Cause {
    kind: &'static str,
    pub(super) message: String,
}

fn cause(kind: &'static str, message: String) -> Cause {
    Cause { kind, message }
}

/// Errors below this, with no other pattern, look like rounding or loose quadrature.
const IMPRECISE: f64 = 1e-4;

/// What the wrong values have in common: how they differ, and where they are.
pub(super) fn causes(name: Kernel, entries: &[Entry], tolerance: f64) -> Vec<Cause> {
    let failing = Vec::from_iter(entries.iter().filter(|entry| entry.error() > tolerance));
    let (finite, broken): (Vec<&Entry>, Vec<&Entry>) =
        failing.iter().partition(|entry| entry.error().is_finite());
    let mut causes = Vec::new();
    if let Some(first) = broken.first() {
        let (count, rows) = (broken.len(), entries.len());
        let line = first
            .line
            .map_or(String::new(), |n| format!(", first on line {n}"));
        let message = format!("NaN, infinity or no value in {count} of {rows} rows{line}");
        causes.push(cause("not_finite", message));
    }

    let largest = finite.iter().map(|entry| entry.error()).fold(0.0, f64::max);
    // A table with a wrong sign may also be rounded.
    let slack = (2.0 * tolerance)
        .max(IMPRECISE * largest.min(1.0))
        .min(0.1 * largest);
    let mistake = Mistake::candidates(&finite)
        .find(|mistake| finite.iter().all(|entry| mistake.explains(entry, slack)));
    let sound = || entries.iter().filter(|entry| entry.error().is_finite());
    let is_overall = mistake.is_some_and(|mistake| {
        sound().all(|entry| mistake.explains(entry, slack.max(2.0 * tolerance)))
    });
    causes.extend(mistake.map(|mistake| mistake.cause(name, is_overall)));
    if !is_overall {
        causes.extend(confinement(name, entries, &failing));
    }
    if mistake.is_none() && largest > 0.0 && largest < IMPRECISE {
        let message = format!(
            "limited precision: the values agree to about {} digits, as rounding, single precision or loose quadrature would give; if that is enough, raise --tolerance",
            (-largest.log10()).floor()
        );
        causes.push(cause("precision", message));
    }
    causes
}

/// A way in which a program gets a kernel wrong.
#[derive(Clone, Copy)]
enum Mistake {
    Conjugate,
    Negated,
    NegatedConjugate,
    RealPartOnly,
    Factor(f64),
}

impl Mistake {
    /// The simplest come first.
    fn candidates(failing: &[&Entry]) -> impl Iterator<Item = Self> {
        use Mistake::*;
        let simple = [Conjugate, Negated, NegatedConjugate, RealPartOnly];
        let simple = simple.into_iter().filter(|_| !failing.is_empty());
        simple.chain(Self::fitted_factor(failing))
    }

    /// By least squares. One value fits some factor whatever is wrong, so it takes two.
    fn fitted_factor(failing: &[&Entry]) -> Option<Self> {
        let first = failing.first()?.expected;
        failing.iter().find(|entry| entry.expected != first)?;
        let (mut overlap, mut norm) = (0.0, 0.0);
        for entry in failing {
            let expected = entry.compared(entry.expected) / entry.scale;
            overlap += (entry.found / entry.scale * expected.conj()).re;
            norm += expected.norm_sqr();
        }
        Some(overlap / norm)
            .filter(|factor| factor.is_finite())
            .map(Self::Factor)
    }

    fn explains(self, entry: &Entry, slack: f64) -> bool {
        let predicted = match self {
            Self::Conjugate => entry.expected.conj(),
            Self::Negated => -entry.expected,
            Self::NegatedConjugate => -entry.expected.conj(),
            Self::RealPartOnly => Complex64::from(entry.expected.re),
            Self::Factor(factor) => factor * entry.expected,
        };
        (entry.found - entry.compared(predicted)).norm()
            <= slack * entry.scale.max(predicted.norm())
    }

    fn cause(self, name: Kernel, is_overall: bool) -> Cause {
        const CONVENTION: &str = "the other time convention, exp(-iωt), or the other branch of the square root; here fields vary as exp(i(kz + ωt))";
        let values = if is_overall {
            "the values"
        } else {
            "the failing values"
        };
        let (kind, message) = match self {
            Self::Conjugate => ("time_convention", format!("{values} are the complex conjugates of {name}: {CONVENTION}")),
            Self::Negated if is_overall && name == Kernel::A2 => (
                "sign",
                "an overall sign: the values have the wrong sign. They are -A2, which is A2 as the paper prints it, in section 2.2 and after (B.79); that is a misprint, so change the sign".to_owned(),
            ),
            Self::Negated if is_overall => ("sign", format!("an overall sign: the values have the wrong sign. They are -{name}")),
            Self::Negated => ("sign", format!("{values} have the wrong sign")),
            Self::NegatedConjugate => ("sign", format!("the real parts of {values} have the wrong sign")),
            Self::RealPartOnly => ("imaginary_part_missing", format!("{values} lack their imaginary parts")),
            Self::Factor(0.0) => ("constant_factor", format!("{values} are zero")),
            Self::Factor(factor) => ("constant_factor", format!("a constant factor: {values} are {} times {name}", spelled(factor))),
        };
        Cause { kind, message }
    }
}

/// A factor to six digits past those that it shares with 1, and its name if it is a power of 2π.
fn spelled(factor: f64) -> String {
    use std::f64::consts::{PI, TAU};
    let decimals =
        (5.0 - (factor.abs().min((factor - 1.0).abs())).log10().floor()).clamp(0.0, 15.0) as usize;
    let digits = format!("{factor:.decimals$}");
    let digits = if decimals > 0 {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        &digits
    };
    let named = [
        (PI, "π"),
        (TAU, "2π"),
        (PI / 2.0, "π/2"),
        (1.0 / PI, "1/π"),
        (1.0 / TAU, "1/(2π)"),
        (2.0 / PI, "2/π"),
    ];
    match named
        .iter()
        .find(|(value, _)| (factor / value - 1.0).abs() < 1e-5)
    {
        Some((_, symbol)) => format!("{digits} ({symbol})"),
        None => digits.to_owned(),
    }
}

/// The narrowest part of the domain that holds every failure, if most of that part fails.
fn confinement(name: Kernel, entries: &[Entry], failing: &[&Entry]) -> Option<Cause> {
    let first = failing.first()?;
    let mut parts = Vec::new();
    let mut consider = |part: String, is_inside: &dyn Fn(&Entry) -> bool| {
        let size = entries.iter().filter(|entry| is_inside(entry)).count();
        let is_telling = size < entries.len() && 2 * failing.len() > size;
        if is_telling && failing.iter().all(|entry| is_inside(entry)) {
            parts.push((size, part));
        }
    };
    let (regime, radiating) = (first.regime, "in the regimes where the front radiates");
    consider(format!("in the regime {regime}"), &|e| e.regime == regime);
    // One row lies on some side of zero by chance.
    if failing.len() > 1 {
        consider(radiating.to_owned(), &|entry| entry.regime.radiates());
        for input in Input::ALL.into_iter().filter(|input| name.needs(*input)) {
            let side = |entry: &Entry| entry.point[input].partial_cmp(&0.0);
            let sign = side(first).map_or("=", |side| ["<", "=", ">"][(side as i8 + 1) as usize]);
            consider(format!("where {input} {sign} 0"), &|e| {
                side(e) == side(first)
            });
            if input != Input::Speed {
                let is_inside = |e: &Entry| e.regime.radiates() && side(e) == side(first);
                consider(format!("{radiating} and {input} {sign} 0"), &is_inside);
            }
        }
    }
    let (size, part) = parts.into_iter().min_by_key(|(size, _)| *size)?;
    let message = format!(
        "wrong only {part}: {} of {size} rows fail there, and the other {} pass",
        failing.len(),
        entries.len() - size
    );
    Some(cause("regime", message))
}
