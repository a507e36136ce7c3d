//! Numbers as programs and people spell them.

use std::fmt;

use num_complex::Complex64;

use super::cells::Separator;
use super::error::Quoted;

/// A number in the fewest digits that read back as the same number.
#[derive(Clone, Copy)]
pub(crate) struct Shortest(pub(crate) f64);

impl Shortest {
    pub(super) fn spell(self, buffer: &mut zmij::Buffer) -> &str {
        // Adding zero turns −0 into 0.
        let text = buffer.format(self.0 + 0.0);
        text.strip_suffix(".0").unwrap_or(text)
    }
}

impl fmt::Display for Shortest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.spell(&mut zmij::Buffer::new()))
    }
}

/// A number for a message, to so many digits.
pub(crate) fn rounded(value: f64, digits: usize) -> Shortest {
    Shortest(format!("{value:.0$e}", digits - 1).parse().unwrap_or(value))
}

/// The short decimal that `value` misses only by rounding, as 3 × 0.1 misses 0.3; or else `value`.
///
/// `scale` is the size of the numbers that it was computed from.
pub(crate) fn tidy(value: f64, scale: f64) -> f64 {
    let unit = 10f64.powi((9.0 - scale.log10().floor()) as i32);
    // Up to 1e22 a power of ten is exact, and so the quotient is correctly rounded.
    let short = (value * unit).round() / unit;
    let is_rounding =
        (1.0..=1e22).contains(&unit) && (short - value).abs() <= 4.0 * f64::EPSILON * scale;
    if is_rounding { short } else { value }
}

/// What the rest of a file shows its decimal mark to be. It decides only cells such as `1,234`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

/// Why a cell gave no number. It reads on from the quoted cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum NotANumber {
    #[error("is not a number")]
    Malformed,
    #[error(
        "may hold a decimal mark or a thousands separator; save the file with decimal points and no thousands separators"
    )]
    Ambiguous,
}

impl DecimalMark {
    /// The mark of the first of a file's numeric `cells` that proves one.
    pub(super) fn of_file<'a>(
        text: &str,
        separator: Separator,
        mut cells: impl Iterator<Item = &'a str>,
    ) -> Self {
        // Spreadsheets turn to semicolons where the comma is the decimal mark.
        let (sign_of_commas, usual) = match separator {
            Separator::Comma => ('"', Self::Point),
            Separator::Semicolon => (',', Self::Comma),
            _ => (',', Self::Point),
        };
        if !text.contains(sign_of_commas) {
            return Self::Point;
        }
        cells.find_map(Self::shown_by).unwrap_or(usual)
    }

    fn shown_by(cell: &str) -> Option<Self> {
        let mark = if cell[cell.rfind(['.', ','])?..].starts_with('.') {
            Self::Point
        } else {
            Self::Comma
        };
        (!could_be_thousands(cell) && real(cell, mark).is_ok()).then_some(mark)
    }
}

/// Whether a cell is meant as a number, real or complex.
pub(super) fn is_numeric(cell: &str) -> bool {
    complex(cell, DecimalMark::Point) != Err(NotANumber::Malformed)
}

/// Whether a cell is a spreadsheet's or a statistics package's word for no value.
pub(super) fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 12] = [
        "NA", "N/A", "null", "None", "missing", "#N/A", "#NV", "#DIV/0!", "#NUM!", "#VALUE!",
        "#REF!", "#NAME?",
    ];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// What becomes of a cell that is empty, NaN, or a word for no value.
