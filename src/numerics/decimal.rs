//! Exact rationals to and from decimal text.

use dashu_base::{Abs, EstimatedLog2, Sign};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The largest power of ten that [`parse`] accepts.
const MAX_EXPONENT: u32 = 1000;

fn power_of_ten(exponent: isize) -> RBig {
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs()));
    if exponent < 0 {
        RBig::ONE / power
    } else {
        power
    }
}

/// The exact value of text such as `-1.25e-3`, and its number of significant digits.
pub(crate) fn parse(text: &str) -> Option<(RBig, usize)> {
    let text = text.trim();
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent
        .parse::<i32>()
        .ok()
        .filter(|e| e.unsigned_abs() <= MAX_EXPONENT)?;
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if digits.len() > MAX_EXPONENT as usize || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size =
        digits.parse::<IBig>().ok()? * power_of_ten(exponent as isize - fraction.len() as isize);
    let value = if mantissa.starts_with('-') {
        -size
    } else {
        size
    };
    Some((value, digits.trim_matches('0').len()))
}

/// The value in scientific notation, rounded to `digits` ≥ 1 significant digits; zero is `0`.
pub(crate) fn format(value: &RBig, digits: usize) -> String {
    if value.is_zero() {
        return "0".to_owned();
    }
    let size = value.clone().abs();
    let mut exponent = (size.log2_bounds().0 * std::f32::consts::LOG10_2).floor() as isize - 1;
    let text = loop {
        let text = (&size * power_of_ten(digits as isize - 1 - exponent))
            .round()
            .to_string();
        if text.len() <= digits {
            break text;
        }
        exponent += 1;
    };
    let sign = if value.sign() == Sign::Negative {
        "-"
    } else {
        ""
    };
    let point = if digits > 1 { "." } else { "" };
    format!("{sign}{}{point}{}e{exponent}", &text[..1], &text[1..])
}
