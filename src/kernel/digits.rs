//! Kernels to a chosen number of correct digits, from exact decimal inputs.
//!
//! Each precision has its own quadrature nodes, so two precisions that agree confirm the rule as
//! well as the arithmetic.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::{Error, Kernel, PreciseCrack, check};
use crate::Model;
use crate::numerics::{Big, Real, decimal};

/// The most digits that can be asked for.
pub(crate) const MAX_DIGITS: usize = 50;
/// The most significant digits in an input.
const MAX_INPUT_DIGITS: usize = 80;
/// Digits beyond those asked for on which two precisions must agree.
const GUARD_DIGITS: usize = 3;
/// A part that stays below 10⁻⁷⁰ and never settles is the rounding error of an exact zero.
const NOISE_DIGITS: usize = 70;

struct Problem {
    model: Model,
    nu: RBig,
    speed: RBig,
    kernel: Kernel,
    arguments: Vec<RBig>,
}

type Parts = Option<[RBig; 2]>;
type Solver = fn(&Problem) -> Result<Parts, Error>;

const LADDER: [(usize, Solver); 5] = [
    (128, solve::<128>),
    (192, solve::<192>),
    (256, solve::<256>),
    (384, solve::<384>),
    (512, solve::<512>),
];

fn solve<const BITS: usize>(problem: &Problem) -> Result<Parts, Error> {
    let round = Big::<BITS>::from_ratio;
    let crack = PreciseCrack::new(problem.model, round(&problem.nu), round(&problem.speed))?;
    let arguments = Vec::from_iter(problem.arguments.iter().map(round));
    let value = problem.kernel.evaluate(&crack, &arguments)?;
    Ok(value.and_then(|value| Some([value.re.to_ratio()?, value.im.to_ratio()?])))
}

/// A kernel's real and imaginary parts to `digits` correct significant digits, or `None` for a root
/// or a wave speed that does not exist. The scalar theory ignores `nu`.
pub(crate) fn to_digits(
    model: Model,
    nu: &str,
    speed: &str,
    kernel: Kernel,
    arguments: &[&str],
    digits: usize,
) -> Result<Option<[String; 2]>, Error> {
    check::within("the number of digits", digits, 1, MAX_DIGITS)?;
    let mut longest = 0;
    let mut read = |name: &'static str, text: &str| {
        let (value, length) = decimal::parse(text).ok_or_else(|| Error::NotDecimal {
            name,
            text: text.to_owned(),
        })?;
        check::within(
            "the number of digits in an input",
            length.max(1),
            1,
            MAX_INPUT_DIGITS,
        )?;
        longest = longest.max(length);
        Ok(value)
    };
    let problem = Problem {
        model,
        nu: if model == Model::Scalar {
            RBig::ZERO
        } else {
            read("nu", nu)?
        },
        speed: read("V", speed)?,
        kernel,
        arguments: (kernel.arguments().iter().zip(arguments))
            .map(|(name, text)| read(name, text))
            .collect::<Result<_, _>>()?,
    };
    // Two precisions that both rounded an input's last digits away could agree on a wrong value.
    let least_bits = (digits.max(longest) + 2 * GUARD_DIGITS) * 10 / 3;
    let mut coarse: Option<Parts> = None;
    for (bits, solver) in LADDER.into_iter().filter(|rung| rung.0 >= least_bits) {
        let fine = match solver(&problem) {
            Err(Error::Overflow { .. }) if bits < 512 => continue,
            other => other?,
        };
        match (&coarse, &fine) {
            (Some(None), None) => return Ok(None),
            (Some(Some(coarse)), Some(fine)) => {
                let part = |i: usize| settled(&coarse[i], &fine[i], digits, bits == 512);
                if let (Some(re), Some(im)) = (part(0), part(1)) {
                    return Ok(Some([re, im]));
                }
            }
            _ => {}
        }
        coarse = Some(fine);
    }
    Err(Error::NotConverged { digits })
}

/// The digits of one part, if two precisions agree on them.
fn settled(coarse: &RBig, fine: &RBig, digits: usize, last_chance: bool) -> Option<String> {
    let shifted = |value: RBig, places: usize| value.abs() * RBig::from(10).pow(places as isize);
    if shifted(fine - coarse, digits + GUARD_DIGITS) <= fine.clone().abs() {
        return Some(decimal::format(fine, digits));
    }
    // Rounding error shrinks as the precision grows; a small value does not.
    let noise = shifted(fine.clone(), NOISE_DIGITS) < RBig::ONE
        && (coarse.is_zero() || shifted(fine.clone(), 10) < coarse.clone().abs());
    (last_chance && noise).then(|| "0".to_owned())
}