#[derive(Clone, Copy)]
pub(crate) enum Gaps {
    /// It is read as NaN.
    Allowed,
    /// It is an error, which ends with this remedy.
    Refused(&'static str),
}

impl Gaps {
    pub(super) fn read(self, cell: &str, mark: DecimalMark) -> Result<f64, String> {
        finite(cell, mark).or_else(|cause| {
            let is_gap =
                cell.is_empty() || is_placeholder(cell) || real(cell, mark).is_ok_and(f64::is_nan);
            match self {
                Self::Allowed if is_gap => Ok(f64::NAN),
                Self::Refused(remedy) if is_gap => Err(cause + remedy),
                _ => Err(cause),
            }
        })
    }
}

/// Reads a finite real number, or says what the cell is instead.
pub(super) fn finite(cell: &str, mark: DecimalMark) -> Result<f64, String> {
    // NumPy prints every column as complex if one is.
    let cause = match complex(cell, mark) {
        Ok(value) if value.is_finite() && value.im == 0.0 => return Ok(value.re),
        Ok(value) if value.is_finite() => "is not a real number".to_owned(),
        Ok(_) => "is not a finite number".to_owned(),
        Err(_) if cell.is_empty() => return Err("the cell is empty".to_owned()),
        Err(cause) => cause.to_string(),
    };
    Err(format!("{} {cause}", Quoted(cell)))
}

/// Reads a real number, which may be NaN or infinite.
fn real(cell: &str, mark: DecimalMark) -> Result<f64, NotANumber> {
    if mark == DecimalMark::Point
        && let Ok(value) = cell.parse()
    {
        return Ok(value);
    }
    let other_mark = if mark == DecimalMark::Point { ',' } else { '.' };
    if cell.contains(other_mark) && could_be_thousands(cell) {
        return Err(NotANumber::Ambiguous);
    }
    respelled(cell)
        .and_then(|plain| plain.parse().ok())
        .ok_or(NotANumber::Malformed)
}

/// Reads a real number, or a complex one: `(1+2j)`, `1 + 2i`, `1 + 2im`, `1 + 2*I`, `(1.0,2.0)`.
pub(super) fn complex(cell: &str, mark: DecimalMark) -> Result<Complex64, NotANumber> {
    match real(cell, mark) {
        Err(NotANumber::Malformed) => {}
        outcome => return outcome.map(Complex64::from),
    }
    let bracketed = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let packed: String = bracketed
        .unwrap_or(cell)
        .chars()
        .filter(|c| *c != ' ')
        .map(ascii)
        .collect();
    let units = ["*im", "im", "*I", "*i", "*j", "i", "j", "I", "J"];
    let (re, im) = if let Some(sum) = units.iter().find_map(|unit| packed.strip_suffix(unit)) {
        // Old NumPy writes `1+-2j`.
        let sum = sum.replace("+-", "-");
        let starts_a_term = |(at, _): &(usize, _)| !sum[..*at].ends_with(['e', 'E', 'd', 'D', '^']);
        let last_sign = sum.rmatch_indices(['+', '-']).find(starts_a_term);
        match sum.split_at(last_sign.map_or(0, |(at, _)| at)) {
            ("", im) => (0.0, real(im, mark)?),
            (re, im) => (real(re, mark)?, real(im, mark)?),
        }
    } else {
        // Brackets around one number are an accountant's minus sign, so they are not dropped.
        let (re, im) = bracketed
            .and(packed.split_once(','))
            .ok_or(NotANumber::Malformed)?;
        (real(re, DecimalMark::Point)?, real(im, DecimalMark::Point)?)
    };
    Ok(Complex64::new(re, im))
}

/// One to three digits, a mark, and three digits.
fn could_be_thousands(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-', '−']);
    unsigned.len() <= 7 && unsigned.contains(['.', ',']) && is_grouped(unsigned, &['.', ','])
}

fn is_grouped(digits: &str, separators: &[char]) -> bool {
    !digits.starts_with('0')
        && digits.split(separators).enumerate().all(|(index, group)| {
            let shortest = if index == 0 { 1 } else { 3 };
            (shortest..=3).contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}

/// The ASCII character that a typographic or full-width one stands for.
pub(super) fn ascii(character: char) -> char {
    match character {
        '−' | '–' => '-',
        '！'..='～' => char::from((character as u32 - 0xfee0) as u8),
        _ => character,
    }
}

/// The cell in the spelling that Rust reads.
fn respelled(cell: &str) -> Option<String> {
    const GROUPERS: [char; 6] = ['.', ',', '\'', '\u{a0}', '\u{2009}', '\u{202f}'];
    let cell: String = cell.chars().map(ascii).collect();
    // Mathematica writes 1*^-3, and Fortran 1.0D-3, or 1.0-100 when the exponent is long.
    let cell = cell.replace("*^", "e");
    let (sign, unsigned) = cell.split_at(usize::from(cell.starts_with(['+', '-'])));
    let (mantissa, exponent) = match (
        unsigned.split_once(['e', 'E', 'd', 'D', 'q', 'Q']),
        unsigned.find(['+', '-']),
    ) {
        (Some(parts), _) => parts,
        (None, Some(at)) if unsigned.len() == at + 4 && unsigned[..at].contains('.') => {
            unsigned.split_at(at)
        }
        (None, None) if unsigned.starts_with(char::is_alphabetic) => return Some(cell),
        (None, _) => (unsigned, "0"),
    };
    let (whole, fraction) = match mantissa.rfind(['.', ',']) {
        Some(at) if !mantissa[..at].contains(&mantissa[at..=at]) => {
            (&mantissa[..at], &mantissa[at + 1..])
        }
        _ => (mantissa, ""),
    };
    if whole.contains(GROUPERS) && !is_grouped(whole, &GROUPERS) {
        return None;
    }
    let whole = whole.replace(GROUPERS, "");
    Some(format!("{sign}{whole}.{fraction}e{exponent}"))
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn real_spellings() {
        for (cell, value) in [
            ("1.0D-3", 1e-3),
            ("-1.5d+02", -150.0),
            ("0.25-100", 0.25e-100),
            ("2.5*^-3", 2.5e-3),
            ("−0.5", -0.5),
            ("１.５", 1.5),
            ("0,125", 0.125),
            ("1,5E-3", 1.5e-3),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1\u{a0}234,5", 1234.5),
            ("1,234,567", 1234567.0),
            ("+.5", 0.5),
            ("-Inf", f64::NEG_INFINITY),
        ] {
            assert_eq!(
                (real(cell, Point), real(cell, Comma)),
                (Ok(value), Ok(value)),
                "{cell}"
            );
        }
    }

    #[test]
    fn near_misses_are_not_numbers() {
        for cell in [
            "", "-", ".", "e", "1e", "1-2", "2024-001", "1.2.3", "1,2,3", "0.5 mm", "5%", "(0.5)",
            "0.5-", "--1", "1 2", "i", "1+2", "0x10",
        ] {
            assert_eq!(complex(cell, Point), Err(NotANumber::Malformed), "{cell}");
        }
    }

    #[test]
    fn a_possible_thousands_separator_needs_the_file_s_evidence() {
        assert_eq!(
            (real("1,234", Comma), real("1.234", Point)),
            (Ok(1.234), Ok(1.234))
        );
        assert_eq!(real("1,234", Point), Err(NotANumber::Ambiguous));
        assert_eq!(real("-1.234", Comma), Err(NotANumber::Ambiguous));
        assert_eq!(
            ["1,234", "0,234", "1.5", "7"].map(DecimalMark::shown_by),
            [None, Some(Comma), Some(Point), None]
        );
    }

    #[test]
    fn complex_spellings() {
        for cell in [
            "(1.5-0.002j)",
            "(1.5e+00+-2e-03j)",
            "1.5000 - 0.0020i",
            "1.5 - 2.0e-3im",
            "1.5-2*^-3*I",
            "( 1.5, -2.0D-3)",
            "1,5-0,002i",
        ] {
            assert_eq!(
                complex(cell, Point),
                Ok(Complex64::new(1.5, -0.002)),
                "{cell}"
            );
        }
        assert_eq!(complex("-2e-3j", Point), Ok(Complex64::new(0.0, -0.002)));
    }

    #[test]
    fn written_numbers_read_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for value in (0..10_000)
            .map(|_| f64::from_bits(random.u64(..)))
            .filter(|value| value.is_finite())
        {
            assert_eq!(real(&Shortest(value).to_string(), Point), Ok(value));
        }
        assert_eq!(
            [-0.0, 2.0, 0.1, 1e-30].map(|value| Shortest(value).to_string()),
            ["0", "2", "0.1", "1e-30"]
        );
    }
}
