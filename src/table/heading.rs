//! Column headings, with their case, punctuation and units set aside.

use super::cells::Separator;
use super::number::ascii;
use super::units::Unit;

/// The units that are never converted.
const OTHER_UNITS: &str = "hz khz mhz rad b unit units au none dimensionless unitless";

/// The headings of a line. Between spaces, a unit in brackets belongs to the name before it.
pub(super) fn headings(line: &str, separator: Separator) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for cell in separator.cells(line) {
        match headings.last_mut() {
            Some(last) if separator == Separator::Spaces && cell.starts_with(['(', '[']) => {
                last.extend([" ", cell])
            }
            _ => headings.push(cell.to_owned()),
        }
    }
    headings
}

/// What a heading may mean, in lower-case letters and digits: all of it, then its name alone.
///
/// `Re(P_1)` gives `rep1` and `re`; `t [ms]` gives `tms` and `t`.
pub(super) fn spellings(heading: &str) -> [String; 2] {
    let (name, unit) = name_and_unit(heading);
    // The unit in `s [1]` must not make it s₁.
    let unit = if unit.contains(char::is_alphabetic) {
        unit
    } else {
        ""
    };
    [squashed(name) + &squashed(unit), squashed(name)]
}

/// The unit of length or time that a heading names.
pub(super) fn unit_in(heading: &str) -> Option<Unit> {
    Unit::named(name_and_unit(heading).1)
}

/// Whether a cell under a heading can be a unit, or part of a rule of dashes.
pub(super) fn is_unit(cell: &str) -> bool {
    let bracketed = cell.starts_with(['[', '(']) && cell.ends_with([']', ')']);
    if bracketed && !cell.contains(|c: char| c.is_ascii_digit()) || cell == "[1]" {
        return true;
    }
    let mut words = cell
        .split(|c: char| !c.is_alphabetic() && c != '.')
        .filter(|word| !word.is_empty())
        .map(squashed)
        .peekable();
    if words.peek().is_none() {
        return cell.chars().all(|c| matches!(ascii(c), '-' | '=' | '—'));
    }
    let measures_something =
        cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.starts_with("1/");
    !measures_something
        && words.all(|word| {
            Unit::named(&word).is_some() || OTHER_UNITS.split(' ').any(|unit| unit == word)
        })
}

/// Parts `t (s)`, `t [s]`, `t/s`, `t_s`, `t, s` or `t in s`.
fn name_and_unit(heading: &str) -> (&str, &str) {
    if heading.ends_with([')', ']', '）', '］'])
        && let Some(at) = heading.rfind(['(', '[', '（', '［'])
    {
        return heading.split_at(at);
    }
    let parted = [" in ", "/", "_", ",", " "]
        .into_iter()
        .filter_map(|mark| heading.split_once(mark));
    let is_named_unit = |unit: &str| unit.contains(char::is_alphabetic) && is_unit(unit.trim());
    parted
        .into_iter()
        .find(|(_, unit)| is_named_unit(unit))
        .unwrap_or((heading, ""))
}

pub(super) fn squashed(text: &str) -> String {
    let mut squashed = String::new();
    let mut characters = text
        .chars()
        .map(ascii)
        .flat_map(char::to_lowercase)
        .peekable();
    while let Some(character) = characters.next() {
        let ends_a_word = !characters.peek().is_some_and(|next| next.is_alphanumeric());
        match character {
            'ν' => squashed.push_str("nu"),
            'ω' => squashed.push_str("omega"),
            'π' => squashed.push_str("pi"),
            'λ' => squashed.push_str("lambda"),
            'µ' | 'μ' => squashed.push('u'),
            '₀'..='₉' => squashed.extend(char::from_digit(character as u32 - '₀' as u32, 10)),
            // As in Λ₁⁺ and Lambda1-.
            '+' | '⁺' if ends_a_word => squashed.push('p'),
            '-' | '⁻' if ends_a_word && squashed.ends_with(|c: char| c.is_ascii_digit()) => {
                squashed.push('m')
            }
            _ if character.is_alphanumeric() => squashed.push(character),
            _ => {}
        }
    }
    squashed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_come_off_and_other_suffixes_stay() {
        for heading in [
            "t", "T", "t (s)", "t[µs]", "t / ms", "t_us", "t in s", "t（s）", "t [-]",
        ] {
            assert_eq!(spellings(heading)[1], "t", "{heading}");
        }
        assert_eq!(spellings("Re(P_1)")[0], "rep1");
        assert_eq!(spellings("Λ₂⁻")[0], "lambda2m");
        assert_eq!(spellings("s [1]"), ["s", "s"]);
        assert_eq!(spellings("V/c"), ["vc", "vc"]);
        assert_eq!(spellings("f_err"), ["ferr", "ferr"]);
    }

    #[test]
    fn a_bad_value_is_not_taken_for_a_unit() {
        assert!(
            ["", "-", "[mm]", "m/s", "1/mm", "µs", "(a.u.)", "-----"]
                .into_iter()
                .all(is_unit)
        );
        assert!(
            !["n/a", "abc", "0.5 mm", "1", "NaN", "(1+2j)", "?"]
                .into_iter()
                .any(is_unit)
        );
    }
}
